"""``exactprony compare``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from dataclasses import replace

from ..errors import PronyError
from .arguments import SAMPLES, add_formats, add_plot, add_problem
from .messages import in_flags

PURPOSE = "solve on every back end, and print digits and times"
USAGE = f"{SAMPLES} [options]"


def add_arguments(command: ArgumentParser) -> None:
    arithmetic = add_problem(command, without=("backend", "precision", "digits", "modulus"))
    arithmetic.add_argument("--precisions", metavar="LIST", default="30,60", help="in decimal digits (default 30,60)")
    add_plot(add_formats(command, json="one JSON object", latex="a LaTeX table"), "the most accurate run")


def run(arguments: Namespace) -> None:
    from .._display import latex
    from .._display.comparisons import comparison_table, comparison_text
    from .._public.compare import compare
    from . import records
    from .output import save_plot
    from .problem import problem

    with problem(arguments) as (source, options):
        comparison = compare(source, **options)
    if arguments.format == "json":
        print(records.dumps(records.comparison_record(comparison)))
    elif arguments.format == "latex":
        print(latex.tabular(comparison_table(comparison)))
    else:
        reworded = [replace(r, error=type(r.error)(in_flags(str(r.error)))) if r.error else r for r in comparison]
        print(comparison_text(reworded))
    best = max(comparison, key=lambda row: -1 if row.digits is None else row.digits)
    if best.result is None:
        raise PronyError("no back end found a sum. See each row's error.")
    save_plot(arguments, best.result.plot)
