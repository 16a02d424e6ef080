"""Koszul flattenings, which see more powers of odd degree 2k + 1 than the catalecticant does.

The matrix takes a polynomial map M of degree k, with values in the exterior power Λ^a, to Σ c·ℓ^k ⊗ (M(ℓ) ∧ ℓ).
Each power adds C(n − 1, a) to its rank at most. Where none adds less, its kernel holds just the M with M(ℓ) ∧ ℓ = 0
at every linear form, and these equations may cut them out (the method of Oeding and Ottaviani).
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..._arithmetic.protocol import Backend, Matrix
from .moments import Moments, monomial_count, product_places

_MOST_ENTRIES = 300_000  # takes a second or so; cubics in 8 variables still get their best flattening


@dataclass(frozen=True)
class Koszul:
    dim: int
    half: int  # k
    wedge: int  # a

    @classmethod
    def of(cls, dim: int, degree: int) -> Koszul | None:
        """The squarest flattening that is not too large, if any says more than the catalecticant."""
        if degree % 2 == 0 or dim < 3:
            return None
        candidates = (cls(dim, degree // 2, wedge) for wedge in range(dim // 2, 0, -1))
        return next((koszul for koszul in candidates if math.prod(koszul.shape) <= _MOST_ENTRIES), None)

    @property
    def shape(self) -> tuple[int, int]:
        count = monomial_count(self.dim, self.half)
        return math.comb(self.dim, self.wedge + 1) * count, math.comb(self.dim, self.wedge) * count

    @property
    def rank_of_power(self) -> int:
        return math.comb(self.dim - 1, self.wedge)

    def least_terms(self, rank: int) -> int:
        return -(-rank // self.rank_of_power)

    def _products(self) -> Iterator[tuple[int, int, int, int]]:
        """Each e_j ∧ e_I = ±e_J, as the numbers of J and of I, then j and the sign."""
        number = {axes: k for k, axes in enumerate(combinations(range(self.dim), self.wedge))}
        for row, axes in enumerate(combinations(range(self.dim), self.wedge + 1)):
            for place, axis in enumerate(axes):
                yield row, number[axes[:place] + axes[place + 1 :]], axis, (-1) ** place

    def matrix(self, moments: Moments, backend: Backend) -> Matrix:
        size, raised = monomial_count(self.dim, self.half), product_places(self.dim, self.half, 1)
        hankel = moments.catalecticant(self.half)
        matrix = backend.zeros(*self.shape).astype(hankel.dtype)
        for row, column, axis, sign in self._products():
            block = hankel[:, raised[:, axis]]
            matrix[row * size : (row + 1) * size, column * size : (column + 1) * size] = block * sign
        return matrix

    def equations(self, kernel: Matrix, backend: Backend) -> Matrix:
        """The components of M(x) ∧ x for each M of the kernel: columns of coefficients, of degree k + 1."""
        size, raised = monomial_count(self.dim, self.half), product_places(self.dim, self.half, 1)
        count, length = kernel.shape[1], monomial_count(self.dim, self.half + 1)
        columns = backend.zeros(length, math.comb(self.dim, self.wedge + 1) * count).astype(kernel.dtype)
        for row, column, axis, sign in self._products():
            part = kernel[column * size : (column + 1) * size]
            columns[raised[:, axis], row * count : (row + 1) * count] += part * sign
        return np.asarray(columns)
