"""The graded H-basis and the inverse system, from the kernels of F_{n,0}, F_{n,1}, ...

Polynomials are columns of coefficients, with the monomials in graded order.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .._arithmetic.protocol import Backend, Matrix, adjoint
from .._base.indices import homogeneous, shifted, simplex, simplex_size
from .._base.progress import report


@dataclass(frozen=True)
class GradedBasis:
    """The blocks P_0, ..., P_{m+1} of the H-basis, and the homogeneous N_0, ..., N_{m+1}, the last empty."""

    backend: Backend
    dim: int
    h_blocks: list[Matrix]
    n_blocks: list[Matrix]

    @property
    def degree(self) -> int:
        """The paper's m, the degree of the inverse system; −1 if there are no nodes."""
        return len(self.h_blocks) - 2

    def inverse_system(self) -> Matrix:
        """All of N, as columns of degree m."""
        columns = []
        for k, block in enumerate(self.n_blocks[:-1]):
            raised = np.vstack([self.backend.zeros(simplex_size(self.dim, k - 1), block.shape[1]), block])
            columns.append(padded(raised, simplex_size(self.dim, self.degree), self.backend))
        return np.hstack([self.backend.zeros(simplex_size(self.dim, self.degree), 0), *columns])


def padded(polynomials: Matrix, length: int, backend: Backend) -> Matrix:
    return np.vstack([polynomials, backend.zeros(length - len(polynomials), polynomials.shape[1])])


def leading_forms(polynomials: Matrix, dim: int, degree: int) -> Matrix:
    """The paper's Λ: the homogeneous parts of this degree."""
    return polynomials[simplex_size(dim, degree - 1) : simplex_size(dim, degree)]


def graded_completion(kernel: Matrix, weighted_lower: Matrix, backend: Backend) -> Matrix:
    """P_k: the part of ker F_{n,k} that is orthogonal to the ideal's members of lower degree."""
    overlaps = backend.matmul(adjoint(kernel, backend), weighted_lower)
    return backend.normalise(backend.matmul(kernel, backend.complement(overlaps)))


def inverse_system_block(weighted_forms: Matrix, backend: Backend) -> Matrix:
    """N_k: the forms of degree k that are orthogonal to the leading forms of P_k."""
    return backend.normalise(backend.complement(weighted_forms))


def graded_basis(kernels: Iterable[Matrix], dim: int, backend: Backend, apolar: bool = False) -> GradedBasis:
    """Steps 2b and 2c of Algorithm 2, until the rank repeats.

    Raises ZeroDivisionError if the kernels do not nest, or if the inner product degenerates on them.
    """
    basis = GradedBasis(backend, dim, [], [])
    lower = backend.zeros(0, 0)
    for k, kernel in enumerate(kernels):
        report("H-basis")
        weights = backend.array(math.prod(map(math.factorial, index)) for index in simplex(dim, k))[:, None]
        lower = padded(lower, len(kernel), backend)
        count = kernel.shape[1] - lower.shape[1]
        if not 0 <= count <= len(homogeneous(dim, k)):
            raise ZeroDivisionError("the kernels do not nest")
        h_block = graded_completion(kernel, lower * weights if apolar else lower, backend)
        forms = leading_forms(h_block * weights if apolar else h_block, dim, k)
        n_block = inverse_system_block(forms, backend)
        if h_block.shape[1] != count or n_block.shape[1] != len(forms) - count:
            raise ZeroDivisionError("the inner product degenerates")
        basis.h_blocks.append(h_block)
        basis.n_blocks.append(n_block)
        if not n_block.shape[1]:
            return basis
        lower = kernel
    raise ZeroDivisionError("the ranks do not repeat")


def multiplied(forms: Matrix, axis: int, dim: int, degree: int, backend: Backend) -> Matrix:
    """The paper's L_{k,j}: forms of this degree times one variable."""
    place = {index: k for k, index in enumerate(homogeneous(dim, degree + 1))}
    products = backend.zeros(len(place), forms.shape[1]).astype(forms.dtype)
    products[[place[shifted(index, axis)] for index in homogeneous(dim, degree)]] = forms
    return products


def essential_members(basis: GradedBasis, error: float) -> list[list[int]]:
    """In each block, members whose leading forms add to the multiples of those of lower degree."""
    backend, dim = basis.backend, basis.dim
    chosen = [list(range(basis.h_blocks[0].shape[1]))]
    for k in range(1, basis.degree + 2):
        lower, forms = (leading_forms(basis.h_blocks[j], dim, j) for j in (k - 1, k))
        if not lower.size:
            chosen.append(list(range(forms.shape[1])))
            continue
        multiples = np.hstack([multiplied(backend.normalise(lower), j, dim, k - 1, backend) for j in range(dim)])
        # The forms orthogonal to those multiples and to N_k are what P_k alone contributes.
        known = adjoint(np.hstack([multiples, backend.complement(forms)]), backend)
        fresh = backend.kernel(known, np.full(known.shape, error))
        chosen.append(backend.pivots(backend.matmul(adjoint(fresh, backend), forms)))
    return chosen
