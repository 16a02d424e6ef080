"""Chebyshev interpolation on the pieces that halving 0 ≤ t ≤ 1 gives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import flint
import numpy as np
from flint import acb_mat, acb_poly, arb, arb_mat, arb_poly, fmpq, fmpz_poly
from numpy.polynomial import chebyshev

from .numbers import Floats, Machine, Number, has_complex, largest

_TAIL = 3  # coefficients: by symmetry every other one may vanish, and one more by chance
_OVERSAMPLING = 8  # with a parabola through three such points, an extremum's height is right to 1e-7


@dataclass(frozen=True)
class Piece:
    """The interval from index/2**depth to (index + 1)/2**depth."""

    depth: int
    index: int

    def halves(self) -> tuple[Piece, Piece]:
        return Piece(self.depth + 1, 2 * self.index), Piece(self.depth + 1, 2 * self.index + 1)

    def at(self, share: arb | float) -> arb:
        return ((self.index + arb(share)) * arb((1, -self.depth))).mid()

    def share_of(self, point: arb) -> arb:
        return (point * arb((1, self.depth)) - self.index).mid()

    def nodes(self, degree: int) -> list[arb]:
        """Chebyshev points, both ends included."""
        return [self.at(share) for share in _shares(degree, flint.ctx.prec)]


WHOLE = Piece(0, 0)


@cache
def _shares(degree: int, bits: int) -> list[arb]:
    return [((1 - arb.cos_pi_fmpq(fmpq(j, degree))) / 2).mid() for j in range(degree + 1)]


@cache
def _transform(degree: int, bits: int) -> arb_mat:
    """From values at the nodes to Chebyshev coefficients."""
    ends, every = (0, degree), range(degree + 1)
    rows = [
        [arb.cos_pi_fmpq(fmpq(k * (degree - j), degree)) * 2 / (degree << (j in ends) + (k in ends)) for j in every]
        for k in every
    ]
    return arb_mat(rows).mid()


def coefficients(values: Sequence[Number]) -> list[Number]:
    """The Chebyshev coefficients of the polynomial with these values at a piece's nodes."""
    column = (acb_mat if has_complex(values) else arb_mat)(len(values), 1, values)
    return list((_transform(len(values) - 1, flint.ctx.prec) * column).mid().entries())


def tail(series: Sequence[Number]) -> float:
    """The size of the last coefficients, which is about that of the interpolation's error."""
    return largest(series[-_TAIL:])


def interpolated(series: Sequence[Number], shares: Sequence[arb]) -> list[Number]:
    kind = acb_poly if has_complex(series) else arb_poly
    polynomial = sum((kind(fmpz_poly.chebyshev_t(k)) * factor for k, factor in enumerate(series)), kind())
    return [polynomial(2 * share - 1) for share in shares]


def traced(series: Machine) -> tuple[Floats, Machine]:
    """For each row of coefficients, shares of its piece and the values there, with all extrema among them."""
    angles = np.linspace(0, np.pi, _OVERSAMPLING * series.shape[1])
    heights = np.abs(chebyshev.chebval(-np.cos(angles), series.T))
    before, middle, after = heights[:, :-2], heights[:, 1:-1], heights[:, 2:]
    is_peak = (middle >= before) & (middle > after)
    shifts = np.divide(after - before, 2 * (2 * middle - before - after), out=np.zeros_like(middle), where=is_peak)
    shares = np.sin((angles + np.pad(shifts, ((0, 0), (1, 1))) * angles[1]) / 2) ** 2
    return shares, chebyshev.chebval(2 * shares - 1, series.T[:, :, None], tensor=False)
