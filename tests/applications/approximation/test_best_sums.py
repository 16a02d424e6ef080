"""Sums for functions on an interval, checked by an evaluation that shares no code with them."""

import math

import mpmath
import numpy as np
import pytest
import scipy.special
import sympy
from dense import alternations, assert_honest, errors, x

from exactprony import InvalidSamples, PrecisionError, approximate


def rates(result):
    return [complex(rate) for (rate,) in result.frequencies]


# The errors are those of W. Hackbusch's tables of best sums for 1/x. Beyond some length the interval stops mattering.
@pytest.mark.parametrize(("terms", "end", "best"), [(5, 10, 4.243e-6), (20, 1000, 2.261e-11), (5, 10**9, 6.428e-4)])
def test_published_errors_of_the_reciprocal(terms, end, best):
    result = approximate(1 / x, (1, end), terms=terms)
    assert result.is_best and len(result.coefficients) == terms
    assert result.lower_bound <= result.error == pytest.approx(best, rel=3e-4)
    assert result.lower_bound == pytest.approx(best, rel=1e-3)


@pytest.mark.parametrize(
    ("f", "interval", "terms"),
    [
        (sympy.exp(-sympy.sqrt(x)), (0, 50), 4),
        (1 / x, (-300, -1), 4),
        (1 / (x - 10**20), (10**20 + 1, 10**20 + 50), 3),
        (1 / (x * (1 - x)), (0.01, 0.99), 4),
        (sympy.Integer(10) ** -400 / x, (1, sympy.pi), 2),
    ],
    ids=["infinite slope", "growing", "far from zero", "steep at both ends", "below floats"],
)
def test_a_best_sum_equioscillates(f, interval, terms):
    result = approximate(f, interval, terms=terms)
    values = errors(result, f)
    assert result.is_best and result.equioscillates and not any(rate.imag for rate in rates(result))
    assert max(map(abs, values)) <= result.error
    assert alternations(values, 0.98 * result.error) >= 2 * terms + 1


def test_the_precision_rises_by_itself():
    f = lambda t: 1 / mpmath.sqrt(t)  # noqa: E731
    result = approximate(f, (1, 1.001), terms=6)
    assert result.is_best and result.error < 1e-45
    assert_honest(result, f, count=100)


def test_the_fewest_terms_for_an_error():
    result = approximate(1 / x, (1, 10), error=1e-5)
    assert result.error <= 1e-5 < approximate(1 / x, (1, 10), terms=len(result.coefficients) - 1).lower_bound


def test_an_oscillating_function_has_a_real_sum_that_is_not_called_best():
    f = sympy.besselj(0, x)
    result = approximate(f, (0, 20), error=1e-5)
    assert result.error <= 1e-5 and len(result.coefficients) <= 8
    assert set(rates(result)) == {rate.conjugate() for rate in rates(result)}
    assert not result.is_best and result.lower_bound is None and "best" not in str(result)
    assert not result.as_expr().has(sympy.I) and isinstance(result(1.5), float)
    assert_honest(result, f, count=200)


def test_complex_values():
    f = 1 / (1 + sympy.I * x)
    result = approximate(f, (0, 100), terms=4)
    assert result.error < 5e-3 and not result.equioscillates
    assert_honest(result, f)


@pytest.mark.parametrize(
    ("f", "expected"),
    [(sympy.Integer(0), []), (sympy.Integer(3), [0]), (sympy.exp(-x) + sympy.cos(5 * x), [-5j, 5j, -1])],
    ids=str,
)
def test_a_short_sum_is_its_own_answer(f, expected):
    result = approximate(f, (-1, 2), terms=5)
    assert rates(result) == expected and result.error < 1e-35 and not result.is_best


def test_a_polynomial_factor_gives_close_rates_with_enough_digits():
    f = x**2 * sympy.exp(-x)
    result = approximate(f, (0, 5), error=1e-20)
    assert rates(result) == pytest.approx([-1] * 3)
    assert_honest(result, f, tight=False, count=50)
    assert result(np.array([2.0])) == pytest.approx([4 * math.exp(-2)], rel=1e-15)


def test_an_expression_has_its_limit_where_it_is_zero_over_zero():
    assert_honest(approximate(sympy.sin(x) / x, (0, 6), terms=3), mpmath.sinc, extra=[0])


def test_a_narrow_peak_of_an_expression_is_found():
    f = 1 / x + sympy.exp(-(10**12) * (x - sympy.E) ** 2) / 10
    result = approximate(f, (1, 10), terms=1)
    assert_honest(result, f, tight=False, extra=[mpmath.e])


def test_a_bump_of_a_callable_is_found():
    f = lambda t: 1 / t + mpmath.exp(-((300 * (t - 3.3)) ** 2)) / 100  # noqa: E731
    assert_honest(approximate(f, (1, 10), terms=3), f, tight=False, extra=[3.3])


def test_a_callable_that_takes_only_floats():
    result = approximate(scipy.special.erfcx, (0, 10), terms=4)
    assert result.is_best
    assert_honest(result, lambda t: mpmath.erfc(t) * mpmath.exp(t**2), count=200)


@pytest.mark.parametrize(
    "f",
    [lambda t: np.float32(1 / t), lambda t: mpmath.mpf(round(1 / float(t), 6))],
    ids=["float32", "six decimals in an mpf"],
)
def test_the_values_own_errors_bound_what_is_reached(f):
    with pytest.raises(PrecisionError, match="values themselves have errors") as raised:
        approximate(f, (1, 3), error=1e-12)
    best = raised.value.best
    assert best.error < 1e-5 and not best.is_best
    assert_honest(best, lambda t: mpmath.mpf(float(f(t))), tight=False)


def test_cancellation_near_an_end_counts_as_error():
    f = lambda t: (1 - math.exp(-t)) / float(t)  # noqa: E731
    assert_honest(approximate(f, (1e-11, 2), terms=4), f, tight=False)


def test_an_error_far_out_of_reach_is_refused_before_the_precision_rises():
    with pytest.raises(PrecisionError, match="too slowly") as raised:
        approximate(sympy.sqrt(x), (0, 1), error=1e-300)
    assert raised.value.best.is_best and raised.value.best.error < 1e-6


def test_a_smooth_function_is_not_taken_for_a_noisy_one_at_high_precision():
    result = approximate(1 / x, (10**6, 10**6 + 1), error=1e-110)
    assert result.is_best and result.error <= 1e-110
    assert_honest(result, 1 / x, count=40)


def test_numpys_root_of_a_negative_number_is_undefined_as_it_is_for_floats():
    with pytest.raises(InvalidSamples, match="NaN at x = -1"):
        approximate(np.sqrt, (-1, 1), terms=2)
