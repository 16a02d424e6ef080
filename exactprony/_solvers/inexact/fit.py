"""The third step: weights for given nodes, and damped variable projection over all samples."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..._algebra.eigenvalues import has_repeats
from ..._arithmetic.breakdown import Breakdown
from ..._arithmetic.inexact.float64 import Float64
from ..._arithmetic.protocol import Matrix
from .linearisation import Linearisation, Step
from .model import Fit, Model
from .problem import Problem

# log2 of the length of a last step, in standard deviations of the answer.
ROUGH = -3.0  # changes the likelihood by a sixtieth
SHARP = -34.0  # reaches the optimum to ten digits of its own uncertainty, as reference fits state it

_CHEAP_MACHINE, _CHEAP_LONG = 2e7, 1e6  # multiplications of a step that take a few hundredths of a second
_MOST_STEPS, _MOST_ROUGH_STEPS = 200, 30  # the latter where steps are costly, or the fit is only a candidate
_FIRST_DAMPING = -6.0  # log2; a first step may change a term's shape thirty times over
_TRIES = 8  # each at most a quarter as long as the last
_CONTRACTION = 1  # bits; Newton steps that shrink by less are not yet converging
_UNSEEN = -20  # log2 of a step, relative to the residual, whose gain is lost in the rounding of the cost
_PATIENCE = 12  # a goal is out of reach if so many steps like the last would not get there
_POOR_STEPS = 4  # by then the damping has found its level
_NEARLY_ALL = 0.1  # bits; such a step would leave a third of the residual
_SOLVE_BITS = 15  # the fewest bits that a solve of the linearised problem gains


def is_cheap(problem: Problem, model: Model) -> bool:
    work = len(problem) * (len(model.owners) + model.fixed.size) ** 2
    return work < (_CHEAP_MACHINE if isinstance(problem.backend, Float64) else _CHEAP_LONG)


def with_nodes(problem: Problem, nodes: Matrix, fixed: NDArray[np.bool_] | None = None) -> Fit:
    """The best sum with these simple nodes, a row each. `fixed` marks coordinates that no step may move."""
    backend = problem.backend
    nodes = backend.cast(nodes)
    fixed = np.zeros(nodes.shape, dtype=bool) if fixed is None else fixed
    model = Model.of_simple(nodes, backend, fixed)
    known = {tuple(map(backend.public, node)) for node in nodes[fixed.all(axis=1)]}
    if problem.real and all(any(_are_conjugate(z, w) for w in known) for z in known):
        model = model.paired(backend)
        if has_repeats(model.nodes, backend):  # a cluster whose members differ only in their imaginary parts
            model = replace(model, nodes=model.nodes + (nodes - model.nodes) * backend.number(1j)).symmetric(backend)
    zero = problem.layout.moved(model.nodes, np.ones(nodes.shape, dtype=nodes.dtype)) == model.nodes
    return with_weights(problem, replace(model, fixed=fixed | zero))


def _are_conjugate(first: tuple[complex, ...], second: tuple[complex, ...]) -> bool:
    return all(z.real == w.real and z.imag + w.imag == 0 for z, w in zip(first, second))


def with_weights(problem: Problem, model: Model) -> Fit:
    """The model's nodes with their least-squares weights."""
    zeros = problem.backend.zeros(1, len(model.owners) * len(problem.layout.parts))[0]
    fit = Fit(problem, replace(model, weights=zeros), problem.values)
    while len(zeros):  # a solve in float64 gives long weights only some of their digits
        before, fit = fit, Fit(problem, Linearisation(fit, nodes=False).step().model)
        exact = isinstance(problem.backend, Float64) and is_cheap(problem, model)
        if exact or not fit.cost < before.cost - _SOLVE_BITS or fit.rms < -problem.slack - _SOLVE_BITS:
            break
    return fit


