"""The real form is what a person would write."""

import cmath
import random

import pytest
import sympy
from sympy import I, Rational, cos, exp, pi, sin, sqrt
from sympy.abc import a, b, p, w, x, y

from exactprony import prony
from exactprony._formulas.cyclotomic import parts_of_combination


@pytest.mark.parametrize(
    "f",
    [
        exp(-x / 3) * sin(3 * x / 2 + 1),
        5 * cos(x) - 12 * sin(x),
        3**x * sin(x) + x,
        cos(sqrt(2) * x) + sin(sqrt(3) * x),
        2 ** (x / 2) * sin(pi * x / 12),
        cos(pi * x / 9 + pi / 4),
        cos(x + pi / 7),
        cos(x * sympy.acos(Rational(1, 3))),
        a * cos(w * x + p),
        exp(-a * x) * cos(w * x),
    ],
    ids=str,
)
def test_what_went_in_comes_out(f):
    assert prony(f, variables=x).as_expr(real=True) == f


def test_two_variables_and_another_grid():
    f = exp(-x) * cos(5 * x - y + 1) + y
    assert prony(f, variables=(x, y), origin=(Rational(1, 3), 2), step=(Rational(1, 4), 1)).as_expr(real=True) == f


@pytest.mark.parametrize("period", [2, 5, 7, 9, 12, 13])
def test_a_periodic_sequence_has_only_waves(period):
    rng = random.Random(period)
    for cycle in (range(period), [rng.randrange(9) for _ in range(period)]):
        formula = prony([*cycle] * 3).as_expr(real=True)
        assert not formula.has(I, exp, sympy.atan, sympy.atan2, sympy.Abs, sympy.re, sympy.im)
        assert list(map(sympy.lambdify(x, formula, "math"), range(period))) == pytest.approx(list(cycle), abs=1e-9)


def test_squares_leave_the_radical():
    result = prony([sympy.expand(((a + I * b) ** k + (a - I * b) ** k) / 2) for k in range(5)])
    assert set(result.nodes) == {(a - I * b,), (a + I * b,)}
    assert result.as_expr(real=True) == (a**2 + b**2) ** (x / 2) * cos(x * sympy.atan2(b, a))


@pytest.mark.parametrize("origin, step", [(1, 2), (3, -2), (Rational(1, 3), 1)])
def test_a_negative_radical_between_the_integers(origin, step):
    result = prony([(1 + k % 2) * a ** (k // 2) for k in range(5)], origin=origin, step=step)
    formula = result.as_expr(x, real=True).subs(a, 3)
    assert [complex(formula.subs(x, origin + step * k)) for k in (0, 1, 7)] == pytest.approx([1, 2, 54])


def test_implicit_roots_between_the_integers():
    first, second = [1, 2, -3, -6, 9, 18, -27, -54], [1, 2, 5, 2, 4, 10, 4, 8]
    formula = prony([[i * j for j in second] for i in first], origin=3, step=-2).as_expr(x, y, real=True)
    assert not formula.has(I) and sympy.lambdify((x, y), formula)(3 - 2 * 8, 3 - 2 * 8) == pytest.approx(81 * 20)


def test_a_root_of_a_cube_root_has_a_closed_form():
    values = [0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, -108, 0]
    formula = prony(values).as_expr(real=True)
    assert not formula.has(sympy.CRootOf, I) and float(formula.subs(x, 17)) == pytest.approx(108**2)


def test_a_complex_sum_keeps_its_value():
    f = I * cos(x) + exp(I * x / 2)
    assert sympy.expand((prony(f, variables=x).as_expr(real=True) - f).rewrite(exp)) == 0


def test_rounded_samples():
    formula = prony([0.9**k * cmath.cos(k + 2).real + (-0.5) ** k for k in range(12)]).as_expr(real=True)
    assert not formula.has(I) and float(formula.subs(x, 20)) == pytest.approx(0.9**20 * cmath.cos(22).real + 0.5**20)


@pytest.mark.parametrize("order", [3, 4, 7, 9, 15, 28])
def test_parts_of_a_sum_of_roots_of_unity(order):
    rng = random.Random(order)
    combination = {Rational(k, order): Rational(rng.randint(1, 9), 2) for k in range(order)}
    real, imag = parts_of_combination(combination)
    expected = sum(float(size) * cmath.exp(2j * cmath.pi * float(turn)) for turn, size in combination.items())
    assert complex(real, imag) == pytest.approx(expected)
    assert parts_of_combination(dict.fromkeys(combination, sympy.S.One)) == (0, 0)
