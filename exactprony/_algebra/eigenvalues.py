"""Joint eigenvalues of the multiplication tables, in floating point."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import add

import numpy as np

from .._backends.inexact.floating import Floating
from .._backends.protocol import Matrix, identity


def joint_eigenvalues(
    tables: Sequence[Matrix], backend: Floating, rng: np.random.Generator, unit: Matrix | None = None
) -> Matrix:
    """The nodes, one a row. With `unit`, a matrix near 1, those of the tables unit⁻¹·M_j.

    Nodes may share coordinates, so no single table tells them apart; a random combination does. Complex
    factors spread real nodes over the plane, which keeps them much further apart than on a line.
    """
    sizes = np.array([backend.log2abs(np.diag(table)).max() for table in tables])
    factors = backend.exp2(-np.where(np.isfinite(sizes), np.maximum(sizes, sizes.max() - 20), 0))
    if len(tables) > 1:
        factors = factors * backend.cast(rng.uniform(0.5, 1, len(tables)) * 1j ** rng.uniform(0, 4, len(tables)))
    combination = reduce(add, (table * factor for table, factor in zip(tables, factors)))
    right = backend.eigenvectors(combination if unit is None else backend.solve(unit, combination))
    images = right if unit is None else backend.matmul(unit, right)
    # Transposed, so that left·right is near 1 even at a multiple node, where `right` is almost singular.
    left = backend.solve(images.T, identity(len(right), backend)).T
    return np.column_stack([backend.diagonal_of_product(left, backend.matmul(table, right)) for table in tables])
