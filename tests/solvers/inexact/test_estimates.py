"""What is estimated from noisy samples: the number of terms, the noise, the uncertainties, and the doubts."""

import math
import warnings
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from scipy import linalg

from exactprony import NotEnoughSamples, PrecisionError, PronyError, joint_prony, prony

t = np.arange(300.0)
RINGING = np.exp(-0.01 * t) * np.cos(0.3 * t)
PAIR = np.exp(-0.01 + np.array([0.3j, -0.3j]))


def gaussian(sigma, shape=300, seed=0):
    return np.random.default_rng(seed).normal(0, sigma, shape)


def circular(sigma, shape, seed=0):
    return (gaussian(sigma, shape, seed) + 1j * gaussian(sigma, shape, seed + 1000)) / math.sqrt(2)


def distances(result, nodes):
    return np.abs(np.array(result.nodes, dtype=complex)[:, 0] - nodes[:, None]).min(axis=1)


def cramer_rao(nodes, weights, steps, sigma):
    """For each node, under complex noise."""
    powers = nodes ** steps[:, None]
    jacobian = np.hstack([weights * steps[:, None] * powers / nodes, powers])
    return sigma * np.sqrt(np.diag(np.linalg.inv(jacobian.conj().T @ jacobian)).real[: len(nodes)])


@pytest.mark.parametrize("scale", [1, 1e-290, 1e290])
@pytest.mark.parametrize(("extra", "terms"), [(0, 2), (1e6, 3), (1 + t / 100, 4), (0.3 * (-1) ** t, 3)])
def test_terms_and_noise_need_no_options(extra, terms, scale):
    result = prony(scale * (RINGING + extra + gaussian(0.05)))
    assert sum(result.multiplicities) == terms and result.status == "fitted"
    assert distances(result, PAIR).max() < 2e-3 and result.sigma == pytest.approx(0.05 * scale, rel=0.1)


def test_a_line_in_strong_noise_is_one_double_node():
    result = prony(2 + 0.1 * t[:40] + gaussian(0.1, 40))
    assert result.multiplicities == (2,) and result.nodes[0][0] == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("shape", [20, 3000, (24, 24)])
def test_noise_has_no_terms(shape):
    for values in (gaussian(2, shape), circular(2, shape)):
        result = prony(values)
        assert result.nodes == () and result.sigma == pytest.approx(np.sqrt(np.mean(np.abs(values) ** 2)))


@pytest.mark.parametrize(
    "values",
    [np.exp(-((t / 60) ** 2)), np.cos(t**2 / 1000) + gaussian(0.05), np.cumsum(gaussian(1, 400)), np.sqrt(t)],
    ids=["bell", "chirp", "random walk", "root"],
)
def test_what_is_no_sum_draws_a_warning(values):
    with pytest.warns(UserWarning, match="may be no sum"):
        result = prony(values)
    assert result.status == "fitted" and result.digits == 0


@pytest.mark.parametrize("place", [150, 299])
def test_an_outlier_is_named(place):
    with pytest.warns(UserWarning, match=f"sample at {place} "):
        assert len(prony(RINGING + gaussian(0.05) + (t == place)).nodes) == 2


def test_sigma_is_tested():
    values = RINGING + gaussian(0.05)
    assert prony(values, sigma=0.05).status == "checked"
    with pytest.warns(UserWarning, match="times what the stated sigma explains"):
        result = prony(values, sigma=0.01)
    assert result.status == "fitted" and len(result.nodes) == 2
    assert np.allclose(result.uncertainties.nodes, prony(values).uncertainties.nodes, rtol=0.01)


def test_a_term_under_the_bound_is_reported():
    with pytest.warns(UserWarning, match="plainly holds another"):
        result = prony(RINGING * 3 + 0.1 + gaussian(0.1), noise=0.5)
    assert len(result.nodes) == 2 and result.digits == 0


def test_each_sample_is_weighted_by_its_own_error():
    sizes = 10 ** np.random.default_rng(1).uniform(-4, 0, 300)
    for options in ({"sigma": sizes}, {"noise": 4 * sizes}):
        result = prony(RINGING + sizes * gaussian(1), **options)
        assert result.status == "checked" and len(result.nodes) == 2 and distances(result, PAIR).max() < 1e-5


@pytest.mark.parametrize("options", [{}, {"terms": 3}, {"sigma": 0.05}], ids=str)
@pytest.mark.parametrize("count", [100, 300])
def test_nodes_and_uncertainties_are_at_the_bound(count, options):
    nodes, weights = np.exp([-0.01 + 1j, -0.004 + 1.05j, -0.02 - 2j]), np.array([1, 1j, 2])
    kept = np.sort(np.random.default_rng(2).choice(300, count, replace=False))
    result = prony(nodes ** kept[:, None] @ weights + circular(0.05, count), at=kept, **options)
    bound = cramer_rao(nodes, weights, kept, 0.05)
    assert len(result.nodes) == 3 and (distances(result, nodes) < 3 * bound).all()
    assert np.sort(np.ravel(result.uncertainties.nodes)) == pytest.approx(np.sort(bound), rel=0.25)


