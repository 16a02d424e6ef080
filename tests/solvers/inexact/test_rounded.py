"""Floating point: ranks from the samples' errors, digits on demand, and honesty about both."""

import pickle
from contextlib import nullcontext
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import sympy
import trials
from hypothesis import given, settings
from hypothesis import strategies as st
from signals import box, error_of, float_samples, long_samples, sampled, signal, simplex, waves, worst_error

from exactprony import InconsistentSamples, PrecisionError, PronyError, compare, prony

ROUNDED = pytest.mark.parametrize("backend", ["numpy", "arb", "mpmath"])
k = np.arange(60)


def noise(size, count=60, seed=0):
    return np.random.default_rng(seed).uniform(-size, size, count)


@ROUNDED
@given(st.integers(1, 4), st.sampled_from(["generic", "line", "conic", "grid"]), st.integers(1, 4), st.randoms())
@settings(max_examples=12)
def test_round_trip(backend, dim, geometry, count, rng):
    turns = [1j ** (t / 2 + 0.2) for t in rng.sample(range(8), count)]
    shapes = {
        "generic": lambda t: [t * 1j ** rng.uniform(0, 4) if axis else t for axis in range(dim)],
        "line": lambda t: [(axis + t) / (axis + 1) for axis in range(dim)],
        "conic": lambda t: [t, t * t, 0.5, -1][:dim],
        "grid": lambda t: [t if axis == 0 else rng.choice([1, -1]) for axis in range(dim)],
    }
    terms = {tuple(map(complex, shapes[geometry](t))): rng.uniform(1, 2) for t in turns}
    result = prony(signal(terms), dim=dim, backend=backend, method=rng.choice(["auto", "hbasis"]))
    assert result.status == "checked"
    assert worst_error(result.nodes, result.coefficients, list(terms), terms.values()) < 1e-9


@ROUNDED
def test_number_types_and_conjugate_pairs(backend):
    result = prony(2 * 0.9**k * np.cos(k) + 0.5**k, backend=backend)
    real, number = (float, complex) if backend == "numpy" else (mpmath.mpf, mpmath.mpc)
    assert [type(z) for (z,) in result.nodes] == [number, number, real]
    with mpmath.workdps(100):
        assert result.nodes[0][0] == result.nodes[1][0].conjugate()
        assert result.coefficients[0] == result.coefficients[1].conjugate()
    assert type(result(2.5)) is real and result(2.5) == pytest.approx(2 * 0.9**2.5 * np.cos(2.5) + 0.5**2.5)
    assert not result.as_expr(real=True).has(sympy.I)


def test_the_back_end_follows_the_values():
    with mpmath.workdps(50):
        long = [mpmath.exp(-mpmath.mpf(n) / 3) + 1 for n in range(9)]
    assert prony(long).backend == prony([1, 2, 4], precision=20).backend == prony([1, 2, 4], digits=5).backend == "arb"
    assert prony(np.float32(0.7) ** k.astype(np.float32)).backend == "numpy"
    [[_], [one]] = prony(long).nodes
    assert mpmath.mp.dps == 15 and abs(mpmath.fsub(one, 1, exact=True)) < 1e-46


def test_coefficients_and_frequencies_refer_to_the_true_coordinates():
    x = 3 + 0.25 * np.arange(12)
    values = 2 * np.exp(-x) - 5 * np.exp(0.3 * x)
    for result in (prony(values, origin=3, step=0.25), prony(dict(zip(x, values)))):
        assert [w for (w,) in result.frequencies] == pytest.approx([-1, 0.3])
        assert result.coefficients == pytest.approx([2, -5])


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_scaling_changes_no_node(scale):
    for samples in (float_samples(*waves(2, 6, 1), simplex(2, 7)), dict(enumerate(0.9**k - 3 * 0.5**k))):
        plain, scaled = prony(samples), prony({point: scale * value for point, value in samples.items()})
        assert np.array(scaled.nodes) == pytest.approx(np.array(plain.nodes), rel=1e-12)
        assert np.array(scaled.coefficients) / scale == pytest.approx(plain.coefficients, rel=1e-11)


def test_the_row_of_table_one_that_the_paper_cannot_solve():
    rng = np.random.default_rng(0)
    truth = rng.random((20, 2)), rng.random(20)
    samples = long_samples(*truth, simplex(2, 15), 80)
    result = prony(samples, backend="mpmath", precision=80, method="hbasis", refine=False)
    assert result.digits > 30 and error_of(result, *truth, 80) < 1e-30


@pytest.mark.parametrize("digits", [10, 60, 300])
def test_digits_from_a_callable(digits):
    def f(x, y):
        return mpmath.exp(x / mpmath.mpf(3) - y) + mpmath.pi * mpmath.exp(x * mpmath.mpf("0.33334") - y)

    result = prony(f, digits=digits)
    with mpmath.workdps(digits + 30):
        nodes = [[mpmath.exp(w), 1 / mpmath.e] for w in (mpmath.mpf(1) / 3, mpmath.mpf("0.33334"))]
        assert worst_error(result.nodes, result.coefficients, nodes, [1, mpmath.pi]) < mpmath.mpf(10) ** -digits
    assert result.digits >= digits


