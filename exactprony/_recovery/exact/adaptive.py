"""Samples a black box as far as its values ask, and no further."""

from __future__ import annotations

import random
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from ..._backends.exact.construction import field_of
from ..._backends.exact.rationals import Rationals
from ..._limits import limit
from ..._progress import report
from ..._sampling.blackbox import BlackBox
from ..._sampling.indices import (
    Index,
    IndexSet,
    as_array,
    border,
    cross_size,
    graded_key,
    hyperbolic_cross,
    simplex,
    sumset,
)
from ..._sampling.values import is_exact
from ..options import Options
from ..plan import further_points
from .profile import Profile, Table
from .search import Refuted, enforce_rank, first_misfit, recurrence_order, refuting_sample


class NotExact(Exception):
    """The black box has returned a rounded value."""


class Sampler:
    """Keeps a black box's values in a field that holds them all, and modulo a prime."""

    def __init__(self, box: BlackBox, options: Options, rng: random.Random) -> None:
        self.box, self.options, self.rng, self.dim = box, options, rng, box.dim
        self.most = options.most_terms(box.dim)
        self.exact: Table
        self.modular: Table
        self._count = 0

    def sample(self, indices: Iterable[Index]) -> None:
        self.box.sample(indices)
        values = list(self.box.values.values())
        if not (new := values[self._count :]):
            return
        if not all(map(is_exact, new)):
            raise NotExact
        points = IndexSet(as_array(self.box.values, self.dim))
        rational = all(isinstance(value, (int, Fraction)) for value in new)
        if self._count and (self.options.modulus or (rational and isinstance(self.exact.field, Rationals))):
            elements = field_of(new, self.options.modulus)[1]
            self.exact = Table(self.exact.field, points, np.concatenate([self.exact.values, elements]))
            residues = np.concatenate([self.modular.values, self.modular.field.array(elements)])
            self.modular = Table(self.modular.field, points, residues)
        else:  # a new value may lie outside the field of the earlier ones
            field, elements = field_of(values, self.options.modulus)
            self.exact = Table(field, points, elements)
            self.modular = self.exact.reduced(self.rng)
        self._count = len(values)

    def profile(self) -> Profile:
        """Grow rows and columns until the rank stands still, and the sum then holds at further points."""
        basis: list[Index] = []
        rows: list[Index] = []
        extra: list[Index] = []
        while True:
            profile = self._sequence(extra) if self.dim == 1 else self._flat(basis, rows, extra)
            basis, rows = profile.basis, profile.systems[0][0]
            if (witness := self._test(profile)) is None:
                return profile
            if len(basis) == self.most:
                raise Refuted(witness)
            # If every row on a path from the origin obeyed the relations, the sample at its end would too.
            extra = [
                (*witness[:j], k, *[0] * (self.dim - j - 1))
                for j, top in enumerate(witness)
                for k in range(top + 1)
            ]

    def _sequence(self, extra: list[Index]) -> Profile:
        length, order = max(len(extra), 1), -1
        while order < 0 or length <= 2 * order:
            length = max(length, 2 * order + 1)
            self.sample((k,) for k in range(length))
            order = recurrence_order(self.modular.prefix(length), self.most)
            enforce_rank(order, self.most)
        return Profile.of_sequence(order)

    def _flat(self, basis: list[Index], rows: list[Index], extra: list[Index]) -> Profile:
        while True:
            report("finding the rank")
            columns = basis + border(basis, self.dim)
            tried = list(dict.fromkeys(rows + border(rows, self.dim) + extra))
            self.sample(sumset(tried, columns, self.dim))
            hankel = self.modular.hankel(tried, columns)
            pivots = self.modular.field.pivots(hankel)
            grown = [columns[k] for k in pivots]
            if self.most is not None and len(grown) > self.most:
                raise Refuted(
                    refuting_sample(self.modular, sorted(tried, key=graded_key), grown[: self.most + 1])
                )
            enforce_rank(len(grown), self.most)
            chosen = [tried[k] for k in self.modular.field.pivots(hankel[:, pivots].T)]
            if len(grown) == len(basis):
                return Profile(basis, [(chosen, columns[len(basis) :])])
            basis, rows, extra = grown, chosen, []

    def _test(self, profile: Profile) -> Index | None:
        """A point where the profile's sum is wrong. Cheap points come first; those that prove it, last."""
        rank, reach = len(profile.basis), 2 * max(map(sum, profile.basis), default=-1) + 2
        self.sample(further_points(self.dim, reach, random.Random(f"{self.options.seed} {reach}")))
        witness = self._misfit(profile)
        if witness is None and (proof := self._proof(profile, rank)):
            self.sample(proof)
            witness = self._misfit(profile)
        return witness

    def _misfit(self, profile: Profile) -> Index | None:
        return first_misfit(profile.quotient(self.modular), self.modular)

    def _proof(self, profile: Profile, rank: int) -> list[Index]:
        bound, degree = self.options.bound, self.options.degree
        if degree is not None and rank != self.most:
            return simplex(self.dim, degree + len(profile.quotient(self.modular).hilbert_function()) - 1)
        if bound is None:
            return []
        # A nonzero minor of the bound's size is a proof already; the cross then tests the bound itself.
        affordable = cross_size(self.dim, bound + rank, limit("evaluations")) <= min(
            4 * len(self.box.values) + 1000, limit("evaluations") - len(self.box.values)
        )
        return hyperbolic_cross(self.dim, bound + rank) if affordable or rank != self.most else []
