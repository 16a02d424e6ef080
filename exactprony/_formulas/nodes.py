"""The nodes of orbits under their SymPy names, in the order in which results list them."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import TypeVar

import flint
import sympy

from .._algebra.orbits import Orbit, is_plain
from .._arithmetic.exact.field import Field
from .._arithmetic.exact.prime_field import integers
from .._arithmetic.exact.rationals import RATIONALS, Rationals
from .._arithmetic.exact.roots import accurate_ball, ball, height_bits
from .._arithmetic.protocol import Element
from .._base.lazy import cached_property
from .naming import Conjugates, name_of
from .square_roots import conjugates_of

Item = TypeVar("Item")
_FIRST_BITS = 128  # enough to tell nearly all parts apart that differ


class NamedNodes:
    """`orbits` are in the order of the quotient. Without `sort`, so are the nodes. Names are made on first use."""

    def __init__(self, field: Field, orbits: Sequence[Orbit], sort: bool = True) -> None:
        self.field, self.sort = field, sort
        self.orbits = sorted(orbits, key=lambda orbit: not is_plain(orbit))
        # Fractions and residues name and order themselves, which keeps thousands of terms cheap.
        prime = bool(field.characteristic) or isinstance(field, Rationals)
        self.are_rational = prime and not any(orbit.extension for orbit in orbits)

    @cached_property
    def conjugates(self) -> list[Conjugates | None]:
        return [None if o.extension is None else conjugates_of(o.extension, o.node) for o in self.orbits]

    def names(self, place: int, numbers: Sequence[Element], own_name: bool = False) -> list[tuple[sympy.Expr, ...]]:
        """Numbers of one orbit's field, as they are at each of its nodes."""
        if conjugates := self.conjugates[place]:
            return list(zip(*(conjugates.names(number, own_name) for number in numbers)))
        return [tuple(name_of(number, self.field, own_name) for number in numbers)]

    def balls(self, place: int, number: Element) -> list[flint.acb]:
        """One such number at each node, at FLINT's current precision."""
        conjugates = self.conjugates[place]
        return conjugates.balls(number) if conjugates else [ball(self.field.to_sympy(number), estimate=True)]

    @cached_property
    def by_orbit(self) -> list[list[tuple[sympy.Expr, ...]]]:
        return [self.names(place, orbit.node, own_name=True) for place, orbit in enumerate(self.orbits)]

    @cached_property
    def order(self) -> list[int]:
        """For each node in the public order, its place in the order of the quotient."""
        places = range(sum(orbit.degree for orbit in self.orbits))
        if not self.sort:
            return list(places)
        if self.are_rational:
            keys = [
                integers(o.node) if self.field.characteristic else list(map(RATIONALS, o.node)) for o in self.orbits
            ]
            return sorted(places, key=lambda k: keys[k][0] if len(keys[k]) == 1 else keys[k])
        nodes = [node for nodes in self.by_orbit for node in nodes]
        ranks = _ranks(list({z for node in nodes for z in node if z.is_number}))
        return sorted(
            places, key=lambda k: [(0, ranks[z]) if z in ranks else (1, sympy.default_sort_key(z)) for z in nodes[k]]
        )

    def in_order(self, by_orbit: Sequence[Sequence[Item]]) -> list[Item]:
        """From an item for each node of each orbit, the items in the public order."""
        items = [item for group in by_orbit for item in group]
        return [items[place] for place in self.order]

    @cached_property
    def points(self) -> tuple[tuple[sympy.Expr, ...], ...]:
        if self.are_rational:
            return tuple(tuple(map(self.field.to_sympy, self.orbits[k].node)) for k in self.order)
        return tuple(self.in_order(self.by_orbit))

    @cached_property
    def multiplicities(self) -> tuple[int, ...]:
        return tuple(self.in_order([[orbit.multiplicity] * orbit.degree for orbit in self.orbits]))

    def named(self, rows: Sequence[Sequence[Element]]) -> list[list[sympy.Expr]]:
        """From a row of numbers for each orbit, in its own field, their names at each node in the public order."""
        return [list(row) for row in self.in_order([self.names(place, row) for place, row in enumerate(rows)])]


def _ranks(numbers: list[sympy.Expr]) -> dict[sympy.Expr, tuple[int, int]]:
    """The ranks of the real and of the imaginary parts. The numbers alone set the precision that decides on a tie."""
    for bits in (_FIRST_BITS, 2 * (_FIRST_BITS + max(map(height_bits, numbers), default=0))):
        balls = [accurate_ball(z, bits, estimate=True) for z in numbers]
        reals = _rising([z.real for z in balls])
        if len(set(reals)) == len(numbers):
            break
    return dict(zip(numbers, zip(reals, _rising([z.imag for z in balls]))))


def _rising(parts: list[flint.arb]) -> list[int]:
    ranks = [0] * len(parts)
    for lower, upper in pairwise(sorted(range(len(parts)), key=lambda k: parts[k].mid())):
        ranks[upper] = ranks[lower] + (not parts[lower].overlaps(parts[upper]))
    return ranks
