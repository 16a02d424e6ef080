"""The rational numbers, on FLINT."""

from __future__ import annotations

import random
from collections.abc import Sequence
from contextlib import suppress

import flint
import numpy as np
import sympy

from ..breakdown import Breakdown
from ..protocol import Element, Matrix, objects
from .field import Factors, FlintField, Reduction
from .polynomial import monic
from .prime_field import PrimeField

_LONG = 1000  # bits; for shorter entries FLINT's own elimination is as fast as lifting
_FEW = 8  # rows or coefficients; no short cut pays for so few


class Rationals(FlintField):
    def __call__(self, number: object) -> flint.fmpq:
        if isinstance(number, flint.fmpq):
            return number
        if isinstance(number, (int, flint.fmpz)):
            return flint.fmpq(number)
        if isinstance(number, sympy.Rational):
            return flint.fmpq(number.p, number.q)
        return flint.fmpq(*number.as_integer_ratio())  # type: ignore[attr-defined]

    def _matrix(self, rows: int, columns: int, entries: list[Element] | None) -> flint.fmpq_mat:
        return flint.fmpq_mat(rows, columns) if entries is None else flint.fmpq_mat(rows, columns, entries)

    def polynomial(self, coefficients: Sequence[object]) -> flint.fmpq_poly:
        if len(coefficients) <= _FEW:
            return flint.fmpq_poly(list(coefficients))
        multiple, common = self.cleared(coefficients)  # FLINT would rescale all for each new denominator
        return multiple / common

    def cleared(self, coefficients: Sequence[object]) -> tuple[flint.fmpq_poly, flint.fmpz]:
        fractions, common = list(map(self, coefficients)), flint.fmpz(1)
        denominators = [x.q for x in fractions]
        for denominator in reversed(denominators):
            if common % denominator:
                common = common.lcm(denominator)
        integers = [x.p * (common // q) for x, q in zip(fractions, denominators)]
        return flint.fmpq_poly(flint.fmpz_poly(integers)), common

    def factor(self, polynomial: flint.fmpq_poly) -> Factors:
        return [(monic(factor), power) for factor, power in polynomial.factor()[1]]

    def solve(self, matrix: Matrix, right: Matrix) -> Matrix:
        if len(matrix) > _FEW and np.count_nonzero(matrix) == np.count_nonzero(matrix.diagonal()) == len(matrix):
            quotients: Matrix = right / matrix.diagonal()[:, None]
            return quotients
        return super().solve(matrix, right)

    def echelon(self, matrix: Matrix) -> tuple[Matrix, list[int]]:
        """For long entries, lift from a minor that a prime suggests, and verify the result."""
        if min(matrix.shape) > _FEW and max(x.height_bits() for x in matrix.flat) > _LONG:
            with suppress(Breakdown):
                residues = PrimeField(2**61 - 1)
                reduced = residues.array(matrix.flat).reshape(matrix.shape)
                pivots, rows = residues.pivots(reduced), residues.pivots(reduced.T)
                form = self.solve(matrix[np.ix_(rows, pivots)], matrix[rows])
                others = np.delete(matrix, rows, axis=0)
                staircase = all((row[:pivot] == 0).all() for row, pivot in zip(form, pivots))
                if staircase and (self.matmul(others[:, pivots], form) == others).all():
                    return form, pivots
        return super().echelon(matrix)

    def fraction(self, number: flint.fmpq) -> tuple[flint.fmpz, flint.fmpz]:
        return number.p, number.q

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

    def to_sympy(self, number: flint.fmpq) -> sympy.Rational:
        return sympy.Rational.from_coprime_ints(int(number.p), int(number.q))


RATIONALS = Rationals()
