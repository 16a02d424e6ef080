"""The figure of a result. Matplotlib is imported only when one is asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .curves import Curves
from .document import counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .._public.reconstruction import Reconstruction


def require_matplotlib() -> None:
    try:
        import matplotlib.figure  # noqa: F401
    except ImportError as error:
        raise ImportError(
            "plots need Matplotlib. Run `pip install matplotlib`, or in a checkout of exactprony "
            '`pip install ".[plot]"`.'
        ) from error


def plot(result: Reconstruction) -> Figure:
    """Nodes and fit; for an inexact result also the residuals and the singular values."""
    require_matplotlib()
    from . import panels
    from .figure import InlineFigure

    curves = Curves(result)
    in_plane = curves.dim == 2 and curves.real and curves.real_nodes and len(curves.nodes) > 0
    drawn = [
        panels.real_nodes if in_plane and np.abs(curves.nodes).max() < 1e100 else panels.complex_nodes,
        panels.fit_image if curves.dim == 2 and curves.indices.any(axis=0).all() else panels.fit_curve,
    ]
    standing = ", exact"
    if not result._is_exact:
        standing = f", about {result.digits:.1f} correct digits" * bool(result.nodes)
        spectrum = result._outcome.spectrum
        drawn += [panels.residuals, *[panels.singular_values] * bool(spectrum and spectrum.rank)]
    rows = (len(drawn) + 1) // 2
    figure = InlineFigure(figsize=(9, 3.5 * rows + 0.3), layout="constrained")
    for place, panel in enumerate(drawn, 1):
        panel(figure.add_subplot(rows, 2, place), curves)
    figure.suptitle(f"{counted(len(result.nodes), 'term')}{standing} ({result.status})")
    return figure
