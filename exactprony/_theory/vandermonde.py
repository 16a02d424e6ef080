"""Section 2.3, back to kernels: F_{n,k} = V_nᵀ·C·V_k, so its kernel is that of V_k once V_n has full rank.

A multiple node has a row for each functional of a basis of its dual space, and a block in C.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._algebra.vandermonde import Monomials
from .._arithmetic.protocol import Backend, Matrix
from .._base.indices import Index, as_array, enforce_matrix, simplex, simplex_size


def vandermonde_matrix(nodes: Matrix, n: int) -> Matrix:
    """V_n: a row for each node, and a column for each monomial of degree n at most."""
    return _monomials(nodes, n).vandermonde(nodes).T


def confluent_rows(node: Matrix, orders: Sequence[Index], functionals: Matrix, n: int, backend: Backend) -> Matrix:
    """The rows of V_n for a multiple node. A functional has a coefficient for each ∂^γ/γ!, with γ in `orders`."""
    copies = np.repeat(node[None], len(orders), axis=0)
    return backend.matmul(functionals, _monomials(copies, n).confluent(copies, as_array(orders, len(node))).T)


def _monomials(nodes: Matrix, n: int) -> Monomials:
    count, dim = nodes.shape
    enforce_matrix(count, simplex_size(dim, n))
    return Monomials(as_array(simplex(dim, n), dim))
