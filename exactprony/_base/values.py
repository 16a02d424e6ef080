"""The way from a caller's numbers into the stored types, which loses no digit and no bound, and out again."""

from __future__ import annotations

import cmath
import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

import flint
import mpmath
import numpy as np
import sympy

from ..errors import InvalidSamples
from .binary import SizedComplex, SizedReal, adopted, binary_parts, float_bits, make_complex, make_real, sized
from .digits import from_fmpq
from .kinds import Ball, ComplexDecimal, Residue, Value
from .limits import enforce
from .operands import enforce_power
from .parser import parse_value

__all__ = [
    "RADIUS_BITS",
    "Ball",
    "ComplexDecimal",
    "Residue",
    "Value",
    "bits_of",
    "box",
    "error_box",
    "is_exact",
    "is_printed",
    "midpoint",
    "to_fraction",
    "to_sympy",
    "to_value",
]

RADIUS_BITS = 53  # of a bound, which is always rounded up
_STORED = (int, float, complex, Decimal, ComplexDecimal, Ball, Residue, SizedReal, SizedComplex)
_ZERO = mpmath.mpf(0)


def to_value(given: object) -> Value:
    """Convert a caller's number without losing a digit, or raise InvalidSamples."""
    value = _convert(given)
    if not _is_finite(value):
        raise InvalidSamples(f"{given} is not a finite number. Leave that sample out, or measure it again.")
    _enforce_size(value)
    return value


def _convert(given: object) -> Value:
    if type(given) in _STORED or isinstance(given, (np.float16, np.float32, np.complex64)):
        return given
    if isinstance(given, Fraction):
        return given.numerator if given.denominator == 1 else given
    if isinstance(given, sympy.Expr):
        return _from_sympy(given)
    if isinstance(given, (numbers.Integral, np.bool_, flint.fmpz)) and not isinstance(given, np.timedelta64):
        return int(given)
    if isinstance(given, flint.fmpq):
        return from_fmpq(given)
    if isinstance(given, (float, complex)):
        return float(given) if isinstance(given, float) else complex(given)
    if isinstance(given, np.inexact):
        return _from_ratios(given, _machine_bits(given)) if np.isfinite(given) else math.nan
    if isinstance(given, np.ndarray) and given.ndim == 0:
        return _convert(given[()])
    if isinstance(given, str):
        return parse_value(given)
    if isinstance(given, (flint.arb, flint.acb)):
        return _from_ball(given) if given.is_finite() else math.nan
    if isinstance(given, flint.nmod):
        return Residue(int(given), int(given.modulus()))
    if isinstance(given, flint.fmpz_mod):
        return Residue(int(given), int(0 * given - 1) + 1)
    if type(given).__module__ == "gmpy2":
        return _from_gmpy(given)
    if (number := adopted(given)) is not None:
        return number
    raise InvalidSamples(
        f"a {type(given).__name__} is not a number. Give int, Fraction, Decimal, float, complex, "
        "numeric text, or a SymPy, mpmath, NumPy, gmpy2 or python-flint number."
    )


def _from_gmpy(given: Any) -> Value:
    """gmpy2 speaks mpmath's protocol too, but gives zero for infinity there."""
    if hasattr(given, "denominator"):
        return from_fmpq(flint.fmpq(int(given.numerator), int(given.denominator)))
    parts = (given.real, given.imag)
    if not all(part.is_finite() for part in parts):
        return math.nan
    real, imag = (make_real(int(top), int(shift)) for top, shift in (part.as_mantissa_exp() for part in parts))
    return _rounded_to(real, imag, int(np.min(given.precision)))


def _from_ratios(given: Any, bits: int) -> Value:
    ratios = (part.as_integer_ratio() for part in (given.real, given.imag))
    real, imag = (make_real(top, 1 - bottom.bit_length()) for top, bottom in ratios)
    return _rounded_to(real, imag, bits)


def _rounded_to(real: mpmath.mpf, imag: mpmath.mpf, bits: int) -> Value:
    """The stored form of a binary float whose precision is known."""
    number = make_complex(real, imag) if imag else real
    if bits < 53:  # no solver works below float64, so the rounding is an error of the sample
        return Ball(number, mpmath.ldexp(_hypotenuse(real, imag), 1 - bits))
    if bits == 53 and (machine := complex(number)) == number and cmath.isfinite(machine):
        return machine if imag else machine.real
    return sized(number, bits)


