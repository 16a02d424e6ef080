"""Values at scattered points. Their error counts at those points alone."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from flint import acb, arb
from scipy.interpolate import make_interp_spline

from ..._arithmetic.inexact.balls import to_ball
from ..._base.progress import report
from ..._base.values import Value
from .domain import CURVE_BITS, ErrorCurve, Sampled, scale_of
from .function import Span, bits_in
from .numbers import Floats, Number, Places, power_of_two, scaled
from .sums import Sum

_MOST_NODES = 1000  # for least squares; the exchanges bring in any other point that matters


class Table:
    """The `Domain` of pairs (x, value), by rising x."""

    continuous = False
    most_terms: float

    def __init__(self, rows: Sequence[tuple[Value, Value]]) -> None:
        self.span = Span.of(rows[0][0], rows[-1][0])
        start, length = self.span.start, self.span.length
        self._points = [((to_ball(x) - start) / length).mid() for x, _ in rows]
        values = [to_ball(value).mid() for _, value in rows]
        self.real = all(value.imag == 0 for value in values)
        self._values: list[Number] = [value.real for value in values] if self.real else list(map(acb, values))
        self.scale, self.most_terms = scale_of(self._values), len(rows) // 2
        self.noise = self.scale - min(bits_in(value) for _, value in rows) + 2
        self._positions = np.array(self._points, float)
        self._floats, self._exponent = scaled(self._values)
        distinct, places = np.unique(self._positions, return_index=True)
        self._spline = make_interp_spline(distinct, self._floats[places], k=min(3, len(distinct) - 1))

    def spread(self, shares: Floats, tolerance: float) -> list[arb]:
        return list(map(arb, np.interp(shares, np.linspace(0, 1, len(self._points)), self._positions).tolist()))

    def between(self, points: Sequence[arb]) -> list[Number]:
        """From a spline, which is good enough for a start."""
        values, factor = self._spline(np.array(points, float)), power_of_two(self._exponent)
        return [(arb if self.real else acb)(value) * factor for value in values.tolist()]

    def nodes(self, terms: int, tolerance: float) -> Sampled:
        count = min(len(self._points), max(_MOST_NODES, 10 * terms))
        return self._sampled(np.linspace(0, len(self._points) - 1, count).round().astype(int))

    def _sampled(self, places: Places) -> Sampled:
        return Sampled([self._points[place] for place in places], [self._values[place] for place in places])

    def error_curve(self, candidate: Sum, expected: float) -> ErrorCurve:
        report("error curve")
        fitted, rounding = candidate.in_floats(self._positions, self._exponent)
        errors, exponent, slack = self._floats - fitted, self._exponent, rounding + 2.0**-52
        if not slack < np.abs(errors).max() * 2.0 ** (-2 * CURVE_BITS if len(errors) <= _MOST_NODES else -CURVE_BITS):
            errors, exponent = scaled([value - other for value, other in zip(self._values, candidate(self._points))])
            slack = 0.0
        return ErrorCurve(candidate, self._positions, errors, exponent, slack, self._sampled)
