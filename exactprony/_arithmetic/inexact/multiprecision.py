"""The `mpmath` back end: the paper's SVD and QR at any precision. Slow, and independent of Arb's matrices."""

from __future__ import annotations

from typing import Any

import mpmath
import numpy as np

from ..._base.values import Value, midpoint
from ..breakdown import Undecided
from ..protocol import Matrix, adjoint, identity, objects
from .balls import sympy_float, to_ball
from .floating import Floating, Svd


def _native(matrix: Matrix) -> Any:
    return mpmath.matrix(matrix.tolist())


def _array(native: Any) -> Matrix:
    return objects(entry for row in native.tolist() for entry in row).reshape(native.rows, native.cols)


class Multiprecision(Floating):
    name = "mpmath"

    def number(self, value: Value) -> Any:
        return value if isinstance(value, (mpmath.mpf, mpmath.mpc)) else midpoint(to_ball(value))

    def public(self, number: Any) -> Any:
        return number if number.imag else number.real

    def is_complex(self, matrix: Matrix) -> bool:
        return mpmath.mpc in map(type, matrix.flat)

    def matmul(self, left: Matrix, right: Matrix) -> Matrix:
        columns = right.T.tolist()
        products = (mpmath.fdot(row, column) for row in left.tolist() for column in columns)
        return objects(products).reshape(len(left), len(columns))

    def _qr(self, matrix: Matrix, mode: str) -> tuple[Matrix, Matrix]:
        if matrix.shape[1] == 1:  # mpmath asks for two columns; a second one changes nothing in the first
            if len(matrix) == 1:
                return identity(1, self), matrix
            unitary, triangle = self._qr(np.hstack([matrix, self.zeros(len(matrix), 1)]), mode)
            return (unitary if mode == "full" else unitary[:, :1]), triangle[:1, :1]
        unitary, triangle = mpmath.qr(_native(matrix), mode=mode)
        return _array(unitary), _array(triangle)

    def least_squares(self, matrix: Matrix, right: Matrix) -> Matrix:
        if len(matrix) < matrix.shape[1]:
            raise Undecided("fewer equations than unknowns")
        if not matrix.size:
            return right[:0]
        unitary, triangle = self._qr(matrix, "skinny")
        if not all(np.diag(triangle)):
            raise Undecided("singular matrix")
        solution = self.matmul(adjoint(unitary, self), right)
        for row in reversed(range(len(solution))):
            known = self.matmul(triangle[row : row + 1, row + 1 :], solution[row + 1 :])
            solution[row] = (solution[row] - known[0]) / triangle[row, row]
        return solution

    solve = least_squares

    def svd(self, matrix: Matrix) -> Svd:
        left, values, right = (_array(factor) for factor in mpmath.svd(_native(matrix)))
        size = min(matrix.shape)

        def kernel(rank: int) -> Matrix:
            return self.complement(adjoint(right[:rank], self))

        return Svd(self.log2abs(values[:size, 0]), lambda rank: left[:, :rank], kernel)

    def eigenvectors(self, matrix: Matrix) -> Matrix:
        if len(matrix) == 1:
            return identity(1, self)
        # mpmath's shifts can cycle on matrices with much symmetry, which a rotation removes.
        rotation = self.cast(np.linalg.qr(np.random.default_rng(0).normal(size=matrix.shape))[0])
        rotated = self.solve(rotation, self.matmul(matrix, rotation))
        try:
            return self.matmul(rotation, _array(mpmath.eig(_native(rotated))[1]))
        except RuntimeError as failure:
            raise Undecided("the eigenvalues did not converge") from failure

    def normalise(self, matrix: Matrix) -> Matrix:
        return self._qr(matrix, "skinny")[0] if matrix.size else matrix

    def complement(self, matrix: Matrix) -> Matrix:
        if not matrix.shape[1]:
            return identity(len(matrix), self)
        return self._qr(matrix, "full")[0][:, matrix.shape[1] :]

    def to_sympy(self, number: Any) -> Any:
        return sympy_float(number, self.bits)
