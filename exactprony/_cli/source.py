"""The samples that a command was given."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

import sympy

from .._base.limits import limit
from .._base.parser import parse_expression
from .._files import read_bytes, read_samples, read_values
from .._samples.samples import Samples
from ..errors import InvalidSamples
from .arguments import UsageError

_READING = ("columns", "encoding", "decimal", "layout", "sheet")
_CHUNK = 2**20


def reading_options(arguments: Namespace) -> dict[str, Any]:
    reading = {name: value for name in _READING if (value := getattr(arguments, name)) is not None}
    if arguments.file is None and reading:
        raise UsageError(f"argument --{min(reading)}: only a file or standard input is read that way.")
    return reading


def standard_input() -> bytes:
    """No more than it takes to see that the limit on files is passed."""
    if sys.stdin is None:
        raise InvalidSamples("standard input is closed. Give a file.")
    data = bytearray()
    while len(data) <= limit("file_bytes") and (chunk := getattr(sys.stdin, "buffer", sys.stdin).read(_CHUNK)):
        data += chunk.encode() if isinstance(chunk, str) else chunk
    return bytes(data)


def read_file(arguments: Namespace) -> Samples:
    reading = reading_options(arguments)
    return read_bytes(standard_input(), **reading) if arguments.file == "-" else read_samples(arguments.file, **reading)


def read_source(arguments: Namespace, variables: Sequence[str]) -> Samples | sympy.Expr:
    if arguments.file is not None:
        return read_file(arguments)
    reading_options(arguments)
    return read_values(arguments.values) if arguments.expr is None else parse_expression(arguments.expr, variables)
