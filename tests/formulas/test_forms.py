"""Recurrences, generating functions and residue classes, and how a result meets SymPy and NumPy."""

import itertools
import math

import mpmath
import numpy as np
import pytest
import sympy
from sympy import Eq, I, Mod, Piecewise, Rational, cos, exp, pi, sin, sqrt
from sympy.abc import a, b, n, t, u, w, x, y

from exactprony import LimitExceeded, PrecisionError, PronyError, limits, prony

F = sympy.Function("F")
PERRIN = [3, 0, 2, 3, 2, 5, 5, 7, 10, 12, 17, 22]
TABLES = {
    "multiple": lambda i, j: (i * j + 1) * 2**i + 3**j,
    "irrational": lambda i, j: sympy.fibonacci(i + 2 * j) + i,
    "zero node": lambda i, j: int(i == 1) * 2**j + 5**i,
    "periodic": lambda i, j: (i + j) % 2 + i * (j % 3),
    "symbols": lambda i, j: a * b**i * 2**j + 1,
    "wave": lambda i, j: cos(i + 2 * j) + 2**j,
}


def vanishes(expression):
    return abs(sympy.N(sympy.S(expression).subs({a: 3, b: 5}), 30, chop=1e-25, maxn=60)) < 1e-20


@pytest.mark.parametrize("f", TABLES.values(), ids=TABLES)
def test_every_form_in_two_variables(f):
    result = prony(f)
    rules, series, cases = result.recurrences(F, x, y), result.generating_function(t, u), result.as_piecewise(x, y)
    assert len(rules) >= 2 and not series.has(I) and not any(rule.has(I) for rule in rules)
    for i, j in [(0, 0), (1, 4), (20, 17)]:
        assert vanishes(cases.subs({x: i, y: j}) - f(i, j))
        assert all(vanishes((rule.lhs - rule.rhs).subs({x: i, y: j}).replace(F, f)) for rule in rules)
    small = Rational(1, 10**5)
    head = sum(f(i, j) * small**i * (2 * small) ** j for i, j in itertools.product(range(6), repeat=2))
    assert vanishes(series.subs({t: small, u: 2 * small}) - head)


def test_a_recurrence_shifts_by_the_step():
    result = prony([2, 1, 3, 4, 7], origin=5, step=Rational(1, 2))
    assert result.recurrences(F, n) == (Eq(F(n + 1), F(n + Rational(1, 2)) + F(n)),)
    assert sympy.cancel(result.generating_function(t) - (2 - t) / (1 - t - t**2)) == 0


def test_a_recurrence_may_be_indexed():
    c = sympy.IndexedBase("c")
    assert prony(PERRIN).recurrences(c, n) == (Eq(c[n + 3], c[n + 1] + c[n]),)


def test_a_wave_has_cosines_for_coefficients():
    result = prony(a**x * sin(w * x), variables=x)
    assert result.recurrences(F) == (Eq(F(x + 2), 2 * a * cos(w) * F(x + 1) - a**2 * F(x)),)
    assert result.generating_function(t) == a * t * sin(w) / (1 - 2 * a * t * cos(w) + a**2 * t**2)


def test_rounded_samples_give_real_coefficients():
    result = prony([math.cos(k) + 0.5**k for k in range(12)])
    [rule], series = result.recurrences(F, n), result.generating_function(t)
    assert not rule.has(I) and not series.has(I)
    assert float(rule.rhs.coeff(F(n + 2))) == pytest.approx(0.5 + 2 * math.cos(1))
    assert float(series.subs(t, 0.1)) == pytest.approx(sum((math.cos(k) + 0.5**k) / 10**k for k in range(20)))


def test_the_zero_sum():
    result = prony([0] * 4)
    assert (result.recurrences(F, n), result.generating_function(), result.as_piecewise()) == ((Eq(F(n), 0),), 0, 0)


