"""Figures, as files."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def save_plot(arguments: Namespace, draw: Callable[[], Figure]) -> None:
    """If --plot names a file, draw the figure and save it there."""
    if arguments.plot:
        from matplotlib import pyplot

        figure = draw()
        try:
            figure.savefig(arguments.plot)
        finally:
            pyplot.close(figure)
