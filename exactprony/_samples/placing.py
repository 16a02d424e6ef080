"""Coordinates that are given beside the values, as with ``at=``."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InvalidSamples
from .assembly import Measurements, convert, convert_coordinates, taken
from .containers import Contents, contents_of, is_matrix, is_row, listed
from .inference import Locate

_Vector = tuple[Any, NDArray[np.intp]]  # coordinates, and for each value the place of its own among them


def placed(contents: Contents, at: Any, *, by_axis: bool = False) -> Measurements:
    """The values with their coordinates. With `by_axis`, `at` is known to hold one vector for each variable."""
    positions, labels = contents.source.positions, contents.source.labels

    def locate(place: int) -> str:
        if labels is not None:
            return f"the label {labels[place]}"  # type: ignore[index]
        return f"the entry {''.join(f'[{k}]' for k in positions[place])}"

    columns, epochs = [], []
    for vector, places in _by_axis(contents, at) if by_axis else _vectors(contents, at):
        column, epoch = convert_coordinates(vector, _through(places, locate))
        columns.append(taken(column, places))
        epochs.append(epoch)
    values = convert(contents.entries, locate)
    return Measurements(values, locate, columns, epochs, absent=contents.absent, source=contents.source)


def _through(places: NDArray[np.intp], locate: Locate) -> Locate:
    return lambda place: locate(int(np.argmax(places == place)))


def _by_axis(contents: Contents, vectors: list[Any]) -> list[_Vector]:
    positions = contents.source.positions
    return [(vector, positions[:, min(axis, contents.dim - 1)]) for axis, vector in enumerate(vectors)]


def _vectors(contents: Contents, at: Any) -> list[_Vector]:
    """`at` holds a number or a point for each value, a vector for each axis, or an array for each variable."""
    shape = contents.source.shape
    if not is_row(at) and not is_matrix(at):
        raise InvalidSamples(f"at is {at!r:.40}. Give the coordinates of the samples, in their order.")
    if getattr(at, "ndim", 0) == 1 and at.dtype.kind != "O" and at.shape == shape and not np.ma.is_masked(at):
        return _by_axis(contents, [at])
    if not hasattr(at, "__array__") or (
        getattr(at, "ndim", 0) == 2 and contents.dim > 1 and isinstance(at, np.ndarray)
    ):
        at = at.tolist() if is_matrix(at) else listed(at)
        if contents.dim > 1 and all(map(is_row, at)):
            at = [entry if hasattr(entry, "shape") else listed(entry) for entry in at]
            if tuple(map(len, at)) == shape and not any(is_row(next(iter(vector))) for vector in at):
                return _by_axis(contents, at)
    points = contents_of(at)
    found = points.source.shape
    if contents.dim == 1 and points.as_vector().source.shape == shape:
        points, found = points.as_vector(), shape
    if points.absent is not None and points.absent.any():
        raise InvalidSamples("at= has masked coordinates. Mask the values instead.")
    places = np.ravel_multi_index(tuple(contents.source.positions.T), shape)
    if len(points.entries) == np.prod(found):
        entries, size = points.entries, int(np.prod(shape))
        # Where both fit, a tuple of arrays is what meshgrid returns, and anything else is a list of points.
        is_mesh = found[1:] == shape and contents.dim > 1 and getattr(next(iter(at)), "shape", None) == shape
        if found == shape:
            return [(entries, places)]
        if (found[:-1] == shape or found[:-1] == (size,)) and not is_mesh:
            return [(entries[k :: found[-1]], places) for k in range(found[-1])]
        if found[1:] == shape:
            if contents.dim == 1 and not hasattr(at, "__array__"):  # vectors keep their own number types
                return _by_axis(contents, [x if hasattr(x, "shape") else listed(x) for x in at])
            return [(entries[k * size : (k + 1) * size], places) for k in range(found[0])]
    raise InvalidSamples(
        f"at= has the shape {found}, and the samples have the shape {shape}. "
        "Give one point for each value, or one vector for each axis of an array."
    )
