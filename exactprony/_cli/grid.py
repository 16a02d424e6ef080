"""``exactprony grid``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from .arguments import UsageError, add_formats, add_options

PURPOSE = "print the points at which to measure, one a line"
USAGE = "[options]"


def add_arguments(command: ArgumentParser) -> None:
    known = add_options(command, "what is known", "origin", "step", "degree", "max_terms")
    known.add_argument("--dim", metavar="S", default="1", help="the number of variables (default 1)")
    add_formats(command, json="one JSON object")


def run(arguments: Namespace) -> None:
    from .._base.spelling import spell_value
    from .._public.plan import sample_points
    from . import flags, records

    options = flags.options(arguments)
    if not options.keys() & {"degree", "max_terms"}:
        raise UsageError("one of the arguments --degree --max-terms is required")
    points = [list(map(spell_value, point)) for point in sample_points(**options)]
    print(records.dumps({"points": points}) if arguments.format == "json" else "\n".join(map(",".join, points)))
