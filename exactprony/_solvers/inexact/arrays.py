"""A sum in float64 at whole arrays of points."""

from __future__ import annotations

import cmath
from collections.abc import Mapping, Sequence
from fractions import Fraction

import mpmath
import numpy as np

from ..._arithmetic.protocol import Matrix
from ..._base.indices import Index
from ..._base.values import to_fraction
from ..._samples.grid import Coordinate, Grid

_ROUNDINGS = 4 * np.finfo(float).eps  # by so much a computed coordinate may miss its grid point


def values(
    grid: Grid,
    nodes: Sequence[Sequence[complex]],
    weights: Sequence[Mapping[Index, mpmath.mpc]],
    real: bool,
    coordinates: Sequence[Matrix],
) -> Matrix | None:
    """The values at coordinates that broadcast, or None where float64 cannot hold the coordinates or the work."""
    positions = [_positions(x, origin, step) for x, origin, step in zip(coordinates, grid.origin, grid.step)]
    if any(axis is None for axis in positions):
        return None
    alphas = [axis for axis in positions if axis is not None]
    total = np.zeros(np.broadcast_shapes(*(axis.shape for axis in alphas)), dtype=complex)
    with np.errstate(all="ignore"):
        for node, own in zip(nodes, weights):
            for order, weight in own.items():
                term = np.array(complex(weight))
                for z, alpha, k in zip(node, alphas, order):
                    term = term * _power(z, alpha, k)
                total += term
    if not np.isfinite(total).all():
        return None
    negative = np.array([[not z.imag and z.real < 0 for z in node] for node in nodes]).reshape(-1, grid.dim).any(axis=0)
    real = real and all((alpha == np.round(alpha)).all() for alpha, signed in zip(alphas, np.ravel(negative)) if signed)
    return total.real.copy() if real or not total.imag.any() else total


def _positions(given: Matrix, origin: Coordinate, step: Coordinate) -> Matrix | None:
    """The α of each coordinate, whole where it is on the grid up to rounding."""
    x = np.asarray(given)
    x = np.array(x.tolist()) if x.dtype == object else x
    whole = x.dtype.kind in "iub" and np.abs(x.astype(float)).max(initial=0) < 2**53
    if not (whole or x.dtype in (np.float64, np.float32)) or not np.isfinite(x).all():
        return None
    try:
        start, stride = float(origin), float(step)
    except (TypeError, OverflowError):
        return None
    rest = float(to_fraction(origin) - Fraction(start)) if isinstance(origin, (int, Fraction)) else 0.0
    alpha = (x.astype(float) - start - rest) / stride
    nearest = np.round(alpha)
    on_grid = np.abs(alpha - nearest) <= _ROUNDINGS * (np.abs(alpha) + np.abs(x / stride))
    return np.asarray(np.where(on_grid, nearest, alpha))


def _power(z: complex, alpha: Matrix, order: int) -> Matrix:
    """C(α, order)·z^(α − order)."""
    if not z:
        return np.asarray(alpha == order)
    power = z.real ** (alpha - order) if not z.imag and z.real > 0 else np.exp((alpha - order) * cmath.log(z))
    for k in range(order):
        power = power * (alpha - k) / (k + 1)
    return np.asarray(power)
