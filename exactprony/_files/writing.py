"""Samples to JSON, CSV or TSV."""

from __future__ import annotations

import csv
import io
import json
import os
import secrets
import shutil
from contextlib import suppress
from pathlib import Path

import numpy as np
import sympy

from .._base.indices import Index, as_tuples, graded_key
from .._base.spelling import spell_value
from .._base.values import Ball, ComplexDecimal, Value
from .._samples.inputs import as_samples
from .._samples.roles import escape_name
from .._samples.samples import SampleSet
from ..errors import InvalidSamples, PronyError
from .codec import common_type, encode_point, encode_value
from .declaration import FORMAT, Declaration
from .reading import read_bytes

_SEPARATORS = {".csv": ",", ".tsv": "\t"}


def write_samples(samples: object, path: str | os.PathLike[str]) -> None:
    """Write samples so that `read_samples` gives back the same points, values and number types.

    The file is replaced in one step: after any failure, an earlier file at `path` is intact.
    Later releases open every file that this one writes.

    Parameters
    ----------
    samples : Samples, sequence, array or mapping
        Any finite collection of samples that `prony` takes.
    path : str or path-like
        Its suffix picks the format: ``.json``, ``.csv`` or ``.tsv``. A table starts with a comment
        line if its cells alone would not tell the number type or the grid.

    Raises
    ------
    InvalidSamples
        If a SymPy value lies outside the grammar of files, as ``zeta(3)`` does.
    OSError
        If the file cannot be written.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "samples.csv")
    ...     write_samples([1, "1/3", "0.10"], path)
    ...     print(path.read_text(), end="")
    x,value
    0,1
    1,1/3
    2,0.10
    """
    target = Path(os.fsdecode(path))
    suffix = target.suffix.lower()
    if suffix != ".json" and suffix not in _SEPARATORS:
        raise PronyError(f"the suffix of {target.name!r} names no format. Use .json, .csv or .tsv.")
    converted = as_samples(samples)
    text = _json(converted) if suffix == ".json" else _table(converted, _SEPARATORS[suffix])
    _replace_file(target, text.encode())


def _entries(samples: SampleSet) -> dict[Index, Value]:
    entries = dict(zip(as_tuples(samples.indices), samples.data))
    return entries | {samples.grid.nearest_index(point): None for point in samples.missing}


def _declare(samples: SampleSet) -> Declaration:
    numbers = (*samples.data, *samples.origin, *samples.step)
    found = {x.name for number in numbers if isinstance(number, sympy.Expr) for x in number.atoms(sympy.Symbol)}
    symbols = tuple(sorted(found))
    origin, step = (encode_point(point, symbols) for point in (samples.origin, samples.step))
    epochs = tuple(epoch or "-" for epoch in samples.epochs)
    return Declaration(True, common_type(list(samples.data)), symbols, origin, step, epochs)


def _json(samples: SampleSet) -> str:
    declaration = _declare(samples)
    fields = {
        "format": FORMAT,
        "names": samples.names,
        "origin": declaration.origin,
        "step": declaration.step,
        "type": declaration.type,
        "symbols": declaration.symbols,
    } | ({"epochs": declaration.epochs} if declaration.epochs else {})
    records = (
        json.dumps({"index": index, "value": None if value is None else encode_value(value, declaration)})
        for index, value in _entries(samples).items()
    )
    head = "".join(f' "{key}": {json.dumps(entry)},\n' for key, entry in fields.items())
    return "{\n" + head + ' "samples": [\n  ' + ",\n  ".join(records) + "\n ]\n}\n"


def _table(samples: SampleSet, separator: str) -> str:
    declaration = _declare(samples)
    entries = _entries(samples)
    has_parts = all(isinstance(x, (complex, np.complex64, ComplexDecimal)) for x in samples.data)
    has_parts = has_parts and len(set(map(type, samples.data))) == 1
    usual = "xyz"[: samples.dim] if samples.dim <= 3 else [f"x{k + 1}" for k in range(samples.dim)]
    names = [*map(escape_name, samples.names or usual), *(("re", "im") if has_parts else ("value",))]
    stream = io.StringIO()
    quoting = csv.QUOTE_MINIMAL if all(map(str.isidentifier, names)) else csv.QUOTE_ALL
    csv.writer(stream, delimiter=separator, lineterminator="\n", quoting=quoting).writerow(names)  # type: ignore[arg-type]
    writer = csv.writer(stream, delimiter=separator, lineterminator="\n")
    for index in sorted(entries, key=graded_key):
        value = entries[index]
        if value is None:
            texts = [""] * (1 + has_parts)
        else:
            texts = [encode_value(x, declaration) for x in ((value.real, value.imag) if has_parts else (value,))]
        writer.writerow([*map(spell_value, samples.grid.point(index)), *texts])
    # Other programs read a bare table best, so the comment is there only if it is needed.
    bare = stream.getvalue()
    if declaration.type == "text" and not declaration.symbols and _reads_back(bare, samples, check_names=True):
        return bare
    declared = f"{declaration.as_comment()}\n{bare}"
    if not _reads_back(declared, samples, check_names=False):
        raise InvalidSamples("a table would not give these samples back. Write them to a .json file.")
    return declared


def _reads_back(text: str, samples: SampleSet, *, check_names: bool) -> bool:
    try:
        read = read_bytes(text.encode())
    except PronyError:
        return False
    symbols = _declare(samples).symbols
    if samples.epochs != read.epochs or (check_names and samples.names not in (None, read.names)):
        return False
    if encode_point(read.origin + read.step, symbols) != encode_point(samples.origin + samples.step, symbols):
        return False
    ours, theirs = _entries(samples), _entries(read)
    # Expressions and radii may come back in another form; the codec answers for those.
    return ours.keys() == theirs.keys() and all(
        isinstance(value, (sympy.Expr, Ball)) or value == theirs[index] for index, value in ours.items()
    )


def _replace_file(path: Path, data: bytes) -> None:
    target = Path(os.path.realpath(path))  # a link keeps pointing at its file
    draft = target.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with open(draft, "xb") as file:
            with suppress(FileNotFoundError):
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None  # not the draft's name
    finally:
        with suppress(OSError):
            draft.unlink()
