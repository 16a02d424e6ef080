"""Samples from what a caller holds in memory. Each kind of container yields values, and perhaps coordinates."""

from __future__ import annotations

import array
from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
import sympy
from sympy.series.sequences import SeqBase

from .._base.indices import as_array
from .._base.limits import enforce
from .._base.spelling import spell_briefly
from .._base.values import Value, to_value
from ..errors import InvalidSamples, PronyError
from .assembly import Measurements, at_points, convert, convert_coordinates, enforce_shape, on_grid, regridded
from .containers import Contents, contents_of, is_matrix, is_row, listed
from .frames import (
    FrameTable,
    Labelled,
    frame_as_table,
    holds_coordinates,
    is_data_array,
    is_dataset,
    is_frame,
    is_series,
    levels_of,
)
from .grid import Grid, Point, describe
from .inference import Column, located
from .placing import placed
from .samples import SampleSet, Source
from .table import by_name, plan_by_header, plan_signals


def as_samples(
    given: Any,
    *,
    dim: int | None = None,
    origin: object = None,
    step: object = None,
    at: object = None,
    sigma: object = None,
) -> SampleSet:
    """Convert any finite collection of samples. None and masked entries are missing samples.

    `sigma` counts only if it names a column of a data frame.
    """
    if is_dataset(given):
        given = _only_variable(given)
    if isinstance(given, SampleSet):
        samples = regridded(given, origin, step) if at is None else _counted_at(given, at, origin, step)
    elif isinstance(given, (Mapping, sympy.Dict)):
        if at is not None:
            raise InvalidSamples("a mapping has its coordinates as keys. Omit at=, or give the values alone.")
        measured, may_repeat = _from_mapping(given)
        samples = at_points(measured, origin, step, may_repeat=may_repeat)
    elif is_frame(given) and at is None:
        samples = _from_frame(given, dim, origin, step, sigma if names_a_column(sigma) else None)  # type: ignore[arg-type]
    else:
        samples = _from_container(given, dim, origin, step, at)
    if dim is not None and dim != samples.dim:
        raise InvalidSamples(f"dim is {dim}, but the samples have {samples.dim}. Correct dim, or omit it.")
    return samples


def as_signals(
    given: Any, *, dim: int | None = None, origin: object = None, step: object = None, at: object = None
) -> list[SampleSet]:
    """Several signals: the members of a sequence or a mapping, or the value columns of a data frame."""
    if is_frame(given):
        if at is None and holds_coordinates(given.columns):  # numbers name no column
            given = given.set_axis([f"column {label}" for label in given.columns], axis=1)
        if at is None:
            table = FrameTable(given, with_index=origin is None and step is None)
            signals = by_name(
                plan_signals(table, table.roles(), table.names), partial(table.samples, origin=origin, step=step)
            )
            return [as_samples(signal, dim=dim) for signal in signals.values()]
        given = [given.iloc[:, k] for k in range(given.shape[1])]
    members = given.tolist() if is_matrix(given) else given.values() if isinstance(given, Mapping) else given
    entries = listed(members) if is_row(members) else []
    if not entries or not all(is_row(entry) or isinstance(entry, Mapping) for entry in entries):
        raise InvalidSamples("these are not several signals. Give a list with the samples of each, or a data frame.")
    converted, at = [], listed(at) if isinstance(at, Iterator) else at
    for number, entry in enumerate(entries, 1):
        try:
            converted.append(as_samples(entry, dim=dim, origin=origin, step=step, at=at))
        except PronyError as error:
            raise located(error, f"signal {number}") from None
    return converted


def as_points(given: Any) -> dict[Value, Value]:
    """The values of a mapping, a Series or a data frame by their one coordinate, which need lie on no grid."""
    if is_series(given):
        return placed(contents_of(given), given.index).by_point()
    if is_frame(given):
        table = FrameTable(given, with_index=True)
        return table.read(plan_by_header(table)).by_point()
    return _from_mapping(given)[0].by_point()


