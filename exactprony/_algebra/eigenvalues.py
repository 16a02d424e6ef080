"""Joint eigenvalues of the multiplication tables, in floating point."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from operator import add

import numpy as np

from .._arithmetic.inexact.floating import Floating
from .._arithmetic.protocol import Matrix, identity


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
    if unit is not None:
        combination = backend.solve(unit, combination)
    for roundings in (3, 6):
        with suppress(ArithmeticError):
            nodes, condition = _in_eigenbasis(combination, tables, unit, backend)
            if condition < 0.8 * backend.bits and not has_repeats(nodes, backend):
                return nodes
        # An exact Jordan block has no eigenbasis. A few roundings split it into a cluster, as any error would.
        size = backend.exp2(np.array([max(backend.log2abs(combination).max(), 0) + roundings - backend.bits]))
        combination = combination + backend.cast(rng.uniform(-1, 1, combination.shape)) * size
    return _in_eigenbasis(combination, tables, unit, backend)[0]


def _in_eigenbasis(
    combination: Matrix, tables: Sequence[Matrix], unit: Matrix | None, backend: Floating
) -> tuple[Matrix, float]:
    """The tables' diagonals in the combination's eigenbasis, and log2 of the worst eigenvalue's condition."""
    right = backend.eigenvectors(combination)
    images = right if unit is None else backend.matmul(unit, right)
    # Transposed, so that left·right is near 1 even at a multiple node, where `right` is almost singular.
    left = backend.solve(images.T, identity(len(right), backend)).T
    nodes = np.column_stack([backend.diagonal_of_product(left, backend.matmul(table, right)) for table in tables])
    return nodes, float((backend.log2abs(left).max(axis=1) + backend.log2abs(right).max(axis=0)).max())


def has_repeats(nodes: Matrix, backend: Floating) -> bool:
    """Whether two nodes agree to almost the whole precision."""
    close = np.round(backend.machine(nodes), 15)
    pairs = np.argwhere(np.triu((close[:, None] == close).all(axis=2), 1))
    return any(
        backend.log2abs(nodes[i] - nodes[j]).max() <= max(backend.log2abs(nodes[i]).max(), -8) - 0.8 * backend.bits
        for i, j in pairs
    )
