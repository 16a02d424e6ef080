"""What speaks against a chosen sum: each doubt gives a warning, and most of them take back the digits."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..._arithmetic.breakdown import Breakdown
from . import bounds, refusals
from .bounds import Choice
from .clusters import structured, with_clusters_merged
from .fit import is_cheap, refined
from .likelihood import agrees_with_sigma, has_outlier, is_white
from .linearisation import Linearisation
from .model import Fit
from .search import Likeliest
from .start import Starts

NEAR_ROUNDING = 8  # bits by which a fit under other weights may miss the rounding and still reach it

_SEVERAL = 4  # terms; fewer that fall off in size, or that are weak, are as likely the signal itself
_WEAK = 3  # standard deviations; a coefficient within so many of 0 has no correct digit


def undetermined(fit: Fit, deviations: float = 1) -> NDArray[np.bool_]:
    """For each node, whether it was unknown and its coefficient is within so many standard deviations of 0."""
    model, unknown = fit.model, ~fit.model.fixed.all(axis=1)
    with suppress(Breakdown):
        if len(model.weights):
            linear, signals = Linearisation(fit), range(len(fit.problem.signals))
            ratios = fit.problem.backend.log2abs(model.by_signal) - [linear.deviations(k)[0] for k in signals]
            return np.asarray(unknown & (np.maximum.reduceat(ratios.max(axis=0), model.starts) < math.log2(deviations)))
    return np.asarray(unknown)


def _doubted(choice: Choice, warning: str) -> Choice:
    return replace(choice, warning=warning, doubtful=True)


def within_bounds(choice: Choice) -> Choice:
    """A sum that meets the bounds on the errors."""
    if choice.fit.problem.kind == "noise" and bounds.leaves_term(choice):
        return _doubted(choice, refusals.term_left(choice.fit))
    return choice


def beyond_bounds(noisy: Likeliest, starts: Starts) -> Choice:
    """The likeliest sum, finished."""
    problem, request, pencil, fit = starts.problem, starts.request, noisy.pencil, noisy.fit
    rank, estimated = request.rank(fit), request.wanted is None
    if problem.kind == "rounding":
        fit = fit.under(problem.with_errors(noisy.noise.errors(fit), "estimated"))
    cheap = is_cheap(problem, fit.model)
    fit, cancellation = structured(fit, polish=cheap)
    if estimated and cheap and cancellation == math.inf:
        fit, cancellation = with_clusters_merged(fit, undetermined(fit, _WEAK))
    spectrum = pencil.spectrum(min(rank, len(pencil.logs))) if pencil else None
    choice = Choice(fit, spectrum, cancellation, False, pencil=pencil)
    if problem.kind == "sigma" and not agrees_with_sigma(fit):
        choice = replace(choice, warning=refusals.above_sigma(fit))
    shown = min(rank, pencil.standing) if pencil else 0  # the fit may have followed a fade further than the pencil
    if estimated and pencil and not starts.has_holes and shown >= _SEVERAL and pencil.fades(shown):
        return _doubted(choice, refusals.no_sum(fit, refusals.FADE))
    if problem.kind == "rounding" and fit.within(problem.errors + NEAR_ROUNDING):
        exact = structured(fit.under(problem))[0] if cancellation == math.inf else refined(fit.under(problem))
        if exact.fits and not (estimated and _has_weak_terms(exact)):
            return replace(choice, fit=exact, fits=True)
    if bounds.leaves_term(choice) or not is_white(fit):
        return _doubted(choice, refusals.no_sum(fit, refusals.STRUCTURE))
    if choice.warning is None and has_outlier(fit):
        return replace(choice, warning=refusals.outlier(fit))
    if choice.warning is None and estimated and (undetermined(fit).any() or _has_weak_terms(fit)):
        return _doubted(choice, refusals.no_sum(fit, refusals.UNDETERMINED))
    return replace(choice, fits=problem.kind == "sigma" and choice.warning is None)


def _has_weak_terms(fit: Fit) -> bool:
    """Terms that stand for a continuum, as of a drift or a chirp, trade off against each other."""
    return len(fit.model.nodes) > 2 * _SEVERAL and undetermined(fit, _WEAK).sum() >= _SEVERAL
