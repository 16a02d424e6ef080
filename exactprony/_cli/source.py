"""The samples that a command was given."""

from __future__ import annotations

import sys
from argparse import Namespace
from typing import IO, Any, cast

import sympy

from .._base.digits import excerpt
from .._base.parser import parse_expression
from .._files import read_signals, read_values
from .._samples.inputs import as_samples
from .._samples.samples import Samples
from ..errors import InvalidSamples
from . import flags
from .arguments import UsageError

_READING = ("columns", "encoding", "decimal", "layout", "sheet")


def reading_options(arguments: Namespace) -> dict[str, Any]:
    reading = {name: value for name in _READING if (value := getattr(arguments, name)) is not None}
    if arguments.file is None and reading:
        raise UsageError(f"argument --{min(reading)}: only a file or standard input is read that way.")
    return reading


def file_of(arguments: Namespace) -> str | IO[bytes]:
    """The path, or standard input."""
    if arguments.file != "-":
        return str(arguments.file)
    if sys.stdin is None:
        raise InvalidSamples("standard input is closed. Give a file.")
    return cast("IO[bytes]", getattr(sys.stdin, "buffer", sys.stdin))


def read_sources(arguments: Namespace, options: flags.Keywords) -> dict[str, Samples | sympy.Expr]:
    """Each value column by its name. Values and a formula are one signal without a name."""
    reading, column = reading_options(arguments), flags.sigma_column(arguments)
    if arguments.at is not None and arguments.values is None:
        raise UsageError("argument --at: only --values take coordinates.")
    if arguments.file is not None:
        return dict(read_signals(file_of(arguments), sigma=column, **reading))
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
