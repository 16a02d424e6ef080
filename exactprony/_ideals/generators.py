"""The multiplication tables of the ideal that some polynomials generate."""

from __future__ import annotations

import math
from collections.abc import Sequence

from .._arithmetic.exact.field import Field
from .._arithmetic.inexact.floating import Floating
from .._arithmetic.protocol import Backend, Matrix
from .._base.indices import least_degree, simplex
from .buchberger import exact_tables
from .macaulay import rounded_tables
from .tables import InfinitelyManyZeros, Tables, Terms

__all__ = ["InfinitelyManyZeros", "Tables", "polynomials_of", "tables_of_generators"]


def tables_of_generators(
    generators: Sequence[Terms],
    dim: int,
    backend: Backend,
    error: float = -math.inf,
    size: int | None = None,
    most_degree: int | None = None,
) -> Tables:
    """The generators need not be an H-basis. Raises InfinitelyManyZeros if the quotient has no finite dimension.

    In floating point, `error` is log2 of the coefficients' error, relative to the largest of each generator. A
    caller who knows the number of zeros, none of them at infinity, may give it as `size` in place of rank decisions,
    and the last degree of multiples that can show them as `most_degree`.
    """
    if isinstance(backend, Field):
        return exact_tables(generators, dim, backend)
    assert isinstance(backend, Floating)
    return rounded_tables(generators, dim, backend, error, size, most_degree)


def polynomials_of(columns: Matrix, dim: int) -> list[Terms]:
    """Read columns of coefficients, with the monomials in graded order."""
    monomials = simplex(dim, least_degree(dim, len(columns)))
    return [dict(zip(monomials, column)) for column in columns.T]
