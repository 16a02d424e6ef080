"""The fourth step: how many terms."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from itertools import chain

import numpy as np

from ..._arithmetic.breakdown import Breakdown
from ..._arithmetic.inexact.float64 import Float64
from ..._base.limits import limit
from ...errors import NotEnoughSamples, PronyError
from . import bounds, refusals
from .bounds import Choice
from .clusters import structured
from .fit import is_cheap, refined
from .lifting import lifted
from .likelihood import agrees_with_sigma, has_outlier, is_white, least_errors
from .linearisation import Linearisation
from .model import Fit
from .pencil import Pencil
from .problem import Problem
from .recurrence import by_recurrence
from .search import Likeliest, likeliest
from .start import AFFORDABLE_WIDTH, Request, Starts

_FEW_SAMPLES = 12  # so few, or so few degrees, are meant for interpolation unless they plainly hold noise
_SHORT_RECORD = 50  # samples; in fewer, a fade is as likely a sum whose gap more samples would show
_FADE = 4  # terms; fewer that fall off in size are as likely the signal itself
_NEAR_ROUNDING = 8  # bits by which a fit under other weights may miss the rounding and still reach it


def choose(problem: Problem, request: Request) -> Choice:
    """Under bounds, the shortest sum that is within them. Else the one of best penalised likelihood."""
    starts = Starts(problem, request)
    if not isinstance(problem.backend, Float64) and (quick := _from_float64(starts) or _by_recurrence(starts)):
        return quick
    pencil = next(starts.pencils(), None) if problem.bounded else None
    shortest = missed = None
    if problem.bounded:
        refusals.check_rank(pencil, starts)
        for attempt in bounds.attempts(starts):
            if bounds.meets_bounds(attempt, starts):
                shortest = _with_leftover(attempt)
                break
            missed = attempt.fit
        if shortest and not _is_debris(shortest):
            return shortest

    noisy = likeliest(problem, request) if _may_be_noisy(starts, pencil, missed) else None
    if problem.kind == "noise":
        if noisy and (within := _within_after_all(noisy, starts, pencil)):
            return within
    elif noisy and (_shows_plateau(noisy, request) or not (shortest or _needs_plateau(starts, pencil, noisy))):
        return _judged(noisy, starts)
    if last := shortest or _interpolant(starts):
        return last
    raise refusals.unexplained(starts, next(starts.pencils(), None), missed)


def _from_float64(starts: Starts) -> Choice | None:
    """Where float64 sees the answer, Newton steps supply the other digits."""
    problem, request = starts.problem, starts.request
    with Float64().context():
        if (rough := problem.in_float64()) is None:
            return None
        quick = Starts(rough, replace(request, known=problem.backend.machine(request.known)))
        pencil = next(quick.pencils(), None) if rough.only_rounded else None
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
    fit = lifted(choice.fit.model, problem, request.known)
    if not rough.only_rounded or not choice.fits:
        return replace(choice, fit=fit) if fit.problem.kind != "rounding" or fit.fits else None
    if not fit.fits or not problem.bounded or fit.runs_away:
        return None
    if spectrum := choice.spectrum:  # the values after the rank are float64's own rounding
        gained = float(np.mean(rough.errors - problem.errors)) * math.log10(2)
        spectrum = replace(spectrum, logs=spectrum.logs[: spectrum.rank], threshold=spectrum.threshold - gained)
    return _with_leftover(replace(choice, fit=fit, spectrum=spectrum, pencil=None))


def _near_the_rounding(starts: Starts) -> Choice | None:
    """A start that is close needs no refinement of its own before the Newton steps."""
    near = starts.problem.errors + _NEAR_ROUNDING
    attempts = chain(bounds.attempts(starts, polish=False), bounds.attempts(starts))
    return next((choice for choice in attempts if choice.fit.within(near) or choice.fit.fits), None)


def _by_recurrence(starts: Starts) -> Choice | None:
    """Where float64 does not see the answer, and an SVD in long numbers would be slow."""
    problem, request = starts.problem, starts.request
    if len(problem) <= 2 * AFFORDABLE_WIDTH or len(request.known) or not problem.bounded:
        return None
    most = limit("terms") if request.most is None else request.most
    interpolate = request.wanted is not None or bool(request.options.digits and not problem.reading.length)
    start = by_recurrence(problem, most, interpolate and not request.growing)
    if start is None or request.wanted not in (None, start.model.terms):
        return None
    fit, cancellation = structured(start, polish=False) if start.spare else (start, math.inf)
    return _with_leftover(Choice(fit, None, cancellation)) if fit.fits and not fit.runs_away else None


def _with_leftover(choice: Choice) -> Choice:
    if choice.fit.problem.kind == "noise" and bounds.leaves_term(choice):
        return replace(choice, warning=refusals.term_left(choice.fit), doubtful=True)
    return choice


def _is_debris(choice: Choice) -> bool:
    """A decay that is rounded to a constant has a finite rank too, with a meaningless term for each of its errors."""
    fit, problem = choice.fit, choice.fit.problem
    if problem.kind != "rounding" or fit.model.terms <= _FEW_SAMPLES or (least_errors(problem) <= problem.floor).all():
        return False
    return fit.model.multiplicities.max() > _FEW_SAMPLES or _is_undetermined(fit)


def _is_undetermined(fit: Fit) -> bool:
    """Whether some term is smaller than its own standard deviation."""
    model, signals = fit.model, range(len(fit.problem.signals))
    if not len(model.weights):
        return False
    with suppress(Breakdown):
        linear = Linearisation(fit)
        ratios = fit.problem.backend.log2abs(model.by_signal) - [linear.deviations(k)[0] for k in signals]
        return bool((np.maximum.reduceat(ratios.max(axis=0), model.starts)[~model.fixed.all(axis=1)] < 0).any())
    return True


def _is_few(problem: Problem) -> bool:
    low = problem.layout.is_simplex and problem.points.extent.max() <= _FEW_SAMPLES
    return low or len(problem) <= _FEW_SAMPLES


def _may_be_noisy(starts: Starts, pencil: Pencil | None, missed: Fit | None) -> bool:
    problem, request = starts.problem, starts.request
    if problem.kind == "sigma" or pencil is None:
        return problem.kind == "sigma" or starts.has_holes
    if problem.kind == "noise":
        return not request.growing and (starts.has_holes or missed is not None)
    if request.wanted is not None:  # more singular values than terms, or the right ones and a sum that misses a little
        slightly = problem.reading.length and not refusals.is_far_off(starts, missed)
        return bool(pencil.certain > request.wanted or starts.has_holes or slightly)
    if starts.has_holes:
        return True
    if pencil.gap is not None and pencil.gap > pencil.capacity and pencil.stands_clear(pencil.gap):
        return False  # the rank is plain, and only the window is too small
    if not request.growing:
        return not (request.options.digits and not problem.reading.length)
    # More samples can be had, so values count as noise only near the rounding, or if too many for weak terms.
    longest = limit("terms") if request.most is None else 2 * request.most + 8
    ranks = range(1, min(pencil.certain, len(pencil.logs) - 2))
    return len(pencil.logs) > longest or any(pencil.drop(r) > 2 * (pencil.logs[r] - pencil.threshold) for r in ranks)


def _shows_plateau(noisy: Likeliest, request: Request) -> bool:
    """Whether the singular values show noise beyond doubt."""
    plateau = None if noisy.pencil is None else noisy.pencil.plateau
    if plateau is not None and request.wanted is None and not request.allows(plateau):
        raise refusals.refuted(noisy.fit, request.options)
    return plateau is not None and plateau == request.rank(noisy.fit)


def _needs_plateau(starts: Starts, pencil: Pencil | None, noisy: Likeliest) -> bool:
    """Whether there is a better guess than noise: too few samples, too few digits, or a call for interpolation."""
    problem, request, own = starts.problem, starts.request, noisy.pencil
    if request.wanted is not None:
        return False
    if problem.kind == "sigma":
        return (request.growing or _is_few(problem)) and not agrees_with_sigma(noisy.fit)
    if starts.has_holes and noisy.fit.within(problem.errors + _NEAR_ROUNDING):
        return False
    if pencil is None or own is None:
        return _is_few(problem)
    rank = request.rank(noisy.fit)
    if request.growing or _is_few(problem):
        return not (request.growing and own.standing == rank and own.stands_clear(rank) and is_white(noisy.fit))
    if pencil.reaches_errors:
        if not request.allows(pencil.certain) and pencil.gap is not None and pencil.stands_clear(pencil.gap):
            return True
        if own.stands_clear(rank) and is_white(noisy.fit):
            return False
        plain = pencil.gap is not None and pencil.stands_clear(pencil.gap) and pencil.gap <= _FEW_SAMPLES
        return plain or not problem.reading.length or len(problem) < _SHORT_RECORD
    if not problem.reading.length and not own.levels_off and (least_errors(problem) <= problem.floor).all():
        return True  # exact values, and no counts
    return request.most is not None and len(pencil.logs) <= min(request.most, pencil.capacity)


def _interpolant(starts: Starts) -> Choice | None:
    """As many terms as the window holds, if the caller's options or the few samples ask for that."""
    problem, request = starts.problem, starts.request
    asked = problem.stated or request.most is not None or not problem.reading.length or _is_few(problem)
    if not asked or request.growing or request.wanted is not None:
        return None
    for pencil in starts.pencils():
        rank = len(pencil.logs)
        if pencil.complete and request.allows(rank) and rank <= pencil.certain + 2 * problem.stated:
            if problem.kind == "noise" and pencil.is_noisier:
                return None
            if (choice := bounds.of_rank(starts, pencil, rank)) and bounds.meets_bounds(choice, starts):
                return choice
    return None


