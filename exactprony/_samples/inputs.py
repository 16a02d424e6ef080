"""Samples from what a caller holds in memory: sequences, arrays, matrices and mappings."""

from __future__ import annotations

import array
import math
import os
from collections.abc import Iterable, Mapping, Set, Sized
from contextlib import suppress
from itertools import chain, islice
from typing import Any

import numpy as np
import sympy

from .._base.indices import Index, Indices
from .._base.limits import enforce, exceeded, limit
from .._base.spelling import spell_briefly
from .._base.values import to_value
from ..errors import InvalidSamples
from .assembly import SHORT_FLOATS, at_points, convert, enforce_shape, on_grid
from .grid import Grid, Point, describe, exactly, per_axis
from .inference import Column, Locate
from .samples import SampleSet


def as_samples(given: Any, *, dim: int | None = None, origin: Any = None, step: Any = None) -> SampleSet:
    """Convert any finite collection of samples. None and masked entries are missing samples."""
    if isinstance(given, SampleSet):
        samples = _regridded(given, origin, step)
    elif isinstance(given, (Mapping, sympy.Dict)):
        samples = _from_mapping(given, origin, step)
    elif _is_matrix(given):
        rows = given.tolist()
        if dim != 2 and (len(rows) == 1 or all(len(row) == 1 for row in rows)):
            rows = list(chain.from_iterable(rows))
        samples = _from_nested(rows, origin, step)
    elif isinstance(given, sympy.NDimArray):
        samples = _from_nested(given.tolist(), origin, step)
    elif hasattr(given, "__array__"):
        samples = _from_array(np.asanyarray(given), dim, origin, step)
    elif isinstance(given, (str, bytes, os.PathLike)):
        raise InvalidSamples("text or a path is not samples. Use read_samples(path), or give a list of values.")
    elif isinstance(given, Set):
        raise InvalidSamples("a set has no order. Give a list of values, or a mapping from points to values.")
    elif isinstance(given, Iterable):
        samples = _from_nested(given, origin, step)
    else:
        raise InvalidSamples(
            f"a {type(given).__name__} is not samples. Give a sequence, an array, a mapping or a callable."
        )
    if dim is not None and dim != samples.dim:
        raise InvalidSamples(f"dim is {dim}, but the samples have {samples.dim}. Correct dim, or omit it.")
    return samples


def _is_matrix(given: Any) -> bool:
    # python-flint has a class for each ring, and mpmath one for each context.
    by_members = hasattr(given, "tolist") and (hasattr(given, "nrows") or hasattr(given, "ctx"))
    return by_members or isinstance(given, sympy.MatrixBase)


def _name_point(point: Iterable[Any]) -> str:
    return f"the point {describe(list(map(_name_coordinate, point)))}"


def _name_coordinate(given: Any) -> str:
    try:
        return spell_briefly(to_value(given))
    except ValueError:
        return f"{given!r:.40}"


def _locator(grid: Grid, indices: Indices) -> Locate:
    return lambda place: _name_point(grid.point(tuple(indices[place].tolist())))


def _from_array(given: Any, dim: int | None, origin: Any, step: Any) -> SampleSet:
    absent = np.ma.getmaskarray(given).ravel() if np.ma.isMaskedArray(given) and not given.dtype.names else None
    data = np.asarray(given)
    if data.ndim == 0 or data.dtype.kind not in "biufcOUT":
        raise InvalidSamples(
            f"an array of shape {data.shape} and type {data.dtype} is not samples. "
            "Give an array of numbers with one axis for each variable."
        )
    if dim == 1 and data.size == max(data.shape):
        data = data.ravel()
    enforce_shape(data.size, data.ndim)
    if not data.size:
        raise InvalidSamples("there are no samples. Give at least one value.")
    if data.dtype.kind == "O" and absent is None and any(map(_is_row, data.flat)):
        return _from_nested(data.tolist(), origin, step)
    grid = Grid.of(data.ndim, origin, step)
    indices = np.empty((data.size, data.ndim), dtype=np.int64)
    places = np.arange(data.size)
    for axis in range(data.ndim - 1, 0, -1):
        places, indices[:, axis] = np.divmod(places, data.shape[axis])
    indices[:, 0] = places
    flat = data.astype(data.dtype.newbyteorder("=") if data.dtype.kind in "fc" else data.dtype, "C").ravel()
    if absent is not None:
        flat[absent] = 0  # what lies under a mask may be NaN
    values: Any = flat
    if flat.dtype.type not in (np.float64, np.complex128, *SHORT_FLOATS):
        values = list(flat) if flat.dtype.kind in "fc" else flat.tolist()
    values = convert(values, _locator(grid, indices))
    if absent is not None and isinstance(values, list):
        absent = absent | np.array([value is None for value in values])
    return on_grid(grid, indices, values, absent=absent)


def _is_row(entry: Any) -> bool:
    if isinstance(entry, np.ndarray):
        return entry.ndim > 0
    return isinstance(entry, Iterable) and not isinstance(entry, (str, bytes, Mapping, Set))


