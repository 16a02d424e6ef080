"""Uncertainties and correct digits, both from the fit's Jacobian."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ..._arithmetic.breakdown import Breakdown
from ..._arithmetic.protocol import Logs, Matrix
from .elimination import Covariance
from .likelihood import UNIFORM, agrees_with_sigma
from .linearisation import Linearisation
from .measured import Accuracy, Deviations
from .model import Fit, log_rms
from .recurrence import interpolation_covariance

_DEVIATIONS = math.log2(3)  # `digits` puts errors at this many standard deviations
_SURELY_MULTIPLE = math.log2(300)  # bits of cancellation; with fewer, a merged cluster may well be two nodes
_LEAST_SPARE = 4  # samples, for a residual to show the size of the errors
_RESOLVED = 1e-7  # correlations are known to float64's precision, so differences of errors to its square root


def _levels(fit: Fit, residual: float) -> tuple[float, float]:
    """The samples' standard deviation in units of their errors: the best guess, and a cautious one for `digits`."""
    problem, spare = fit.problem, fit.spare
    stated = UNIFORM if problem.bounded else 0.0
    if spare < 1:
        return stated, stated
    shown = residual - math.log2(spare) / 2
    if problem.kind == "sigma":
        level = 0.0 if agrees_with_sigma(fit) else shown
        return level, max(level, shown)
    least = stated - problem.slack if spare >= _LEAST_SPARE or not problem.bounded else stated
    if problem.kind == "noise" and spare >= _LEAST_SPARE:  # a bound may be generous
        guess = max(shown, log_rms(problem.floor - problem.errors) - _LEAST_SPARE)
    else:
        guess = max(shown, least)
    return guess, max(shown + math.log2(1 + _LEAST_SPARE / spare), least)


def accuracies(
    fit: Fit, polished: bool = True, cancellation: float = math.inf, doubtful: bool = False
) -> list[Accuracy]:
    """For each signal, its errors carried through the Jacobian, and the distance that is left to the optimum."""
    problem, model, backend = fit.problem, fit.model, fit.problem.backend
    least, signals = 2.0 - problem.bits, range(len(problem.signals))
    levels = _levels(fit, fit.cost)
    try:
        if not len(model.weights):
            return [
                Accuracy(
                    least,
                    0.0 if doubtful or problem.kind != "rounding" else least,
                    _uniform(fit, k, levels[0], -np.inf),
                )
                for k in signals
            ]
        if interpolated := interpolation_covariance(fit):
            optimum, covariances = model, [interpolated]
        else:
            linear = Linearisation(fit)
            if not polished and linear.explained < fit.cost:  # the part of the residual that is the samples' own
                own = fit.cost + math.log2(1 - 4 ** (linear.explained - fit.cost) + _RESOLVED**2) / 2
                levels = _levels(fit, own)
            if not polished and problem.kind == "rounding":  # the polished sum was within the bounds
                levels = min(levels[0], UNIFORM), min(levels[1], 0.0)
            optimum, covariances = linear.step().model, [linear.covariance(k) for k in signals]
    except Breakdown:
        return [Accuracy(0.0, 0.0, _uniform(fit, k, levels[0], np.inf)) for k in signals]
    with np.errstate(invalid="ignore"):
        left = np.where(
            model.fixed, -np.inf, backend.log2abs(optimum.nodes - model.nodes) - backend.log2abs(model.nodes)
        )
    largest = np.maximum.reduceat(backend.log2abs(model.by_signal).max(axis=0), model.starts)
    found = []
    for k, covariance in enumerate(covariances):
        unit = _deviations(fit, covariance, k)
        nodes = np.logaddexp2(unit.coordinates + levels[1] + _DEVIATIONS, left)
        nodes = np.where(model.fixed, -np.inf, np.maximum(nodes, least))
        moved = backend.log2abs(optimum.by_signal[k] - model.by_signal[k])
        weights = np.maximum.reduceat(np.logaddexp2(unit.weights + levels[1] + _DEVIATIONS, moved), model.starts)
        # Each step from x = 0 to the origin adds the nodes' own rounding once more.
        carried = np.maximum(left, least) + np.log2(np.abs(_shifts(fit, k)) + 1e-300)
        overall = np.logaddexp2(weights - largest, np.where(model.fixed, -np.inf, carried).max(axis=1)).max()
        node_error = max(least, float(np.nan_to_num(nodes.max(), nan=0)))
        overall = max(
            node_error, float(np.nan_to_num(overall, nan=0)), -3.0 if cancellation < _SURELY_MULTIPLE else least
        )
        coordinates, weights, polar = (logs + levels[0] for logs in (unit.coordinates, unit.weights, unit.polar))
        scaled = Deviations(
            _sigma(fit, k, levels[0]),
            np.where(model.fixed, -np.inf, np.maximum(coordinates, least - 3)),
            weights,
            polar,
        )
        found.append(Accuracy(node_error, 0.0 if doubtful else overall, scaled))
    return found


