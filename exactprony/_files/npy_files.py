"""NumPy's .npy files, without pickles."""

from __future__ import annotations

import io
import math
import warnings
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from .._base.limits import enforce
from .._base.spelling import spell_value
from .._base.values import to_value
from .._samples.inputs import as_samples
from .._samples.shape import may_be_table
from ..errors import InvalidSamples
from .codec import common_type
from .declaration import Declaration
from .layout import Content, read_data
from .options import Options
from .recognition import ambiguous_array
from .sheet import Row, Sheet

MAGIC = npy.MAGIC_PREFIX


def read_npy(data: bytes, options: Options) -> Content:
    array = _load(data)
    fields = [array.dtype[name] for name in array.dtype.names or ()] or [array.dtype]
    if any(field.kind not in "biufc" for field in fields):
        raise InvalidSamples(f"the array's type {array.dtype!s:.60} is not numeric. Save an array of numbers.")
    if array.dtype.names and array.ndim == 1:
        return _read_rows(array, list(array.dtype.names), options)
    if array.ndim == 2 and options.layout != "matrix" and array.dtype.kind in "iufc":
        if options.layout or options.columns or options.sigma:
            return _read_rows(array, None, options)
        if array.shape[1] < len(array) and may_be_table(array.T.tolist()):
            raise ambiguous_array()
    return as_samples(array, dim=2 if options.layout == "matrix" and array.ndim == 2 else None)


def _load(data: bytes) -> NDArray[Any]:
    stream = io.BytesIO(data)
    try:
        with warnings.catch_warnings(action="ignore"):
            is_first = npy.read_magic(stream) == (1, 0)
            shape, _, dtype = (npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0)(stream)
            # NumPy would allocate whatever the header claims.
            is_whole = math.prod(shape) * max(dtype.itemsize, 1) <= len(data) - stream.tell()
            array = np.load(io.BytesIO(data), allow_pickle=False) if is_whole and not dtype.hasobject else None
    except Exception as error:  # NumPy's reader of headers raises many kinds
        raise InvalidSamples("this .npy file is damaged. Save it again with numpy.save.") from error
    if dtype.hasobject:
        raise InvalidSamples(
            "this .npy file holds pickled objects, which could run code. "
            "Save an array of numbers, or use write_samples."
        )
    if array is None:
        raise InvalidSamples(f"this .npy file is too short for its shape {shape}. Save it again.")
    enforce("matrix_entries", max(array.size, *shape, 0), "the array has {} entries")
    return np.asarray(array)


def _read_rows(array: NDArray[Any], names: list[str] | None, options: Options) -> Content:
    """Rows take the way of a text table; the declared type brings each float back."""
    enforce("samples", len(array), "there are {} rows")
    rows, floats = [], {}
    for number, row in enumerate(array, 1):
        texts = []
        for entry in row:
            if isinstance(entry, np.complexfloating) and not entry.imag:
                entry = entry.real  # coordinates beside complex values
            if isinstance(entry, np.inexact) and np.isfinite(entry):
                floats[type(entry)] = entry = to_value(entry)
                texts.append(spell_value(entry))
            else:
                texts.append(str(entry))
        rows.append(Row.of(number, texts))
    kinds = {common_type([entry]) for entry in floats.values()}
    sheet = Sheet(rows, "row", header=Row(0, names) if names else None)
    return read_data(sheet, options, Declaration(type=kinds.pop() if len(kinds) == 1 else "text"))
