"""The numbers that results hold."""

from __future__ import annotations

from typing import TypeAlias

import mpmath
import sympy

from .._arithmetic.exact.construction import field_of
from .._arithmetic.inexact.balls import sympy_float
from .._base.precision import bits_for

Number: TypeAlias = sympy.Expr | mpmath.mpf | mpmath.mpc | float | complex


def is_zero(number: sympy.Expr) -> bool:
    """Decide whether an exact SymPy number is zero, also where expansion does not show it."""
    expanded = sympy.expand(number)
    if expanded.is_Rational:
        return bool(expanded == 0)
    field, (element,) = field_of([expanded])
    return bool(element == field.zero)


def printable(number: Number, digits: float) -> sympy.Expr:
    """A result's number in SymPy. A rounded one keeps a little more than its correct digits."""
    if isinstance(number, sympy.Expr):
        return number
    return sympy_float(number, 53 if isinstance(number, (float, complex)) else bits_for(max(digits + 2, 15)))
