"""Finds rank profiles on samples of any shape, modulo a prime.

A monomial joins the basis only when a nonzero minor shows it to be independent. So the basis is never larger
than the number of terms of any sum that fits, whatever happens later.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import takewhile
from operator import eq

import numpy as np

from ..._arithmetic.exact.packed import Packed
from ..._arithmetic.protocol import Matrix
from ..._base.indices import (
    Index,
    as_tuples,
    border,
    corners,
    graded_key,
    graded_order,
    has_divisors,
    least_degree,
    shifted,
    simplex,
    simplex_size,
    sumset,
)
from ..._base.limits import limit
from ..._base.progress import report
from .profile import Profile, System
from .refutation import enforce_rank, refutation_by_minor
from .table import Residues

Preference = Callable[[Matrix, Index], tuple[int, ...]]  # sorts the next monomials, given the basis's rows

_LEAP = 3  # a leap multiplies the columns by this at most, so that all earlier ones cost less than the last
_LEAP_FROM = 20  # columns; with fewer, single degrees take no time
_SPARE_ROWS = 8  # random rows beside the lowest, in a leap
_POOL = 16  # samples tried for each row wanted, before all of a large set are
_SLOW = 1_000_000  # entries, whose elimination takes most of a second


@dataclass(frozen=True)
class Elimination:
    """The echelon form of f(rows + columns), and the columns of its pivots."""

    rows: list[Index]
    columns: list[Index]
    form: Packed
    independent: list[Index]

    @classmethod
    def of(cls, table: Residues, rows: list[Index], columns: list[Index]) -> Elimination:
        report("finding the rank", slow=len(rows) * len(columns) > _SLOW)
        form, pivots = table.field.pack(table.hankel(rows, columns)).echelon()
        return cls(rows, columns, form, [columns[k] for k in pivots])

    def normal_forms(self, monomials: list[Index]) -> dict[Index, Matrix]:
        place = {column: k for k, column in enumerate(self.columns)}
        return dict(zip(monomials, self.form.unpack([place[m] for m in monomials], len(self.independent)).T))


class Search:
    def __init__(self, table: Residues, most: int | None, rng: random.Random) -> None:
        self.table, self.most, self.rng = table, most, rng
        self.points, self.dim = table.points, table.points.dim
        self.largest: list[Index] = []
        self._graded = graded_order(self.points.indices)
        self._whole = self.points.simplex_degree()
        self._thorough = self._thinned = False
        self._last: Elimination | None = None

    def profiles(self) -> Iterator[Profile]:
        """Candidates, the cheapest first. The caller checks each against all samples."""
        yield self._profile(self._by_degree())
        self._thorough = True
        if self._thinned:
            yield self._profile(self._by_degree())
        if len(self.points) > simplex_size(self.dim, self._whole):
            along: list[Preference] = [partial(_along_axis, axis) for axis in range(self.dim) if self.dim > 1]
            for key in [self._rows_lost, *along]:
                yield from map(self._profile, self._one_by_one(key))

    def _rows(self, window: Sequence[Index], spare: int | None = None) -> list[Index]:
        """Rows on which these columns are all sampled. At first, only the lowest and `spare` more at random."""
        window, count = sorted(window, key=graded_key, reverse=True), len(window) + 2
        spare = count if spare is None else spare
        if not self._thorough and len(self.points) > _POOL * (count + spare):
            pool = self._thin(self._graded, _POOL * count, _POOL * spare)
            low, high = (self.points.anchors(window, part) for part in np.split(pool, [_POOL * count]))
            if len(low) >= count and len(high) >= spare:  # on a curve, low rows alone span little
                return as_tuples(self.points.indices[self._thin(np.r_[low[:count], high], count, spare)])
        return as_tuples(self.points.indices[self._thin(self.points.anchors(window, self._graded), count, spare)])

    def _thin(self, places: Matrix, lowest: int, spare: int) -> Matrix:
        if self._thorough or len(places) <= lowest + spare:
            return places
        self._thinned = True
        return places[np.r_[:lowest, sorted(self.rng.sample(range(lowest, len(places)), spare))]]

    def _independent(self, rows: list[Index], columns: list[Index]) -> list[Index]:
        self._last = Elimination.of(self.table, rows, columns)
        found = self._last.independent
        if self.most is not None and len(found) > self.most:
            raise refutation_by_minor(self.table, rows, found[: self.most + 1])
        enforce_rank(len(found), self.most)
        return found

    def _extended(self, basis: list[Index], candidates: list[Index]) -> list[Index]:
        grown = self._independent(self._rows(basis + candidates), basis + candidates)
        if grown[: len(basis)] != basis:
            return basis  # too few rows to tell
        self.largest = max(self.largest, grown, key=len)
        return grown

    def _by_degree(self) -> list[Index]:
        basis: list[Index] = []
        degree = -1  # up to which all monomials have been tried
        while len(basis) == simplex_size(self.dim, degree) and (leap := self._leap(degree)):
            basis, degree = leap
        while candidates := [monomial for monomial in corners(basis, self.dim) if sum(monomial) == degree + 1]:
            basis, degree = self._extended(basis, candidates), degree + 1
        return basis

    def _leap(self, degree: int) -> tuple[list[Index], int] | None:
        """While all monomials are independent, as for nodes in general position, try several degrees at once."""
        size, top = simplex_size(self.dim, degree), (self._whole + 1) // 2
        room = min(max(_LEAP * size, _LEAP_FROM), _LEAP * (limit("terms") if self.most is None else self.most))
        target = top if top > degree else least_degree(self.dim, room + 1) - 1
        while simplex_size(self.dim, target) > room:  # the last leap shall end where the samples do
            target = min(target - 1, least_degree(self.dim, simplex_size(self.dim, target) // _LEAP))
        if self._thorough or target <= degree or simplex_size(self.dim, target) ** 2 > limit("matrix_entries") // 2:
            return None
        while len(rows := self._rows(columns := simplex(self.dim, target), _SPARE_ROWS)) < simplex_size(
            self.dim, target - 1
        ):
            if (target := (degree + target) // 2) <= degree + 1:
                return None
        self._thinned = self._thinned or len(self.points) > simplex_size(self.dim, self._whole)
        basis = self._independent(rows, columns)
        inside = set(basis)
        if len(basis) < size or not all(has_divisors(monomial, inside) for monomial in basis):
            return None  # too few rows to tell
        self.largest = max(self.largest, basis, key=len)
        return basis, target

    def _one_by_one(self, key: Preference) -> Iterator[list[Index]]:
        """For other shapes than a simplex, where the order of the monomials decides how far the samples reach.

        Independent monomials come in runs, and one elimination tests a run. With nodes in general position, the
        first dependent one shows that the basis is complete, so that basis is offered before the last.
        """
        basis: list[Index] = []
        spent: set[Index] = set()
        offered, length = None, 1
        while run := self._run(basis, spent, key, length):
            rows = self._rows(basis + run)
            grown = self._independent(rows, basis + run) if len(rows) > len(basis) else []
            kept = sum(1 for _ in takewhile(bool, map(eq, grown, basis + run)))
            if kept > len(basis):
                basis, length = grown[:kept], 2 * length if kept == len(basis + run) else 1
                self.largest = max(self.largest, basis, key=len)
            elif len(run) > 1:  # alone, its first monomial may have more rows
                length = 1
            else:
                spent.update(run)
                if offered is None:
                    yield (offered := basis)
        if basis != offered:
            yield basis

    def _run(self, basis: list[Index], spent: set[Index], key: Preference, length: int) -> list[Index]:
        """The monomials that would join the basis next if all were independent, while there are rows for them."""
        inside, run = set(basis), list[Index]()
        places = self.points.anchors(basis)
        candidates = set(corners(basis, self.dim)) - spent
        while candidates and len(run) < length:
            monomial = min(candidates, key=lambda m: (key(places, m), graded_key(m)))
            places = self.points.anchors([monomial], places)
            if run and len(places) <= len(inside):
                break
            run.append(monomial)
            inside.add(monomial)
            candidates.remove(monomial)
            above = (shifted(monomial, axis) for axis in range(self.dim))
            candidates.update(m for m in above if has_divisors(m, inside))
        return run

    def _rows_lost(self, places: Matrix, monomial: Index) -> tuple[int, ...]:
        return (len(places) - len(self.points.anchors([monomial], places)),)

    def _minor(self, basis: list[Index], monomials: list[Index]) -> list[Index] | None:
        if len(rows := self._rows(basis + monomials)) < len(basis):
            return None
        report("finding the rank")
        pivots = self.table.field.pivots(self.table.hankel(rows, basis).T)
        return [rows[k] for k in pivots] if len(pivots) == len(basis) else None

    def _profile(self, basis: list[Index]) -> Profile:
        monomials, last = border(basis, self.dim), self._last
        if last and last.independent == basis and set(last.columns).issuperset(monomials):
            return Profile(self.table, basis, [(last.rows, monomials)], last.normal_forms(monomials))
        if (rows := self._minor(basis, monomials)) is not None:
            return Profile(self.table, basis, [(rows, monomials)])
        return Profile(self.table, basis, self._systems(basis, monomials))

    def _systems(self, basis: list[Index], monomials: list[Index]) -> list[System]:
        """Minors for the monomials that have one. Those with few rows come first, as others can share them."""
        places = self.points.anchors(basis)
        reach = {m: set(as_tuples(self.points.indices[self.points.anchors([m], places)])) for m in monomials}
        systems: list[System] = []
        singular: list[set[Index]] = []
        for monomial in sorted(monomials, key=lambda m: len(reach[m])):
            if shared := next((own for rows, own in systems if reach[monomial].issuperset(rows)), None):
                shared.append(monomial)
            elif len(reach[monomial]) >= len(basis) and reach[monomial] not in singular:
                if (rows := self._minor(basis, [monomial])) is None:
                    singular.append(reach[monomial])
                else:
                    systems.append((rows, [monomial]))
        return systems

    def missing(self) -> list[Index]:
        """The points that would settle the largest basis seen, or else show a larger one."""
        basis = self.largest
        rows, columns = basis, basis + border(basis, self.dim)
        while not (lacking := self.points.lacking(sumset(rows, columns, self.dim))):
            rows = rows + border(rows, self.dim)
        return lacking


def _along_axis(axis: int, places: Matrix, monomial: Index) -> tuple[int, ...]:
    """A lexicographic order in which the powers of one variable come first."""
    return (*monomial[:axis], *monomial[axis + 1 :], monomial[axis])
