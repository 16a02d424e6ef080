"""Linear algebra over an exact field. No float takes part, so every decision is a proof."""

from __future__ import annotations

import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from operator import mul

import flint
import numpy as np
import sympy

from ..breakdown import Impossible
from ..protocol import Element, Logs, Matrix, Univariate, adjoint, identity, objects
from .packed import ArrayMatrix, FlintMatrix, Packed
from .polynomial import Polynomial, balanced

Factors = list[tuple[Univariate, int]]
Reduction = tuple["Field", Callable[[Element], Element]]  # a prime field, and the way into it

_LARGE = 4096  # entries; below, looking for zeros takes as long as packing them
_STRIDE = 101  # a prime, so that the sample does not fall into few columns


class Field(ABC):
    """The exact back end over one field. Subclasses on FLINT replace the plain eliminations here."""

    name = "exact"
    characteristic = 0
    depth = 0  # how many fields lie below this one
    symbols: frozenset[sympy.Symbol] = frozenset()  # the free symbols of its elements

    @abstractmethod
    def __call__(self, number: object) -> Element:
        """Convert an integer, a rational or an element of a field below."""

    @abstractmethod
    def factor(self, polynomial: Univariate) -> Factors:
        """The monic irreducible factors, with their multiplicities."""

    @abstractmethod
    def reduction(self, rng: random.Random) -> Reduction:
        """A random homomorphism to a prime field. It raises `Undecided` where it is not defined."""

    @abstractmethod
    def to_sympy(self, number: Element) -> sympy.Expr: ...

    def is_squarefree(self, polynomial: Univariate) -> bool:
        return polynomial.gcd(polynomial.derivative()).degree() == 0

    def fraction(self, number: Element) -> tuple[Element, Element | int]:
        """A numerator and a denominator, where those are cheaper to compute with than the number."""
        return number, 1

    def cleared(self, coefficients: Sequence[object]) -> tuple[Univariate, Element | int]:
        """The same for a polynomial: a multiple of it, and the factor."""
        return self.polynomial(coefficients), 1

    def nonzero_factors(self, number: Element) -> list[sympy.Expr]:
        """SymPy expressions in the field's symbols that must not vanish for `number` to be a unit."""
        return []

    def pole_factors(self, number: Element) -> list[sympy.Expr]:
        """Those that must not vanish for `number` to be defined."""
        return []

    @property
    def zero(self) -> Element:
        return self(0)

    @property
    def one(self) -> Element:
        return self(1)

    def context(self) -> AbstractContextManager[object]:
        return nullcontext()

    def array(self, numbers: Iterable[object]) -> Matrix:
        return objects(map(self, numbers))

    def zeros(self, rows: int, columns: int) -> Matrix:
        return np.full((rows, columns), self.zero, dtype=object)

    def polynomial(self, coefficients: Sequence[object]) -> Univariate:
        return Polynomial(self, map(self, coefficients))

    def product(self, polynomials: Sequence[Univariate]) -> Univariate:
        return balanced(polynomials or [self.polynomial([1])], mul)

    def evaluate(self, polynomial: Univariate, points: Sequence[Element]) -> list[Element]:
        return list(map(polynomial, points))

    def quotients(self, numbers: Sequence[Element], divisor: Element) -> Sequence[Element]:
        inverse = self.one / divisor
        return [number * inverse for number in numbers]

    def conjugate(self, matrix: Matrix) -> Matrix:
        return matrix

    def normalise(self, matrix: Matrix) -> Matrix:
        return matrix

    def pack(self, matrix: Matrix) -> Packed:
        return ArrayMatrix(self, matrix)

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
            raise Impossible("singular matrix")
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

    def krylov(self, matrix: Matrix | Packed, vector: Matrix, count: int) -> Matrix:
        """The columns v, Mv, M²v, ..., `count` in all."""
        packed, columns = matrix if isinstance(matrix, Packed) else self.pack(matrix), [self.pack(vector)]
        while len(columns) < count:
            columns.append(packed @ columns[-1])
        return np.hstack([column.unpack() for column in columns])

    def dependence(self, columns: Matrix) -> Univariate | None:
        """Read columns as 1, t, t², ...: the monic polynomial of least degree that vanishes, if any."""
        rows, pivots = self.echelon(columns)
        degree = next((k for k, pivot in enumerate(pivots) if pivot != k), len(pivots))
        return None if degree == columns.shape[1] else self.polynomial([*-rows[:degree, degree], 1])

    def charpoly(self, matrix: Matrix) -> Univariate:
        """Berkowitz's algorithm: it divides nowhere, which keeps rational functions small."""
        polynomial = self.polynomial([1])
        for size in range(len(matrix)):
            series = [self.one, -matrix[size, size]]
            if size:
                columns = self.krylov(matrix[:size, :size], matrix[:size, size : size + 1], size)
                series += list(-self.matmul(matrix[size : size + 1, :size], columns)[0])
            polynomial = self.polynomial((polynomial * self.polynomial(series[::-1])).coeffs()[size:])
        return polynomial

    def determinant(self, matrix: Matrix) -> Element:
        return self.charpoly(matrix)[0] * int((-1) ** len(matrix))


class FlintField(Field):
    """A field whose matrices FLINT has."""

    @abstractmethod
    def _matrix(self, rows: int, columns: int, entries: list[Element] | None) -> flint.nmod_mat | flint.fmpq_mat:
        """FLINT's matrix of these entries, row by row; without any, of zeros."""

    def pack(self, matrix: Matrix) -> Packed:
        rows, columns = matrix.shape
        # Multiplication tables are mostly zeros. A sample of the entries shows whether it pays to skip those.
        if matrix.size > _LARGE and 2 * np.count_nonzero(sample := matrix.flat[::_STRIDE]) < len(sample):
            native, places = self._matrix(rows, columns, None), np.nonzero(matrix)
            for place, entry in zip(zip(*(axis.tolist() for axis in places)), matrix[places].tolist()):
                native[place] = entry
            return FlintMatrix(native)
        return FlintMatrix(self._matrix(rows, columns, matrix.ravel().tolist()))

    def matmul(self, left: Matrix, right: Matrix) -> Matrix:
        if not (left.size and right.size):
            return self.zeros(len(left), right.shape[1])
        return (self.pack(left) @ self.pack(right)).unpack()

    def echelon(self, matrix: Matrix) -> tuple[Matrix, list[int]]:
        if not matrix.size:
            return matrix[:0], []
        form, pivots = self.pack(matrix).echelon()
        rows, free = self.zeros(len(pivots), matrix.shape[1]), sorted(set(range(matrix.shape[1])) - set(pivots))
        rows[range(len(pivots)), pivots] = objects([self.one])
        rows[:, free] = form.unpack(free, len(pivots))
        return rows, pivots

    def pivots(self, matrix: Matrix) -> list[int]:
        return self.pack(matrix).pivots() if matrix.size else []

    def solve(self, matrix: Matrix, right: Matrix) -> Matrix:
        return self.pack(matrix).solve(self.pack(right)).unpack() if right.size else right

    def charpoly(self, matrix: Matrix) -> Univariate:
        return self.pack(matrix).charpoly()
