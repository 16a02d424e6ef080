"""Prime fields, and the way back from them to the rationals."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from typing import Any

import flint
import sympy

from .field import Element, FlintField, Reduction


class PrimeField(FlintField):
    def __init__(self, prime: int) -> None:
        self.characteristic = prime
        self._word = prime < 2**63
        self._ring = flint.fmpz_mod_ctx(prime)

    @classmethod
    def at_random(cls, rng: random.Random) -> PrimeField:
        """A field of 62 bits: large enough that a nonzero minor almost never vanishes in it."""
        while not flint.fmpz(candidate := rng.randrange(2**61 + 1, 2**62, 2)).is_prime():
            pass
        return cls(candidate)

    def __reduce__(self) -> tuple[Any, ...]:
        return PrimeField, (self.characteristic,)

    def __call__(self, number: Any) -> Element:
        if isinstance(number, flint.fmpq):
            denominator = self(number.q)
            if denominator == 0:
                raise ZeroDivisionError("the prime divides a denominator")
            return self(number.p) / denominator
        return flint.nmod(number, self.characteristic) if self._word else self._ring(number)

    def _matrix(self, rows: int, columns: int, entries: list[Any]) -> Any:
        if self._word:
            return flint.nmod_mat(rows, columns, entries, self.characteristic)
        return flint.fmpz_mod_mat(rows, columns, entries, self._ring)

    def polynomial(self, coefficients: Sequence[Any]) -> Any:
        if self._word:
            return flint.nmod_poly(list(coefficients), self.characteristic)
        return flint.fmpz_mod_poly_ctx(self._ring)(list(coefficients))

    def factor(self, polynomial: Any) -> list[tuple[Any, int]]:
        return list(polynomial.factor()[1])

    def recurrence(self, sequence: Sequence[Element]) -> Any:
        """A monic polynomial of least degree that annihilates the sequence (Berlekamp–Massey)."""
        found = flint.fmpz_mod_poly_ctx(self._ring).minpoly([int(term) for term in sequence])
        return self.polynomial([int(c) for c in found.coeffs()])

    def reduction(self, rng: random.Random) -> Reduction:
        return self, self

    def lift(self, residue: Element) -> Any | None:
        """The fraction of small height with this residue, if there is one (rational reconstruction)."""
        prime = self.characteristic
        if abs(integer := (int(residue) + prime // 2) % prime - prime // 2) < prime >> 24:
            return flint.fmpq(integer)
        bound = math.isqrt(self.characteristic >> 5)  # spare bits, so that most chance residues fail
        previous, numerator, previous_denominator, denominator = self.characteristic, int(residue), 0, 1
        while numerator > bound:
            quotient = previous // numerator
            previous, numerator = numerator, previous - quotient * numerator
            previous_denominator, denominator = denominator, previous_denominator - quotient * denominator
        return flint.fmpq(numerator, denominator) if abs(denominator) <= bound else None

    def to_sympy(self, number: Element) -> Any:
        return sympy.Integer(int(number))
