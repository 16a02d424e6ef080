"""``exactprony solve``."""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace

from .arguments import SAMPLES, add_formats, add_plot, add_problem, add_real

PURPOSE = "print the terms and the formula"
USAGE = f"{SAMPLES} [options]"


def add_arguments(command: ArgumentParser) -> None:
    add_problem(command)
    output = add_formats(command, json="one JSON object, with every digit", latex="the formula in LaTeX")
    add_real(output)
    add_plot(output)


def run(arguments: Namespace) -> None:
    from .._display import summaries
    from .._public.prony import prony
    from . import records
    from .output import save_plot
    from .problem import problem

    with problem(arguments) as (source, options):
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
    save_plot(arguments, result.plot)
