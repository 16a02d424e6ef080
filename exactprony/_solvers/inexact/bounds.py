"""The shortest sum within bounds on the errors: those of `noise`, or the samples' own rounding."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..._arithmetic.protocol import Logs
from ..._theory.perturbation import Spectrum
from ..spare import outnumber_parameters
from . import refusals
from .clusters import structured
from .fit import ROUGH, refined
from .likelihood import holds_term
from .model import Fit, log_rms
from .pencil import Pencil
from .start import Starts

EXTRA_RANKS = 2  # a pair of terms may hide below what the singular values prove
_TAIL = 0.005  # of the samples may exceed a bound, as Gaussian errors do when it is put at three deviations
_LEEWAY = 2  # bits by which the singular values may understate the residual of their rank
_LAWSON_FALL = 8  # bits that a weight may lose in a step, so that a sample which is met by chance can come back
_LAWSON_STEPS = 10  # by then the weighted mean is within a few percent of the least largest misfit


@dataclass(frozen=True)
class Choice:
    """A sum and what is known against it."""

    fit: Fit
    spectrum: Spectrum | None
    cancellation: float = math.inf  # bits, the least in a cluster that was merged; the fewer, the less sure
    fits: bool = True  # whether it is within the errors that were stated, or within the rounding
    warning: str | None = None
    doubtful: bool = False  # whether terms may be missing, so that no digit can be claimed
    pencil: Pencil | None = None
    polished: bool = True


def _ranks(starts: Starts, pencil: Pencil) -> range:
    problem, request, count = starts.problem, starts.request, len(pencil.logs)
    if request.wanted is not None:
        return range(request.wanted, request.wanted + (pencil.certain <= request.wanted))
    if pencil.certain == count:  # only in several variables can such a window leave samples to test the sum
        spare = outnumber_parameters(len(problem), count, problem.layout.dim + len(problem.signals) - 1)
        return range(count, count + (spare and pencil.complete and not request.growing and not pencil.is_noisier))
    if problem.kind == "noise":
        top = max(pencil.standing, pencil.certain + EXTRA_RANKS)
        return range(0) if pencil.is_noisier else range(pencil.certain, min(top + 1, count))
    # Bounds on rounding are generous, so the gap tells more than they do.
    return range(0) if pencil.clear_gap is None else range(pencil.clear_gap, pencil.clear_gap + 1)


def attempts(starts: Starts, polish: bool = True) -> Iterator[Choice]:
    """The best sums of the ranks that the singular values allow, the shortest first."""
    for pencil in starts.pencils():
        for rank in _ranks(starts, pencil):
            if starts.request.allows(rank) and (choice := of_rank(starts, pencil, rank, polish)):
                yield choice


def of_rank(starts: Starts, pencil: Pencil, rank: int, polish: bool = True) -> Choice | None:
    start, problem = starts.of_rank(pencil, rank), starts.problem
    if start is None or (rank == len(pencil.logs) and starts.request.wanted is None and start.rms > problem.bits / 2):
        return None
    # Unless the caller wants the best fit of this rank, one that stays far above the errors is of no use.
    goal = max(0.0, pencil.implied_error(rank)) + math.log2(len(problem)) / 2 + _LEEWAY
    polish = polish and (starts.request.options.refine or not start.fits)
    fit, cancellation = structured(start, polish, goal if starts.request.wanted is None else math.inf)
    return Choice(fit, pencil.spectrum(rank), cancellation, pencil=pencil, polished=polish)


def meets_bounds(choice: Choice, starts: Starts) -> bool:
    """Least squares may miss single samples by more than the true sum does. That excuses no term left behind."""
    fit = choice.fit
    if not fit.fits:
        return False
    if starts.request.wanted is None and fit.runs_away:
        raise refusals.only_at_the_top(fit.problem)
    if fit.problem.kind == "rounding" or starts.request.wanted is not None or _is_tight(fit, fit.bounds):
        return True
    return not leaves_term(choice) or _some_sum_is_within(fit)


def _is_tight(fit: Fit, bounds: Logs) -> bool:
    return bool((fit.sizes > bounds).mean() <= _TAIL)


def leaves_term(choice: Choice) -> bool:
    """Where the samples are too sparse for a Fourier transform, the singular values tell."""
    fit, pencil = choice.fit, choice.pencil
    if fit.problem.layout.suits_fourier or pencil is None or choice.spectrum is None:
        return holds_term(fit)
    return pencil.standing > choice.spectrum.rank and not fit.within(fit.problem.floor)


def _some_sum_is_within(fit: Fit) -> bool:
    """Lawson's weights tend to the least largest misfit. Under any weights, a mean above 1 refutes the bounds."""
    bounds, weights = fit.bounds, np.zeros(len(fit.problem))
    for _ in range(_LAWSON_STEPS):
        weights = weights + np.maximum(fit.sizes - bounds, -_LAWSON_FALL) / 2
        weights -= log_rms(weights)
        fit = refined(fit.under(fit.problem.with_errors(bounds - weights, "noise")), ROUGH, steps=2)
        if fit.rms > 0 or _is_tight(fit, bounds):
            break
    return not fit.rms > 0


def shortened(choice: Choice, starts: Starts, least: int) -> Choice:
    """Drop the weakest terms while the rest meets the bounds, for a sum that did not come from the ranks in order."""
    while starts.request.wanted is None and choice.fit.model.multiplicities.max(initial=1) == 1:
        counts = range(1, min(1 + starts.problem.real, starts.request.rank(choice.fit) - least) + 1)
        fits = (structured(start) for count in counts if (start := starts.pruned(choice.fit, count)))
        shorter = (Choice(fit, None, cancellation) for fit, cancellation in fits)
        if (found := next((other for other in shorter if meets_bounds(other, starts)), None)) is None:
            break
        choice = found
    return choice
