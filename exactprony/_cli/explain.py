"""``exactprony explain``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from .arguments import SAMPLES, add_formats, add_plot, add_problem, add_real

PURPOSE = "print the worked solution, step by step"
USAGE = f"{SAMPLES} [options]"


def add_arguments(command: ArgumentParser) -> None:
    add_problem(command)
    output = add_formats(command, json="the answer and the text", latex="a LaTeX document", markdown="Markdown")
    add_real(output)
    add_plot(output)


def run(arguments: Namespace) -> None:
    from .._public.prony import prony
    from . import records
    from .output import save_plot
    from .problem import problem

    with problem(arguments) as (source, options):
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
    save_plot(arguments, result.plot)
