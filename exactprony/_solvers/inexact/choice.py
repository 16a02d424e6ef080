"""The fourth step: how many terms."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..._base.limits import limit
from . import bounds, doubts, refusals
from .bounds import Choice
from .clusters import structured
from .likelihood import agrees_with_sigma, has_outlier, is_white, least_errors
from .model import Fit
from .pencil import Pencil
from .problem import Problem
from .reading import envelope
from .search import Likeliest, likeliest
from .start import Request, Starts

_FEW = 12  # samples, degrees or terms; so few are meant as they are, unless they plainly hold noise
_SHORT_RECORD = 50  # samples; in fewer, a fade is as likely a sum whose gap more samples would show
_FAR = 10  # bits, a factor of a thousand


def choose(problem: Problem, request: Request) -> Choice:
    """The number of terms, and the sum that has them.

    1. Where the errors have bounds, the shortest sum within them, of the ranks that the singular values allow.
    2. Else the sum of best penalised likelihood, unless something speaks against noise.
    3. Else a sum that interpolates, if that was asked for.
    """
    starts = Starts(problem, request)
    pencil = next(starts.pencils(), None) if problem.bounded else None
    shortest = missed = None
    if problem.bounded:
        refusals.check_rank(pencil, starts)
        for attempt in bounds.attempts(starts):
            if bounds.meets_bounds(attempt, starts):
                shortest = doubts.within_bounds(attempt)
                break
            missed = attempt.fit
        if shortest and not _is_debris(shortest):
            return shortest

    noisy = likeliest(problem, _within_sight(starts, pencil)) if _may_be_noisy(starts, pencil, missed) else None
    if problem.kind == "noise":
        if noisy and (within := _within_after_all(noisy, starts, pencil)):
            return within
    elif noisy and (_shows_plateau(noisy, request) or not (shortest or _has_better_reading(starts, pencil, noisy))):
        return doubts.beyond_bounds(noisy, starts)
    if last := shortest or _interpolant(starts):
        return last
    raise refusals.unexplained(starts, next(starts.pencils(), None), missed)


def _is_debris(choice: Choice) -> bool:
    """Errors that only some samples show have a finite rank too, with a meaningless term for each.

    That is so for noise at the start of a steep growth, and for a decay that is rounded to a constant.
    """
    fit, problem = choice.fit, choice.fit.problem
    if problem.kind == "rounding" and not problem.evenly_weighted and choice.pencil and choice.pencil.has_weak_tail:
        return True
    return problem.kind == "rounding" and fit.model.terms > _FEW and _are_counts(problem)


def _are_counts(problem: Problem) -> bool:
    """Whether the samples are whole multiples of a decimal unit, as an instrument gives them."""
    return bool((least_errors(problem) > problem.floor).any())


def _are_moments(problem: Problem) -> bool:
    """Those are given for their nodes, which an approximation would not have."""
    return problem.layout.is_simplex and problem.layout.dim > 1


def _is_few(problem: Problem) -> bool:
    low = problem.layout.is_simplex and problem.points.extent.max() <= _FEW
    return low or len(problem) <= _FEW


def _may_be_noisy(starts: Starts, pencil: Pencil | None, missed: Fit | None) -> bool:
    """Whether the likeliest sum is worth a search, now that none was within the bounds. `missed` was the last tried."""
    problem, request = starts.problem, starts.request
    if problem.kind == "noise" and pencil is not None:
        return not request.growing and (starts.has_holes or missed is not None)
    if problem.kind == "sigma" or starts.has_holes or pencil is None:
        return problem.kind == "sigma" or starts.has_holes
    if request.wanted is not None:  # more singular values than terms, or the right ones and a sum that misses a little
        slightly = problem.reading.length and not refusals.is_far_off(starts, missed)
        return bool(pencil.certain > request.wanted or slightly)
    if pencil.clear_gap is not None and pencil.clear_gap > pencil.capacity:
        return False  # the rank is plain, and only the window is too small
    if request.growing:  # more samples can be had, so values are noise only near the rounding, or if too many for terms
        longest = limit("terms") if request.most is None else refusals.refuting_width(request.most)
        return len(pencil.logs) > longest or pencil.drops_most_of_the_way
    if _are_moments(problem) and pencil.fades_throughout:
        return False
    return not (request.options.digits and not problem.reading.length)


def _within_sight(starts: Starts, pencil: Pencil | None) -> Request:
    """Once the singular values have reached the rounding, further terms would only fit that."""
    request = starts.request
    if pencil and pencil.reaches_errors and request.most is None and not (starts.problem.stated or starts.has_holes):
        return replace(request, most=min(pencil.visible, limit("terms")))
    return request


def _shows_plateau(noisy: Likeliest, request: Request) -> bool:
    """Whether the singular values show noise beyond doubt."""
    plateau = None if noisy.pencil is None else noisy.pencil.plateau
    if plateau is not None and request.wanted is None and not request.allows(plateau):
        raise refusals.refuted(noisy.fit, request.options)
    return noisy.shows_plateau(request)


def _has_better_reading(starts: Starts, pencil: Pencil | None, noisy: Likeliest) -> bool:
    """Whether something is likelier than noise: too few samples, too few digits, or a call for interpolation."""
    problem, request, fit, own = starts.problem, starts.request, noisy.fit, noisy.pencil
    if request.wanted is not None or (starts.has_holes and fit.within(problem.errors + doubts.NEAR_ROUNDING)):
        return False
    if problem.kind == "sigma":
        return (request.growing or _is_few(problem)) and not agrees_with_sigma(fit)
    if pencil is None or own is None or (_is_few(problem) and not request.growing):
        return _is_few(problem)
    rank, exact = request.rank(fit), not problem.reading.length
    plainly_noise = own.stands_clear(rank) and is_white(fit)
    if request.growing:
        return not plainly_noise or own.standing != rank or has_outlier(fit)
    if pencil.reaches_errors:  # so the samples may be free of noise
        if pencil.clear_gap is not None and not request.allows(pencil.certain):
            return True
        short_sum = pencil.clear_gap is not None and pencil.clear_gap <= _FEW
        return not plainly_noise and (short_sum or exact or len(problem) < _SHORT_RECORD or _are_moments(problem))
    if exact and not own.levels_off and not _are_counts(problem):
        return True
    return request.most is not None and len(pencil.logs) <= min(request.most, pencil.capacity)


def _interpolant(starts: Starts) -> Choice | None:
    """As many terms as the window holds, if the caller's options or the few samples ask for that."""
    problem, request = starts.problem, starts.request
    asked = problem.stated or request.most is not None or not problem.reading.length or _is_few(problem)
    if not asked or request.growing or request.wanted is not None:
        return None
    for pencil in starts.pencils():
        rank = len(pencil.logs)
        if pencil.complete and request.allows(rank) and rank <= pencil.certain + bounds.EXTRA_RANKS * problem.stated:
            if problem.kind == "noise" and pencil.is_noisier:
                return None
            if (choice := bounds.of_rank(starts, pencil, rank)) and bounds.meets_bounds(choice, starts):
                if _has_far_node(choice.fit):
                    raise refusals.only_at_the_top(problem)
                return choice
    return None


def _has_far_node(fit: Fit) -> bool:
    """An interpolant explains a wrong top degree by a node far beyond the others, which lower degrees hardly feel."""
    problem = fit.problem
    moduli = np.sort(np.maximum(problem.backend.log2abs(fit.model.nodes).max(axis=1), 0))
    if len(moduli) < 2 or np.diff(moduli).max() < _FAR:
        return False
    sizes = envelope(problem.points, problem.backend.log2abs(problem.values), problem.layout.dim)
    return fit.under(problem.with_errors(sizes - _FAR, "noise")).runs_away


def _within_after_all(noisy: Likeliest, starts: Starts, pencil: Pencil | None) -> Choice | None:
    """With holes or in strong noise, the climb finds sums that no window gives."""
    fit, cancellation = structured(noisy.fit)
    if (pencil and pencil.is_noisier) or not bounds.meets_bounds(choice := Choice(fit, None, cancellation), starts):
        return None
    return doubts.within_bounds(bounds.shortened(choice, starts, pencil.certain if pencil else 0))
