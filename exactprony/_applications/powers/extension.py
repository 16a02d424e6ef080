"""One more degree of moments, for a form of even degree 2k.

If it is a sum of as many powers as its middle catalecticant has rank, that matrix's kernel vanishes at the
nodes. Times monomials of degree k + 1, the kernel gives linear equations for the moments of degree 2k + 1.
Where these have one solution, `prony` can finish: so four ternary fourth powers are found, not only three.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..._arithmetic.protocol import Backend, Matrix
from ..._base.indices import Index, add, enforce_matrix, homogeneous, simplex
from .form import Form


def can_extend(form: Form) -> bool:
    """Quadrics and binary forms gain nothing by it."""
    return form.degree % 2 == 0 and form.degree > 2 and form.dim > 2


def middle_catalecticant(form: Form, samples: Mapping[Index, Any], backend: Backend) -> Matrix:
    half = simplex(form.dim - 1, form.degree // 2)
    enforce_matrix(len(half), len(half))
    return backend.array(samples[add(a, b)] for a in half for b in half).reshape(len(half), -1)


def equations(
    form: Form, samples: Mapping[Index, Any], kernel: Matrix, backend: Backend
) -> tuple[tuple[Index, ...], Matrix, Matrix]:
    """The indices of the next moments, and the matrix and right side of their system."""
    dim, k = form.dim - 1, form.degree // 2
    half, shifts, unknown = simplex(dim, k), homogeneous(dim, k + 1), homogeneous(dim, form.degree + 1)
    places = {index: place for place, index in enumerate(unknown)}
    lower, count = sum(sum(b) < k for b in half), kernel.shape[1]
    enforce_matrix(len(shifts) * count, len(unknown))
    blocks = []
    for a in shifts:
        blocks.append(backend.zeros(count, len(unknown)).astype(kernel.dtype))
        blocks[-1][:, [places[add(a, b)] for b in half[lower:]]] = kernel[lower:].T
    known = backend.array(samples[add(a, b)] for a in shifts for b in half[:lower]).reshape(len(shifts), -1)
    return unknown, np.vstack(blocks), -backend.matmul(known, kernel[:lower]).reshape(-1, 1)
