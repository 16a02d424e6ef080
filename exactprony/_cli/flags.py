"""The values of flags, read by the same grammar as sample files."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Collection
from decimal import Decimal
from fractions import Fraction
from functools import partial, reduce
from operator import sub
from typing import Any

import sympy

from .._base.digits import excerpt
from .._base.parser import parse_expression, parse_value
from .._base.values import Value
from ..errors import InvalidSamples
from .arguments import UsageError

Keywords = dict[str, Any]  # to be passed with **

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


def points(name: str, text: str, dim: int | None, any_symbol: bool = False) -> list[tuple[Value, ...]]:
    """Points stand in brackets or between semicolons. Bare numbers are one point, or in one variable many."""
    listed = [split(entry) for entry in split(text, ";" if ";" in text else ",")]
    is_one_point = text.strip().startswith("(") if dim is None else dim > 1
    if is_one_point and all(len(point) == 1 for point in listed):
        listed = [[entry for (entry,) in listed]]
    read = parse_expression if any_symbol else partial(number, name)
    return [tuple(map(read, point)) for point in listed]


def polynomials(text: str, variables: Collection[str]) -> list[sympy.Expr]:
    """Between commas or semicolons. An equation stands for the difference of its sides."""
    sides = (entry.replace("==", "=").split("=", 1) for entry in split(text, ";" if ";" in text else ","))
    return [reduce(sub, (parse_expression(side, variables) for side in pair)) for pair in sides]


def polynomial_to_reduce(arguments: Namespace, variables: Collection[sympy.Symbol] = ()) -> sympy.Expr | None:
    return None if arguments.reduce is None else parse_expression(arguments.reduce, [z.name for z in variables])


def _one_or_each(name: str, text: str) -> Value | list[Value]:
    entries = [number(name, entry) for entry in split(text)]
    return entries if len(entries) > 1 else entries[0]


def sigma_column(arguments: Namespace) -> str | int | None:
    """The column that --sigma names. A bare number is the deviation itself, so a column's is written column=3."""
    text = getattr(arguments, "sigma", None)
    if text is None:
        return None
    if text.startswith("column="):
        name = text.removeprefix("column=")
        return int(name) if name.isdecimal() else str(name)
    try:
        _one_or_each("sigma", text)
    except UsageError:
        return str(text)
    return str(text) if text.isidentifier() and arguments.file else None  # a column may be called e


def options(arguments: Namespace) -> Keywords:
    """The keywords for the public functions, without those that depend on the samples."""
    given = {name: text for name, text in vars(arguments).items() if text is not None}
    found: Keywords = {name: given[name] for name in ("backend", "method", "refine", "unique") if name in given}
    found |= {name: whole(name, given[name], least) for name, least in _LEAST.items() if name in given}
    found |= {name: _one_or_each(name, given[name]) for name in ("origin", "step", "noise") if name in given}
    if "sigma" in given and sigma_column(arguments) is None:
        found["sigma"] = _one_or_each("sigma", given["sigma"])
    if "variables" in given:
        found["variables"] = variables(given["variables"])
    if "precisions" in given:
        found["precisions"] = [whole("precisions", entry, 1) for entry in split(given["precisions"])]
    return found


def progress(arguments: Namespace) -> bool | str:
    return "auto" if arguments.progress is None else bool(arguments.progress)
