"""An example to test the paper on: what its samples give, beside what its nodes give."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import sympy

from ..._algebra.quotient import Block, degree_of
from ..._arithmetic.breakdown import Undecided
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.protocol import Backend, Logs, Matrix, identity
from ..._base.indices import least_degree, simplex, simplex_size
from ..._base.lazy import cached_property
from ..._ideals.ideal import Ideal
from ..._samples.grid import Grid
from ..._theory.algorithm import Measurements
from ..._theory.hankel import Places, hankel_places
from ..._theory.hbasis import GradedBasis, padded
from ..._theory.reduction import normal_forms

_LEAST_BITS = 20  # with fewer, a quarter of the digits is not even one and a half


class Untestable(Exception):
    """A claim needs something that this example does not have. The message says what."""


@dataclass(frozen=True)
class Example:
    """`ideal` comes from the nodes alone. `found` and `tables` are what Algorithm 2 made of the samples alone."""

    samples: Measurements
    grid: Grid
    n: int
    ideal: Ideal
    found: GradedBasis | None
    tables: Block | None
    obstacle: str = ""  # why Algorithm 2 did not get that far

    @property
    def backend(self) -> Backend:
        return self.samples.backend

    @property
    def dim(self) -> int:
        return self.samples.points.dim

    @property
    def size(self) -> int:
        return self.ideal.scheme.quotient.size

    @property
    def degree(self) -> int:
        """deg N, by the nodes."""
        return degree_of(self.ideal.hilbert_function)

    @property
    def basis(self) -> GradedBasis:
        if self.found is None:
            raise Untestable(self.obstacle)
        return self.found

    @property
    def block(self) -> Block:
        if self.tables is None:
            raise Untestable(self.obstacle)
        return self.tables

    @property
    def top(self) -> int:
        """Polynomials are tested up to here. One degree above both H-bases, all is a multiple of what came before."""
        return max(self.degree, self.basis.degree) + 2

    def _places(self, n: int, k: int) -> Places:
        if self.samples.points.simplex_degree() < n + k:
            raise Untestable(f"it needs all samples up to degree {n + k}.")
        return hankel_places(self.samples.points, n, k)

    def hankel(self, n: int, k: int) -> Matrix:
        return self.samples.values[self._places(n, k)]

    def hankel_kernel(self, n: int, k: int) -> Matrix:
        return self.samples.kernel(self._places(n, k))[0]

    def vandermonde(self, k: int) -> Matrix:
        """V_k. Conjugate nodes share rows over the samples' field, and a multiple node has one for each functional."""
        return self.ideal.scheme.images(simplex(self.dim, k))

    def members(self, k: int) -> Matrix:
        """A basis of the polynomials of degree k at most that vanish at the nodes."""
        return self.ideal.scheme.kernel(k)

    def hilbert(self, k: int) -> int:
        """The rank of V_k."""
        return simplex_size(self.dim, k) - self.members(k).shape[1] if k >= 0 else 0

    def remainders(self, basis: GradedBasis) -> Matrix:
        """ν as a matrix on Π_top: column α is the remainder of z^α."""
        monomials = simplex(self.dim, self.top)
        coordinates = normal_forms(basis, dict(zip(monomials, identity(len(monomials), self.backend))))
        return self.raised(self.backend.matmul(basis.inverse_system(), coordinates), self.top)

    @cached_property
    def normal_form(self) -> Matrix:
        return self.remainders(self.basis)

    def raised(self, polynomials: Matrix, degree: int) -> Matrix:
        return padded(polynomials, simplex_size(self.dim, degree), self.backend)

    def polynomial(self, column: Matrix) -> sympy.Poly:
        return self.ideal.ring.columns(column[:, None], least_degree(self.dim, len(column)))[0]

    def where(self, column: Matrix) -> str:
        """A node at which this polynomial, which is outside the ideal, does not vanish."""
        quotient = self.ideal.scheme.quotient
        values = self.vandermonde(least_degree(self.dim, len(column)))[: len(quotient.nodes)]
        if (place := self.survivor(column[None], values.T)) is None:
            return "every node, to its multiplicity"
        names = map(self.backend.to_sympy, quotient.nodes[place])
        return f"the node ({', '.join(str(z.evalf(6) if z.has(sympy.Float) else z) for z in names)})"

    @property
    def tolerance(self) -> float:
        """log2 of the relative size that counts as zero: half the digits of the nodes."""
        if (error := self.ideal.scheme.error) > -_LEAST_BITS:
            raise Untestable("the nodes are too uncertain to tell zero from nonzero. Give more digits.")
        return error / 2

    def rank(self, matrix: Matrix) -> int:
        backend = self.backend
        if not isinstance(backend, Floating) or not matrix.size:
            return len(backend.pivots(matrix))
        return int(
            (backend.svd(backend.unit_columns(backend.unit_columns(matrix.T)[0].T)[0]).logs > self.tolerance).sum()
        )

    def _sizes(self, logs: Logs) -> Logs:
        """Of each row. One that is mere rounding has the error of the largest."""
        rows = logs.max(axis=1)
        sizes: Logs = np.where(rows > rows.max() + 3 * self.tolerance / 2, rows, rows.max())
        return sizes

    def survivor(self, left: Matrix, right: Matrix) -> int | None:
        """The first column of `right` that `left` does not take to zero."""
        backend = self.backend
        product = backend.matmul(left, right)
        if not isinstance(backend, Floating) or not (left.size and right.size):
            nonzero = (product != 0).any(axis=0)
        else:
            sizes = self._sizes(backend.log2abs(left))[:, None] + self._sizes(backend.log2abs(right).T)
            misfits = (backend.log2abs(product) - np.maximum(sizes, -1e300)).max(axis=0) - math.log2(len(right))
            nonzero = misfits > self.tolerance / 2
            if not nonzero.any() and (misfits > self.tolerance).any():
                raise Undecided("a misfit is neither clearly rounding nor clearly more")
        return int(nonzero.argmax()) if nonzero.any() else None

    def difference(self, first: tuple[Matrix, Matrix], second: tuple[Matrix, Matrix]) -> int | None:
        """The first column in which two products differ."""
        return self.survivor(np.hstack([first[0], -second[0]]), np.vstack([first[1], second[1]]))
