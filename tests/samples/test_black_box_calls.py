"""Callables in threads and workers, expressions that grow without bound, and steps that alias."""

import threading
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext

import flint
import mpmath
import pytest
import sympy
from sympy import I, cos, exp, pi, sin
from sympy.abc import a, x, y

from exactprony import LimitExceeded, limits, prony
from exactprony._base.limits import limit
from exactprony._base.precision import working_bits
from exactprony._samples.blackbox import Formula
from exactprony._samples.evaluation import evaluate
from exactprony._samples.grid import Grid
from exactprony._samples.hints import aliasing_warning


def test_a_thread_that_waits_lends_its_precision_and_gets_it_back():
    seen = []

    def inner():
        with working_bits(300):
            seen.append((mpmath.mp.prec, flint.ctx.prec))

    with working_bits(100):
        thread = threading.Thread(target=inner, daemon=True)
        thread.start()
        thread.join(20)
        seen.append((mpmath.mp.prec, flint.ctx.prec))
    assert seen == [(300, 300), (100, 100)] and mpmath.mp.prec == 53


def test_a_thread_that_computes_keeps_its_precision():
    def other():
        for _ in range(20):
            with working_bits(300):
                mpmath.exp(1)

    with ThreadPoolExecutor(1) as pool:
        with working_bits(100):
            future = pool.submit(other)
            seen = {mpmath.mp.prec for _ in range(500_000)}
        future.result()
    assert seen == {100}


def test_a_callable_may_solve_in_another_thread():
    def f(k):
        with ThreadPoolExecutor(1) as pool:
            node = pool.submit(lambda: prony([1, 3, 9, 27], precision=25).nodes[0][0]).result(20)
        return mpmath.nint(node) ** k / 7

    result = prony(f, digits=40, max_terms=1)
    with mpmath.workdps(50):
        assert abs(7 * result.coefficients[0] - 1) < 1e-40


def test_limits_reach_the_threads_of_a_pool():
    with limits(terms=7), ThreadPoolExecutor(1) as pool:
        assert list(evaluate(lambda _: limit("terms"), [(0,)], pool, nullcontext)) == [(0, 7)]


def test_a_dask_client_is_an_executor_with_the_callers_limits():
    from distributed import Client

    local = {"processes": False, "n_workers": 1, "protocol": "tcp://", "host": "127.0.0.1"}
    with Client(**local, dashboard_address="127.0.0.1:0") as client, limits(terms=7):
        assert prony(lambda k: limit("terms") ** k + 1, executor=client).nodes == ((1,), (7,))


@pytest.mark.parametrize(
    ("expression", "point"),
    [
        (2 ** (2**x), 60),
        ((1 + sympy.sqrt(2)) ** (10**x), 12),
        (2 ** (a + 10**x), 12),
        (exp(10**x * sympy.log(3)), 12),
        (sympy.factorial(10**x), 12),
        (sympy.binomial(10**x, 10 ** (x - 1)), 12),
        (sympy.lucas(10**x), 12),
        (sympy.harmonic(10**x), 12),
        (exp(exp(exp(x))), 30.5),
        (sin(exp(exp(x))), 30.5),
    ],
    ids=str,
)
def test_an_expression_meets_a_limit_before_it_is_computed(expression, point):
    with pytest.raises(LimitExceeded):
        Formula(expression, [x])(point)


def warning(expression, step=1, variables=(x,)):
    return aliasing_warning(Formula(expression, variables), Grid.of(len(variables), None, step))


@pytest.mark.parametrize(
    ("expression", "step"),
    [
        (cos(4 * x), "1/2"),
        (sin(pi * x), "1/2"),
        (x * exp((-1 + 7 * I) * x) + 2**x, "1/3"),
        (cos(2 * x) ** 2, "1/2"),
        (sin(2 * x) * cos(3 * x + 1), "1/2"),
        (a * exp(a * x) * sympy.cosh(10 * I * x), "1/4"),
    ],
    ids=str,
)
def test_the_step_that_a_warning_names_ends_the_aliasing(expression, step):
    assert warning(expression).endswith(f"Pass step='{step}'.")
    assert warning(expression, step) is None


@pytest.mark.parametrize("expression", [cos(3 * x), (-2) ** x, x**9 + 5**x, cos(a * x), cos(x**2), a], ids=str)
def test_no_warning_without_aliasing(expression):
    assert warning(expression) is None


def test_a_warning_names_a_step_for_each_variable():
    assert warning(2**x * cos(4 * y), (3, 1), (x, y)).endswith("Pass step=(3, '1/2').")


def test_following_the_warning_gives_the_true_frequencies():
    with pytest.warns(UserWarning, match="step='1/2'"):
        prony(cos(4 * x))
    with warnings.catch_warnings(action="error"):
        found = prony(cos(4 * x), step="1/2").frequencies
    assert sorted(complex(omega).imag for (omega,) in found) == pytest.approx([-4, 4])
