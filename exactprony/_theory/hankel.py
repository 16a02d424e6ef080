"""The Hankel matrices F_{n,k}."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .._base.indices import IndexSet, as_array, enforce_matrix, simplex, simplex_size


def hankel_places(points: IndexSet, n: int, k: int) -> NDArray[np.intp]:
    """Which sample stands in each entry of F_{n,k}, for samples that reach degree n + k."""
    dim = points.dim
    enforce_matrix(simplex_size(dim, n), simplex_size(dim, k))
    return points.find_sums(as_array(simplex(dim, n), dim), as_array(simplex(dim, k), dim))
