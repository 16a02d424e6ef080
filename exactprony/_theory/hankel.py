"""Section 2.1, kernels and ideals: the Hankel matrices F_{n,k}, whose kernels hold the ideal."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .._base.indices import IndexSet, as_array, enforce_matrix, simplex, simplex_size

Places = NDArray[np.intp]  # a matrix of samples, each given by its place among all


def hankel_places(points: IndexSet, n: int, k: int) -> Places:
    """Which sample stands in each entry of F_{n,k}, for samples that reach degree n + k."""
    dim = points.dim
    enforce_matrix(simplex_size(dim, n), simplex_size(dim, k))
    return points.find_sums(as_array(simplex(dim, n), dim), as_array(simplex(dim, k), dim))
