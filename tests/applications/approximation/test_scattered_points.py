"""Sums for values at points that lie on no grid."""

from fractions import Fraction

import mpmath
import numpy as np
import pandas as pd
import pytest
from dense import alternations

from exactprony import InvalidSamples, NotEnoughSamples, PrecisionError, approximate, prony

TIMES = np.logspace(-2, 2, 40)
RELAXATION = 0.5 + 2 * np.exp(-20 * TIMES) + np.exp(-TIMES / 5)


def rates(result):
    return [complex(rate) for (rate,) in result.frequencies]


def test_a_relaxation_over_decades():
    result = approximate(dict(zip(TIMES, RELAXATION)), terms=5)
    assert rates(result) == pytest.approx([0, -0.2, -20], abs=1e-11)
    assert np.abs(result(TIMES) - RELAXATION).max() <= result.error < 1e-13


@pytest.mark.parametrize("count", [120, 3000])
def test_noisy_oscillation_at_random_points(count):
    rng = np.random.default_rng(count)
    times, noise = rng.uniform(0, 10, count), rng.uniform(-0.01, 0.01, count)
    values = np.exp(-0.3 * times) * np.cos(4 * times) + np.exp(-times) + noise
    result = approximate(dict(zip(times, values)), terms=3)
    assert rates(result) == pytest.approx([-0.3 - 4j, -0.3 + 4j, -1], abs=0.03)
    assert np.abs(result(times) - values).max() == pytest.approx(result.error, rel=1e-4)
    assert result.error < 1.02 * np.abs(noise).max()  # which the true sum has


def test_complex_values_at_random_points():
    times = np.random.default_rng(0).uniform(-3, 3, 30)
    result = approximate(dict(zip(times, np.exp((-0.1 + 3j) * times) + 2j * np.exp(-5j * times))), error=1e-9)
    assert rates(result) == pytest.approx([-5j, -0.1 + 3j])


def test_exact_values_have_a_best_sum_below_float64():
    values = {k: Fraction(1, k) for k in range(100, 116)}
    result = approximate(values, terms=5)
    with mpmath.workdps(40):
        errors = [value.numerator - result(k) * value.denominator for k, value in values.items()]
    assert result.is_best and result.error < 1e-16
    assert alternations([error / k for error, k in zip(errors, values)], 0.999 * result.error) == 11


def test_an_error_below_the_noise_is_refused_with_the_best():
    values = RELAXATION[::4] + np.random.default_rng(1).normal(0, 1e-3, 10)
    with pytest.raises(PrecisionError, match="more than 3 terms") as raised:
        approximate(dict(zip(TIMES[::4], values)), terms=3, error=1e-8)
    assert 1e-8 < raised.value.best.error < 3e-3


def test_files_series_and_intervals(tmp_path):
    times = [0.1, 0.35, 1.0, 2.5, 7.0]
    values = [3 * np.exp(-2 * t) for t in times[:-1]] + [1.0]
    path = tmp_path / "decay.csv"
    path.write_text("t,y\n" + "".join(f"{t},{y}\n" for t, y in zip(times, values)))
    for given in (path, str(path), pd.Series(values, times), {(t,): y for t, y in zip(times, values)}):
        result = approximate(given, (0, 3), terms=1)
        assert rates(result) == pytest.approx([-2]) and result.coefficients == pytest.approx([3])


@pytest.mark.parametrize(
    ("values", "error", "message"),
    [
        ({0: 1, 1: 2, 2: 4}, NotEnoughSamples, "at least 4"),
        ({0: 1, 1: np.nan, 2: 4, 3: 1}, InvalidSamples, "at the point 1"),
        ({(0, 0): 1, (0, 1): 2}, InvalidSamples, "one variable"),
        ({"1/2": 1, 0.5: 2, 1: 1, 2: 1}, InvalidSamples, "two values"),
    ],
)
def test_bad_points(values, error, message):
    with pytest.raises(error, match=message):
        approximate(values, terms=2)


def test_prony_points_here():
    with pytest.raises(InvalidSamples, match="approximate"):
        prony(dict(zip(TIMES, RELAXATION)))
