"""The commands and their flags. Numbers stay text here, since reading them needs SymPy."""

from __future__ import annotations

import argparse
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

from .. import __version__
from .._base.limits import DEFAULTS

_PICTURES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg")
_SWITCHES = ("--help", "--version", "--json", "--latex", "--markdown", "--real", "--refine", "--progress")
_EXAMPLES = """examples:
  exactprony solve --values 0,1,1,2,3,5,8
  exactprony solve measured.csv --noise 1e-6 --real --plot fit.png
  exactprony explain --expr "2**x * 3**y - 5 * 7**x"
  exactprony compare --values 2,5,13,35,97,275 --precisions 30,60
  exactprony grid --dim 2 --max-terms 3

exit status: 0 solved, 1 no solution or an unreadable file, 2 wrong usage"""


class UsageError(Exception):
    """A flag's value that turns out to be wrong only once it is read."""


def parse(argv: Sequence[str]) -> argparse.Namespace:
    return _parser().parse_args(_attached(argv))


def _attached(argv: Sequence[str]) -> list[str]:
    """Join a flag with a value such as -1,2,3, which argparse would take for another flag."""
    words: list[str] = []
    for word in argv:
        last = words[-1] if words and "--" not in words else ""
        wants_value = last.startswith("--") and "=" not in last and last.replace("--no-", "--") not in _SWITCHES
        if wants_value and word.startswith("-") and not word.startswith("--"):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="exactprony",
        description="Recover f(x) = sum of c*exp(w*x) from samples on a grid, in any number of\n"
        "variables: exactly, at any precision, or in float64.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"exactprony {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, title="commands", metavar="COMMAND")
    for name, purpose in {
        "solve": "print the terms and the formula",
        "explain": "print the worked solution, step by step",
        "compare": "solve on every back end, and print digits and times",
        "grid": "print the points at which to measure, one a line",
    }.items():
        source = "" if name == "grid" else "(FILE | - | --values LIST | --expr FORMULA) "
        command = commands.add_parser(
            name,
            prog=f"exactprony {name}",
            usage=f"%(prog)s {source}[options]",
            help=purpose,
            description=f"{purpose.capitalize()}.",
            allow_abbrev=False,
        )
        command.set_defaults(parser=command)
        if name != "grid":
            _add_input(command)
        _add_problem(command, name)
        if name != "grid":
            _add_arithmetic(command, name)
            _add_reading(command)
        _add_output(command, name)
    return parser


def _add_input(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("samples").add_mutually_exclusive_group(required=True).add_argument
    add("file", nargs="?", metavar="FILE", help="a table or list, JSON, .npy or .xlsx; - is standard input")
    add("--values", metavar="LIST", help="a sequence, such as 0,1,1,2,3,5")
    add("--expr", metavar="FORMULA", help='a function to sample, such as "2**x * 3**y"')


def _add_problem(command: argparse.ArgumentParser, name: str) -> None:
    add = command.add_argument_group("what is known").add_argument
    add("--dim", metavar="S", help="the number of variables" + " (default 1)" * (name == "grid"))
    add("--origin", metavar="X", help="the first grid point: one number, or one for each axis")
    add("--step", metavar="H", help="the grid's step, such as 1/60: one, or one for each axis")
    add("--degree", metavar="N", help="a bound on the degree of the normal forms")
    add("--max-terms", metavar="R", help="a bound on the number of terms, with multiplicity")
    if name != "grid":
        add("--terms", metavar="R", help="the number of terms, with multiplicity")
        add("--variables", metavar="NAMES", help="their names, such as x,y")
        add("--noise", metavar="E", help="a bound on each sample's absolute error")
        add("--known-nodes", metavar="NODES", help='nodes to hold fixed: 1,0.5 or "(1,1),(2,3)"')


def _add_arithmetic(command: argparse.ArgumentParser, name: str) -> None:
    add = command.add_argument_group("arithmetic").add_argument
    if name == "compare":
        add("--precisions", metavar="LIST", default="30,60", help="in decimal digits (default 30,60)")
    else:
        add("--backend", choices=("auto", "exact", "mpmath", "arb", "numpy"), help="default: by the values")
        add("--precision", metavar="D", help="a fixed working precision, in decimal digits")
        add("--digits", metavar="D", help="correct digits wanted")
        add("--modulus", metavar="P", help="a prime: work in that field")
    add("--method", choices=("auto", "hbasis"), help="the fastest route, or the paper's Algorithm 2")
    add("--refine", action=argparse.BooleanOptionalAction, help="polish by least squares (default: yes)")
    add("--seed", metavar="N", help="the seed of all random choices (default 0)")
    add("--workers", metavar="N", help="processes that evaluate --expr")
    add("--progress", action=argparse.BooleanOptionalAction, help="default: on a terminal, after a second")


def _add_reading(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("files that can be read in several ways").add_argument
    add("--columns", metavar="LIST", help="coordinates, then the value, by name or number: t,y or 2,1")
    add("--layout", choices=("table", "rows", "list", "matrix", "labelled"), help="how the cells are arranged")
    add("--decimal", choices=("point", "comma", ".", ","), metavar="{point,comma}", help="the decimal mark")
    add("--encoding", metavar="NAME", help="such as cp1251")
    add("--sheet", metavar="NAME", help="a workbook's sheet, by name or number from 1")


def _add_output(command: argparse.ArgumentParser, name: str) -> None:
    group = command.add_argument_group("output")
    formats = {
        "solve": {"json": "one JSON object, with every digit", "latex": "the formula in LaTeX"},
        "explain": {"json": "the answer and the text", "latex": "a LaTeX document", "markdown": "Markdown"},
        "compare": {"json": "one JSON object", "latex": "a LaTeX table"},
        "grid": {"json": "one JSON object"},
    }[name]
    choice = group.add_mutually_exclusive_group()
    for flag, meaning in formats.items():
        choice.add_argument(f"--{flag}", dest="format", action="store_const", const=flag, help=meaning)
    if name in ("solve", "explain"):
        group.add_argument("--real", action="store_true", help="write the formula in cosines and sines")
    if name != "grid":
        subject = "the most accurate run" if name == "compare" else "the result"
        group.add_argument("--plot", metavar="OUT.png", type=_picture, help=f"also draw {subject}")
    command.add_argument(
        "--limit",
        metavar="NAME=N",
        type=_limit,
        action="append",
        default=[],
        help=f"change a limit, one of: {', '.join(DEFAULTS)}",
    )


def _picture(path: str) -> str:
    if PurePath(path).suffix.lower() not in _PICTURES:
        raise argparse.ArgumentTypeError(f"{path!r} names no picture. End it in one of {', '.join(_PICTURES)}.")
    return path


def _limit(text: str) -> tuple[str, Any]:
    name, _, amount = text.partition("=")
    name = name.strip().replace("-", "_")
    if name not in DEFAULTS or not amount:
        raise argparse.ArgumentTypeError(f"write NAME=N, with one of the names {', '.join(DEFAULTS)}.")
    return name, amount
