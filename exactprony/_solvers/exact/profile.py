"""Rank profiles: a basis of monomials for the quotient, and the minors that give its multiplication tables."""

from __future__ import annotations

import random
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from ..._algebra.quotient import Block, Quotient
from ..._algebra.sequences import Recurrence, first_deviation
from ..._arithmetic.breakdown import Undecided
from ..._arithmetic.exact.field import Field
from ..._arithmetic.exact.prime_field import PrimeField
from ..._arithmetic.exact.rationals import Rationals
from ..._arithmetic.exact.remaindering import guesses
from ..._arithmetic.protocol import Element, Matrix, Univariate, identity
from ..._base.indices import Index, as_array, border, shifted
from ..._base.lazy import cached_property
from ..._base.limits import enforce
from .refutation import HOW_TO_FIT
from .table import Residues, Table

SHORT = 24  # terms; the exact work for so few is done before the primes could tell whether it is worth it
System = tuple[list[Index], list[Index]]  # rows, and the monomials whose normal forms they give


@dataclass(frozen=True)
class Profile:
    """In each system, f(rows + basis) has independent columns modulo the prime, and f(rows + monomials) is sampled.

    So no sum that fits has fewer terms than the basis, and in one that has as many the systems force the tables.
    `forms` and `solved` hold what the search already knows of them modulo the prime.
    """

    residues: Residues
    basis: list[Index]
    systems: list[System]
    forms: Mapping[Index, Matrix] = field(default_factory=dict)
    solved: Block | Recurrence | None = None

    @classmethod
    def of_recurrence(cls, recurrence: Recurrence, residues: Residues) -> Profile:
        basis: list[Index] = [(k,) for k in range(len(recurrence.start))]
        return cls(residues, basis, [(basis, [(len(basis),)])], solved=recurrence)

    @cached_property
    def square_systems(self) -> list[System]:
        """With just the rows of a nonzero minor."""

        def independent(rows: list[Index]) -> list[Index]:
            return [rows[k] for k in self.residues.field.pivots(self.residues.hankel(rows, self.basis).T)]

        return [(rows if len(rows) == len(self.basis) else independent(rows), own) for rows, own in self.systems]

    def minors(self, table: Table) -> list[Matrix]:
        return [table.hankel(rows, self.basis) for rows, _ in self.square_systems if rows]

    @property
    def is_direct(self) -> bool:
        """Whether each entry of the tables and the functional is a sample, or a quotient of minors by a system's."""
        solved = {monomial for _, monomials in self.systems for monomial in monomials}
        points = self.residues.points
        return solved.issuperset(border(self.basis, points.dim)) and not points.lacking(self.basis)

    @cached_property
    def modular(self) -> Block | Recurrence | None:
        """The quotient modulo the prime, or None if the systems determine no sum."""
        return self.solved or self._block(self.residues, self.forms)

    def modular_quotient(self) -> Quotient:
        found, residues = self.over(self.residues), self.residues.field
        return Quotient.of_block(found.block(residues) if isinstance(found, Recurrence) else found, residues)

    def over(self, table: Table, conjugates: int = 0) -> Block | Recurrence:
        """The quotient over the field of these samples, for a profile that has one modulo its prime.

        If so many `conjugates` are to be solved for next, it stops where their coefficients would be too long.
        """
        size = len(self.basis)
        if table.field is self.residues.field:
            found = self.modular
        elif table.points.dim == 1 and size and not table.points.lacking((k,) for k in range(2 * size)):
            found = _recurrence(table.prefix(2 * size), size, conjugates)
        else:
            found = self._block(table, {})
        if found is None:
            raise Undecided("the prime hid a coefficient")
        return found

    def _block(self, table: Table, known: Mapping[Index, Matrix]) -> Block | None:
        """The tables M_j = H_0⁻¹·H_j."""
        field, dim, size = table.field, table.points.dim, len(self.basis)
        if not size:
            return Block([field.zeros(0, 0)] * dim, field.zeros(0, 1), field.zeros(1, 0))
        forms = dict(zip(self.basis, identity(size, field).T)) | dict(known)
        for rows, monomials in () if known else self.square_systems:
            forms.update(zip(monomials, field.solve(table.hankel(rows, self.basis), table.hankel(rows, monomials)).T))
        if not self._complete(forms, field, dim):
            return None
        tables = [np.column_stack([forms[shifted(b, axis)] for b in self.basis]) for axis in range(dim)]
        one = forms[(0,) * dim][:, None]
        if not table.points.lacking(self.basis):
            return Block(tables, one, table.hankel([(0,) * dim], self.basis))
        # The samples start away from the corner, so λ comes from λ·M^α·e = f(α) on a system's rows.
        rows = self.square_systems[0][0]
        images = Block(tables, one, one.T).images(as_array(rows, dim), field)
        if len(field.pivots(images)) < size:
            return None
        return Block(tables, one, field.solve(images.T, table.hankel(rows, [(0,) * dim])).T)

    def _complete(self, forms: dict[Index, Matrix], field: Field, dim: int) -> bool:
        """Derive the normal form of z_j·t from that of t, where no samples give it."""
        unknown = [monomial for monomial in border(self.basis, dim) if monomial not in forms]
        while unknown:
            for monomial in unknown:
                for axis in range(dim):
                    if (lower := forms.get(shifted(monomial, axis, -1))) is None:
                        continue
                    used = np.flatnonzero(lower != 0)
                    raised = [forms.get(shifted(self.basis[k], axis)) for k in used]
                    if all(column is not None for column in raised):
                        forms[monomial] = sum((v * c for v, c in zip(raised, lower[used])), lower * field.zero)
                        break
            if not any(monomial in forms for monomial in unknown):
                return False
            unknown = [monomial for monomial in unknown if monomial not in forms]
        return True


def _recurrence(table: Table, order: int, conjugates: int) -> Recurrence | None:
    """The recurrence of this order that 2·order samples determine."""
    field, sequence, basis = table.field, table.sequence(), [(k,) for k in range(order)]
    if isinstance(table, Residues):
        charpoly = table.field.recurrence(sequence)
    elif isinstance(field, Rationals) and order > SHORT:
        charpoly = _lifted_recurrence(table, conjugates)
    else:
        charpoly = field.polynomial(
            [*-field.solve(table.hankel(basis, basis), table.hankel(basis, [(order,)])).ravel(), 1]
        )
    return Recurrence(charpoly, sequence[:order]) if charpoly.degree() == order else None


def _lifted_recurrence(table: Table, conjugates: int) -> Univariate:
    """The samples' Hankel matrix has far longer minors than a true recurrence has coefficients."""
    field, sequence, order = table.field, table.sequence(), len(table.points) // 2

    def image(residues: PrimeField) -> list[Element]:
        if (charpoly := residues.recurrence(list(map(residues, sequence)))).degree() != order:
            raise Undecided("the primes disagree on the order")
        return list(charpoly.coeffs())

    def allow(digits: float) -> None:
        # A coefficient at a root of a polynomial of degree d has its discriminant in the denominator.
        cause = f"the coefficients of {order} terms would have more than {{}} digits (is a sample wrong? {HOW_TO_FIT})"
        enforce("digits", digits * max(1, 2 * conjugates), cause)

    def annihilates(charpoly: Univariate) -> bool:
        series = Recurrence(charpoly, sequence[:order]).generating_function(field)
        return charpoly.degree() == order and first_deviation(sequence, series, field) is None

    found: Iterator[Univariate] = guesses(image, random.Random(table.fingerprint()), allow)
    return next(filter(annihilates, found))
