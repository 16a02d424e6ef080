"""Section 2.7, the coefficients: the Vandermonde system Vᵀ·c = (f(α)), written in the basis of N."""

from __future__ import annotations

from collections.abc import Sequence

from .._algebra.quotient import Block
from .._arithmetic.protocol import Matrix, identity
from .hbasis import GradedBasis


def with_samples(tables: Sequence[Matrix], basis: GradedBasis, first_row: Matrix) -> Block:
    """The tables with e, the column of the polynomial 1, and the system's right side λ, so that f(α) = λ·M^α·e.

    `first_row` is that of a Hankel matrix. The coefficient of a node is λ at its Lagrange polynomial.
    """
    backend, inverse_system = basis.backend, basis.inverse_system()
    if not inverse_system.size:
        return Block(tables, backend.zeros(0, 1), backend.zeros(1, 0))
    one = identity(inverse_system.shape[1], backend)[:, :1] / inverse_system[0, 0]
    return Block(tables, one, backend.matmul(first_row[:, : len(inverse_system)], inverse_system))
