"""From a rank profile to orbits of nodes, by the cheapest arithmetic that works."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from itertools import chain

from ..._algebra.orbits import Orbit, OutsideField, decompose, factors_of, numerator, simple_orbit
from ..._algebra.quotient import Block
from ..._arithmetic.exact.field import Field
from ..._arithmetic.exact.prime_field import PrimeField
from ..._arithmetic.exact.rationals import Rationals
from .profile import Profile, Table

# Fractions of 8, 37 and 190 digits lift from the search's prime and these two; integers of twice as many.
_LARGE_PRIMES = (2**255 - 19, 2**1279 - 1)
_WORTH_LIFTING = 12  # below this many terms, solving over the rationals is as fast


def orbits_of(profile: Profile, table: Table, rng: random.Random) -> list[Orbit]:
    field = table.field
    if table.is_sequence and profile.basis:  # the recurrence is the characteristic polynomial: no matrix needed
        sequence = table.sequence()
        if isinstance(field, PrimeField):
            charpoly = field.recurrence(sequence)
        else:
            [(rows, top)] = profile.systems
            charpoly = field.polynomial([*-field.solve(table.hankel(rows, rows), table.hankel(rows, top)).ravel(), 1])
        factors = factors_of(charpoly, field)
        if all(power == 1 for _, power in factors):
            derivative, residues = charpoly.derivative(), numerator(charpoly, sequence, field)
            return [simple_orbit(factor, derivative, residues, [None], field) for factor, _ in factors]
    return decompose(profile.quotient(table).blocks[0], field, rng)


def candidates(profile: Profile, table: Table, modular: Table, rng: random.Random) -> Iterator[list[Orbit]]:
    """Orbits for the caller to check."""

    def over(field: Field) -> list[Orbit]:
        known = table if field is table.field else modular if field is modular.field else None
        return orbits_of(profile, known or Table(field, table.points, field.array(table.values)), rng)

    return _modulo_primes_first(over, table.field, modular.field, len(profile.basis))


def candidates_of_tables(block: Block, field: Field, residues: Field, rng: random.Random) -> Iterator[list[Orbit]]:
    """The same from given multiplication tables."""

    def over(home: Field) -> list[Orbit]:
        *tables, one, functional = (
            home.array(matrix.flat).reshape(matrix.shape) for matrix in (*block.tables, block.one, block.functional)
        )
        return decompose(Block(tables, one, functional), home, rng)

    return _modulo_primes_first(over, field, residues, len(block.one))


def _modulo_primes_first(
    orbits_over: Callable[[Field], list[Orbit]], field: Field, first: Field, size: int
) -> Iterator[list[Orbit]]:
    """Rational nodes are first sought modulo primes, where nothing swells."""
    if isinstance(field, Rationals):
        assert isinstance(first, PrimeField)
        for residues in chain([first], map(PrimeField, _LARGE_PRIMES if size >= _WORTH_LIFTING else ())):
            try:
                lifted = [orbit.mapped(residues.lift) for orbit in orbits_over(residues)]
            except (OutsideField, ZeroDivisionError):
                break
            if all(x is not None for orbit in lifted for x in (*orbit.node, *orbit.weights.values())):
                yield lifted
    yield orbits_over(field)
