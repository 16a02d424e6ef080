"""Ways to the chosen sum in long numbers that spare their SVD."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import chain

import numpy as np

from ..._arithmetic.inexact.float64 import Float64
from ..._base.limits import limit
from ...errors import NotEnoughSamples, PronyError
from . import bounds
from .bounds import Choice
from .choice import choose
from .clusters import structured
from .doubts import NEAR_ROUNDING, within_bounds
from .lifting import lifted
from .model import Fit
from .problem import Problem
from .recurrence import by_recurrence
from .start import AFFORDABLE_WIDTH, Request, Starts

_DWARFING = 1 / 16  # of the samples' bits, which leaves most of that half to ill-conditioning


def shortcut(problem: Problem, request: Request) -> Choice | None:
    if isinstance(problem.backend, Float64):
        return None
    return _from_float64(problem, request) or _by_recurrence(problem, request)


def _from_float64(problem: Problem, request: Request) -> Choice | None:
    """Where float64 sees the answer, Newton steps supply the other digits."""
    with Float64().context():
        if (rough := problem.in_float64()) is None:
            return None
        quick = Starts(rough, replace(request, known=problem.backend.machine(request.known)))
        pencil = next(quick.pencils(), None) if rough.only_rounded else None
        if pencil and pencil.certain > AFFORDABLE_WIDTH and (found := _by_recurrence(problem, request)):
            return found  # of so many terms in one variable, some are usually too close for float64
        try:
            if pencil is None or not pencil.reaches_errors:
                choice = choose(rough, quick.request)
            elif (request.wanted or 0) <= pencil.visible and (gap := _near_the_rounding(quick)) is not None:
                choice = gap
            else:
                return None
        except PronyError as refusal:  # it stands if float64 saw all there is
            if not rough.only_rounded or (request.growing and isinstance(refusal, NotEnoughSamples)):
                raise
            return None
    if choice.fit.problem.kind == "estimated":
        if problem.kind == "noise":
            return None
        problem = problem.with_errors(choice.fit.problem.errors, "estimated")
    fit, choice = lifted(choice.fit.model, problem, request.known), replace(choice, polished=True)
    if not rough.only_rounded or not choice.fits:
        return replace(choice, fit=fit) if fit.problem.kind != "rounding" or fit.fits else None
    if not fit.fits or not problem.bounded or fit.runs_away:
        return None
    if spectrum := choice.spectrum:  # the values after the rank are float64's own rounding
        gained = float(np.mean(rough.errors - problem.errors)) * math.log10(2)
        spectrum = replace(spectrum, logs=spectrum.logs[: spectrum.rank], threshold=spectrum.threshold - gained)
    return within_bounds(replace(choice, fit=fit, spectrum=spectrum, pencil=None))


def _near_the_rounding(starts: Starts) -> Choice | None:
    """A start that is close needs no refinement of its own before the Newton steps."""
    near = starts.problem.errors + NEAR_ROUNDING
    attempts = chain(bounds.attempts(starts, polish=False), bounds.attempts(starts))
    return next((choice for choice in attempts if choice.fit.within(near) or choice.fit.fits), None)


def _is_split(fit: Fit) -> bool:
    """A multiple node splits into terms whose weights cancel by about half the digits, and so dwarf the samples."""
    problem = fit.problem
    return bool(problem.backend.log2abs(fit.model.weights).max() > -np.median(problem.errors) * _DWARFING)


def _by_recurrence(problem: Problem, request: Request) -> Choice | None:
    """Where float64 does not see the answer, and an SVD in long numbers would be slow."""
    if len(problem) <= 2 * AFFORDABLE_WIDTH or len(request.known) or not problem.bounded:
        return None
    most = limit("terms") if request.most is None else request.most
    interpolate = request.wanted is not None or bool(request.options.digits and not problem.reading.length)
    start = by_recurrence(problem, most, interpolate and not request.growing)
    if start is None or request.wanted not in (None, start.model.terms):
        return None
    fit, cancellation = structured(start, polish=False) if start.spare and _is_split(start) else (start, math.inf)
    return within_bounds(Choice(fit, None, cancellation)) if fit.fits and not fit.runs_away else None
