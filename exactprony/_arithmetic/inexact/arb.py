"""The `arb` back end: multiprecision on the midpoints of FLINT's ball matrices.

FLINT has fast products and solves, but no SVD or QR. So float64 finds the directions, and Arb applies them.
"""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from typing import Any

import flint
import mpmath
import numpy as np

from ..._base.precision import working_bits
from ..._base.values import Value, midpoint
from ..breakdown import Undecided
from ..protocol import Matrix, adjoint, identity, objects
from .balls import sympy_float, to_ball
from .float64 import finite
from .floating import Floating, Svd

_TRUSTED = 1e-10  # float64 gives singular values down to this share of the largest to five digits


class Arb(Floating):
    name = "arb"

    def number(self, value: Value) -> Any:
        if type(value) in (mpmath.mpc, complex):  # the commonest by far, and FLINT reads them exactly
            return flint.acb(value)
        return to_ball(value).mid()

    def public(self, number: Any) -> Any:
        return midpoint(number if number.imag.mid() != 0 else number.real)

    def exp(self, matrix: Matrix) -> Matrix:
        return objects(number.exp().mid() for number in matrix.flat).reshape(matrix.shape)

    def is_complex(self, matrix: Matrix) -> bool:
        return flint.acb in map(type, matrix.flat)

    def _native(self, matrix: Matrix) -> Any:
        complex_entries = self.is_complex(matrix) if matrix.dtype == object else np.iscomplexobj(matrix)
        kind = flint.acb_mat if complex_entries else flint.arb_mat
        return kind(*matrix.shape, matrix.ravel().tolist()).mid()

    @staticmethod
    def _array(native: Any) -> Matrix:
        return objects(native.mid().entries()).reshape(native.nrows(), native.ncols())

    def conjugate(self, matrix: Matrix) -> Matrix:
        if not self.is_complex(matrix):
            return matrix
        return self._array(self._native(matrix.reshape(1, -1)).conjugate()).reshape(matrix.shape)

    def matmul(self, left: Matrix, right: Matrix) -> Matrix:
        """The product; either factor may hold machine numbers."""
        if not (left.size and right.size):
            return self.zeros(len(left), right.shape[1])
        return self._array(self._native(left) * self._native(right))

    def solve(self, matrix: Matrix, right: Matrix) -> Matrix:
        if not right.size:
            return right
        first, second = self._native(matrix), self._native(right)
        if type(first) is not type(second):
            first, second = flint.acb_mat(first), flint.acb_mat(second)
        try:
            return self._array(first.solve(second, algorithm="approx"))
        except ZeroDivisionError:
            raise Undecided("singular matrix") from None

    def least_squares(self, matrix: Matrix, right: Matrix) -> Matrix:
        unit, solution = self.near_least_squares(matrix, right)
        return solution if unit is None else self.solve(unit, solution)

    def near_least_squares(self, matrix: Matrix, right: Matrix) -> tuple[Matrix | None, Matrix]:
        """A projection that is right to 16 digits errs by that share of the residual only."""
        if len(matrix) < matrix.shape[1]:
            raise Undecided("fewer equations than unknowns")
        if not matrix.size:
            return None, right[:0]
        unitary, triangle = np.linalg.qr(finite(self.machine(matrix)))
        if np.linalg.cond(triangle) < 1 / _TRUSTED:
            inverse = np.linalg.solve(triangle, unitary.conj().T)
            return self.matmul(inverse, matrix), self.matmul(inverse, right)
        projection = self.machine(self.svd(matrix).range(matrix.shape[1])).conj().T
        return None, self.solve(self.matmul(projection, matrix), self.matmul(projection, right))

    def svd(self, matrix: Matrix) -> Svd:
        """Peel off the singular values that float64 can see, project their directions out, and repeat."""
        logs: list[float] = []
        stages = []
        rest, size = matrix, min(matrix.shape)
        while len(logs) < size:
            scale = np.floor(self.log2abs(rest).max())
            if scale == -np.inf or (logs and scale < logs[0] - self.bits):
                break
            visible = finite(self.machine(rest * self.exp2(np.array([-scale]))))
            _, values, right = np.linalg.svd(visible, full_matrices=len(rest) < rest.shape[1])
            count = min(int((values > _TRUSTED * values[0]).sum()), size - len(logs))
            logs += (np.log2(values[:count]) + scale).tolist()
            stages.append(_Stage(self, rest, right.conj().T, self.exp2(-np.array(logs[-count:]))))
            if len(logs) < size:
                rest = stages[-1].remainder()

        def column_space(rank: int) -> Matrix:
            if rank > len(logs):
                raise Undecided("the matrix has lower rank")
            blocks = [self.zeros(len(matrix), 0)]
            for stage in stages:
                if sum(block.shape[1] for block in blocks) < rank:
                    blocks.append(stage.directions())
            return np.hstack(blocks)[:, :rank]

        def kernel(rank: int) -> Matrix:
            basis = identity(matrix.shape[1], self)
            for stage in stages:
                if rank > 0:
                    basis = self.matmul(basis, stage.kernel(min(rank, stage.count)))
                    rank -= stage.count
            return basis[:, max(rank, 0) :]

        return Svd(np.array(logs + [-np.inf] * (size - len(logs))), column_space, kernel)

    def eigenvectors(self, matrix: Matrix) -> Matrix:
        """Newton steps from the float64 eigenvectors where those are close, else Arb's QR algorithm."""
        size = len(matrix)
        vectors, accuracy = self._chord_steps(matrix)
        for step in range(40):
            if 2 * accuracy > self.bits + 16:  # eigenvalues read off with them have twice the digits
                return vectors
            # A step doubles the digits, and half of all suffice. Slow progress means that more are lost.
            with working_bits(min(self.bits, int(min(2 * accuracy, self.bits / 2)) + 64 + 16 * step)):
                try:
                    similar = self.solve(vectors, self.matmul(matrix, vectors))
                except Undecided:
                    break
                gaps = self._array(self._native(np.diag(similar) - np.diag(similar)[:, None]))
                np.fill_diagonal(gaps, self.number(1))
                np.fill_diagonal(similar, self.number(0))
                if self.log2abs(gaps).min() == -np.inf:
                    break
                correction = similar / gaps
                error = self.log2abs(correction).max() + np.log2(size)
                if error > -4:
                    break
                vectors = self.matmul(vectors, correction + identity(size, self))
                accuracy = min(-2 * error, flint.ctx.prec - 32)
        native = flint.acb_mat(self._native(matrix))
        return self._array(native.eig(right=True, algorithm="approx")[1])

    def _chord_steps(self, matrix: Matrix) -> tuple[Matrix, float]:
        """Eigenvectors and their correct bits. With its inverse kept in float64, a step costs one product of four."""
        rough, start = np.linalg.eig(finite(self.machine(matrix)))
        vectors, values, accuracy, previous = self.cast(start), self.cast(rough), 16.0, 0.0
        gaps = rough - rough[:, None] + np.diag(np.full(len(rough), np.inf))
        with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
            while 2 * accuracy <= min(self.bits + 16, 400):
                similar = np.linalg.solve(start, self.machine(self.matmul(matrix, vectors) - vectors * values))
                correction = similar / gaps
                error = np.log2(np.abs(correction).max() * len(rough))
                if not -np.inf < error < previous - 20:
                    break
                vectors, values = vectors + self.cast(start @ correction), values + self.cast(np.diag(similar))
                accuracy, previous = min(previous - error, 45) - error, error
        return vectors, accuracy

    def normalise(self, matrix: Matrix) -> Matrix:
        if not matrix.size:
            return matrix
        basis, size = self.svd(self.unit_columns(matrix)[0]).range(matrix.shape[1]), matrix.shape[1]
        for _ in range(self.bits.bit_length()):  # each Newton–Schulz step doubles the digits
            defect = identity(size, self) - self.matmul(adjoint(basis, self), basis)
            error = self.log2abs(defect).max()
            basis = basis + self.matmul(basis, defect * self.number(0.5))
            if 2 * error < -self.bits:
                break
        return basis

    def to_sympy(self, number: Any) -> Any:
        return sympy_float(self.public(number), self.bits)


