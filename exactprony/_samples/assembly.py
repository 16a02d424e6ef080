"""From coordinates and values to Samples: the last step for every kind of input."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from .._base.indices import Indices, as_tuples, distinct, graded_order
from .._base.limits import enforce, limit
from .._base.parser import complex_value
from .._base.printed import PrintedColumn
from .._base.spelling import spell_briefly
from .._base.values import ComplexDecimal, Value, to_value
from ..errors import InvalidSamples, PronyError
from .grid import Coordinate, Grid, exactly, per_axis
from .inference import Column, Locate, infer_axis, located
from .outline import as_list
from .samples import SampleSet, Source, Values
from .times import in_seconds, is_time

_REAL = {float, np.float64}
_COMPLEX = _REAL | {complex, np.complex128}
_SHORT_FLOATS = (np.float16, np.float32, np.complex64)


@dataclass(frozen=True)
class Measurements:
    """Converted values that are on no grid yet, with a column for each coordinate if they have any."""

    values: Values
    locate: Locate
    coordinates: Sequence[Column] = ()
    epochs: Sequence[str | None] = ()
    names: Sequence[str] | None = None
    absent: NDArray[np.bool_] | None = None  # the missing samples of an array; in a list they are None
    sigma: Values | None = None
    source: Source | None = None

    def by_point(self) -> dict[Value, Value]:
        """In one variable, the values by their coordinates, which need lie on no grid."""
        if len(self.coordinates) != 1:
            raise InvalidSamples(f"the points have {len(self.coordinates)} coordinates. Give each value one.")
        points: dict[Value, Value] = {}
        for place, (x, value) in enumerate(zip(as_list(self.coordinates[0]), as_list(self.values))):
            is_present = value is not None and (self.absent is None or not self.absent[place])
            if is_present and points.setdefault(x, value) != value:
                raise InvalidSamples(f"{self.locate(place)}: two values for {spell_briefly(x)}. Keep one of them.")
        return points


def enforce_shape(count: int, dim: int) -> None:
    enforce("variables", dim, "the samples have {} variables")
    enforce("samples", count, "there are {} samples")
    if not count:
        raise InvalidSamples("there are no samples. Give at least one value.")


def convert(given: Values, locate: Locate) -> Values:
    """Check a caller's values, and copy them. Machine floats of one kind become an array, and None stays."""
    if isinstance(given, PrintedColumn):
        return given
    if isinstance(given, np.ndarray):
        if given.dtype.type in (np.float64, np.complex128, *_SHORT_FLOATS):
            return _finite(given.astype(given.dtype.newbyteorder("=")), locate)
        given = list(given) if given.dtype.kind in "fcmM" else given.tolist()
    kinds = set(map(type, given))
    if kinds <= {int, Fraction}:
        bits = 3 * limit("digits")
        if kinds == {int} and max(max(given), -min(given)).bit_length() < bits:
            return list(given)
        ratios = [x.as_integer_ratio() for x in given]
        if all(top.bit_length() < bits > bottom.bit_length() for top, bottom in ratios):
            return [top if bottom == 1 else x for x, (top, bottom) in zip(given, ratios)]
    if isinstance(packed := _packed(given, kinds), np.ndarray):
        return _finite(packed, locate)
    return [None if x is None else _to_value(x, place, locate) for place, x in enumerate(given)]


def _finite(values: NDArray[Any], locate: Locate) -> NDArray[Any]:
    if not (finite := np.isfinite(values)).all():
        place = int(finite.argmin())
        _to_value(values[place], place, locate)
    return values


def _to_value(given: object, place: int, locate: Locate) -> Value:
    try:
        return None if given is np.ma.masked else to_value(given)
    except PronyError as error:
        raise located(error, locate(place)) from None


def _packed(values: list[Value], kinds: set[type]) -> Values:
    if kinds <= _COMPLEX:
        return np.array(values, dtype=np.float64 if kinds <= _REAL else np.complex128)
    if len(kinds) == 1 and kinds <= set(_SHORT_FLOATS):
        return np.array(values)
    return values


