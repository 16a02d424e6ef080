"""Finds rank profiles on samples of any shape, modulo a prime.

A monomial joins the basis only when a nonzero minor shows it to be independent. So the basis is never larger
than the number of terms of any sum that fits, whatever happens later.
"""

from __future__ import annotations

import random
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..._algebra.quotient import Block, Quotient
from ..._algebra.vandermonde import Monomials
from ..._arithmetic.exact.prime_field import PrimeField
from ..._base.indices import Index, add, as_tuples, border, corners, graded_key, graded_order, simplex_size, sumset
from ..._base.limits import exceeded, limit
from ..._base.progress import report
from .profile import Profile, Table


class Refuted(Exception):
    """No sum within the bound fits, as the sample at `args[0]` shows."""


def enforce_rank(rank: int, most: int | None) -> None:
    """Without a caller's bound, stop samples that are no short sum from growing the basis for ever."""
    if most is None and rank > limit("terms"):
        cause = f"no exponential sum with fewer than {rank} terms fits exactly (for rounded values, pass noise=)"
        raise exceeded("terms", cause)


def refuting_sample(table: Table, rows: Sequence[Index], columns: Sequence[Index]) -> Index:
    """The last sample of the first nonzero minor on these independent columns."""
    chosen = [rows[k] for k in table.field.pivots(table.hankel(rows, columns).T)]
    return add(max(chosen, key=graded_key), max(columns, key=graded_key))


def recurrence_order(table: Table, most: int | None) -> int:
    """The order of the shortest recurrence of a sequence."""
    field, sequence = table.field, table.sequence()
    assert isinstance(field, PrimeField)
    order = int(field.recurrence(sequence).degree())
    if most is not None and order > most:
        lengths = range(len(sequence))
        raise Refuted((bisect_left(lengths, True, key=lambda k: field.recurrence(sequence[: k + 1]).degree() > most),))
    return order


def first_misfit(quotient: Quotient, table: Table) -> Index | None:
    """The lowest sample that a sum does not reproduce: the check that every exact answer passes."""
    report("checking")
    wrong = table.points.indices[quotient.values(Monomials(table.points.indices)) != table.values]
    return as_tuples(wrong[graded_order(wrong)[:1]])[0] if len(wrong) else None


def commute(block: Block, field: PrimeField, rng: random.Random) -> bool:
    """Test on random vectors, enough that a wrong answer has a chance below 2^-60."""
    count = -(-60 // (field.characteristic.bit_length() - 1))
    entries = field.array(rng.randrange(field.characteristic) for _ in range(len(block.one) * count))
    images = np.hstack([field.matmul(table, entries.reshape(-1, count)) for table in block.tables])
    products = [np.hsplit(field.matmul(table, images), len(block.tables)) for table in block.tables]
    return all((products[i][j] == products[j][i]).all() for i in range(len(products)) for j in range(i))


class Search:
    def __init__(self, table: Table, most: int | None, rng: random.Random) -> None:
        self.table, self.most, self.rng = table, most, rng
        self.points, self.dim = table.points, table.points.dim
        self.largest: list[Index] = []
        self._graded = graded_order(self.points.indices)
        self._thorough = self._thinned = False

    def profiles(self) -> Iterator[Profile]:
        """Candidates, the cheapest first. The caller checks each against all samples."""
        if self.table.is_sequence:
            profile = Profile.of_sequence(recurrence_order(self.table, self.most))
            self.largest = profile.basis
            if 2 * len(profile.basis) <= len(self.points):
                yield profile
            return
        yield self._profile(self._by_degree())
        self._thorough = True
        if self._thinned:
            yield self._profile(self._by_degree())
        if len(self.points) > simplex_size(self.dim, self.points.simplex_degree()):
            yield self._profile(self._one_by_one(lambda basis, monomial: -len(self._rows([monomial, *basis]))))
            for axis in range(self.dim if self.dim > 1 else 0):
                yield self._profile(self._one_by_one(partial(_along_axis, axis)))

    def _rows(self, window: Sequence[Index]) -> list[Index]:
        """Rows on which these columns are all sampled. At first, only the lowest and some at random."""
        places = self.points.anchors(sorted(window, key=graded_key, reverse=True), self._graded)
        count = len(window) + 2
        if not self._thorough and len(places) > 2 * count:
            self._thinned = True
            places = places[[*range(count), *sorted(self.rng.sample(range(count, len(places)), count))]]
        return as_tuples(self.points.indices[places])

    def _extended(self, basis: list[Index], candidates: list[Index]) -> list[Index]:
        report("finding the rank")
        columns = basis + candidates
        rows = self._rows(columns)
        pivots = self.table.field.pivots(self.table.hankel(rows, columns))
        if pivots[: len(basis)] != list(range(len(basis))):
            return basis  # too few rows to tell
        grown = [columns[k] for k in pivots]
        if self.most is not None and len(grown) > self.most:
            raise Refuted(refuting_sample(self.table, rows, grown[: self.most + 1]))
        enforce_rank(len(grown), self.most)
        self.largest = max(self.largest, grown, key=len)
        return grown

    def _by_degree(self) -> list[Index]:
        basis: list[Index] = []
        while True:
            degree = sum(basis[-1]) + 1 if basis else 0
            candidates = [monomial for monomial in corners(basis, self.dim) if sum(monomial) == degree]
            if not candidates or (grown := self._extended(basis, candidates)) == basis:
                return basis
            basis = grown

    def _one_by_one(self, key: Callable[[list[Index], Index], Any]) -> list[Index]:
        """For other shapes than a simplex, where the order of the monomials decides how far the samples reach."""
        basis: list[Index] = []
        spent: set[Index] = set()
        while candidates := [monomial for monomial in corners(basis, self.dim) if monomial not in spent]:
            monomial = min(candidates, key=partial(key, basis))
            basis = self._extended(basis, [monomial])
            spent.add(monomial)
        return basis

    def _minor(self, basis: list[Index], monomials: list[Index]) -> list[Index] | None:
        rows = self._rows(basis + monomials)
        pivots = self.table.field.pivots(self.table.hankel(rows, basis).T)
        return [rows[k] for k in pivots] if len(pivots) == len(basis) else None

    def _profile(self, basis: list[Index]) -> Profile:
        monomials = border(basis, self.dim)
        if (rows := self._minor(basis, monomials)) is not None:
            return Profile(basis, [(rows, monomials)])
        systems: dict[tuple[Index, ...], list[Index]] = {}
        for monomial in monomials:
            if (rows := self._minor(basis, [monomial])) is not None:
                systems.setdefault(tuple(rows), []).append(monomial)
        return Profile(basis, [(list(rows), shared) for rows, shared in systems.items()])

    def missing(self) -> list[Index]:
        """The points that would settle the largest basis seen, or else show a larger one."""
        basis = self.largest
        if self.table.is_sequence:
            return [(k,) for k in range(len(self.points), 2 * len(basis))]
        rows, columns = basis, basis + border(basis, self.dim)
        while not (lacking := self.points.lacking(sumset(rows, columns, self.dim))):
            rows = rows + border(rows, self.dim)
        return lacking


def _along_axis(axis: int, basis: list[Index], monomial: Index) -> tuple[int, ...]:
    """A lexicographic order in which the powers of one variable come first."""
    return (*monomial[:axis], *monomial[axis + 1 :], monomial[axis])
