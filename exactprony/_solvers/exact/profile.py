"""Rank profiles: a basis of monomials for the quotient, and the minors that give its multiplication tables."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._algebra.quotient import Block, Quotient
from ..._arithmetic.exact.field import Field
from ..._arithmetic.protocol import Matrix, identity, objects
from ..._base.indices import Index, IndexSet, as_array, border, shifted


@dataclass(frozen=True)
class Table:
    """Samples as elements of a field."""

    field: Field
    points: IndexSet
    values: Matrix

    def hankel(self, rows: Sequence[Index], columns: Sequence[Index]) -> Matrix:
        dim = self.points.dim
        return self.values[self.points.find_sums(as_array(rows, dim), as_array(columns, dim))]

    def reduced(self, rng: random.Random) -> Table:
        """The samples modulo a random prime. Raises ZeroDivisionError if it divides a denominator."""
        residues, reduction = self.field.reduction(rng)
        return self if residues is self.field else Table(residues, self.points, objects(map(reduction, self.values)))

    def prefix(self, length: int) -> Table:
        """The first samples in one variable."""
        indices = np.arange(length)[:, None]
        return Table(self.field, IndexSet(indices), self.values[self.points.find(indices)])

    @property
    def is_sequence(self) -> bool:
        return self.points.dim == 1 and int(self.points.extent[0]) == len(self.points)

    def sequence(self) -> list[object]:
        return self.values[np.argsort(self.points.indices[:, 0])].tolist()  # type: ignore[no-any-return]


@dataclass(frozen=True)
class Profile:
    """Each system (rows, monomials) has f(rows + basis) nonsingular, and every f(rows + monomials) sampled."""

    basis: list[Index]
    systems: list[tuple[list[Index], list[Index]]]

    @classmethod
    def of_sequence(cls, order: int) -> Profile:
        basis: list[Index] = [(k,) for k in range(order)]
        return cls(basis, [(basis, [(order,)])])

    def block(self, table: Table) -> Block | None:
        """The tables M_j = H_0⁻¹·H_j, or None if the systems determine no sum."""
        field, dim, size = table.field, table.points.dim, len(self.basis)
        forms = dict(zip(self.basis, identity(size, field).T))
        for rows, monomials in self.systems:
            forms.update(zip(monomials, field.solve(table.hankel(rows, self.basis), table.hankel(rows, monomials)).T))
        if not size:
            return Block([field.zeros(0, 0)] * dim, field.zeros(0, 1), field.zeros(1, 0))
        if not self._complete(forms, field, dim):
            return None
        tables = [np.column_stack([forms[shifted(b, axis)] for b in self.basis]) for axis in range(dim)]
        one = forms[(0,) * dim][:, None]
        if not table.points.lacking(self.basis):
            return Block(tables, one, table.hankel([(0,) * dim], self.basis))
        # The samples start away from the corner, so λ comes from λ·M^α·e = f(α) on a system's rows.
        rows = self.systems[0][0]
        images = Block(tables, one, one.T).images(as_array(rows, dim), field)
        if len(field.pivots(images)) < size:
            return None
        return Block(tables, one, field.solve(images.T, table.hankel(rows, [(0,) * dim])).T)

    def quotient(self, table: Table) -> Quotient:
        """For a profile that is known to give tables modulo a prime."""
        if (block := self.block(table)) is None:
            raise ZeroDivisionError("the prime hid a coefficient")
        return Quotient.of_block(block, table.field)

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
