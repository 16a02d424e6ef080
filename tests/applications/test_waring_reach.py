"""Sums of powers beyond the catalecticant: Koszul flattenings, one sum of many, and polynomial factors."""

import pickle
import random

import pytest
import sympy
from applications.forms import form_of, misfit, powers_of, random_form, random_powers
from sympy import I, expand, sqrt
from sympy.abc import a, w, x, y, z

from exactprony import InconsistentSamples, InvalidSamples, NotEnoughSamples, waring
from exactprony._public.waring import additive_decomposition


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("dim", "degree", "rank"), [(4, 3, 5), (3, 5, 7), (5, 3, 6), (3, 7, 11)])
def test_more_powers_than_the_catalecticant_sees(dim, degree, rank, seed):
    powers = random_powers(seed, dim, rank)
    result = waring(form_of(powers, degree))
    assert (powers_of(result), result.status, result.unique) == (powers, "proved", True)
    rounded = waring(form_of(powers, degree).evalf())
    assert (rounded.rank, rounded.status) == (rank, "checked") and rounded.digits > 2
    for found, true in zip(rounded.coefficients, result.coefficients):
        assert abs(found / true - 1) <= 10**-rounded.digits


@pytest.mark.parametrize(("dim", "degree", "rank"), [(4, 3, 5), (3, 5, 7)])
def test_general_forms_have_conjugate_linear_forms(dim, degree, rank):
    form = random_form(1, dim, degree)
    exact = waring(form)
    assert (exact.rank, exact.status) == (rank, "proved") and misfit(exact, form, 15) < 1e-14
    long = waring(form, digits=40)
    assert long.rank == rank and long.digits >= 40 and misfit(long, form) < 1e-40


def test_koszul_flattenings_in_other_fields_and_with_idle_variables():
    powers = {x: 1, y: 2, z: 3, w: 1, x + a * y + z + sqrt(2) * w: 1}
    assert powers_of(waring(form_of(powers, 3), [x, y, z, w])) == powers
    powers = {x + a: 1, y: 2, z - a: 3, w: I, x + y + 2 * z + w - a: 1}
    for backend in ("exact", "numpy"):
        result = waring(form_of(powers, 3), [x, y, z, w, a], backend=backend)
        assert result.rank == 5 and misfit(result, form_of(powers, 3), 15) < 1e-13


MANY = [
    (x * y**2, 3),  # a binary monomial has rank 1 + its larger exponent
    (x**2 * y**2, 3),
    (x**3 * y**4, 5),
    (x * y**11, 12),
    (x**5 * y**5, 6),
    (expand((x + z) * (x - y) ** 3), 4),  # binary, in other variables
    (expand((x + y) * (x - 2 * y) ** 5 + y**6), 5),  # d + 2 − 3, by Sylvester
    (random_form(0, 2, 6), 4),
    (I * x**4 + sqrt(2) * x**2 * y**2 + y**4 + x * y**3, 3),
    (x * y, 2),
    (x * y + y * z + z * w, 4),
    (expand((x + y) ** 2 - (z + 3 * w) ** 2), 2),
    (I * x * y + z**2, 3),
    (random_form(0, 7, 2), 7),
    (x * y * z, 4),
    (random_form(0, 3, 3), 4),
]


@pytest.mark.parametrize("backend", ["exact", "numpy", "arb"])
@pytest.mark.parametrize(("form", "rank"), MANY, ids=str)
def test_one_of_many_shortest_sums(form, rank, backend):
    with pytest.raises(NotEnoughSamples, match="unique=False") as caught:
        waring(form, backend=backend)
    assert caught.value.least_terms == rank
    result = waring(form, unique=False, backend=backend)
    assert (result.rank, result.unique) == (rank, False)
    assert result.status == ("proved" if backend == "exact" else "checked")
    assert misfit(result, form, 15) < 1e-11
    with pytest.raises(InconsistentSamples):
        waring(form, unique=False, backend=backend, max_terms=rank - 1)


