"""A figure of pyplot's that a notebook shows once."""

from __future__ import annotations

import io

import matplotlib
from matplotlib import pyplot
from matplotlib.figure import Figure


class NotebookFigure(Figure):
    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        """As a cell's value it is being shown, so the inline back end must not show it again when the cell ends."""
        if "inline" in matplotlib.get_backend():
            pyplot.close(self)
        return {}

    def _repr_png_(self) -> bytes:
        """For notebooks in which another back end was chosen."""
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def new_figure(size: tuple[float, float]) -> Figure:
    # A loop that only saves its figures is to keep working where warnings are errors.
    with matplotlib.rc_context({"figure.max_open_warning": 0}):
        return pyplot.figure(figsize=size, layout="constrained", FigureClass=NotebookFigure)
