"""``exactprony solve``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from .arguments import SAMPLES, add_formats, add_plot, add_problem, add_real

PURPOSE = "print the terms and the formula"
USAGE = f"{SAMPLES} [options]"


def add_arguments(command: ArgumentParser) -> None:
    add_problem(command)
    output = add_formats(command, json="one JSON object, with every digit", latex="the formula in LaTeX")
    add_real(output)
    output.add_argument("--evalf", nargs="?", const="15", metavar="D", help="numbers of D digits (default 15)")
    add_plot(output, panels=True)
    add = command.add_argument_group("further forms").add_argument
    add("--recurrences", action="store_true", help="the recurrences that the sum satisfies")
    add("--generating-function", action="store_true", help="the power series of the values, as a fraction")
    add("--piecewise", action="store_true", help="the formula by residue class, without roots of unity")
    add("--modes", action="store_true", help="frequency, decay, amplitude and phase (default: for noisy samples)")


def run(arguments: Namespace) -> None:
    from .results import print_results

    print_results(arguments)