def names_a_column(option: object) -> bool:
    """Whether an option is text that spells no number."""
    if not isinstance(option, str):
        return False
    try:
        return isinstance(value := to_value(option), sympy.Expr) and not (
            value.is_number and any(map(str.isdigit, option))
        )
    except InvalidSamples:
        return True


def _only_variable(dataset: Labelled) -> Labelled:
    names = list(dataset.data_vars)
    if len(names) != 1:
        raise InvalidSamples(
            f"the dataset has {len(names)} variables. Choose one, as in dataset[name], or use joint_prony(dataset)."
        )
    return dataset[names[0]]


def _from_frame(frame: Labelled, dim: int | None, origin: object, step: object, sigma: str | None) -> SampleSet:
    """A table if its header or its numbers show coordinates, and else a matrix of values."""
    enforce_shape(len(frame) if frame.size else 0, 1)
    has_header = not holds_coordinates(frame.columns) and frame.columns.nlevels == 1
    if has_header or frame.shape[1] == 1:
        samples = frame_as_table(frame if has_header else frame.set_axis(["value"], axis=1), origin, step, sigma)
        if samples is not None and (samples.dim != 1 or not _wants_matrix(dim, origin, step)):
            return samples
    return _from_container(frame, dim, origin, step, None)


def _wants_matrix(dim: int | None, *options: object) -> bool:
    return dim == 2 or any(is_row(option) and isinstance(option, Sized) and len(option) == 2 for option in options)


def _from_container(given: Any, dim: int | None, origin: object, step: object, at: object) -> SampleSet:
    if isinstance(given, SeqBase):
        if not given.length.is_finite:
            raise InvalidSamples("the sequence has no end. Give it one, as in sequence(f, (n, 0, 9)).")
        enforce("samples", int(given.length), "there are {} samples")
        origin = given.start if origin is None and step is None and at is None else origin
    contents = contents_of(given)
    if at is None and origin is None and step is None and (labelled := _at_own_labels(given, contents, dim)):
        return labelled
    if dim == 1 or (contents.dim == 2 and not _wants_matrix(dim, origin, step) and not _has_vectors(at, contents)):
        contents = contents.as_vector()
    if is_series(given):
        contents = replace(contents, source=replace(contents.source, labels=given.index))
    if at is not None:
        return at_points(placed(contents, at), origin, step)
    grid, positions = Grid.of(contents.dim, origin, step), contents.source.positions

    def locate(place: int) -> str:
        return name_point(grid.point(tuple(positions[place].tolist())))

    values = convert(contents.entries, locate)
    return on_grid(grid, positions, Measurements(values, locate, absent=contents.absent, source=contents.source))


def _has_vectors(at: object, contents: Contents) -> bool:
    """Whether `at` has a vector for each axis of a matrix."""
    lengths = [len(x) for x in at if isinstance(x, Sized)] if isinstance(at, (tuple, list)) and len(at) == 2 else []
    return tuple(lengths) == contents.source.shape


def _at_own_labels(given: Any, contents: Contents, dim: int | None) -> SampleSet | None:
    """The samples of a Series, a DataArray or a pivoted frame, if its labels are coordinates."""
    labels = None
    if is_series(given) and contents.dim == 1:
        labels, axes = given.index, levels_of(given.index)
    elif is_frame(given) and holds_coordinates(given.columns):
        levels = [levels_of(index) for index in (given.index, given.columns)]
        axes = [found[0] if len(found) == 1 else None for found in levels]
    elif is_data_array(given):
        found = [dict(given.coords).get(name) for name in given.dims]
        axes = [axis if axis is not None and holds_coordinates(axis) else None for axis in found]
    else:
        return None
    if all(axis is None for axis in axes):
        return None
    if contents.dim > 1 and (dim == 1 or (dim is None and contents.dim == 2)) and contents.as_vector().dim == 1:
        axes, contents = [axes[int(np.argmax(contents.source.shape))]], contents.as_vector()
    names = [None if axis is None else axis.name for axis in axes]
    if labels is None:
        axes = [np.arange(size) if axis is None else axis for axis, size in zip(axes, contents.source.shape)]
    measured = placed(replace(contents, source=replace(contents.source, labels=labels)), axes, by_axis=True)
    try:
        is_named = all(isinstance(name, str) for name in names) and len(set(names)) == len(names)
        return at_points(replace(measured, names=list(map(str, names)) if is_named else None))
    except InvalidSamples as error:
        raise InvalidSamples(f"{error} To count the values and ignore their labels, pass step=1.") from None


