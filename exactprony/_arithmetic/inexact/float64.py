"""The `numpy` back end: float64, on LAPACK."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import AbstractContextManager
from functools import cache
from typing import Any

import numpy as np
import sympy

from ..._base.values import ComplexDecimal, Value, is_printed
from ..breakdown import Undecided
from ..protocol import Logs, Matrix
from .floating import Floating, Svd

_TALL = 4096  # rows, from which on a product is much cheaper than QR


class Float64(Floating):
    name = "numpy"

    def __init__(self) -> None:
        super().__init__(53)

    def context(self) -> AbstractContextManager[Any]:
        # A trial model may overflow. It then fails the check, which needs no warning beside it.
        return np.errstate(all="ignore")

    def number(self, value: Value) -> Any:
        number = complex(value) if isinstance(value, ComplexDecimal) or not is_printed(value) else float(value)
        return number if number.imag else number.real

    def public(self, number: Any) -> Any:
        return complex(number) if number.imag else float(number.real) + 0.0  # no negative zero

    def array(self, numbers: Iterable[Any]) -> Matrix:
        if isinstance(numbers, np.ndarray) and numbers.dtype != object:
            return self.cast(numbers)
        return self.cast(np.array([self.number(number) for number in numbers]))

    def cast(self, matrix: Matrix) -> Matrix:
        if matrix.dtype == object:
            return self.array(matrix.ravel()).reshape(matrix.shape)
        return matrix.astype(complex if np.iscomplexobj(matrix) else float, copy=False)

    def portable(self, matrix: Matrix) -> Matrix:
        return matrix

    def exp(self, matrix: Matrix) -> Matrix:
        return np.asarray(np.exp(matrix))

    def machine(self, matrix: Matrix) -> Matrix:
        return matrix

    def is_complex(self, matrix: Matrix) -> bool:
        return bool(np.iscomplexobj(matrix))

    def zeros(self, rows: int, columns: int) -> Matrix:
        return np.zeros((rows, columns))

    def conjugate(self, matrix: Matrix) -> Matrix:
        return matrix.conj()

    def real(self, matrix: Matrix) -> Matrix:
        return matrix.real.copy()

    def log2abs(self, matrix: Matrix) -> Logs:
        with np.errstate(divide="ignore"):
            return np.log2(np.abs(matrix))

    def exp2(self, logs: Logs) -> Matrix:
        return np.exp2(logs)

    def unit_columns(self, matrix: Matrix) -> tuple[Matrix, Matrix]:
        factors = np.ldexp(1.0, 1 - np.frexp(np.abs(matrix).max(axis=0))[1])
        return matrix * factors, factors

    def matmul(self, left: Matrix, right: Matrix) -> Matrix:
        return left @ right

    def solve(self, matrix: Matrix, right: Matrix) -> Matrix:
        try:
            return np.linalg.solve(finite(matrix), right)
        except np.linalg.LinAlgError:
            raise Undecided("singular matrix") from None

    def least_squares(self, matrix: Matrix, right: Matrix) -> Matrix:
        size = matrix.shape[1]
        if len(matrix) < size:
            raise Undecided("fewer equations than unknowns")
        if right.shape[1] > size:
            unitary, triangle = np.linalg.qr(finite(matrix))
            return self.solve(triangle, unitary.conj().T @ right)
        triangle = triangle_of(finite(np.hstack([matrix, right])))
        return self.solve(triangle[:size, :size], triangle[:size, size:])

    def near_least_squares(self, matrix: Matrix, right: Matrix) -> tuple[Matrix | None, Matrix]:
        if len(matrix) > _TALL and np.linalg.cond(gram := finite(matrix.conj().T @ matrix)) < 4:
            return gram, matrix.conj().T @ right
        return super().near_least_squares(matrix, right)

    def svd(self, matrix: Matrix) -> Svd:
        # The singular values of a tall matrix are those of its triangle. Vectors wait until a rank is chosen.
        small = triangle_of(finite(matrix)) if len(matrix) > 2 * matrix.shape[1] else finite(matrix)
        values = np.linalg.svd(small, compute_uv=False)
        right = cache(lambda: np.linalg.svd(small, full_matrices=len(small) < small.shape[1])[2].conj().T)

        def column_space(rank: int) -> Matrix:
            if rank and values[rank - 1] > 1e-6 * values[0]:
                return matrix @ (right()[:, :rank] / values[:rank])  # type: ignore[no-any-return]
            return np.linalg.svd(matrix, full_matrices=False)[0][:, :rank]

        return Svd(self.log2abs(values), column_space, lambda rank: right()[:, rank:])

    def eigenvectors(self, matrix: Matrix) -> Matrix:
        return np.linalg.eig(finite(matrix))[1]

    def normalise(self, matrix: Matrix) -> Matrix:
        return np.linalg.qr(matrix)[0] if matrix.size else matrix

    def complement(self, matrix: Matrix) -> Matrix:
        return np.linalg.qr(matrix, mode="complete")[0][:, matrix.shape[1] :]

    def to_sympy(self, number: Any) -> Any:
        return sympy.Float(float(number.real)) + sympy.I * sympy.Float(float(number.imag))


def triangle_of(matrix: Matrix) -> Matrix:
    """The R of a QR factorisation."""
    return np.asarray(np.linalg.qr(matrix, mode="r"))


def finite(matrix: Matrix) -> Matrix:
    """LAPACK may loop or print on infinities, so they end a trial here."""
    if not np.isfinite(matrix).all():
        raise Undecided("a matrix left the range of float64")
    return matrix


FLOAT64 = Float64()