def _within_after_all(noisy: Likeliest, starts: Starts, pencil: Pencil | None) -> Choice | None:
    """With holes or in strong noise, the climb finds sums that no window gives."""
    fit, cancellation = structured(noisy.fit)
    if (pencil and pencil.is_noisier) or not bounds.meets_bounds(choice := Choice(fit, None, cancellation), starts):
        return None
    return _with_leftover(bounds.shortened(choice, starts, pencil.certain if pencil else 0))


def _judged(noisy: Likeliest, starts: Starts) -> Choice:
    """Finish the likeliest fit, and say what speaks against it."""
    problem, request, pencil, fit = starts.problem, starts.request, noisy.pencil, noisy.fit
    rank = request.rank(fit)
    if problem.kind == "rounding":
        fit = fit.under(problem.with_errors(noisy.noise.errors(fit), "estimated"))
    fit, cancellation = structured(fit, polish=is_cheap(problem, fit.model))
    choice = Choice(fit, pencil and pencil.spectrum(min(rank, len(pencil.logs))), cancellation, False, pencil=pencil)
    if problem.kind == "sigma" and not agrees_with_sigma(fit):
        choice = replace(choice, warning=refusals.above_sigma(fit))
    evidence = pencil if request.wanted is None and not starts.has_holes else None
    if evidence and rank >= _FADE and evidence.fades(rank):
        return replace(choice, warning=refusals.no_sum(fit, refusals.FADE), doubtful=True)
    if problem.kind == "rounding" and fit.within(problem.errors + _NEAR_ROUNDING):
        exact = structured(fit.under(problem))[0] if cancellation == math.inf else refined(fit.under(problem))
        if exact.fits:
            return replace(choice, fit=exact, fits=True)
    if bounds.leaves_term(choice) or not is_white(fit):
        return replace(choice, warning=refusals.no_sum(fit, refusals.STRUCTURE), doubtful=True)
    if choice.warning is None and has_outlier(fit):
        return replace(choice, warning=refusals.outlier(fit))
    if request.wanted is None and choice.warning is None and _is_undetermined(fit):
        return replace(choice, warning=refusals.no_sum(fit, refusals.UNDETERMINED), doubtful=True)
    return replace(choice, fits=problem.kind == "sigma" and choice.warning is None)
