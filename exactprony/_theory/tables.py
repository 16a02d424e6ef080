"""Section 2.6, multiplication tables: multiply N by a variable, and reduce."""

from __future__ import annotations

import numpy as np

from .._arithmetic.protocol import Matrix
from .._base.indices import simplex, simplex_size
from .hbasis import GradedBasis, multiplied, padded
from .reduction import normal_forms


def multiplication_tables(basis: GradedBasis) -> list[Matrix]:
    """M_1, ..., M_s: column k of M_j is the normal form of z_j·b_k, for the members b_k of N."""
    backend, dim, monomials = basis.backend, basis.dim, simplex(basis.dim, basis.degree + 1)
    products = [
        padded(multiplied(block, axis, dim, k, backend), len(monomials), backend, simplex_size(dim, k))
        for axis in range(dim)
        for k, block in enumerate(basis.n_blocks[:-1])
    ]
    if not products:
        return [backend.zeros(0, 0)] * dim
    return np.hsplit(normal_forms(basis, dict(zip(monomials, np.hstack(products)))), dim)


def table_block(table: Matrix, basis: GradedBasis, row: int, column: int) -> Matrix:
    """The paper's M_{k,ℓ}, which takes N_ℓ to N_k. It is zero for k > ℓ + 1, and empty above degree m."""
    ends = [0, *basis.ranks]
    rows, columns = (slice(*(ends[min(j, len(ends) - 1)] for j in (k, k + 1))) for k in (row, column))
    return table[rows, columns]
