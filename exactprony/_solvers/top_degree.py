"""Moments from a relaxation, whose top degrees are often those of no measure."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from .._base.indices import as_tuples
from .._base.values import to_sympy
from .._samples.assembly import taken
from .._samples.samples import SampleSet
from ..errors import PronyError
from .kernels.windows import CLEAR_GAP, fills_simplex
from .options import Options
from .spare import has_spare_samples, outnumber_parameters
from .sums import Outcome

_SUSPECT = 2  # top degrees: a relaxation of order n leaves the moments of degrees 2n − 1 and 2n loose
_HIGHEST = 64  # degree; no relaxation goes beyond it, and longer records are not solved again for a remark
_MOST = 2000  # samples, for the same reason


def sound_degrees(samples: SampleSet, options: Options, solve: Callable[[SampleSet, Options], Outcome]) -> str | None:
    """A sentence that names the degree up to which the samples are those of a sum, if the top alone spoils that."""
    degrees = samples.indices.sum(axis=1)
    top = int(degrees.max())
    if top > _HIGHEST or len(samples) > _MOST or not fills_simplex(samples.points):
        return None
    for degree in range(top - 1, max(top - 1 - _SUSPECT, 0), -1):
        places = np.flatnonzero(degrees <= degree)
        if not outnumber_parameters(len(places), 1, samples.dim):
            break
        errors = {name: e[places] for name in ("noise", "sigma") if isinstance(e := getattr(options, name), np.ndarray)}
        part = SampleSet(samples.grid, samples.indices[places], taken(samples.data, places))
        with suppress(PronyError):
            lower = solve(part, replace(options, method="auto", **errors))
            terms = sum(lower.sum.multiplicities)
            if terms and has_spare_samples(lower.sum, lower.samples.points) and _stops_at(degree, lower, samples):
                return (
                    f"The samples up to degree {degree} are those of a sum of {terms} term{'s' * (terms > 1)}. "
                    "If the others are in doubt, as the top moments of a relaxation are, leave them out."
                )
    return None


def _stops_at(degree: int, lower: Outcome, samples: SampleSet) -> bool:
    """Whether a sum of the lower degrees misses the next one by far more than it does those."""
    if lower.sum.exact:
        return True
    points = map(samples.grid.point, as_tuples(samples.indices[samples.indices.sum(axis=1) == degree + 1]))
    misfit = max(abs(complex(lower.sum.value(point, ())) - complex(to_sympy(samples[point]))) for point in points)
    return bool(misfit > 2**CLEAR_GAP * lower.residual)
