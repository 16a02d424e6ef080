"""From a rank profile to the sum that it stands for, or to the proof that the bound is wrong."""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from ..._algebra.decomposition import enforce_conjugates
from ..._algebra.quotient import Block, Quotient
from ..._algebra.sequences import Recurrence
from ..._algebra.vandermonde import Monomials
from ..._arithmetic.breakdown import Undecided
from ..._arithmetic.exact.field import Field
from ..._arithmetic.exact.relations import may_be_related, require_nonzero
from ..._base.indices import Index, as_tuples, graded_key
from ..._base.lazy import cached_property
from ..._base.limits import limit
from ..._samples.grid import Grid
from .conclusion import PRIMES_TRIED, first_fit
from .conditions import require_nonsingular
from .exact_sum import ExactSum
from .profile import SHORT, Profile
from .refutation import Refuted
from .splitting import FIRST_PRIME, Orbits, Splitter
from .table import Table, commute, first_misfit


class Candidate:
    """The sum that a profile forces, if it forces one. Each question about it is answered as cheaply as it can be."""

    def __init__(self, profile: Profile, table: Table, grid: Grid, rng: random.Random) -> None:
        self.profile, self.table, self.grid, self.rng = profile, table, grid, rng
        self.size = len(profile.basis)
        self._splitter = Splitter(self._over, table.field, self.size, rng)

    def _over(self, field: Field) -> Block | Recurrence:
        if field is self.profile.residues.field:
            return self.profile.over(self.profile.residues)
        if field is self.table.field:
            return self.profile.over(self.table, self._conjugates())
        return self.profile.over(self.table.mapped(field, field))

    def _conjugates(self) -> int:
        """A lower bound on the degree of the highest node of a sequence: an irreducible factor modulo a prime.

        One wrong sample makes all nodes conjugate. This shows it before exact work that could take hours.
        """
        if self.size <= SHORT or not isinstance(found := self.profile.modular, Recurrence):
            return 0
        residues, largest = self.profile.residues, 0
        for _ in range(PRIMES_TRIED):
            assert isinstance(found, Recurrence)
            degrees = [factor.degree() for factor, _ in residues.field.factor(found.charpoly)]
            enforce_conjugates(largest := max(largest, *degrees))
            if sum(degree for degree in degrees if degree > 1) <= limit("terms"):
                break
            found = self.profile.over(residues := self.table.reduced(self.rng))
        return largest

    @cached_property
    def _commutes(self) -> bool:
        found = self.profile.modular
        return not isinstance(found, Block) or commute(found, self.profile.residues.field, self.rng)

    def quick_sum(self) -> ExactSum | None:
        """The sum, if it has rational nodes of small height. Finding those is cheaper than checking the tables."""
        if not self._commutes or (self.table.reaches_far and self.modular_misfit is not None):
            return None
        return self._fit(self._splitter.quick(self.profile.residues.field))

    def taller_sum(self) -> ExactSum | None:
        """The sum, if its nodes and weights lift from a larger prime."""
        return self._fit(self._splitter.taller())

    def thorough_sum(self) -> ExactSum:
        """The sum, for a profile that fits modulo its prime."""
        if self.profile.residues.field is FIRST_PRIME:  # if only there, the exact work would be long and in vain
            residues = self.table.reduced(self.rng)
            if first_misfit(self.profile.over(residues), residues) is not None:
                raise Undecided("the sum fits only modulo the first prime")
        if found := self._fit(self._splitter.thorough()):
            return found
        raise Undecided("the sum found modulo a prime does not fit exactly")

    def _fit(self, candidates: Iterator[Orbits]) -> ExactSum | None:
        sums = first_fit(candidates, [self.table], self.grid)
        return sums[0] if sums and sums[0].size == self.size else None

    @cached_property
    def modular_misfit(self) -> Index | None:
        """A sample that the tables miss modulo the prime; the last one, if they fail to commute."""
        witness = first_misfit(self.profile.over(self.profile.residues), self.profile.residues)
        if witness is None and not self._commutes:
            return max(as_tuples(self.table.points.indices), key=graded_key)
        return witness

    def refutation(self, witness: Index) -> Refuted:
        """For a profile as large as the bound, which fails modulo its prime.

        Direct tables reduce to the modular ones, so they fail too. Others may have the prime in a denominator.
        """
        if self.profile.is_direct and not may_be_related(self.table.field):
            return Refuted(witness)
        return Refuted(self._exact_misfit() or witness)

    def late_refutation(self, end: int, most: int) -> Refuted:
        """For the recurrence of a sequence that first fails at `end` modulo the prime, too late for order `most`.

        By Massey's lemma the order then jumps to end + 1 − size. That needs the recurrence to hold exactly until there.
        """
        if self.size == most:
            return self.refutation((end,))
        head = Candidate(self.profile, self.table.prefix(end), self.grid, self.rng)
        if may_be_related(self.table.field) or not head.quick_sum():
            [end] = self._exact_misfit() or (end,)
        if end + 1 - self.size <= most:
            raise Undecided("the recurrence holds so far only modulo the prime")
        return Refuted((end,))

    def _exact_misfit(self) -> Index | None:
        """Prove that the tables fail over the samples' own field: at a sample, or else by not commuting."""
        table, field = self.table, self.table.field
        require_nonsingular(field, self.profile.minors(table))
        found = self.profile.over(table)
        index = first_misfit(found, table)
        if index is not None and not may_be_related(field):
            return index
        block = found.block(field) if isinstance(found, Recurrence) else found
        if index is None:
            commutators = (a @ b - b @ a for a, b in combinations(block.packed(field), 2))
            defects = [entry for commutator in commutators for entry in commutator.unpack().flat if entry != 0]
        else:
            at = np.array([index])
            defects = list(Quotient.of_block(block, field).values(Monomials(at)) - table.values[table.points.find(at)])
        if not defects:
            raise Undecided("the tables fail only modulo the prime")
        require_nonzero(field, defects[0])
        return index
