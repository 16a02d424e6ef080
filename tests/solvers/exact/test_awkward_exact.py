"""Exact input that a simpler solver would answer wrongly, or never."""

import math
import pickle
import random
from fractions import Fraction

import pytest
import sympy
from sympy import CRootOf, E, Function, I, Poly, Rational, acos, cos, exp, expand, pi, sqrt
from sympy.abc import a, b, k, x

from exactprony import InvalidSamples, LimitExceeded, NotEnoughSamples, PronyError, prony, vanishing_ideal

f0 = Function("f")(0)
plastic = CRootOf(x**3 - x - 1, 0)


@pytest.mark.parametrize(
    ("expression", "nodes"),
    [
        (sqrt(1 - a**2) ** k + a**k, {a, sqrt(1 - a**2)}),
        ((a + sqrt(a**2 + 1)) ** k, {a + sqrt(a**2 + 1)}),
        ((1 + sqrt(pi + 1)) ** k + I, {1, 1 + sqrt(pi + 1)}),
        (sqrt(a * b) ** k + sqrt(1 + sqrt(a + 1)), {1, sqrt(a * b)}),
        (cos(k * acos(a)), {a - sqrt(a**2 - 1), a + sqrt(a**2 - 1)}),
        (cos(k * acos(Rational(1, 3))), {(1 - sqrt(-8)) / 3, (1 + sqrt(-8)) / 3}),
        (f0**k + 2, {1, f0}),
        (plastic**k + 1, {1, plastic}),
    ],
)
def test_roots_and_unknown_constants(expression, nodes):
    result = pickle.loads(pickle.dumps(prony(expression, variables=k)))
    assert {z for (z,) in result.nodes} == nodes


def test_values_that_have_no_field():
    first, second = sympy.symbols("A B", commutative=False)
    with pytest.raises(InvalidSamples, match="does not commute"):
        prony([first**n * second - second * first**n for n in range(5)])
    with pytest.raises(InvalidSamples, match="up to a sign"):
        prony(sqrt(a**2 + 2 * a + 1) ** k, variables=k)
    with pytest.raises(LimitExceeded, match="symbol_degree"):
        prony(exp(10**6 * k) + exp(k))


@pytest.mark.parametrize(
    ("f", "point"),
    [
        (lambda *v: math.prod(v), (2, 3, 5, 7, 11, 13)),
        (lambda i, j: math.comb(i, 5) * math.comb(j, 5), (20, 30)),
        (lambda i: math.comb(i, 14), (50,)),
        (lambda i: i // 20, (99,)),
    ],
)
def test_callables_that_vanish_near_the_origin(f, point):
    assert prony(f, dim=len(point))(*point) == f(*point)


def test_a_poly_is_an_expression():
    assert prony(Poly(k**2 + 1, k)).as_expr() == k**2 + 1


@pytest.mark.parametrize("samples", [[0, 0, 1, 1, 2, 4, 7], [n % 5 for n in range(11)]])
def test_interpolation_at_algebraic_nodes_is_simplified(samples):
    result = prony(samples)
    [z] = result.ideal.variables
    assert result.ideal.interpolate([1] * len(result.nodes)).as_expr() == 1
    assert result.ideal.interpolate([node for (node,) in result.nodes]).as_expr() == z
    with pytest.raises(PronyError, match="holds one of the variables"):
        vanishing_ideal([1, 2]).interpolate([z, 0])


def test_a_multiple_node_in_a_prime_field_is_written_in_the_true_coordinates():
    assert prony([0, 1, 2, 3, 4], modulus=7, step=2).as_expr() == 4 * x
    for step in (7, Fraction(1, 7)):  # these have no inverse modulo 7
        assert prony([0, 1, 2, 3, 4], modulus=7, step=step)(12 * step) == 5


def test_counts_are_not_solved_exactly_unasked():
    counts = random.Random(0).choices(range(900, 1100), k=200)
    with pytest.raises(NotEnoughSamples, match=r"terms=100.*noise="):
        prony(counts)
    assert len(prony([sum(j**n for j in range(1, 51)) for n in range(100)]).nodes) == 50


def test_the_ball_of_a_coefficient_on_the_branch_cut():
    [c] = prony([expand((-E) ** n) for n in range(3)], origin=sqrt(2)).certify().coefficients
    assert complex(c) == pytest.approx(complex(-math.e) ** -math.sqrt(2)) and c.rad() < 1e-15


def test_a_list_of_coordinates():
    assert list(prony([0, 1, 1, 2, 3, 5, 8])([1, 20])) == [1, 6765]
