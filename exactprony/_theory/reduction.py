"""Section 2.5, reduced polynomials: Algorithm 1, which divides by the H-basis from the top degree down."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from .._arithmetic.protocol import Matrix, identity
from .._base.indices import Index, add, homogeneous, simplex
from .hbasis import GradedBasis
from .interpolation import leading_forms

Rows = Mapping[Index, Matrix]  # several polynomials: for each monomial, the row of its coefficients


@dataclass(frozen=True)
class Reduction:
    """One pass of Algorithm 1. It takes away Σ z^γ·P·quotients[γ] + N_k·remainder, with P = P_k or P_{m+1}."""

    degree: int
    polynomial: Rows
    leading_form: Rows
    quotients: dict[Index, Matrix]
    remainder: Matrix
    rest: Rows


def split_forms(basis: GradedBasis, degree: int, forms: Matrix) -> tuple[Matrix, Matrix]:
    """Write forms as Λ(P_k)·c + N_k·d. The two spaces are orthogonal, so this is the paper's projection."""
    backend, leading = basis.backend, leading_forms(basis.h_blocks[degree], basis.dim, degree)
    both = np.hstack([leading, basis.n_blocks[degree]])
    if forms.shape[1] > len(both):
        coordinates = backend.matmul(backend.solve(both, identity(len(both), backend)), forms)
    else:
        coordinates = backend.solve(both, forms)
    return coordinates[: leading.shape[1]], coordinates[leading.shape[1] :]


def algorithm_1(basis: GradedBasis, polynomials: Rows) -> Iterator[Reduction]:
    """Reduce polynomials of any degree. Above m + 1, a form is a sum of monomial multiples of those of Λ(P_{m+1})."""
    backend, dim, rest = basis.backend, basis.dim, dict(polynomials)
    zero = backend.zeros(1, len(next(iter(rest.values()))))[0]
    for degree in range(max(map(sum, rest)), -1, -1):
        k = min(degree, basis.degree + 1)
        polynomial, rest = rest, {index: row for index, row in rest.items() if sum(index) < degree}
        leading = {index: row for index, row in polynomial.items() if index not in rest}
        multiples = _by_cofactor(leading, k) or {(degree - k, *[0] * (dim - 1)): {}}
        forms = [np.vstack([form.get(index, zero) for index in homogeneous(dim, k)]) for form in multiples.values()]
        along_h, along_n = split_forms(basis, k, np.hstack(forms))
        lower = simplex(dim, k - 1)
        tails = backend.matmul(basis.h_blocks[k][: len(lower)], along_h)
        for cofactor, tail in zip(multiples, np.hsplit(tails, len(multiples))):
            for index, row in zip(lower, tail if len(along_h) else ()):
                rest[add(cofactor, index)] = rest.get(add(cofactor, index), zero) - row
        quotients = dict(zip(multiples, np.hsplit(along_h, len(multiples))))
        yield Reduction(degree, polynomial, leading, quotients, along_n[:, : len(zero)], rest)


def _by_cofactor(form: Rows, degree: int) -> Mapping[Index, Rows]:
    """Write a form as Σ z^γ·f_γ, with forms f_γ of this degree."""
    parts: defaultdict[Index, dict[Index, Matrix]] = defaultdict(dict)
    for index, row in form.items():
        taken = [0] * len(index)
        for axis, entry in enumerate(index):
            taken[axis] = min(entry, degree - sum(taken))
        parts[tuple(a - b for a, b in zip(index, taken))][tuple(taken)] = row
    return parts


def normal_forms(basis: GradedBasis, polynomials: Rows) -> Matrix:
    """The paper's ν: the coordinates along N of the remainders, a column for each polynomial."""
    parts = [step.remainder for step in algorithm_1(basis, polynomials)][::-1]
    lacking = basis.ranks[-1] - sum(map(len, parts))
    return np.vstack([*parts, basis.backend.zeros(lacking, parts[0].shape[1])])
