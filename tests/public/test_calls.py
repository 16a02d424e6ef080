"""What surrounds a call: global precisions, threads, executors, progress, options and limits."""

import itertools
import math
import multiprocessing
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import flint
import mpmath
import numpy as np
import pytest
import sympy

from exactprony import (
    InvalidSamples,
    LimitExceeded,
    NotEnoughSamples,
    PronyError,
    hankel_matrix,
    limits,
    prony,
    sample_points,
    vanishing_ideal,
)


def two_rates(x, y):
    return mpmath.exp(mpmath.mpf(x) / 3 - y) + 2 * mpmath.exp(mpmath.mpf(y) / 7)


def has_digits(result, digits):
    with mpmath.workdps(digits + 20):
        return abs(result.frequencies[1][0] - mpmath.mpf(1) / 3) < mpmath.mpf(10) ** -digits


def test_the_callers_precisions_are_restored(backend):
    def interrupted(n):
        raise KeyboardInterrupt

    with mpmath.workdps(23), flint.ctx.workprec(77):
        result = prony([0, 1, 1, 2, 3, 5, 8], backend=backend)
        _ = result.ideal.lagrange_basis, result.as_expr(real=True), result.certify(), result(9), str(result.explain())
        for samples in ([2, 5, 13, 35, 98], lambda n: 1 // (n - 2), interrupted):
            with pytest.raises((PronyError, KeyboardInterrupt)):
                prony(samples, backend=backend)
        assert (mpmath.mp.dps, flint.ctx.prec) == (23, 77)


def test_threads_at_different_precisions():
    wanted = [20, 150, 40, 300] * 3
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda digits: prony(two_rates, digits=digits), wanted))
    assert all(map(has_digits, results, wanted)) and (mpmath.mp.prec, flint.ctx.prec) == (53, 53)


def test_thread_pool():
    with ThreadPoolExecutor(3) as pool:
        assert prony(two_rates, digits=80, executor=pool).nodes == prony(two_rates, digits=80).nodes
        assert prony(lambda x, y: 2**x * 3**y + 1, executor=pool).nodes == ((1, 1), (2, 3))


def test_process_pool():
    x = sympy.Symbol("x")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert has_digits(prony(two_rates, digits=80, executor=pool), 80)
        assert prony(2**x + x, executor=pool).as_expr() == 2**x + x
        with pytest.raises(InvalidSamples, match="top level of a module"):
            prony(lambda n: 2**n, executor=pool)


def test_dask_cluster():
    from distributed import Client, LocalCluster

    def f(x, y):  # local, so that it is sent by value
        return mpmath.exp(mpmath.mpf(x) / 3 - y) + 2 * mpmath.exp(mpmath.mpf(y) / 7)

    cluster = LocalCluster(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster, Client(cluster) as client:
        assert has_digits(prony(f, digits=80, executor=client.get_executor()), 80)


def test_progress_goes_to_standard_error(capsys):
    prony(lambda x, y: 2**x + 3**y)
    assert capsys.readouterr() == ("", "")
    prony(lambda x, y: 2**x + 3**y, progress=True)
    assert "steps" in (shown := capsys.readouterr()).err and not shown.out


@pytest.mark.parametrize("failure", [KeyboardInterrupt, RuntimeError])
def test_no_sample_is_lost(failure):
    def f(n):
        if n == 3:
            raise failure
        return 2**n + 3**n

    with pytest.raises((KeyboardInterrupt, InvalidSamples)) as caught:
        prony(f)
    assert dict(caught.value.samples) == {(0,): 2, (1,): 5, (2,): 13}


def test_a_callable_gets_ints_and_each_point_once(backend):
    calls = []
    prony(lambda x, y: calls.append((x, y)) or 2**x + 3**y, backend=backend, origin=(1, 0), step=2)
    assert len(calls) == len(set(calls)) and {type(x) for point in calls for x in point} == {int}


def test_default_names_never_swap_a_callables_own():
    t, x, y = sympy.symbols("t x y")
    assert prony(lambda y, x: 2**y * 3**x).as_expr() == 2**y * 3**x
    assert prony(lambda t, x: 2**t).variables == (t, x) and prony(lambda i, j: 2**i).variables == (x, y)


def test_runs_repeat_and_leave_global_random_state_alone():
    values = 0.9 ** np.arange(40) + np.random.default_rng(0).uniform(-1e-3, 1e-3, 40)
    state = np.random.get_state()[1].tolist()
    assert prony(values, terms=1).nodes == prony(values, terms=1).nodes and np.random.get_state()[1].tolist() == state


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"terms": -1}, "at least 0"),
        ({"degree": 1.5}, "Give an integer"),
        ({"backend": "torch"}, "Give one of"),
        ({"method": "fast"}, "'auto' or 'hbasis'"),
        ({"terms": 3, "max_terms": 2}, "above max_terms"),
        ({"modulus": 15}, "not prime"),
        ({"modulus": 7, "backend": "arb"}, "Omit one"),
        ({"backend": "exact", "noise": 1e-3}, "no meaning"),
        ({"backend": "numpy", "precision": 50}, "float64 has 16 digits"),
        ({"digits": 50, "precision": 20}, "cannot be reached"),
        ({"noise": -1}, "positive number"),
        ({"noise": math.nan}, "positive number"),
        ({"executor": 4}, "Executor"),
        ({"dim": 2}, "dim"),
        ({"step": 0}, "step"),
        ({"variables": "x y"}, "dim"),
        ({"known_nodes": [(1, 2)]}, "2 coordinates"),
    ],
    ids=str,
)
def test_bad_options(options, message):
    with pytest.raises(PronyError, match=message):
        prony([2, 5, 13, 35, 97], **options)


