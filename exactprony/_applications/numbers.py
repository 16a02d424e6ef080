"""The numbers and variables that results hold."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterable
from typing import TypeAlias

import mpmath
import sympy

from .._arithmetic.exact.construction import field_of
from .._arithmetic.exact.relations import require_nonzero
from .._arithmetic.inexact.arb import Arb
from .._arithmetic.inexact.balls import sympy_float
from .._arithmetic.inexact.float64 import FLOAT64
from .._base.limits import enforce, exceeded, limit
from .._base.precision import bits_for
from .._samples.blackbox import as_symbols
from .._solvers.precision import GUARD_DIGITS
from ..errors import PrecisionError

Number: TypeAlias = sympy.Expr | mpmath.mpf | mpmath.mpc | float | complex

MACHINE_DIGITS = sys.float_info.dig


def enforce_total_digits(digits: float, what: str) -> None:
    """Many numbers, each within the limit, may together have as many digits as `terms` of the longest."""
    if digits > limit("digits") * limit("terms"):
        raise exceeded(
            "digits",
            f"{what} 10^{math.log10(digits):.0f} digits in all, more than {limit('terms')} of the longest numbers",
        )


def expanded(expression: sympy.Expr) -> sympy.Expr:
    """`sympy.expand`, which first sizes each power of a sum."""
    for power in expression.atoms(sympy.Pow):
        if power.base.is_Add and power.exp.is_Rational:
            exponent, count = abs(int(power.exp)), len(power.base.args)
            heights = (max(abs(x.p), x.q).bit_length() for x in power.base.atoms(sympy.Rational))
            digits = exponent * (max(heights, default=0) + count.bit_length()) * 3 // 10
            enforce_total_digits(math.comb(exponent + count - 1, count - 1) * digits, "a power, multiplied out, has")
    return sympy.expand(expression)


def is_zero(number: sympy.Expr) -> bool:
    """Decide whether an exact SymPy number is zero, also where expansion does not show it."""
    number = expanded(number)
    if number.is_Rational:
        return bool(number == 0)
    field, (element,) = field_of([number])
    if element == field.zero:
        return True
    require_nonzero(field, element, proof=False)
    return False


def rounded(numbers: Iterable[sympy.Expr], digits: int) -> tuple[Number, ...]:
    """Exact numbers to this many digits, by way of Arb's balls."""
    enforce("precision", digits, "{} digits are asked for")
    backend = Arb(bits_for(max(digits, MACHINE_DIGITS) + GUARD_DIGITS))
    with backend.context():
        long = [backend.public(number) for number in backend.array(numbers)]
    if digits > MACHINE_DIGITS:
        return tuple(long)
    if not all(sys.float_info.min < abs(number) < sys.float_info.max for number in long if number):
        raise PrecisionError(f"a number lies outside the range of float64. Ask for more than {MACHINE_DIGITS} digits.")
    return tuple(map(FLOAT64.public, long))


def printable(number: Number, digits: float) -> sympy.Expr:
    """A result's number in SymPy. A rounded one keeps a little more than its correct digits."""
    if isinstance(number, sympy.Expr):
        return number
    return sympy_float(number, 53 if isinstance(number, (float, complex)) else bits_for(max(digits + 2, 15)))


def numbered_symbols(count: int) -> tuple[sympy.Symbol, ...]:
    return as_symbols(list("xyz"[:count]) if count <= 3 else [f"x{j + 1}" for j in range(count)])


def power_of_two(log: float) -> str:
    """2**log to two digits, for a message."""
    return str(mpmath.nstr(mpmath.mpf(2) ** float(log), 2))
