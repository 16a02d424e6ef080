"""Data as laboratories have it: Gaussian noise, few digits, holes, trends and steep growth."""

import cmath

import mpmath
import numpy as np
import pytest
from signals import worst_error

from exactprony import InvalidSamples, PrecisionError, prony

k, t = np.arange(40), np.arange(500)


def gaussian(sigma, count):
    return np.random.default_rng(0).normal(0, sigma, count)


def tone(w):
    return {cmath.exp(1j * w): 0.5, cmath.exp(-1j * w): 0.5}


def values(terms, indices):
    total = sum(c * complex(z) ** indices for z, c in terms.items())
    return total if abs(total.imag).max() > 1e-9 * abs(total).max() else total.real


def error(result, terms):
    return worst_error(result.nodes, result.coefficients, [[z] for z in terms], terms.values())


@pytest.mark.parametrize(
    ("terms", "sigma", "options", "tolerance"),
    [
        (tone(1), 0.2, {"noise": 0.8}, 0.1),
        (tone(1) | {z: c / 20 for z, c in tone(0.3).items()}, 0.01, {"noise": 0.04}, 0.1),
        (tone(1) | {z: c / 20 for z, c in tone(0.3).items()}, 0.01, {"noise": 0.02}, 0.1),
        ({0.992: 1, 1: 0.1}, 0.01, {"noise": 0.04}, 0.3),
        ({0.992: 1, 1: 0.1}, 1e-3, {}, 0.03),
        ({0.992: 1, 1: 0.03}, 1e-4, {"max_terms": 5}, 0.01),
    ],
)
def test_terms_that_stand_out_from_the_noise_are_kept(terms, sigma, options, tolerance):
    assert error(prony(values(terms, t) + gaussian(sigma, 500), **options), terms) < tolerance


@pytest.mark.parametrize(("noise", "message"), [(5e-3, "not their standard deviation"), (1e-3, "level off")])
def test_noise_that_is_understated(noise, message):
    with pytest.raises(PrecisionError, match=message):
        prony(np.cos(t) + gaussian(0.01, 500), noise=noise)


def test_few_printed_digits():
    terms = {0.8: 20, 1.03: 100}
    result = prony([f"{value:.1f}" for value in values(terms, k[:30])])
    assert result.status == "checked" and error(result, terms) < 2e-3


@pytest.mark.parametrize(
    ("terms", "sigma", "options"),
    [
        ({25 * cmath.exp(2j): 1e-7}, 1e-6, {"terms": 1}),
        ({3 * z: c for z, c in tone(2).items()} | {0.5: 1}, 1e-10, {}),
        ({3 * z: c for z, c in tone(2).items()} | {0.5: 1}, 1e-6, {"terms": 3}),
    ],
)
def test_noise_that_only_the_first_samples_show(terms, sigma, options):
    result = prony(values(terms, k) + gaussian(sigma, 40), **options)
    assert error(result, terms) < min(30 * sigma, 10 ** (1 - result.digits))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("count", [30, 60, 150])
@pytest.mark.parametrize("others", [{}, {1.05: 0.3, 0.9: -0.2}, tone(0.7)])
def test_noise_under_a_steep_growth_is_no_crowd_of_terms(others, count):
    terms = {1.7 * z: c for z, c in tone(2).items()} | others
    assert error(prony(values(terms, t[:count]) + gaussian(1e-9, count)), terms) < 1e-6


@pytest.mark.parametrize("offset", [0, 1])
def test_a_decay_that_is_rounded_to_a_constant(offset):
    terms = {0.8: 3, 0.5: 1} | ({1: offset} if offset else {})
    result = prony(np.round(values(terms, t[:300]), 5))
    assert result.status == "fitted" and error(result, terms) < 1e-4


def test_a_constant_under_a_noisy_growth():
    assert error(prony(1.1**t + 1 + gaussian(1e-3, 500)), {1.1: 1, 1: 1}) < 1e-3


def test_growth_beyond_float64s_weights():
    samples = 2.0 ** np.arange(1000) + 1
    with pytest.raises(PrecisionError, match="backend='arb'"):
        prony(samples)
    assert error(prony(samples[:800]), {1: 1, 2: 1}) < 1e-12


def test_holes_where_a_decay_is_strong():
    terms, indices = {0.7j: 1, -0.5: 2}, np.delete(np.arange(100), [8, 19, 27, 50])
    samples = dict(zip(indices.tolist(), values(terms, indices) + gaussian(1e-10, 96)))
    assert error(prony(samples), terms) < 1e-8 and error(prony(samples, terms=2), terms) < 1e-8


@pytest.mark.parametrize(
    ("samples", "options", "multiplicities"),
    [
        (1 + 0.1 * k + np.sin(0.3 * k) + gaussian(1e-3, 40), {"noise": 4e-3}, (1, 1, 2)),
        ((1 + 0.3 * k + 0.05 * k * k) * 0.4**k, {"refine": False}, (3,)),
        ((1 + 0.3 * k) * 0.5**k + 1 + 0.1 * k, {"precision": 30}, (2, 2)),
    ],
)
def test_trends(samples, options, multiplicities):
    assert prony(samples, **options).multiplicities == multiplicities


def test_all_nodes_known():
    terms = tone(1) | {0.9: 1}
    result = prony(values(terms, k[:4]), known_nodes=list(terms), terms=3)
    assert result.status == "checked" and error(result, terms) < 1e-12


def test_membership_needs_some_digits():
    with pytest.raises(PrecisionError, match="too uncertain"):
        _ = 1 in prony(0.9**k + np.cos(k) + gaussian(1e-3, 40), terms=6).ideal


def test_a_float_step_makes_an_even_grid_at_any_precision():
    [[w]] = prony(lambda x: mpmath.exp(-x), step=0.1, origin=0.7, digits=30).frequencies
    assert abs(mpmath.fadd(w, 1, exact=True)) < 1e-30


def test_callables_that_lose_digits():
    def through_float64(x):
        return mpmath.exp(-x / 3) + 2

    def cancelling(x):
        return (mpmath.exp(x) + 10**12) - 10**12 + mpmath.cos(x)

    assert error(prony(through_float64, digits=10), {cmath.exp(-1 / 3): 1, 1: 2}) < 1e-10
    with pytest.raises(PrecisionError, match=r"allows only 1\d.*mpf\(x\)/3"):
        prony(through_float64, digits=50)
    result = prony(cancelling, digits=30)
    assert len(result.nodes) == 3 and abs(mpmath.fsub(result.coefficients[2], 1, exact=True)) < 1e-30
    with pytest.raises(InvalidSamples, match="type mpf"):
        prony(np.exp, step=0.1, precision=30)
