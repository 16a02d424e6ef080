"""What a user does with an approximation, what is refused, and the command."""

import json
import math
import pickle

import mpmath
import numpy as np
import pytest
import sympy
from dense import x
from matplotlib.figure import Figure

from exactprony import InvalidSamples, LimitExceeded, PronyError, approximate
from exactprony._cli import main

t = sympy.Symbol("t")


@pytest.fixture(scope="module")
def short():
    return approximate(1 / t, (1, 1000), terms=3)


@pytest.fixture(scope="module")
def long():
    return approximate(1 / t, (1, 1.01), terms=4)


def test_numbers_are_floats_where_those_suffice(short, long):
    assert {type(c) for c in short.coefficients} == {float} and isinstance(short(2), float)
    assert {type(c) for c in long.coefficients} == {mpmath.mpf} and long.error < 1e-20
    with mpmath.workdps(40):
        exact = 1 / mpmath.mpf(1.005)
    assert abs(long(1.005) - exact) <= long.error  # at the caller's 15 digits
    assert abs(long.as_expr().evalf(40, subs={t: 1}) - 1) <= long.error


def test_arrays_keep_their_shape(short, long):
    points = np.linspace(1, 1.01, 6).reshape(2, 3)
    for result in (short, long):
        values = result(points)
        assert values.dtype == float and np.abs(values - 1 / points).max() <= result.error + 2e-16


def test_formulas_and_pickles(short, long):
    assert short(x) == short.as_expr().subs(t, x) and sympy.sympify(short) == short.as_expr()
    assert sympy.latex(short) == sympy.latex(short.as_expr())
    assert pickle.loads(pickle.dumps(long)).coefficients == long.coefficients


def test_the_printed_numbers_have_the_printed_error(long):
    headline, standing, _, _, *rows = str(long).splitlines()
    assert "best" in standing and len(rows) == 4
    with mpmath.workdps(50):
        terms = [list(map(mpmath.mpf, row.split())) for row in rows]
        error = abs(sum(c * mpmath.exp(w) for c, w in terms) - 1)  # an end is an extremum
    assert 0.99 < error / float(headline.split()[3]) <= 1


def test_the_plot_marks_the_alternation(short):
    axes = Figure().add_subplot()
    assert short.plot(axes) is axes.figure and axes.get_xscale() == "log"
    points, errors = axes.lines[-1].get_data()
    assert errors == pytest.approx(1 / points - short(points), rel=1e-4)
    assert errors == pytest.approx(short.error * (-1.0) ** np.arange(7), rel=1e-3)


def test_a_progress_bar(capsys):
    approximate({0: 1, 1: 2}, terms=1, progress=True)
    assert "error curve" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("f", "interval", "message"),
    [
        (1 / x, (0, 1), "singularity or is NaN at x = 0"),
        (1 / x + sympy.Float(1e-20) / (x - sympy.pi), (1, 10), "singularity at x = 3.14159"),
        (math.tan, (0, 2), "singularity at x = 1.570796"),
        (lambda v: float(v > 0.3), (0, 1), "jumps .* at x = 0.3"),
        (lambda v: np.log(float(v)), (-1, 1), "NaN at x = -1"),
        (math.sqrt, (-1, 1), "raised ValueError"),
        (1 / x, (2, 2), "empty"),
        (1 / x, (3, 2), "empty"),
        (1 / x, (1, math.inf), "two finite real numbers"),
        (1 / x, None, "needs an interval"),
        (x * t, (0, 1), "one variable"),
        (sympy.Function("g")(x), (0, 1), "has no values"),
        ([1, 2, 3], (0, 1), "mapping from points to values"),
    ],
)
def test_bad_targets(f, interval, message):
    with pytest.raises(InvalidSamples, match=message):
        approximate(f, interval, terms=2)


@pytest.mark.parametrize("aim", [{}, {"terms": 0}, {"terms": 2.5}, {"error": 0}, {"error": math.nan}, {"error": 1j}])
def test_bad_aims(aim):
    with pytest.raises(PronyError, match=next(iter(aim), "terms=")):
        approximate(1 / x, (1, 2), **aim)


def test_the_limit_on_terms():
    with pytest.raises(LimitExceeded):
        approximate(1 / x, (1, 2), terms=10**6)


def test_the_command(capsys, tmp_path):
    picture = tmp_path / "error.png"
    words = ["approximate", "--expr", "1/x", "--interval", "-10,-1", "--terms", "2", "--json", "--plot", str(picture)]
    assert main(words) == 0
    record = json.loads(capsys.readouterr().out)
    value = sum(float(term["coefficient"]) * math.exp(-float(term["frequency"][0])) for term in record["terms"])
    assert record["is_best"] and float(record["lower_bound"]) <= abs(value + 1) <= float(record["error"])
    assert sympy.sympify(record["expression"]).subs(x, -1) == pytest.approx(value) and picture.exists()


def test_the_command_on_a_file(capsys, tmp_path):
    path = tmp_path / "points.csv"
    path.write_text("y,t\n8,0\n4,1\n1,3\n0.0078125,10\n")
    assert main(["approximate", str(path), "--columns", "t,y", "--error", "1e-9"]) == 0
    assert "-0.693147180559945" in capsys.readouterr().out


@pytest.mark.parametrize(
    "words", [["--interval", "1,2"], ["--terms", "2"], ["--terms", "2", "--interval", "1"]], ids=" ".join
)
def test_wrong_usage(words, capsys):
    assert main(["approximate", "--expr", "1/x", *words]) == 2
    assert "--" in capsys.readouterr().err.splitlines()[-1]