def _counted_at(samples: SampleSet, at: object, origin: object, step: object) -> SampleSet:
    """Samples that were only counted, as those of a file with one column, take coordinates by their indices."""
    if samples.grid != Grid.of(samples.dim):
        raise InvalidSamples("the samples have their own coordinates. Omit at=, or give the values alone.")
    positions = np.concatenate([samples.indices, as_array(samples.missing, samples.dim)])
    values = [*samples.data, *[None] * len(samples.missing)] if samples.missing else samples.data
    contents = Contents(values, Source(positions, tuple((positions.max(axis=0) + 1).tolist())))
    return at_points(replace(placed(contents, at), sigma=samples.sigma), origin, step)


def name_point(point: Iterable[object]) -> str:
    return f"the point {describe(list(map(_name_coordinate, point)))}"


def _name_coordinate(given: object) -> str:
    try:
        return spell_briefly(to_value(given))
    except ValueError:
        return f"{given!r:.40}"


def _from_mapping(given: Mapping[Any, Any]) -> tuple[Measurements, bool]:
    """The values at their keys, and whether two keys may be one point."""
    enforce_shape(len(given), 1)
    keys = list(given.keys())
    tuples = set(map(type, keys)) == {tuple}
    points = keys if tuples else [tuple(k) if isinstance(k, (tuple, sympy.Tuple)) else (k,) for k in keys]

    def locate(place: int) -> str:
        return name_point(points[place])

    dim = len(points[0])
    if dim == 0 or set(map(len, points)) != {dim}:
        odd = next(place for place, point in enumerate(points) if not point or len(point) != dim)
        raise InvalidSamples(
            f"{locate(odd)} has {len(points[odd])} coordinates, and the first point has {dim}. "
            "Give every point one coordinate for each variable."
        )
    enforce_shape(len(points), dim)
    values = [given[key] for key in keys] if isinstance(given, sympy.Dict) else list(given.values())
    if isinstance(keys[0], str) and is_row(values[0]):
        raise InvalidSamples("this mapping holds columns. Pass the values, and their coordinates as at=.")
    measured = Measurements(convert(values, locate), locate, source=Source.of_rows(len(values), is_keyed=True))
    # Distinct integer keys cannot meet, which spares the common case a sort. But 1 and (1,) are one point.
    if (tuples or len(set(points)) == len(points)) and (integers := _integer_columns(points, dim)):
        return replace(measured, coordinates=integers), False
    columns, epochs = zip(*(convert_coordinates(list(column), locate) for column in zip(*points)))
    return replace(measured, coordinates=columns, epochs=epochs), True


def _integer_columns(points: Sequence[Point], dim: int) -> list[Column] | None:
    """Unlike NumPy, `bytes` and `array` refuse a float instead of cutting it off, and they are faster."""
    try:
        try:
            flat = np.frombuffer(bytes(chain.from_iterable(points)), dtype=np.uint8)
        except ValueError:
            flat = np.array(array.array("q", list(chain.from_iterable(points))))
    except (TypeError, OverflowError):
        return None
    return list(flat.reshape(-1, dim).T.astype(np.int64, order="C"))
