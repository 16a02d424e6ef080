"""Samples on demand, from a callable or a SymPy expression."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from concurrent.futures import Executor, as_completed
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from .._base.indices import Index, as_array
from .._base.limits import enforce
from .._base.progress import report
from .._base.values import Value, to_sympy, to_value
from ..errors import InvalidSamples, PronyError
from .grid import Coordinate, Grid, Point, describe
from .samples import SampleSet

Setting = Callable[[], AbstractContextManager[Any]]  # picklable; sets the precision around evaluations
_BATCHES = 64  # enough for a cluster to share a round, few enough that tasks outweigh their overhead


def is_black_box(given: Any) -> bool:
    return not isinstance(given, sympy.MatrixBase) and (callable(given) or isinstance(given, sympy.Expr))


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return []


def clashing_names(function: Callable[..., Any], dim: int) -> tuple[Any, ...] | None:
    """A callable's own names if the default x, y, z would mislead, as for `lambda y, x:` or `lambda t, x:`."""
    names = [p.name for p in _parameters(function) if p.kind <= p.POSITIONAL_OR_KEYWORD][:dim]
    defaults = list("xyz"[:dim]) if len(names) == dim <= 3 else []
    clash = any(name in defaults and name != default for name, default in zip(names, defaults))
    return as_symbols(names) if clash else None


def arity(function: Callable[..., Any]) -> int:
    """The number of arguments that a callable needs."""
    if isinstance(function, np.ufunc):
        return int(function.nin)
    if isinstance(variables := getattr(function, "variables", None), tuple):  # a Lambda, or a result
        return len(variables)
    parameters = _parameters(function)
    count = sum(p.kind <= p.POSITIONAL_OR_KEYWORD and p.default is p.empty for p in parameters)
    if not count or any(p.kind is p.VAR_POSITIONAL for p in parameters):
        raise InvalidSamples("the callable's signature does not tell the number of variables. Pass dim=.")
    return count


def as_symbols(given: Any) -> tuple[Any, ...]:
    """Read `variables`: a symbol, a name, names in one string, or a sequence of these."""
    if isinstance(given, str):
        given = given.replace(",", " ").split()
    entries = list(given) if isinstance(given, Iterable) and not isinstance(given, Set) else [given]
    symbols = tuple(sympy.Symbol(entry) if isinstance(entry, str) else entry for entry in entries)
    if not all(isinstance(s, sympy.Symbol) for s in symbols) or not 0 < len(set(symbols)) == len(symbols):
        raise PronyError(f"variables is {given!r}. Give a sequence of different SymPy symbols or names.")
    return symbols


def as_function(given: Any, variables: Any) -> Callable[..., Any]:
    if isinstance(given, sympy.Poly):
        return Formula.of(given.as_expr(), variables or given.gens)
    is_expression = isinstance(given, sympy.Expr) and not isinstance(given, sympy.Lambda)
    return Formula.of(given, variables) if is_expression else given


class Formula:
    """A SymPy expression as a picklable callable."""

    def __init__(self, expression: Any, variables: Sequence[Any]) -> None:
        self.expression, self.variables = expression, tuple(variables)

    @classmethod
    def of(cls, expression: Any, variables: Any) -> Formula:
        """Without `variables`, only symbols that cannot be mistaken for parameters are taken for them."""
        if variables is not None:
            named = {symbol.name: symbol for symbol in expression.free_symbols}
            return cls(expression, [named.get(symbol.name, symbol) for symbol in as_symbols(variables)])
        symbols = sorted(expression.free_symbols, key=lambda symbol: (len(symbol.name), symbol.name))
        if len(symbols) > 1 and not all(re.fullmatch(r"[xyz]|x_?\d+", symbol.name) for symbol in symbols):
            raise InvalidSamples(
                f"the expression has the symbols {', '.join(map(str, symbols))}. "
                "Pass variables= to say which of them are the variables."
            )
        return cls(expression, symbols or [sympy.Symbol("x")])

    def __call__(self, *point: Any) -> Any:
        value = _substitute(self.expression, dict(zip(self.variables, map(to_sympy, point))))
        return value.doit() if value.has(sympy.Sum, sympy.Product) else value


