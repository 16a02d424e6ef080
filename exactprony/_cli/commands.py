"""What each command does."""

from __future__ import annotations

import sys
from argparse import Namespace
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from .._base.limits import limit, limits
from .._base.parser import parse_expression
from .._base.spelling import spell_value
from .._display import latex, summaries
from .._files import read_bytes, read_samples, read_values
from .._public.compare import Comparison, compare
from .._public.plan import sample_points
from .._public.prony import prony
from .._public.reconstruction import Reconstruction
from .._samples.blackbox import Formula
from .._samples.samples import SampleSet
from ..errors import InvalidSamples, PronyError
from . import flags, records
from .arguments import UsageError
from .messages import in_flags
from .terminal import follow_parent

_READING = ("columns", "encoding", "decimal", "layout", "sheet")


def run(arguments: Namespace) -> None:
    changes = {name: flags.whole("limit", amount, 1) for name, amount in arguments.limit}
    with limits(**changes), ExitStack() as stack:
        options = flags.options(arguments)
        if arguments.command == "grid":
            _grid(arguments, options)
            return
        if arguments.plot:
            from .._display.plots import require_matplotlib

            require_matplotlib()  # before a long computation, not after it
        source = _source(arguments, options.get("variables"))
        options["progress"] = "auto" if arguments.progress is None else arguments.progress
        if arguments.known_nodes is not None:
            options["known_nodes"] = flags.known_nodes(arguments.known_nodes, _dim(source, options))
        if arguments.workers is not None:
            from concurrent.futures import ProcessPoolExecutor

            pool = ProcessPoolExecutor(flags.whole("workers", arguments.workers, 1), initializer=follow_parent)
            options["executor"] = stack.enter_context(pool)
        result = {"solve": _solve, "explain": _explain, "compare": _compare}[arguments.command](
            arguments, source, options
        )
        if arguments.plot:
            result.plot().savefig(arguments.plot)


def _source(arguments: Namespace, variables: list[str] | None) -> Any:
    reading = {name: value for name in _READING if (value := getattr(arguments, name)) is not None}
    if arguments.file is None and reading:
        raise UsageError(f"argument --{min(reading)}: only a file or standard input is read that way.")
    if arguments.expr is not None:
        return parse_expression(arguments.expr, variables or ())
    if arguments.values is not None:
        return read_values(arguments.values)
    if arguments.file != "-":
        return read_samples(arguments.file, **reading)
    if sys.stdin is None:
        raise InvalidSamples("standard input is closed. Give a file.")
    data = bytearray()
    while len(data) <= limit("file_bytes") and (chunk := getattr(sys.stdin, "buffer", sys.stdin).read(2**20)):
        data += chunk.encode() if isinstance(chunk, str) else chunk
    return read_bytes(bytes(data), **reading)


def _dim(source: Any, options: dict[str, Any]) -> int:
    if isinstance(source, SampleSet):
        return source.dim
    return len(Formula.of(source, options.get("variables")).variables)


def _solve(arguments: Namespace, source: Any, options: dict[str, Any]) -> Reconstruction:
    result = prony(source, **options)
    if arguments.format == "json":
        print(records.dumps(records.result_record(result, arguments.real)))
    elif arguments.format == "latex":
        print(summaries.result_latex(result, arguments.real))
        # A bare formula has no room for what qualifies it.
        if result.status in ("unchecked", "fitted") or result.conditions or result.samples.missing:
            print(summaries.result_caveats(result), file=sys.stderr)
    else:
        print(summaries.result_text(result, arguments.real))
    return result


def _explain(arguments: Namespace, source: Any, options: dict[str, Any]) -> Reconstruction:
    result = prony(source, **options)
    explanation = result.explain(arguments.real)
    if arguments.format == "json":
        record = records.result_record(result, arguments.real)
        print(records.dumps(record | {"explanation": explanation.to_markdown()}))
    elif arguments.format == "latex":
        print(explanation.to_latex(), end="")
    elif arguments.format == "markdown":
        print(explanation.to_markdown(), end="")
    else:
        print(explanation)
    return result


def _compare(arguments: Namespace, source: Any, options: dict[str, Any]) -> Reconstruction:
    comparison = compare(source, **options)
    if arguments.format == "json":
        print(records.dumps(records.comparison_record(comparison)))
    elif arguments.format == "latex":
        print(latex.tabular(summaries.comparison_table(comparison)))
    else:
        rows = (
            replace(row, error=type(row.error)(in_flags(str(row.error)))) if row.error else row for row in comparison
        )
        print(Comparison(tuple(rows)))
    best = max(comparison, key=lambda row: -1 if row.digits is None else row.digits)
    if best.result is None:
        raise PronyError("no back end found a sum. See each row's error.")
    return best.result


def _grid(arguments: Namespace, options: dict[str, Any]) -> None:
    if not options.keys() & {"degree", "max_terms"}:
        raise UsageError("one of the arguments --degree --max-terms is required")
    points = sample_points(**{"dim": 1, **options})
    if arguments.format == "json":
        print(records.dumps(records.grid_record(points)))
    else:
        print("\n".join(",".join(map(spell_value, point)) for point in points))
