"""Least-squares sums of each length: from the Hankel matrix, or else by continuation from shorter sums."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise

import numpy as np
from flint import acb, arb

from ..._arithmetic.breakdown import Breakdown
from .domain import Domain
from .hankel import Hankel
from .newton import Fit, refined
from .numbers import Number
from .sums import Rates

_SPACING = 4  # between neighbouring rates of a short sum on a wide interval
_TRIAL = 4  # terms: two waves, since one term alone cannot follow one
_INSERTIONS = 2  # the most promising places for a new rate that are followed up


class Ladder:
    """Fits of up to `terms` terms on one set of points, which follow the target to the size `tolerance`."""

    def __init__(self, domain: Domain, terms: int, tolerance: float, floor: float) -> None:
        self.domain, self.terms, self.tolerance, self._floor = domain, terms, tolerance, floor
        self._hankel = Hankel(domain, terms, tolerance, floor)
        self._nodes = domain.nodes(terms, tolerance)
        self._fits = {0: Fit(self._nodes, Rates((), domain.real))}

    @property
    def floor(self) -> float:
        """A mean error of this size is all rounding or noise."""
        return max(self._floor, self.domain.noise - 1)

    def bound(self, terms: int) -> float:
        """A size that the largest error of so many terms does not fall below."""
        return self._hankel.bound(terms) if self.domain.continuous else self.cost(terms)

    def cost(self, terms: int) -> float:
        return self.fit(terms).cost

    def fit(self, terms: int) -> Fit:
        if terms not in self._fits:
            fits = []
            for start in self._starts(terms):
                fits.append(refined(start, self.floor))
                if self._is_convincing(fits[-1]):
                    break
            else:
                fits.insert(0, self.fit(terms - 1))
            self._fits[terms] = min(fits, key=lambda fit: fit.cost)
        return self._fits[terms]

    def _is_convincing(self, fit: Fit) -> bool:
        """The mean error of the best sum of n terms is found to be about n/2 times the Hankel matrix's bound."""
        terms = len(fit.rates)
        return self.domain.continuous and fit.cost < max(self.bound(terms) + math.log2(terms + 4), self.floor + 2)

    def fits_noise(self, terms: int) -> bool:
        """Whether the last terms have gained no more on a table than the strongest waves in white noise do."""
        if self.domain.continuous or terms < _TRIAL:
            return False
        count = len(self._nodes.points)
        return self.bound(terms - _TRIAL) - self.bound(terms) < _TRIAL * (0.75 * math.log2(count) + 1.5) / count

    def _starts(self, terms: int) -> Iterator[Fit]:
        yield from self._tried(self._hankel.starts(terms))
        if (shorter := self.fit(terms - 1)).cost <= self.floor:
            return
        yield from sorted(self._tried(_inserted(shorter.rates)), key=lambda fit: fit.cost)[:_INSERTIONS]
        yield from self._tried(_respaced(shorter.rates))
        if not self.domain.real or terms > 1:
            yield from self._tried(_with_tone(self.fit(terms - 1 - self.domain.real)))

    def _tried(self, starts: Iterator[Rates]) -> Iterator[Fit]:
        for rates in starts:
            with suppress(Breakdown):
                yield Fit(self._nodes, rates)


def _extended(rates: Rates, rate: Number) -> Rates:
    return Rates((*rates.values, rate if rates.real else acb(rate)), rates.real)


def _inserted(rates: Rates) -> Iterator[Rates]:
    """With one more real rate: between two neighbours, or beyond the outermost."""
    levels = sorted(float(rate.real.asinh()) for rate in rates.values) or [0.0]
    beyond = [end + sign * k * math.log(_SPACING) for end, sign in ((levels[0], -1), (levels[-1], 1)) for k in (1, 3)]
    for level in [*beyond, *((low + high) / 2 for low, high in pairwise(levels))]:
        yield _extended(rates, arb(level).sinh().mid())


def _respaced(rates: Rates) -> Iterator[Rates]:
    """Real rates with one more in the same distribution, which is how best sums grow."""
    if rates.all_real and (count := len(rates)) > 1:
        levels = sorted(float(rate.asinh()) for rate in rates.values)
        levels = [2 * levels[0] - levels[1], *levels, 2 * levels[-1] - levels[-2]]
        places = np.linspace(0.75, count + 0.25, count + 1)
        yield Rates(tuple(arb(level).sinh().mid() for level in np.interp(places, range(count + 2), levels)), True)


def _with_tone(fit: Fit) -> Iterator[Rates]:
    """With the strongest frequency of the residual."""
    points = np.array(fit.nodes.points, float)
    even = np.interp(np.linspace(0, 1, 2 * len(points)), points, fit.residuals.errors)
    spectrum = np.abs(np.fft.fft(even, 8 * len(even)))
    frequencies = 2 * np.pi * np.fft.fftfreq(len(spectrum), 1 / (len(even) - 1))
    allowed = (np.abs(frequencies) > 1) & (np.abs(frequencies) < np.pi * (len(points) - 1))
    yield _extended(fit.rates, acb(-1, float(frequencies[allowed][spectrum[allowed].argmax()])))
