"""Coefficients for given nodes, and nonlinear least squares over all samples."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..._arithmetic.inexact.float64 import Float64
from ..._base.progress import report
from .linearisation import Linearisation
from .model import Fit, Model
from .observations import Observations
from .pencil import spread


def _steps(bits: int) -> list[tuple[float, float]]:
    """Pairs (fraction, damping), boldest first.

    Strong damping suits a start far from the optimum. Faint damping keeps a step from chasing the rounding.
    """
    faint = [2.0 ** (-bits * share) for share in (0.5, 0.35, 0.2) if bits * share > 32]
    strong = [1e-8, 1e-6, 1e-4, 1e-3, 1e-2, 0.1, 1, 10]
    return [(1, 0), *((1, d) for d in faint), (0.5, 0), (0.2, 0), *((1, d) for d in strong)]


def with_best_weights(observations: Observations, model: Model) -> Model:
    """Solve the Vandermonde system for the weights' correction; on a part of the samples if they are many."""
    report("coefficients")
    backend, count = observations.backend, len(model.weights)
    if not count:
        return model
    work = 5e7 if isinstance(backend, Float64) else 1e5
    rows = spread(observations.points.indices, max(3 * count, int(work / count**2)), np.random.default_rng(0))
    errors = observations.errors[rows]
    factors = backend.exp2(np.round(errors.max() - errors))[:, None]
    design = model.design(observations.monomials_at(rows))
    residuals = observations.values[rows, None]
    if (model.weights != 0).any():
        residuals = residuals - backend.matmul(design, model.weights[:, None])
    if not observations.evenly_weighted:
        design, residuals = design * factors, residuals * factors
    scaled, scales = backend.unit_columns(design)
    correction = backend.least_squares(scaled, residuals)[:, 0] * scales
    return replace(model, weights=model.weights + correction).symmetric(backend)


def refined(fit: Fit, goal: float = math.inf) -> Fit:
    """Gauss–Newton weighted by each sample's error. A step is kept only if the residual falls.

    With a `goal` for the cost, it gives up as soon as that looks out of reach.
    """
    observations, count = fit.observations, len(fit.observations)
    work = count * fit.model.parameters**2
    small = work < (2e7 if isinstance(observations.backend, Float64) else 1e6)
    # Small fits go on to the optimum's last digits; large ones until a step is far below the answer's own error.
    tolerance = -40 if small else -4 - math.log2(count) / 2
    steps = _steps(observations.backend.bits)
    boldest, crawls, left = 0, 0, math.inf
    for iteration in range(0 if not work else 200 if small else 40 if work < 1e9 else 12):
        try:
            linear = Linearisation(fit)
        except (ZeroDivisionError, OverflowError):
            break
        if not linear.explained > fit.cost + tolerance:
            break
        if linear.explained < fit.cost - 20:  # too little for the cost to show, so the step's own size decides
            trial = Fit(observations, linear.stepped())
            if linear.explained > left - 0.1 or not trial.cost < fit.cost + 1e-9:
                break
            fit, left = trial, linear.explained
            continue
        settled = linear.explained < fit.cost - 12 or (observations.at_rounding and fit.fits)
        for place in range(boldest, boldest + 1 if settled else len(steps)):
            if better := _improved(fit, linear, *steps[place]):
                break
        if not better:
            break
        boldest, before, fit = max(0, place - 1), fit, better
        gain = before.cost - fit.cost
        # Cautious steps that gain less than one sample's variance only wander along a flat valley.
        crawls += place > 0 and gain * count < (0.5 if fit.fits else 0.02)
        if crawls > 3 or (iteration and (24 if small else 6) * gain < fit.cost - goal - 0.5):
            break
        if observations.at_rounding and fit.fits and (gain < 0.5 or fit.rms < 2 - observations.slack):
            break
        if not small and not place and gain < 8 and _as_predicted(before, linear, fit):
            break
    return fit


def is_stalled(fit: Fit) -> bool:
    """Whether a small residual is one that these terms could remove, were they not so ill-conditioned."""
    if not fit.model.parameters or not fit.rms < 0.7 * fit.observations.bits:
        return False
    try:
        return Linearisation(fit).explained > fit.cost - 1e-3
    except (ZeroDivisionError, OverflowError):
        return False


def _as_predicted(before: Fit, linear: Linearisation, after: Fit) -> bool:
    """Whether a step was so nearly linear that another would change nothing."""
    predicted = before.cost + math.log2(max(1 - 4 ** (linear.explained - before.cost), 1e-300)) / 2
    return abs(after.cost - predicted) < 0.05 * after.model.parameters / len(after.observations)


def _improved(fit: Fit, linear: Linearisation, fraction: float, damping: float) -> Fit | None:
    try:
        trial = Fit(fit.observations, linear.stepped(fraction, damping))
        if not trial.cost < fit.cost - (linear.explained > fit.cost - 1):
            # Along a curved valley, new nodes need their own weights before they look better.
            again = Fit(fit.observations, with_best_weights(fit.observations, trial.model))
            trial = again if again.cost < trial.cost else trial
    except (ZeroDivisionError, OverflowError):
        return None
    return trial if trial.cost < fit.cost else None
