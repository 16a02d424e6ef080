"""A form as moments. If it is Σ c·(ℓ·x)^d, its moment at α is Σ c·ℓ^α, an entry of its symmetric tensor."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..._arithmetic.protocol import Backend, Matrix, identity
from ..._base.indices import IndexSet, Indices, as_array, enforce_matrix, homogeneous, simplex_size

Chart = Sequence[float]  # a point u with u[0] = 1; the linear forms with ℓ·u = 0 lie at infinity


def monomial_count(dim: int, degree: int) -> int:
    return simplex_size(dim - 1, degree)


@lru_cache(maxsize=32)
def exponents(dim: int, degree: int) -> Indices:
    """The monomials of one degree. Without their first entry they are those up to that degree, in graded order."""
    return as_array(homogeneous(dim, degree), dim)


@lru_cache(maxsize=32)
def multinomials(dim: int, degree: int) -> tuple[int, ...]:
    """How often each moment stands in the tensor. Each coefficient is its moment times this."""
    factorials = [math.factorial(k) for k in range(degree + 1)]
    return tuple(factorials[-1] // math.prod(factorials[k] for k in index if k) for index in homogeneous(dim, degree))


def product_places(dim: int, first: int, second: int) -> NDArray[np.intp]:
    """For the monomials of two degrees, the matrix of the places of their products."""
    enforce_matrix(monomial_count(dim, first), monomial_count(dim, second))
    return IndexSet(exponents(dim, first + second)).find_sums(exponents(dim, first), exponents(dim, second))


@dataclass(frozen=True)
class Moments:
    """`values` go with `exponents(dim, degree)`, and are numbers of any one back end."""

    dim: int
    degree: int
    values: Matrix

    @property
    def indices(self) -> Indices:
        return exponents(self.dim, self.degree)

    def catalecticant(self, degree: int) -> Matrix:
        """The Hankel matrix with rows of this degree. Each power adds 1 to its rank at most."""
        return self.values[product_places(self.dim, degree, self.degree - degree)]

    def restricted(self, axes: Sequence[int]) -> Moments:
        """With all other variables set to zero."""
        return Moments(len(axes), self.degree, self.values[self.indices[:, axes].sum(axis=1) == self.degree])

    def lowered(self) -> Moments:
        """The derivative by the first variable, which loses the powers at infinity."""
        return Moments(self.dim, self.degree - 1, self.values[: monomial_count(self.dim, self.degree - 1)])

    def in_chart(self, chart: Chart) -> Moments:
        """In the variables t = `chart_matrix`·x. These are the samples of Σ c·(ℓ·u)^d·z^β, for z = ℓ[1:] / (ℓ·u)."""
        if not any(chart[1:]):
            return self
        level, parts = self.values, []
        for degree in range(self.degree, 0, -1):
            parts.append(level[monomial_count(self.dim, degree - 1) :])
            shifts = level[product_places(self.dim, degree - 1, 1)]
            level = sum((shifts[:, axis] * chart[axis] for axis in range(1, self.dim)), shifts[:, 0])
        return Moments(self.dim, self.degree, np.concatenate([level, *reversed(parts)]))


def chart_matrix(chart: Chart, backend: Backend) -> Matrix:
    """A linear form's coefficients in the chart's variables, times this, are those in x."""
    matrix = identity(len(chart), backend)
    matrix[1:, 0] = -backend.array(chart[1:])
    return matrix
