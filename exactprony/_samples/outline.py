"""The grid of very many coordinates, from the few that stray furthest from it.

The exact tests of `Ruler` cost microseconds for each coordinate. A line that passes through the highest and the
lowest of each stretch passes through the others too, and floats suffice to find those.
"""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.printed import PrintedColumn
from .._base.values import Value
from .grid import Coordinate
from .ruler import Fit, OffGrid, Ruler
from .samples import Values

Array = NDArray[Any] | PrintedColumn
_STRETCHES = 128
_ENDS = 64  # coordinates at each end, which show how the numbers are printed
_FLOAT_DIGITS = 15  # decimals of this length are told apart by their floats
_PRINTED_FLOAT_DIGITS = 21  # up to this length, `Ruler` allows for the rounding of a float


def entry(column: Values, place: int) -> Value:
    return as_list(column[place : place + 1])[0]


def as_list(column: Values) -> list[Value]:
    """Python's own numbers, except for short floats, whose type tells their rounding."""
    is_plain = isinstance(column, np.ndarray) and (column.dtype.kind == "i" or column.dtype == np.float64)
    return column.tolist() if is_plain else list(column)  # type: ignore[union-attr]


def sort_keys(column: Array) -> NDArray[Any] | None:
    """Machine numbers that order the coordinates and tell them apart, if there are such."""
    if isinstance(column, np.ndarray):
        return column
    if column.texts.itemsize > _FLOAT_DIGITS and (length := column.lengths.max()) > _FLOAT_DIGITS:
        gaps = np.diff(np.unique(column.floats))
        is_crowded = not len(gaps) or gaps.min() < np.abs(column.floats).max() / 2**46
        if is_crowded or length > _PRINTED_FLOAT_DIGITS or column.is_integer.all():
            return None
    return column.floats


def outline_fit(column: Array, step: Coordinate | None) -> Fit | None:
    """The grid of sorted, different coordinates; None if only all of them can tell. May raise OffGrid."""
    numbers = column.floats if isinstance(column, PrintedColumn) else column
    if numbers.dtype.kind == "i":
        if int(numbers[-1]) - int(numbers[0]) > 2**50:
            return None
        numbers = numbers - numbers[0]
    with np.errstate(all="ignore"):
        offsets = numbers.astype(np.float64) - float(numbers[0])
        gaps = np.diff(offsets)
        ratios = gaps / (gaps[gaps < 1.5 * gaps.min()].mean() if step is None else abs(float(step)))
        counts = np.rint(ratios)
    if counts.sum() < 2**50 and counts.min() >= 1 and (step is not None or (counts == 1).sum() > 1):
        indices = np.concatenate([[0], np.cumsum(counts.astype(np.int64))])
        chosen = _outline(offsets - indices * (offsets[-1] / indices[-1]))
        try:
            return Ruler(as_list(column[chosen]), step).fit(indices[chosen].tolist())._replace(indices=indices)
        except OffGrid:
            pass
    # The neighbours of the oddest gap name the stray coordinate without a look at all the others.
    ratios = gaps / np.median(gaps)
    start = max(0, int(np.abs(ratios - np.maximum(np.rint(ratios), 1)).argmax()) - _ENDS)
    try:
        Ruler(as_list(column[start : start + 2 * _ENDS]), step).fit()
    except OffGrid as off:
        raise OffGrid(start + off.place, off.step) from None
    return None


def _outline(deviations: NDArray[np.float64]) -> NDArray[np.intp]:
    count = len(deviations)
    edges = np.linspace(0, count, _STRETCHES + 1).astype(np.intp)
    extremes = [a + pick(deviations[a:b]) for a, b in pairwise(edges) for pick in (np.argmin, np.argmax)]
    return np.unique([*extremes, *range(_ENDS), *range(count - _ENDS, count)])
