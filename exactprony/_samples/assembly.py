"""From coordinates and values to Samples: the last step for every kind of input."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.indices import Indices, as_tuples, distinct, graded_order
from .._base.limits import enforce, limit
from .._base.spelling import spell_briefly
from .._base.values import Value, to_value
from ..errors import InvalidSamples, PronyError
from .grid import Grid, per_axis
from .inference import Column, Locate, infer_axis, located
from .samples import SampleSet

Values = list[Value] | NDArray[Any]  # None in a list is a missing sample

_REAL = {float, np.float64}
_COMPLEX = _REAL | {complex, np.complex128}
SHORT_FLOATS = (np.float16, np.float32, np.complex64)


def enforce_shape(count: int, dim: int) -> None:
    enforce("variables", dim, "the samples have {} variables")
    enforce("samples", count, "there are {} samples")


def convert(given: Values, locate: Locate) -> Values:
    """Check a caller's values. Machine floats of one kind become an array, and None stays."""
    if not isinstance(given, np.ndarray):
        kinds = set(map(type, given))
        if kinds <= {int, Fraction}:
            bits = 3 * limit("digits")
            ratios = [x.as_integer_ratio() for x in given]
            if all(top.bit_length() < bits > bottom.bit_length() for top, bottom in ratios):
                return [top if bottom == 1 else x for x, (top, bottom) in zip(given, ratios)]
        given = _packed(given, kinds)
    if isinstance(given, np.ndarray):
        finite = np.isfinite(given)
        if not finite.all():
            place = int(finite.argmin())
            _to_value(given[place], place, locate)
        return given
    return [None if x is None else _to_value(x, place, locate) for place, x in enumerate(given)]


def _to_value(given: Any, place: int, locate: Locate) -> Value:
    try:
        return None if given is np.ma.masked else to_value(given)
    except PronyError as error:
        raise located(error, locate(place)) from None


def _packed(values: list[Value], kinds: set[type]) -> Values:
    if kinds <= _COMPLEX:
        return np.array(values, dtype=np.float64 if kinds <= _REAL else np.complex128)
    if len(kinds) == 1 and kinds <= set(SHORT_FLOATS):
        return np.array(values)
    return values


def on_grid(
    grid: Grid,
    indices: Indices,
    values: Values,
    *,
    names: Sequence[str] | None = None,
    absent: NDArray[np.bool_] | None = None,
) -> SampleSet:
    """Samples from converted values at distinct indices, less those that are None or `absent`."""
    enforce_shape(len(values), grid.dim)
    if absent is None and not isinstance(values, np.ndarray):
        absent = np.array([value is None for value in values], dtype=bool)
    missing = []
    if absent is not None and absent.any():
        missing = [grid.point(index) for index in as_tuples(indices[absent])]
        indices, values = indices[~absent], _taken(values, np.flatnonzero(~absent))
    if not len(values):
        raise InvalidSamples("there are no samples. Give at least one value.")
    if not isinstance(values, np.ndarray):
        values = _packed(values, set(map(type, values)))
    return SampleSet(grid, indices, values, None if names is None else tuple(names), tuple(missing))


def at_points(
    columns: Sequence[Column],
    values: Values,
    locate: Locate,
    *,
    origin: Any = None,
    step: Any = None,
    names: Sequence[str] | None = None,
    sort: bool = False,
) -> SampleSet:
    """Samples from converted values and a column of coordinates for each variable."""
    dim = len(columns)
    enforce_shape(len(values), dim)
    if not len(values):
        raise InvalidSamples("there are no samples. Give at least one value.")
    origins = (None,) * dim if origin is None else per_axis(origin, dim, "origin")
    steps = (None,) * dim if step is None else Grid.of(dim, None, step).step
    axes = [infer_axis(column, locate, *given) for column, *given in zip(columns, origins, steps)]
    grid = Grid(tuple(axis.origin for axis in axes), tuple(axis.step for axis in axes))
    indices = np.ascontiguousarray(np.array([axis.indices for axis in axes]).T)
    # Distinct integer keys of a mapping cannot meet, which spares the common case a sort.
    if sort or not all(isinstance(column, np.ndarray) for column in columns):
        kept = _without_repeats(grid, indices, values, locate)
        if sort:
            kept = kept[graded_order(indices[kept])]
        indices, values = indices[kept], _taken(values, kept)
    return on_grid(grid, indices, values, names=names)


def _without_repeats(grid: Grid, indices: Indices, values: Values, locate: Locate) -> NDArray[np.intp]:
    unique, groups = distinct(indices)
    if len(unique) == len(indices):
        return np.arange(len(indices))
    kept: dict[int, int] = {}
    for place, group in enumerate(groups.tolist()):
        earlier = kept.setdefault(group, place)
        if values[earlier] is None:
            kept[group] = place
        elif values[place] is not None and values[place] != values[earlier]:
            point = ", ".join(map(spell_briefly, grid.point(tuple(indices[place].tolist()))))
            raise InvalidSamples(
                f"{locate(place)}: two values for the point ({point}): {spell_briefly(values[place])} here, "
                f"and {spell_briefly(values[earlier])} at {locate(earlier)}. Keep one of them."
            )
    return np.array(list(kept.values()))


def _taken(values: Values, places: NDArray[np.intp]) -> Values:
    return values[places] if isinstance(values, np.ndarray) else [values[k] for k in places.tolist()]
