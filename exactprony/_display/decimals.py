"""Numbers of any type and size, rounded to decimal digits without regard to the global precisions."""

from __future__ import annotations

import math
from decimal import Decimal

import flint
import sympy

from .._arithmetic.inexact.balls import to_ball
from .._base.binary import binary_parts
from .._base.precision import bits_for, working_bits
from .._base.values import Value, midpoint


def as_ball(number: Value) -> flint.acb:
    """An acb at FLINT's current precision, also for SymPy's floats."""
    if isinstance(number, sympy.Expr) and number.has(sympy.Float):
        if number.is_Float:
            return flint.acb(flint.arb(binary_parts(number)))
        number = number.xreplace({x: sympy.Rational(x) for x in number.atoms(sympy.Float)})
    return flint.acb(to_ball(number))


def _log10(ball: flint.arb | flint.acb) -> float:
    if not ball.is_finite():  # as the deviation of a parameter that the samples leave free
        return math.inf
    mantissa, exponent = abs(ball).mid().man_exp()
    return math.log10(int(mantissa)) + int(exponent) * math.log10(2) if mantissa else -math.inf


def magnitude(number: Value) -> float:
    """log10 of the modulus, also beyond the range of float64."""
    with working_bits(64):
        return _log10(as_ball(number))


def approximation(number: Value, digits: int = 20) -> sympy.Expr:
    """A constant as SymPy floats. Unlike `evalf`, this is fast on CRootOf."""
    with working_bits(bits_for(digits)):
        value = midpoint(as_ball(number))
        return sympy.Float(value.real, digits) + sympy.I * sympy.Float(value.imag, digits)


def rounded(number: Value, digits: int) -> tuple[Decimal, Decimal]:
    """The real and imaginary part, both cut at the place that leaves the larger one this many digits."""
    with working_bits(bits_for(digits + 20)):
        ball = as_ball(number)
        size = max(_log10(ball.real), _log10(ball.imag))
        if size == -math.inf:
            return Decimal(0), Decimal(0)
        place = math.floor(size - 1e-9) + 1 - digits
        while True:
            scaled = ball * flint.arb(10) ** -place
            wholes = [(part + 0.5).mid().floor().unique_fmpz() for part in (scaled.real, scaled.imag)]
            if max(map(abs, wholes)) < flint.fmpz(10) ** digits:  # else 9.99 has become 10.0
                return Decimal(f"{wholes[0]}e{place}"), Decimal(f"{wholes[1]}e{place}")
            place += 1


def spell(part: Decimal, padded: bool) -> str:
    """With `padded`, trailing zeros stay, since they are correct digits."""
    if not part:
        return "0"
    places = len(part.as_tuple().digits)
    positional = -5 < part.adjusted() < (places if padded else max(places, 4))
    mantissa, mark, exponent = format(part, "f" if positional else "e").partition("e")
    if not padded and "." in mantissa:
        mantissa = mantissa.rstrip("0")
        mantissa += "0" * mantissa.endswith(".")
    return mantissa + mark + exponent


def rounded_float(number: Value, digits: int) -> sympy.Expr:
    """`rounded`, as SymPy floats that are long enough to print as those decimals again."""
    real, imag = (approximation(part, digits + 10) if part else sympy.S.Zero for part in rounded(number, digits))
    return real + sympy.I * imag
