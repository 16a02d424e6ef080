"""What a caller may say about a file that does not explain itself."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypedDict

from ..errors import PronyError

LAYOUTS = ("table", "rows", "list", "matrix", "labelled")
_DECIMALS = {".": ".", "point": ".", "dot": ".", ",": ",", "comma": ","}

Columns = str | Sequence[str | int]


class Keywords(TypedDict, total=False):
    """The options of `read_samples`."""

    columns: Columns | None
    encoding: str | None
    decimal: str | None
    layout: str | None
    sheet: str | int | None
    sigma: str | int | None


@dataclass(frozen=True)
class Options:
    columns: tuple[str, ...] | None = None
    encoding: str | None = None
    decimal: str | None = None
    layout: str | None = None
    sheet: str | int | None = None
    sigma: str | None = None

    @classmethod
    def of(
        cls,
        columns: Columns | None = None,
        encoding: str | None = None,
        decimal: str | None = None,
        layout: str | None = None,
        sheet: str | int | None = None,
        sigma: str | int | None = None,
    ) -> Options:
        if decimal is not None and decimal not in _DECIMALS:
            raise PronyError(f"--decimal is {decimal!r}. Give point or comma.")
        if layout is not None and layout not in LAYOUTS:
            raise PronyError(f"--layout is {layout!r}. Give one of {', '.join(LAYOUTS)}.")
        entries = None
        if columns is not None:
            given = columns if isinstance(columns, Sequence) else [columns]
            entries = tuple(str(x).strip() for x in (given.split(",") if isinstance(given, str) else given))
            if not any(entries):
                raise PronyError("--columns is empty. Name the coordinates and then the value, as in t,y.")
            if layout not in (None, "table", "rows"):
                raise PronyError(f"--layout {layout} has no columns to choose. Omit --columns or --layout.")
        return cls(
            entries, encoding, decimal and _DECIMALS[decimal], layout, sheet, None if sigma is None else str(sigma)
        )