def convert_coordinates(given: Any, locate: Locate) -> tuple[Column, str | None]:
    """Check a list or a vector of coordinates. Those that are timestamps come with their epoch."""
    if is_time(given[0]) if isinstance(given, list) else given.dtype.kind in "mM" or is_time(next(iter(given))):
        return in_seconds(given, locate)
    entries = given if isinstance(given, list) else np.asarray(given)
    if isinstance(entries, np.ndarray) and entries.dtype.kind in "iu" and entries.dtype != np.uint64:
        return entries.astype(np.int64), None
    return real_coordinates(convert(entries, locate), locate), None


def real_coordinates(column: Values, locate: Locate) -> Column:
    """Beside complex values, coordinates are often stored with an imaginary part of zero."""
    if isinstance(column, np.ndarray) and column.dtype.kind == "c":
        column = column.tolist() if column.imag.any() else column.real
    if not isinstance(column, list):
        return column
    for place, coordinate in enumerate(column):
        if coordinate is None:
            raise InvalidSamples(f"{locate(place)}: a coordinate is missing. Fill it in, or leave that sample out.")
    return [x.real if isinstance(x, (complex, ComplexDecimal)) and not x.imag else x for x in column]


def complex_values(real: Values, imag: Values, locate: Locate) -> Values:
    """real + i·imag, for each row."""
    if isinstance(real, np.ndarray) and isinstance(imag, np.ndarray) and real.dtype.kind == imag.dtype.kind == "f":
        return real + 1j * imag
    return [_complex(*parts, place, locate) for place, parts in enumerate(zip(real, imag))]


def _complex(real: Value, imag: Value, place: int, locate: Locate) -> Value:
    parts = (real, imag)
    if real is None and imag is None:
        return None
    if real is None or imag is None:
        raise InvalidSamples(f"{locate(place)}: one part of the value is empty. Write 0 there, or empty both.")
    if all(isinstance(part, (int, Fraction, Decimal, sympy.Expr)) for part in parts):
        return complex_value(real, imag)
    if all(isinstance(part, (int, float, np.floating)) for part in parts):
        return real + 1j * imag if isinstance(real, np.floating) else complex(real, imag)
    raise InvalidSamples(f"{locate(place)}: the parts of the value are not real numbers of one type. Correct them.")


def on_grid(grid: Grid, indices: Indices, given: Measurements, kept: NDArray[np.intp] | None = None) -> SampleSet:
    """Samples at these indices, of which those `kept` are distinct, less the values that are missing."""
    values, absent = given.values, given.absent
    enforce_shape(len(values), grid.dim)
    if isinstance(values, list):
        empty = np.array([value is None for value in values], dtype=bool)
        absent = empty if absent is None else absent | empty
    missing = []
    if absent is not None and absent.any():
        kept = np.arange(len(values)) if kept is None else kept
        missing = [grid.point(index) for index in as_tuples(indices[kept[absent[kept]]])]
        kept = kept[~absent[kept]]
        enforce_shape(len(kept), grid.dim)
    source, sigma = given.source, given.sigma
    if kept is not None:
        indices, values = indices[kept], taken(values, kept)
        source = source and replace(source, positions=source.positions[kept])
        sigma = None if sigma is None else taken(sigma, kept)
    if isinstance(sigma, list) and None in sigma:
        place = sigma.index(None) if kept is None else int(kept[sigma.index(None)])
        raise InvalidSamples(f"{given.locate(place)}: the sample has no sigma. Fill it in, or leave the sample out.")
    if isinstance(values, list):
        values = _packed(values, set(map(type, values)))
    names = None if given.names is None else tuple(given.names)
    epochs = tuple(given.epochs) if any(given.epochs) else ()
    return SampleSet(grid, indices, values, names, tuple(missing), epochs, sigma, source)


