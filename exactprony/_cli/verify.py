"""``exactprony verify``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from .arguments import SAMPLES, add_formats, add_problem

PURPOSE = "test the paper's lemmas and theorems on an example"
USAGE = f"{SAMPLES} [--degree N] [options]"


def add_arguments(command: ArgumentParser) -> None:
    add_problem(command, degree="the paper's n (default: one that is large enough)")
    add_formats(command, json="one JSON object", latex="a LaTeX table", markdown="Markdown")


def run(arguments: Namespace) -> None:
    from .._display.claims import claims_blocks, claims_table
    from .._display.latex import tabular
    from .._public.verification import verify
    from . import records
    from .output import print_blocks
    from .problem import problem

    with problem(arguments) as (source, options):
        claims = verify(source, **options)
    if arguments.format == "json":
        print(records.dumps(records.claims_record(claims)))
    elif arguments.format == "latex":
        print(tabular(claims_table(claims)))
    else:
        print_blocks(claims_blocks(claims), arguments.format)
