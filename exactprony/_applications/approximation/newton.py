"""Least squares for a sum's weights and rates, at errors far below float64."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from flint import arb

from ..._arithmetic.breakdown import Breakdown, Undecided
from ..._arithmetic.inexact.float64 import FLOAT64
from ..._base.progress import report
from ..._solvers.inexact.scattered import fit_exponentials
from .domain import Sampled
from .numbers import Machine, Native, Number, from_rows, largest, scaled, solution, solved
from .sums import Rates, Sum

_STEPS = 40
_PATIENCE = 8  # steps without a smaller residual
_FLOAT_REACH = 40  # bits below the values, down to which float64 sees a residual's slope
_SETTLED = 0.01  # bits that a step must promise: the exchanges that follow change the fit by far more


@dataclass(frozen=True)
class Residuals:
    """Values minus sum, in units of 2**exponent."""

    errors: Machine
    exponent: int

    @property
    def size(self) -> float:
        """The size of the largest."""
        return math.log2(height) + self.exponent if (height := np.abs(self.errors).max()) else -math.inf

    @property
    def cost(self) -> float:
        """The size of their root mean square."""
        mean = np.mean(np.abs(self.errors) ** 2)
        return math.log2(mean) / 2 + self.exponent if mean else -math.inf


class Fit:
    """The least-squares weights for n given rates, and the linearisation in the rates.

    Its rows are the n terms and their n derivatives at the nodes. Normal equations square their condition, which the
    working precision allows for.
    """

    def __init__(self, nodes: Sampled, rates: Rates) -> None:
        if rates.half_waves > len(nodes.points):
            raise Undecided("a term oscillates between the points")
        self.nodes, self.rates = nodes, rates
        self._rows = from_rows([*rates.basis(nodes.points, slopes=True), nodes.values], rates.real)
        self._conjugate = self._rows if rates.real else self._rows.conjugate()
        self._gram = (self._conjugate * self._rows.transpose()).tolist()
        self.sum = Sum(rates, tuple(self.multipliers(len(rates))))
        self.residuals = self.residuals_of(self.sum.multipliers)
        self.cost = self.residuals.cost

    def _normal_matrix(self, count: int) -> Native:
        return from_rows([row[:count] for row in self._gram[:count]], self.rates.real)

    def multipliers(self, count: int) -> list[Number]:
        """Those of the combination of the first rows that is nearest to the values."""
        return solution(self._normal_matrix(count), [row[-1] for row in self._gram[:count]])

    def residuals_of(self, multipliers: Sequence[Number]) -> Residuals:
        padding = [arb(0)] * (self._rows.nrows() - len(multipliers) - 1)
        combination = from_rows([[*(-factor for factor in multipliers), *padding, arb(1)]], self.rates.real)
        return Residuals(*scaled((combination * self._rows).entries()))

    def directions(self, count: int) -> tuple[Native, Machine]:
        """A basis of the first rows' span that float64 can tell apart: multipliers and values, a column for each.

        The rows themselves are nearly dependent, but the projections of random vectors onto their span are not.
        """
        real, shape = self.rates.real, (len(self.nodes.points), count)
        random = from_rows(np.random.default_rng(0).standard_normal(shape).tolist(), real)
        multipliers = solved(self._normal_matrix(count), from_rows((self._conjugate * random).tolist()[:count], real))
        padded = from_rows(multipliers.tolist() + [[arb(0)] * count] * (self._rows.nrows() - count), real)
        values = np.array((self._rows.transpose() * padded).entries(), float if real else complex)
        return multipliers, values.reshape(shape)

    def moved(self, multipliers: Sequence[Number], share: float = 1) -> Fit:
        """At the rates that a combination of terms and derivatives stands for, or a share of the way there."""
        slopes = [share * slope for slope in multipliers[len(self.rates) :]]
        return Fit(self.nodes, self.rates.moved(self.sum.multipliers, slopes)[0])


def refined(fit: Fit, floor: float) -> Fit:
    """The least squares near this fit. Damped steps take over where plain ones do not settle."""
    best, has_settled = _stepped(fit, floor)
    if has_settled or best.cost < largest(fit.nodes.values) - _FLOAT_REACH:
        return best
    with suppress(Breakdown):
        return min(best, _stepped(_damped(best), floor)[0], key=lambda found: found.cost)
    return best


def _stepped(fit: Fit, floor: float) -> tuple[Fit, bool]:
    """The best fit on the way of Gauss–Newton steps, and whether they came to rest.

    The valley of small errors is so narrow and curved that a good step often raises the residual before the next one
    lowers it. A damped method would crawl, so a step is limited by the distances of the rates alone.
    """
    best, idle = fit, 0
    with suppress(Breakdown):  # rates have met or left the points behind; the best before that stands
        for _ in range(_STEPS):
            if fit.cost < floor:
                return fit, True
            linear = fit.multipliers(2 * len(fit.rates))
            if fit.residuals_of(linear).cost > fit.cost - _SETTLED:
                return best, True
            report("least squares")
            fit = fit.moved(linear)
            idle = 0 if fit.cost < best.cost - _SETTLED else idle + 1
            best = min(best, fit, key=lambda found: found.cost)
            if idle == _PATIENCE:
                break
    return best, False


def _damped(fit: Fit) -> Fit:
    """By variable projection in float64, from the end at which no term overflows."""
    rates = np.array(fit.rates.listed(), complex)
    end = int(rates.real.max() > -rates.real.min())
    points = np.array([point - end for point in fit.nodes.points], float)
    with FLOAT64.context():
        found = fit_exponentials(points, scaled(fit.nodes.values)[0], rates, FLOAT64, steps=_STEPS)
    return Fit(fit.nodes, Rates.of(found.frequencies.tolist(), fit.rates.real))
