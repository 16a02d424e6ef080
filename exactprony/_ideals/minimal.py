"""The members of an H-basis that are needed: the paper's first remark says that most of the graded one are not."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._arithmetic.exact.field import Field
from .._arithmetic.protocol import Backend, Matrix, adjoint
from .._base.indices import graded_key, homogeneous
from .._theory.hbasis import GradedBasis, multiplied
from .._theory.interpolation import leading_forms
from .tables import Terms


def _multiples(forms: Matrix, dim: int, degree: int, backend: Backend) -> Matrix:
    """Forms of the degree before, times each variable."""
    return np.hstack([multiplied(forms, axis, dim, degree - 1, backend) for axis in range(dim)])


def _independent(blocks: Sequence[Matrix], dim: int, field: Field) -> list[list[int]]:
    """In each block of forms, the first that add to the multiples of those before."""
    chosen, span = [], field.zeros(1, 0)
    for k, forms in enumerate(blocks):
        multiples = _multiples(span, dim, k, field) if k else span
        both = np.hstack([multiples, forms])
        pivots = field.pivots(both)
        chosen.append([pivot - multiples.shape[1] for pivot in pivots if pivot >= multiples.shape[1]])
        span = both[:, pivots]
    return chosen


def generates_next_degree(basis: GradedBasis) -> bool:
    """Whether it is certain that the multiples of the blocks so far give all forms of the next degree."""
    field, dim, degree = basis.backend, basis.dim, len(basis.h_blocks)
    if not (degree and isinstance(field, Field)):
        return False
    multiples = _multiples(leading_forms(basis.h_blocks[-1], dim, degree - 1), dim, degree, field)
    return len(field.pivots(multiples.T)) == len(multiples)


def essential_members(basis: GradedBasis, error: float) -> list[list[int]]:
    """For each P_k, the places of its needed members. `error` bounds that of the leading forms."""
    backend, dim = basis.backend, basis.dim
    blocks = [leading_forms(block, dim, k) for k, block in enumerate(basis.h_blocks)]
    if isinstance(backend, Field):
        return _independent(blocks, dim, backend)
    chosen = []
    for k, forms in enumerate(blocks):
        if not k or not blocks[k - 1].size:
            chosen.append(list(range(forms.shape[1])))
            continue
        # The forms orthogonal to the multiples and to N_k are what P_k alone contributes.
        multiples = _multiples(backend.normalise(blocks[k - 1]), dim, k, backend)
        known = adjoint(np.hstack([multiples, backend.complement(forms)]), backend)
        fresh = backend.kernel(known, np.full(known.shape, error))
        chosen.append(backend.pivots(backend.matmul(adjoint(fresh, backend), forms)))
    return chosen


def essential_polynomials(h_basis: Sequence[Terms], dim: int, field: Field) -> list[Terms]:
    """The same for any exact H-basis, such as a graded Gröbner basis, preferring short members."""
    members: list[list[Terms]] = [[] for _ in range(1 + max(sum(index) for terms in h_basis for index in terms))]
    for terms in sorted(h_basis, key=lambda terms: (len(terms), graded_key(next(iter(terms))))):
        members[max(map(sum, terms))].append(terms)
    blocks = []
    for k, block in enumerate(members):
        monomials = homogeneous(dim, k)
        entries = field.array(terms.get(index, 0) for index in monomials for terms in block)
        blocks.append(entries.reshape(len(monomials), len(block)))
    return [block[place] for block, kept in zip(members, _independent(blocks, dim, field)) for place in kept]
