"""Why there is no answer, or why an answer is in doubt. No remedy names an option that the caller gave."""

from __future__ import annotations

import math
from decimal import Decimal

from ..._arithmetic.breakdown import Breakdown
from ..._base.indices import Index, as_tuples, homogeneous, simplex_size
from ..._base.limits import exceeded, limit
from ..._samples.grid import Point, describe
from ...errors import InconsistentSamples, NotEnoughSamples, PrecisionError, PronyError
from ..options import Options
from ..plan import measure_next
from .linearisation import Linearisation
from .model import Fit, log_rms
from .pencil import Pencil
from .problem import Problem
from .start import Starts

FADE = "their sizes fade into the errors without a gap"
STRUCTURE = "the residual is no noise"
UNDETERMINED = "the samples do not determine their coefficients"

_LONG_FADE = 133  # bits, or 40 digits
_MOST_MISSING = 10_000  # points that a refusal lists
_NEAR_MISS = 3  # bits; a bound that is missed by less was probably meant as a standard deviation
_SMALL_RESIDUAL = 0.7  # of the samples' bits may be lost by a fit that still has about the right terms
_FAR_OFF = 8  # bits; unpolished rounding explains a misfit up to that, or a sixth of the digits


def _shown(log2: float) -> str:
    if not math.isfinite(log2):
        return "0" if log2 < 0 else "infinite"
    return f"{Decimal(2) ** Decimal(float(log2)):.1e}"


def _relative(pencil: Pencil, rank: int) -> str:
    return _shown(pencil.svd.logs[rank - 1] - pencil.logs[0])


def _more_digits(problem: Problem, options: Options) -> str:
    if problem.reading.length or options.digits:
        callable_ = "" if options.digits else "; for a callable, pass digits="
        return f"Give more samples, or samples with more digits{callable_}"
    if options.backend == "numpy" or options.precision:
        return f"Work with more digits than {'float64 has' if options.backend == 'numpy' else options.precision}"
    return "Pass digits= to raise the precision"


def check_rank(pencil: Pencil | None, starts: Starts) -> None:
    """Refuse early what no fit could mend: more terms than the samples show, or a callable that is no sum."""
    request, problem = starts.request, starts.problem
    if pencil is None:
        return
    if (rank := request.wanted) and pencil.visible < rank <= pencil.capacity and not starts.has_holes:
        lost = pencil.svd.logs[rank - 1] < pencil.norm - problem.backend.bits - 2
        if lost or not problem.stated:
            raise _hidden(starts, pencil, rank)
    if not request.growing or request.options.bound is not None or not (rank := pencil.certain):
        return
    if rank > limit("terms"):
        if pencil.plateau or starts.evenly_weighted_plateau():
            return
    elif pencil.clear_gap is not None and pencil.clear_gap <= limit("terms"):
        return
    cause = f"the callable is no sum of fewer than {rank} exponentials (if it has more, pass max_terms=)"
    if rank > limit("terms"):
        raise exceeded("terms", cause)
    # Any smooth function is a long sum with fading singular values, and those are the costliest to compute.
    if rank >= limit("terms") // 4 and pencil.logs[0] - pencil.logs[rank - 1] > _LONG_FADE and not pencil.plateau:
        raise exceeded("terms", f"{cause}. Its singular values fade, so the search ends at a quarter of the limit")


def refuting_width(most: int) -> int:
    """The columns at which a callable has had its chance: those of `most` terms, as many again, and a short plateau."""
    return 2 * most + 8


def is_far_off(starts: Starts, missed: Fit | None) -> bool:
    """Whether a sum of the rank that the singular values show misses by more than slight noise would explain."""
    return missed is None or starts.request.growing or missed.rms > max(_FAR_OFF, starts.problem.bits / 6)


def unexplained(starts: Starts, pencil: Pencil | None, missed: Fit | None) -> PronyError:
    """The cause, when no sum was found. `missed` is the last that was tried."""
    problem, request, options = starts.problem, starts.request, starts.request.options
    known = len(request.known)
    if pencil is None:
        return too_few(problem, options, (request.wanted or 1) + known)
    rank = pencil.certain
    if problem.kind == "noise" and request.wanted is None and pencil.is_noisier:
        return _noisier(pencil, known)
    # A fit that misses refutes nothing unless its terms stand far above the errors, so that no other optimum is near.
    longest = problem.kind == "noise" and missed is not None and request.rank(missed) == request.most
    if not request.allows(rank) or (longest and rank == request.most and pencil.drop(rank) > _FAR_OFF):
        best = missed or starts.of_rank(pencil, min(request.most or 0, pencil.capacity))
        return refuted(best, options)
    rank = request.wanted or (rank if problem.stated or pencil.gap is None else pencil.gap)
    if rank > pencil.capacity or rank >= len(pencil.logs) > (request.wanted or 0):
        return too_few(problem, options, rank + known)
    if problem.kind == "noise" and missed and (longest or missed.rms < _NEAR_MISS):
        return _misfit(missed)
    if missed and _is_stalled(missed):
        return _hidden(starts, pencil, rank)
    if pencil.stands_clear(rank) and pencil.drop(rank) > _FAR_OFF:
        return too_few(problem, options, rank + known)
    return _hidden(starts, pencil, rank) if request.wanted else _fading(starts, pencil)


def _is_stalled(fit: Fit) -> bool:
    """Whether a small residual is one that these terms could remove, were they not so ill-conditioned."""
    try:
        small = fit.model.parameters and fit.rms < _SMALL_RESIDUAL * fit.problem.bits
        return bool(small and Linearisation(fit).explained > fit.cost - 1e-3)
    except Breakdown:
        return False


