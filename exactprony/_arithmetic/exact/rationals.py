"""The rational numbers, on FLINT."""

from __future__ import annotations

import random
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import flint
import numpy as np
import sympy

from ..protocol import Matrix, objects
from .field import Element, FlintField, Reduction
from .polynomial import monic
from .prime_field import PrimeField

_LONG = 1000  # bits


class Rationals(FlintField):
    def __call__(self, number: Any) -> Element:
        if isinstance(number, (int, flint.fmpz, flint.fmpq)):
            return flint.fmpq(number)
        if isinstance(number, sympy.Rational):
            return flint.fmpq(number.p, number.q)
        return flint.fmpq(*number.as_integer_ratio())

    def _matrix(self, rows: int, columns: int, entries: list[Any]) -> Any:
        return flint.fmpq_mat(rows, columns, entries)

    def polynomial(self, coefficients: Sequence[Any]) -> Any:
        return flint.fmpq_poly(list(coefficients))

    def factor(self, polynomial: Any) -> list[tuple[Any, int]]:
        return [(monic(factor), power) for factor, power in polynomial.factor()[1]]

    def solve(self, matrix: Matrix, right: Matrix) -> Matrix:
        if len(matrix) <= 8 or not right.size:
            return super().solve(matrix, right)
        nonzero = matrix != 0
        if nonzero.sum() == len(matrix) and nonzero.diagonal().all():
            return right / matrix.diagonal()[:, None]
        # Elimination always pays for the determinant's length; p-adic lifting only for the answer's.
        return self._array(self._native(matrix).solve(self._native(right), algorithm="dixon"))

    def echelon(self, matrix: Matrix) -> tuple[Matrix, list[int]]:
        """For long entries, lift from a minor that a prime suggests, and verify the result."""
        if min(matrix.shape) > 8 and max(x.height_bits() for x in matrix.flat) > _LONG:
            with suppress(ZeroDivisionError):
                residues = PrimeField(2**61 - 1)
                reduced = residues.array(matrix.flat).reshape(matrix.shape)
                pivots, rows = residues.pivots(reduced), residues.pivots(reduced.T)
                form = self.solve(matrix[np.ix_(rows, pivots)], matrix[rows])
                others = np.delete(matrix, rows, axis=0)
                staircase = all((row[:pivot] == 0).all() for row, pivot in zip(form, pivots))
                if staircase and (self.matmul(others[:, pivots], form) == others).all():
                    return form, pivots
        return super().echelon(matrix)

    def normalise(self, matrix: Matrix) -> Matrix:
        """Scale each column to coprime integers, keeping its sign."""
        scaled = matrix.copy()
        for place in range(matrix.shape[1]):
            integers = flint.fmpq_poly(matrix[:, place].tolist()).numer()
            integers //= integers.content()
            scaled[:, place] = objects(flint.fmpq(integers[row]) for row in range(len(matrix)))
        return scaled

    def reduction(self, rng: random.Random) -> Reduction:
        residues = PrimeField.at_random(rng)
        return residues, residues

    def to_sympy(self, number: Element) -> Any:
        return sympy.Rational.from_coprime_ints(int(number.p), int(number.q))


RATIONALS = Rationals()
