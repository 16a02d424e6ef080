"""Rows of text cells: what every kind of table is before its cells have a meaning."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from .._base.lazy import cached_property
from ..errors import InvalidSamples

SPACES = " "  # the separator of a table whose cells lie between runs of white space


class Row(NamedTuple):
    line: int
    cells: list[str]  # trimmed, and without the empty ones at the end
    is_open: bool = False  # whether empty cells followed

    @classmethod
    def of(cls, line: int, cells: Iterable[str]) -> Row:
        kept = [cell.strip() for cell in cells]
        is_open = bool(kept) and not kept[-1]
        while kept and not kept[-1]:
            kept.pop()
        return cls(line, kept, is_open)

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]  # a blank line is a row without cells
    unit: str = "line"  # what messages call a row
    separator: str | None = None  # None unless the cells come from text
    header: Row | None = None
    comments: list[Row] = field(default_factory=list)

    def place(self, row: Row) -> str:
        return f"{self.unit} {row.line}"

    def error(self, row: Row, message: str) -> InvalidSamples:
        return InvalidSamples(f"{self.place(row)}: {message}")

    @cached_property
    def filled(self) -> list[Row]:
        return [row for row in self.rows if row.cells]

    @cached_property
    def width(self) -> int:
        return max((len(row.cells) for row in self.rows), default=0)

    def column(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.rows if row.cells]
