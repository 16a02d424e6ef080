"""Linear forms to start a fit from, as rows. Each function yields a few, since a random choice may be unlucky.

A start has to come from noisy moments too. So the number of forms is given, and nothing here decides a rank or refuses.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from ..._algebra.eigenvalues import joint_eigenvalues
from ..._arithmetic.breakdown import Breakdown
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.protocol import Matrix, adjoint
from ..._solvers.inexact.model import log_norm
from .koszul import Koszul
from .measured import Measured
from .moments import Moments, monomial_count, product_places
from .quadrics import squares

TRIES = 4
_CHEAP_TRIES = 16  # in float64, where all of them take as long as two steps of a fit
_MOST_ENTRIES = 3_000_000  # of a matrix of multiples, whose SVD then takes some seconds


def _from_span(span: Matrix, dim: int, degree: int, backend: Floating, rng: np.random.Generator) -> Iterator[Matrix]:
    """The columns span the moments of the powers ℓ^degree. Their shifts by each variable are multiplication tables."""
    count, shifts = span.shape[1], [span[places] for places in product_places(dim, degree - 1, 1).T]
    lower = adjoint(backend.svd(np.hstack(shifts)).range(count), backend)
    pencil = np.array([backend.matmul(lower, shift).ravel() for shift in shifts])
    for _ in range(TRIES if span.dtype == object else _CHEAP_TRIES):
        # In random variables no table is mere noise, and no linear form lies near infinity.
        rotation = backend.cast(np.linalg.qr(rng.normal(size=(dim, dim)) + 1j * rng.normal(size=(dim, dim)))[0])
        tables = list(backend.matmul(rotation, pencil).reshape(dim, count, count))
        yield backend.solve(rotation, joint_eigenvalues(tables, backend, rng, unit=tables[0]).T).T


def from_catalecticant(measured: Measured, count: int, rng: np.random.Generator) -> Iterator[Matrix]:
    backend, dim, degree = measured.backend, measured.moments.dim, (measured.moments.degree + 1) // 2
    if count <= monomial_count(dim, degree - 1):
        with suppress(Breakdown):
            span = measured.spectrum(degree)[0].range(count) * backend.exp2(-measured.weights(degree))[:, None]
            yield from _from_span(span, dim, degree, backend, rng)


@dataclass(frozen=True)
class Essential:
    """A form in the variables that it needs. Its linear forms, times `matrix`, are those in all variables."""

    measured: Measured
    matrix: Matrix

    @classmethod
    def of(cls, measured: Measured, dim: int) -> Essential:
        backend, span = measured.backend, measured.spectrum(1)[0].range(dim)
        axes = backend.pivots(span.T)
        return cls(measured.restricted(axes), backend.solve(span[axes].T, span.T))

    @property
    def moments(self) -> Moments:
        return self.measured.moments

    def koszul_bound(self) -> int:
        backend, moments, measured = self.measured.backend, self.moments, self.measured
        if not (koszul := Koszul.of(moments.dim, moments.degree)):
            return 0
        errors = replace(moments, values=measured.errors - measured.weights(moments.degree))
        # Each Hankel entry stands in the matrix once for each way to add its variable to a set of others.
        doubt = log_norm(errors.catalecticant(koszul.half)[:, product_places(moments.dim, koszul.half, 1)].ravel())
        doubt += math.log2(koszul.rank_of_power) / 2
        return koszul.least_terms(int((backend.svd(koszul.matrix(moments, backend)).logs > doubt).sum()))

    def from_kernel(self, count: int, rng: np.random.Generator) -> Iterator[Matrix]:
        """The zeros of the middle catalecticant's kernel, or of Koszul's. They may be more than `count`."""
        backend, dim, degree = self.measured.backend, self.moments.dim, self.moments.degree
        koszul, most = Koszul.of(dim, degree), monomial_count(dim, (degree + 1) // 2) - count
        if dim < 3 or most < dim - 1:
            return
        with suppress(Breakdown):
            if degree % 2 == 0:
                kernel = self.measured.spectrum(degree // 2)[0].kernel(count)
                equations = kernel * backend.exp2(self.measured.weights(degree // 2))[:, None]
            elif koszul and (rank := count * koszul.rank_of_power) < min(koszul.shape):
                kernel = backend.normalise(backend.svd(koszul.matrix(self.moments, backend)).kernel(rank))
                equations = backend.svd(koszul.equations(kernel, backend)).range(most)
            else:
                return
            yield from self._zeros(equations, (degree + 1) // 2, count, rng)

    def one_of_many(self, count: int, rng: np.random.Generator) -> Iterator[Matrix]:
        """The zeros of random polynomials that annihilate a binary form or a ternary cubic."""
        backend, dim, degree = self.measured.backend, self.moments.dim, count if self.moments.dim == 2 else 2
        matrix = self.moments.catalecticant(self.moments.degree - degree)
        with suppress(Breakdown):
            kernel = backend.normalise(backend.svd(matrix).kernel(len(matrix)))
            for _ in range(TRIES):
                equations = backend.matmul(kernel, backend.cast(rng.normal(size=(kernel.shape[1], dim - 1))))
                yield from islice(self._zeros(equations, degree, count, rng), 1)

    def _zeros(self, equations: Matrix, degree: int, count: int, rng: np.random.Generator) -> Iterator[Matrix]:
        """In a degree where their multiples are enough, what these annihilate is spanned by the zeros' powers."""
        backend, dim, number = self.measured.backend, self.moments.dim, equations.shape[1]
        if number == dim - 1:  # Bézout's count and Macaulay's degree
            count, top = degree**number, number * (degree - 1) + 1
        else:
            top = degree + 1
            while number * monomial_count(dim, top - degree) < monomial_count(dim, top) - count:
                top += 1  # with `dim` equations or more, the multiples outgrow the monomials
        places = product_places(dim, top - degree, degree)
        if top > self.moments.degree + 1 or len(places) * number * monomial_count(dim, top) > _MOST_ENTRIES:
            return
        rows = backend.normalise(equations).T
        multiples = backend.zeros(len(places) * number, monomial_count(dim, top)).astype(equations.dtype)
        for shift, columns in enumerate(places):
            multiples[shift * number : (shift + 1) * number, columns] = rows
        span = backend.normalise(backend.svd(multiples).kernel(multiples.shape[1] - count))
        for vectors in _from_span(span, dim, top, backend, rng):
            yield backend.matmul(vectors, self.matrix)


def from_squares(measured: Measured, count: int) -> Iterator[Matrix]:
    """Those of the nearest quadric of this rank, which is the projection on the leading singular vectors."""
    backend = measured.backend
    with suppress(Breakdown):
        span = backend.normalise(measured.spectrum(1)[0].range(count))
        core = backend.matmul(adjoint(span, backend), measured.moments.catalecticant(1))
        nearest = backend.matmul(backend.matmul(span, backend.matmul(core, backend.conjugate(span))), span.T)
        yield squares(nearest, count, backend.log2abs)[0]
