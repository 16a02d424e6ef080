"""Linear forms to start a fit from, as rows. Each function yields a few, since a random choice may be unlucky."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..._algebra.eigenvalues import joint_eigenvalues
from ..._arithmetic.breakdown import Breakdown
from ..._arithmetic.protocol import Matrix, adjoint
from ..._ideals.generators import polynomials_of, tables_of_generators
from ..._solvers.inexact.model import log_norm
from ...errors import PrecisionError
from .koszul import Koszul
from .measured import Measured
from .moments import Moments, chart_matrix, monomial_count, product_places
from .quadrics import squares

_TRIES = 4


def from_catalecticant(measured: Measured, count: int, rng: np.random.Generator) -> Iterator[Matrix]:
    """The range of the catalecticant is spanned by the powers ℓ^(k+1), so its shifts are multiplication tables."""
    backend, dim, half = measured.backend, measured.moments.dim, (measured.moments.degree - 1) // 2
    if count > monomial_count(dim, half):
        return
    with suppress(Breakdown):
        span = measured.spectrum(half + 1)[0].range(count) * backend.exp2(-measured.weights(half + 1))[:, None]
        lower = adjoint(measured.spectrum(half)[0].range(count), backend) * backend.exp2(measured.weights(half))
        shifts = np.array([backend.matmul(lower, span[places]).ravel() for places in product_places(dim, half, 1).T])
        for _ in range(_TRIES):
            # In random variables no table is mere noise, and no linear form lies near infinity.
            rotation = np.linalg.qr(rng.normal(size=(dim, dim)) + 1j * rng.normal(size=(dim, dim)))[0]
            tables = list(backend.matmul(backend.cast(rotation), shifts).reshape(dim, count, count))
            nodes = joint_eigenvalues(tables, backend, rng, unit=tables[0])
            yield backend.solve(backend.cast(rotation), nodes.T).T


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

        def middle(moments: Moments) -> Matrix:
            return backend.normalise(backend.svd(moments.catalecticant(degree // 2)).kernel(count))

        def wedges(moments: Moments) -> Matrix:
            assert koszul is not None
            svd, rank = backend.svd(koszul.matrix(moments, backend)), count * koszul.rank_of_power
            error = svd.logs[rank:].max(initial=svd.logs[0] - backend.bits) - svd.logs[rank - 1]
            span = backend.svd(koszul.equations(backend.normalise(svd.kernel(rank)), backend))
            # True equations have a size near 1, and false ones that of the kernel's error.
            return span.range(min(most, int((span.logs > error / 2).sum())))

        if dim > 2 and most >= dim - 1:
            if degree % 2 == 0:
                yield from self._zeros(middle, count, rng)
            elif koszul and count * koszul.rank_of_power < min(koszul.shape):
                yield from self._zeros(wedges, count, rng)

    def one_of_many(self, count: int, rng: np.random.Generator) -> Iterator[Matrix]:
        """For the forms of `reasons.has_many`: completed squares, or the zeros of random annihilating polynomials."""
        backend, dim, degree = self.measured.backend, self.moments.dim, count if self.moments.dim == 2 else 2

        def annihilators(moments: Moments) -> Matrix:
            matrix = moments.catalecticant(moments.degree - degree)
            kernel = backend.normalise(backend.svd(matrix).kernel(len(matrix)))
            return backend.matmul(kernel, backend.cast(rng.normal(size=(kernel.shape[1], dim - 1))))

        if self.moments.degree > 2:
            for _ in range(_TRIES):
                yield from self._zeros(annihilators, count, rng, tries=1)

    def _zeros(
        self, equations: Callable[[Moments], Matrix], count: int, rng: np.random.Generator, tries: int = _TRIES
    ) -> Iterator[Matrix]:
        backend, dim, degree = self.measured.backend, self.moments.dim - 1, self.moments.degree
        for attempt in range(tries):
            chart = [1.0, *(rng.normal(size=dim) * bool(attempt) / math.sqrt(dim)).tolist()]
            with suppress(Breakdown, PrecisionError):
                generators = polynomials_of(equations(self.moments.in_chart(chart)), dim)
                if len(generators) < dim:
                    return
                size = max(map(sum, generators[0])) ** dim if len(generators) == dim else count  # Bézout
                zeros = tables_of_generators(generators, dim, backend, size=size, most_degree=degree + 1)
                nodes = joint_eigenvalues(zeros.tables, backend, rng)
                vectors = np.hstack([backend.array([1] * len(nodes))[:, None], nodes])
                yield backend.matmul(vectors, backend.matmul(chart_matrix(chart, backend), self.matrix))


def from_squares(measured: Measured, count: int) -> Iterator[Matrix]:
    """Those of the nearest quadric of this rank, which is the projection on the leading singular vectors."""
    backend = measured.backend
    with suppress(Breakdown):
        span = backend.normalise(measured.spectrum(1)[0].range(count))
        core = backend.matmul(adjoint(span, backend), measured.moments.catalecticant(1))
        nearest = backend.matmul(backend.matmul(span, backend.matmul(core, backend.conjugate(span))), span.T)
        yield squares(nearest, count, backend.log2abs)[0]