def _substitute(expression: Any, point: dict[Any, Any]) -> Any:
    """Substitute from the leaves up, so that a tower of powers is refused before it is computed."""
    if not (expression.is_Add or expression.is_Mul or expression.is_Pow or expression.is_Function):
        return point.get(expression, expression) if expression.is_Atom else expression.subs(point)
    arguments = [_substitute(argument, point) for argument in expression.args]
    if expression.is_Pow and arguments[1].is_Rational:
        sizes = (max(abs(x.p), x.q).bit_length() - 1 for x in arguments[0].atoms(sympy.Rational))
        enforce("digits", int(abs(arguments[1])) * max(sizes, default=0) * 3 // 10, "a power has {} digits")
    elif isinstance(expression, (sympy.factorial, sympy.gamma, sympy.fibonacci)) and arguments[0].is_Rational:
        enforce("digits", int(abs(arguments[0])), "a value has {} digits or more")
    return expression.func(*arguments)


def _evaluate(function: Callable[..., Any], points: Iterable[Point], setting: Setting) -> Iterator[Any]:
    """Yield each value, and last the exception if there is one. All of them pickle, unlike FLINT's balls."""
    with setting():
        for point in points:
            try:
                yield to_value(function(*point))
            except Exception as failure:
                yield failure
                return


def _batch(function: Callable[..., Any], points: list[Point], setting: Setting) -> list[Any]:
    return list(_evaluate(function, points, setting))


class BlackBox:
    """Calls a function at most once for each point and setting, and keeps all that it returns."""

    def __init__(self, function: Callable[..., Any], grid: Grid, executor: Executor | None = None) -> None:
        self.function, self.grid, self.executor = function, grid, executor
        self.dim = grid.dim
        self.values: dict[Index, Value] = {}
        self.setting: Setting = nullcontext
        self.number: Callable[[Coordinate], Any] = to_sympy  # converts coordinates that are no integers

    def samples(self) -> SampleSet:
        return SampleSet(self.grid, as_array(self.values, self.dim), list(self.values.values()))

    def sample(self, indices: Iterable[Index]) -> bool:
        """Evaluate where no value is known yet, and tell whether there was such a point."""
        new = [index for index in dict.fromkeys(indices) if index not in self.values]
        enforce("evaluations", len(self.values) + len(new), "the callable would be evaluated {} times")
        points = [self._point(index) for index in new]
        if self.executor is None:
            with self.setting():
                self._keep(new, _evaluate(self.function, points, nullcontext), len(new))
        elif new:
            self._in_parallel(self.executor, new, points)
        return bool(new)

    def _point(self, index: Index) -> Point:
        # A float step is taken at its binary value, or its rounded multiples would make an uneven grid.
        grid = self.grid if self.number in (float, to_sympy) else self._unrounded
        return tuple(x if type(x) is int else self.number(x) for x in grid.point(index))

    @cached_property
    def _unrounded(self) -> Grid:
        axes = (self.grid.origin, self.grid.step)
        return Grid(*(tuple(Fraction(x) if isinstance(x, float) else x for x in axis) for axis in axes))

    def _in_parallel(self, executor: Executor, new: list[Index], points: list[Point]) -> None:
        size = -(-len(new) // _BATCHES)
        futures = {}
        try:
            for start in range(0, len(new), size):
                batch = points[start : start + size]
                futures[executor.submit(_batch, self.function, batch, self.setting)] = new[start : start + size]
            left = len(new)
            for future in as_completed(futures):
                try:
                    values = future.result()
                except Exception as failure:
                    raise InvalidSamples(
                        f"the executor could not run the callable: {type(failure).__name__}: {failure}. "
                        "A process pool needs a function defined at the top level of a module."
                    ) from failure
                self._keep(futures[future], values, left)
                left -= len(values)
        finally:
            for future in futures:
                future.cancel()
            # Batches finish in any order, but a run must repeat.
            self.values.update({index: self.values.pop(index) for index in new if index in self.values})

    def _keep(self, indices: list[Index], values: Iterable[Any], left: int) -> None:
        for done, (index, value) in enumerate(zip(indices, values), 1):
            if isinstance(value, Exception):
                where = f"at the point {describe(self.grid.point(index))}"
                if isinstance(value, PronyError):
                    raise type(value)(f"{where}: {value}") from value
                remedy = "Mend it, or choose origin= and step= so that the grid stays where it is defined"
                if isinstance(value, TypeError) and (given := {type(x) for x in self._point(index)} - {int, float}):
                    remedy = f"It was given a number of type {given.pop().__name__}, and must compute with those"
                raise InvalidSamples(
                    f"the callable raised {type(value).__name__} {where}: {value}. {remedy}."
                ) from value
            self.values[index] = value
            report("sampling", ahead=left - done)