def _sigma(fit: Fit, signal: int, level: float) -> float:
    problem = fit.problem
    return log_rms(problem.errors[problem.layout.parts[signal]]) + (0 if problem.kind == "sigma" else level)


def _uniform(fit: Fit, signal: int, level: float, log: float) -> Deviations:
    model = fit.model
    shapes = model.nodes.shape, len(model.owners), (len(model.nodes), 5)
    coordinates, weights, polar = (np.full(shape, log) for shape in shapes)
    return Deviations(_sigma(fit, signal, level), np.where(model.fixed, -np.inf, coordinates), weights, polar)


def _shifts(fit: Fit, signal: int) -> Logs:
    """The α of x = 0."""
    grid = fit.problem.signals[signal].grid
    return np.array([float(p) if p.is_number else 1.0 for p in grid.position((0,) * grid.dim)])


def _deviations(fit: Fit, covariance: Covariance, signal: int) -> Deviations:
    """If the samples deviate by just their errors."""
    backend = fit.problem.backend
    model, shifts = fit.model.signal(signal), _shifts(fit, signal)
    columns = len(model.owners)
    places = np.full(model.fixed.T.shape, -1)
    places[~model.fixed.T] = columns + np.arange((~model.fixed).sum())
    logs, rows = np.append(covariance.logs, -np.inf), np.vstack([covariance.directions, 0 * covariance.directions[:1]])
    sizes = backend.log2abs(model.weights)
    phases = backend.machine(model.weights * backend.exp2(-np.where(np.isfinite(sizes), sizes, 0)))
    # The coefficient is w·Π z^(shift − γ), so it errs like δw + w·Σ (shift − γ)·δ log z.
    own = places.T[model.owners]
    levers = np.column_stack([np.ones(columns), phases[:, None] * (shifts - model.orders)])
    parts = np.column_stack([logs[:columns], np.where(levers[:, 1:] != 0, logs[own] + sizes[:, None], -np.inf)])
    tops = parts.max(axis=1)
    factors = levers * np.exp2(parts - tops[:, None])
    weights = rows[:columns] * factors[:, :1]
    for axis in np.flatnonzero(factors[:, 1:].any(axis=0)):
        weights = weights + rows[own[:, axis]] * factors[:, axis + 1, None]
    norms = np.maximum(np.linalg.norm(weights, axis=1), _RESOLVED * np.abs(factors).max(axis=1))
    found = replace(_uniform(fit, signal, 0, np.inf), coordinates=logs[places.T], weights=tops + np.log2(norms))
    if model.nodes.shape[1] > 1 or columns > len(model.nodes):
        return found
    with np.errstate(all="ignore"):
        turns = np.nan_to_num(np.exp(-1j * np.angle(np.log(backend.machine(model.nodes[:, 0]).astype(complex)))))
        node = _parts(rows[places[0]], model.partners) + logs[places[0]]
        angle = _parts(rows[places[0]] * turns[:, None], model.partners)[1] + logs[places[0]]
        coefficient = _parts(weights * phases.conj()[:, None], model.partners) + tops - sizes
    return replace(
        found, polar=np.nan_to_num(np.vstack([node, angle, coefficient]).T, nan=np.inf, posinf=np.inf, neginf=-np.inf)
    )


def _parts(rows: Matrix, partners: np.ndarray[tuple[int], np.dtype[np.intp]] | None) -> Logs:
    """Of the real and imaginary parts. Complex noise has no direction; under real noise, partners err as conjugates."""
    if partners is None:
        return np.asarray(np.log2(np.linalg.norm([rows, rows], axis=2)) - 0.5)
    return np.asarray(np.log2(np.linalg.norm([rows + rows[partners], rows - rows[partners]], axis=2)) - 1)
