"""Prime fields, and the way back from them to the rationals."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from typing import TypeAlias

import flint
import sympy

from ..._base.lazy import cached_property
from ..breakdown import Undecided
from ..protocol import Element, Univariate
from .euclid import annihilator, short_fraction
from .field import Factors, FlintField, Reduction
from .modular_roots import Modular, RootFinder

Residue: TypeAlias = flint.nmod | flint.fmpz_mod

# Horner's rule inside FLINT beats its remainder tree up to these degrees, for primes of one word and for longer ones.
_HORNER = {True: 20_000, False: 200}


class PrimeField(FlintField):
    def __init__(self, prime: int) -> None:
        self.characteristic = prime
        self._word = prime < 2**63

    @classmethod
    def at_random(cls, rng: random.Random) -> PrimeField:
        """A field of 62 bits: large enough that a nonzero minor almost never vanishes in it."""
        while not flint.fmpz(candidate := rng.randrange(2**61 + 1, 2**62, 2)).is_prime():
            pass
        return cls(candidate)

    @cached_property
    def _ring(self) -> flint.fmpz_mod_ctx:
        return flint.fmpz_mod_ctx(self.characteristic)

    @cached_property
    def _polynomials(self) -> flint.fmpz_mod_poly_ctx:
        return flint.fmpz_mod_poly_ctx(self._ring)

    def __reduce__(self) -> tuple[object, ...]:
        return PrimeField, (self.characteristic,)

    def __call__(self, number: object) -> Residue:
        try:
            if self._word:
                return flint.nmod(number, self.characteristic)
            return self._ring(number.p) / number.q if isinstance(number, flint.fmpq) else self._ring(number)
        except ZeroDivisionError:
            raise Undecided("the prime divides a denominator") from None

    def _matrix(self, rows: int, columns: int, entries: list[Element] | None) -> flint.nmod_mat | flint.fmpz_mod_mat:
        given = (rows, columns) if entries is None else (rows, columns, entries)
        return flint.nmod_mat(*given, self.characteristic) if self._word else flint.fmpz_mod_mat(*given, self._ring)

    def polynomial(self, coefficients: Sequence[object]) -> Modular:
        if self._word:
            return flint.nmod_poly(list(coefficients), self.characteristic)
        return self._polynomials(list(coefficients))

    def evaluate(self, polynomial: Univariate, points: Sequence[Element]) -> list[Element]:
        if min(polynomial.degree(), len(points)) <= _HORNER[self._word]:
            return super().evaluate(polynomial, points)
        values = self._polynomials(integers(polynomial.coeffs())).multipoint_evaluate(integers(points))
        return [self(int(value)) for value in values]

    def linear_factors(self, polynomial: Modular) -> Factors:
        """The factors t − z with their multiplicities, which is far less work than all factors."""
        return self._linear(RootFinder(self).split(polynomial)[0])

    def factor(self, polynomial: Modular) -> Factors:
        roots, rests = RootFinder(self).split(polynomial)
        return self._linear(roots) + [(factor, power) for rest, power in rests for factor, _ in rest.factor()[1]]

    def _linear(self, roots: list[tuple[Element, int]]) -> Factors:
        return [(self.polynomial([-root, 1]), power) for root, power in roots]

    def recurrence(self, sequence: Sequence[Element]) -> Modular:
        """A monic polynomial of least degree that annihilates the sequence."""
        return annihilator(self.polynomial(sequence[::-1]), len(sequence))

    def reduction(self, rng: random.Random) -> Reduction:
        return self, self

    def lift(self, residue: Residue) -> flint.fmpq | None:
        """The fraction of small height with this residue, if there is one."""
        return short_fraction(int(residue), self.characteristic)

    def to_sympy(self, number: Residue) -> sympy.Integer:
        return sympy.Integer(int(number))


def integers(residues: Iterable[Residue]) -> list[int]:
    """FLINT's residues do not pickle, sort or pass from one of its types to another."""
    return list(map(int, residues))
