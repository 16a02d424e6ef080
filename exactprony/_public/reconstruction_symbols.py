"""The symbols that a result's formulas are written in."""

from __future__ import annotations

import builtins
import keyword
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

import sympy
from sympy.core.function import UndefinedFunction

from .._display.records import Solved
from .._samples.blackbox import as_symbols
from .._solvers.sums import Outcome
from ..errors import PronyError

Names: TypeAlias = sympy.Symbol | str | Sequence[sympy.Symbol | str]
Symbols = tuple[sympy.Symbol, ...]


def _taken(outcome: Outcome) -> set[str]:
    """The names of the symbols in the samples' values and coordinates."""
    coordinates = (x for x in (*outcome.samples.origin, *outcome.samples.step) if isinstance(x, sympy.Expr))
    return {symbol.name for symbol in outcome.sum.parameters.union(*(x.free_symbols for x in coordinates))}


def _require_fresh(symbols: Symbols, outcome: Outcome, remedy: str) -> None:
    if shared := _taken(outcome) & {symbol.name for symbol in symbols}:
        raise PronyError(f"the variable {min(shared)} occurs in the samples' values. {remedy}")


def _first_free(choices: Iterable[Sequence[str]], outcome: Outcome) -> Symbols:
    dim, taken = outcome.samples.dim, _taken(outcome)
    for names in choices:
        if len(set(names) - taken) == dim and all(map(_is_plain_name, names)):
            return tuple(map(sympy.Symbol, names))
    return tuple(sympy.Dummy("x") for _ in range(dim))


def _numbered(stems: Iterable[str], dim: int) -> list[Sequence[str]]:
    return [[f"{stem}{j + 1}" for j in range(dim)] for stem in stems]


def _is_plain_name(name: str) -> bool:
    """Whether a name from a header reads back as a symbol, unlike `lambda`, `E` or `time (s)`."""
    return (
        name.isascii()
        and name.isidentifier()
        and not keyword.iskeyword(name)
        and not hasattr(sympy, name)
        and not hasattr(builtins, name)
    )


def variables_of(outcome: Outcome, given: Symbols | None) -> Symbols:
    if given:
        _require_fresh(given, outcome, "Give other variables=.")
        return given
    dim = outcome.samples.dim
    choices = [outcome.samples.names or (), "xyz"[:dim], "tuv"[:dim], *_numbered(("x", "t", "x_", "t_"), dim)]
    return _first_free(choices, outcome)


def require_count(solved: Solved, count: int) -> None:
    if count != (dim := len(solved.variables)):
        given = f"{count} {'was' if count == 1 else 'were'} given"
        raise PronyError(f"the sum has {dim} variable{'s' * (dim > 1)}, but {given}. Give one each.")


def chosen_symbols(solved: Solved, given: Sequence[Names], fresh: bool = False) -> Symbols:
    """The caller's symbols, or the result's. With `fresh`, they may not occur in the samples."""
    symbols = as_symbols(given[0] if len(given) == 1 else given) if given else solved.variables
    require_count(solved, len(symbols))
    if fresh:
        _require_fresh(symbols, solved.outcome, "Give other symbols.")
    return symbols


def series_symbols(solved: Solved, given: Sequence[Names]) -> Symbols:
    if given:
        return chosen_symbols(solved, given, fresh=True)
    dim = len(solved.variables)
    return _first_free([*("tus" if dim == 1 else ()), *_numbered(("t", "u", "t_"), dim)], solved.outcome)


def as_sequence_name(given: object, dim: int) -> Callable[..., sympy.Expr]:
    """What writes the value at a point: f(x, y), or a[x, y] for an `IndexedBase`."""
    if isinstance(given, sympy.IndexedBase):
        return lambda *point: given[point]
    function = sympy.Function(given) if isinstance(given, str) and given.isidentifier() else given
    if not isinstance(function, UndefinedFunction) or dim not in function.nargs:
        raise PronyError(
            f"the first argument is {given!r}, but it names the sum. "
            f"Give a name such as 'f', or a sympy.Function('f') that takes {dim} argument{'s' * (dim > 1)}."
        )
    return function  # type: ignore[no-any-return]
