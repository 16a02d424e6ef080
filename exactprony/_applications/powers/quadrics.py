"""A quadric as a sum of as many squares as its matrix has rank, by completing squares."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..._arithmetic.protocol import Logs, Matrix


def squares(matrix: Matrix, rank: int, log2abs: Callable[[Matrix], Logs]) -> tuple[Matrix, Matrix]:
    """The ℓ as rows, and the d, of Σ (ℓ·x)² / d. Taking out (Av)(Av)ᵀ / vᵀAv lowers the rank of A by one."""
    vectors, divisors = [], []
    for _ in range(rank):
        sizes = log2abs(matrix)
        first, second = np.unravel_index(sizes.argmax(), sizes.shape)
        # With every diagonal entry below half the largest entry, v = e_i + e_j has a vᵀAv that is larger than both.
        if sizes.diagonal().max() >= sizes.max() - 1:
            axes = [int(sizes.diagonal().argmax())]
        else:
            axes = [int(first), int(second)]
        vectors.append(matrix[axes].sum(axis=0))
        divisors.append(vectors[-1][axes].sum())
        matrix = matrix - np.outer(vectors[-1], vectors[-1] / divisors[-1])
    return np.array(vectors, dtype=matrix.dtype), np.array(divisors, dtype=matrix.dtype)
