"""What an answer is worth: the one place that gives a status."""

from __future__ import annotations

from typing import Any

from .._samples.samples import SampleSet
from .spare import has_spare_samples
from .sums import ExponentialSum, Outcome


def verdict(
    found: ExponentialSum, samples: SampleSet, residual: Any, *, fits: bool = True, unique: bool = False, known: int = 0
) -> Outcome:
    """Judge a sum that has been evaluated at every sample, where it misses by `residual` at most.

    `fits` says that the misfit is within the samples' errors, `unique` that no other sum within the caller's
    bounds has these samples, and `known` how many nodes were given instead of found.
    """
    if not fits:
        status = "fitted"
    elif unique:
        status = "proved"
    else:
        status = "checked" if has_spare_samples(found, samples.points, known) else "unchecked"
    return Outcome(found, samples, status, residual)
