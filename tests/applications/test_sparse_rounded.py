"""Sparse interpolation in floating point."""

import pickle
import random

import flint
import mpmath
import numpy as np
import pytest
import sympy
from applications.polynomials import Recorded, float_box, generic_box, random_terms
from sympy.abc import x, y

from exactprony import sparse_interpolate


def assert_recovered(result, terms, digits):
    """The exponents are right, and the coefficients have the digits that the result claims."""
    assert set(result.exponents) == set(terms)
    assert result.status == "checked" and result.digits >= digits
    with mpmath.workdps(200):
        for exponent, coefficient in result.as_dict().items():
            assert abs(coefficient / terms[exponent] - 1) <= mpmath.mpf(10) ** -result.digits


@pytest.mark.parametrize("seed", range(10))  # the benchmark runs 100
def test_30_terms_in_float64(seed):
    terms = random_terms(seed, 30, 4, 40)
    assert_recovered(sparse_interpolate(float_box(terms), 4, max_degree=40, seed=seed), terms, 9)


@pytest.mark.parametrize("scheme", ["line", "grid"])
@pytest.mark.parametrize(("backend", "digits"), [("numpy", 9), ("mpmath", 24), ("arb", 24)])
def test_every_back_end(backend, digits, scheme):
    terms = random_terms(3, 4, 2, 12, lowest=-12)
    box = Recorded(generic_box(terms))
    before = mpmath.mp.prec, flint.ctx.prec
    result = sparse_interpolate(box, 2, backend=backend, scheme=scheme, max_degree=12)
    assert (mpmath.mp.prec, flint.ctx.prec) == before
    assert_recovered(result, terms, digits)
    assert (result.backend, result.scheme, result.evaluations) == (backend, scheme, len(box.points))
    assert {type(c) for c in result.coefficients} == {float if backend == "numpy" else mpmath.mpf}
    assert pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize(
    "terms",
    [
        {(k,): 1.0 + k for k in range(25)},
        {(i, j): 1.0 + i - j / 7 for i in range(5) for j in range(5)},
        {(k, 0, 0): 0.5 + k for k in range(12)},
        {(1000, -1000): 2j, (0, 0): 1 - 1j},
        {(3,): 1e200, (0,): 1e195},
        {(3,): 1e-200, (0,): 1e-195},
        {(7, 0): 1.0, (2, 1): 1e-9},
    ],
)
def test_supports_and_scales_without_a_degree_bound(terms):
    assert_recovered(sparse_interpolate(float_box(terms), len(next(iter(terms)))), terms, 4)


@pytest.mark.parametrize("seed", [139, 152, 157])
def test_nodes_on_one_circle_do_not_bunch(seed):
    terms = random_terms(seed, 30, 1, 200)
    assert_recovered(sparse_interpolate(float_box(terms), 1, seed=seed), terms, 6)


def test_values_pick_the_back_end():
    assert sparse_interpolate(lambda x: 0.5 * x).backend == "numpy"
    assert sparse_interpolate(0.5 * x).backend == "numpy"
    assert sparse_interpolate(lambda x: mpmath.mpf(1) / 3 * x).backend == "numpy"
    with mpmath.workdps(40):
        result = sparse_interpolate(lambda x: mpmath.pi * x**3)
        assert_recovered(result, {(3,): +mpmath.pi}, 36)


def test_floats_that_overflow_at_integers():
    result = sparse_interpolate(lambda x, y: 0.5 * x**2000 - y, max_degree=2000)
    assert_recovered(result, {(2000, 0): 0.5, (0, 1): -1}, 10)


def test_zero():
    assert sparse_interpolate(lambda x, y: 0.0).as_expr() == 0


def test_digits():
    result = sparse_interpolate(sympy.sqrt(2) * x**40 * y - sympy.Rational(1, 3), digits=80)
    with mpmath.workdps(150):
        assert_recovered(result, {(40, 1): mpmath.sqrt(2), (0, 0): -mpmath.mpf(1) / 3}, 80)


def test_noise():
    terms, rng = random_terms(5, 8, 2, 15), random.Random(0)
    clean = float_box(terms)
    result = sparse_interpolate(lambda *p: clean(*p) + rng.uniform(-1e-4, 1e-4), 2, noise=1e-4, max_degree=15)
    assert_recovered(result, terms, 3)


def test_single_precision():
    result = sparse_interpolate(lambda x, y: np.complex64(x**9 * y - 2), max_degree=10)
    assert_recovered(result, {(9, 1): 1, (0, 0): -2}, 4)


def test_a_determinant_by_lapack():
    def matrix(x, y):
        return [[x, y, 1], [1, x**2, y], [y**3, 2, x]]

    result = sparse_interpolate(lambda x, y: np.linalg.det(np.array(matrix(x, y), dtype=complex)))
    terms = sympy.Poly(sympy.Matrix(matrix(x, y)).det(), x, y).as_dict()
    assert_recovered(result, {exponent: int(c) for exponent, c in terms.items()}, 12)


@pytest.mark.parametrize(
    "matrix", [[[0.1, 0.02], [0, 0.15]], [[0.2j, 0.05j], [-0.03j, 0.3j]], [[0.05 + 0.2j, 0], [0.01, 0.3j]]]
)
def test_the_callers_matrix_gives_the_points(matrix):
    terms = {(5, 1): 3.0, (0, 2): -7.0, (1, 4): 2.0}
    box = Recorded(generic_box(terms))
    assert_recovered(sparse_interpolate(box, 2, matrix=matrix, backend="numpy"), terms, 7)
    for beta in [(0, 0), (1, 0), (0, 1), (2, 1)]:
        assert any(np.allclose(point, np.exp(np.array(matrix) @ beta)) for point in box.points)
    assert np.iscomplexobj(box.points) == np.iscomplexobj(matrix)


def test_a_matrix_that_uses_the_whole_circle():
    terms = {(40, 0): 1.0, (3, 25): 2.0}
    result = sparse_interpolate(float_box(terms), 2, matrix=2j * np.pi / 41 * np.eye(2), max_degree=40)
    assert_recovered(result, terms, 11)