def test_residue_classes_of_a_growth():
    cases = prony([3 ** (k // 2) + k % 2 for k in range(10)]).as_piecewise(n)
    assert cases == Piecewise((3 ** (n / 2), Eq(Mod(n, 2), 0)), (3 ** ((n - 1) / 2) + 1, Eq(Mod(n, 2), 1)))


def test_too_many_classes_become_a_sum():
    with limits(terms=20):
        cases = prony([k % 5 + k % 7 for k in range(24)]).as_piecewise(n)
    assert len(cases.atoms(Piecewise)) == 2 and all(cases.subs(n, k) == k % 5 + k % 7 for k in range(100, 135))


def test_no_period_gives_the_plain_formula():
    result = prony([0, 1, 1, 2, 3, 5])
    assert result.as_piecewise(n) == result.as_expr(n)


@pytest.mark.parametrize(
    "call, words",
    [
        (lambda: prony(PERRIN).recurrences(F, x, y), "1 variable, but 2"),
        (lambda: prony(PERRIN).recurrences(n), "names the sum"),
        (lambda: prony(TABLES["multiple"]).generating_function(t), "2 variables, but 1"),
        (lambda: prony([t**k for k in range(4)]).generating_function(t), "occurs in the samples"),
        (lambda: prony([1.0, 0.0] * 4).as_piecewise(), "exact samples"),
        (lambda: prony([a**k for k in range(4)]).evalf(), "symbols a"),
        (lambda: prony(PERRIN).evalf(0), "at least 1"),
    ],
)
def test_a_form_that_does_not_exist(call, words):
    with pytest.raises(PronyError, match=words):
        call()


def test_quadratic_coordinates_are_their_own_square_roots():
    result = prony([[sympy.chebyshevt(i, a) * sympy.lucas(j) for j in range(5)] for i in range(5)])
    expected = itertools.product([a - sqrt(a**2 - 1), a + sqrt(a**2 - 1)], [(1 - sqrt(5)) / 2, (1 + sqrt(5)) / 2])
    assert set(result.nodes) == set(expected) and set(result.coefficients) == {Rational(1, 2)}


def test_a_high_multiplicity_on_another_grid():
    assert prony([(1 + 3 * k) ** 25 for k in range(53)], origin=1, step=3).as_expr() == x**25
    assert prony([(a + b * k) ** 2 for k in range(7)], origin=a, step=b).as_expr() == x**2


@pytest.mark.parametrize("digits", [16, 300])
def test_evalf_has_its_digits(digits):
    rounded = prony(PERRIN).evalf(digits)
    assert rounded.digits == digits and rounded.status == "checked"
    with mpmath.workdps(digits + 20):
        assert all(abs(z**3 - z - 1) < mpmath.mpf(10) ** -digits for (z,) in rounded.nodes)
        assert all(abs(c - 1) < mpmath.mpf(10) ** -digits for c in rounded.coefficients)


def test_evalf_of_close_nodes_and_of_huge_ones():
    gap = Rational(1, 10**40)
    rounded = prony([sympy.expand(((1 + gap * sqrt(2)) ** k - 1) / gap) for k in range(5)]).evalf()
    assert rounded.nodes == ((1.0,), (1.0,)) and rounded.coefficients == (-1e40, 1e40)
    with pytest.raises(PrecisionError, match="more than 15 digits"):
        prony([10 ** (400 * k) for k in range(3)]).evalf()
    with limits(precision=50), pytest.raises(LimitExceeded):
        prony(PERRIN).evalf(51)


@pytest.mark.parametrize("rounded", [False, True], ids=["exact", "evalf"])
@pytest.mark.parametrize(
    "values",
    [
        PERRIN,
        [5, 7, *(2**k for k in range(8))],
        [k * k // 4 + k % 3 for k in range(16)],
        [v for v in PERRIN for _ in "ab"],
    ],
    ids=["cubic", "deltas", "quasi-polynomial", "cubic by class"],
)
def test_every_form_lambdifies_for_arrays(values, rounded):
    result = prony(values).evalf() if rounded else prony(values)
    for formula in (result.as_expr(x), result.as_expr(x, real=True), result.as_piecewise(x)):
        assert sympy.lambdify(x, formula)(np.arange(len(values))) == pytest.approx(values, abs=1e-9)


@pytest.mark.parametrize("c", [a, sqrt(2), cos(1), a + sqrt(3)], ids=str)
def test_a_sum_over_roots_has_values_over_any_field(c):
    values = [0, 0, 1]
    while len(values) < 15:
        values.append(sympy.expand(c * values[-2] + values[-3]))
    formula = prony(values[:7]).as_expr(n)
    assert formula.has(sympy.RootSum) and vanishes(formula.subs(n, 14) - values[14]) and formula.subs(n, -1) == 1


def test_roots_over_symbols_do_not_lambdify():
    formula = prony([0, 0, 1, 0, a, 1, a**2]).as_expr()
    with pytest.raises(PronyError, match="Substitute"):
        sympy.lambdify((x, a), formula)
    assert sympy.lambdify(x, formula.subs(a, 2))(7) == pytest.approx(4)


def test_sympy_takes_a_result_for_its_formula():
    alpha, x_1 = sympy.symbols("alpha x_1")
    result = prony(alpha**x_1 + exp(pi * x_1), variables=x_1)
    assert sympy.sympify(result) == result.as_expr() and x_1 + result == x_1 + result.as_expr()
    assert sympy.latex(result, mode="inline") == sympy.latex(result.as_expr(), mode="inline")
    assert r"\alpha^{x_{1}}" in result._repr_mimebundle_()["text/markdown"]
