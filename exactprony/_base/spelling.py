"""Values as text, with every digit."""

from __future__ import annotations

from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import sympy
from sympy.printing.str import StrPrinter

from .binary import binary_parts, float_bits
from .digits import spell_integer
from .kinds import Ball, ComplexDecimal, Residue, Value
from .limits import enforce


def spell_value(value: Value) -> str:
    """Spell a value or a coordinate in SymPy's syntax, at any length.

    A binary float gets the digits that tell it from its neighbours, a ball those of its midpoint.

    Examples
    --------
    >>> spell_value(Fraction(-3, 4)), spell_value(Decimal("1.50")), spell_value(0.1 - 2j)
    ('-3/4', '1.50', '0.1 - 2.0*I')
    """
    if isinstance(value, int):
        return spell_integer(value)
    if isinstance(value, Fraction):
        return _ratio(value.numerator, value.denominator)
    if isinstance(value, Decimal):
        text = str(value).lower()
        return text if "." in text or "e" in text else text + "."  # without a point it would be exact
    if isinstance(value, (float, np.floating)):
        return str(value)
    if isinstance(value, (ComplexDecimal, complex, np.complexfloating, mpmath.mpc)):
        real, imag = spell_value(value.real), spell_value(value.imag)
        return f"{real} {'-' if imag.startswith('-') else '+'} {imag.removeprefix('-')}*I"
    if isinstance(value, mpmath.mpf):
        return spell_float(value, 53)
    if isinstance(value, Ball):
        return spell_value(value.mid)
    if isinstance(value, Residue):
        return spell_integer(value.value)
    return str(_Printer().doprint(value))


def spell_briefly(value: Value, width: int = 40) -> str:
    """The value for a message."""
    if isinstance(value, Fraction) and 10**12 % value.denominator == 0 and abs(value) < 10**12:
        return f"{Decimal(f'{value * 10**12}e-12'):f}".rstrip("0").rstrip(".")
    text = spell_value(value)
    return text if len(text) <= width else f"{text[: width - 13]}...{text[-10:]}"


def _ratio(top: int, bottom: int) -> str:
    return spell_integer(top) if bottom == 1 else f"{spell_integer(top)}/{spell_integer(bottom)}"


def spell_float(number: mpmath.mpf | sympy.Float, least_bits: int = 0) -> str:
    """As many digits as tell the number from its neighbours, at `least_bits` or a Float's own precision."""
    mantissa, exponent = binary_parts(number)
    if not mantissa:
        return str(mpmath.mpf(number))
    if isinstance(number, sympy.Float):
        least_bits = float_bits(number)
    sign, mantissa, bits = mantissa < 0, abs(mantissa), mantissa.bit_length()
    enforce("exponent", abs(exponent + bits) * 3 // 10, "a number has the exponent {}")
    count = max(bits, least_bits) * 30103 // 100000 + 2
    # Scale to an integer of at least `count` digits; mpmath's own printing stops at Python's limit.
    shift = count - (exponent + bits - 1) * 30103 // 100000
    scaled = flint.fmpq(mantissa) * flint.fmpq(2) ** exponent * flint.fmpq(10) ** shift
    digits = str((scaled + flint.fmpq(1, 2)).floor())
    return spell_value(Decimal(f"{'-' * sign}{digits}e{-shift}"))


class _Printer(StrPrinter):  # type: ignore[misc]
    def _print_Integer(self, expr: sympy.Integer) -> str:
        return spell_integer(int(expr.p))

    def _print_Rational(self, expr: sympy.Rational) -> str:
        return _ratio(int(expr.p), int(expr.q))

    def _print_int(self, expr: int) -> str:
        return spell_integer(expr)

    def _print_Float(self, expr: sympy.Float) -> str:
        return spell_float(expr)
