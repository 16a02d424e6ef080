"""An answer's values and its formula."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import sympy
from flint import arb
from numpy.typing import NDArray

from ..._arithmetic.inexact.balls import sympy_float, to_ball
from ..._base.precision import bits_for, working_bits
from ..._base.values import midpoint, to_value
from .numbers import Number
from .rounding import Approximant, Public

_GUARD_DIGITS = 5


def _values(found: Approximant, points: Sequence[object]) -> list[Number]:
    with working_bits(bits_for(max(found.digits, 15) + _GUARD_DIGITS)):
        terms = [(to_ball(rate), to_ball(weight)) for rate, weight in zip(found.frequencies, found.coefficients)]
        values = []
        for point in map(to_ball, map(to_value, points)):
            value = sum((weight * (rate * point).exp() for rate, weight in terms), arb(0))
            values.append(value.real if found.real and isinstance(point, arb) else value)
    return values


def value_at(found: Approximant, point: object) -> Public:
    """In the answer's own kind of number."""
    (value,) = _values(found, [point])
    if not found.in_floats:
        return midpoint(value)
    return float(value) if isinstance(value, arb) else complex(value)


def values_at(found: Approximant, points: NDArray[np.generic]) -> NDArray[np.generic]:
    """Machine numbers for machine numbers, which are rounded only after terms have cancelled."""
    if points.dtype == object:
        return np.array([value_at(found, point) for point in points.flat], object).reshape(points.shape)
    real = found.real and not np.iscomplexobj(points)
    if not found.in_floats:
        return np.array(_values(found, points.ravel().tolist()), float if real else complex).reshape(points.shape)
    values, points = np.zeros(points.shape, complex), points.astype(np.result_type(points, float))
    for rate, weight in zip(found.frequencies, found.coefficients):
        values += weight * np.exp(np.multiply(rate, points))
    return values.real.copy() if real else values


def summands(found: Approximant, x: sympy.Expr) -> list[sympy.Expr]:
    """The terms. In a real sum, a conjugate pair is one summand with a cosine and a sine."""

    def number(value: Public) -> sympy.Expr:
        return sympy_float(value, 53 if found.in_floats else bits_for(found.digits + 1))

    terms = []
    for rate, weight in zip(found.frequencies, found.coefficients):
        if not (found.real and rate.imag):
            terms.append(number(weight) * sympy.exp(number(rate) * x))
        elif rate.imag > 0:
            angle = number(rate.imag) * x
            wave = 2 * number(weight.real) * sympy.cos(angle) - 2 * number(weight.imag) * sympy.sin(angle)
            terms.append(wave * sympy.exp(number(rate.real) * x))
    return terms
