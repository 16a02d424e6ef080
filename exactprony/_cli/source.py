"""The samples that a command was given."""

from __future__ import annotations

import io
import sys
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

import sympy

from .._base.digits import excerpt
from .._base.limits import limit
from .._base.parser import parse_expression
from .._files import read_samples, read_signals, read_values
from .._samples.inputs import as_samples
from .._samples.samples import Samples, SampleSet
from ..errors import InvalidSamples
from . import flags
from .arguments import UsageError

_READING = ("columns", "encoding", "decimal", "layout", "sheet")
_CHUNK = 2**20  # bytes; reading stops once the limit on files is passed


def reading_options(arguments: Namespace) -> dict[str, Any]:
    reading = {name: value for name in _READING if (value := getattr(arguments, name)) is not None}
    if arguments.file is None and reading:
        raise UsageError(f"argument --{min(reading)}: only a file or standard input is read that way.")
    return reading


def opened(arguments: Namespace) -> Callable[[], str | IO[bytes]]:
    """What gives the file to a reader, also more than once."""
    if arguments.file != "-":
        return lambda: str(arguments.file)
    if sys.stdin is None:
        raise InvalidSamples("standard input is closed. Give a file.")
    data = bytearray()
    while len(data) <= limit("file_bytes") and (chunk := getattr(sys.stdin, "buffer", sys.stdin).read(_CHUNK)):
        data += chunk.encode() if isinstance(chunk, str) else chunk
    return lambda: _StandardInput(data)


class _StandardInput(io.BytesIO):
    name = "standard input"


def _signals(arguments: Namespace, **reading: Any) -> dict[str, SampleSet]:
    """A header that names the one value column settles it, though others stand beside it."""
    file = opened(arguments)
    signals = read_signals(file(), **reading)
    if len(signals) > 1 and "columns" not in reading:
        with suppress(InvalidSamples):
            if (single := read_samples(file(), **reading)).dim == next(iter(signals.values())).dim:
                return {"": single}
    return signals


def read_sources(arguments: Namespace, options: flags.Keywords) -> dict[str, Samples | sympy.Expr]:
    """Each value column by its name. Values and a formula are one signal without a name."""
    reading, column = reading_options(arguments), flags.sigma_column(arguments)
    if arguments.at is not None and arguments.values is None:
        raise UsageError("argument --at: only --values take coordinates.")
    if arguments.file is not None:
        return dict(_signals(arguments, sigma=column, **reading))
    if column is not None:
        raise UsageError(f"argument --sigma: {excerpt(arguments.sigma)} is no number, and only a file has columns.")
    if arguments.expr is not None:
        return {"": parse_expression(arguments.expr, options.get("variables", ()))}
    samples = read_values(arguments.values)
    if arguments.at is None:
        return {"": samples}
    values = [samples.get((k,)) for k in range(len(samples) + len(samples.missing))]
    points = flags.points("at", arguments.at, None if ";" in arguments.at or "(" in arguments.at else 1)
    return {"": as_samples(values, at=[point if len(point) > 1 else point[0] for point in points])}
