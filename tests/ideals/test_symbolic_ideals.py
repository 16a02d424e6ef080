"""Fraction-free elimination, and the symbolic examples that rest on it."""

import random

import numpy as np
import pytest
import sympy
from sympy import Poly
from sympy.abc import a, b, x

from exactprony import prony, vanishing_ideal
from exactprony._arithmetic.exact.functions import FunctionField
from exactprony._ideals.ring import Ring

FIELD = FunctionField([b, a])
ENTRIES = sympy.sympify("[0, 0, 1, -2/3, a, b - a, 1/a, (a + 1)/(2*b), a*b/(3 - a)]")


def elements(matrix):
    return np.array([[FIELD.from_sympy(entry) for entry in row] for row in matrix.tolist()])


@pytest.mark.parametrize("seed", range(8))
def test_elimination_agrees_with_sympy(seed):
    rng = random.Random(seed)
    matrix = sympy.Matrix(3, 4, lambda *_: rng.choice(ENTRIES))
    if seed % 2:
        matrix[:, 1], matrix[2, :] = matrix[:, 0] / a, sympy.zeros(1, 4)
        matrix[2, :] = matrix[0, :] * b - matrix[1, :]
    expected, pivots = matrix.to_DM(field=True).rref()
    rows, found = FIELD.echelon(elements(matrix))
    assert found == list(pivots) == FIELD.pivots(elements(matrix))
    assert (rows == elements(expected.to_Matrix())[: len(pivots)]).all()
    assert FIELD.determinant(elements(matrix[:, 1:])) == FIELD.from_sympy(matrix[:, 1:].det(method="laplace"))
    assert (FIELD.matmul(elements(matrix), elements(matrix.T)) == elements(matrix * matrix.T)).all()


@pytest.mark.parametrize("coefficients", [ENTRIES, ENTRIES[:6], [a, b], [-a / (b - a) / 2], [1, 2]], ids=str)
def test_polynomials_are_those_that_sympy_would_build(coefficients):
    terms = {(k,): sympy.S(c) for k, c in enumerate(coefficients)}
    found, expected = Ring(1, FIELD, [x]).poly({k: FIELD.from_sympy(c) for k, c in terms.items()}), Poly(terms, x)
    assert found == (expected if expected.free_symbols_in_domain else expected.to_field())


def test_four_symbolic_points_lie_on_two_conics():
    points = [sympy.symbols(f"a{k} b{k}") for k in range(4)]
    values = dict(zip(sympy.flatten(points), [0, 1, 2, 7, -3, 4, 5, -1]))
    special = vanishing_ideal([[values[c] for c in point] for point in points])
    conics = vanishing_ideal(points).minimal_h_basis
    assert [h.total_degree() for h in conics] == [2, 2] and all(h.as_expr().xreplace(values) in special for h in conics)


@pytest.mark.parametrize("method", ["auto", "hbasis"])
def test_generic_moments_give_the_orthogonal_polynomial(method):
    m = sympy.symbols("m0:6")
    ideal = prony(list(m), terms=3, method=method).ideal
    legendre = {m[k]: sympy.Rational(1 - k % 2, k + 1) for k in range(6)}
    assert ideal.minimal_h_basis[0].as_expr().xreplace(legendre) == sympy.sympify("z1**3 - 3*z1/5")
    determinant = sympy.Matrix(3, 3, lambda i, j: m[i + j]).det()
    assert ideal.conditions in ((determinant,), (-determinant,))


def test_blocks_with_parameters_are_orthogonal():
    ideal = vanishing_ideal([(0, 0), (1, a), (0, 2), (2, 1)])
    for low in ideal.h_basis_block(2):
        for high in ideal.h_basis_block(3):
            assert sympy.cancel(sum(c * high.coeff_monomial(index) for index, c in low.terms())) == 0


def test_coefficients_of_the_ideals_own_field_come_back_in_lowest_terms():
    ideal = vanishing_ideal([(1, 1), (a, b)])
    product = ideal.variables[0] * ideal.inverse_system[1].as_expr()
    assert sympy.expand(ideal.reduction_steps(product)[1].coordinates[0] - ideal.multiplication_tables[0][1, 1]) == 0
