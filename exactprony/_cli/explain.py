"""``exactprony explain``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from .arguments import SAMPLES, add_formats, add_plot, add_problem, add_real, add_teaching

PURPOSE = "print the worked solution, step by step"
USAGE = f"{SAMPLES} [options]"


def add_arguments(command: ArgumentParser) -> None:
    add_problem(command)
    output = add_formats(command, json="the answer and the text", latex="a LaTeX document", markdown="Markdown")
    add_real(output)
    add_plot(output, panels=True)
    choices = command.add_argument_group("the steps")
    choices.add_argument("--rows", metavar="N", help="the paper's n: the degree of the Hankel matrix's rows")
    add_teaching(choices)


def run(arguments: Namespace) -> None:
    from .._public.prony import prony
    from . import flags, records
    from .output import print_explanation, save_plot
    from .problem import problem

    reduce = flags.polynomial_to_reduce(arguments)
    rows = None if arguments.rows is None else flags.whole("rows", arguments.rows, 0)
    with problem(arguments) as (source, options):
        result = prony(source, **options)
    inner_product = arguments.inner_product or "standard"
    explanation = result.explain(arguments.real, reduce=reduce, degree=rows, inner_product=inner_product)
    if arguments.format == "json":
        record = records.result_record(result, arguments.real, arguments.warnings)
        print(records.dumps(record | {"explanation": explanation.to_markdown()}))
    else:
        print_explanation(explanation, arguments.format)
    save_plot(arguments, lambda: result.plot(arguments.panel))
