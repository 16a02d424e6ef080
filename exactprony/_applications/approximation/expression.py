"""A SymPy expression as a source of values, with the places where it may hide a narrow feature."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress

import flint
import mpmath
import numpy as np
import sympy
from flint import acb, arb

from ..._arithmetic.inexact.balls import to_ball
from ..._base.precision import working_bits
from ..._base.values import midpoint
from ...errors import InvalidSamples
from .function import Span, as_number
from .numbers import Number, largest, size_of

_STEPS = 128  # an argument is taken to have at most one zero or extremum in each


def _bessel(kind: str) -> Callable[[mpmath.mpf, mpmath.mpf], object]:
    """Arb's function where its ball is tight, since mpmath takes up to a hundred times as long at whole orders."""

    def value(order: mpmath.mpf, argument: mpmath.mpf) -> object:
        bits = flint.ctx.prec
        with working_bits(bits + bits // 2):
            ball = getattr(acb(to_ball(argument)), f"bessel_{kind}")(to_ball(order))
        if ball.is_finite() and ball.rel_accuracy_bits() >= bits:
            return midpoint(ball.real if ball.imag.contains(0) else ball)
        return getattr(mpmath, f"bessel{kind}")(order, argument)

    return value


_MODULES = [{f"bessel{kind}": _bessel(kind) for kind in "jyik"}, "mpmath"]


def _compiled(expression: sympy.Expr, symbol: sympy.Symbol) -> Callable[[arb], Number | None]:
    """Through mpmath, or by SymPy's slower `evalf` for a function that mpmath does not know."""

    def slowly(x: mpmath.mpf) -> object:
        value = expression.evalf(mpmath.mp.dps, subs={symbol: sympy.Float(x, mpmath.mp.dps)})
        return math.nan if value.is_finite is False or value is sympy.nan else value

    ways = [slowly]
    with suppress(NotImplementedError):
        ways.insert(0, sympy.lambdify(symbol, expression, _MODULES))

    def evaluated(x: arb) -> Number | None:
        try:
            value = ways[0](midpoint(x))
        except (ArithmeticError, ValueError):
            return None
        except (NameError, TypeError) as failure:
            if len(ways) == 1:
                raise InvalidSamples(f"SymPy cannot evaluate {expression}. Give a callable instead.") from failure
            del ways[0]
            return evaluated(x)
        return None if value is None else as_number(value)  # None is a Piecewise with no case for x

    return evaluated


class Expression:
    """The `Source` of an expression in one symbol. Where it is 0/0, as sin(x)/x is, it has its limit."""

    bits = math.inf

    def __init__(self, expression: sympy.Expr) -> None:
        symbols = sorted(expression.free_symbols, key=str)
        if len(symbols) > 1:
            raise InvalidSamples(
                f"the expression has the symbols {', '.join(map(str, symbols))}, but approximation works in one "
                "variable. Give the others values."
            )
        if undefined := expression.atoms(sympy.core.function.AppliedUndef):
            raise InvalidSamples(f"the function {min(undefined, key=str)} has no values. Replace it by a formula.")
        if expression.has(sympy.nan, sympy.zoo):
            raise InvalidSamples(f"the expression {expression} is not finite. Give one that is.")
        self.symbol = symbols[0] if symbols else sympy.Symbol("x")
        self.variable, self._expression = str(self.symbol), expression
        self._value = _compiled(expression, self.symbol)

    def __call__(self, x: arb, span: Span) -> Number | None:
        return self._limit(x, span) if (value := self._value(x)) is None else value

    def _limit(self, x: arb, span: Span) -> Number | None:
        """The value that it has at two tiny distances on both sides, if those agree."""
        bits = flint.ctx.prec
        with working_bits(16 * bits):
            beside = [(x + sign * span.length * arb((1, -k * bits))).mid() for k in (2, 3) for sign in (-1, 1)]
            values = [self._value(point) for point in beside if span.start <= point <= span.end]
        finite = [value for value in values if value is not None]
        if len(finite) < len(values):
            return None
        elsewhere = self._value(span.at(arb(math.e / 7)))
        scale = largest([finite[-1], arb(0) if elsewhere is None else elsewhere])
        return finite[-1] if all(size_of(value - finite[-1]) <= scale - bits / 2 for value in finite) else None

    def landmarks(self, span: Span) -> list[arb]:
        """Zeros and extrema of the arguments of functions and powers: a pole or a peak sits at one of those."""
        inner = {_compiled(argument, self.symbol) for argument in self._arguments()}
        return [arb(point) for value in inner for point in _zeros_and_extrema(value, span)]

    def _arguments(self) -> set[sympy.Expr]:
        found = {relation.lhs - relation.rhs for relation in self._expression.atoms(sympy.Rel)}
        for part in self._expression.atoms(sympy.Function, sympy.Pow):
            found.update(argument for argument in part.args if isinstance(argument, sympy.Expr))
        return {argument for argument in found if argument.free_symbols == {self.symbol}}


def _zeros_and_extrema(value: Callable[[arb], Number | None], span: Span) -> Iterator[float]:
    """Where the modulus is least or largest, by ternary search around each step at which it turns."""

    def size(point: float) -> arb:
        number = value(span.at(arb(point)))
        return arb.pos_inf() if number is None else abs(number).mid()

    points = np.linspace(0, 1, _STEPS + 1).tolist()
    sizes = [size(point) for point in points]
    for place in range(_STEPS + 1):
        around = slice(max(place - 1, 0), place + 2)
        for pick in (min, max):
            if pick(sizes[around]) is sizes[place] and min(sizes[around]) < max(sizes[around]):
                low, high = points[around][0], points[around][-1]
                while high - low > 2.0**-50:
                    left, right = (2 * low + high) / 3, (low + 2 * high) / 3
                    low, high = (low, right) if pick(left, right, key=size) == left else (left, high)
                if low > 0 and high < 1:
                    yield low
