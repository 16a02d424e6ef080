"""The entries of sequences, arrays and matrices, each with its position."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Set, Sized
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from .._base.limits import enforce, exceeded, limit
from ..errors import InvalidSamples
from .assembly import enforce_shape
from .samples import Source, Values


@dataclass(frozen=True)
class Contents:
    entries: Values  # flat, and not yet checked
    source: Source
    absent: NDArray[np.bool_] | None = None

    @property
    def dim(self) -> int:
        return len(self.source.shape)

    def as_vector(self) -> Contents:
        """A matrix of one row or one column, as a sequence."""
        shape = self.source.shape
        if self.dim == 1 or sum(extent > 1 for extent in shape) > 1:
            return self
        return replace(self, source=Source(self.source.positions.sum(axis=1, keepdims=True), (max(shape),)))


def contents_of(given: Any) -> Contents:
    """Open a container that has one axis, or one level of nesting, for each variable."""
    # python-flint has a matrix class for each ring, and mpmath one for each context.
    if is_matrix(given) or isinstance(given, sympy.NDimArray):
        return _of_nested(given.tolist())
    if hasattr(given, "__array__"):
        array = plain_array(given)
        marks_by_nan = hasattr(given, "isnull") and array.dtype.kind in "fc"  # as pandas and xarray mark a gap
        return _of_array(np.ma.array(array, mask=np.isnan(array)) if marks_by_nan else array)
    if isinstance(given, (str, bytes, os.PathLike)):
        raise InvalidSamples("text or a path is not samples. Use read_samples(path), or give a list of values.")
    if isinstance(given, Set):
        raise InvalidSamples("a set has no order. Give a list of values, or a mapping from points to values.")
    if not isinstance(given, Iterable):
        raise InvalidSamples(
            f"a {type(given).__name__} is not samples. Give a sequence, an array, a mapping or a callable."
        )
    return _of_nested(given)


def is_matrix(given: object) -> bool:
    by_members = hasattr(given, "tolist") and (hasattr(type(given), "nrows") or hasattr(type(given), "ctx"))
    return by_members or isinstance(given, sympy.MatrixBase)


def plain_array(given: Any) -> NDArray[Any]:
    """The array behind an object. pandas' own types would turn integers into floats, and missing ones into NaN."""
    dtype = getattr(given, "dtype", None)
    if hasattr(dtype, "tz"):
        return np.asarray(given, dtype=given.dtype.base)
    if hasattr(dtype, "na_value") and hasattr(given, "to_numpy"):
        return np.asarray(given.to_numpy(dtype=object, na_value=None))
    array: NDArray[Any] = np.asanyarray(given)
    return array


def _of_array(given: NDArray[Any]) -> Contents:
    if given.dtype.names:
        raise InvalidSamples("this array has named fields. Choose them, as in prony(array['y'], at=array['t']).")
    absent = np.ma.getmaskarray(given).ravel() if np.ma.isMaskedArray(given) else None
    data = np.asarray(given)
    if data.ndim == 0 or data.dtype.kind not in "biufcOUTmM":
        raise InvalidSamples(
            f"an array of shape {data.shape} and type {data.dtype} is not samples. "
            "Give an array of numbers with one axis for each variable."
        )
    enforce_shape(data.size, data.ndim)
    if data.dtype.kind == "O" and absent is None and any(map(is_row, data.flat)):
        return _of_nested(data.tolist())
    positions = np.empty((data.size, data.ndim), dtype=np.int64)
    places = np.arange(data.size)
    for axis in range(data.ndim - 1, 0, -1):
        places, positions[:, axis] = np.divmod(places, data.shape[axis])
    positions[:, 0] = places
    flat = data.ravel()
    if absent is not None:
        flat = flat.copy()
        flat[absent] = 0  # what lies under a mask may be NaN
    return Contents(flat, Source(positions, data.shape), absent)


def is_row(entry: object) -> bool:
    if isinstance(entry, np.ndarray):
        return entry.ndim > 0
    return isinstance(entry, Iterable) and not isinstance(entry, (str, bytes, Mapping, Set))


def listed(row: Iterable[Any]) -> list[Any]:
    if isinstance(row, Sized):
        with suppress(OverflowError):
            enforce("samples", len(row), "there are {} samples")
    entries = row if type(row) is list else list(islice(row, limit("samples") + 1))
    if len(entries) > limit("samples"):
        raise exceeded("samples", "the iterable does not end within the limit")
    return entries


def _of_nested(given: Iterable[Any]) -> Contents:
    """Open one level of nesting at a time. Rows may differ in length, as those of a simplex do."""
    entries = listed(given)
    enforce_shape(len(entries), 1)
    positions = np.arange(len(entries), dtype=np.int64)[:, None]
    while _has_rows(entries):
        rows, count = [], 0
        for place, entry in enumerate(entries):
            if entry is not None and not is_row(entry):
                position = "".join(f"[{k}]" for k in positions[place])
                raise InvalidSamples(
                    f"the entry {position} is a value, but others at its depth are sequences. "
                    "Nest all values equally deep, one level for each variable."
                )
            rows.append([] if entry is None else listed(entry))
            count += len(rows[-1])
            enforce("samples", count, "there are {} samples")
        enforce_shape(count, positions.shape[1] + 1)
        lengths = np.array(list(map(len, rows)))
        within = np.arange(count) - np.repeat(np.cumsum(lengths) - lengths, lengths)
        positions = np.column_stack([np.repeat(positions, lengths, axis=0), within])
        entries = list(chain.from_iterable(rows))
    return Contents(entries, Source(positions, tuple((positions.max(axis=0) + 1).tolist())))


def _has_rows(entries: list[Any]) -> bool:
    kinds = {kind for kind in set(map(type, entries)) if issubclass(kind, Iterable) and kind is not str}
    return bool(kinds) and any(map(is_row, entries))
