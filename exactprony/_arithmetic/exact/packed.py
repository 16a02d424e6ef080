"""Matrices in the form in which their field computes.

Moving an entry between a NumPy array and FLINT costs as much as 500 multiplications inside FLINT. So an algorithm
of several steps packs its matrices once, and unpacks only what it has to read.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol, Self

import flint
import numpy as np

from ..breakdown import Impossible
from ..protocol import Element, Matrix, Univariate, objects


class Packed(ABC):
    """A matrix over an exact field. Operands come from the same field's `pack`."""

    @property
    @abstractmethod
    def shape(self) -> tuple[int, int]: ...

    @property
    @abstractmethod
    def T(self) -> Self: ...

    @abstractmethod
    def __add__(self, other: Self) -> Self: ...

    @abstractmethod
    def __mul__(self, scalar: Element | int) -> Self: ...

    @abstractmethod
    def __matmul__(self, other: Self) -> Self: ...

    def __sub__(self, other: Self) -> Self:
        return self + other * -1

    @abstractmethod
    def __eq__(self, other: object) -> bool: ...

    @abstractmethod
    def solve(self, right: Self) -> Self:
        """Solve a square system, or raise `Impossible`."""

    @abstractmethod
    def echelon(self) -> tuple[Self, list[int]]:
        """The reduced row echelon form, perhaps without its zero rows, and the pivot columns."""

    def pivots(self) -> list[int]:
        return self.echelon()[1]

    @abstractmethod
    def charpoly(self) -> Univariate: ...

    @abstractmethod
    def unpack(self, columns: Sequence[int] | None = None, rows: int | None = None) -> Matrix:
        """The entries as an array: all, or those of some columns in the first `rows` rows."""


class Eliminations(Protocol):
    """A field's own linear algebra on arrays."""

    def matmul(self, left: Matrix, right: Matrix) -> Matrix: ...
    def solve(self, matrix: Matrix, right: Matrix) -> Matrix: ...
    def echelon(self, matrix: Matrix) -> tuple[Matrix, list[int]]: ...
    def charpoly(self, matrix: Matrix) -> Univariate: ...


@dataclass(frozen=True, eq=False)
class ArrayMatrix(Packed):
    """For fields that FLINT has no matrices over: packing changes nothing."""

    field: Eliminations
    entries: Matrix

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.entries), self.entries.shape[1]

    @property
    def T(self) -> Self:
        return replace(self, entries=self.entries.T)

    def __add__(self, other: Self) -> Self:
        return replace(self, entries=self.entries + other.entries)

    def __mul__(self, scalar: Element | int) -> Self:
        return self if scalar == 1 else replace(self, entries=self.entries * objects([scalar]))

    def __matmul__(self, other: Self) -> Self:
        return replace(self, entries=self.field.matmul(self.entries, other.entries))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ArrayMatrix) and np.array_equal(self.entries, other.entries)

    def solve(self, right: Self) -> Self:
        return replace(self, entries=self.field.solve(self.entries, right.entries))

    def echelon(self) -> tuple[Self, list[int]]:
        rows, pivots = self.field.echelon(self.entries)
        return replace(self, entries=rows), pivots

    def charpoly(self) -> Univariate:
        return self.field.charpoly(self.entries)

    def unpack(self, columns: Sequence[int] | None = None, rows: int | None = None) -> Matrix:
        return self.entries[:rows] if columns is None else self.entries[:rows, list(columns)]


class FlintMatrix(Packed):
    __slots__ = ("native",)

    def __init__(self, native: flint.nmod_mat | flint.fmpz_mod_mat | flint.fmpq_mat) -> None:
        self.native = native

    @property
    def shape(self) -> tuple[int, int]:
        return self.native.nrows(), self.native.ncols()

    @property
    def T(self) -> Self:
        return type(self)(self.native.transpose())

    def __add__(self, other: Self) -> Self:
        return type(self)(self.native + other.native)

    def __mul__(self, scalar: Element | int) -> Self:
        return type(self)(self.native * scalar)

    def __matmul__(self, other: Self) -> Self:
        return type(self)(self.native * other.native)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FlintMatrix) and bool(self.native == other.native)

    def solve(self, right: Self) -> Self:
        # Over the rationals, elimination always pays for the determinant's length; lifting only for the answer's.
        lifting = isinstance(self.native, flint.fmpq_mat) and self.shape[0] > 8
        try:
            return type(self)(self.native.solve(right.native, **({"algorithm": "dixon"} if lifting else {})))
        except ZeroDivisionError:
            raise Impossible("singular matrix") from None

    def echelon(self) -> tuple[Self, list[int]]:
        form, rank = self.native.rref()
        pivots: list[int] = []
        for column in range(self.shape[1]):
            if len(pivots) < rank and form[len(pivots), column] != 0:
                pivots.append(column)
        return type(self)(form), pivots

    def charpoly(self) -> Univariate:
        polynomial: Univariate = self.native.charpoly()
        return polynomial

    def unpack(self, columns: Sequence[int] | None = None, rows: int | None = None) -> Matrix:
        native, (height, width) = self.native, self.shape
        if columns is None and rows in (None, height):
            return objects(native.entries()).reshape(height, width)
        rows, columns = height if rows is None else rows, range(width) if columns is None else columns
        return objects(native[i, j] for i in range(rows) for j in columns).reshape(rows, len(columns))
