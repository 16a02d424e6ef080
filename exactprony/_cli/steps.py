"""``exactprony steps``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from .arguments import SAMPLES, UsageError, add_formats, add_problem

PURPOSE = "run the paper's Algorithm 2 with a given n, and print each step"
USAGE = f"{SAMPLES} --degree N [options]"


def add_arguments(command: ArgumentParser) -> None:
    add_problem(command, degree="the paper's n, which may be too small")
    add_formats(command, json="one JSON object", latex="a LaTeX document", markdown="Markdown")


def run(arguments: Namespace) -> None:
    from .._display.algebra import steps_blocks
    from .._public.steps import prony_steps
    from . import records
    from .output import print_blocks
    from .problem import problem

    if arguments.degree is None:
        raise UsageError("the following arguments are required: --degree")
    with problem(arguments) as (source, options):
        steps = list(prony_steps(source, **options))
    if arguments.format == "json":
        print(records.dumps(records.steps_record(steps)))
    else:
        print_blocks(steps_blocks(steps, options["degree"]), arguments.format)
