"""Sizes are checked before the work, and other libraries are taken as they are."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import gmpy2
import mpmath
import pytest

from exactprony import LimitExceeded, limits, prony

RUNAWAYS = """
prony(fibonacci)(10**12)
prony(fibonacci)(-(10**400))
prony(fibonacci)(Rational(10**12 + 1, 2))
prony(fibonacci)([10**12])
prony([1, a + 1, (a + 1)**2, (a + 1)**3])(10**9)
prony([1, 2, 4, 8], origin=10**12).coefficients
prony([1, 2, 4, 8], origin=Rational(10**12 + 1, 2)).coefficients
prony([1, 2, 4, 8], step=Rational(1, 10**12))(1)
prony(2**(2**x), variables=x)
prony(2**x, variables=x, step=10**12)
prony(exp(10**12 * x) + exp(x), variables=x)
prony(factorial(10**9 * x), variables=x)
prony(2**x, variables=x, max_terms=150_000)
prony([Pow(2, 10**12 + k, evaluate=False) for k in range(4)])
prony({0: 1, 1: 3, 10**12: 2})
prony(fibonacci).evalf(10**9)
prony(fibonacci).explain(degree=10**6)
""".strip().splitlines()

CHILD = """
import sys
from sympy import Pow, Rational, exp, factorial
from sympy.abc import a, x
from exactprony import LimitExceeded, prony

fibonacci = [0, 1, 1, 2, 3, 5]
for line in sys.argv[1:]:
    try:
        eval(line)
    except LimitExceeded:
        print(line, flush=True)
"""


def test_a_runaway_meets_a_limit():
    """In a process of its own, since FLINT would abort this one."""
    command = [sys.executable, "-c", CHILD, *RUNAWAYS]
    child = subprocess.run(command, capture_output=True, text=True, timeout=300, cwd=Path(__file__).parents[2])
    assert child.stdout.splitlines() == RUNAWAYS, child.stderr


def test_far_values_that_stay_small():
    assert prony([k % 3 for k in range(8)])(10**400) == 1
    assert prony([k * k for k in range(8)])(10**400) == 10**800


def test_the_limit_on_samples_stops_the_reading():
    def endless():
        for count in range(1000):
            yield 1
            assert count < 200

    with limits(samples=50), pytest.raises(LimitExceeded):
        prony(endless())


def test_a_callable_may_solve_in_other_threads():
    def node(digits):
        return prony([Fraction(2, 3) ** k for k in range(5)], digits=digits).nodes[0][0]

    def f(k):
        with ThreadPoolExecutor(2) as pool:
            return max(pool.map(node, [60, 70])) ** k

    result = prony(f, digits=20)
    with mpmath.workdps(40):
        assert abs(result.nodes[0][0] - mpmath.mpf(2) / 3) < 1e-20


def limit_in_force(k):
    with limits() as in_force:
        return in_force["nesting"] * 2**k


def test_limits_reach_the_workers_of_a_pool():
    with limits(nesting=77), ThreadPoolExecutor(1) as pool:
        assert prony(limit_in_force, executor=pool).coefficients == (77,)


def test_a_dask_client_on_loopback():
    from distributed import Client

    loopback = {"protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with Client(processes=False, n_workers=1, **loopback) as client, limits(nesting=77):
        assert prony(limit_in_force, executor=client).coefficients == (77,)
        assert prony(lambda i, j: 2**i * 5**j + j, executor=client, max_terms=3).status == "proved"


def test_gmpy2_numbers_keep_their_kind():
    assert prony([gmpy2.mpz(7) ** k - gmpy2.mpq(2, 3) ** k for k in range(5)]).nodes == ((Fraction(2, 3),), (7,))
    with gmpy2.context(precision=300):
        result = prony([gmpy2.exp(gmpy2.mpc(-1, 2) * k / 4) for k in range(5)])
    assert result.digits > 80 and abs(result.frequencies[0][0] - (-0.25 + 0.5j)) < 1e-80


def test_progress_without_a_standard_error_stream(monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    assert prony(lambda i, j: 2**i + 3**j, progress=True).nodes == ((1, 3), (2, 1))
