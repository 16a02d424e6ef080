"""Whether numbers look like coordinates: the evidence on which a layout is recognised."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from .._base.values import Value
from ..errors import InvalidSamples
from .samples import SampleSet


def is_even(values: Sequence[Value]) -> bool:
    """Whether there are three or more different real numbers, most of them equally far apart."""
    numbers = list(map(_approximate, values))
    if not all(x is not None and math.isfinite(x) for x in numbers):
        return False
    gaps = sorted(b - a for a, b in pairwise(sorted({x for x in numbers if x is not None})))
    if len(gaps) < 2:
        return False
    usual = gaps[len(gaps) // 2]
    return sum(abs(gap - usual) < usual / 100 for gap in gaps) > 0.6 * len(gaps)


def repeats(entries: Sequence[object]) -> bool:
    """In several variables, every coordinate takes some of its values more than once."""
    return len(set(entries)) < len(entries)


def is_compact(samples: SampleSet) -> bool:
    """Whether the points lie as those of a measurement do. Any integers lie on some grid."""
    indices = samples.indices
    spare = len(samples.missing)
    if samples.dim == 1:
        count, span = len(indices) + spare, int(indices.max()) + 1
        # Gaps beside evenly spaced values suggest that the two columns are the other way round.
        return count >= span or (2 * count >= span and not is_even(list(samples.data)))
    # In a box, a simplex or a hyperbolic cross, each point has its predecessor along each axis.
    steps = np.eye(samples.dim, dtype=np.int64)
    found = np.concatenate([samples.points.find(indices[indices[:, k] > 0] - steps[k]) for k in range(samples.dim)])
    return bool(4 * ((found < 0).sum() - spare * samples.dim) <= len(found))


def _approximate(value: Value) -> float | None:
    if isinstance(value, (complex, np.complexfloating)):
        return None if value.imag else float(value.real)
    try:
        return float(value)
    except (TypeError, OverflowError):
        return None


def may_be_table(columns: Sequence[Sequence[Value]]) -> bool:
    """Whether an array with these columns looks like one sample a row."""
    if not 1 < len(columns) < len(columns[0]):
        return False
    if len(columns) <= 3 and is_even(columns[0]):
        return True
    return len(columns) > 2 and all(repeats(x) and is_even(x) for x in columns[:-1])


def ambiguous_array() -> InvalidSamples:
    return InvalidSamples(
        "the first columns of this array look like coordinates. Pass --layout table if each row is a point "
        "and its value, or --layout matrix if all entries are values of two variables."
    )
