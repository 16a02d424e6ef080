"""Conversions between samples' values, mpmath numbers, FLINT's balls and SymPy's floats."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import sympy

from ..._base.binary import binary_parts
from ..._base.values import Ball, ComplexDecimal, Residue, Value
from ...errors import InvalidSamples
from ..exact.roots import accurate_ball


def to_ball(value: Value) -> flint.arb | flint.acb:
    """The value (of a Ball: its midpoint) at FLINT's current precision. For a proof, take `enclosure_of`."""
    if isinstance(value, (flint.arb, flint.acb)):
        return value
    if isinstance(value, (float, int)):
        return flint.arb(value)
    if isinstance(value, complex):
        return flint.acb(value)
    if isinstance(value, mpmath.mpf):
        return flint.arb(binary_parts(value))
    if isinstance(value, (mpmath.mpc, ComplexDecimal)):
        return flint.acb(to_ball(value.real), to_ball(value.imag))
    if isinstance(value, Fraction):
        return flint.arb(value.numerator) / value.denominator
    if isinstance(value, Decimal):
        return flint.arb(str(value))
    if isinstance(value, Ball):
        return to_ball(value.mid)
    if isinstance(value, np.generic):
        return to_ball(value.item())
    if isinstance(value, Residue) or not value.is_number:
        raise InvalidSamples(f"the value {value} has no floating-point form. Use backend='exact'.")
    enclosure = accurate_ball(value, flint.ctx.prec, estimate=True)
    return enclosure.real if enclosure.imag.contains(0) else enclosure


def enclosure_of(value: Value) -> flint.acb:
    """A ball that is proved to hold the value (of a Ball: its midpoint), at FLINT's current precision."""
    return accurate_ball(value, flint.ctx.prec) if isinstance(value, sympy.Expr) else flint.acb(to_ball(value))


def log2_of(number: mpmath.mpf) -> float:
    """log2 of an mpf's modulus, also beyond the range of float64."""
    mantissa, exponent = binary_parts(number)
    return math.log2(abs(mantissa)) + exponent if mantissa else -math.inf


def sympy_float(number: complex | mpmath.mpf | mpmath.mpc, bits: int) -> sympy.Expr:
    """A float, complex, mpf or mpc as SymPy floats of this length."""
    real, imag = (sympy.Float(part, precision=bits) if part else 0 for part in (number.real, number.imag))
    return real + sympy.I * imag
