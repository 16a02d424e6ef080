"""``exactprony ideal``."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from .arguments import add_formats, add_options, add_teaching

PURPOSE = "print the zeros and an H-basis of an ideal"
USAGE = "(--generators LIST | --points LIST | --annihilator LIST) [options]"


def add_arguments(command: ArgumentParser) -> None:
    group = command.add_argument_group("the ideal")
    add = group.add_mutually_exclusive_group(required=True).add_argument
    add("--generators", metavar="LIST", help='polynomials that generate it: "x^2 + y^2 - 5, x*y - 2"')
    add("--points", metavar="LIST", help='the points at which it vanishes: "(1,1),(2,3)"')
    add("--annihilator", metavar="LIST", help="polynomials f: it holds each p whose operator p(d/dx) kills them")
    group.add_argument("--orders", metavar="LIST", help="for each point, the order to which it vanishes there")
    add_options(command, "options", "variables", "modulus", "precision")
    output = add_formats(command, json="one JSON object", latex="a LaTeX document", markdown="Markdown")
    output.add_argument("--groebner", choices=("lex", "grlex", "grevlex"), help="a Groebner basis for this order")
    output.add_argument("--explain", action="store_true", help="the worked solution, step by step")
    add_teaching(output)


def run(arguments: Namespace) -> None:
    from .ideals import print_ideal, read_ideal

    print_ideal(read_ideal(arguments), arguments)
