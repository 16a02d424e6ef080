"""Exact answers over number fields, rational functions and prime fields."""

import pickle
import random

import flint
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from signals import agrees, as_terms, signal
from sympy import I, Rational, cos, exp, pi, sin, sqrt, symbols

from exactprony import hankel_matrix, prony

x, y, z, a, b, q, k = symbols("x y z a b q k")
METHODS = pytest.mark.parametrize("method", ["auto", "hbasis"])
small = st.fractions(-4, 4, max_denominator=3)
nonzero = small.filter(bool)


@METHODS
@pytest.mark.parametrize(
    ("expression", "nodes"),
    [
        (sqrt(2) ** k + 3, {1, sqrt(2)}),
        (cos(pi * k / 5), {exp(I * pi / 5), exp(-I * pi / 5)}),
        ((1 + I) ** k + I * 2**k, {1 + I, 2}),
        (k * sqrt(3) ** k - sqrt(2) * (-1) ** k, {sqrt(3), -1}),
        (2 ** (k / 3), {sympy.cbrt(2)}),
        (a + b * q**k, {1, q}),
        (exp(3 * k / 10) + 2 * exp(-k), {exp(Rational(3, 10)), exp(-1)}),
        (pi * k + sqrt(2) * q**k, {1, q}),
        (sin(k), {exp(I), exp(-I)}),
        (sqrt(q) ** k + (-sqrt(q)) ** k, {sqrt(q), -sqrt(q)}),
    ],
)
def test_fields(expression, nodes, method):
    result = pickle.loads(pickle.dumps(prony(expression, variables=k, method=method)))
    assert {node for (node,) in result.nodes} == nodes and result.variables == (k,)
    for real in (False, True):
        assert agrees(result, lambda n: expression.subs(k, n), [(0,), (3,), (20,)], real)


@given(st.lists(st.tuples(small, small, nonzero), min_size=1, max_size=3), st.sampled_from([I, sqrt(2), a]))
@settings(max_examples=20)
def test_round_trip_over_each_field(parts, generator):
    terms = {(Rational(u) + Rational(v) * generator, 2): Rational(c) + generator for u, v, c in parts}
    result = prony(lambda i, j: sympy.expand(signal(terms)(i, j)))
    assert dict(zip(result.nodes, result.coefficients)) == terms


@pytest.mark.parametrize("period", range(1, 16))
def test_roots_of_unity(period):
    result = prony([int(n % period == 0) for n in range(2 * period + 1)])
    turns = sorted(sympy.nsimplify(w / (2 * pi * I)) % 1 for (w,) in result.frequencies)
    assert turns == [Rational(j, period) for j in range(period)] and set(result.coefficients) == {Rational(1, period)}


def test_the_field_grows_when_the_first_values_are_rational():
    result = prony(lambda n: 2**n + sqrt(2) * n * (n - 1) * (n - 2))
    assert result.multiplicities == (4, 1) and result(5) == 32 + 60 * sqrt(2)


def test_conditions_on_symbols():
    assert set(prony(a + b * q**k, variables=k).conditions) == {a, b, q - 1}
    assert prony([2, 5, 13, 35, 97]).conditions == ()


@pytest.mark.parametrize("dim", [2, 3])
def test_the_papers_two_term_example_in_symbols(dim):
    f0, f1 = symbols("f_0 f_omega")
    node = symbols(f"z1:{dim + 1}")
    f = signal({(1,) * dim: f0, node: f1})
    result = prony(f, dim=dim)
    assert dict(zip(result.nodes, result.coefficients)) == {(1,) * dim: f0, node: f1}
    assert len(hankel_matrix(f, 1, dim=dim).nullspace(simplify=True)) == dim - 1
    linear = [h for h in result.ideal.h_basis if h.total_degree() == 1]
    assert len(linear) == dim - 1
    assert all(sympy.cancel(h.as_expr().subs(dict(zip(h.gens, node)))) == 0 for h in linear)


@pytest.mark.parametrize("prime", [2, 3, 101, 2**61 - 1, 2**127 - 1])
@pytest.mark.parametrize("seed", range(4))
def test_prime_fields(prime, seed):
    rng = random.Random(seed)
    terms = {(rng.randrange(prime), rng.randrange(prime)): rng.randrange(1, prime) for _ in range(4)}
    result = prony(lambda i, j: signal(terms)(i, j) % prime, modulus=prime, max_terms=4)
    assert as_terms(pickle.loads(pickle.dumps(result))) == terms and result.status == "proved"
    assert all(
        sum(c * u**i * v**j for (i, j), c in g.terms()) % prime == 0
        for g in result.ideal.groebner_basis()
        for u, v in terms
    )


def test_multiplicity_above_the_characteristic():
    values = [sympy.binomial(n, 3) % 2 for n in range(10)]
    result = prony(values, modulus=2)
    assert result.multiplicities == (4,) and [result.as_expr().subs(x, n).doit() % 2 for n in range(10)] == values


def test_residues_bring_their_own_modulus_and_nodes_may_lie_in_an_extension():
    assert prony([flint.nmod(3**n + 1, 101) for n in range(5)]).modulus == 101
    assert len(prony([0, 1, 1, 2, 3, 5, 8], modulus=11).nodes) == 2
    fibonacci = prony([0, 1, 1, 2, 3, 5, 8], modulus=7)
    assert [fibonacci(n) for n in range(20, 30)] == [sympy.fibonacci(n) % 7 for n in range(20, 30)]
