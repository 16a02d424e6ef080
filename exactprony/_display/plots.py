"""The figure of a result. Matplotlib is imported only when one is asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .curves import Curves
from .document import counted
from .figure import figure_for, require_matplotlib
from .records import Solved

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def plot(result: Solved, panel: str | None = None, ax: Axes | None = None) -> Figure:
    """Nodes and fit; for an inexact result also the residuals and the singular values."""
    require_matplotlib()
    from . import panels

    result = Solved.of(result)

    curves = Curves(result)
    in_plane = curves.dim == 2 and curves.real and curves.real_nodes and len(curves.nodes) > 0
    drawn = [
        panels.real_nodes if in_plane and np.abs(curves.nodes).max() < 1e100 else panels.complex_nodes,
        panels.fit_image if curves.dim == 2 and curves.indices.any(axis=0).all() else panels.fit_curve,
    ]
    standing = ", exact"
    if not result.exact:
        standing = f", about {result.digits:.1f} correct digits" * bool(result.sum.nodes)
        spectrum = result.outcome.spectrum
        drawn += [panels.residuals, *[panels.singular_values] * bool(spectrum and spectrum.rank)]
    rows = (len(drawn) + 1) // 2
    figure = figure_for(ax, (9, 3.5 * rows + 0.3))
    for place, panel in enumerate(drawn, 1):
        panel(figure.add_subplot(rows, 2, place), curves)
    figure.suptitle(f"{counted(len(result.sum.nodes), 'term')}{standing} ({result.outcome.status})")
    return figure
