"""The list of commands, and what happens around each."""

from __future__ import annotations

import argparse
import warnings
from collections.abc import Sequence
from functools import partial
from importlib import import_module

from .. import __version__
from .._base.limits import limits
from .arguments import UsageError, add_limits
from .messages import in_flags, tell

# Each is a module here with PURPOSE, USAGE, add_arguments(parser) and run(arguments). Only `run` imports SymPy.
COMMANDS = ("solve", "explain", "steps", "verify", "ideal", "waring", "approximate", "compare", "grid")

_EXAMPLES = """examples:
  exactprony solve --values 0,1,1,2,3,5,8
  exactprony solve measured.csv --real --plot fit.png
  exactprony explain --expr "2**x * 3**y - 5 * 7**x"
  exactprony verify --expr "1 + 2**x * 3**y"
  exactprony ideal --generators "x^2 + y^2 - 5, x*y - 2"
  exactprony compare --values 2,5,13,35,97,275 --precisions 30,60
  exactprony grid --dim 2 --max-terms 3

exit status: 0 solved, 1 no solution or an unreadable file, 2 wrong usage"""


def parse(argv: Sequence[str]) -> argparse.Namespace:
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
    for name in COMMANDS:
        module = import_module(f".{name}", __package__)
        command = commands.add_parser(
            name,
            prog=f"exactprony {name}",
            usage=f"%(prog)s {module.USAGE}",
            help=module.PURPOSE,
            description=f"{module.PURPOSE[0].upper()}{module.PURPOSE[1:]}.",
            allow_abbrev=False,
        )
        command.set_defaults(parser=command, run=module.run)
        module.add_arguments(command)
        add_limits(command)
    return parser.parse_args(_attached(argv))


def _attached(argv: Sequence[str]) -> list[str]:
    """Join a flag with a value such as -1,2,3, which argparse would take for another flag."""
    words: list[str] = []
    for word in argv:
        after_flag = words and "--" not in words and words[-1].startswith("--") and "=" not in words[-1]
        if after_flag and word.startswith("-") and not word.startswith("--") and word not in ("-", "-h"):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def run(arguments: argparse.Namespace) -> None:
    from . import flags

    if getattr(arguments, "panel", None) and not arguments.plot:
        arguments.parser.error("argument --panel: name the picture's file with --plot.")
    if getattr(arguments, "plot", None):
        from .._display.figure import require_matplotlib

        require_matplotlib()  # before a long computation, not after it
    try:
        changes = {name: flags.whole("limit", amount, 1) for name, amount in arguments.limit}
        arguments.warnings = []
        with limits(**changes), warnings.catch_warnings():
            warnings.showwarning = partial(_show_warning, arguments.warnings)
            arguments.run(arguments)
    except UsageError as error:
        arguments.parser.error(str(error))


def _show_warning(shown: list[str], message: Warning | str, *_: object, **__: object) -> None:
    """Without Python's file name and source line. The JSON output repeats those that were shown."""
    shown.append(in_flags(str(message)))
    tell(f"exactprony: warning: {shown[-1]}")
