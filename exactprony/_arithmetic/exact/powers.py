"""Powers in exact fields that stop before they outgrow the limits. FLINT would abort the process."""

from __future__ import annotations

import math

import flint
import sympy

from ..._base.limits import enforce
from ..protocol import Element
from .extension import Algebraic
from .finite_field import FiniteField
from .functions import RationalFunction
from .remaindering import NUMBERS_IN_A_POLYNOMIAL

FAR = 32  # the exponent from which the length of a power is worth estimating


def bounded_power(number: Element, exponent: int) -> Element:
    """number**exponent, or LimitExceeded. Roots of unity and monomials have powers of any order."""
    if isinstance(number, (flint.nmod, flint.fmpz_mod)):
        residue: Element = number**exponent
        return residue
    if isinstance(number, Algebraic) and isinstance(number.field, FiniteField):
        return number.field.power(number, exponent)
    if abs(exponent) < 2:
        return number**exponent
    factor = power = number if exponent > 0 else number**-1
    digits = previous = digits_of(power)
    for bit in f"{abs(exponent):b}"[1:]:
        enforce_square(previous, digits)
        power = power * power * factor if bit == "1" else power * power
        previous, digits = digits, digits_of(power)
    return power


def enforce_square(previous: float, digits: float) -> None:
    """The last squaring tells how the next will grow: twofold for a number, more for a polynomial."""
    enforce("digits", digits * digits / previous, "a power would have at least {} digits")


def bounded_expansion(expression: sympy.Expr) -> sympy.Expr:
    """The expression multiplied out, or LimitExceeded."""
    for power in expression.atoms(sympy.Pow):
        if power.base.is_Add and power.exp.is_Rational:
            order, others = int(abs(power.exp)), len(power.base.args) - 1
            enforce("digits", order * math.comb(order + others, others), "multiplied out, a power would have {} digits")
    return sympy.expand(expression)


def symbol_degree(number: Element) -> int:
    """The highest degree in a symbol or a transcendental constant."""
    if isinstance(number, Algebraic):
        return max(map(symbol_degree, number.residue.coeffs()), default=0)
    if isinstance(number, RationalFunction):
        return int(max(*number.numerator.degrees(), *number.denominator.degrees()))
    return 0


def digits_of(number: Element) -> float:
    """About how long a number of characteristic zero is, as the limit on digits counts it."""
    if isinstance(number, Algebraic):
        return max(map(digits_of, number.residue.coeffs()), default=1)
    if isinstance(number, RationalFunction):
        lengths = [digits_of(c) for part in (number.numerator, number.denominator) for c in part.coeffs()]
        return max(*lengths, sum(lengths) / NUMBERS_IN_A_POLYNOMIAL)
    return max(1.0, float(flint.fmpq(number).height_bits()) * math.log10(2))
