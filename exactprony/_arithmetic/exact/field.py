"""Linear algebra over an exact field. No float takes part, so every decision is a proof."""

from __future__ import annotations

import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, Any

import numpy as np

from ..protocol import Logs, Matrix, adjoint, identity, objects
from .polynomial import Polynomial

if TYPE_CHECKING:
    from .prime_field import PrimeField

Element = Any
Reduction = tuple["PrimeField", Callable[[Element], Element]]


class Field(ABC):
    """The exact back end over one field. Subclasses on FLINT replace the plain eliminations here."""

    name = "exact"
    characteristic = 0
    depth = 0  # how many fields lie below this one
    symbols: frozenset[Any] = frozenset()  # the free symbols of its elements

    @abstractmethod
    def __call__(self, number: Any) -> Element:
        """Convert an integer, a rational or an element of a field below."""

    @abstractmethod
    def factor(self, polynomial: Any) -> list[tuple[Any, int]]:
        """The monic irreducible factors, with their multiplicities."""

    @abstractmethod
    def reduction(self, rng: random.Random) -> Reduction:
        """A random homomorphism to a prime field. It raises ZeroDivisionError where it is not defined."""

    @abstractmethod
    def to_sympy(self, number: Element) -> Any: ...

    def is_squarefree(self, polynomial: Any) -> bool:
        return bool(polynomial.gcd(polynomial.derivative()).degree() == 0)

    def nonzero_factors(self, number: Element) -> list[Any]:
        """SymPy expressions in the field's symbols that must not vanish for `number` to be a unit."""
        return []

    def pole_factors(self, number: Element) -> list[Any]:
        """Those that must not vanish for `number` to be defined."""
        return []

    @property
    def zero(self) -> Element:
        return self(0)

    @property
    def one(self) -> Element:
        return self(1)

    def context(self) -> AbstractContextManager[Any]:
        return nullcontext()

    def array(self, numbers: Iterable[Any]) -> Matrix:
        return objects(map(self, numbers))

    def zeros(self, rows: int, columns: int) -> Matrix:
        return np.full((rows, columns), self.zero, dtype=object)

    def polynomial(self, coefficients: Sequence[Any]) -> Any:
        return Polynomial(self, map(self, coefficients))

    def quotients(self, numbers: Sequence[Element], divisor: Element) -> list[Element]:
        inverse = self.one / divisor
        return [number * inverse for number in numbers]

    def conjugate(self, matrix: Matrix) -> Matrix:
        return matrix

    def normalise(self, matrix: Matrix) -> Matrix:
        return matrix

    def matmul(self, left: Matrix, right: Matrix) -> Matrix:
        return left @ right if left.size and right.size else self.zeros(len(left), right.shape[1])

    def echelon(self, matrix: Matrix) -> tuple[Matrix, list[int]]:
        """The nonzero rows of the reduced row echelon form, and the pivot columns."""
        rows = matrix.copy()
        pivots: list[int] = []
        for column in range(rows.shape[1]):
            top = len(pivots)
            nonzero = [row for row in range(len(rows)) if rows[row, column] != 0]
            chosen = next((row for row in nonzero if row >= top), None)
            if chosen is None:
                continue
            pivot_row = rows[chosen, column:] * (self.one / rows[chosen, column])
            for row in nonzero:
                if row != chosen:
                    rows[row, column:] -= pivot_row * rows[row, column]
            rows[chosen, column:] = pivot_row
            rows[[top, chosen]] = rows[[chosen, top]]
            pivots.append(column)
        return rows[: len(pivots)], pivots

    def pivots(self, matrix: Matrix) -> list[int]:
        return self.echelon(matrix)[1]

    def solve(self, matrix: Matrix, right: Matrix) -> Matrix:
        rows, pivots = self.echelon(np.hstack([matrix, right]))
        if pivots != list(range(len(matrix))):
            raise ZeroDivisionError("singular matrix")
        return rows[:, len(matrix) :]

    def kernel(self, matrix: Matrix, errors: Logs | None = None) -> Matrix:
        rows, pivots = self.echelon(matrix)
        free = sorted(set(range(matrix.shape[1])) - set(pivots))
        basis = self.zeros(matrix.shape[1], len(free))
        basis[free] = identity(len(free), self)
        basis[pivots] = -rows[:, free]
        return basis

    def complement(self, matrix: Matrix) -> Matrix:
        return self.kernel(adjoint(matrix, self))

    def krylov(self, matrix: Matrix, vector: Matrix, count: int) -> Matrix:
        """The columns v, Mv, M²v, ..., `count` in all."""
        columns = [vector]
        while len(columns) < count:
            columns.append(self.matmul(matrix, columns[-1]))
        return np.hstack(columns)

    def dependence(self, columns: Matrix) -> Any | None:
        """Read columns as 1, t, t², ...: the monic polynomial of least degree that vanishes, if any."""
        rows, pivots = self.echelon(columns)
        degree = next((k for k, pivot in enumerate(pivots) if pivot != k), len(pivots))
        return None if degree == columns.shape[1] else self.polynomial([*-rows[:degree, degree], 1])

    def charpoly(self, matrix: Matrix) -> Any:
        """Berkowitz's algorithm: it divides nowhere, which keeps rational functions small."""
        polynomial = self.polynomial([1])
        for size in range(len(matrix)):
            series = [self.one, -matrix[size, size]]
            if size:
                columns = self.krylov(matrix[:size, :size], matrix[:size, size : size + 1], size)
                series += list(-self.matmul(matrix[size : size + 1, :size], columns)[0])
            polynomial = self.polynomial((polynomial * self.polynomial(series[::-1])).coeffs()[size:])
        return polynomial


class FlintField(Field):
    """A field whose matrices FLINT has."""

    @abstractmethod
    def _matrix(self, rows: int, columns: int, entries: list[Any]) -> Any: ...

    def _native(self, matrix: Matrix) -> Any:
        return self._matrix(matrix.shape[0], matrix.shape[1], matrix.ravel().tolist())

    @staticmethod
    def _array(native: Any) -> Matrix:
        return objects(native.entries()).reshape(native.nrows(), native.ncols())

    def matmul(self, left: Matrix, right: Matrix) -> Matrix:
        if not (left.size and right.size):
            return self.zeros(len(left), right.shape[1])
        return self._array(self._native(left) * self._native(right))

    def _reduced(self, matrix: Matrix) -> tuple[Any, list[int]]:
        native, rank = self._native(matrix).rref()
        pivots: list[int] = []
        for column in range(matrix.shape[1]):
            if len(pivots) < rank and native[len(pivots), column] != 0:
                pivots.append(column)
        return native, pivots

    def echelon(self, matrix: Matrix) -> tuple[Matrix, list[int]]:
        if not matrix.size:
            return matrix[:0], []
        native, pivots = self._reduced(matrix)
        return self._array(native)[: len(pivots)], pivots

    def pivots(self, matrix: Matrix) -> list[int]:
        return self._reduced(matrix)[1] if matrix.size else []

    def solve(self, matrix: Matrix, right: Matrix) -> Matrix:
        return self._array(self._native(matrix).solve(self._native(right))) if right.size else right

    def krylov(self, matrix: Matrix, vector: Matrix, count: int) -> Matrix:
        native, columns = self._native(matrix), [self._native(vector)]
        while len(columns) < count:
            columns.append(native * columns[-1])
        return np.hstack([self._array(column) for column in columns])

    def charpoly(self, matrix: Matrix) -> Any:
        return self._native(matrix).charpoly()
