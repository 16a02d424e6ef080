"""A refutation is a proof, and "checked" means that something was checked."""

import math

import pytest
import sympy
from sympy import Rational, binomial, gamma
from sympy.abc import a, m, x

from exactprony import InconsistentSamples, PrecisionError, prony
from exactprony._solvers.exact.splitting import FIRST_PRIME

PRIME = FIRST_PRIME.characteristic


@pytest.mark.parametrize("node", [PRIME, Rational(1, PRIME), Rational(PRIME + 1, PRIME**2)])
def test_a_multiple_of_the_working_prime_refutes_nothing(node):
    result = prony([PRIME**2 * (node**k + 3 * 2**k) for k in range(5)], max_terms=2)
    assert set(result.nodes) == {(node,), (2,)} and result.status == "proved"


@pytest.mark.parametrize(
    "f, terms, formula",
    [
        (lambda k: binomial(a + k, 3), 4, (a + x) * (a + x - 1) * (a + x - 2) / 6),
        (lambda k: binomial(a + 10**9 + k, 2), 3, (a + 10**9 + x) * (a + 10**9 + x - 1) / 2),
        (lambda k: gamma(a + k + 2) / gamma(a + k), 3, (a + x) * (a + x + 1)),
        (lambda k: gamma(a - 10**9 + k + 1) / gamma(a - 10**9 + k), 2, a - 10**9 + x),
        (lambda k: sympy.factorial(a + k + 1) / sympy.factorial(a + k) * 2**k, 2, (a + x + 1) * 2**x),
        (lambda k: (sympy.harmonic(a + k + 1) - sympy.harmonic(a + k)) * (a + k + 1), 1, 1),
        (lambda k: sympy.Sum(m, (m, 0, k)), 3, x * (x + 1) / 2),
        (lambda k: sympy.Integral(m**2, (m, 0, k)), 4, x**3 / 3),
    ],
)
def test_a_sum_is_proved_whatever_its_spelling(f, terms, formula):
    result = prony([f(k) for k in range(2 * terms + 1)], max_terms=terms)
    assert result.status == "proved" and sympy.expand(result.as_expr(x) - formula) == 0


@pytest.mark.parametrize(
    "first, second",
    [
        (gamma(Rational(1, 4)) * gamma(Rational(3, 4)), sympy.sqrt(2) * sympy.pi),
        (sympy.atan(Rational(1, 2)) + sympy.atan(Rational(1, 3)), sympy.pi / 4),
        (sympy.erf(a) + sympy.erfc(a), 1),
        (sympy.Max(a, m) + sympy.Min(a, m), a + m),
        (sympy.Symbol("nothing", zero=True) + 1, 1),
    ],
)
def test_a_relation_that_is_not_known_gives_a_refusal_and_no_refutation(first, second):
    with pytest.raises(PrecisionError):
        prony([first, 2 * second, 4 * second, 8 * second], max_terms=1)


@pytest.mark.parametrize("values", [[gamma(a + k) for k in range(6)], [sympy.zeta(k + 2) for k in range(6)]])
def test_what_is_no_sum_is_still_refuted(values):
    with pytest.raises(InconsistentSamples):
        prony(values, max_terms=2)


def test_a_constant_too_large_for_a_ball_is_still_not_zero():
    tower = sympy.exp(sympy.exp(sympy.exp(30)))
    assert prony([tower * 2**k for k in range(4)], max_terms=1).coefficients == (tower,)


@pytest.mark.parametrize("kind", [int, float])
@pytest.mark.parametrize(
    "f, shape",
    [
        (lambda i, j: 3**i * math.factorial(j), (12, 4)),
        (lambda i, j: sympy.prime(i + 1) + 2**j, (4, 12)),
        (lambda i, j: (2**i + 3**i) * sympy.prime(j + 1), (12, 4)),
    ],
)
def test_spare_samples_count_along_each_axis(f, shape, kind):
    assert prony([[kind(f(i, j)) for j in range(shape[1])] for i in range(shape[0])]).status == "unchecked"


def test_one_spare_layer_checks():
    assert prony([[(2**i + 5**i) * 3**j for j in range(8)] for i in range(5)]).status == "checked"


@pytest.mark.parametrize(
    "f, point",
    [
        (lambda n: int(n % 41 == 40), (81,)),
        (lambda n: int(n == 90), (90,)),
        (lambda n: 1 + math.comb(n, 12), (50,)),
        (lambda n: n // 20, (1000,)),
        (lambda i, j: int((i, j) == (4, 5)), (4, 5)),
        (lambda i, j, k: math.comb(i, 2) * math.comb(j, 2) * k, (7, 8, 9)),
    ],
)
def test_a_black_box_that_starts_late(f, point):
    result = prony(f)
    assert result(*point) == f(*point) != 0
    assert all(0 <= x < 1000 for given in result.samples for x in given)


def test_zero_is_checked_as_far_as_the_limit():
    result = prony(lambda n: 0)
    assert result.nodes == () and {(k,) for k in range(256)} <= set(result.samples)


def test_deltas_that_rounding_makes_prove_nothing():
    values = [f"{10.0**k + 0.04 * 0.5**k:.2e}" for k in range(6)]
    assert prony(values, terms=2).status == "checked"
