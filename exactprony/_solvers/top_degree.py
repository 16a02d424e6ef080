"""Moments from a relaxation, whose top degrees are often those of no measure."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from .._base.indices import as_tuples
from .._base.precision import BITS_PER_DIGIT
from .._base.values import to_sympy
from .._samples.assembly import taken
from .._samples.samples import SampleSet
from ..errors import PronyError
from .kernels.windows import CLEAR_GAP
from .options import Options
from .spare import has_spare_samples
from .sums import Outcome

_SUSPECT = 2  # top degrees: a relaxation of order n leaves the moments of degrees 2n − 1 and 2n loose
_HIGHEST = 64  # degree; no relaxation goes beyond it, and longer records are not solved again for a remark
_MOST = 2000  # samples, for the same reason


def is_suspect(outcome: Outcome) -> bool:
    """Whether an inexact answer may owe its misfit, or a node far beyond the others, to the top degrees."""
    if outcome.sum.exact or not _may_be_moments(outcome.samples):
        return False
    sizes = _node_sizes(outcome)
    return (outcome.status == "fitted" and outcome.samples.dim > 1) or max(sizes) > 2**CLEAR_GAP * min(sizes)


def sound_degrees(
    samples: SampleSet, options: Options, solve: Callable[[SampleSet, Options], Outcome], whole: Outcome | None = None
) -> str | None:
    """A sentence that names the degree up to which the samples are those of a sum, if the top alone spoils that.

    `whole` is the answer for all samples, if there is one.
    """
    if not _may_be_moments(samples):
        return None
    degrees = samples.indices.sum(axis=1)
    for degree in range(degrees.max() - 1, max(degrees.max() - 1 - _SUSPECT, 1), -1):
        places = np.flatnonzero(degrees <= degree)
        noise, sigma = (e[places] if isinstance(e, np.ndarray) else e for e in (options.noise, options.sigma))
        part = SampleSet(samples.grid, samples.indices[places], taken(samples.data, places))
        with suppress(PronyError):
            lower = solve(part, replace(options, method="auto", noise=noise, sigma=sigma))
            terms = lower.sum.quotient.size
            is_simpler = whole is None or whole.status == "fitted" or terms < whole.sum.quotient.size
            if terms and is_simpler and has_spare_samples(lower.sum, part.points) and _stops_at(degree, lower, samples):
                return (
                    f"The samples up to degree {degree} are those of a sum of {terms} term{'s' * (terms > 1)}. "
                    "If the others are in doubt, as the top moments of a relaxation are, leave them out."
                )
    return None


def _may_be_moments(samples: SampleSet) -> bool:
    return len(samples) <= _MOST and samples.points.extent.max() <= _HIGHEST + 1 and samples.points.is_simplex


def _node_sizes(outcome: Outcome) -> list[float]:
    """By how much each term may grow from one degree to the next, or 1."""
    return [max(1.0, *(float(abs(z)) for z in node)) for node in outcome.sum.nodes] or [1.0]


def _stops_at(degree: int, lower: Outcome, samples: SampleSet) -> bool:
    """Whether a sum of the lower degrees misses the next one by far more than its own residual explains."""
    if lower.sum.exact:
        return True
    points = map(samples.grid.point, as_tuples(samples.indices[samples.indices.sum(axis=1) == degree + 1]))
    misfit = max(abs(complex(lower.sum.value(point, ())) - complex(to_sympy(samples[point]))) for point in points)
    # Nodes without a correct digit predict nothing.
    return (
        bool(misfit > 2**CLEAR_GAP * lower.residual * max(_node_sizes(lower)))
        and lower.sum.node_error < -BITS_PER_DIGIT
    )
