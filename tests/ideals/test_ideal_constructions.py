"""Ideals from generators, from fat points and as annihilators: their zeros, dual spaces and equality."""

import math
import pickle
import random

import mpmath
import numpy as np
import pytest
import sympy
from sympy import I, Poly, Rational, sqrt
from sympy.abc import a, b, x, y, z

from exactprony import (
    LimitExceeded,
    PrecisionError,
    PronyError,
    annihilator,
    polynomial_ideal,
    prony,
    vandermonde_matrix,
    vanishing_ideal,
)

SYSTEMS = {
    "circle and hyperbola": ([x**2 + y**2 - 13, x * y - 6], [(-3, -2), (-2, -3), (2, 3), (3, 2)], [1, 1, 1, 1]),
    "zeros at infinity": ([x * y - 1, x**2 - 4 * x], [(4, Rational(1, 4))], [1]),
    "osculating": ([y - x**3, y * (x - 1)], [(0, 0), (1, 1)], [3, 1]),
    "not Gorenstein": ([(x - 2) ** 2, (x - 2) * y, y**2], [(2, 0)], [3]),
    "conjugate doubles": ([(x**2 + 1) ** 2, y - x**2], [(-I, -1), (I, -1)], [2, 2]),
    "no zeros": ([x * y - 1, x], [], []),
}


def applied(q, p, zero):
    """q(∂)·p at a point."""
    terms = (c * sympy.diff(p, *zip(q.gens, index)) for index, c in q.terms())
    return sympy.expand(sum(terms).subs(dict(zip(q.gens, zero))))


@pytest.mark.parametrize("kind", ["exact", "precision", "floats"])
@pytest.mark.parametrize("name", SYSTEMS)
def test_zeros_and_dual_spaces(name, kind):
    generators, zeros, multiplicities = SYSTEMS[name]
    given = [sympy.expand(0.7 * g) for g in generators] if kind == "floats" else generators
    ideal = polynomial_ideal(given, (x, y), **({"precision": 30} if kind == "precision" else {}))
    assert list(ideal.multiplicities) == multiplicities == list(map(len, ideal.dual_basis))
    assert ideal.hilbert_function[-1] == len(ideal.inverse_system) == sum(multiplicities)
    assert kind != "exact" or list(ideal.zeros) == zeros
    np.testing.assert_allclose(np.array(ideal.zeros, dtype=complex), np.array(zeros, dtype=complex), atol=1e-14)
    assert all(g in ideal for g in given) and (x - 7 in ideal) == (not zeros)
    for zero, space in zip(zeros, ideal.dual_basis):
        assert all(abs(applied(q, m * g, zero)) < 1e-12 for q in space for g in generators for m in (1, x, y))
        assert len({min(q.monoms(), key=lambda index: (sum(index), index[1])) for q in space}) == len(space)


@pytest.mark.parametrize("modulus", [None, 2, 32003])
@pytest.mark.parametrize("seed", range(4))
def test_groebner_bases_agree_with_sympy(seed, modulus):
    rng, variables = random.Random(seed), (x, y, z)
    lower = [1, x, y, z, x * y, y * z]
    generators = [v**2 * (v if v == x else 1) + sum(rng.randint(-3, 3) * m for m in lower[:4]) for v in variables]
    generators[1] += generators[2] * rng.choice(lower)  # so that leading forms cancel
    ideal = polynomial_ideal(generators, modulus=modulus)
    expected = sympy.groebner(generators, order="grevlex", **({"modulus": modulus} if modulus else {"domain": "QQ"}))
    assert [g.as_expr() for g in ideal.groebner_basis()] == [g.as_expr() for g in expected.polys]
    assert sum(ideal.multiplicities) == 12


@pytest.mark.parametrize("modulus", [101, 2**64 - 59, 2**89 - 1])
@pytest.mark.parametrize("dim", [1, 2, 3])
def test_residue_polynomials_are_those_that_sympy_would_build(dim, modulus):
    points = [point[:dim] for point in [(0, 0, 1), (1, 0, 1), (2, 5, 1), (3, 0, 7)]]
    ideal = vanishing_ideal(points, modulus=modulus)
    for p in (*ideal.groebner_basis("lex"), *ideal.h_basis, *ideal.inverse_system):
        assert p == Poly(p.as_expr(), *ideal.variables, modulus=modulus)
        assert (p in ideal.inverse_system) != all(p(*point) % modulus == 0 for point in points)


@pytest.mark.parametrize("order", ["lex", "grlex", "grevlex"])
def test_groebner_basis_of_a_grid(order):
    basis = vanishing_ideal([(i, j) for i in range(5) for j in range(3)], variables=(x, y)).groebner_basis(order)
    assert {g.as_expr() for g in basis} == {sympy.expand(sympy.ff(x, 5)), sympy.expand(sympy.ff(y, 3))}


