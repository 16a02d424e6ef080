"""Reduction by the H-basis (the paper's Algorithm 1), and the multiplication tables that it gives."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from .._arithmetic.protocol import Matrix, identity
from .._base.indices import Index, add, homogeneous, simplex, simplex_size
from .hbasis import GradedBasis, leading_forms, multiplied, padded


@dataclass(frozen=True)
class Division:
    """p = Σ q·h + r, for several p at once, one a column.

    `quotients[k][γ]` has the coefficient of z^γ in q, a row for each h in P_k. `remainder` is along N.
    """

    quotients: list[dict[Index, Matrix]]
    remainder: Matrix


def split_forms(basis: GradedBasis, degree: int, forms: Matrix) -> tuple[Matrix, Matrix]:
    """Write forms as Λ(P_k)·c + N_k·d. The two spaces are orthogonal, so this is the paper's projection."""
    backend, leading = basis.backend, leading_forms(basis.h_blocks[degree], basis.dim, degree)
    both = np.hstack([leading, basis.n_blocks[degree]])
    if forms.shape[1] > len(both):
        coordinates = backend.matmul(backend.solve(both, identity(len(both), backend)), forms)
    else:
        coordinates = backend.solve(both, forms)
    return coordinates[: leading.shape[1]], coordinates[leading.shape[1] :]


def reduce_columns(basis: GradedBasis, polynomials: Matrix) -> Division:
    """Algorithm 1 for polynomials of degree m + 1 at most."""
    quotients, remainders = [], []
    for k in reversed(range(basis.degree + 2)):
        along_h, along_n = split_forms(basis, k, leading_forms(polynomials, basis.dim, k))
        lower = simplex_size(basis.dim, k - 1)
        polynomials = polynomials[:lower] - basis.backend.matmul(basis.h_blocks[k][:lower], along_h)
        quotients.append({(0,) * basis.dim: along_h})
        remainders.append(along_n)
    return Division(quotients[::-1], np.vstack(remainders[::-1]))


def reduce(basis: GradedBasis, terms: Mapping[Index, Matrix], count: int) -> Division:
    """Algorithm 1 for `count` polynomials of any degree, given as a row of coefficients for each monomial.

    Above degree m + 1, every form is a sum of monomial multiples of the leading forms of P_{m+1}.
    """
    backend, dim, top = basis.backend, basis.dim, basis.degree + 1
    zero = backend.zeros(1, count)[0]
    by_degree: defaultdict[int, dict[Index, Matrix]] = defaultdict(dict)
    for index, row in terms.items():
        by_degree[sum(index)][index] = row
    lower, block = simplex(dim, top - 1), homogeneous(dim, top)
    high: dict[Index, Matrix] = {}
    for degree in range(max(by_degree, default=0), top, -1):
        forms = by_degree.pop(degree, {})
        groups: defaultdict[Index, dict[Index, Matrix]] = defaultdict(dict)
        for index, row in forms.items():
            cofactor, rest = _split_monomial(index, top)
            groups[cofactor][rest] = row
        if not groups:
            continue
        stacked = np.hstack([np.vstack([group.get(b, zero) for b in block]) for group in groups.values()])
        along_h = split_forms(basis, top, stacked)[0]
        tails = backend.matmul(basis.h_blocks[top][: len(lower)], along_h)
        for place, cofactor in enumerate(groups):
            columns = slice(place * count, (place + 1) * count)
            high[cofactor] = along_h[:, columns]
            for index, row in zip(lower, tails[:, columns]):
                target = by_degree[degree - top + sum(index)]
                target[add(cofactor, index)] = target.get(add(cofactor, index), zero) - row
    low = np.vstack([by_degree[sum(index)].get(index, zero) for index in simplex(dim, top)])
    division = reduce_columns(basis, low)
    division.quotients[top].update(high)
    return division


def _split_monomial(index: Index, degree: int) -> tuple[Index, Index]:
    """Write z^α as z^γ·z^β with |β| = degree."""
    taken = []
    for entry in index:
        taken.append(min(entry, degree))
        degree -= taken[-1]
    return tuple(a - b for a, b in zip(index, taken)), tuple(taken)


def multiplication_tables(basis: GradedBasis) -> list[Matrix]:
    """M_1, ..., M_s: column k of M_j is the remainder of z_j·b_k, for the members b_k of N."""
    backend, dim = basis.backend, basis.dim
    length = simplex_size(dim, basis.degree + 1)
    products = [backend.zeros(length, 0)]
    for axis in range(dim):
        for k, block in enumerate(basis.n_blocks[:-1]):
            below = backend.zeros(simplex_size(dim, k), block.shape[1])
            products.append(padded(np.vstack([below, multiplied(block, axis, dim, k, backend)]), length, backend))
    return np.hsplit(reduce_columns(basis, np.hstack(products)).remainder, dim)
