"""Samples a black box as far as its values ask, and no further."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from ..._algebra.quotient import degree_of
from ..._arithmetic.exact.construction import Host
from ..._arithmetic.exact.rationals import Rationals
from ..._arithmetic.protocol import Element, objects
from ..._base.indices import Index, IndexSet, as_array, border, corners, sumset
from ..._base.limits import limit
from ..._base.progress import report
from ..._base.values import is_exact
from ..._samples.blackbox import BlackBox
from ..options import Options
from ..plan import further_rounds, proof_points
from .fitting import Candidate
from .profile import Profile
from .recurrence import shortest_recurrence
from .refutation import enforce_rank, refutation_by_minor
from .splitting import FIRST_PRIME
from .table import NotExact, Residues, Table, first_misfit

_STEPWISE = 32  # up to this order a sequence grows value by value; then by a sixteenth, to keep the rounds few


class Sampler:
    """Keeps a black box's values in a field that holds them all, and modulo a prime."""

    def __init__(self, box: BlackBox, options: Options, rng: random.Random, first: bool) -> None:
        self.box, self.options, self.rng, self.dim = box, options, rng, box.dim
        self.most = options.most_terms(box.dim)
        self.exact: Table
        self.modular: Residues
        self._host: Host
        self._profile: Profile
        self._reduction: Callable[[Element], Element]
        self._count, self._tried, self._first = 0, 0, first

    def sample(self, indices: Iterable[Index]) -> None:
        self.box.sample(indices)
        values = list(self.box.values.values())
        if not (new := values[self._count :]):
            return
        if not all(map(is_exact, new)):
            raise NotExact
        points = IndexSet(as_array(self.box.values, self.dim))
        if self._count and (elements := self._host.convert(new)) is not None:
            self.exact = Table(self.exact.field, points, np.concatenate([self.exact.values, elements]))
            residues = np.concatenate([self.modular.values, objects(map(self._reduction, elements))])
            self.modular = Residues(self.modular.field, points, residues, self.exact)
        else:  # a new value may lie outside the field of the earlier ones
            self._host = Host(values, self.options.modulus)
            self.exact = Table(field := self._host.field, points, self._host.elements)
            fast = self._first and isinstance(field, Rationals)
            prime_field, self._reduction = (FIRST_PRIME, FIRST_PRIME) if fast else field.reduction(self.rng)
            self.modular = self.exact.mapped(prime_field, self._reduction)
        self._count = len(values)

    def candidate(self) -> Candidate:
        """Grow rows and columns until the rank stands still, and the sum then holds at further points."""
        basis: list[Index] = []
        rows: list[Index] = []
        extra: list[Index] = []
        while True:
            self._profile = self._sequence(extra) if self.dim == 1 else self._flat(basis, rows, extra)
            basis, rows = self._profile.basis, self._profile.systems[0][0]
            witness = self._test()
            candidate = Candidate(self._current(), self.exact, self.box.grid, self.rng)
            if witness is None:
                return candidate
            if len(basis) == self.most:
                raise candidate.refutation(witness)
            # If every row on a path from the origin obeyed the relations, the sample at its end would too.
            extra = [
                (*witness[:j], k, *[0] * (self.dim - j - 1)) for j, top in enumerate(witness) for k in range(top + 1)
            ]

    def _sequence(self, extra: list[Index]) -> Profile:
        length = max(len(extra), 1)
        while True:
            self.sample((k,) for k in range(length))
            profile, end = shortest_recurrence(self.modular.prefix(length), self.most)
            if end is not None and self.most is not None:
                candidate = Candidate(profile, self.exact.prefix(length), self.box.grid, self.rng)
                raise candidate.late_refutation(end, self.most)
            enforce_rank(order := len(profile.basis), self.most)
            if length > 2 * order:
                return profile
            # Each round may rebuild a larger field, so those get fewer rounds for a few more samples.
            length = 4 * order if order >= 3 and self.exact.field.depth else 2 * order + 1 + order // _STEPWISE * 4

    def _flat(self, basis: list[Index], rows: list[Index], extra: list[Index]) -> Profile:
        """Only corners can extend a basis that is closed under division; the whole border then confirms it."""
        room = 2 * (limit("terms") if self.most is None else self.most) + 8
        whole = False
        while True:
            report("finding the rank")
            columns, tried = (
                known + (border(known, self.dim) if whole else corners(known, self.dim)[:room])
                for known in (basis, rows)
            )
            tried = list(dict.fromkeys(tried + extra))
            self.sample(sumset(tried, columns, self.dim))
            hankel = self.modular.hankel(tried, columns)
            pivots = self.modular.field.pivots(hankel)
            grown = [columns[k] for k in pivots]
            if self.most is not None and len(grown) > self.most:
                raise refutation_by_minor(self.modular, tried, grown[: self.most + 1])
            enforce_rank(len(grown), self.most)
            chosen = [tried[k] for k in self.modular.field.pivots(hankel[:, pivots].T)]
            if len(grown) > len(basis):
                basis, rows, extra, whole = grown, chosen, [], False
            elif whole:
                return Profile(self.modular, basis, [(chosen, columns[len(basis) :])])
            else:
                whole = True

    def _current(self) -> Profile:
        """The profile on all samples so far. A larger field has brought another prime, which must solve again."""
        profile = self._profile
        if profile.residues is not self.modular:
            same = profile.residues.field is self.modular.field
            self._profile = replace(profile, residues=self.modular, solved=profile.modular if same else None)
        return self._profile

    def _test(self) -> Index | None:
        """A point where the profile's sum is wrong. Cheap points come first; those that prove it, last."""
        basis, self._tried = self._profile.basis, 0
        reach, zero = 2 * max(map(sum, basis), default=-1) + 2, not basis and self.most is None
        for points in further_rounds(self.box, reach, self.options.seed, zero=zero):
            if (witness := self._misfit(points)) is not None:
                return witness

        def degree() -> int:
            return degree_of(self._current().modular_quotient().hilbert_function())

        return self._misfit(proof_points(self.box, self.options, len(basis), degree))

    def _misfit(self, points: list[Index]) -> Index | None:
        """Among these points, and all others on which the profile has not been tried."""
        self.sample(points)
        table, rest = self.modular, slice(self._tried, None)
        if self._tried == len(table.points):
            return None
        untried = replace(table, points=IndexSet(table.points.indices[rest]), values=table.values[rest])
        self._tried = len(table.points)
        return first_misfit(self._current().over(table), untried)
