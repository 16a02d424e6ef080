"""Figures: they hold the right data, and need no display."""

import math
import random
import sys
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
import sympy

from exactprony import PronyError, prony
from exactprony._display.curves import Curves
from exactprony._files import read_bytes
from exactprony._public.reconstruction import solved

pyplot = pytest.importorskip("matplotlib.pyplot")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


@cache
def ringing():
    t = np.arange(80) / 100
    noise = np.random.default_rng(0).normal(0, 0.05, 80)
    return prony(3 * np.exp(-2 * t) * np.cos(2 * np.pi * 5 * t) + noise, step=0.01, sigma=0.05)


def line(axes, label):
    return next(line for line in axes.lines if line.get_label() == label)


def test_a_noisy_result_has_four_panels_with_its_data():
    rng = random.Random(0)
    values = [0.9**k * math.cos(k / 2) + rng.uniform(-1e-4, 1e-4) for k in range(30)]
    result = prony(values, noise=1e-4, origin=1, step=0.5)
    figure = result.plot()
    nodes, fit, residuals, spectrum = figure.axes
    expected = [(0.9 * math.cos(0.5), sign * 0.9 * math.sin(0.5)) for sign in (-1, 1)]
    assert np.allclose(nodes.lines[-1].get_xydata(), expected, atol=1e-3)
    x, y = line(fit, "fit").get_data()
    assert np.allclose(y, 0.9 ** (2 * x - 2) * np.cos(x - 1), atol=1e-3) and len(x) > 300
    assert np.allclose(line(fit, "samples").get_ydata(), values)
    assert 10 ** residuals.lines[0].get_ydata().max() == pytest.approx(result.residual)
    kept, cut, dropped = (line(spectrum, label).get_ydata() for label in ("kept", "cut", "dropped"))
    assert len(kept) == 2 and min(kept) > cut[0] > max(dropped)


def test_a_figure_is_pyplots_and_a_notebook_shows_it_once(monkeypatch):
    figure = prony([1, 2, 4]).plot()
    assert pyplot.gcf() is figure and figure._repr_png_().startswith(b"\x89PNG")
    figure._repr_mimebundle_()
    assert pyplot.get_fignums() == [figure.number]
    monkeypatch.setattr("matplotlib.get_backend", lambda: "inline")
    figure._repr_mimebundle_()
    assert not pyplot.get_fignums()


@pytest.mark.parametrize("panel", ["nodes", "fit", "residuals", "singular values", "modes"])
def test_a_panel_goes_into_the_callers_axes_and_nowhere_else(panel):
    figure = pyplot.figure()
    mine, other = figure.subfigures(1, 2)[0].subplots(2)
    assert ringing().plot(panel, ax=mine) is figure
    assert mine.has_data() and not other.has_data() and not figure.texts and len(pyplot.get_fignums()) == 1
    assert mine.get_title().lower().replace("samples and ", "").startswith(panel)


def test_the_noise_level_and_the_uncertainties_are_drawn():
    result = ringing()
    (residuals,), (nodes,), (modes,) = (result.plot(panel).axes for panel in ("residuals", "nodes", "modes"))
    assert np.allclose(10 ** line(residuals, "σ").get_ydata(), 0.05)
    assert [disc.radius for disc in nodes.patches] == [size for (size,) in result.uncertainties.nodes]
    assert np.allclose(modes.containers[0].lines[0].get_xydata(), [(5, 3)], atol=0.1)


@pytest.mark.parametrize(
    ("panel", "axes", "remedy"),
    [("node", None, "'nodes'"), (None, 1, "one panel"), ("fit", 2, "one Matplotlib Axes"), ("residuals", 1, "'fit'")],
)
def test_a_panel_that_cannot_be_drawn_is_refused(panel, axes, remedy):
    ax = axes and pyplot.subplots(axes)[1]
    before = pyplot.get_fignums()
    with pytest.raises(PronyError, match=remedy):
        prony([1, 2, 4]).plot(panel, ax)
    assert pyplot.get_fignums() == before


def test_the_zero_curves_pass_through_the_nodes():
    nodes = [(1, 2), (2, -1), (3, 3)]
    curves = prony(lambda x, y: sum(u**x * v**y for u, v in nodes)).plot().axes[0].collections
    assert len(curves) == 3
    for curve in curves:
        points = np.vstack([path.vertices for path in curve.get_paths()])
        assert all(np.abs(points - node).sum(axis=1).min() < 0.05 for node in nodes)


def test_a_small_table_is_written_into_its_image():
    image = prony([[2**i + 3**j for j in range(4)] for i in range(4)]).plot().axes[1]
    written = {text.get_position(): int(text.get_text()) for text in image.texts}
    assert written == {(i, j): 2**i + 3**j for i in range(4) for j in range(4)}


def test_fast_waves_get_a_close_view():
    fit = prony(np.cos(np.arange(5000)), noise=1e-9).plot().axes[1]
    x, y = line(fit, "fit").get_data()
    assert "first 400 of 5,000" in fit.get_title() and x.max() == 399 and np.allclose(y, np.cos(x))


@pytest.mark.parametrize(
    "result",
    [
        lambda: prony([0, 0, 0]),
        lambda: prony([5, 7, 4, 8, 16, 32, 64]),
        lambda: prony([1, 5, 10, 17, 28, 47, 82, 149], origin=Fraction(1, 3), step=2),
        lambda: prony([3, 0, 2, 3, 2, 5, 5]),
        lambda: prony([10**5000 * (2**k + 3**k) for k in range(5)]),
        lambda: prony([1j**k + 0.5**k for k in range(8)]),
        lambda: prony(lambda x, y, z: 2**x * (-1) ** y + z * 2**z, digits=30),
    ],
    ids=["zero", "deltas", "multiple", "cubic", "huge", "complex", "three variables"],
)
def test_the_drawn_sum_meets_the_samples(result):
    result = result()
    curves = Curves(solved(result))
    assert np.isfinite(curves.values).all()
    assert np.allclose(curves.at(curves.indices), curves.values, rtol=1e-8, atol=1e-9)
    assert len(result.plot().axes) >= 2


def test_a_header_is_not_read_as_mathematics():
    figure = prony(read_bytes(rb"$\nonsense$,value" + b"\n0,1\n1,2\n2,4\n")).plot()
    assert figure.axes[1].get_xlabel() == r"$\nonsense$"
    figure.draw_without_rendering()


def test_what_cannot_be_drawn_says_so():
    with pytest.raises(PronyError, match="prime"):
        prony([1, 2, 4], modulus=7).plot()
    with pytest.raises(PronyError, match="symbols"):
        prony([sympy.Symbol("a") ** k for k in range(3)]).plot()


def test_without_matplotlib_the_error_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(ImportError, match="pip install matplotlib"):
        prony([1, 2, 4]).plot()
