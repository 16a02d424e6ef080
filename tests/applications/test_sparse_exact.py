"""Sparse interpolation over the rationals, number fields and prime fields."""

import math
import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction

import flint
import numpy as np
import pytest
import sympy
from applications.polynomials import Recorded, exact_box, generic_box, modular_box, random_terms
from sympy import I, log, pi, sqrt
from sympy.abc import a, x, y, z

from exactprony import sparse_interpolate

SCHEMES = ["line", "grid"]


def three_terms(x, y, z):
    return 3 * x**5 * y - 7 * y**2 * z**3 + 2


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("f", [three_terms, three_terms(x, y, z), sympy.Poly(three_terms(x, y, z))])
def test_values_beyond_int64(f, scheme):
    result = sparse_interpolate(f, [x, y, z], scheme=scheme)
    assert result.as_expr() == three_terms(x, y, z)
    assert (result.status, result.backend, result.scheme) == ("checked", "exact", scheme)


@pytest.mark.parametrize("variables", [3, "x y z", ["x", y, "z"], None])
def test_ways_to_give_variables(variables):
    assert sparse_interpolate(three_terms, variables).variables == (x, y, z)


def test_parameters_name_the_variables():
    assert sparse_interpolate(lambda y, x: y**2 * x).as_expr() == y**2 * x
    assert sparse_interpolate(lambda a, z=3: a**z).as_expr() == a**3
    assert sparse_interpolate(sympy.Lambda((z, a), z / a)).as_expr() == z / a
    assert sparse_interpolate(lambda *p: p[0] - p[1], 2).as_expr() == x - y


def test_a_box_that_wraps_on_ints_gets_fractions():
    assert sparse_interpolate(lambda x: np.polyval([1, 0, 0, 2, 5], x)).as_expr() == x**4 + 2 * x + 5
    assert sparse_interpolate(lambda x, y: (np.array([x, y]) ** [15, 3]).sum()).as_expr() == x**15 + y**3


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("seed", range(8))
def test_round_trip_with_fractions_and_negative_exponents(seed, scheme):
    terms = random_terms(seed, 1 + 2 * seed, 1 + seed % 3, 9, lowest=-9)
    terms = {exponent: Fraction(c, 1 + abs(c) % 7) for exponent, c in terms.items()}
    box = Recorded(exact_box(terms))
    result = sparse_interpolate(box, 1 + seed % 3, scheme=scheme)
    assert result.as_dict() == terms
    assert result.evaluations == len(box.points)
    assert scheme == "grid" or result.evaluations == 2 * len(terms) + 3


