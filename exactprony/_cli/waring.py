"""``exactprony waring``."""

from __future__ import annotations

from argparse import ArgumentParser, BooleanOptionalAction, Namespace

from .arguments import add_formats, add_options

PURPOSE = "write a homogeneous polynomial as a shortest sum of powers"
USAGE = "(FILE.npy | --expr FORM) [options]"


def add_arguments(command: ArgumentParser) -> None:
    add = command.add_argument_group("the form").add_mutually_exclusive_group(required=True).add_argument
    add("file", nargs="?", metavar="FILE", help="a symmetric array, such as a .npy file")
    add("--expr", metavar="FORM", help='a homogeneous polynomial, such as "2*x**3 + 6*x*y**2"')
    add = add_options(command, "what is known", "variables", "terms", "max_terms", "noise").add_argument
    add("--unique", action=BooleanOptionalAction, help="--no-unique accepts one of many shortest sums")
    add("--additive", action="store_true", help="allow polynomial factors before lower powers")
    add_options(command, "arithmetic", "backend", "precision", "digits", "seed", "progress")
    add_formats(command, json="one JSON object", latex="the sum in LaTeX")


def run(arguments: Namespace) -> None:
    from .powers import decompose, print_decomposition

    print_decomposition(decompose(arguments), arguments.format)