def too_few(problem: Problem, options: Options, terms: int) -> NotEnoughSamples:
    samples = min(problem.signals, key=len)
    degree, missing = samples.points.simplex_degree(), list[Index]()
    while not missing or (simplex_size(samples.dim, (degree - 1) // 2) < terms and len(missing) < _MOST_MISSING):
        degree += 1
        missing += samples.points.lacking(homogeneous(samples.dim, degree))
    if options.terms is not None:
        cause, remedy = f"determine {terms} terms", ", or ask for fewer terms"
    else:
        cause = f"determine the sum: it has at least {terms} terms"
        remedy = "" if problem.stated else ", or pass sigma=, noise= or terms= if the values are noisy"
    return NotEnoughSamples(
        f"the {len(problem)} samples do not {cause}. {measure_next(missing, samples.grid)}{remedy}.",
        missing=map(samples.grid.point, missing),
        least_terms=terms,
    )


def only_at_the_top(problem: Problem) -> NotEnoughSamples:
    samples, top = problem.samples, int(problem.layout.indices.sum(axis=1).max())
    missing = homogeneous(samples.dim, top + 1)[:_MOST_MISSING]
    return NotEnoughSamples(
        f"the samples of degree {top} hold a term that no other sample shows, so its node could be anywhere. "
        f"If they are in doubt, give those up to degree {top - 1}. {measure_next(missing, samples.grid)} if not.",
        missing=map(samples.grid.point, missing),
    )


def _fading(starts: Starts, pencil: Pencil) -> PrecisionError:
    rank, options = max(1, pencil.gap or pencil.certain), starts.request.options
    return PrecisionError(
        f"the number of terms cannot be decided: there are at least {pencil.certain + len(starts.request.known)}, but "
        f"the singular values fade into the samples' error without a gap. Number {rank} is {_relative(pencil, rank)} "
        f"of the first, and errors reach {_shown(pencil.threshold - pencil.logs[0])}. "
        f"{_more_digits(starts.problem, options)}. Or pass terms= for an approximation."
    )


def _hidden(starts: Starts, pencil: Pencil, rank: int) -> PrecisionError:
    known, options = len(starts.request.known), starts.request.options
    return PrecisionError(
        f"{rank + known} terms cannot be told apart at this precision: singular value {rank} is "
        f"{_relative(pencil, rank)} of the first, and errors reach {_shown(pencil.threshold - pencil.logs[0])}. "
        f"The samples show {pencil.certain + known} terms. {_more_digits(starts.problem, options)}."
        + " Or ask for fewer terms."
        * (options.terms is not None),
        digits=0.0,
    )


def _noisier(pencil: Pencil, known: int) -> PrecisionError:
    problem, rank = pencil.problem, pencil.plateau or pencil.standing
    bound = float(problem.errors.min()) + problem.scale
    return PrecisionError(
        f"after {rank + known} terms the singular values level off, at errors of about "
        f"{_shown(bound + pencil.implied_error(rank))}, above noise={_shown(bound)}. "
        "Raise that bound or omit it; or check the samples for an outlier."
    )


def _worst_sample(fit: Fit) -> tuple[Point, str]:
    problem, place = fit.problem, fit.worst
    signal = int(problem.layout.signal_of[place])
    point = problem.signals[signal].grid.point(as_tuples(problem.layout.indices[[place]])[0])
    misfit, bound = (_shown(logs[place] + problem.scale) for logs in (fit.sizes, problem.errors))
    where = describe(point) + f" of signal {signal + 1}" * (len(problem.signals) > 1)
    allowed = f", where the error is at most {bound}" * problem.bounded
    return point, f"the best fit found misses the sample at {where} by {misfit}{allowed}"


def _misfit(fit: Fit) -> PrecisionError:
    return PrecisionError(
        f"even with {fit.model.terms} terms, {_worst_sample(fit)[1]}. The noise must bound every error, not their "
        "standard deviation: raise it, give it as sigma= instead, or check that sample."
    )


def refuted(fit: Fit | None, options: Options) -> InconsistentSamples:
    point, cause = _worst_sample(fit) if fit else (None, "the Hankel matrix has a higher rank")
    errors = "" if options.stated_errors is None else " or larger errors"
    return InconsistentSamples(
        f"no exponential sum with {options.promise} fits: {cause}. Check the samples, or allow more terms{errors}.",
        point=point,
    )


def broke_down(cause: Breakdown, problem: Problem, options: Options) -> PrecisionError:
    return PrecisionError(f"the computation broke down at this precision: {cause}. {_more_digits(problem, options)}.")


def _residual(fit: Fit) -> str:
    return _shown(log_rms(fit.sizes) + fit.problem.scale)


def term_left(fit: Fit) -> str:
    return (
        f"the shortest sum within the bound on the noise has {fit.model.terms} terms, but its residual plainly holds "
        "another, so no digit is claimed. To find it, give the errors' standard deviation as sigma= instead, or "
        "omit the bound."
    )


def above_sigma(fit: Fit) -> str:
    ratio = 2 ** min(fit.cost - math.log2(max(fit.spare, 1)) / 2, 1000)
    return (
        f"the residual of {fit.model.terms} terms is {ratio:.3g} times what the stated sigma explains. "
        "The uncertainties follow the residual. Check that standard deviation, and the samples for an outlier."
    )


def outlier(fit: Fit) -> str:
    return (
        f"{_worst_sample(fit)[1]}, far more than the others ({_residual(fit)}, root mean square). "
        "Check that sample, or leave it out. If it is right, the samples are no sum of these terms."
    )


def no_sum(fit: Fit, reason: str) -> str:
    return (
        f"the samples may be no sum of {fit.model.terms} exponentials: {reason}. The result approximates them with a "
        f"residual of {_residual(fit)} (root mean square), but its terms need not be theirs, so no digit is claimed."
    )