def _from_sympy(given: sympy.Expr) -> Value:
    if given.is_Rational:
        return from_fmpq(flint.fmpq(int(given.p), int(given.q)))
    if given.is_commutative is False:
        raise InvalidSamples(f"{given} does not commute. Give numbers, or expressions in ordinary symbols.")
    for power in given.atoms(sympy.Pow):  # SymPy leaves (1 + √2)^n as it is, but a solver multiplies it out
        enforce_power(power.base, power.exp)
    floats = given.atoms(sympy.Float)
    if not floats or not _is_finite(given):
        return given
    if not given.is_number:
        raise InvalidSamples(
            f"{given} mixes floats with symbols. Write its numbers as fractions, or give the symbols values."
        )
    bits = min(map(float_bits, floats))
    parts = given.as_real_imag()
    if not all(part.is_Float or part == 0 for part in parts):
        parts = given.evalf(bits // 3 + 5).as_real_imag()
        if not all(part.is_Number for part in parts):
            raise InvalidSamples(f"SymPy cannot evaluate {given}. Give its value as a number.")
        parts = (sympy.Float(part, precision=bits) for part in parts)
    real, imag = (make_real(*binary_parts(part)) if part else _ZERO for part in parts)
    return _rounded_to(real, imag, bits)


def midpoint(ball: flint.arb | flint.acb) -> Any:
    """The midpoint of an arb as an mpf, or of an acb as an mpc, whatever the global precisions."""
    if isinstance(ball, flint.acb):
        return make_complex(midpoint(ball.real), midpoint(ball.imag))
    mantissa, exponent = ball.mid().man_exp()
    return make_real(int(mantissa), int(exponent))


def _from_ball(given: flint.arb | flint.acb) -> Ball:
    if isinstance(given, flint.arb):
        return Ball(midpoint(given), midpoint(given.rad()))
    return box(midpoint(given), midpoint(given.real.rad()), midpoint(given.imag.rad()))


def box(mid: mpmath.mpc, real: mpmath.mpf, imag: mpmath.mpf) -> Ball:
    """The complex ball with a radius for each part."""
    return Ball(mid, _hypotenuse(real, imag), (real, imag))


def _hypotenuse(first: mpmath.mpf, second: mpmath.mpf) -> mpmath.mpf:
    upward = {"prec": RADIUS_BITS, "rounding": "u"}
    return mpmath.sqrt(mpmath.fadd(*(mpmath.fmul(x, x, exact=True) for x in (first, second)), **upward), **upward)


def _is_finite(value: Value) -> bool:
    if isinstance(value, (float, complex, np.inexact)):
        return cmath.isfinite(value)
    if isinstance(value, Decimal):
        return value.is_finite()
    if isinstance(value, (mpmath.mpf, mpmath.mpc)):
        return bool(mpmath.isfinite(value))
    if isinstance(value, sympy.Expr):
        return not value.has(sympy.nan, sympy.oo, -sympy.oo, sympy.zoo)
    return True


def _enforce_size(value: Value) -> None:
    """Each stored number can become a fraction, which FLINT must be able to hold."""
    if isinstance(value, (int, Fraction)):
        bits = max(value.numerator.bit_length(), value.denominator.bit_length())
        enforce("digits", bits * math.log10(2), "a number has {} digits")
    elif isinstance(value, Decimal):
        enforce("exponent", abs(value.adjusted()), "a number has the exponent {}")
    elif isinstance(value, mpmath.mpf) and value:
        enforce("exponent", abs(int(mpmath.mag(value))) * 3 // 10, "a number has the exponent {}")
    elif isinstance(value, (mpmath.mpc, ComplexDecimal)):
        _enforce_size(value.real)
        _enforce_size(value.imag)
    elif isinstance(value, Ball):
        for part in (value.mid, value.radius, *(value.radii or ())):
            _enforce_size(part)


def is_exact(value: Value) -> bool:
    return isinstance(value, (int, Fraction, sympy.Expr, Residue))


def is_printed(value: Value) -> bool:
    return isinstance(value, (Decimal, ComplexDecimal))


def bits_of(value: Value) -> int | None:
    """The precision of a binary float. None for other values, and for a bare mpmath number, which records none."""
    if isinstance(value, (SizedReal, SizedComplex)):
        return value.bits
    return _machine_bits(value) if isinstance(value, (float, complex, np.inexact)) else None


def _machine_bits(number: Value) -> int:
    return int(np.finfo(type(number)).nmant) + 1


def error_box(value: Value) -> tuple[mpmath.mpf, mpmath.mpf]:
    """The bounds that a value itself states on the errors of its real and imaginary parts.

    These are a ball's radii, or half a unit of a decimal's last digit. Other values state none.
    """
    if isinstance(value, Ball):
        return value.radii or (value.radius, value.radius if isinstance(value.mid, mpmath.mpc) else _ZERO)
    if isinstance(value, ComplexDecimal):
        return error_box(value.real)[0], error_box(value.imag)[0]
    if isinstance(value, Decimal):
        exponent = int(value.as_tuple().exponent)
        top, bottom = (10**exponent, 2) if exponent >= 0 else (1, 2 * 10**-exponent)
        return mpmath.fdiv(top, bottom, prec=RADIUS_BITS, rounding="u"), _ZERO
    return _ZERO, _ZERO


def to_fraction(value: Value) -> Fraction:
    """The exact value of a real number that is not a SymPy expression."""
    if isinstance(value, mpmath.mpf):
        mantissa, exponent = binary_parts(value)
        return mantissa * Fraction(2) ** exponent
    return Fraction(float(value) if isinstance(value, np.floating) else value)


def to_sympy(value: Value) -> sympy.Expr:
    """The value in SymPy: decimals as the fractions they spell, binary floats as Floats of their length."""
    if isinstance(value, (int, Fraction, Decimal)):
        return sympy.Rational(*value.as_integer_ratio())
    if isinstance(value, Ball):
        return to_sympy(value.mid)
    if isinstance(value, Residue):
        return sympy.Integer(value.value)
    if isinstance(value, SizedComplex):
        return to_sympy(sized(value.real, value.bits)) + sympy.I * to_sympy(sized(value.imag, value.bits))
    if isinstance(value, (ComplexDecimal, complex, np.complexfloating, mpmath.mpc)):
        return to_sympy(value.real) + sympy.I * to_sympy(value.imag)
    if isinstance(value, mpmath.mpf):
        bits = max(bits_of(value) or 53, binary_parts(value)[0].bit_length())
        return sympy.Float(value or 0, precision=bits)  # from an mpf zero SymPy would make an exact one
    return value if isinstance(value, sympy.Expr) else sympy.Float(float(value))
