"""The flags that commands share. Numbers stay text here, since reading them needs SymPy."""

from __future__ import annotations

import argparse
from argparse import ArgumentParser, BooleanOptionalAction
from argparse import _ActionsContainer as Group
from collections.abc import Collection
from pathlib import PurePath
from typing import Any

from .._base.limits import DEFAULTS

SAMPLES = "(FILE | - | --values LIST | --expr FORMULA)"
_PICTURES = (".png", ".pdf", ".svg", ".eps", ".jpg", ".jpeg")
_PANELS = ("nodes", "fit", "residuals", "singular-values", "modes")
_KNOWN: dict[str, dict[str, Any]] = {
    "dim": {"metavar": "S", "help": "the number of variables"},
    "variables": {"metavar": "NAMES", "help": "their names, such as x,y"},
    "origin": {"metavar": "X", "help": "the first grid point: one number, or one for each axis"},
    "step": {"metavar": "H", "help": "the grid's step, such as 1/60: one, or one for each axis"},
    "at": {"metavar": "LIST", "help": 'the coordinates of --values: 0.5,1,1.5 or "(0,0),(1,0),(0,1)"'},
    "degree": {"metavar": "N", "help": "a bound on the degree of the normal forms"},
    "terms": {"metavar": "R", "help": "the number of terms, with multiplicity"},
    "max_terms": {"metavar": "R", "help": "a bound on the number of terms, with multiplicity"},
    "noise": {"metavar": "E", "help": "a bound on the absolute errors: a number, or a list"},
    "sigma": {"metavar": "S", "help": "the errors' standard deviation: a number, a list, or a column's name"},
    "known_nodes": {"metavar": "NODES", "help": 'nodes to hold fixed: 1,0.5 or "(1,1),(2,3)"'},
}
_ARITHMETIC: dict[str, dict[str, Any]] = {
    "backend": {"choices": ("auto", "exact", "mpmath", "arb", "numpy"), "help": "default: by the values"},
    "precision": {"metavar": "D", "help": "a fixed working precision, in decimal digits"},
    "digits": {"metavar": "D", "help": "correct digits wanted"},
    "modulus": {"metavar": "P", "help": "a prime: work in that field"},
    "method": {"choices": ("auto", "hbasis"), "help": "the fastest route, or the paper's Algorithm 2"},
    "refine": {"action": BooleanOptionalAction, "help": "polish by least squares (default: yes)"},
    "seed": {"metavar": "N", "help": "the seed of all random choices (default 0)"},
    "workers": {"metavar": "N", "help": "processes that evaluate --expr"},
    "progress": {"action": BooleanOptionalAction, "help": "default: on a terminal, after a second"},
}


class UsageError(Exception):
    """A flag's value that turns out to be wrong only once it is read."""


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_options(command: ArgumentParser, title: str, *names: str, **meanings: str) -> Group:
    """A group with the flags for these keywords of `prony`. `meanings` replace their help."""
    group = command.add_argument_group(title)
    for name in names:
        action = group.add_argument(flag(name), **(_KNOWN | _ARITHMETIC)[name])
        action.help = meanings.get(name, action.help)
    return group


def add_problem(command: ArgumentParser, *, without: Collection[str] = (), **meanings: str) -> Group:
    """The samples and the options of `prony`. Returns the group on arithmetic."""
    add = command.add_argument_group("samples").add_mutually_exclusive_group(required=True).add_argument
    add("file", nargs="?", metavar="FILE", help="a table or list, JSON, .npy or .xlsx; - is standard input")
    add("--values", metavar="LIST", help="a sequence, such as 0,1,1,2,3,5")
    add("--expr", metavar="FORMULA", help='a function to sample, such as "2**x * 3**y"')
    add_options(command, "what is known", *(name for name in _KNOWN if name not in without), **meanings)
    arithmetic = add_options(command, "arithmetic", *(name for name in _ARITHMETIC if name not in without))
    add_reading(command)
    return arithmetic


def add_teaching(group: Group) -> None:
    group.add_argument("--reduce", metavar="POLYNOMIAL", help='the polynomial to reduce, such as "z1**2*z2"')
    group.add_argument("--inner-product", choices=("standard", "apolar"), help="default: standard, the paper's")


def add_reading(command: ArgumentParser) -> None:
    add = command.add_argument_group("files that can be read in several ways").add_argument
    add("--columns", metavar="LIST", help="coordinates, then values, by name or number: t,y or 2,1")
    add("--layout", choices=("table", "rows", "list", "matrix", "labelled"), help="how the cells are arranged")
    add("--decimal", choices=("point", "comma", ".", ","), metavar="{point,comma}", help="the decimal mark")
    add("--encoding", metavar="NAME", help="such as cp1251")
    add("--sheet", metavar="NAME", help="a workbook's sheet, by name or number from 1")


def add_formats(command: ArgumentParser, **formats: str) -> Group:
    """The group on output, with a flag for each format and its meaning. The one chosen is `format`."""
    group = command.add_argument_group("output")
    choice = group.add_mutually_exclusive_group()
    for name, meaning in formats.items():
        choice.add_argument(flag(name), dest="format", action="store_const", const=name, help=meaning)
    return group


def add_real(group: Group) -> None:
    group.add_argument("--real", action="store_true", help="write the formula in cosines and sines")


def add_plot(group: Group, subject: str = "the result", panels: bool = False) -> None:
    group.add_argument("--plot", metavar="OUT.png", type=_picture, help=f"also draw {subject}")
    if panels:
        meaning = f"only this panel: {', '.join(_PANELS)}"
        group.add_argument("--panel", metavar="NAME", type=_panel, help=meaning)


def add_limits(command: ArgumentParser) -> None:
    meaning = f"change a limit, one of: {', '.join(DEFAULTS)}"
    command.add_argument("--limit", metavar="NAME=N", type=_limit, action="append", default=[], help=meaning)


def _picture(path: str) -> str:
    if PurePath(path).suffix.lower() not in _PICTURES:
        raise argparse.ArgumentTypeError(f"{path!r} names no picture. End it in one of {', '.join(_PICTURES)}.")
    return path


def _panel(name: str) -> str:
    if name.replace(" ", "-") not in _PANELS:
        raise argparse.ArgumentTypeError(f"{name!r} is no panel. Give one of {', '.join(_PANELS)}.")
    return name.replace("-", " ")


def _limit(text: str) -> tuple[str, str]:
    name, _, amount = text.partition("=")
    name = name.strip().replace("-", "_")
    if name not in DEFAULTS or not amount:
        raise argparse.ArgumentTypeError(f"write NAME=N, with one of the names {', '.join(DEFAULTS)}.")
    return name, amount
