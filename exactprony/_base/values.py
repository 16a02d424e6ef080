"""The few number types that samples are stored in, and the way into them."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import flint
import mpmath
import numpy as np
import sympy
from mpmath.libmp import from_man_exp, fzero

from ..errors import InvalidSamples
from .limits import enforce

# int, Fraction or a SymPy expression (exact); Decimal or ComplexDecimal (printed digits); float, complex,
# a shorter NumPy float, mpf or mpc (binary rounding); Ball (stated error); Residue (prime field).
Value = Any


@dataclass(frozen=True)
class ComplexDecimal:
    """A complex number from text. Each part is an int, a Fraction or a Decimal."""

    real: int | Fraction | Decimal
    imag: int | Fraction | Decimal

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))


@dataclass(frozen=True)
class Ball:
    """An mpf or mpc with a bound on its error."""

    mid: Any
    radius: Any

    def __complex__(self) -> complex:
        return complex(self.mid)


@dataclass(frozen=True)
class Residue:
    """An element of a prime field."""

    value: int
    modulus: int


def to_value(given: Any) -> Value:
    """Convert a caller's number without losing a digit, or raise InvalidSamples."""
    value = _convert(given)
    if not _is_finite(value):
        raise InvalidSamples(f"{given} is not a finite number. Leave that sample out, or measure it again.")
    _enforce_size(value)
    return value


def _convert(given: Any) -> Value:
    if type(given) in (int, float, complex, Decimal, ComplexDecimal, Ball, Residue):
        return given
    if isinstance(given, (int, np.integer, np.bool_, flint.fmpz)):
        return int(given)
    if isinstance(given, Fraction):
        return given.numerator if given.denominator == 1 else given
    if isinstance(given, flint.fmpq):
        return _convert(Fraction(int(given.p), int(given.q)))
    if isinstance(given, (float, complex)):
        return float(given) if isinstance(given, float) else complex(given)
    if isinstance(given, (np.float16, np.float32, np.complex64)):
        return given
    if isinstance(given, np.inexact):
        return _from_long_double(given)
    if isinstance(given, np.ndarray) and given.ndim == 0:
        return _convert(given[()])
    if isinstance(given, str):
        from .parser import parse_value  # the parser builds on this module

        return parse_value(given)
    if isinstance(given, sympy.Expr):
        return _from_sympy(given)
    if isinstance(given, (flint.arb, flint.acb)):
        return _from_ball(given)
    if isinstance(given, flint.nmod):
        return Residue(int(given), int(given.modulus()))
    if isinstance(given, flint.fmpz_mod):
        return Residue(int(given), int(0 * given - 1) + 1)
    if hasattr(given, "_mpf_"):
        return mpmath.mp.make_mpf(given._mpf_)
    if hasattr(given, "_mpc_"):
        return mpmath.mp.make_mpc(given._mpc_)
    raise InvalidSamples(
        f"a {type(given).__name__} is not a number. Give int, Fraction, Decimal, float, complex, "
        "numeric text, or a SymPy, mpmath, NumPy or python-flint number."
    )


def _from_long_double(given: Any) -> Value:
    if not np.isfinite(given):
        return math.nan
    ratios = (part.as_integer_ratio() for part in (given.real, given.imag))
    real, imag = (from_man_exp(top, 1 - bottom.bit_length()) for top, bottom in ratios)
    return _mpmath_number(real, imag)


def _mpmath_number(real: Any, imag: Any) -> Any:
    return mpmath.mp.make_mpf(real) if imag == fzero else mpmath.mp.make_mpc((real, imag))


def _from_sympy(given: Any) -> Value:
    if given.is_Rational:
        return _convert(Fraction(int(given.p), int(given.q)))
    if given.is_commutative is False:
        raise InvalidSamples(f"{given} does not commute. Give numbers, or expressions in ordinary symbols.")
    floats = given.atoms(sympy.Float)
    if not floats or not _is_finite(given):
        return given
    if not given.is_number:
        raise InvalidSamples(
            f"{given} mixes floats with symbols. Write its numbers as fractions, or give the symbols values."
        )
    bits = min(number._prec for number in floats)
    if bits == 53 and cmath.isfinite(machine := complex(given)) and abs(machine) > 1e-300:
        return machine if machine.imag else machine.real
    real, imag = (sympy.Float(part.evalf(bits // 3 + 5), precision=bits) for part in given.as_real_imag())
    number = _mpmath_number(real._mpf_, imag._mpf_)
    return number if bits >= 53 else Ball(number, mpmath.ldexp(abs(number), 1 - bits))


def midpoint(ball: Any) -> Any:
    """The midpoint of an arb as an mpf, or of an acb as an mpc, whatever the global precisions."""
    if isinstance(ball, flint.acb):
        return mpmath.mp.make_mpc((midpoint(ball.real)._mpf_, midpoint(ball.imag)._mpf_))
    mantissa, exponent = ball.mid().man_exp()
    return mpmath.mp.make_mpf(from_man_exp(int(mantissa), int(exponent)))


def _from_ball(given: Any) -> Value:
    return Ball(midpoint(given), midpoint(given.rad())) if given.is_finite() else math.nan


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
    if isinstance(value, (int, Fraction)):
        bits = max(value.numerator.bit_length(), value.denominator.bit_length())
        enforce("digits", bits * math.log10(2), "a number has {} digits")
    elif isinstance(value, Decimal):
        enforce("exponent", abs(value.adjusted()), "a number has the exponent {}")
    elif isinstance(value, (mpmath.mpf, mpmath.mpc)) and value:
        enforce("exponent", abs(mpmath.mag(value)) * 3 // 10, "a number has the exponent {}")


def is_exact(value: Value) -> bool:
    return isinstance(value, (int, Fraction, sympy.Expr, Residue))


def is_printed(value: Value) -> bool:
    return isinstance(value, (Decimal, ComplexDecimal))


def to_fraction(value: Value) -> Fraction:
    """The exact value of a real number that is not a SymPy expression."""
    if isinstance(value, mpmath.mpf):
        sign, mantissa, exponent, _ = value._mpf_
        return Fraction(int(-mantissa if sign else mantissa)) * Fraction(2) ** int(exponent)
    return Fraction(float(value) if isinstance(value, np.floating) else value)


def to_sympy(value: Value) -> Any:
    """The value in SymPy: decimals as the fractions they spell, binary floats as Floats of their length."""
    if isinstance(value, (int, Fraction, Decimal)):
        return sympy.Rational(*value.as_integer_ratio())
    if isinstance(value, Ball):
        return to_sympy(value.mid)
    if isinstance(value, Residue):
        return sympy.Integer(value.value)
    if isinstance(value, (ComplexDecimal, complex, np.complexfloating, mpmath.mpc)):
        return to_sympy(value.real) + sympy.I * to_sympy(value.imag)
    if isinstance(value, mpmath.mpf):
        return sympy.Float._new(value._mpf_, max(53, value._mpf_[3]), zero=False)
    return value if isinstance(value, sympy.Expr) else sympy.Float(float(value))
