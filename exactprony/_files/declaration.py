"""What a file says about itself, in a JSON object or in a comment such as ``# exactprony symbols=a|b``."""

from __future__ import annotations

import re
from dataclasses import dataclass

from .._base.digits import excerpt
from ..errors import InvalidSamples

FORMAT = 1
_LINE = re.compile(r'"?#\s*+exactprony((?: ++\w++=[^\s,;"]*+)++)[\s,;"]*+', re.IGNORECASE)


@dataclass(frozen=True)
class Declaration:
    is_stored: bool = False  # written by `write_samples`, so that nothing need be guessed
    type: str = "text"
    symbols: tuple[str, ...] = ()
    origin: tuple[str, ...] = ()
    step: tuple[str, ...] = ()
    epochs: tuple[str, ...] = ()  # with - for a variable that is no time
    scale: tuple[str, str] | None = None  # the start and the increment of an instrument that only counts its samples

    def as_comment(self) -> str:
        lists = {"symbols": self.symbols, "origin": self.origin, "step": self.step, "epochs": self.epochs}
        fields = [f"{key}={'|'.join(texts).replace(' ', '')}" for key, texts in lists.items() if texts]
        return " ".join([f"# exactprony format={FORMAT} type={self.type}", *fields])


def check_format(given: object) -> None:
    if given == str(FORMAT):
        return
    if isinstance(given, str) and re.fullmatch("[1-9][0-9]{0,8}", given):
        raise InvalidSamples(
            f"the file has format {given}, and this release reads formats up to {FORMAT}. Upgrade exactprony."
        )
    raise InvalidSamples(f"the format is {excerpt(str(given))}. Give the number {FORMAT}, or omit it.")


def find_declaration(lines: list[str]) -> Declaration:
    for number, line in enumerate(lines[:20], 1):
        if match := _LINE.fullmatch(line.strip()):
            fields = {key.lower(): text for key, text in re.findall(r"(\w+)=(\S*)", match[1])}
            if "format" in fields:
                check_format(fields["format"])
            if unknown := fields.keys() - {"format", "type", "symbols", "origin", "step", "epochs"}:
                raise InvalidSamples(
                    f"line {number}: {excerpt(min(unknown))} is unknown. Use type, symbols, origin or step."
                )
            symbols, origin, step, epochs = (
                tuple(filter(None, fields.get(key, "").split("|"))) for key in ("symbols", "origin", "step", "epochs")
            )
            return Declaration("format" in fields, fields.get("type", "text"), symbols, origin, step, epochs)
    return Declaration()
