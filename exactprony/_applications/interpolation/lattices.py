"""The points exp(Xβ) in floating point, and the way from a node back to its exponent.

Points and nodes are FLINT balls at the current precision, so that their own rounding never counts.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from typing import Protocol

import flint
import numpy as np
import sympy

from ..._base.indices import Index
from .request import Rows, balls_of

Balls = Sequence[flint.acb]
Reading = tuple[list[Index], float]  # an exponent for each node, and how far rounding moved the worst one


class Lattice(Protocol):
    dim: int  # of β

    def point(self, index: Index) -> Balls: ...

    def between(self, reach: int, rng: random.Random) -> Balls:
        """A random point off the lattice, where aliases differ, of the size of those up to degree `reach`."""

    def readings(self, nodes: Sequence[Balls]) -> list[Reading]: ...


def place_values(spans: Sequence[int]) -> list[int]:
    """Kronecker's substitution: an exponent's entries are the digits of one number."""
    return [math.prod(spans[:axis]) for axis in range(len(spans))]


def from_digits(code: int, spans: Sequence[int]) -> list[int]:
    digits = []
    for span in spans:
        code, digit = divmod(code, span)
        digits.append(digit)
    return digits


def _nearest(number: flint.acb) -> tuple[int, float]:
    """The integer nearest to an acb, and its distance."""
    if not number.is_finite():
        return 0, math.inf
    whole = (number.real.mid() + 0.5).mid().floor().mid().fmpz()
    return int(whole), float(abs(number - whole))


def _turn(turns: flint.arb) -> flint.acb:
    return flint.acb(2 * turns).exp_pi_i()


def _even_step(order: int, rng: random.Random) -> int:
    """A random M whose multiples spread evenly: a large partial quotient of M/N would bunch them."""
    steps = (rng.randrange(1, order) for _ in range(32))
    return min(steps, key=lambda step: max(sympy.continued_fraction(sympy.Rational(step, order))))


class RootLattice:
    """X = 2πi·M/N for a prime N, so that the nodes are roots of unity of order N.

    M is random modulo N. That scatters the nodes over the torus even when the exponents are neighbours.
    """

    def __init__(self, degrees: Sequence[int], line: bool, rng: random.Random) -> None:
        self.degrees, self.spans = degrees, [2 * degree + 1 for degree in degrees]
        self.line, self.dim = line, 1 if line else len(degrees)
        self.order = order = int(sympy.nextprime(max(math.prod(self.spans) if line else max(self.spans), 10)))
        field = flint.fmpz_mod_ctx(order)
        mixing = [[_even_step(order, rng) if self.dim == 1 else 0]]
        while flint.fmpz_mod_mat(mixing, field).det() == 0:
            mixing = [[rng.randrange(order) for _ in range(self.dim)] for _ in range(self.dim)]
        inverse = flint.fmpz_mod_mat(mixing, field).inv().transpose()
        self.inverse = [list(map(int, row)) for row in inverse.tolist()]
        self.steps = [[mixing[0][0] * place] for place in place_values(self.spans)] if line else mixing
        # A random start avoids (1, ..., 1), where determinants and quotients tend to be singular.
        self.start = [rng.random() for _ in degrees]
        self._coordinates: dict[tuple[int, int], flint.acb] = {}

    def point(self, index: Index) -> Balls:
        keys = [(axis, _dot(row, index) % self.order) for axis, row in enumerate(self.steps)]
        for axis, k in keys:
            if (axis, k) not in self._coordinates:
                self._coordinates[axis, k] = _turn(flint.arb(k) / self.order + self.start[axis])
        return [self._coordinates[key] for key in keys]

    def between(self, reach: int, rng: random.Random) -> Balls:
        return [_turn(flint.arb(rng.random())) for _ in self.degrees]

    def readings(self, nodes: Sequence[Balls]) -> list[Reading]:
        scale = self.order / flint.acb(0, 2 * flint.arb.pi())
        rounded = [[_nearest(flint.acb(z).mid().log() * scale) for z in node] for node in nodes]
        doubt = max((distance for node in rounded for _, distance in node), default=0.0)
        return [([self._exponent([k for k, _ in node]) for node in rounded], doubt)]

    def _exponent(self, turns: list[int]) -> Index:
        half = self.order // 2
        codes = [(_dot(row, turns) + half) % self.order - half for row in self.inverse]
        if not self.line:
            return tuple(codes)
        digits = from_digits(codes[0] + _dot(place_values(self.spans), self.degrees), self.spans)
        return tuple(digit - degree for digit, degree in zip(digits, self.degrees))


def _dot(first: Sequence[int], second: Sequence[int]) -> int:
    return sum(a * b for a, b in zip(first, second))


class MatrixLattice:
    """The caller's X. The node of the exponent α is exp(Xᵀα)."""

    def __init__(self, matrix: Rows, degrees: Sequence[int] | None) -> None:
        self.matrix, self.degrees, self.dim = balls_of(matrix), degrees, len(matrix)

    def point(self, index: Sequence[float]) -> Balls:
        return [x.exp() for x in (self.matrix * flint.acb_mat([[k] for k in index])).entries()]

    def between(self, reach: int, rng: random.Random) -> Balls:
        return self.point([rng.uniform(0, max(1, reach / self.dim)) for _ in range(self.dim)])

    def readings(self, nodes: Sequence[Balls]) -> list[Reading]:
        """Logarithms on the branch around the exponent 0, and on that around max_degree / 2."""
        transposed = self.matrix.transpose()
        inverse = transposed.inv()
        readings = []
        for middle in [[0] * self.dim, *([np.divide(self.degrees, 2).tolist()] if self.degrees else [])]:
            centre = (transposed * flint.acb_mat([[k] for k in middle])).entries()
            rounded = []
            for node in nodes:
                logs = [[(z * (-c).exp()).mid().log() + c] for z, c in zip(node, centre)]
                rounded.append(list(map(_nearest, (inverse * flint.acb_mat(logs)).entries())))
            doubt = max((distance for node in rounded for _, distance in node), default=0.0)
            readings.append(([tuple(k for k, _ in node) for node in rounded], doubt))
        return readings
