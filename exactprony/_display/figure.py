"""Where a picture goes. Matplotlib is imported only when one is asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..errors import PronyError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def require_matplotlib() -> None:
    try:
        import matplotlib.figure  # noqa: F401
    except ImportError as error:
        raise ImportError(
            "plots need Matplotlib. Run `pip install matplotlib`, or in a checkout of exactprony "
            '`pip install ".[plot]"`.'
        ) from error


def figure_for(ax: Axes | None, size: tuple[float, float]) -> Figure:
    """The figure of the caller's axes, or else a new one of this size in inches, which `pyplot.show` shows."""
    require_matplotlib()
    from matplotlib.axes import Axes

    if ax is None:
        from .notebook_figure import new_figure

        return new_figure(size)
    if not isinstance(ax, Axes):
        raise PronyError(f"ax is of type {type(ax).__name__}. Give one Matplotlib Axes, and call plot once for each.")
    return ax.figure.figure  # also from a subfigure