def refined(fit: Fit, tolerance: float = SHARP, goal: float = math.inf, steps: int | None = None) -> Fit:
    """Levenberg–Marquardt steps for the nodes, weighted by the samples' errors. The result is never worse.

    With a `goal` for the cost, it gives up as soon as that looks out of reach.
    """
    cheap, count = is_cheap(fit.problem, fit.model), len(fit.problem)
    steps = steps or (_MOST_STEPS if cheap and tolerance < ROUGH else _MOST_ROUGH_STEPS)
    tolerance = (tolerance if cheap else max(tolerance, ROUGH)) - math.log2(count) / 2
    damping, unseen, lagging = _FIRST_DAMPING, math.inf, 0
    if not len(fit.model.weights) or (not cheap and _is_settled(fit, not isinstance(fit.problem.backend, Float64))):
        return fit
    with suppress(Breakdown):
        linear = Linearisation(fit)
        for _ in range(steps):
            if not linear.explained > fit.cost + tolerance:
                break
            if linear.explained < fit.cost + _UNSEEN:  # so the steps' own lengths tell whether they converge
                step = linear.step()
                trial = Fit(fit.problem, step.model)
                if linear.explained > unseen - 0.1 or not trial.cost < fit.cost + 1e-9:
                    break
                fit, unseen = trial, linear.explained
            elif better := _descent(linear, damping):
                before, (fit, step, damping) = fit, better
                gain = before.cost - fit.cost
                lagging = lagging + 1 if _PATIENCE * gain < fit.cost - goal else 0
                if _is_settled(fit, step.is_linear and not cheap) or lagging > _second_chances(linear):
                    break
                slow = not cheap or tolerance > _UNSEEN or damping > _FIRST_DAMPING
                if slow and (gain < 2 ** (2 * ROUGH) / count or (not cheap and _as_predicted(linear, fit))):
                    break
            else:
                break
            linear = linear.after(step, fit)
    return fit


def _second_chances(linear: Linearisation) -> int:
    """How many poor steps to bear with. If a step should have removed the whole residual, the valley is just curved."""
    return _POOR_STEPS if linear.explained > linear.fit.cost - _NEARLY_ALL else 0


def _is_settled(fit: Fit, content: bool) -> bool:
    """Whether the residual is the arithmetic's own rounding: as small as it gets or, if `content`, within bounds."""
    return fit.problem.at_rounding and (fit.rms < 1 - fit.problem.slack or (content and fit.fits))


def _predicted(linear: Linearisation) -> float:
    """The cost after a full step, were the model linear."""
    cost = linear.fit.cost
    return cost + math.log2(max(1 - 4 ** min(linear.explained - cost, 0), 2.0**-52)) / 2


def _as_predicted(linear: Linearisation, after: Fit) -> bool:
    """Whether a step was so nearly linear that another would change nothing."""
    return abs(after.cost - _predicted(linear)) < 2 ** (2 * ROUGH) * after.model.parameters / len(after.problem)


def _descent(linear: Linearisation, damping: float) -> tuple[Fit, Step, float] | None:
    """A better fit, the step to it, and the damping to start with next."""
    fit = linear.fit
    futile = fit.problem.at_rounding and fit.fits  # a shorter step would only chase the rounding
    for tries in range(1 if futile else _TRIES):
        try:
            step = linear.step(damping)
            trial = linear.at(step)
            if not step.is_linear and not fit.cost - trial.cost > 0.75 * (fit.cost - _predicted(linear)):
                # Along a curved valley, new nodes need their own weights before they look better.
                trial = min(trial, with_weights(fit.problem, step.model), key=lambda other: other.cost)
        except Breakdown:
            damping += 2
            continue
        if trial.cost < fit.cost:
            return trial, step, damping - 1.5
        if not tries and not futile and (beyond := _across_the_valley(linear)):
            return beyond, step, damping
        if step.is_linear and fit.fits:
            break
        damping = max(damping + 1, linear.explained - fit.cost - step.reach)
    return None


def _across_the_valley(linear: Linearisation) -> Fit | None:
    """Full steps for as long as they shrink, whatever the residual does on the way, and the first better fit.

    Among close nodes the valley of good fits is so narrow that a step towards the optimum climbs its wall.
    """
    start, reach = linear.fit, 0.0
    with suppress(Breakdown):
        for _ in range(_TRIES if linear.explained > start.cost - 1 else 0):
            if not (step := linear.step()).reach < reach - _CONTRACTION:
                break
            if (fit := Fit(start.problem, step.model)).cost < start.cost:
                return fit
            linear, reach = Linearisation(fit), step.reach
    return None
