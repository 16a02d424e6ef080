"""The figure of a result: which panels it has, and where they go."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..errors import PronyError
from .curves import Curves
from .document import counted
from .figure import figure_for, require_matplotlib
from .measured import has_modes
from .records import Solved

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_OVERVIEW = ("nodes", "fit", "residuals", "singular values")
PANELS = (*_OVERVIEW, "modes")
_WIDTH, _HEIGHT, _TITLE = 4.5, 3.5, 0.3  # inches, of a panel and of the line above them all


def _obstacle(solved: Solved, panel: str) -> str | None:
    """Why this result has no such panel."""
    is_exact, spectrum = not solved.fitted, solved.outcome.spectrum
    if panel == "residuals" and is_exact:
        return "an exact result fits every sample, so it has no residuals. Draw the panel 'fit'."
    if panel == "singular values" and is_exact:
        return "an exact rank needs no singular values. Solve with backend='numpy' to see them."
    if panel == "singular values" and not (spectrum and spectrum.logs):
        return "no singular values were computed for this result. Draw the panel 'residuals'."
    if panel == "modes" and (solved.sum.exact or not has_modes(solved)):
        return "modes need simple nodes in one variable, as numbers. Use evalf() if exact, or the panel 'nodes'."
    return None


def _title(solved: Solved) -> str:
    found = solved.sum
    parts = [counted(len(found.multiplicities), "term")]
    if found.exact or found.multiplicities:
        parts.append("exact" if found.exact else f"about {found.digits:.1f} correct digits")
    if solved.measured:
        parts.append(f"σ = {float(solved.measured.sigma):.3g}")
    return f"{', '.join(parts)} ({solved.outcome.status})"


def plot(solved: Solved, panel: str | None = None, ax: Axes | None = None) -> Figure:
    """One panel; or nodes and fit, and for an inexact result also the residuals and the singular values."""
    choices = ", ".join(map(repr, PANELS))
    if panel is None and ax is not None:
        raise PronyError(f"one Axes holds one panel. Name it too: {choices}.")
    if panel is not None and (not isinstance(panel, str) or panel not in PANELS):
        raise PronyError(f"the panel is {panel!r}. Give one of {choices}, and axes as ax=.")
    require_matplotlib()
    from .panels import DRAWERS

    curves = Curves(solved)
    if panel is not None:
        if obstacle := _obstacle(solved, panel):
            raise PronyError(obstacle)
        figure = figure_for(ax, (1.3 * _WIDTH, 1.2 * _HEIGHT))
        DRAWERS[panel](figure.add_subplot() if ax is None else ax, curves)
        return figure
    panels = [name for name in _OVERVIEW if not _obstacle(solved, name)]
    rows = (len(panels) + 1) // 2
    figure = figure_for(None, (2 * _WIDTH, rows * _HEIGHT + _TITLE))
    for place, name in enumerate(panels, 1):
        DRAWERS[name](figure.add_subplot(rows, 2, place), curves)
    figure.suptitle(_title(solved))
    return figure