@pytest.mark.parametrize("one", [1, 1.0])
@pytest.mark.parametrize(("generators", "dimension"), [([x * y, x * z], 2), ([y - x**2, z - x * y], 1), ([0], 3)])
def test_infinitely_many_zeros(generators, dimension, one):
    with pytest.raises(PronyError, match=f"infinitely many zeros, a set of dimension {dimension}"):
        polynomial_ideal([one * g for g in generators], (x, y, z))


def test_precision_gives_the_same_bases_in_numbers():
    exact, rounded = (polynomial_ideal([x**3 - y - 1, x * y**2 - 2], **options) for options in ({}, {"precision": 50}))
    difference = rounded.normal_form(x**4).as_expr() - exact.normal_form(x**4).as_expr()
    assert rounded.hilbert_function == exact.hilbert_function and max(map(abs, Poly(difference).coeffs())) < 1e-45
    with mpmath.workdps(50):
        assert max(abs(u * v**2 - 2) for u, v in rounded.zeros) < 1e-48


def test_ill_conditioned_zeros_are_not_merged():
    ideal = polynomial_ideal((x - 0.25) ** 2 * math.prod(x - k for k in range(1, 11)))
    assert ideal.multiplicities == (2, *[1] * 10)
    assert [zero for (zero,) in ideal.zeros] == pytest.approx([0.25, *range(1, 11)], rel=1e-9)


def test_noise_decides_whether_generators_meet():
    generators = [x - 0.1, x**2 - 0.0101]
    assert polynomial_ideal(generators).zeros == ()
    assert polynomial_ideal(generators, noise=1e-3).zeros[0] == pytest.approx([0.1], abs=1e-3)


def test_zeros_in_an_extension_of_a_prime_field():
    ideal = polynomial_ideal([Poly(x**2 + 1, x, y, modulus=7), Poly(y**2, x, y, modulus=7)])
    assert ideal.modulus == 7 and ideal.multiplicities == (2, 2)
    with pytest.raises(PronyError, match="vanish modulo 3"):
        _ = polynomial_ideal(x**4, modulus=3).dual_basis


def test_fat_points(backend):
    ideal = vanishing_ideal([(1, 2), (0, 0), (3, 1)], [2, 3, 1], (x, y), backend=backend)
    assert ideal.zeros == ((1, 2), (0, 0), (3, 1)) and ideal.multiplicities == (3, 6, 1)
    assert (y - 2 * x) ** 2 * (x - 3 * y) in ideal and (y - 2 * x) * (x - 3 * y) ** 2 not in ideal
    if backend == "exact":
        assert ideal == polynomial_ideal(ideal.minimal_h_basis)
        assert [q.as_expr() for q in ideal.dual_basis[1]] == [1, x, y, x**2, x * y, y**2]


@pytest.mark.parametrize("forms", [[x**3 + y**3], [x**2 * y + x], [x**2, x * y**2], [(x + 2 * y) ** 4]], ids=str)
def test_annihilator(forms):
    ideal = annihilator(forms, (x, y))
    for h in ideal.h_basis:
        assert all(sum(c * sympy.diff(f, x, i, y, j) for (i, j), c in h.terms()).expand() == 0 for f in forms)
    derivatives = [Poly(sympy.diff(f, x, i, y, j), x, y) for f in forms for i in range(5) for j in range(5)]
    rows = [[d.coeff_monomial((i, j)) for i in range(5) for j in range(5)] for d in derivatives]
    assert ideal.zeros == ((0, 0),) and ideal.multiplicities == (np.linalg.matrix_rank(np.array(rows, float)),)
    for rounded in (annihilator(forms, (x, y), precision=20), annihilator([0.3 * f for f in forms], (x, y))):
        assert rounded.hilbert_function == ideal.hilbert_function and all(h in rounded for h in ideal.h_basis)


def test_dual_space_of_a_sum(backend):
    ideal = prony(lambda i, j: (i + j) * 2**i * 3**j + 5**j, backend=backend).ideal
    [one], [_, slope] = ideal.dual_basis
    assert ideal.multiplicities == (1, 2) and one.total_degree() == 0
    assert [complex(c) for c in slope.coeffs()] == pytest.approx([1, 3 / 2])


@pytest.mark.parametrize(
    "make",
    [
        lambda a, b: polynomial_ideal([a * x * y - 1, x - b * y], (x, y)),
        lambda a, b: polynomial_ideal([a * x, y**2 - b], (x, y)),
        lambda a, b: annihilator(a * x**2 + b * x * y, (x, y)),
        lambda a, b: vanishing_ideal([(0, 0), (1, a), (b, 2), (2, 1)], variables=(x, y)),
    ],
)
def test_bases_specialise_where_no_condition_vanishes(make):
    generic, special = make(a, b), 0
    for values in ({a: i, b: j} for i in range(3) for j in range(3)):
        if any(condition.subs(values) == 0 for condition in generic.conditions):
            special += 1
            continue
        ideal = make(*values.values())
        assert ideal.hilbert_function == generic.hilbert_function
        assert all(h.as_expr().subs(values) in ideal for h in generic.h_basis)
    assert 0 < special < 9 and make(1, 3).conditions == ()


