"""Documents on standard output, and figures as files."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from .._display.document import Block
from .._public.explanation import Explanation

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def print_explanation(explanation: Explanation, format: str | None) -> None:
    if format is None:
        print(explanation)
    else:
        print(explanation.to_latex() if format == "latex" else explanation.to_markdown(), end="")


def print_blocks(blocks: Iterable[Block], format: str | None) -> None:
    print_explanation(Explanation(blocks), format)


def save_plot(arguments: Namespace, draw: Callable[[], Figure], suffix: str = "") -> None:
    """If --plot names a file, draw the figure and save it there. `suffix` goes before the file's extension."""
    if not arguments.plot:
        return
    import matplotlib

    if "matplotlib.pyplot" not in sys.modules:  # else a program that calls `main` has chosen its own
        matplotlib.use("agg")
    from matplotlib import pyplot

    figure = draw()
    try:
        stem, _, extension = arguments.plot.rpartition(".")
        figure.savefig(f"{stem}{suffix}.{extension}")
    finally:
        pyplot.close(figure)
