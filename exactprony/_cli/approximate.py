"""``exactprony approximate``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

from .arguments import UsageError, add_formats, add_options, add_plot, add_reading

if TYPE_CHECKING:
    from .._public.approximation import Approximation

PURPOSE = "find a short exponential sum that is close to a function, or to values at scattered points"
USAGE = "(FILE | - | --expr FORMULA --interval A,B) (--terms N | --error E) [options]"


def add_arguments(command: ArgumentParser) -> None:
    target = command.add_argument_group("target")
    add = target.add_mutually_exclusive_group(required=True).add_argument
    add("file", nargs="?", metavar="FILE", help="a table of points and values; - is standard input")
    add("--expr", metavar="FORMULA", help='a function of one variable, such as "1/sqrt(x)"')
    target.add_argument("--interval", metavar="A,B", help="its ends; for a file, the points to use")
    aim = add_options(command, "aim", "progress")
    aim.add_argument("--terms", metavar="N", help="the least error for so many terms")
    aim.add_argument("--error", metavar="E", help="the fewest terms for this absolute error")
    add_reading(command)
    output = add_formats(command, json="one JSON object", latex="the formula in LaTeX")
    add_plot(output, "the error curve")


def run(arguments: Namespace) -> None:
    import sympy

    from .._public.approximate import approximate
    from . import flags, records
    from .output import save_plot

    if arguments.terms is None and arguments.error is None:
        raise UsageError("one of the arguments --terms --error is required")
    if arguments.expr is not None and arguments.interval is None:
        raise UsageError("argument --interval: a formula needs one, such as --interval 1,1000.")
    ends = arguments.interval and [flags.number("interval", end) for end in flags.split(arguments.interval)]
    if ends is not None and len(ends) != 2:
        raise UsageError("argument --interval: give two numbers, such as 1,1000.")
    terms = None if arguments.terms is None else flags.whole("terms", arguments.terms, 1)
    error = None if arguments.error is None else flags.number("error", arguments.error)
    progress = "auto" if arguments.progress is None else arguments.progress
    result = approximate(_target(arguments), ends, terms, error, progress=progress)
    if arguments.format == "json":
        print(records.dumps(_record(result)))
    else:
        print(sympy.latex(result.as_expr()) if arguments.format == "latex" else result)
    save_plot(arguments, result.plot)


def _target(arguments: Namespace) -> object:
    from .._base.parser import parse_expression
    from .._files import read_scattered
    from .source import file_of, reading_options

    reading = reading_options(arguments)
    if arguments.expr is not None:
        return parse_expression(arguments.expr, ())
    return read_scattered(file_of(arguments), **reading)


def _record(result: Approximation) -> dict[str, object]:
    from .._display.error_curve import spelled, spelled_bound

    digits, terms = result.digits, zip(result.frequencies, result.coefficients)
    return {
        "variables": [str(symbol) for symbol in result.variables],
        "interval": [spelled(end, max(digits, 15)) for end in result.interval],
        "expression": str(result.as_expr()),
        "terms": [{"frequency": [spelled(w, digits)], "coefficient": spelled(c, digits)} for (w,), c in terms],
        "digits": digits,
        "error": spelled_bound(result.error),
        "lower_bound": result.lower_bound and spelled_bound(result.lower_bound, upward=False),
        "equioscillates": result.equioscillates,
        "is_best": result.is_best,
    }
