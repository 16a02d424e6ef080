"""Samples as elements of an exact field, and the check that every exact answer passes."""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from typing import Self

import numpy as np

from ..._algebra.orbits import Orbit, quotient_of
from ..._algebra.quotient import Block, Quotient
from ..._algebra.sequences import Recurrence, first_deviation, generating_function
from ..._algebra.vandermonde import Monomials
from ..._arithmetic.exact.construction import field_of
from ..._arithmetic.exact.field import Field, FlintField
from ..._arithmetic.exact.powers import FAR, bounded_power
from ..._arithmetic.exact.prime_field import PrimeField
from ..._arithmetic.exact.rationals import Rationals
from ..._arithmetic.protocol import Element, Matrix, objects
from ..._base.indices import Index, IndexSet, as_array, as_tuples, graded_order
from ..._base.progress import report
from ..._base.values import Value, is_exact, is_printed, to_sympy
from ..._samples.samples import SampleSet
from ...errors import InvalidSamples

_SLOW = 50_000_000  # bits in all the samples, whose check takes most of a second


class NotExact(Exception):
    """A black box has returned a rounded value."""


@dataclass(frozen=True)
class Table:
    field: Field
    points: IndexSet
    values: Matrix

    def hankel(self, rows: Sequence[Index], columns: Sequence[Index]) -> Matrix:
        dim = self.points.dim
        return self.values[self.points.find_sums(as_array(rows, dim), as_array(columns, dim))]

    def reduced(self, rng: random.Random) -> Residues:
        """The samples modulo a random prime. Raises `Undecided` if it divides a denominator."""
        return self.mapped(*self.field.reduction(rng))

    def mapped(self, residues: Field, reduction: Callable[[Element], Element]) -> Residues:
        assert isinstance(residues, PrimeField)
        values = self.values if residues is self.field else objects(map(reduction, self.values))
        return Residues(residues, self.points, values, self)

    def fingerprint(self) -> int:
        """A number that rational samples all bear on."""
        return hash(tuple(hash(x.p) for x in self.values)) if isinstance(self.field, Rationals) else 0

    def prefix(self, length: int) -> Self:
        """The first samples in one variable."""
        indices = np.arange(length)[:, None]
        return replace(self, points=IndexSet(indices), values=self.values[self.points.find(indices)])

    @property
    def is_sequence(self) -> bool:
        return self.points.is_sequence

    @property
    def reaches_far(self) -> bool:
        """Whether some sample lies so far beyond the others that a wrong sum may be far longer there than they are."""
        return int(self.points.extent.max()) > 2 * len(self.points) + FAR

    def sequence(self) -> list[Element]:
        return list(self.values[np.argsort(self.points.indices[:, 0])])


@dataclass(frozen=True)
class Residues(Table):
    """Samples in a prime field. What is nonzero here is nonzero in `source`, the samples that they came from."""

    field: PrimeField
    source: Table


def exact_value(value: Value) -> Value:
    """Printed decimals count as the fractions that they spell. Binary floats never do."""
    if is_exact(value):
        return value
    if is_printed(value):
        return Fraction(value) if hasattr(value, "as_integer_ratio") else to_sympy(value)
    raise InvalidSamples(
        f"the value {value} is a rounded binary float, but the back end is exact. "
        "Give it as an int, a Fraction or text, or use another back end."
    )


def table_of(samples: SampleSet, modulus: int | None) -> Table:
    field, elements = field_of([exact_value(value) for value in samples.data], modulus)
    return Table(field, samples.points, elements)


def first_misfit(found: Block | Recurrence, table: Table) -> Index | None:
    """The lowest sample that the sum of these tables does not reproduce."""
    report("checking")
    field = table.field
    if isinstance(found, Recurrence):
        if table.is_sequence:
            return _index(first_deviation(table.sequence(), found.generating_function(field), field))
        if (count := int(table.points.extent[0])) <= len(found.start) ** 2:  # less than a matrix would hold
            return _lowest(table, found.values(count, field)[table.points.indices[:, 0]])
        found = found.block(field)
    return _lowest(table, Quotient.of_block(found, field).values(Monomials(table.points.indices)))


def has_samples(orbits: Sequence[Orbit], table: Table) -> bool:
    """Whether the sum of these terms gives every sample."""
    field, points = table.field, table.points
    bits = sum(value.height_bits() for value in table.values) if isinstance(field, Rationals) else 0
    report("checking", slow=bits > _SLOW)
    if table.is_sequence and isinstance(field, FlintField):  # there, products of series are fast
        return first_deviation(table.sequence(), generating_function(orbits, field), field) is None
    if table.reaches_far:
        for orbit, (axis, extent) in product(orbits, enumerate(points.extent.tolist())):
            bounded_power(orbit.node[axis], extent - 1)  # or else the check would not end
    return _lowest(table, quotient_of(orbits, field, points.dim).values(Monomials(points.indices))) is None


def _lowest(table: Table, predicted: Matrix) -> Index | None:
    wrong = table.points.indices[predicted != table.values]
    return as_tuples(wrong[graded_order(wrong)[:1]])[0] if len(wrong) else None


def _index(place: int | None) -> Index | None:
    return None if place is None else (place,)


def commute(block: Block, field: PrimeField, rng: random.Random) -> bool:
    """Test on random vectors. False is certain; True is wrong with a chance below 2^-60."""
    if len(block.tables) == 1 or not len(block.one):
        return True
    count = -(-60 // (field.characteristic.bit_length() - 1))
    entries = field.array(rng.randrange(field.characteristic) for _ in range(len(block.one) * count))
    tables, vectors = block.packed(field), field.pack(entries.reshape(-1, count))
    images = [table @ vectors for table in tables]
    return all(tables[i] @ images[j] == tables[j] @ images[i] for i in range(len(tables)) for j in range(i))
