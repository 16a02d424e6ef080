"""What the search asks of a function on an interval and of a table alike, and the error curves that they give."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from flint import arb

from ..._base.lazy import cached_property
from .function import Span
from .numbers import Floats, Machine, Number, Places, largest
from .sums import Sum

CURVE_BITS = 17  # an error curve is known to 1e-5 of its height, a hundredth of what `EVENNESS` tolerates
EVENNESS = 1e-3  # extrema within this share of each other count as equal


@dataclass(frozen=True)
class Sampled:
    """The target's values at rising points."""

    points: Sequence[arb]
    values: Sequence[Number]


@dataclass(frozen=True)
class ErrorCurve:
    """Target minus sum, at points that include all extrema, in units of 2**exponent and right to `slack`."""

    sum: Sum
    positions: Floats
    errors: Machine
    exponent: int
    slack: float
    sampled: Callable[[Places], Sampled]

    @cached_property
    def height(self) -> float:
        return float(np.abs(self.errors).max())

    @property
    def size(self) -> float:
        """log2 of the largest error, slack included."""
        return math.log2(bound) + self.exponent if (bound := self.height + self.slack) else -math.inf

    def peaks(self, count: int) -> Places:
        """The highest local maxima of the modulus."""
        heights = np.pad(np.abs(self.errors), 1)
        places = np.flatnonzero((heights[1:-1] >= heights[:-2]) & (heights[1:-1] > heights[2:]))
        return np.sort(places[np.argsort(-heights[places + 1])[:count]])

    def alternant(self, count: int) -> Places | None:
        """So many extrema of alternating sign, the highest among them, whose lowest is as high as can be."""
        if np.iscomplexobj(self.errors):
            return None
        extrema = self._alternating(np.flatnonzero(self.errors))
        if len(extrema) < count:
            return None
        heights = np.abs(self.errors[extrema])
        levels, low, high = np.sort(heights), 0, len(extrema)
        while high - low > 1:
            middle = (low + high) // 2
            enough = len(self._alternating(extrema[heights >= levels[middle]])) >= count
            low, high = (middle, high) if enough else (low, middle)
        extrema = self._alternating(extrema[heights >= levels[low]])
        first = min(int(np.abs(self.errors[extrema]).argmax()), len(extrema) - count)
        return extrema[first : first + count]

    def _alternating(self, places: Places) -> Places:
        """The highest of each run of one sign."""
        errors = self.errors[places].real
        runs = np.cumsum(np.diff(np.sign(errors), prepend=0) != 0)
        order = np.lexsort((-np.abs(errors), runs))
        return np.asarray(places[order[np.diff(runs, prepend=0) != 0]])

    def level(self, count: int) -> float:
        """The height that the error certainly reaches so many times with alternating signs, over the largest error."""
        if (places := self.alternant(count)) is None:
            return 0.0
        return max(0.0, float(np.abs(self.errors[places]).min()) - self.slack) / (self.height + self.slack)

    @property
    def equioscillates(self) -> bool:
        """Whether the largest error alternates at one more point than the sum has parameters."""
        return self.level(2 * len(self.sum.rates) + 1) >= 1 - EVENNESS


class Domain(Protocol):
    """A target with the set on which its error counts. Sizes are binary logarithms."""

    span: Span
    real: bool
    scale: float  # the size of the largest value
    most_terms: float  # more are not determined
    continuous: bool  # whether `between` gives the target's own values

    @property
    def noise(self) -> float:
        """The size of the values' own errors, as far as they have shown."""

    def spread(self, shares: Floats, tolerance: float) -> list[arb]:
        """Points for these shares of 0 to 1: dense where the target varies by more than the tolerance."""

    def between(self, points: Sequence[arb]) -> list[Number]:
        """Values at any points."""

    def nodes(self, terms: int, tolerance: float) -> Sampled:
        """Enough points to fit so many terms on."""

    def error_curve(self, candidate: Sum, expected: float) -> ErrorCurve:
        """The error everywhere, given about how large it is."""


def scale_of(values: Sequence[Number]) -> float:
    """The size of the largest value. Any will do if all are zero."""
    return size if (size := largest(values)) > -math.inf else 0.0


def clustered(count: int) -> Floats:
    """Shares from 0 to 1 that crowd towards both ends, as the extrema of a best error do."""
    return np.sin(np.linspace(0, np.pi / 2, count)) ** 2
