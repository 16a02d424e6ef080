"""What results, ideals and comparisons print."""

import dataclasses
import math
import random
import re
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import sympy

from exactprony import compare, prony, vanishing_ideal
from exactprony._display import decimals
from exactprony._display.escaping import latex_symbol
from exactprony._display.summaries import result_latex, result_text
from exactprony._public.reconstruction import solved

FIBONACCI = [0, 1, 1, 2, 3, 5, 8]


def widest(text):
    return max(map(len, text.splitlines()))


def unwrapped(text):
    return " ".join(re.sub(r"\\\n *", "", text).split())


def formula_in(text):
    return sympy.sympify(unwrapped(re.search(r"f\([^)]*\) = (.*?)\n\n", text, re.DOTALL)[1]))


@pytest.mark.parametrize(
    ("number", "digits", "expected"),
    [
        (Fraction(2, 3), 4, "0.6667"),
        (9.9996, 4, "10.00"),
        (-1000, 4, "-1000"),
        (123456, 3, "1.23e+5"),
        (Decimal("1.25e-7000"), 3, "1.25e-7000"),
        (sympy.sqrt(2), 12, "1.41421356237"),
        (0.0, 5, "0"),
    ],
)
def test_rounding_keeps_the_digits_asked_for(number, digits, expected):
    assert decimals.spell(decimals.rounded(number, digits)[0], padded=True) == expected


@pytest.mark.parametrize("real", [False, True])
@pytest.mark.parametrize("backend", ["exact", "numpy", "arb"])
@pytest.mark.parametrize(
    "values", [FIBONACCI, [1, 5, 10, 17, 28, 47, 82, 149], [3, 3, 2, 0, -2, -2, 2, 10], [9, 2, 4, 8, 16, 32]]
)
def test_the_printed_formula_gives_the_samples(values, backend, real):
    text = result_text(solved(prony(values, backend=backend)), real)
    formula = formula_in(text)
    assert widest(text) <= 80 and text.isascii()
    for k, value in enumerate(values):
        assert complex(formula.subs("x", k)) == pytest.approx(value, abs=1e-8)


@pytest.mark.parametrize(
    "formula",
    [
        "3*2**y - 2*2**x*(-1)**y",
        "(1 + x*y)*2**x*3**y - 5**y",
        "-sqrt(5)/5*(1/2 - sqrt(5)/2)**x + (1 + I)*I**y",
        "(a - 1)*b**x - a/b*y*2**y",
    ],
)
def test_terms_are_written_as_by_hand_and_read_back(formula):
    given = sympy.sympify(formula)
    result = prony(given, variables=sympy.symbols("x y"))
    assert sympy.simplify(formula_in(str(result)) - given) == 0
    assert all(term.lstrip("-") in str(result) for term in re.split(r" [+-] (?![^(]*\))", formula))


def test_the_real_form_of_implicit_roots_is_rounded():
    perrin = [3, 0, 2, 3, 2, 5, 5]
    text = result_text(solved(prony(perrin)), real=True)
    assert "f(x) = ~ " in text and "CRootOf" not in text and "pi" not in text
    formula = formula_in(text.replace("~", ""))
    assert [float(formula.subs("x", k)) for k in range(7)] == pytest.approx(perrin, abs=1e-7)


def test_repr_is_one_short_line():
    assert repr(prony([2, 5, 13, 35, 97])) == "<Reconstruction: 2**x + 3**x; checked, exact>"
    assert repr(prony(FIBONACCI, digits=50)).startswith("<Reconstruction: 2 terms in x; checked, arb, ")


def test_correct_digits_are_printed_whatever_the_global_precision():
    result = prony(FIBONACCI, digits=200)
    with mpmath.workdps(5):
        text = str(result)
        assert mpmath.mp.dps == 5
    printed = re.search(r"1\.618\d+", unwrapped(text))[0]
    assert len(printed) > 200 and widest(text) <= 80
    with mpmath.workdps(400):
        assert abs(mpmath.mpf(printed) - mpmath.phi) < mpmath.mpf(10) ** (3 - len(printed))


def test_digits_that_noise_spoils_are_not_printed():
    rng = random.Random(1)
    text = str(prony([2 + 0.8**k + rng.uniform(-1e-6, 1e-6) for k in range(40)], noise=1e-6))
    constant, decay = (line.split() for line in reversed(text.splitlines()[2:4]))
    assert re.fullmatch(r"0\.(80{3,7}|79{3,7}\d)", decay[1])
    assert constant[2] == "0"


def test_conditions_modulus_and_empty_cells_are_reported():
    a, b = sympy.symbols("a b")
    assert re.search(r"nonzero: .*\ba\b", str(prony([a * b**k + 1 for k in range(5)])))
    assert "(mod 11)" in str(prony([2, 5, 13, 35, 97], modulus=11))
    assert "1 empty cell, at 5." in str(prony([2, 5, 13, 35, 97, None, 793]))


