"""Rates to start from: Prony's eigenvalue problem, on a Hankel matrix whose points cover all scales.

For a sum of n terms the matrix f((t_i + t_j)/2) has rank n at any points t_i, and the rates are the eigenvalues of the
pencil that it forms with the same matrix of f′. So the points can follow the function over decades.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from flint import acb_mat, arb

from ..._arithmetic.breakdown import Breakdown
from ..._arithmetic.inexact.arb import Arb
from ..._base.lazy import cached_property
from ..._base.progress import report
from .domain import Domain, clustered
from .numbers import Native, Number, from_rows, power_of_two, solved
from .sums import Rates

_LEAST_POINTS = 36
_FORWARD = {0: -60, 1: 60}  # differences for 60·f′, of order 1 and 6
_CENTRAL = {-3: -1, -2: 9, -1: -45, 1: 45, 2: -9, 3: 1}


class Hankel:
    """The matrix for up to `terms` terms, on points that follow the target to the size `tolerance`."""

    def __init__(self, domain: Domain, terms: int, tolerance: float, floor: float) -> None:
        self._domain, self._floor = domain, floor
        fences = domain.spread(clustered(2 * max(_LEAST_POINTS, 5 * terms // 2 + 12) + 1), tolerance)
        self._points = fences[1::2]  # not the ends, where f′ may be infinite
        self._room = [min((b - a).mid(), (c - b).mid()) for a, b, c in zip(fences[::2], self._points, fences[2::2])]
        self._values = self._shifted(arb(0))
        self._backend = Arb(math.ceil(domain.scale - floor) + 64)
        with self._backend.context():
            self._svd = self._backend.svd(np.array(self._values.tolist(), object))

    def _step(self, i: int, j: int) -> arb:
        return max(self._room[i], self._room[j])

    def _shifted(self, share: arb) -> Native:
        """The matrix with each point moved by a share of the room that it has."""
        rows: list[list[Number]] = []
        for i, point in enumerate(self._points):
            report("Hankel matrix", 0)
            others = enumerate(self._points[i:], i)
            points = [((point + other) / 2 + share * self._step(i, j)).mid() for j, other in others]
            rows.append([row[i] for row in rows] + self._domain.between(points))
        return from_rows(rows, self._domain.real)

    @cached_property
    def _slopes(self) -> Native:
        """The matrix of f′. The step balances the values' errors against that of the difference."""
        known = self._domain.noise - self._domain.scale if self._domain.continuous else -53
        is_precise = known / 2 < self._floor - self._domain.scale
        share = power_of_two(known / 2 if is_precise else min(known / 7 - 2, -3))
        stencil = (_FORWARD if is_precise else _CENTRAL).items()
        first, *others = (factor * (self._shifted(k * share) if k else self._values) for k, factor in stencil)
        rows = enumerate(sum(others, first).tolist())
        slopes = [[entry / (60 * share * self._step(i, j)) for j, entry in enumerate(row)] for i, row in rows]
        return from_rows(slopes, self._domain.real)

    def bound(self, terms: int) -> float:
        """A size below which no sum of so many terms has its largest error, by the theorem of Eckart and Young."""
        logs = self._svd.logs[terms:]
        return float(np.logaddexp2.reduce(2 * logs) / 2 - math.log2(len(self._points))) if len(logs) else -math.inf

    def starts(self, terms: int) -> Iterator[Rates]:
        """From the leading singular vectors, and then from the best-conditioned rows and columns.

        The former average over all entries. The latter keep the errors of fast terms out of the slow ones.
        """
        report("Hankel matrix")
        with suppress(Breakdown):
            with self._backend.context():
                vectors = self._backend.conjugate(self._svd.range(terms)).T
            yield self._rates(from_rows(vectors.tolist(), self._domain.real))
            with self._backend.context():
                chosen = np.eye(len(self._points))[self._backend.pivots(vectors)]
            yield self._rates(from_rows(chosen.tolist(), self._domain.real))

    def _rates(self, projection: Native) -> Rates:
        values, slopes = ((projection * full * projection.transpose()).mid() for full in (self._values, self._slopes))
        # A multiple rate, as x·exp(−x) has, is split by a disturbance too small to show in the error.
        disturbance = np.random.default_rng(0).standard_normal((values.nrows(),) * 2).tolist()
        slopes += type(slopes)(disturbance) * arb((1, math.floor(self._floor) - 8))
        return Rates.of(acb_mat(solved(values, slopes)).eig(algorithm="approx"), self._domain.real)
