"""Samples on demand, from a callable or a SymPy expression."""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Iterable, Sequence, Set
from concurrent.futures import Executor
from contextlib import closing, nullcontext
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np
import sympy
from sympy.series.sequences import SeqBase

from .._base.indices import Index, as_array
from .._base.lazy import cached_property
from .._base.limits import enforce
from .._base.operands import enforce_argument, enforce_power
from .._base.values import Value, to_sympy
from ..errors import InvalidSamples, PronyError
from .evaluation import Function, Setting, evaluate
from .grid import Coordinate, Grid, Point, describe
from .samples import SampleSet

_COUNTING = ("sympy.functions.combinatorial", "sympy.functions.special.gamma", "sympy.functions.special.zeta")
_PRODUCTS = (sympy.binomial, sympy.rf, sympy.ff)  # of as many factors as their second argument says


def is_black_box(given: object) -> bool:
    if isinstance(given, SeqBase):
        return not given.length.is_finite
    return not isinstance(given, sympy.MatrixBase) and (callable(given) or isinstance(given, sympy.Expr))


def _parameters(function: Function) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return []


def clashing_names(function: Function, dim: int) -> tuple[sympy.Symbol, ...] | None:
    """A callable's own names if the default x, y, z would mislead, as for `lambda y, x:` or `lambda t, x:`."""
    names = [p.name for p in _parameters(function) if p.kind <= p.POSITIONAL_OR_KEYWORD][:dim]
    defaults = list("xyz"[:dim]) if len(names) == dim <= 3 else []
    clash = any(name in defaults and name != default for name, default in zip(names, defaults))
    return as_symbols(names) if clash else None


def arity(function: Function) -> int:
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


def as_symbols(given: object) -> tuple[sympy.Symbol, ...]:
    """Read `variables`: a symbol, a name, names in one string, or a sequence of these."""
    if isinstance(given, str):
        given = given.replace(",", " ").split()
    entries = list(given) if isinstance(given, Iterable) and not isinstance(given, Set) else [given]
    symbols = tuple(sympy.Symbol(entry) if isinstance(entry, str) else entry for entry in entries)
    if not all(isinstance(s, sympy.Symbol) for s in symbols) or not 0 < len(set(symbols)) == len(symbols):
        raise PronyError(f"variables is {given!r}. Give a sequence of different SymPy symbols or names.")
    return symbols


def as_function(given: Any, variables: object) -> Function:
    if isinstance(given, SeqBase):
        return given.coeff  # type: ignore[no-any-return]
    if isinstance(given, sympy.Poly):
        return Formula.of(given.as_expr(), variables or given.gens)
    is_expression = isinstance(given, sympy.Expr) and not isinstance(given, sympy.Lambda)
    return Formula.of(given, variables) if is_expression else given


class Formula:
    """A SymPy expression as a picklable callable."""

    def __init__(self, expression: sympy.Expr, variables: Sequence[sympy.Symbol]) -> None:
        self.expression, self.variables = expression, tuple(variables)

    @classmethod
    def of(cls, expression: sympy.Expr, variables: object) -> Formula:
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

    def __call__(self, *point: Value) -> sympy.Expr:
        value = _substitute(self.expression, dict(zip(self.variables, map(to_sympy, point))))
        return value.doit() if value.has(sympy.Sum, sympy.Product) else value


def _substitute(expression: sympy.Expr, point: dict[sympy.Symbol, sympy.Expr]) -> sympy.Expr:
    """Substitute from the leaves up, so that a tower of powers is refused before it is computed."""
    if not (expression.is_Add or expression.is_Mul or expression.is_Pow or expression.is_Function):
        return point.get(expression, expression) if expression.is_Atom else expression.subs(point)
    arguments = [_substitute(argument, point) for argument in expression.args]
    if expression.is_Pow:
        enforce_power(*arguments)
    elif isinstance(expression, sympy.exp):  # exp(n·log(2)) turns into 2**n
        for logarithm in arguments[0].atoms(sympy.log):
            enforce_power(logarithm.args[0], arguments[0].coeff(logarithm))
    elif (type(expression).__module__ or "").startswith(_COUNTING):  # at n, these have about n digits
        count = arguments[isinstance(expression, _PRODUCTS)]
        if count.is_Rational:
            enforce("digits", int(abs(count)), "a value has {} digits or more")
    if expression.is_Pow or (expression.is_Function and not isinstance(expression, sympy.log)):
        for number in arguments[-1].atoms(sympy.Float):  # reducing an argument takes as many digits as it has
            enforce_argument(max(0, int(mpmath.mag(number))) * 3 // 10 if number else 0)
    return expression.func(*arguments)


class BlackBox:
    """Calls a function at most once for each point and setting, and keeps all that it returns."""

    def __init__(self, function: Function, grid: Grid, executor: Executor | None = None) -> None:
        self.function, self.grid, self.executor = function, grid, executor
        self.dim = grid.dim
        self.values: dict[Index, Value] = {}
        self.setting: Setting = nullcontext
        self.number: Callable[[Coordinate], Value] = to_sympy  # converts coordinates that are no integers

    @classmethod
    def of(
        cls,
        given: object,
        *,
        dim: int | None = None,
        variables: object = None,
        origin: object = None,
        step: object = None,
        executor: Executor | None = None,
    ) -> BlackBox:
        """The box for a caller's callable, expression or endless SymPy sequence, which keeps its start."""
        function = as_function(given, variables)
        if isinstance(given, SeqBase) and origin is None and given.start.is_finite:
            origin = given.start
        return cls(function, Grid.of(dim or arity(function), origin, step), executor)

    def samples(self) -> SampleSet:
        return SampleSet(self.grid, as_array(self.values, self.dim), list(self.values.values()))

    def sample(self, indices: Iterable[Index]) -> bool:
        """Evaluate where no value is known yet, and tell whether there was such a point."""
        new = [index for index in dict.fromkeys(indices) if index not in self.values]
        enforce("evaluations", len(self.values) + len(new), "the callable would be evaluated {} times")
        points = [self._point(index) for index in new]
        try:
            with closing(evaluate(self.function, points, self.executor, self.setting)) as results:
                for place, value in results:
                    if isinstance(value, Exception):
                        raise self._failure(value, new[place]) from value
                    self.values[new[place]] = value
        finally:
            if self.executor is not None:  # batches finish in any order, but a run must repeat
                self.values.update({index: self.values.pop(index) for index in new if index in self.values})
        return bool(new)

    def _point(self, index: Index) -> Point:
        # A float step is taken at its binary value, or its rounded multiples would make an uneven grid.
        grid = self.grid if self.number in (float, to_sympy) else self._unrounded
        return tuple(x if type(x) is int else self.number(x) for x in grid.point(index))

    @cached_property
    def _unrounded(self) -> Grid:
        axes = (self.grid.origin, self.grid.step)
        return Grid(*(tuple(Fraction(x) if isinstance(x, float) else x for x in axis) for axis in axes))

    def _failure(self, error: Exception, index: Index) -> PronyError:
        where = f"at the point {describe(self.grid.point(index))}"
        if isinstance(error, PronyError):
            return type(error)(f"{where}: {error}")
        remedy = "Mend it, or choose origin= and step= so that the grid stays where it is defined"
        if isinstance(error, TypeError) and (given := {type(x) for x in self._point(index)} - {int, float}):
            remedy = f"It was given a number of type {given.pop().__name__}, and must compute with those"
        return InvalidSamples(f"the callable raised {type(error).__name__} {where}: {error}. {remedy}.")