def test_equal_ideals_are_equal_and_hash_alike():
    golden = [(1 + sqrt(5)) / 2, (1 - sqrt(5)) / 2]
    families = [
        [prony([0, 1, 1, 2, 3, 5]).ideal, vanishing_ideal(golden), polynomial_ideal(z**2 - z - 1)],
        [polynomial_ideal([x - 1, y**2], v) for v in ((x, y), (y, x))] + [polynomial_ideal([x - 1 + y**2, y**2])],
        [annihilator([x, y]), vanishing_ideal([(0, 0)], 2, (x, y)).with_inner_product("apolar")],
        [polynomial_ideal([y - 1, x**2])],
        [vanishing_ideal([1, 2])],
        [vanishing_ideal([1, 2], modulus=7), vanishing_ideal([9, 8], modulus=7)],
        [vanishing_ideal([1, 2], variables=x)],
        [vanishing_ideal([1.0, 2.0])],
    ]
    assert all(ideal == family[0] for family in families for ideal in family)
    assert len({ideal for family in families for ideal in family}) == len(families)


def test_foreign_symbols_get_an_error_and_z_stands_for_z1():
    plane, line = vanishing_ideal([(0, 1), (1, 0)]), vanishing_ideal([1, 2])
    z1, _ = plane.variables
    for p in (x * y, a * b, z1 * y, z1 * sympy.Symbol("z3"), z):
        for use in (plane.__contains__, plane.normal_form, plane.reduce, plane.reduction_steps):
            with pytest.raises(PronyError, match="does not know"):
                use(p)
    assert (z - 1) * (z - 2) in line and z - 1 not in line and line.normal_form(z**2).as_expr() == 3 * z1 - 2


def test_powers_that_stay_small_may_be_of_any_degree():
    k = 10**18
    assert x**k - 1 in polynomial_ideal(x**4 - 1)
    assert polynomial_ideal((x - 1) ** 2).normal_form(x**k).as_expr() == k * (x - 1) + 1
    assert x**k - pow(3, k, 101) in polynomial_ideal(x - 3, modulus=101)


def test_ideals_pickle():
    for ideal in (polynomial_ideal(x**2 - 2, precision=20), annihilator(x**2, modulus=5), vanishing_ideal([1.5], 2)):
        copy = pickle.loads(pickle.dumps(ideal))
        assert (copy.zeros, copy.h_basis) == (ideal.zeros, ideal.h_basis)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: polynomial_ideal(1 / x - 1), PronyError, "no polynomial"),
        (lambda: polynomial_ideal([1]), PronyError, "variables="),
        (lambda: polynomial_ideal(x**100_000 - 1), LimitExceeded, "matrix"),
        (lambda: polynomial_ideal([(x + y + 1) ** 100_000, x]), LimitExceeded, "power"),
        (lambda: polynomial_ideal(x, terms=1), TypeError, "terms"),
        (lambda: annihilator(x**3, modulus=3), PronyError, "above all exponents"),
        (lambda: vanishing_ideal([1, 2], [1]), PronyError, "1 orders for 2 points"),
        (lambda: vanishing_ideal([1, 2], {2: 1, 1: 2}), PronyError, "Give a list"),
        (lambda: vanishing_ideal([(0, 0)], 1000), LimitExceeded, "matrix"),
        (lambda: vanishing_ideal([(0, 0)]).h_basis_block(10**6), LimitExceeded, "matrix"),
        (lambda: Poly(z + 5, modulus=7) in vanishing_ideal([2]), PronyError, "modulo 7"),
        (lambda: z**10**12 in vanishing_ideal([1, 3]), LimitExceeded, "digits"),
        (lambda: polynomial_ideal(z**2 - z - 1).normal_form(z**10**12), LimitExceeded, "digits"),
        (lambda: z**10**30 in vanishing_ideal([2], modulus=7), PronyError, "degree"),
        (lambda: prony([0, 1, 1, 2, 3, 5]).factorization(10**6), LimitExceeded, "Vandermonde"),
        (lambda: prony([1e10**k for k in range(5)]).factorization(40), PrecisionError, "range of float64"),
        (lambda: vandermonde_matrix([3], 10**6), LimitExceeded, "Vandermonde"),
        (lambda: vanishing_ideal([1], 0), PronyError, "at least 1"),
        (lambda: vanishing_ideal([(x, 1)], variables=(x, y)), PronyError, "occurs in the points"),
    ],
)
def test_refusals(call, error, message):
    with pytest.raises(error, match=message):
        call()