def test_many_weak_terms_of_a_callable_are_not_taken_for_noise():
    frequencies, coefficients = waves(3, 40, 0)
    coefficients[0] = 1e4
    result = prony(lambda *x: np.exp(frequencies @ x) @ coefficients, dim=3)
    assert result.status == "checked" and error_of(result, frequencies, coefficients) < 1e-9


def test_digits_for_real_frequencies_in_three_variables():
    rng = np.random.default_rng(0)
    truth = rng.random((12, 3)), rng.random(12)
    with mpmath.workdps(200):
        f = signal({tuple(map(mpmath.exp, w)): c for w, c in zip(truth[0].tolist(), truth[1].tolist())})
    assert error_of(prony(f, dim=3, digits=30), *truth) < 1e-30


@pytest.mark.parametrize("dim", [1, 2])
def test_a_noisy_callable(dim):
    rng = np.random.default_rng(0)

    def f(*x):
        return 0.99 ** sum(x) + np.cos(x[0]) + rng.uniform(-1e-4, 1e-4)

    seen, stated = prony(f, dim=dim), prony(f, dim=dim, noise=1e-4)
    assert (seen.status, stated.status) == ("fitted", "checked") and len(stated.samples) < 150
    assert seen.coefficients == pytest.approx([0.5, 0.5, 1], 1e-3) == stated.coefficients


def test_digits_from_exact_samples_that_hide_a_term():
    terms = {(Fraction(1, 2),): 1, (Fraction(1, 3),): Fraction(1, 10**25), (Fraction(3, 4),): -2}
    result = prony(sampled(terms, box(10)), digits=20)
    with mpmath.workdps(60):
        assert len(result.nodes) == 3 and abs(result.coefficients[0] * 10**25 - 1) < 1e-20


@pytest.mark.parametrize(
    ("samples", "reachable"), [(lambda n: 0.9**n + 0.5**n, (11, 16)), ([f"{0.9**n + 0.5**n:.5f}" for n in k], (3, 7))]
)
def test_digits_that_the_data_lacks(samples, reachable):
    with pytest.raises(PrecisionError, match=r"30 digits were asked for, but .* allows only \d+") as caught:
        prony(samples, digits=30)
    assert reachable[0] < caught.value.digits < reachable[1] and len(caught.value.samples) > 5


@ROUNDED
@pytest.mark.parametrize(
    ("options", "status"), [({"noise": 1e-6}, "checked"), ({}, "fitted"), ({"terms": 2}, "fitted")], ids=str
)
def test_noise_is_stated_or_seen(options, status, backend):
    result = prony(0.9**k - 3 * 0.5**k + noise(1e-6), backend=backend, **options)
    error = worst_error(result.nodes, result.coefficients, [[0.9], [0.5]], [1, -3])
    assert result.status == status and error < 1e-5 and 4 < result.digits < 1 - np.log10(float(error))
    assert 5e-7 < result.residual < 2e-6


def test_noise_alone_has_no_terms():
    result = prony(noise(1))
    assert result.nodes == () and result.status == "fitted" and result.sigma == pytest.approx(3**-0.5, rel=0.1)


def test_terms_of_like_size_are_no_plateau():
    nodes, coefficients = [-0.85, -0.3, 0.5, 1, 1.9], [3, 6, 1, 1, 8]
    result = prony(np.power.outer(nodes, k[:10]).T @ coefficients, noise=1e-12)
    assert result.status == "unchecked" and result.coefficients == pytest.approx(coefficients)


def test_thirty_close_nodes():
    result = prony([sum(Fraction(j, 31) ** n for j in range(1, 31)) for n in range(66)], terms=30, precision=60)
    assert result.status == "checked" and result.coefficients == pytest.approx([1] * 30, rel=1e-12)


@pytest.mark.parametrize("double", [False, True])
def test_a_long_sequence_with_close_nodes_at_high_precision(double):
    frequencies, coefficients = waves(1, 45, 2)
    samples = list(long_samples(frequencies, coefficients, box(100), 120).values())
    with mpmath.workdps(120):
        result = prony([value + double * (1 + n) for n, value in enumerate(samples)])
    assert result.status == "checked" and sorted(result.multiplicities) == [1] * 45 + [2] * double
    assert double or error_of(result, frequencies, coefficients, 120) < 1e-70


def test_an_outlier_is_never_passed_over():
    for place in (0, 31, 59):
        values = 0.9**k - 3 * 0.5**k + noise(1e-8) + 1e-3 * (k == place)
        with pytest.raises(InconsistentSamples) as caught:
            prony(values, noise=1e-8, terms=2)
        assert abs(caught.value.point[0] - place) <= 2
        with pytest.warns(UserWarning, match=f"sample at {place}") if place else nullcontext():
            assert prony(values, terms=2).status == "fitted"  # the first sample is met by bending a fast decay


