"""Dual spaces: at a zero of an ideal, the combinations of derivatives that kill the ideal."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from .._arithmetic.exact.field import Field
from .._arithmetic.inexact.floating import Floating
from .._arithmetic.protocol import Backend, Matrix, identity
from .._base.indices import Index, IndexSet, as_array, enforce_matrix, graded_key, simplex, simplex_size
from .tables import Terms


@dataclass(frozen=True)
class DualSpace:
    """Each row of `functionals` has a coefficient for each ∂^γ/γ!, with γ in `orders`. They are in echelon form."""

    orders: list[Index]
    functionals: Matrix
    pivots: Sequence[int]

    @classmethod
    def of_order(cls, order: int, dim: int, backend: Backend) -> DualSpace:
        """All derivatives below this order."""
        enforce_matrix(size := simplex_size(dim, order - 1), size)
        return cls(simplex(dim, order - 1), identity(size, backend), range(size))

    @classmethod
    def spanned_by(cls, orders: list[Index], rows: Matrix, backend: Backend, error: float, size: int) -> DualSpace:
        """In floating point, the rows have the relative error 2**error and span `size` dimensions."""
        if isinstance(backend, Field):
            return cls(orders, *backend.echelon(rows))
        assert isinstance(backend, Floating)
        rows = backend.normalise(backend.svd(rows.T).range(size)).T
        # Halfway to 1, since the span inherits the error times an unknown condition number.
        pivots = _first_independent(backend.machine(rows), 2 ** max(error / 2, -26))
        functionals = backend.solve(rows[:, pivots], rows)
        dust = backend.log2abs(functionals) < error + math.log2(functionals.size)
        functionals[dust], functionals[:, pivots] = backend.zeros(1, 1)[0, 0], identity(size, backend)
        return cls(orders, functionals, pivots)


def _first_independent(rows: Matrix, tolerance: float) -> list[int]:
    """As many columns as there are orthonormal rows, each the first with a part of its own above the tolerance."""
    pivots: list[int] = []
    for _ in rows:
        sizes = np.linalg.norm(rows, axis=0)
        pivots.append(int(np.argmax(sizes >= min(tolerance, sizes.max()))))
        direction = rows[:, pivots[-1:]] / sizes[pivots[-1]]
        rows = rows - direction @ (direction.conj().T @ rows)
    return pivots


def derivatives(functionals: Sequence[Terms], backend: Backend) -> tuple[list[Index], Matrix]:
    """The functionals Σ w_γ·∂^γ/γ! after multiplying by each monomial, as rows: their Hankel matrices, stacked."""
    orders: set[Index] = set()
    for top in {top for weights in functionals for top in weights}:
        enforce_matrix(size := max(len(orders), math.prod(k + 1 for k in top)), size * len(functionals))
        orders.update(product(*(range(k + 1) for k in top)))
    listed = sorted(orders, key=graded_key)
    indices = as_array(listed, len(listed[0]))
    places = IndexSet(indices).find_sums(indices, indices)  # −1, the appended zero, beyond the orders
    columns = (backend.array([*(weights.get(order, 0) for order in listed), 0]) for weights in functionals)
    return listed, np.vstack([column[places] for column in columns])
