"""The least largest error where it does not alternate: Lawson's iteration on the linearised sum, step by step."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arithmetic.breakdown import Breakdown, Undecided
from ..._base.progress import report
from .domain import Domain, ErrorCurve, Sampled
from .newton import Fit
from .numbers import Machine, Number, from_rows, power_of_two
from .sums import Sum

_ROUNDS = 3  # each adds the error's peaks to the nodes
_STEPS = 8
_SHARES = (1, 1 / 3, 1 / 10)  # of a step, tried in turn
_REWEIGHTINGS = 150  # the largest error is then within about 1% of the least
_CLOSE = 0.015  # bits, or 1%


@dataclass(frozen=True)
class _Uniform:
    """The combination of a fit's first rows with the least largest error at its nodes, and the size of that."""

    fit: Fit
    multipliers: list[Number]
    size: float


def flattened(domain: Domain, fit: Fit, curve: ErrorCurve) -> ErrorCurve:
    """The least error on the way from this fit, whose error is `curve`."""
    best = curve
    with suppress(Breakdown):
        for _ in range(_ROUNDS):
            peaks = curve.sampled(curve.peaks(8 * len(fit.rates) + 8))
            nodes = Sampled([*fit.nodes.points, *peaks.points], [*fit.nodes.values, *peaks.values])
            found = _descended(_uniform(Fit(nodes, fit.rates), len(fit.rates)))
            fit, curve = found.fit, domain.error_curve(Sum(found.fit.rates, tuple(found.multipliers)), found.size)
            best = min(best, curve, key=lambda other: other.size)
            if curve.size < found.size + _CLOSE:
                break
    return best


def _descended(found: _Uniform) -> _Uniform:
    count = len(found.fit.rates)
    with suppress(Breakdown):
        for _ in range(_STEPS):
            report("Lawson's iteration")
            linear, before = _uniform(found.fit, 2 * count), found.size
            if linear.size > before - _CLOSE:
                break
            trials = (_uniform(linear.fit.moved(linear.multipliers, share), count) for share in _SHARES)
            found = next((trial for trial in trials if trial.size < before), found)
            if found.size > before - _CLOSE / 3:
                break
    return found


def _uniform(fit: Fit, count: int) -> _Uniform:
    """Least squares leave residuals that float64 resolves, so it can find the correction."""
    start, real = fit.multipliers(count), fit.rates.real
    residuals, (multipliers, values) = fit.residuals_of(start), fit.directions(count)
    try:
        basis, triangle = np.linalg.qr(values)
        change = np.linalg.solve(triangle, _lawson(basis, residuals.errors))
    except np.linalg.LinAlgError:
        raise Undecided("the terms are dependent at the nodes") from None
    correction = multipliers * from_rows(change[:, None].tolist(), real) * power_of_two(residuals.exponent)
    corrected = [(old + new).mid() for old, new in zip(start, correction.entries())]
    return _Uniform(fit, corrected, fit.residuals_of(corrected).size)


def _lawson(basis: Machine, values: Machine) -> Machine:
    """Least squares that stress each point more by the factor of its error tend to the least largest error."""
    emphasis, errors = np.ones(len(values)), np.abs(values)
    best: NDArray[Any] = np.zeros_like(basis[0])
    least, adjoint = errors.max(), basis.conj().T
    for _ in range(_REWEIGHTINGS if least else 0):
        emphasis = emphasis * errors / (emphasis @ errors) + 1e-12  # so that a point can come back
        found = np.linalg.solve((adjoint * emphasis) @ basis, adjoint @ (emphasis * values))
        errors = np.abs(values - basis @ found)
        if errors.max() < least:
            best, least = found, errors.max()
        if not errors.any():
            break
    return best
