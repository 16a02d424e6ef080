"""The panel that shows where the nodes lie."""

from __future__ import annotations

from contextlib import suppress

import numpy as np
import sympy
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from numpy.typing import NDArray

from .._base.precision import working_bits
from .._solvers.paper.ideal import ideal_of_sum
from ..errors import PronyError
from .curves import Curves
from .decimals import as_ball

GREY = "0.55"
MOST_LABELS = 6
_MOST_CURVES, _MOST_FOR_CURVES = 6, 21  # members of the H-basis, and the nodes that fill degree 5
_LARGEST_LOG = 200  # of a node that is drawn as it is
_BACKING = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 1}


def nodes(axes: Axes, curves: Curves) -> None:
    in_plane = curves.dim == 2 and curves.real and curves.real_nodes and len(curves.nodes) > 0
    (_real_nodes if in_plane and not _is_vast(curves) else _complex_nodes)(axes, curves)


def _is_vast(curves: Curves) -> bool:
    logs = curves.node_logs.real
    return bool(np.abs(logs[np.isfinite(logs)]).max(initial=0) > _LARGEST_LOG)


def _deviations(curves: Curves) -> NDArray[np.float64] | None:
    """Of each coordinate, if the samples were measured; 0 where it is unbounded."""
    if not (found := curves.solved.measured) or not found.uncertainties:
        return None
    sizes = np.array(found.uncertainties.nodes, np.float64).reshape(curves.nodes.shape)
    return np.where(np.isfinite(sizes), sizes, 0)


def _complex_nodes(axes: Axes, curves: Curves) -> None:
    axes.set_title("Nodes")
    if _is_vast(curves):
        axes.set(xlabel="log |z|", ylabel="arg z")
        points = curves.node_logs
    else:
        circle = np.exp(1j * np.linspace(0, 2 * np.pi, 200))
        axes.plot(circle.real, circle.imag, ":", color=GREY, label="|z| = 1")
        axes.set(xlabel="Re z", ylabel="Im z")
        axes.set_aspect("equal", adjustable="datalim")
        points = curves.nodes
        if (deviations := _deviations(curves)) is not None:
            for z, radius in zip(points.flat, deviations.flat):
                axes.add_artist(Circle((z.real, z.imag), radius, color="C0", alpha=0.2, linewidth=0))
    axes.axhline(0, color="0.88", linewidth=0.8, zorder=0)
    for axis, z in enumerate(points.T):
        label = f"$z_{{{axis + 1}}}$" if 1 < curves.dim <= 6 else None
        style = "ox+s^v"[axis % 6]
        axes.plot(z.real, z.imag, style, fillstyle="none", markeredgewidth=1.5, label=label)
    for z, multiplicity in zip(points[:, 0], curves.solved.sum.multiplicities):
        if multiplicity > 1:
            axes.annotate(f"×{multiplicity}", (z.real, z.imag), (5, 5), textcoords="offset points")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize="small")


def _members(curves: Curves) -> list[tuple[int, sympy.Poly]]:
    """Those of a minimal H-basis, numbered as in the whole one, which lists redundant members too."""
    if sum(curves.solved.sum.multiplicities) <= _MOST_FOR_CURVES:
        with suppress(PronyError):
            ideal = ideal_of_sum(curves.solved.sum, curves.solved.outcome.basis)
            whole = [h for degree in range(len(ideal.hilbert_function)) for h in ideal.h_basis_block(degree)]
            return [(whole.index(member) + 1, member) for member in ideal.minimal_h_basis[:_MOST_CURVES]]
    return []


def _values(member: sympy.Poly, z1: NDArray[np.float64], z2: NDArray[np.float64]) -> NDArray[np.float64]:
    """Up to a factor, which keeps its coefficients within the range of float64."""
    with working_bits(64), np.errstate(all="ignore"):
        terms = [(index, as_ball(c).real) for index, c in member.terms()]
        largest = max(abs(c).mid() for _, c in terms)
        return sum((float(c / largest) * z1**i * z2**j for (i, j), c in terms), np.zeros_like(z1))


def _real_nodes(axes: Axes, curves: Curves) -> None:
    """Two variables: the nodes where the zero curves of a minimal H-basis cross."""
    nodes = curves.nodes.real
    spread = np.ptp(nodes, axis=0)
    margin = 0.45 * np.where(spread > 1e-9 * np.abs(nodes).max(), spread, np.abs(nodes).max() or 1)
    lines = [np.linspace(a, b, 240) for a, b in zip(nodes.min(axis=0) - margin, nodes.max(axis=0) + margin)]
    z1, z2 = np.meshgrid(*lines)
    title = "Nodes"
    for k, (number, member) in enumerate(_members(curves)):
        values = _values(member, z1, z2)
        if np.isfinite(values).all() and values.min() < 0 < values.max():
            style = ("solid", "dashed", "dashdot")[k % 3]  # curves may share a line
            axes.contour(z1, z2, values, [0], colors=f"C{k}", linewidths=1.3, linestyles=style)
            axes.plot([], [], linestyle=style, color=f"C{k}", label=f"$h_{{{number}}} = 0$")
            title = "Nodes and zero curves of the H-basis"
    if (deviations := _deviations(curves)) is not None:
        axes.errorbar(nodes[:, 0], nodes[:, 1], deviations[:, 1], deviations[:, 0], "none", ecolor="black")
    axes.plot(*nodes.T, "o", color="black", zorder=3)
    for node, multiplicity in zip(nodes, curves.solved.sum.multiplicities):
        words = [f"({node[0]:.3g}, {node[1]:.3g})".replace("-", "−")] * (len(nodes) <= MOST_LABELS)
        if words := words + [f"×{multiplicity}"] * (multiplicity > 1):
            axes.annotate(" ".join(words), node, (7, 7), textcoords="offset points", bbox=_BACKING, size="small")
    if title != "Nodes":
        axes.legend(fontsize="small", loc="lower center", ncols=3)
    axes.set(title=title, xlabel="$z_1$", ylabel="$z_2$")