class Stepping:
    """Evaluates quickly along a line: monomials at a multiple of the last point follow from the last ones."""

    def __init__(self, terms, dim):
        self.terms, self.point, self.values, self.calls = terms, (1,) * dim, list(terms.values()), 0
        self.known = {}

    def __call__(self, *point):
        self.calls += 1
        if any(new % old for new, old in zip(point, self.point)):
            self.point, self.values = (1,) * len(point), list(self.terms.values())
        ratio = tuple(new // old for new, old in zip(point, self.point))
        if ratio not in self.known:
            self.known[ratio] = [flint.fmpz(math.prod(map(pow, ratio, e))) for e in self.terms]
        self.point, self.values = point, [v * m for v, m in zip(self.values, self.known[ratio])]
        return sum(self.values)


def test_200_terms_in_at_most_404_evaluations():
    terms = random_terms(0, 200, 10, 20)
    box = Stepping(terms, 10)
    result = sparse_interpolate(box, 10)
    assert result.as_dict() == terms
    assert result.evaluations == box.calls <= 404
    assert len(repr(result)) < 100 and len(result._repr_latex_()) < 2500


@pytest.mark.parametrize("size", [10**20, 10**60, 10**200], ids=["21 digits", "61 digits", "201 digits"])
def test_long_coefficients(size):
    terms = {exponent: c * size + 1 for exponent, c in random_terms(1, 12, 2, 6).items()}
    assert sparse_interpolate(generic_box(terms), 2).as_dict() == terms


def test_high_degree():
    assert sparse_interpolate(x**30000 * y - y**20000, [x, y]).as_dict() == {(30000, 1): 1, (0, 20000): -1}


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize(
    "polynomial", [0 * x, x**0 * 7, (2 + 3 * I) * x**4 - I * y / 5 + 1, sqrt(2) * x / y + pi, a * x**3 + (a + 1) * y]
)
def test_coefficient_fields(polynomial, scheme):
    assert sympy.expand(sparse_interpolate(polynomial, [x, y], scheme=scheme).as_expr() - polynomial) == 0


def test_a_box_that_rounds_on_ints_gets_fractions():
    assert sparse_interpolate(lambda x, y: x**-2 * y / 3 + 1).as_expr() == y / (3 * x**2) + 1


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_bound_gives_a_proof(scheme):
    for bound in ({"max_terms": 3}, {"max_terms": 7}, {"terms": 3}):
        assert sparse_interpolate(three_terms, scheme=scheme, **bound).status == "proved"


def test_roots_on_the_line_do_not_end_the_search():
    polynomial = sympy.expand((x - 2) * (x - 4) * (x - 8))
    assert sparse_interpolate(polynomial).as_expr() == polynomial


@pytest.mark.parametrize("matrix", [[[log(2), log(3)], [0, log(5)]], sympy.eye(2) * I * pi / 4, [[1, 0], [1, 1]]])
def test_exact_grid_of_the_caller(matrix):
    result = sparse_interpolate(x**6 * y + 2 * y**3, matrix=matrix, backend="exact", max_degree=7)
    assert result.as_expr() == x**6 * y + 2 * y**3


@pytest.mark.parametrize("prime", [3, 5, 13, 101, 65537, 2**31 - 1, 2**61 - 1, 2**255 - 19])
@pytest.mark.parametrize("bounded", [True, False])
def test_prime_fields(prime, bounded):
    degree = min(prime - 2, 30)
    terms = {e: c % prime or 1 for e, c in random_terms(prime, min(prime - 1, 10), 3, degree).items()}
    box = modular_box(terms, prime)
    assert sparse_interpolate(box, 3, modulus=prime, max_degree=degree if bounded else None).as_dict() == terms


@pytest.mark.parametrize("prime", [101, 2**61 - 1])
def test_negative_exponents_modulo_a_prime(prime):
    terms = {(-3, 70): 5, (2, 0): 1}
    assert sparse_interpolate(modular_box(terms, prime), 2, modulus=prime).as_dict() == terms


def test_degree_beyond_any_exact_value():
    result = sparse_interpolate(x ** (10**15) + 5 * x, modulus=2**61 - 1, max_degree=10**16, max_terms=2)
    assert (result.as_dict(), result.status) == ({(10**15,): 1, (1,): 5}, "proved")


def test_residues_bring_their_own_modulus():
    result = sparse_interpolate(lambda x: flint.nmod(x, 101) ** 7 * 3)
    assert (result.as_dict(), result.modulus) == ({(7,): 3}, 101)
    result = sparse_interpolate(sympy.Poly(x**3 + 4, modulus=7))
    assert (result.as_dict(), result.modulus) == ({(3,): 1, (0,): 4}, 7)


def test_no_proof_where_exponents_may_alias():
    prime = 2**64 - 2**32 + 1
    assert sparse_interpolate(x**5 + y, modulus=prime, max_terms=2, max_degree=9).status == "proved"
    unbounded = sparse_interpolate(x**5 + y, modulus=3 * 2**66 + 1, max_terms=2)
    assert (unbounded.scheme, unbounded.status) == ("line", "checked")
    assert sparse_interpolate(x**-3 + 1, modulus=101, max_terms=2).status == "checked"


@pytest.mark.parametrize("pool", [ThreadPoolExecutor, ProcessPoolExecutor])
def test_executors(pool):
    with pool(2) as executor:
        for options in ({}, {"scheme": "grid"}, {"modulus": 101}, {"backend": "numpy"}):
            result = sparse_interpolate(three_terms(x, y, z), executor=executor, **options)
            assert result.exponents == ((5, 1, 0), (0, 2, 3), (0, 0, 0))


def test_result_is_immutable_and_picklable():
    result = sparse_interpolate(three_terms)
    assert pickle.loads(pickle.dumps(result)) == result
    assert result._repr_latex_() == "$3 x^{5} y - 7 y^{2} z^{3} + 2$"
    assert result.as_expr("u v w") == three_terms(*sympy.symbols("u v w"))
    with pytest.raises(AttributeError):
        result.status = "proved"