def at_points(
    given: Measurements, origin: object = None, step: object = None, *, sort: bool = False, may_repeat: bool = True
) -> SampleSet:
    """Samples on the grid that their coordinates lie on; without coordinates, each value is one step on."""
    dim, count = len(given.coordinates), len(given.values)
    enforce_shape(count, dim)
    if not dim:
        return on_grid(Grid.of(1, origin, step), np.arange(count)[:, None], given)
    origins = (None,) * dim if origin is None else per_axis(origin, dim, "origin")
    steps = (None,) * dim if step is None else Grid.of(dim, None, step).step
    axes = [
        infer_axis(column, given.locate, origins[k], steps[k], any(given.epochs[k : k + 1]))
        for k, column in enumerate(given.coordinates)
    ]
    grid = Grid(tuple(axis.origin for axis in axes), tuple(axis.step for axis in axes))
    indices = np.column_stack([axis.indices for axis in axes])
    if (dim == 1 and (np.diff(indices[:, 0]) > 0).all()) or not (sort or may_repeat):
        return on_grid(grid, indices, given)
    kept = _without_repeats(grid, indices, given)
    return on_grid(grid, indices, given, kept[graded_order(indices[kept])] if sort else kept)


def _without_repeats(grid: Grid, indices: Indices, given: Measurements) -> NDArray[np.intp]:
    unique, groups = distinct(indices)
    if len(unique) == len(indices):
        return np.arange(len(indices))

    def value(place: int) -> Value:
        return None if given.absent is not None and given.absent[place] else given.values[place]

    kept: dict[int, int] = {}
    for place, group in enumerate(groups.tolist()):
        earlier = kept.setdefault(group, place)
        if earlier == place or value(earlier) is None:
            kept[group] = place
        elif value(place) is not None and value(place) != value(earlier):
            point = ", ".join(map(spell_briefly, grid.point(tuple(indices[place].tolist()))))
            raise InvalidSamples(
                f"{given.locate(place)}: two values for the point ({point}): {spell_briefly(value(place))} here, "
                f"and {spell_briefly(value(earlier))} at {given.locate(earlier)}. Keep one of them."
            )
    return np.array(list(kept.values()))


def taken(values: Values, places: NDArray[np.intp]) -> Values:
    return [values[k] for k in places.tolist()] if isinstance(values, list) else values[places]


def regridded(samples: SampleSet, origin: object, step: object) -> SampleSet:
    """Integer coordinates of step 1 only count the samples, so a caller may place them anywhere."""
    origins = samples.origin if origin is None else per_axis(origin, samples.dim, "origin")
    steps = samples.step if step is None else Grid.of(samples.dim, None, step).step
    starts = []
    for old_origin, old_step, new_origin, new_step in zip(samples.origin, samples.step, origins, steps):
        if _agree(old_origin, new_origin) and _agree(old_step, new_step):
            starts.append((old_origin, old_step))
        elif type(old_origin) is int and old_step == 1 and not samples.epochs:
            scaled = Grid((0,), (new_step,)).point((old_origin,))[0]
            starts.append((scaled if origin is None else new_origin, new_step))
        else:
            raise InvalidSamples(
                f"the samples have their own coordinates, from {spell_briefly(old_origin)} in steps of "
                f"{spell_briefly(old_step)}. Omit origin= and step=, or give the values alone."
            )
    grid = Grid(tuple(start for start, _ in starts), tuple(stride for _, stride in starts))
    if grid == samples.grid:
        return samples
    missing = tuple(grid.point(samples.grid.nearest_index(point)) for point in samples.missing)
    return replace(samples, grid=grid, missing=missing)


def _agree(first: Coordinate, second: Coordinate) -> bool:
    if first == second:
        return True
    rounded = isinstance(first, float) or isinstance(second, float)
    a, b = exactly(first), exactly(second)
    return bool(a == b or (rounded and a.is_number and b.is_number and math.isclose(a, b, rel_tol=1e-14)))