class _Stage:
    """One round of the SVD: a float64 rotation of the columns, whose first `count` then stand out."""

    def __init__(self, backend: Arb, matrix: Matrix, rotation: Matrix, factors: Matrix) -> None:
        self.backend, self.matrix, self.rotation, self.factors = backend, matrix, rotation, factors
        self.count = len(factors)
        self.directions = cache(lambda: backend.matmul(matrix, rotation[:, : self.count]) * factors)

    def _split(self, count: int) -> tuple[Matrix, Matrix]:
        """The columns after the first `count`, and their coordinates along those."""
        backend, leading = self.backend, self.directions()[:, :count]
        others = backend.matmul(self.matrix, self.rotation[:, count:])
        projection = backend.machine(leading).conj().T
        return others, backend.solve(backend.matmul(projection, leading), backend.matmul(projection, others))

    def remainder(self) -> Matrix:
        others, along = self._split(self.count)
        return others - self.backend.matmul(self.directions(), along)

    def kernel(self, count: int) -> Matrix:
        """The combinations of the stage's columns that have no part along the first `count` directions."""
        along = self._split(count)[1] * self.factors[:count, None]
        leading = self.backend.matmul(self.rotation[:, :count], along)
        return self.backend.cast(self.rotation[:, count:]) - leading
