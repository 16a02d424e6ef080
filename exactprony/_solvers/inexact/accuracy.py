"""How many digits of a fit are right."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .linearisation import Linearisation
from .model import Fit, log_norm

_DEVIATIONS = math.log2(3)  # errors are put at this many standard deviations
_SURELY_MULTIPLE = math.log2(300)


@dataclass(frozen=True)
class Accuracy:
    """Binary logarithms of the worst relative errors."""

    nodes: float
    overall: float

    @property
    def digits(self) -> float:
        return max(0.0, math.floor(-10 * self.overall * math.log10(2)) / 10) if self.overall < 0 else 0.0


def _typical_error(fit: Fit) -> float:
    """The samples' standard deviation in units of their bounds: as the residual shows it, if it can."""
    observations = fit.observations
    assumed = math.log2(0.6) - observations.slack  # an error spread evenly within its bound
    spare = len(observations) - fit.model.parameters
    if spare < 1:
        return math.log2(0.6)
    shown = fit.cost - math.log2(spare) / 2 + math.log2(1 + 4 / spare)
    return max(shown, assumed + (observations.slack if spare < 4 else 0))


def accuracy(fit: Fit, polished: bool, cancellation: float) -> Accuracy:
    """Propagate the samples' errors through the Jacobian, and add the distance left to the optimum."""
    model, backend = fit.model, fit.observations.backend
    least = 2.0 - min(backend.bits, fit.observations.bits)
    if not len(model.weights):
        return Accuracy(least, least)
    try:
        linear = Linearisation(fit)
        typical = _typical_error(fit)
        if not polished and linear.explained < fit.cost:
            typical += max(math.log2(1 - 4 ** (linear.explained - fit.cost) + 1e-12) / 2, min(0, -typical))
        weights, nodes = (
            np.logaddexp2(deviation + typical + _DEVIATIONS, step)
            for deviation, step in zip(linear.deviations(), linear.step_sizes())
        )
    except (ZeroDivisionError, OverflowError):
        return Accuracy(0.0, 0.0)
    nodes = np.where(model.fixed, -np.inf, np.maximum(nodes, least))
    starts = np.searchsorted(model.owners, np.arange(len(model.nodes)))
    weights = np.maximum.reduceat(weights, starts) - np.maximum.reduceat(backend.log2abs(model.weights), starts)
    # Coefficients refer to x = 0, so each step from there to the origin adds the nodes' error once more.
    positions = fit.observations.samples.grid.position((0,) * model.nodes.shape[1])
    levers = np.log2([abs(float(p)) + 1e-300 if p.is_number else 1 for p in positions])
    carried = np.array([log_norm(row) for row in nodes + levers])
    node_error = max(least, float(np.nan_to_num(nodes.max(), nan=0)))
    overall = max(node_error, float(np.nan_to_num(np.logaddexp2(weights, carried).max(), nan=0)))
    return Accuracy(node_error, max(overall, -3.0) if cancellation < _SURELY_MULTIPLE else overall)
