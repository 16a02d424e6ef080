"""The values of flags, read by the same grammar as sample files."""

from __future__ import annotations

from argparse import Namespace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from .._base.digits import excerpt
from .._base.parser import parse_value
from .._base.values import Value
from ..errors import InvalidSamples
from .arguments import UsageError

_LEAST = {"dim": 1, "degree": 0, "terms": 0, "max_terms": 0, "precision": 1, "digits": 1, "modulus": 2, "seed": 0}


def _wrong(name: str, cause: str) -> UsageError:
    return UsageError(f"argument --{name.replace('_', '-')}: {cause}")


def number(name: str, text: str) -> Value:
    try:
        return parse_value(text, symbols=())
    except InvalidSamples:
        raise _wrong(name, f"{excerpt(text)} is no number. Write it like 12, 1/60, 1e-6 or pi/8.") from None


def whole(name: str, text: str, least: int) -> int:
    """Also 1e6 and 2**61-1."""
    value = number(name, text)
    value = Fraction(value) if isinstance(value, Decimal) else value
    if not isinstance(value, (int, Fraction)) or value.denominator != 1 or value < least:
        raise _wrong(name, f"{excerpt(text)} is no integer of at least {least}.")
    return int(value)


def split(text: str, separator: str = ",") -> list[str]:
    """Split outside brackets, after removing a pair that holds a whole list."""
    text = text.strip()
    parts, depth, enclosed = [""], 0, text.startswith(("(", "["))
    for place, sign in enumerate(text, 1):
        depth += (sign in "([") - (sign in ")]")
        enclosed &= depth > 0 or place == len(text)
        if sign == separator and not depth:
            parts.append("")
        else:
            parts[-1] += sign
    if enclosed and not depth and separator in text:
        return split(text[1:-1], separator)
    return parts[:-1] if len(parts) > 1 and not parts[-1].strip() else parts


def variables(text: str) -> list[str]:
    names = text.replace(",", " ").split()
    if not names or not all(map(str.isidentifier, names)) or len(set(names)) < len(names):
        raise _wrong("variables", f"{excerpt(text)} is no list of different names, such as x,y.")
    if constants := {"pi", "E", "I"} & set(names):
        raise _wrong("variables", f"{min(constants)} names a constant in the output. Choose another name.")
    return names


def known_nodes(text: str, dim: int) -> list[tuple[Value, ...]]:
    """Points stand in brackets or between semicolons. Bare numbers are one point, or in one variable many."""
    points = [split(entry) for entry in split(text, ";" if ";" in text else ",")]
    if dim > 1 and all(len(point) == 1 for point in points):
        points = [[entry for (entry,) in points]]
    return [tuple(number("known_nodes", entry) for entry in point) for point in points]


def options(arguments: Namespace) -> dict[str, Any]:
    """The keywords for `prony`, `compare` or `sample_points`, without those that depend on the samples."""
    given = {name: text for name, text in vars(arguments).items() if text is not None}
    found: dict[str, Any] = {name: given[name] for name in ("backend", "method", "refine") if name in given}
    found |= {name: whole(name, given[name], least) for name, least in _LEAST.items() if name in given}
    for name in given.keys() & {"origin", "step"}:
        entries = [number(name, entry) for entry in split(given[name])]
        found[name] = entries if len(entries) > 1 else entries[0]
    if "noise" in given:
        found["noise"] = number("noise", given["noise"])
    if "variables" in given:
        found["variables"] = variables(given["variables"])
    if "precisions" in given:
        found["precisions"] = [whole("precisions", entry, 1) for entry in split(given["precisions"])]
    return found


def progress(arguments: Namespace) -> bool | str:
    return "auto" if arguments.progress is None else bool(arguments.progress)