def test_measured_samples_print_their_noise_uncertainties_and_modes():
    t = np.arange(100) / 100
    result = prony(
        3 * np.exp(-t) * np.cos(2 * np.pi * 5 * t + 0.4) + np.random.default_rng(0).normal(0, 0.01, 100), step=0.01
    )
    text = str(result)
    assert float(re.search(r"sigma is ([\d.]+), estimated", text)[1]) == pytest.approx(result.sigma, rel=0.01)
    values, deviations = (re.findall(r"\d[\d.e-]*", row) for row in text.split("phase\n")[1].splitlines()[1:3])
    (of_mode,) = result.uncertainties.modes
    assert list(map(float, deviations)) == pytest.approx(dataclasses.astuple(of_mode), rel=0.06)
    truth = 5, 1, 1 / math.hypot(1, 10 * math.pi), 3, 0.4
    assert all(abs(float(x) - true) < 4 * float(size) for x, true, size in zip(values[1:], truth, deviations))
    assert widest(text) <= 80 and r"\pm" in result._repr_mimebundle_()["text/markdown"]
    assert "sigma" not in str(prony([2.0, 5, 13, 35, 97]))


def test_a_weak_term_costs_a_strong_one_no_digits():
    k = np.arange(60)
    values = 1000 * 0.9**k + 0.02 * (-0.8) ** k + np.random.default_rng(0).normal(0, 1e-3, 60)
    weak, strong = (line.split()[1] for line in str(prony(values, sigma=1e-3, terms=2)).splitlines()[2:4])
    assert len(weak) <= 6 and len(strong) >= 8 and float(strong) == pytest.approx(0.9, abs=1e-6)


@pytest.mark.parametrize(
    "name", ["alpha", "x_1", "x1", "Omega_n", "lamda", "xdot", "rate", "x_ij", "x^2", r"\mu_{1,2}"]
)
def test_symbols_are_typeset_as_sympy_does(name):
    symbol = sympy.Symbol(name)
    assert f"2^{{{sympy.latex(symbol)}}}" in result_latex(solved(prony([1, 2, 4], variables=[symbol])))


@pytest.mark.parametrize("name", [r"\input{x}", "a$b", "x_{1", "x_{1}_{2}", "50%", r"\hat", "时间"])
def test_a_name_that_latex_would_choke_on_is_spelled_out(name):
    assert re.fullmatch(r"\\mathit\{(\w|\\_|[()])+\}", latex_symbol(name), re.ASCII)


def test_zero_signal():
    result = prony([0, 0, 0])
    assert "f(x) = 0" in str(result) and result._repr_mimebundle_()["text/markdown"]


def test_a_long_integer_is_printed_in_full():
    c = 7**7200
    result = prony([c * 2**k + 3**k for k in range(5)])
    assert str(flint.fmpz(c)) in unwrapped(str(result))
    assert widest(str(result)) <= 80 and len(repr(result)) <= 80
    assert len(result._repr_mimebundle_()["text/markdown"]) < 2000


def test_many_terms_are_all_printed_but_elided_in_a_notebook():
    prime = 1_000_003
    result = prony([sum(pow(z, k, prime) for z in range(1, 201)) for k in range(401)], modulus=prime)
    rows = [line.split() for line in str(result).splitlines()[2:202]]
    assert rows == [[str(z), str(z), "1"] for z in range(1, 201)]
    assert result._repr_mimebundle_()["text/markdown"].count("\n") < 40


def test_implicit_roots_are_never_evaluated_by_sympy(monkeypatch):
    values = [0] * 29 + [1]
    while len(values) < 62:
        values.append(values[-29] + values[-30])
    result = prony(values)
    monkeypatch.setattr(sympy.CRootOf, "_eval_evalf", lambda *_: pytest.fail("evaluated"))
    assert "z**30 - z - 1" in str(result) and len(repr(result)) <= 80
    assert r"\approx" in result._repr_mimebundle_()["text/markdown"]
    assert str(result.explain())


def test_an_ideal_shows_its_basis():
    assert "z_{1}^{2} - 3\\,z_{1} + 2" in vanishing_ideal([1, 2])._repr_mimebundle_()["text/markdown"]


def test_a_comparison_has_a_row_for_each_run_and_gives_errors():
    comparison = compare([10**400 * 2**k for k in range(4)], precisions=[30])
    text = str(comparison)
    assert [line.split()[0] for line in text.splitlines()[2:6]] == ["exact", "numpy", "mpmath", "arb"]
    assert "numpy: " in text and "float64" in text and widest(text) <= 80
    assert "1 failed" in repr(comparison)
    assert "| exact |" in comparison._repr_mimebundle_()["text/markdown"]


def test_a_result_prints_even_if_the_samples_leave_its_parameters_free():
    result = prony([0.5**k + 1e-3 * math.sin(k * k) for k in range(20)], terms=1)
    found = solved(result).sum
    found.uncertainties = dataclasses.replace(
        found.uncertainties, nodes=((math.inf,),), frequencies=((math.inf,),), coefficients=(math.inf,)
    )
    assert str(result).count("unbounded") == 3
