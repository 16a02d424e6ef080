"""Whether numbers look like coordinates: the evidence on which a layout is recognised."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.printed import PrintedColumn
from .samples import SampleSet

Entries = Sequence[Any] | NDArray[Any]  # values, or the cells that spell them


def approximately(entries: Iterable[Any]) -> list[float] | None:
    """The entries as floats, if all are real and finite."""
    if isinstance(entries, PrintedColumn):
        entries = entries.floats.tolist()
    try:
        numbers = list(map(complex, entries))
    except (TypeError, ValueError, OverflowError):
        return None
    return [z.real for z in numbers] if all(not z.imag and math.isfinite(z.real) for z in numbers) else None


def is_even(entries: Iterable[Any]) -> bool:
    """Whether there are three or more different real numbers, most of them equally far apart."""
    gaps = sorted(b - a for a, b in pairwise(sorted(set(approximately(entries) or ()))))
    if len(gaps) < 2:
        return False
    usual = gaps[len(gaps) // 2]
    return sum(abs(gap - usual) < usual / 100 for gap in gaps) > 0.6 * len(gaps)


def repeats(entries: Entries) -> bool:
    """In several variables, every coordinate takes some of its values more than once."""
    return len(set(entries.tolist() if isinstance(entries, np.ndarray) else entries)) < len(entries)


def are_row_numbers(entries: Entries) -> bool:
    """Whether they count from 0 or 1, in any order."""
    texts = {x.decode("latin-1") if isinstance(x, bytes) else str(x) for x in entries}
    return any(texts == set(map(str, range(start, start + len(entries)))) for start in (0, 1))


def is_compact(samples: SampleSet) -> bool:
    """Whether the points lie as those of a measurement do. Any integers lie on some grid."""
    indices = samples.indices
    spare = len(samples.missing)
    if samples.dim == 1:
        count, span = len(indices) + spare, int(indices.max()) + 1
        # Gaps beside evenly spaced values suggest that the two columns are the other way round.
        return count >= span or (2 * count >= span and not is_even(samples.data))
    # In a box, a simplex or a hyperbolic cross, each point has its predecessor along each axis.
    steps = np.eye(samples.dim, dtype=np.int64)
    found = np.concatenate([samples.points.find(indices[indices[:, k] > 0] - steps[k]) for k in range(samples.dim)])
    return bool(4 * ((found < 0).sum() - spare * samples.dim) <= len(found))


def may_be_table(columns: Sequence[Entries]) -> bool:
    """Whether an array with these columns looks like one sample a row."""
    if not 1 < len(columns) < len(columns[0]):
        return False
    if len(columns) <= 3 and is_even(columns[0]):
        return True
    return len(columns) > 2 and all(repeats(x) and is_even(x) for x in columns[:-1])