def test_refinement_reaches_the_least_squares_optimum():
    values = 0.9**k - 3 * 0.5**k + noise(1e-3)
    rough, result = prony(values, terms=2, refine=False), prony(values, terms=2)
    residual = values - result(k)
    slopes = [k**power * z**k for (z,) in result.nodes for power in (0, 1)]
    assert np.abs(np.array(slopes) @ residual).max() < 1e-10
    assert np.linalg.norm(residual) < np.linalg.norm(values - rough(k))


@ROUNDED
def test_known_nodes_stay_fixed(backend):
    result = prony(2 + 0.9**k + noise(1e-4), known_nodes=[1], noise=1e-4, backend=backend)
    assert result.nodes[1] == (1,) and result.nodes[0][0] == pytest.approx(0.9, 1e-4)


@ROUNDED
@pytest.mark.parametrize("size", [0, 1e-9])
def test_multiple_nodes_are_recognised(size, backend):
    values = (1 + k - k**2 / 10) * 0.8**k + (2 + k) * 0.9**k * np.cos(k) + noise(size)
    result = prony(values, noise=size or None, backend=backend)
    assert result.multiplicities == (2, 2, 3)
    assert sympy.Poly(result.coefficients[2]).all_coeffs() == pytest.approx([-0.1, 1, 1], rel=1e-6)
    with pytest.raises(PronyError, match="multiplicity"):
        result.certify()


@pytest.mark.parametrize("options", [{}, {"method": "hbasis"}, {"backend": "arb"}], ids=str)
@pytest.mark.parametrize("node", [-1, 0, 0.25, 0.8, 1, 2])
def test_tables_that_are_exactly_a_jordan_block(node, options):
    for length in range(9, 22):
        values = [float((1 + length % 3 * n + n) * node**n if node else n < 2) for n in range(length)]
        assert prony(values, **options).multiplicities == (2,)


@pytest.mark.parametrize("seed", range(80))
def test_digits_and_balls_are_honest(seed):
    trial = trials.run(seed)
    assert (trial.claimed or 0) <= trial.actual + 1 and trial.contained
    assert not trial.easy or (trial.certified and trial.claimed > trial.actual - 3)


def test_balls_for_nodes_on_a_line():
    nodes = [(Fraction(j, 8), Fraction(j + 4, 4)) for j in range(1, 8)]
    balls = prony(signal(dict.fromkeys(nodes, 1)), dim=2, precision=50).certify()
    assert all((8 * u).contains(j) and (4 * v).contains(j + 4) for j, (u, v) in enumerate(balls.nodes, 1))


def test_balls_of_an_exact_result():
    balls = prony([0, 1, 1, 2, 3, 5, 8]).certify()
    with flint.ctx.workprec(400):
        root = flint.acb(5).sqrt()
        for (node,), c, sign in zip(balls.nodes, balls.coefficients, (-1, 1), strict=True):
            assert node.contains((1 + sign * root) / 2) and c.contains(sign / root) and node.rad() < 1e-15


def test_certify_refuses_what_the_errors_leave_open():
    with pytest.raises(PrecisionError):
        prony(0.9**k + 0.89**k + noise(1e-5), noise=1e-2, terms=2).certify()


@ROUNDED
def test_results_pickle(backend):
    result = prony(float_samples(*waves(2, 3, 0), simplex(2, 5)), backend=backend)
    copy = pickle.loads(pickle.dumps(result))
    for name in ("nodes", "frequencies", "coefficients", "digits", "status", "residual", "hilbert_function"):
        assert getattr(copy, name) == getattr(result, name)
    assert copy(1, 2) == result(1, 2) and len(pickle.loads(pickle.dumps(result.ideal)).h_basis) == 3
    with pytest.raises(AttributeError, match="immutable"):
        result.status = "proved"


def test_a_hundred_terms_at_high_noise():
    truth = waves(5, 100, 0)
    samples = float_samples(*truth, simplex(5, 11))
    samples = dict(zip(samples, list(samples.values()) + noise(1e-2, len(samples))))
    result = prony(samples, noise=1e-2)
    assert result.status == "checked" and error_of(result, *truth) < 1e-3


def test_a_long_signal():
    frequencies, coefficients = waves(1, 10, 0)
    result = prony(np.exp(np.arange(50_000)[:, None] * frequencies.T) @ coefficients)
    assert result.status == "checked" and error_of(result, frequencies, coefficients) < 1e-10


def test_compare_measures_digits_against_the_exact_answer():
    rows = compare([Fraction(1, 2) ** n + Fraction(5001, 10000) ** n for n in range(8)], precisions=(30, 60))
    assert [(row.backend, row.precision) for row in rows][:3] == [("exact", None), ("numpy", None), ("mpmath", 30)]
    assert [row.terms for row in rows] == [2] * 6 and all(row.measured and row.seconds > 0 for row in rows)
    for row in rows[1:]:  # nodes 1e-4 apart cost about twelve digits
        assert 9 < (row.precision or 16) - row.digits < 14


def test_compare_keeps_the_error_of_a_back_end_that_fails():
    rows = compare([sum(Fraction(j, 40) ** n for j in range(20, 34)) for n in range(32)], precisions=[60])
    assert [row.terms for row in rows] == [14, None, 14, 14] and isinstance(rows[1].error, PrecisionError)
