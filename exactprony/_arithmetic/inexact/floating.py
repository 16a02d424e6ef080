"""What the floating-point back ends share: scaling, and rank decisions from singular values."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import Any

import mpmath
import numpy as np

from ..._base.precision import working_bits
from ..._base.values import Value
from ..protocol import Logs, Matrix, adjoint, identity, objects
from .balls import log2_of


@dataclass(frozen=True)
class Svd:
    """Singular values as falling binary logarithms; for a rank, bases of the range and of the kernel."""

    logs: Logs
    range: Callable[[int], Matrix]
    kernel: Callable[[int], Matrix]


@dataclass(frozen=True)
class Scaling:
    """Whole logarithms of row and column factors that bring every entry's error to at most 1."""

    rows: Logs
    columns: Logs
    threshold: float  # the errors move no singular value of the scaled matrix by more than 2**threshold

    @classmethod
    def of(cls, errors: Logs) -> Scaling:
        rows, columns = np.zeros(len(errors)), np.zeros(errors.shape[1])
        if errors.min() == errors.max():
            rows -= np.ceil(errors.max())
            return cls(rows, columns, math.log2(errors.size) / 2 + errors.max() + rows[0])
        # Centring removes growth at one rate exactly; Ruiz's iteration levels what several rates leave.
        rows = -errors.mean(axis=1)
        columns = -(errors + rows[:, None]).mean(axis=0)
        scaled = errors + rows[:, None] + columns
        for _ in range(8):
            row_excess, column_excess = scaled.max(axis=1) / 2, scaled.max(axis=0) / 2
            rows, columns = rows - row_excess, columns - column_excess
            scaled -= row_excess[:, None] + column_excess
        # Powers of two scale without rounding.
        rows, columns = np.floor(rows + columns.mean()), np.floor(columns - columns.mean())
        return cls(rows, columns, math.log2(np.exp2(2 * (errors + rows[:, None] + columns)).sum()) / 2)


class Floating(ABC):
    """A floating-point back end. This base class suits numbers that NumPy holds as Python objects."""

    name: str

    def __init__(self, bits: int) -> None:
        self.bits = bits

    @abstractmethod
    def number(self, value: Value) -> Any:
        """Round a sample's value, or pass one of this back end's numbers through."""

    @abstractmethod
    def public(self, number: Any) -> Any:
        """The number as results hold it: float or complex, mpf or mpc."""

    @abstractmethod
    def is_complex(self, matrix: Matrix) -> bool: ...

    @abstractmethod
    def matmul(self, left: Matrix, right: Matrix) -> Matrix: ...

    @abstractmethod
    def solve(self, matrix: Matrix, right: Matrix) -> Matrix: ...

    @abstractmethod
    def least_squares(self, matrix: Matrix, right: Matrix) -> Matrix:
        """Minimise |matrix·x − right| for independent columns of similar size."""

    def near_least_squares(self, matrix: Matrix, right: Matrix) -> tuple[Matrix | None, Matrix]:
        """The same solution as (A, B) with A·x = B, and A near 1 or None for 1, where that saves work."""
        return None, self.least_squares(matrix, right)

    @abstractmethod
    def svd(self, matrix: Matrix) -> Svd: ...

    @abstractmethod
    def eigenvectors(self, matrix: Matrix) -> Matrix: ...

    @abstractmethod
    def normalise(self, matrix: Matrix) -> Matrix: ...

    @abstractmethod
    def to_sympy(self, number: Any) -> Any: ...

    def _exponent(self, number: Any) -> float:
        """log2 |number|, for numbers beyond the range of float64."""
        public = self.public(number)
        return log2_of(max(abs(public.real), abs(public.imag)))

    def context(self) -> AbstractContextManager[Any]:
        return working_bits(self.bits)

    def array(self, numbers: Iterable[Any]) -> Matrix:
        return objects(map(self.number, numbers))

    def cast(self, matrix: Matrix) -> Matrix:
        """Convert an array of machine numbers, or of results' numbers."""
        return self.array(matrix.ravel().tolist()).reshape(matrix.shape)

    def portable(self, matrix: Matrix) -> Matrix:
        """The matrix in results' numbers, which pickle, unlike FLINT's balls."""
        return objects(map(self.public, matrix.flat)).reshape(matrix.shape)

    def exp(self, matrix: Matrix) -> Matrix:
        return self.array(mpmath.exp(self.public(number)) for number in matrix.flat).reshape(matrix.shape)

    def machine(self, matrix: Matrix) -> Matrix:
        return matrix.astype(complex if self.is_complex(matrix) else float)

    def zeros(self, rows: int, columns: int) -> Matrix:
        return np.full((rows, columns), self.number(0), dtype=object)

    def conjugate(self, matrix: Matrix) -> Matrix:
        if not self.is_complex(matrix):
            return matrix
        return objects(z.conjugate() if z.imag != 0 else z for z in matrix.flat).reshape(matrix.shape)

    def real(self, matrix: Matrix) -> Matrix:
        return objects(z.real for z in matrix.flat).reshape(matrix.shape)

    def log2abs(self, matrix: Matrix) -> Logs:
        with np.errstate(all="ignore"):
            logs: Logs = np.log2(np.abs(matrix.astype(complex)))
        extreme = np.abs(logs) > 1000
        logs[extreme] = [self._exponent(number) for number in matrix[extreme]]
        return logs

    def exp2(self, logs: Logs) -> Matrix:
        two = self.number(2)
        whole = np.floor(np.where(np.isfinite(logs), logs, 0))
        scaled = zip(np.exp2(logs - whole).tolist(), whole.astype(int).tolist())
        return objects(two**exponent * mantissa for mantissa, exponent in scaled)

    def unit_columns(self, matrix: Matrix) -> tuple[Matrix, Matrix]:
        """The matrix with each column's largest entry near 1, and the factors that did it."""
        sizes = self.log2abs(matrix).max(axis=0)
        factors = self.exp2(-np.floor(np.where(np.isfinite(sizes), sizes, 0)))
        return matrix * factors, factors

    def diagonal_of_product(self, left: Matrix, right: Matrix) -> Matrix:
        return np.asarray((left * right.T).sum(axis=1))

    def scaled(self, matrix: Matrix, scaling: Scaling) -> Matrix:
        scaled: Matrix = matrix * self.exp2(scaling.rows)[:, None] * self.exp2(scaling.columns)
        return scaled

    def kernel(self, matrix: Matrix, errors: Logs | None = None) -> Matrix:
        if errors is None:
            errors = np.full(matrix.shape, self.log2abs(matrix).max() + 4 - self.bits)
        scaling = Scaling.of(errors)
        svd = self.svd(self.scaled(matrix, scaling))
        return self.unscaled_kernel(svd, int((svd.logs > scaling.threshold).sum()), scaling.columns)

    def unscaled_kernel(self, svd: Svd, rank: int, column_logs: Logs) -> Matrix:
        return self.normalise(svd.kernel(rank) * self.exp2(column_logs - column_logs.max())[:, None])

    def complement(self, matrix: Matrix) -> Matrix:
        if not matrix.shape[1]:
            return identity(len(matrix), self)
        return self.svd(adjoint(matrix, self)).kernel(matrix.shape[1])

    def pivots(self, matrix: Matrix) -> list[int]:
        import scipy.linalg  # slow to import, and seldom needed

        if not matrix.size:
            return []
        _, order = scipy.linalg.qr(self.machine(matrix), mode="r", pivoting=True)
        return sorted(order[: len(matrix)].tolist())
