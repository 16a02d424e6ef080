"""Remez exchanges: make the error equal and alternating at 2n + 1 points, move those to its extrema, repeat."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from flint import arb

from ..._arithmetic.breakdown import Breakdown, Undecided
from ..._base.progress import report
from .domain import CURVE_BITS, EVENNESS, Domain, ErrorCurve
from .numbers import Number, Places, from_rows, largest, size_of, solution
from .sums import Rates, Sum

_EXCHANGES = 40
_PATIENCE = 4  # exchanges that neither lower the error nor raise its alternation
_NEWTON_STEPS = 16
_SHARES = (1, 1 / 4, 1 / 16)  # of the way to a level error


def exchanged(domain: Domain, curve: ErrorCurve) -> ErrorCurve:
    """The least error on the way from this one, which must alternate often enough to start from."""
    best, count, highest, idle = curve, 2 * len(curve.sum.rates) + 1, -math.inf, 0
    for _ in range(_EXCHANGES):
        if idle == _PATIENCE or (alternant := curve.alternant(count)) is None:
            break
        lowest = float(np.abs(curve.errors[alternant]).min())
        if curve.height - lowest < max(EVENNESS / 50 * curve.height, curve.slack):
            break
        report("Remez exchange")
        if (levelled := _levelled(curve, alternant)) is None:
            break
        level = math.log2(lowest) + curve.exponent
        curve = domain.error_curve(levelled, best.size - 1)
        idle = 0 if level > highest or curve.size < best.size else idle + 1
        best, highest = min(best, curve, key=lambda found: found.size), max(highest, level)
    return best


def _levelled(curve: ErrorCurve, alternant: Places) -> Sum | None:
    """The sum whose error is level at the alternant; if Newton's method cannot get there, one on the way to it."""
    reference = curve.sampled(alternant)
    fitted = curve.sum(reference.points)
    for share in _SHARES:
        values = [old + share * (value - old) for value, old in zip(reference.values, fitted)]
        with suppress(Breakdown):
            return _newton(curve.sum.rates, reference.points, values)
    return None


def _newton(rates: Rates, points: Sequence[arb], values: Sequence[Number]) -> Sum:
    """Solve sum(point) ± level = value. Progress shows in the length of the steps, not in the residual."""
    signs, count, shortest, setbacks = [arb((-1) ** place) for place in range(len(points))], len(rates), math.inf, 0
    for _ in range(_NEWTON_STEPS):
        *multipliers, level = solution(from_rows([*rates.basis(points, slopes=True), signs], True).transpose(), values)
        weights, slopes = multipliers[:count], multipliers[count:]
        if largest(slopes) + math.log2(count) < size_of(level) - CURVE_BITS:
            return Sum(rates, tuple(weights))
        rates, length = rates.moved(weights, slopes)
        shortest, setbacks = min(shortest, length), setbacks + (length >= shortest)
        if setbacks > 2 or rates.half_waves > 16 * len(points) + 1000:
            break
    raise Undecided("Newton's method does not converge from here")