def _listed(row: Iterable[Any]) -> list[Any]:
    if isinstance(row, Sized):
        with suppress(OverflowError):
            enforce("samples", len(row), "there are {} samples")
    entries = row if type(row) is list else list(islice(row, limit("samples") + 1))
    if len(entries) > limit("samples"):
        raise exceeded("samples", "the iterable does not end within the limit")
    return entries


def _from_nested(given: Iterable[Any], origin: Any, step: Any) -> SampleSet:
    """Open one level of nesting at a time. Rows may differ in length, as those of a simplex do."""
    entries = _listed(given)
    indices = np.arange(len(entries), dtype=np.int64)[:, None]
    while _has_rows(entries):
        rows, count = [], 0
        for place, entry in enumerate(entries):
            if entry is not None and not _is_row(entry):
                position = "".join(f"[{k}]" for k in indices[place])
                raise InvalidSamples(
                    f"the entry {position} is a value, but others at its depth are sequences. "
                    "Nest all values equally deep, one level for each variable."
                )
            rows.append([] if entry is None else _listed(entry))
            count += len(rows[-1])
            enforce_shape(count, indices.shape[1] + 1)
        lengths = np.array(list(map(len, rows)))
        within = np.arange(count) - np.repeat(np.cumsum(lengths) - lengths, lengths)
        indices = np.column_stack([np.repeat(indices, lengths, axis=0), within])
        entries = list(chain.from_iterable(rows))
    grid = Grid.of(indices.shape[1], origin, step)
    return on_grid(grid, indices, convert(entries, _locator(grid, indices)))


def _has_rows(entries: list[Any]) -> bool:
    kinds = {kind for kind in set(map(type, entries)) if issubclass(kind, Iterable) and kind is not str}
    return bool(kinds) and any(map(_is_row, entries))


def _from_mapping(given: Any, origin: Any, step: Any) -> SampleSet:
    enforce("samples", len(given), "there are {} samples")
    keys = list(given.keys())
    if not keys:
        raise InvalidSamples("there are no samples. Give at least one value.")
    tuples = set(map(type, keys)) == {tuple}
    points = keys if tuples else [tuple(k) if isinstance(k, (tuple, sympy.Tuple)) else (k,) for k in keys]

    def locate(place: int) -> str:
        return _name_point(points[place])

    dim = len(points[0])
    if dim == 0 or set(map(len, points)) != {dim}:
        odd = next(place for place, point in enumerate(points) if not point or len(point) != dim)
        raise InvalidSamples(
            f"{locate(odd)} has {len(points[odd])} coordinates, and the first point has {dim}. "
            "Give every point one coordinate for each variable."
        )
    enforce_shape(len(points), dim)
    # The keys 1 and (1,) are one point, which only the general route notices.
    columns = _integer_columns(points, dim) if tuples or len(set(points)) == len(points) else None
    if columns is None:
        columns = [_coordinates(list(column), locate) for column in zip(*points)]
    values = convert([given[key] for key in keys] if isinstance(given, sympy.Dict) else list(given.values()), locate)
    return at_points(columns, values, locate, origin=origin, step=step)


def _integer_columns(points: list[Point], dim: int) -> list[Column] | None:
    """Unlike NumPy, `bytes` and `array` refuse a float instead of cutting it off, and they are faster."""
    try:
        try:
            flat = np.frombuffer(bytes(chain.from_iterable(points)), dtype=np.uint8)
        except ValueError:
            flat = np.array(array.array("q", list(chain.from_iterable(points))))
    except (TypeError, OverflowError):
        return None
    return list(flat.reshape(-1, dim).T.astype(np.int64, order="C"))


def _coordinates(given: list[Any], locate: Locate) -> Column:
    column = convert(given, locate)
    if isinstance(column, np.ndarray):
        return list(column) if column.dtype.type in SHORT_FLOATS else column.tolist()
    for place, coordinate in enumerate(column):
        if coordinate is None:
            raise InvalidSamples(f"{locate(place)}: None is no coordinate. Leave that sample out.")
    return column


def _regridded(samples: SampleSet, origin: Any, step: Any) -> SampleSet:
    """Integer coordinates of step 1 only count the samples, so a caller may place them anywhere."""
    origins = samples.origin if origin is None else per_axis(origin, samples.dim, "origin")
    steps = samples.step if step is None else Grid.of(samples.dim, None, step).step
    starts = []
    for old_origin, old_step, new_origin, new_step in zip(samples.origin, samples.step, origins, steps):
        if _agree(old_origin, new_origin) and _agree(old_step, new_step):
            starts.append((old_origin, old_step))
        elif type(old_origin) is int and old_step == 1:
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
    missing = [grid.point(nearest_index(samples.grid, point)) for point in samples.missing]
    return SampleSet(grid, samples.indices, samples.data, samples.names, tuple(missing))


def nearest_index(grid: Grid, point: Point) -> Index:
    return tuple(int(round(position)) for position in grid.position(point))  # noqa: RUF046


def _agree(first: Any, second: Any) -> bool:
    if first == second:
        return True
    rounded = isinstance(first, float) or isinstance(second, float)
    a, b = exactly(first), exactly(second)
    return bool(a == b or (rounded and a.is_number and b.is_number and math.isclose(a, b, rel_tol=1e-14)))
