"""The paper's Algorithm 2 up to the multiplication tables, on any back end."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._algebra.quotient import Block
from .._arithmetic.protocol import Backend, Matrix, identity
from .._base.indices import IndexSet, Indices, as_array, simplex
from .._solvers.sums import Spectrum
from .hankel import hankel_places
from .hbasis import GradedBasis, graded_basis
from .reduction import multiplication_tables

Kernel = Callable[[NDArray[np.intp]], Matrix]  # of a Hankel matrix, given by the places of its samples


@dataclass(frozen=True)
class Steps:
    """What Algorithm 2 computed. `values` are those at `points`, of which the last `supplied` were not sampled."""

    n: int
    basis: GradedBasis
    block: Block  # in the basis N
    points: IndexSet
    values: Matrix
    supplied: int = 0
    spectra: tuple[Spectrum, ...] = ()  # of F_{n,0}, F_{n,1}, ..., in floating point


def completed(
    points: IndexSet, values: Matrix, degree: int, extend: Callable[[Indices], Matrix]
) -> tuple[IndexSet, Matrix]:
    """Add what the simplex of this degree lacks.

    The paper's matrices need whole degrees. A box or a cross may determine the sum without holding them, and
    `extend` then continues it.
    """
    if points.simplex_degree() >= degree:
        return points, values
    lacking = as_array(points.lacking(simplex(points.dim, degree)), points.dim)
    return IndexSet(np.vstack([points.indices, lacking])), np.concatenate([values, extend(lacking)])


def row_degree(points: IndexSet, degree: int, promised: int | None) -> int:
    """Step 1: the caller's n as far as the samples reach, else the least n > deg N."""
    available = points.simplex_degree() - degree - 1
    return max(0, min(available, degree + 1 if promised is None else max(promised, degree)))


def algorithm_2(points: IndexSet, values: Matrix, backend: Backend, n: int, kernel: Kernel | None = None) -> Steps:
    """Steps 2 and 3. `kernel` decides the ranks of inexact matrices."""
    matrices = (hankel_places(points, n, k) for k in range(points.simplex_degree() - n + 1))
    kernels = (kernel(places) if kernel else backend.kernel(values[places]) for places in matrices)
    basis = graded_basis(kernels, points.dim, backend)
    inverse_system = basis.inverse_system()
    first_row = values[hankel_places(points, 0, max(basis.degree, 0))][:, : len(inverse_system)]
    one = identity(inverse_system.shape[1], backend)[:, :1]
    one = one / inverse_system[0, 0] if one.size else backend.zeros(0, 1)
    block = Block(multiplication_tables(basis), one, backend.matmul(first_row, inverse_system))
    return Steps(n, basis, block, points, values)
