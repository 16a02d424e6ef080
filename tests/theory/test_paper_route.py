"""`method="hbasis"`: Algorithm 2 finds its own n and its own ranks."""

import math
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
from signals import as_terms, box, rational_terms, sampled, signal, simplex, worst_error

from exactprony import InconsistentSamples, NotEnoughSamples, PrecisionError, PronyError, prony

HALF = Fraction(1, 2)
SUMS = {
    "one variable": {(2,): 1, (-HALF,): 3, (1,): -4},
    "generic": {(1, 1): 2, (2, 1): -1, (1, -HALF): 3, (-1, 2): 1},
    "on a line": {(1, 2): 1, (-1, -2): 1, (HALF, 1): -2},
    "flat too early": {(0, 0): 3, (HALF, 0): -4, (0, HALF): -4, (1, 0): 1, (HALF, HALF): 4, (0, 1): 1},
}
FAST_ROUTES = [
    "exact.solve.solve_samples",
    "exact.solve.solve_black_box",
    "exact.search.Search.__init__",
    "exact.adaptive.Sampler.__init__",
    "kernels.exact.solve_samples",
    "inexact.solve.choose",
    "inexact.pencil.Pencil.__init__",
]


@pytest.fixture
def alone(monkeypatch):
    for name in FAST_ROUTES:
        monkeypatch.setattr(f"exactprony._solvers.{name}", lambda *_, **__: pytest.fail("a fast route was taken"))


def assert_terms(result, terms, tolerance=1e-9):
    if result.backend == "exact":
        assert as_terms(result) == terms
    else:
        nodes = [tuple(map(float, node)) for node in terms]
        assert worst_error(result.nodes, result.coefficients, nodes, list(terms.values())) < tolerance


def test_the_default_route_notices_that_it_is_disabled(alone, backend):
    with pytest.raises(pytest.fail.Exception):
        prony([2, 5, 13, 35, 97], backend=backend)


@pytest.mark.parametrize("name", SUMS)
def test_a_simplex_needs_no_fast_route(name, backend, alone):
    terms = SUMS[name]
    result = prony(sampled(terms, simplex(len(next(iter(terms))), 7)), method="hbasis", backend=backend)
    assert result.status == "checked"
    assert_terms(result, terms)


@pytest.mark.parametrize("name", ["one variable", "flat too early"])
def test_a_callable_needs_no_fast_route(name, backend, alone):
    terms = SUMS[name]
    assert_terms(prony(signal(terms), dim=len(next(iter(terms))), method="hbasis", backend=backend), terms)


@pytest.mark.parametrize("options", [{}, {"terms": 3}, {"noise": 1e-6}, {"sigma": 6e-7}], ids=str)
def test_noisy_samples_need_no_fast_route(options, alone):
    k = np.arange(50)
    result = prony(0.9**k + np.cos(k) + np.random.default_rng(0).uniform(-1e-6, 1e-6, 50), method="hbasis", **options)
    assert result.status == ("checked" if options.keys() & {"noise", "sigma"} else "fitted")
    np.testing.assert_allclose([z for (z,) in result.nodes], [np.exp(-1j), np.exp(1j), 0.9], atol=1e-5)


def test_rounded_decimals_need_no_fast_route(alone):
    result = prony([f"{0.9**k + 2 * 0.4**k:.6f}" for k in range(20)], method="hbasis")
    assert [z for (z,) in result.nodes] == pytest.approx([0.4, 0.9], abs=1e-5)


@pytest.mark.parametrize("scale", [1, 10**12])
def test_many_rational_terms_are_lifted_from_primes(scale, alone):
    terms = {(u * scale, v): c for (u, v), c in rational_terms(2, 32, 0).items()}
    assert as_terms(prony(sampled(terms, simplex(2, 15)), method="hbasis")) == terms


def test_a_bound_proves_or_refutes_a_callable(alone):
    f = signal(SUMS["on a line"])
    for bound in ({"max_terms": 5}, {"terms": 3}, {"degree": 2}, {"degree": 6}):
        assert prony(f, dim=2, method="hbasis", **bound).status == "proved"
    for bound in ({"max_terms": 2}, {"degree": 1}):
        with pytest.raises(InconsistentSamples, match="Algorithm 2"):
            prony(f, dim=2, method="hbasis", **bound)
    with pytest.raises(InconsistentSamples, match="max_terms=4"):
        prony(lambda n: math.factorial(n), method="hbasis", max_terms=4)


def test_a_failed_fit_is_not_passed_off_as_noise():
    rest = signal({(2, -2): 1, (2, 3 * HALF): 1, (-1, HALF): 1, (HALF, 2): 1})
    with suppress(PrecisionError):  # far samples can lead the refinement of the double node astray
        result = prony(lambda i, j: float((i - 2) * (-2) ** i * 2**j + rest(i, j)) * 1e-20, method="hbasis")
        assert result.multiplicities == (2, 1, 1, 1, 1)


def test_a_callable_that_starts_with_zeros(alone):
    assert prony(lambda n: int(n % 12 == 11), method="hbasis")(35) == 1


def test_a_box_is_continued_by_the_sum_and_the_solution_says_so(backend):
    result = prony(sampled(SUMS["generic"], box(5, 5)), method="hbasis", backend=backend)
    assert_terms(result, SUMS["generic"])
    assert "fast" in str(result.explain())


def test_too_few_samples_are_refused_as_by_the_default_route():
    for values in ([2, 5, 13, 35, 98], [2.0, 5.0, 13.0, 35.0, 98.0]):
        with pytest.raises(NotEnoughSamples) as caught:
            prony(values, method="hbasis")
        assert caught.value.missing == ((5,),)


def test_an_inner_product_that_degenerates():
    # The line through the nodes has the leading form z1 + 2·z2, and 1² + 2² = 0 modulo 5.
    with pytest.raises(PronyError, match="degenerates modulo 5"):
        prony(lambda i, j: (1 + 4**i * 2**j) % 5, method="hbasis", modulus=5)
