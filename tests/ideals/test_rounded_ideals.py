"""An ideal given in floats is the exact one in numbers, also where its zeros are awkward or in odd units."""

import numpy as np
import pytest
from sympy import Poly, Rational, expand
from sympy.abc import x, y, z

from exactprony import PrecisionError, annihilator, polynomial_ideal, vanishing_ideal

MILLION = Rational(10**6)


def in_floats(polynomials):
    return [expand(p * Rational(3, 10)).evalf() for p in polynomials]


def assert_same_bases(rounded, exact):
    assert rounded.hilbert_function == exact.hilbert_function
    assert all(g in rounded for g in exact.groebner_basis()) and 1 not in rounded
    p = sum(exact.variables) ** 3 + exact.variables[-1]
    expected = exact.normal_form(p)
    difference = Poly(rounded.normal_form(p).as_expr() - expected.as_expr(), *exact.variables)
    assert max(map(abs, difference.coeffs())) < 1e-9 * max(map(abs, expected.coeffs()))


@pytest.mark.parametrize(
    "generators",
    [
        [2 * x**3 - x, 3 * x**2 * y + y],
        [x + 1, y - x - 1, z**2 + 2],
        [y * z, x**2, y**2 + 1],
        [2 * x**2 + y + 1, y**2],
        [x + 3 * y * z + 2 * y, x + y - 1, x * z],
    ],
    ids=str,
)
def test_monomials_that_vanish_only_by_cancellation(generators):
    exact = polynomial_ideal(generators)
    assert_same_bases(polynomial_ideal(in_floats(generators)), exact)
    assert_same_bases(polynomial_ideal(generators, precision=25), exact)


@pytest.mark.parametrize(
    "generators",
    [
        [(4 * x + y + 1) * (y - x**3 - x * y**2), x**2 * y],
        [(2 * x - 9 * MILLION * y) ** 2 * (10 * x - 13 * MILLION * y - 19), (x - 4 * MILLION * y - 1) ** 2],
        [(10 * x - 1) ** 8 * (5 * x - 2)],
        [(x - 1) ** 5 * (10 * x - 13) ** 5],
        [x**2 - MILLION**-4, y - MILLION**4 * x],
        [(x + MILLION**3) * (x - 1)],
    ],
    ids=["simple beside fivefold", "lopsided tables", "eightfold", "two fivefold", "units", "small beside large"],
)
def test_clusters_are_the_exact_zeros(generators):
    exact, rounded = polynomial_ideal(generators), polynomial_ideal(in_floats(generators))
    assert rounded.multiplicities == exact.multiplicities
    np.testing.assert_allclose(np.array(rounded.zeros, complex), np.array(exact.zeros, complex), rtol=1e-6)


def test_a_dual_space_keeps_the_callers_units():
    ideal = polynomial_ideal([(x - 1e6) ** 2, y - 1e-9 * x])
    [[one, slope]] = ideal.dual_basis
    assert one.coeffs() == [1.0] and list(map(float, slope.coeffs())) == pytest.approx([1, 1e-9], abs=0)


@pytest.mark.parametrize(
    "form", [(x / 10 + y) ** 8 + (x - y) ** 8, x * (3 * x - 30 * y + 13) ** 6, x**20 + y**2], ids=str
)
def test_annihilator_of_floats(form):
    assert_same_bases(annihilator(in_floats([form])), annihilator(form))


@pytest.mark.parametrize("unit", [1e-8, 1e8])
def test_fat_points_in_any_unit(unit):
    assert vanishing_ideal([(unit, 0), (0, unit), (0, 0)], 2).hilbert_function == (1, 3, 6, 9, 9)


def test_overflow_is_an_error():
    ideal = vanishing_ideal([1.0, 3.0], variables=x)
    for use in (ideal.__contains__, ideal.normal_form, ideal.reduce):
        with pytest.raises(PrecisionError, match="range of float64"):
            use(x**700 * (x - 1) * (x - 3) + 1e-3 * x**701)
    assert x**700 * (x - 1) * (x - 3) in vanishing_ideal([1.0, 3.0], variables=x, precision=15)
