"""Conversions between samples' values, mpmath numbers, FLINT's balls and SymPy's floats."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any

import flint
import mpmath
import numpy as np
import sympy

from ..._base.precision import working_bits
from ..._base.values import Ball, ComplexDecimal, Residue, Value
from ...errors import InvalidSamples
from ..exact.roots import ball, rising_bits


def to_ball(value: Value) -> Any:
    """An arb or acb that holds the value (of a Ball: its midpoint), at FLINT's current precision."""
    if isinstance(value, (flint.arb, flint.acb)):
        return value
    if isinstance(value, (float, int)):
        return flint.arb(value)
    if isinstance(value, complex):
        return flint.acb(value)
    if isinstance(value, mpmath.mpf):
        sign, mantissa, exponent, _ = value._mpf_
        return flint.arb((int(-mantissa if sign else mantissa), int(exponent)))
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
    return _accurate(value)


def _accurate(constant: Any) -> Any:
    """Evaluate with enough guard bits that cancellation costs nothing; what still looks like zero is."""
    wanted = flint.ctx.prec
    for bits in rising_bits(wanted + 32):
        with working_bits(bits):
            enclosure = ball(constant)
        if enclosure.rel_accuracy_bits() >= wanted or bits > 8 * wanted + 2000:
            break
    return enclosure.real if enclosure.imag.contains(0) else enclosure


def log2_of(number: Any) -> float:
    """log2 of an mpf's modulus, also beyond the range of float64."""
    _, mantissa, exponent, _ = number._mpf_
    return math.log2(int(mantissa)) + int(exponent) if mantissa else -math.inf


def sympy_float(number: Any, bits: int) -> Any:
    """A float, complex, mpf or mpc as SymPy floats of this length."""
    real, imag = (sympy.Float(part, precision=bits) if part else 0 for part in (number.real, number.imag))
    return real + sympy.I * imag
