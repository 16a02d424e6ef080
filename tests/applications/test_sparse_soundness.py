"""A true polynomial is never refuted, a proof is a proof, and no input runs away."""

import random
from concurrent.futures import ProcessPoolExecutor

import flint
import pytest
import sympy
from applications.polynomials import Recorded, modular_box, random_terms
from sympy.abc import a, x, y

from exactprony import InconsistentSamples, LimitExceeded, limits, sparse_interpolate
from exactprony._applications.interpolation.logarithms import Logarithms
from exactprony._applications.interpolation.recurrence import Recurrence
from exactprony._arithmetic.exact.prime_field import PrimeField


@pytest.mark.parametrize("options", [{"max_terms": 3}, {}, {"scheme": "grid"}])
def test_coefficients_that_the_default_primes_divide(options):
    rng = random.Random(0)
    first, second = (PrimeField.at_random(rng).characteristic for _ in range(2))
    for c in (first * second, sympy.Rational(1, first * second)):
        polynomial = c * x**3 + c * x + 5
        with limits(terms=8):
            assert sparse_interpolate(polynomial, **options).as_expr() == polynomial


@pytest.mark.parametrize("bound", [None, 3])
@pytest.mark.parametrize(
    ("f", "polynomial"),
    [
        (lambda x: sympy.binomial(a + x, 2), (a + x) * (a + x - 1) / 2),
        (lambda x: sympy.cancel((x + 1) / (6 * a + 6)), (x + 1) / (6 * a + 6)),
        (lambda x: sympy.gamma(a + x + 1) / sympy.gamma(a + x), a + x),
    ],
)
def test_a_polynomial_is_not_refuted_for_the_spelling_of_its_values(f, polynomial, bound):
    with limits(terms=6):
        assert sympy.simplify(sparse_interpolate(f, max_terms=bound).as_expr() - polynomial) == 0


def test_a_proof_counts_the_terms_of_all_constants():
    box = Recorded(lambda x: x**3 + sympy.sqrt(2) * x + sympy.I)
    assert sparse_interpolate(box, 1, max_terms=9).status == "proved"
    assert {(2**k,) for k in range(1, 3 + 9 + 1)} <= set(box.points)


def test_zero_is_tested_as_far_as_the_limit_on_terms():
    box = Recorded(lambda x, y: 0)
    with limits(terms=30):
        assert sparse_interpolate(box, 2, modulus=2**61 - 1, max_degree=9).exponents == ()
    assert len(box.points) >= 30


def test_a_box_that_is_zero_at_first():
    prime, box = 10007, Recorded(lambda x: 0)
    with limits(terms=1):
        sparse_interpolate(box, 1, modulus=prime)
    vanishing = flint.nmod_poly([1], prime)
    for (root,) in set(box.points):
        vanishing *= flint.nmod_poly([-root, 1], prime)
    found = sparse_interpolate(lambda x: int(vanishing(x)), modulus=prime).as_dict()
    assert found == {(k,): int(c) for k, c in enumerate(vanishing.coeffs()) if c != 0}


@pytest.mark.parametrize(
    ("f", "options"),
    [
        (x**3, {"max_terms": 150_000}),
        (x ** (10**12), {}),
        ((x + a) ** (10**9), {"variables": [x]}),
        ((x + a) ** 200_000, {"variables": [x]}),
        ((sympy.sqrt(2) * x + 1) ** (10**10), {}),
        (lambda x: (a + x) ** (10**9), {}),
    ],
)
def test_runaway_work_is_refused_first(f, options):
    with pytest.raises(LimitExceeded):
        sparse_interpolate(f, **options)


def overflowing(x):
    return 0.5 * x**2000 + 1


def long_values(x):
    return x**400


def test_a_process_pool_changes_no_decision():
    with ProcessPoolExecutor(1) as pool:
        assert sparse_interpolate(overflowing, max_degree=2000, executor=pool).exponents == ((2000,), (0,))
        with limits(digits=100), pytest.raises(LimitExceeded):
            sparse_interpolate(long_values, executor=pool)


@pytest.mark.parametrize("prime", [2, 5, 2**61 - 1, 2**127 - 1])
def test_the_order_after_each_term(prime):
    rng, field = random.Random(prime), PrimeField(prime)
    sequence = [rng.choice((0, 0, 1, rng.randrange(prime))) for _ in range(40)]
    recurrence = Recurrence(field)
    for length, term in enumerate(sequence, 1):
        recurrence.append(field(term))
        assert recurrence.order == shortest_recurrence(sequence[:length], prime)


def shortest_recurrence(sequence, prime):
    """The least order at which the next term is a combination of the last ones throughout."""
    ring = flint.fmpz_mod_ctx(prime)

    def rank(order, width):
        rows = [sequence[k : k + width] for k in range(len(sequence) - order)]
        return flint.fmpz_mod_mat(rows, ring).rank() if rows and width else 0

    return next(order for order in range(len(sequence) + 1) if rank(order, order) == rank(order, order + 1))


@pytest.mark.parametrize("prime", [3, 101, 29 * 2**57 + 1, 2**61 - 1, 2**255 - 19, 2**521 - 1])
def test_logarithms(prime):
    rng = random.Random(0)
    log = Logarithms(prime, rng)
    span = min(log.reach, 2**40)
    for exponent in (0, span - 1, rng.randrange(span)):
        assert log([pow(log.base, exponent, prime)], span) == [exponent]
    assert log([1, pow(log.base, span - 1, prime)], span - 1) is None


def test_300_terms_modulo_a_prime_in_the_fewest_evaluations():
    prime, terms = 29 * 2**57 + 1, {e: abs(c) for e, c in random_terms(0, 300, 2, 99).items()}
    with limits(terms=400):
        result = sparse_interpolate(modular_box(terms, prime), [x, y], modulus=prime, max_degree=99)
    assert (result.as_dict(), result.evaluations) == (terms, 603)


SAFE_PRIME = 2305843009213699919  # twice a prime, plus 1


@pytest.mark.parametrize("lowest", [0, -20])
@pytest.mark.parametrize(("bound", "status"), [(None, "checked"), (40, "proved")])
def test_parallel_lines_serve_a_prime_without_easy_logarithms(lowest, bound, status):
    terms = {e: abs(c) for e, c in random_terms(0, 40, 10, 20, lowest).items()}
    result = sparse_interpolate(modular_box(terms, SAFE_PRIME), 10, modulus=SAFE_PRIME, max_degree=20, max_terms=bound)
    assert (result.as_dict(), result.status, result.evaluations) == (terms, status, 3 * 40 + 3)


def test_parallel_lines_where_the_order_of_the_base_is_not_known():
    prime = next(p for k in range(2, 999, 2) if sympy.isprime(p := k * (2**61 - 1) * (2**89 - 1) + 1))
    terms = {e: abs(c) for e, c in random_terms(1, 20, 6, 10**5).items()}
    result = sparse_interpolate(modular_box(terms, prime), 6, modulus=prime, max_degree=10**5)
    assert result.as_dict() == terms and result.evaluations <= 7 * 20 + 3


def test_an_exponent_beyond_the_bound_is_refused_on_parallel_lines():
    box = modular_box({(1,) * 9 + (25,): 3, (2,) * 10: 5}, SAFE_PRIME)
    with limits(terms=8), pytest.raises(InconsistentSamples, match="max_degree"):
        sparse_interpolate(box, 10, modulus=SAFE_PRIME, max_degree=20)
