"""From rounded generators to tables, by the null spaces of Macaulay matrices.

Row (γ, g) of the matrix of degree t holds z^γ·g. Its null space holds the functionals that kill these multiples.
Once their values up to some degree k fix those of degree k + 1, they give tables. Those belong to the generators'
ideal if they commute and make each generator vanish. Errors are binary logarithms.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from .._arithmetic.inexact.floating import Floating
from .._arithmetic.protocol import Matrix
from .._base.indices import IndexSet, as_array, enforce_matrix, shifted, simplex, simplex_size
from .._base.progress import report
from ..errors import PrecisionError
from .tables import InfinitelyManyZeros, Tables, Terms

_MARGIN = 3  # bits by which a first-order estimate of an error may fall short


def _degree(terms: Terms) -> int:
    return max(map(sum, terms))


def _macaulay_matrix(generators: Sequence[Terms], monomials: IndexSet, degree: int, backend: Floating) -> Matrix:
    """Each row has its largest entry near 1."""
    dim, blocks = monomials.dim, []
    for terms in generators:
        coefficients = backend.unit_columns(backend.array(terms.values())[:, None])[0].T
        places = monomials.find_sums(as_array(simplex(dim, degree - _degree(terms)), dim), as_array(terms, dim))
        blocks.append(backend.zeros(len(places), len(monomials)).astype(coefficients.dtype))
        np.put_along_axis(blocks[-1], places, coefficients, axis=1)
    return np.vstack(blocks)


def _null_space(matrix: Matrix, backend: Floating, noise: float, size: int | None) -> tuple[Matrix, float] | None:
    """An orthonormal basis and its error. None if the matrix shows no null space of the `size` asked for."""
    svd = backend.svd(matrix)
    rank = int((svd.logs > noise).sum()) if size is None else matrix.shape[1] - size
    if size is None and (not rank or svd.logs[rank - 1] < noise + 2 * _MARGIN):
        raise PrecisionError(
            "the generators are too uncertain to count their zeros: a singular value of their Macaulay matrix "
            f"is hardly above its error, 1e{noise * math.log10(2):.0f}. Give more digits, or exact coefficients."
        )
    if not 0 < rank <= len(svd.logs):
        return None
    error = float(svd.logs[rank:].max(initial=noise) - svd.logs[rank - 1])
    return (backend.normalise(svd.kernel(rank)), error) if error < -_MARGIN else None


def _read_off(functionals: Matrix, dim: int, degree: int, backend: Floating, error: float) -> tuple[Tables, Matrix]:
    """From independent functionals on Π_{degree + 1}, a row each: tables, and the normal form of each monomial."""
    monomials = simplex(dim, degree + 1)
    place = {index: k for k, index in enumerate(monomials)}
    pivots = backend.pivots(functionals[:, : simplex_size(dim, degree)])
    forms = backend.solve(functionals[:, pivots], functionals)
    tables = [forms[:, [place[shifted(monomials[k], axis)] for k in pivots]] for axis in range(dim)]
    return Tables([monomials[k] for k in pivots], tables, forms[:, :1], error), forms


def _belong(found: Tables, forms: Matrix, generators: Sequence[Terms], degree: int, backend: Floating) -> bool:
    """Whether the tables commute, give these normal forms, and make the generators vanish."""
    dim, block = len(found.tables), found.block()

    def agree(first: Matrix, second: Matrix, size: float) -> bool:
        return bool(backend.log2abs(first - second).max() <= found.error + _MARGIN + size)

    largest = max(0.0, backend.log2abs(forms).max())
    products = ((backend.matmul(a, b), backend.matmul(b, a)) for a, b in combinations(found.tables, 2))
    if not all(agree(*both, 2 * largest) for both in products):
        return False
    if not agree(block.images(as_array(simplex(dim, degree + 1), dim), backend), forms, 2 * largest):
        return False
    for terms in generators:
        images, coefficients = block.images(as_array(terms, dim), backend), backend.array(terms.values())[:, None]
        size = max(largest, backend.log2abs(images).max()) + backend.log2abs(coefficients).max()
        if not agree(backend.matmul(images, coefficients), backend.zeros(1, 1), size):
            return False
    return True


def _tables_in_degree(
    generators: Sequence[Terms], dim: int, degree: int, backend: Floating, error: float, size: int | None = None
) -> Tables | None:
    """The tables, if the multiples of the generators up to this degree show them."""
    enforce_matrix(sum(simplex_size(dim, degree - _degree(terms)) for terms in generators), simplex_size(dim, degree))
    matrix = _macaulay_matrix(generators, IndexSet(as_array(simplex(dim, degree), dim)), degree, backend)
    # A norm is at most the root of the largest row sum times the largest column sum.
    noise = error + math.log2(max(map(len, generators)) * sum(map(len, generators))) / 2
    if (null_space := _null_space(matrix, backend, noise, size)) is None:
        return None
    basis, doubt = null_space
    if size is None and backend.log2abs(basis[:1]).max(initial=-np.inf) <= doubt:
        return Tables([], [backend.zeros(0, 0)] * dim, backend.zeros(0, 1), doubt)  # 1 is a sum of multiples
    lower = backend.svd(basis[:1])
    for k in range(degree):
        upper = backend.svd(basis[: simplex_size(dim, k + 1)])
        rank = int((upper.logs > doubt).sum())
        if rank == (lower.logs > doubt).sum() == (size or rank) and lower.logs[rank - 1] > doubt + 2 * _MARGIN:
            found, forms = _read_off(upper.range(rank).T, dim, k, backend, doubt - lower.logs[rank - 1])
            if _belong(found, forms, generators, k, backend):
                return found
        lower = upper
    return None


def rounded_tables(
    generators: Sequence[Terms], dim: int, backend: Floating, error: float, size: int | None, most_degree: int | None
) -> Tables:
    """Raise the degree until tables show, or until random hyperplanes are seen to meet the zeros.

    Those miss finitely many zeros, and d of them cut a set of dimension d in finitely many. So the search ends.
    """
    generators = [terms for terms in generators if any(c != 0 for c in terms.values())]
    if not generators:
        raise InfinitelyManyZeros.of(dim)
    error = max(error, _MARGIN - backend.bits)
    rows = backend.cast(np.random.default_rng(0).normal(size=(dim - 1, dim + 1)))
    hyperplanes = [] if size else [dict(zip(simplex(dim, 1), row)) for row in rows]
    degrees = sorted(map(_degree, generators), reverse=True)
    last = most_degree or 2 * max(sum(degrees[: dim + 1]), 1)  # twice Macaulay's bound
    for degree in range(max(1, degrees[0]), last + 1):
        report("Macaulay matrix")
        if found := _tables_in_degree(generators, dim, degree, backend, error, size):
            return found
        for cuts in range(1, len(hyperplanes) + 1):
            if section := _tables_in_degree([*generators, *hyperplanes[:cuts]], dim, degree, backend, error):
                if section.basis:
                    raise InfinitelyManyZeros.of(cuts)
                del hyperplanes[cuts - 1 :]
                break
    raise PrecisionError(
        f"multiples of the generators up to degree {last} show no multiplication tables "
        "within their errors. Give more digits, or exact coefficients."
    )