def test_a_unique_sum_stays_what_it_is():
    assert waring(x**3 + 2 * y**3, unique=False) == waring(x**3 + 2 * y**3)


def test_one_of_many_with_a_parameter():
    for form in (a * x**2 + x * y + y**2, a * x * y**2):
        assert sympy.cancel(waring(form, [x, y], unique=False).as_expr() - form) == 0


@pytest.mark.parametrize("backend", ["exact", "numpy"])
@pytest.mark.parametrize(
    ("form", "least", "rank"),
    [
        (random_form(0, 3, 4), 6, 6),  # the general ranks are Alexander and Hirschowitz's
        (random_form(0, 5, 3), 8, 8),
        (random_form(0, 3, 7), 12, 12),
        (x**2 * y + y**2 * z, 4, 5),  # a conic and its tangent
        (x**2 * y**2 * z**2, 7, 9),
    ],
)
def test_a_form_out_of_reach_gets_a_true_bound_and_no_false_advice(form, least, rank, backend):
    for unique in (True, False):
        with pytest.raises(NotEnoughSamples, match=f"at least {least} powers") as caught:
            waring(form, unique=unique, backend=backend)
        assert caught.value.least_terms == least <= rank and "unique=False" not in str(caught.value)


def test_no_coefficient_is_unlucky_for_the_default_prime():
    from exactprony._arithmetic.exact.prime_field import PrimeField

    prime = PrimeField.at_random(random.Random(0)).characteristic
    for c in (prime, sympy.Rational(1, prime)):
        powers = {x: 1, y: c, x + y: 1}
        assert powers_of(waring(form_of(powers, 5))) == powers


@pytest.mark.parametrize(
    ("terms", "degree", "multiplicities"),
    [
        ({y: x}, 3, [2]),
        ({y: x**2}, 7, [3]),
        ({x: y, z: 1}, 5, [2, 1]),
        ({x - z: x + 3 * y, x + y + 2 * z: 5}, 5, [2, 1]),
        ({x + y: y * z + x**2, y - z: w}, 8, [4, 2]),  # a quadric of rank 2 modulo ℓ has 1 + 2 + 1 derivatives
        ({x - sqrt(2) * y: z + sqrt(2) * x, x + sqrt(2) * y: z - sqrt(2) * x}, 6, [2, 2]),
        ({x + a * y: a * y, y: 1}, 5, [2, 1]),
        ({x: y + z + w, y: 1, z: 1, x + y + 3 * z + 7 * w: 1}, 3, [2, 1, 1, 1]),  # by a Koszul flattening
        ({x + y: 3, y + z: -1}, 3, [1, 1]),
    ],
    ids=str,
)
def test_powers_with_polynomial_factors(terms, degree, multiplicities):
    variables = [x, y, z, w]
    exponents = {form: degree - sympy.Poly(factor, *variables).total_degree() for form, factor in terms.items()}
    polynomial = expand(sum(factor * form ** exponents[form] for form, factor in terms.items()))
    result = additive_decomposition(polynomial, variables)
    found = {
        form: rest for form, *rest in zip(result.linear_forms, result.factors, result.exponents, result.multiplicities)
    }
    assert found == {form: [terms[form], exponents[form], m] for form, m in zip(terms, multiplicities)}
    assert expand(result.as_expr()) == polynomial and (result.status, result.unique) == ("proved", True)
    assert pickle.loads(pickle.dumps(result)) == result


def test_what_has_no_additive_decomposition():
    with pytest.raises(NotEnoughSamples, match="unique=False"):
        additive_decomposition(x**2 * y**2)
    assert sum(additive_decomposition(x**2 * y**2, unique=False).multiplicities) == 3
    with pytest.raises(InconsistentSamples, match="at least 3"):
        additive_decomposition(x**2 * y**5, max_terms=2)
    with pytest.raises(InvalidSamples, match="nsimplify"):
        additive_decomposition(0.5 * x * y**2)
    assert additive_decomposition(sympy.nsimplify(0.5 * x * y**2, rational=True)).as_expr() == x * y**2 / 2
    assert additive_decomposition(0).as_expr() == 0
