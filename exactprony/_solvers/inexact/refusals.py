"""Why the floating-point route gives no answer, with the numbers and a way out."""

from __future__ import annotations

import math
from decimal import Decimal

from ..._base.indices import as_tuples, homogeneous, simplex_size
from ..._samples.grid import describe
from ...errors import InconsistentSamples, NotEnoughSamples, PrecisionError
from ..options import Options
from ..plan import measure_next
from .model import Fit
from .observations import Observations
from .pencil import Pencil

_MORE_DIGITS = "Give samples with more digits, or more samples; for exact ones or a callable, pass digits="


def _shown(log2: float) -> str:
    if not math.isfinite(log2):
        return "0" if log2 < 0 else "infinite"
    return f"{Decimal(2) ** Decimal(float(log2)):.1e}"


def _relative(pencil: Pencil, rank: int) -> str:
    return _shown(pencil.svd.logs[rank - 1] - pencil.logs[0])


def too_few(observations: Observations, terms: int) -> NotEnoughSamples:
    points, grid = observations.points, observations.samples.grid
    degree, missing = points.simplex_degree(), list[tuple[int, ...]]()
    while not missing or (simplex_size(points.dim, (degree - 1) // 2) < terms and len(missing) < 10_000):
        degree += 1
        missing += points.lacking(homogeneous(points.dim, degree))
    return NotEnoughSamples(
        f"the {len(observations)} samples do not determine the sum: it has at least {terms} terms. "
        f"{measure_next(missing, grid)}, or pass noise= or terms= if the values are noisy.",
        missing=map(grid.point, missing),
        least_terms=terms,
    )


def fading(pencil: Pencil) -> PrecisionError:
    rank, known = max(1, pencil.gap or pencil.certain), len(pencil.known)
    return PrecisionError(
        f"the number of terms cannot be decided: there are at least {pencil.certain + known}, but the singular values "
        f"fade into the samples' error without a gap. Number {rank} is {_relative(pencil, rank)} of the first, and "
        f"errors reach {_shown(pencil.threshold - pencil.logs[0])}. {_MORE_DIGITS}. Or pass terms= or noise=."
    )


def hidden(pencil: Pencil, rank: int) -> PrecisionError:
    known = len(pencil.known)
    return PrecisionError(
        f"{rank + known} terms cannot be told apart at this precision: singular value {rank} is "
        f"{_relative(pencil, rank)} of the first, and errors reach {_shown(pencil.threshold - pencil.logs[0])}. "
        f"The samples show {pencil.certain + known} terms. {_MORE_DIGITS}. Or pass max_terms= for an upper bound.",
        digits=0.0,
    )


def no_gap(pencil: Pencil) -> PrecisionError:
    size = len(pencil.logs)
    remedy = "a larger noise=" if pencil.observations.stated else "noise=, a bound on each sample's error"
    return PrecisionError(
        f"the number of terms cannot be decided: the {size} singular values fall to {_relative(pencil, size)} of the "
        f"first with no clear gap, and stay above the samples' error. Pass terms=, or {remedy}; or give more samples."
    )


def noisier(pencil: Pencil, rank: int) -> PrecisionError:
    observations = pencil.observations
    bound = float(observations.errors.min()) + observations.scale
    return PrecisionError(
        f"after {rank + len(pencil.known)} terms the singular values level off, at errors of about "
        f"{_shown(bound + pencil.implied_error(rank))}, above noise={_shown(bound)}. "
        "Pass a larger noise=, or omit it; or check the samples for an outlier."
    )


def _worst_sample(fit: Fit) -> tuple[tuple[object, ...], str]:
    observations, place = fit.observations, fit.worst
    point = observations.samples.grid.point(as_tuples(observations.points.indices[[place]])[0])
    misfit, bound = (_shown(logs[place] + observations.scale) for logs in (fit.sizes, observations.errors))
    return (
        point,
        f"the best fit misses the sample at {describe(point)} by {misfit}, where the error is at most {bound}",
    )


def misfit(fit: Fit) -> PrecisionError:
    return PrecisionError(
        f"even with {fit.model.multiplicities.sum()} terms, {_worst_sample(fit)[1]}. "
        "noise= must bound every error, not their standard deviation: raise it, or check that sample."
    )


def refuted(fit: Fit | None, options: Options) -> InconsistentSamples:
    point, cause = _worst_sample(fit) if fit else (None, "the Hankel matrix has a higher rank")
    return InconsistentSamples(
        f"no exponential sum with {options.promise} fits: {cause}. Check the samples, or raise the bound or noise=.",
        point=point,
    )


def broke_down(cause: ArithmeticError) -> PrecisionError:
    return PrecisionError(f"the computation broke down at this precision: {cause}. Pass precision= to raise it.")
