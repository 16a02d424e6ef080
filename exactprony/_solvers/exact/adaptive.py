"""Samples a black box as far as its values ask, and no further."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ..._arithmetic.exact.construction import Host
from ..._arithmetic.protocol import objects
from ..._base.indices import (
    Index,
    IndexSet,
    as_array,
    border,
    corners,
    cross_size,
    graded_key,
    hyperbolic_cross,
    simplex,
    sumset,
)
from ..._base.limits import limit
from ..._base.progress import report
from ..._base.values import is_exact
from ..._samples.blackbox import BlackBox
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
        self._host: Host
        self._reduction: Callable[[Any], Any]
        self._count = 0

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
            self.modular = Table(self.modular.field, points, residues)
        else:  # a new value may lie outside the field of the earlier ones
            self._host = Host(values, self.options.modulus)
            self.exact = Table(self._host.field, points, self._host.elements)
            prime_field, self._reduction = self._host.field.reduction(self.rng)
            self.modular = Table(prime_field, points, objects(map(self._reduction, self._host.elements)))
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
                (*witness[:j], k, *[0] * (self.dim - j - 1)) for j, top in enumerate(witness) for k in range(top + 1)
            ]

    def _sequence(self, extra: list[Index]) -> Profile:
        length, order = max(len(extra), 1), -1
        while order < 0 or length <= 2 * order:
            # Each round may rebuild a larger field, so those get fewer rounds for a few more samples.
            length = max(length, 2 * order + 1 if order < 3 or not self.exact.field.depth else 4 * order)
            self.sample((k,) for k in range(length))
            order = recurrence_order(self.modular.prefix(length), self.most)
            enforce_rank(order, self.most)
        return Profile.of_sequence(order)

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
                raise Refuted(refuting_sample(self.modular, sorted(tried, key=graded_key), grown[: self.most + 1]))
            enforce_rank(len(grown), self.most)
            chosen = [tried[k] for k in self.modular.field.pivots(hankel[:, pivots].T)]
            if len(grown) > len(basis):
                basis, rows, extra, whole = grown, chosen, [], False
            elif whole:
                return Profile(basis, [(chosen, columns[len(basis) :])])
            else:
                whole = True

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