@pytest.mark.parametrize(
    "f",
    [
        math.factorial,
        lambda n: Fraction(1, n + 1),
        lambda x, y, z: Fraction(1, 1 + x + 2 * y + z),
        lambda x, y: hash((x, y)) % 1000,
        lambda n: hash((n, n)) % 1000 / 7,
        lambda x, y: math.sqrt(x + y * y),
        lambda x, y: mpmath.sqrt(x + y * y),
    ],
)
def test_a_callable_that_is_no_exponential_sum(f):
    with limits(terms=40), pytest.raises(PronyError, match=r"limits\(terms=|cannot be decided") as caught:
        prony(f)
    assert 10 < len(caught.value.samples) < 20_000


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: prony(lambda *x: 1, dim=10, degree=10**6), "evaluations"),
        (lambda: sample_points(10, degree=10**6), "samples"),
        (lambda: sample_points(10, max_terms=10**6), "samples"),
        (lambda: prony(lambda *x: 1, dim=1000), "variables"),
        (lambda: prony([1, 2, 4], digits=10**9), "precision"),
        (lambda: hankel_matrix(lambda x, y: 1, 10**6), "matrix_entries"),
        (lambda: prony({0: 1, 1: 2, 10**12: 3}), "samples"),
        (lambda: prony([1, 3, 9])(10**12), "digits"),
    ],
)
def test_limits_say_how_to_raise_them(call, name):
    with pytest.raises(LimitExceeded, match=rf"limits\({name}=N\)"):
        call()


def test_a_raised_limit_lets_the_call_through():
    def f(x, y):
        return sum(j**x * (j * j % 11) ** y for j in range(1, 7))

    with limits(terms=5), pytest.raises(LimitExceeded):
        prony(f)
    with limits(terms=6):
        assert len(prony(f).nodes) == 6
    with pytest.raises(PronyError, match="no limit 'speed'"), limits(speed=1):
        prony(f)


def test_hankel_matrix_is_in_graded_order():
    monomials = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2)]
    samples = {(i, j): 10 * i + j for i, j in itertools.product(range(4), repeat=2)}
    expected = sympy.Matrix([[10 * (a + c) + b + d for c, d in monomials[:3]] for a, b in monomials])
    assert hankel_matrix(samples, 2, 1) == hankel_matrix(lambda i, j: 10 * i + j, 2, 1) == expected
    with pytest.raises(NotEnoughSamples) as caught:
        hankel_matrix(samples, 2)
    assert set(caught.value.missing) == {(4, 0), (0, 4)}


def test_vanishing_ideal_needs_distinct_points_of_one_length():
    for points in ([(1, 2), (1, 2)], [(1, 2), (3,)]):
        with pytest.raises(PronyError, match=r"twice|coordinates"):
            vanishing_ideal(points)


def test_the_script_of_the_papers_tables():
    script = Path(__file__).parents[2] / "examples" / "paper_tables.py"
    command = [sys.executable, script, "--trials", "1", "--most-terms", "10"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    rows = [line.strip("| ").split(" | ") for line in lines[2:]]
    assert len(rows) == 13 and all(row[-2] == "0" and float(row[-1]) < 1e-30 for row in rows)
