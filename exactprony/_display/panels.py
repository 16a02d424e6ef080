"""The panels of a result's figure. Each draws on the axes that it is given."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import Normalize, SymLogNorm
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import NDArray

from .._solvers.inexact.floating_sum import FloatingSum
from .._solvers.inexact.measured import Mode
from .answer import cut_decided
from .curves import CLOSE_VIEW, Curves, Positions
from .escaping import printable
from .node_panel import GREY, MOST_LABELS, nodes

_MOST_PERIODS = 200  # more would be one block of ink


def _name(curves: Curves, axis: int) -> str:
    names = curves.solved.samples.names
    name = printable(names[axis] if names and names[axis] else curves.solved.variables[axis].name)
    epochs = curves.solved.samples.epochs
    return f"{name}, in seconds from {epochs[axis]}" if epochs and epochs[axis] else name


def _value_label(curves: Curves) -> str:
    return "f" + (f" / $10^{{{curves.decades}}}$" if curves.decades else "")


def _abscissae(axes: Axes, curves: Curves) -> Positions:
    if curves.dim == 1:
        axes.set_xlabel(_name(curves, 0), parse_math=False)
        return curves.coordinates(curves.indices[:, 0], 0)
    axes.set_xlabel("sample, in order of degree")
    return np.arange(1, len(curves.indices) + 1)


def _decades(axes: Axes) -> None:
    """Label an axis of logarithms, whose numbers may be beyond the range of a logarithmic scale."""
    low, high = axes.get_ylim()
    low, high = min(low, np.floor(high) - 1), max(high, np.ceil(low) + 1)
    axes.set_ylim(low, high + 0.16 * (high - low))  # room for the legend
    axes.legend(fontsize="small", loc="upper right", ncols=3)
    axes.yaxis.set_major_locator(MaxNLocator(nbins=6, integer=True))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda log, _: f"$10^{{{round(log)}}}$"))


def _fit_curve(axes: Axes, curves: Curves) -> None:
    x = _abscissae(axes, curves)
    positions: Positions
    dense: Positions
    values, title = curves.values, "Samples and fit"
    if curves.dim == 1:
        periods = curves.indices.max() * np.abs(curves.node_logs.imag).max(initial=0) / (2 * np.pi)
        if len(x) > CLOSE_VIEW and periods > _MOST_PERIODS:
            x, values = x[:CLOSE_VIEW], values[:CLOSE_VIEW]
            title = f"The first {CLOSE_VIEW} of {len(curves.solved.samples):,} samples, and fit"
        last = int(curves.indices[: len(x)].max())
        # Whole points must be among these, since a zero node shows only there.
        fine = max(1, min(40, 4000 // max(last, 1)))
        positions = (np.arange(0, last * fine + 1, 1 + last // 20_000) / fine)[:, None]
        dense, style = curves.coordinates(positions[:, 0], 0), "-"
    else:
        positions, dense, style = curves.indices, x, "x"
    fit, size = curves.at(positions), 5 if len(x) < 60 else 2
    parts = [("", np.real)] if curves.real else [("Re ", np.real), ("Im ", np.imag)]
    for k, (prefix, part) in enumerate(parts):
        axes.plot(dense, part(fit), style, color=f"C{k}", linewidth=1.2, label=f"{prefix}fit")
        colour = "black" if curves.real else f"C{k}"
        hollow = "none" if curves.dim > 1 else "full"
        axes.plot(x, part(values), "o", color=colour, ms=size, fillstyle=hollow, label=f"{prefix}samples")
    threshold = _linear_range(values, 300)
    if threshold is not None and curves.real and (values.real > 0).all():
        axes.set_yscale("log")
    elif threshold is not None:
        axes.set_yscale("symlog", linthresh=threshold)
        axes.locator_params("y", numticks=8)
    axes.set(title=title, ylabel=_value_label(curves))
    axes.legend(fontsize="small")


def _linear_range(values: NDArray[np.complex128] | NDArray[np.float64], ratio: float) -> float | None:
    """Where a logarithmic scale should start, if the samples grow to `ratio` times their median."""
    sizes = np.abs(values[values != 0])
    if len(sizes) and np.median(sizes) < sizes.max() / ratio and sizes.argmax() > len(sizes) // 2:
        return float(10 ** np.floor(np.log10(max(sizes.min(), sizes.max() * 1e-100))))
    return None


def _fit_image(axes: Axes, curves: Curves) -> None:
    """The fit as colours, and the samples as dots on the same scale: a good fit hides their colour.

    A few short samples are written out instead.
    """
    lines = [np.unique(np.linspace(0, last, min(last + 1, 150)).round()) for last in curves.indices.max(axis=0)]
    first, second = np.meshgrid(*lines)
    fit = curves.at(np.column_stack([first.ravel(), second.ravel()])).real.reshape(first.shape)
    values = curves.values.real
    low, high = values.min(), values.max()
    threshold = _linear_range(values, 10)
    norm = Normalize(low, high) if threshold is None else SymLogNorm(threshold, vmin=low, vmax=high)
    x, y = (curves.coordinates(line, axis) for axis, line in enumerate(lines))
    image = axes.pcolormesh(x, y, np.clip(fit, -1e300, 1e300), norm=norm, shading="nearest", rasterized=True)
    dots = [curves.coordinates(column, axis) for axis, column in enumerate(curves.indices.T)]
    size = float(np.clip(9000 / fit.size, 2, 60))
    texts = [f"{value:.4g}".replace("-", "−") for value in values]
    if written := max(map(len, texts)) * len(x) <= 26 and len(y) <= 10:
        for a, b, text, value in zip(dots[0], dots[1], texts, values):
            axes.text(a, b, text, ha="center", va="center", color="black" if norm(value) > 0.6 else "white")
    else:
        edge = 0.8 if len(values) <= 400 else 0  # more outlines would hide the image
        axes.scatter(dots[0], dots[1], size, c=values, norm=norm, edgecolors="white", linewidths=edge)
    label = ("" if curves.real else "Re ") + _value_label(curves)
    bar = axes.figure.colorbar(image, ax=axes, label=label)
    if threshold is not None:
        ticks = [tick for tick in bar.get_ticks() if low <= tick <= high]
        bar.set_ticks(ticks[:: -1 - len(ticks) // 8])
    axes.set_title(f"Samples ({'numbers' if written else 'dots'}) and fit (colour)")
    axes.set_xlabel(_name(curves, 0), parse_math=False)
    axes.set_ylabel(_name(curves, 1), parse_math=False)
    for axis, step in zip((axes.xaxis, axes.yaxis), curves.step):
        axis.set_major_locator(MaxNLocator(nbins=6, integer=bool(step % 1 == 0)))


def samples_and_fit(axes: Axes, curves: Curves) -> None:
    (_fit_image if curves.dim == 2 and curves.indices.any(axis=0).all() else _fit_curve)(axes, curves)


def residuals(axes: Axes, curves: Curves) -> None:
    x, (gaps, errors) = _abscissae(axes, curves), curves.misfits()
    axes.plot(x, gaps, "o", markersize=4 if len(x) < 200 else 1.5, label="|sample − fit|")
    if not curves.solved.outcome.bounded:
        axes.plot(x, errors, "--", color="C3", label="σ")
    elif curves.solved.outcome.status != "fitted":  # else no bound is known, only the rounding
        axes.plot(x, errors, "--", color=GREY, label="error bound")
    axes.set_title("Residuals" if np.isfinite(gaps).any() else "Residuals: all zero")
    _decades(axes)


def modes(axes: Axes, curves: Curves) -> None:
    """Each amplitude over its frequency, with bars of one standard deviation."""
    found, measured = curves.solved.sum, curves.solved.measured
    assert isinstance(found, FloatingSum)

    def numbers(rows: Sequence[Mode]) -> NDArray[np.float64]:
        pairs = np.array([[row.frequency, row.amplitude] for row in rows], np.float64).reshape(-1, 2).T
        return np.where(np.isfinite(pairs), pairs, 0)

    x, y = numbers(found.modes)
    dx, dy = numbers(measured.uncertainties.modes) if measured and measured.uncertainties else (None, None)
    axes.vlines(x, 0, y, color=GREY, linewidth=1)
    axes.errorbar(x, y, dy, dx, "o", capsize=3)
    for point, mode in zip(zip(x, y), found.modes if len(x) <= MOST_LABELS else ()):
        axes.annotate(
            f"decay {float(mode.decay):.3g}", point, (0, 8), textcoords="offset points", size="small", ha="center"
        )
    axes.margins(0.2)
    axes.set_ylim(bottom=0)
    axes.set_xlabel(f"frequency, in cycles per unit of {_name(curves, 0)}", parse_math=False)
    axes.set(title="Modes", ylabel="amplitude")


def singular_values(axes: Axes, curves: Curves) -> None:
    spectrum = curves.solved.outcome.spectrum
    assert spectrum is not None
    rank, logs = spectrum.rank, np.array(spectrum.logs[: 3 * spectrum.rank + 20]) - spectrum.logs[0]
    places = np.arange(1, len(logs) + 1)
    axes.plot(places[:rank], logs[:rank], "o", label="kept")
    if rank < len(logs):
        axes.plot(places[rank:], logs[rank:], "o", color=GREY, fillstyle="none", label="dropped")
    if cut_decided(spectrum):
        axes.axhline(spectrum.threshold - spectrum.logs[0], linestyle="--", color="C3", label="cut")
    else:
        axes.axvline(rank + 0.5, ymax=0.85, linestyle="--", color="C3", label="cut")
    rows, columns = spectrum.shape
    axes.set(title=f"Singular values ({rows} × {columns} Hankel matrix)", xlabel="i", ylabel=r"$\sigma_i/\sigma_1$")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    _decades(axes)


DRAWERS = {
    "nodes": nodes,
    "fit": samples_and_fit,
    "residuals": residuals,
    "singular values": singular_values,
    "modes": modes,
}
