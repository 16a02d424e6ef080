"""From a rank profile to orbits of nodes, by the cheapest arithmetic that works."""

from __future__ import annotations

import random
from collections.abc import Iterator

from ..._algebra.orbits import Orbit, OutsideField, decompose, factors_of, numerator, simple_orbit
from ..._backends.exact.prime_field import PrimeField
from ..._backends.exact.rationals import Rationals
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
    """Orbits for the caller to check. Rational nodes are first sought modulo primes, where nothing swells."""
    if isinstance(table.field, Rationals):
        for prime in (None, *(_LARGE_PRIMES if len(profile.basis) >= _WORTH_LIFTING else ())):
            try:
                if prime:
                    modular = Table(PrimeField(prime), table.points, PrimeField(prime).array(table.values))
                orbits = orbits_of(profile, modular, rng)
            except (OutsideField, ZeroDivisionError):
                break
            assert isinstance(modular.field, PrimeField)
            lifted = [orbit.mapped(modular.field.lift) for orbit in orbits]
            if all(x is not None for orbit in lifted for x in (*orbit.node, *orbit.weights.values())):
                yield lifted
    yield orbits_of(profile, table, rng)
