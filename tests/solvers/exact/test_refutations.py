"""A refutation is a proof, and "checked" means that a black box was tried elsewhere."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
import sympy
from signals import as_terms, box, sampled, signal, simplex
from sympy.abc import x

from exactprony import InconsistentSamples, LimitExceeded, NotEnoughSamples, limits, prony
from exactprony._arithmetic.exact.prime_field import PrimeField
from exactprony._solvers import plan
from exactprony._solvers.exact.splitting import FIRST_PRIME

FIRST, DRAWN = FIRST_PRIME.characteristic, PrimeField.at_random(random.Random(0)).characteristic
UNLUCKY = pytest.mark.parametrize("p", [FIRST, DRAWN, FIRST * DRAWN])


@UNLUCKY
@pytest.mark.parametrize("excess", [0, 1])
@pytest.mark.parametrize("others", [{}, {(2,): 1, (-3,): 5}])
def test_a_prime_that_hides_a_term_until_the_last_sample(p, excess, others):
    length = 2 * len(others) + 3 + 2 * excess
    terms = {**others, (Fraction(1, p),): p ** (length - 1)}
    for samples in (sampled(terms, box(length)), signal(terms)):
        assert as_terms(prony(samples, dim=1, max_terms=len(terms) + excess)) == terms


@UNLUCKY
@pytest.mark.parametrize("shape", [simplex(2, 4), box(4, 4), box(5, 5)[1:]])
def test_a_prime_that_hides_a_term_in_two_variables(p, shape):
    for terms in ({(Fraction(1, p), 2): p**4, (3, 5): 1}, {(1, 2): 1, (p + 1, 2): -1}):
        assert as_terms(prony(sampled(terms, shape), max_terms=2)) == terms


@pytest.mark.parametrize("bound", [2, 3, 9])
@pytest.mark.parametrize("f", [lambda n: 2**n + 3**n, sympy.fibonacci, lambda n: sympy.pi**n + 1])
def test_a_late_error_refutes_every_bound_that_it_should(f, bound):
    values = [f(n) + int(n == 11) for n in range(12)]  # the shortest sum has 12 − 2 terms
    with pytest.raises(InconsistentSamples) as caught:
        prony(values, max_terms=bound)
    assert caught.value.point == (11,)
    with pytest.raises(NotEnoughSamples):
        prony(values, max_terms=10)


@pytest.mark.parametrize(
    ("f", "point"),
    [
        (lambda n: int(n % 45 == 44), (89,)),
        (lambda n: n * (n == 90), (90,)),
        (lambda i, j: int((i, j) == (0, 17)), (0, 17)),
        (lambda i, j, k: 5 * ((i, j, k) == (1, 2, 1)), (1, 2, 1)),
        (lambda n: n % 31, (100,)),
        (lambda n: min(n, 40), (500,)),
        (lambda i, j: min(i, 25), (95, 3)),
    ],
)
def test_a_black_box_that_changes_late(f, point):
    assert prony(f)(*point) == f(*point)


def test_zero_is_searched_as_far_as_the_limit_on_terms():
    with limits(terms=30):
        result = prony(lambda i, j: 0)
    assert not result.nodes and {(29, 0), (4, 5), (0, 29)} <= set(result.samples)
    assert min(map(min, result.samples)) == 0 and max(map(max, result.samples)) <= 40


def test_further_points_spare_tables_and_machine_integers():
    table, step = [n * n for n in range(40)], np.array([[1, 1], [1, 0]])
    assert prony(lambda n: table[n]).as_expr() == x**2
    assert prony(lambda n: np.linalg.matrix_power(step, n)[0, 1])(200) == sympy.fibonacci(200)
    assert prony(lambda n: 2 ** (30 - n)).nodes == ((Fraction(1, 2),),)  # floats from n = 31 on
    assert prony(lambda n: 2 ** (30 - n)).backend == "exact"


def test_further_points_end_where_a_value_takes_long(monkeypatch):
    clock = [0.0]

    def by_enumeration(n):
        clock[0] += 2**n / 1e6
        return n + 1

    monkeypatch.setattr(plan, "monotonic", lambda: clock[0])
    assert max(prony(by_enumeration).samples) < (26,)


@pytest.mark.parametrize(
    ("bound", "limit"), [({"max_terms": 150_000}, "digits"), ({"max_terms": 10**9}, "evaluations")]
)
def test_a_proof_that_is_too_long_is_refused_before_the_work(bound, limit):
    with pytest.raises(LimitExceeded, match=limit) as caught:
        prony(2**x, **bound)
    assert len(caught.value.samples) < 100


@pytest.mark.parametrize("shape", [600, 601, 30_000, (120, 120)])
def test_noisy_counts_are_told_how_to_be_fitted(shape):
    counts = np.random.default_rng(0).poisson(500, shape)
    with limits(terms=40), pytest.raises((LimitExceeded, NotEnoughSamples), match="give them as floats"):
        prony(counts)


def test_a_long_sequence_is_checked_to_its_end():
    values = [n % 6 + math.comb(n, 2) for n in range(12_000)]
    assert prony(values)(10**6) == 4 + math.comb(10**6, 2)
    values[-2] += 1
    with pytest.raises(InconsistentSamples) as caught:
        prony(values, max_terms=50)
    assert caught.value.point == (11_998,)


@pytest.mark.parametrize(
    ("f", "last", "error"),
    [
        (lambda n: (10**150 + 37) ** n + sum(j**n for j in range(14)), 5, InconsistentSamples),
        (lambda n: 10 ** (900 * n) - (-(10**900)) ** n, 0, LimitExceeded),
        (lambda n: (1 + sympy.pi) ** n + 3**n, 5, LimitExceeded),
    ],
)
def test_a_far_sample_starts_no_power_without_end(f, last, error):
    count = 15 if error is InconsistentSamples else 2
    with limits(digits=20_000), pytest.raises(error):
        prony({n: f(n) for n in range(2 * count + 3)} | {4_000_000: last}, max_terms=count)


def test_a_far_sample_that_fits_is_checked():
    assert prony({n: (-1) ** n + n for n in [*range(7), 4_000_000]}).status == "checked"
