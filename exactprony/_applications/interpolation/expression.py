"""A SymPy expression as a black box that computes in the arithmetic of its arguments."""

from __future__ import annotations

import math
from fractions import Fraction

import mpmath
import sympy

from ..._arithmetic.exact.construction import field_of
from ..._arithmetic.inexact.balls import to_ball
from ..._base.limits import enforce
from ..._base.operands import enforce_power
from ..._base.values import Value, midpoint, to_value
from ..._samples.blackbox import Formula
from ...errors import InvalidSamples


class Expression:
    """Never expands, and leaves to SymPy only what is no sum, product or whole power."""

    def __init__(self, formula: Formula, modulus: int | None) -> None:
        self.formula, self.modulus = formula, modulus

    def __call__(self, *point: Value) -> Value:
        return self._value(self.formula.expression, dict(zip(self.formula.variables, point)))

    def _value(self, node: sympy.Expr, point: dict[sympy.Symbol, Value]) -> Value:
        if node.is_Symbol and node in point:
            return point[node]
        if node.is_Add or node.is_Mul:
            parts = [self._value(argument, point) for argument in node.args]
            return sum(parts) if node.is_Add else math.prod(parts)
        if node.is_Pow and node.exp.is_Integer:
            return self._power(self._value(node.base, point), int(node.exp))
        value = node if node.is_Atom else Formula(node, list(point))(*point.values())
        return self._number(value, next(iter(point.values())))

    def _power(self, base: Value, exponent: int) -> Value:
        if self.modulus:
            return pow(base, exponent, self.modulus)
        if isinstance(base, (int, Fraction)):
            bits = max(abs(base.numerator), base.denominator).bit_length() - 1
            enforce("digits", abs(exponent) * bits * 3 // 10, "a power has {} digits")
            return (base if exponent >= 0 else Fraction(base)) ** exponent
        if isinstance(base, sympy.Expr):
            enforce_power(base, sympy.Integer(exponent))
        return base**exponent

    def _number(self, value: sympy.Expr, like: Value) -> Value:
        if self.modulus:
            return int(field_of([to_value(value)], self.modulus)[1][0])
        if value.free_symbols and isinstance(like, (float, complex, mpmath.mpf, mpmath.mpc)):
            raise InvalidSamples(f"{value} has no floating-point value. Give it one, or stay exact.")
        if isinstance(like, (mpmath.mpf, mpmath.mpc)):
            return midpoint(to_ball(to_value(value)))
        if isinstance(like, (float, complex)):
            number = complex(value)
            return number if number.imag else number.real
        return to_value(value) if value.is_Rational else value
