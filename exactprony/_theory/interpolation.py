"""Section 2.2, ideals, bases and interpolation: leading forms, the inner product, and interpolation from N."""

from __future__ import annotations

import math

from .._arithmetic.protocol import Backend, Matrix
from .._base.indices import simplex, simplex_size


def leading_forms(polynomials: Matrix, dim: int, degree: int) -> Matrix:
    """The paper's Λ: the homogeneous parts of this degree."""
    return polynomials[simplex_size(dim, degree - 1) : simplex_size(dim, degree)]


def weighted(polynomials: Matrix, dim: int, degree: int, apolar: bool, backend: Backend) -> Matrix:
    """Columns whose dot product with q is (p, q). The paper's product weights z^α by 1, the apolar one by α!."""
    if not apolar:
        return polynomials
    weights = backend.array(math.prod(map(math.factorial, index)) for index in simplex(dim, degree))
    products: Matrix = polynomials * weights[:, None]
    return products


def interpolants(inverse_system: Matrix, vandermonde: Matrix, values: Matrix, backend: Backend) -> Matrix:
    """Theorem 2: the coordinates of the one member of N that has each column of values at the nodes."""
    return backend.solve(backend.matmul(vandermonde, inverse_system), values) if len(values) else values