def test_a_weak_mode_beside_close_tones_in_a_long_record():
    nodes, weights, steps = np.exp([0.7j, 0.7004j, -1.9j]), np.array([1, -1, 0.06]), np.arange(20_000)
    result = prony(nodes ** steps[:, None] @ weights + circular(1, 20_000))
    assert len(result.nodes) == 3 and (distances(result, nodes) < 3 * cramer_rao(nodes, weights, steps, 1)).all()


def test_more_equal_tones_than_singular_values_were_computed():
    rates = np.linspace(0.1, 3, 20)
    result = prony(np.cos(np.arange(1500)[:, None] * rates + 9 * rates).sum(axis=1) + gaussian(0.5, 1500))
    assert [2 * np.pi * mode.frequency for mode in result.modes] == pytest.approx(rates, abs=2e-4)


@pytest.mark.parametrize("share", [1, 0.35])
def test_an_image(share):
    rows, columns = np.indices((30, 30))
    image = np.cos(0.4 * rows + 0.9 * columns) + 2 + gaussian(0.3, (30, 30))
    result = prony(np.ma.masked_array(image, np.random.default_rng(3).random((30, 30)) > share))
    assert np.imag(result.frequencies) == pytest.approx(np.outer([-1, 1, 0], [0.4, 0.9]), abs=0.015)


@pytest.mark.parametrize("terms", [3, 6, 9])
@pytest.mark.parametrize(
    "values",
    [
        1 / np.sqrt(1 + t),
        np.exp(-((t / 40) ** 2)),
        RINGING + gaussian(0.3),
        np.exp(-((t[:30] / 3) ** 2)),  # under weights that follow such steep falls, any misfit looks like noise
        np.exp(-((t[:60] / 6 - 3) ** 2)),
        sum(np.exp(-w * t[:50] / 6) * np.cos(w * t[:50]) for w in (0.5, 1.3, 2, 2.7)) + gaussian(1e-3)[:50],
    ],
)
def test_never_worse_than_esprit(values, terms):
    t, half = np.arange(len(values)), len(values) // 2
    basis = linalg.svd(linalg.hankel(values[:half], values[half - 1 :]))[0][:, :terms]
    columns = linalg.eigvals(linalg.lstsq(basis[:-1], basis[1:])[0]) ** t[:, None]
    baseline = np.linalg.norm(values - columns @ linalg.lstsq(columns, values)[0])
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        assert np.linalg.norm(prony(values, terms=terms)(t) - values) <= 1.001 * baseline


def test_one_deviation_covers_two_errors_in_three():
    truth, covered = np.array([0.3 / (2 * np.pi), 0.01, 1, 0]), []
    for seed in range(150):
        result = prony(RINGING[:100] + gaussian(0.05, 100, seed), terms=2)
        found, stated = (
            np.array([mode.frequency, mode.decay, mode.amplitude, mode.phase])
            for (mode,) in (result.modes, result.uncertainties.modes)
        )
        covered.append(np.abs(found - truth) < stated)
    assert 0.6 < np.mean(covered) < 0.76


def test_signals_pool_their_samples():
    signals = [np.exp(-0.01 * t) * np.cos(0.3 * t + k) + gaussian(0.1, seed=k) for k in range(9)]
    results = joint_prony(signals)
    assert [result.modes[0].phase for result in results[:3]] == pytest.approx([0, 1, 2], abs=0.06)
    alone = prony(signals[0]).uncertainties.nodes[0][0]
    assert results[0].uncertainties.nodes[0][0] == pytest.approx(alone / 3, rel=0.2)


def test_a_signal_that_repeats_others_checks_nothing():
    first, second = np.array([3.0, 1, 4]), np.array([2.0, 7, 1])
    assert {result.status for result in joint_prony([first, second, first - 2 * second])} == {"unchecked"}


def test_a_gauss_rule_of_a_hundred_points():
    rule = prony([Fraction(1 + (-1) ** k, k + 1) for k in range(200)], digits=30)
    assert rule.status == "unchecked" and len(set(rule.nodes)) == 100
    with mpmath.workdps(50):
        assert max(abs(mpmath.legendre(100, node)) for (node,) in rule.nodes) < 1e-27


def test_a_wrong_last_moment_gives_no_far_atom():
    values = 0.5 + 0.5 * (-0.5) ** t[:8] + gaussian(1e-9, 8) + 3 * (t[:8] == 7)
    with pytest.raises(NotEnoughSamples, match="degree 7"):
        prony(values)


def test_a_callable_that_cancels_gets_more_precision():
    result = prony(lambda x: mpmath.mpf(2) ** x - (2 + mpmath.mpf(2) ** -40) ** x, digits=30)
    with mpmath.workdps(50):
        assert sorted(result.coefficients) == [pytest.approx(c, abs=1e-30) for c in (-1, 1)]


def test_moments_that_fade_are_refused():
    places = np.linspace(0, 1, 10)
    with pytest.raises(PrecisionError, match="cannot be decided"):
        prony({(i, j): np.exp((i + j) * places + j / 3).sum() for i in range(21) for j in range(21 - i)})


@pytest.mark.parametrize("options", [{"noise": 1e-3}, {"noise": 1e-3, "terms": 2}, {"digits": 20}, {"max_terms": 1}])
def test_a_refusal_advises_no_option_that_was_given(options):
    with pytest.raises(PronyError) as caught:
        prony(RINGING + gaussian(0.01), **options)
    assert not any(f"pass {name}=" in str(caught.value).lower() for name in options)
