"""What generators are turned into: the multiplication tables of the quotient, or the reason why there are none."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import sympy

from .._algebra.quotient import Block
from .._arithmetic.exact.field import Field
from .._arithmetic.protocol import Backend, Element, Matrix
from .._base.indices import Index
from ..errors import PronyError

Terms = Mapping[Index, Element]  # a polynomial: the coefficient of each monomial


class InfinitelyManyZeros(PronyError):
    """The zeros fill a curve, a surface or more, of this `dimension`."""

    def __init__(self, message: str, dimension: int = 1) -> None:
        super().__init__(message)
        self.dimension = dimension

    @classmethod
    def of(cls, dimension: int) -> InfinitelyManyZeros:
        return cls(
            f"the generators have infinitely many zeros, a set of dimension {dimension}, and H-bases with tables "
            "need dimension 0. Add generators, or pass variables= if some symbols are parameters.",
            dimension,
        )


@dataclass(frozen=True)
class Tables:
    """The quotient in a basis of monomials: column k of table j is z_j·z^basis[k], and `one` is the column of 1."""

    basis: Sequence[Index]
    tables: Sequence[Matrix]
    one: Matrix
    error: float = -math.inf  # the binary logarithm of the entries' relative error
    conditions: tuple[sympy.Expr, ...] = ()  # what the elimination took to be nonzero

    def block(self, functional: Matrix | None = None) -> Block:
        """With the row of a sum's values at `basis`, the block of that sum."""
        return Block(self.tables, self.one, self.one.T if functional is None else functional)


def rank_conditions(matrix: Matrix, backend: Backend) -> list[sympy.Expr]:
    """Expressions in the field's symbols such that the matrix is defined and keeps its rank where none vanishes."""
    if not (isinstance(backend, Field) and backend.symbols and (columns := backend.pivots(matrix))):
        return []
    minor = matrix[np.ix_(backend.pivots(matrix[:, columns].T), columns)]
    poles = [factor for entry in matrix.flat for factor in backend.pole_factors(entry)]
    return poles + backend.nonzero_factors(backend.determinant(minor))
