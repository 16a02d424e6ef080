"""Section 2.4, graded bases: the H-basis and the inverse system, from the kernels of F_{n,0}, F_{n,1}, ..."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from .._arithmetic.breakdown import Undecided
from .._arithmetic.protocol import Backend, Matrix, adjoint
from .._base.indices import homogeneous, shifted, simplex_size
from .._base.progress import report
from .interpolation import leading_forms, weighted


@dataclass(frozen=True)
class GradedBasis:
    """The blocks P_0, P_1, ... of the H-basis, and the homogeneous N_0, N_1, ... of the inverse system."""

    backend: Backend
    dim: int
    apolar: bool = False
    h_blocks: tuple[Matrix, ...] = ()
    n_blocks: tuple[Matrix, ...] = ()

    @property
    def ranks(self) -> tuple[int, ...]:
        return tuple(accumulate(block.shape[1] for block in self.n_blocks))

    @property
    def is_complete(self) -> bool:
        """Whether the rank has repeated, so that the last blocks are P_{m+1} and the empty N_{m+1}."""
        return bool(self.n_blocks) and not self.n_blocks[-1].shape[1]

    @property
    def degree(self) -> int:
        """The paper's m, the degree of the inverse system; −1 if there are no nodes."""
        return len(self.h_blocks) - 2

    def h_basis(self, degree: int) -> Matrix:
        """The paper's K_k: the members of up to this degree, as columns of this degree."""
        length = simplex_size(self.dim, degree)
        blocks = (padded(block, length, self.backend) for block in self.h_blocks[: degree + 1])
        return np.hstack([self.backend.zeros(length, 0), *blocks])

    def inverse_system(self) -> Matrix:
        """All of N, as columns of degree m."""
        length = simplex_size(self.dim, self.degree)
        blocks = (
            padded(block, length, self.backend, simplex_size(self.dim, k - 1))
            for k, block in enumerate(self.n_blocks[:-1])
        )
        return np.hstack([self.backend.zeros(length, 0), *blocks])


def padded(rows: Matrix, length: int, backend: Backend, start: int = 0) -> Matrix:
    """These rows from `start` on, among zeros."""
    width = rows.shape[1]
    return np.vstack([backend.zeros(start, width), rows, backend.zeros(length - start - len(rows), width)])


def graded_completion(basis: GradedBasis, kernel: Matrix) -> Matrix:
    """P_k: the part of ker F_{n,k} that is orthogonal to the members of lower degree."""
    backend, degree = basis.backend, len(basis.h_blocks)
    lower = weighted(basis.h_basis(degree), basis.dim, degree, basis.apolar, backend)
    count = kernel.shape[1] - lower.shape[1]
    if not 0 <= count <= len(homogeneous(basis.dim, degree)):
        raise Undecided(f"the kernel in degree {degree} does not extend the one before")
    overlaps = backend.matmul(adjoint(kernel, backend), lower)
    return _counted(backend.normalise(backend.matmul(kernel, backend.complement(overlaps))), count)


def inverse_system_block(basis: GradedBasis, h_block: Matrix) -> Matrix:
    """N_k: the forms of degree k that are orthogonal to the leading forms of P_k."""
    backend, degree = basis.backend, len(basis.n_blocks)
    forms = leading_forms(weighted(h_block, basis.dim, degree, basis.apolar, backend), basis.dim, degree)
    return _counted(backend.normalise(backend.complement(forms)), len(forms) - forms.shape[1])


def _counted(block: Matrix, count: int) -> Matrix:
    if block.shape[1] != count:  # in a prime field, a vector can be orthogonal to itself
        raise Undecided("the inner product degenerates")
    return block


def extended(basis: GradedBasis, h_block: Matrix, n_block: Matrix) -> GradedBasis:
    report("H-basis")
    return replace(basis, h_blocks=(*basis.h_blocks, h_block), n_blocks=(*basis.n_blocks, n_block))


def multiplied(forms: Matrix, axis: int, dim: int, degree: int, backend: Backend) -> Matrix:
    """The paper's L_{k,j}: forms of this degree times one variable."""
    place = {index: k for k, index in enumerate(homogeneous(dim, degree + 1))}
    products = backend.zeros(len(place), forms.shape[1]).astype(forms.dtype)
    products[[place[shifted(index, axis)] for index in homogeneous(dim, degree)]] = forms
    return products
