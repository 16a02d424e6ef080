"""Modulo a prime, nodes in an extension field are an answer."""

import pickle
import random

import flint
import pytest
import sympy
from sympy.abc import n, t, x, y, z

from exactprony import LimitExceeded, PronyError, prony

F = sympy.Function("F")


def register(polynomial, prime, start):
    """Term k of a shift register, from z^k modulo its polynomial."""
    ring = flint.fmpz_mod_poly_ctx(prime)
    modulus = ring([int(c) for c in sympy.Poly(polynomial, z).all_coeffs()[::-1]])
    return lambda k: sum(int(c) * v for c, v in zip(ring([0, 1]).pow_mod(k, modulus).coeffs(), start)) % prime


def residue(value, prime):
    value = sympy.Rational(value.doit())
    return value.p * pow(value.q, -1, prime) % prime


@pytest.mark.parametrize(
    "polynomial, prime, multiplicities",
    [
        (z**5 + z**2 + 1, 2, [1] * 5),
        ((z**2 + z + 1) ** 3 * (z + 1), 2, [1, 3, 3]),
        ((z**2 + 1) ** 4 * z**2, 3, [2, 4, 4]),
        ((z**3 + z + 1) ** 2 * (z**2 + 2), 5, [1, 1, 2, 2, 2]),
        (z**2 + 1, 2**127 - 1, [1, 1]),
    ],
    ids=str,
)
def test_a_shift_register(polynomial, prime, multiplicities):
    order = int(sympy.degree(polynomial))
    f = register(polynomial, prime, [0] * (order - 1) + [1])
    result = pickle.loads(pickle.dumps(prony([f(k) for k in range(2 * order + 1)], modulus=prime)))
    assert sorted(result.multiplicities) == multiplicities and result(10**18) == f(10**18)
    [rule], cases = result.recurrences(F, n), result.as_piecewise(n)
    assert rule.lhs == F(n + order)
    for k in (0, 1, 41):
        assert residue(rule.rhs.subs(n, k).replace(F, lambda j: f(int(j))), prime) == f(k + order)
        assert residue(result.as_expr(n).subs(n, k), prime) == residue(cases.subs(n, k), prime) == f(k)
    top, bottom = sympy.fraction(result.generating_function(t))
    gap = sympy.Poly(sum(f(k) * t**k for k in range(30)) * bottom - top, t, modulus=prime)
    assert gap.rem(sympy.Poly(t**30, t, modulus=prime)).is_zero


@pytest.mark.parametrize("prime", [2, 3, 7])
@pytest.mark.parametrize("seed", range(3))
def test_two_variables_with_repeated_factors(prime, seed):
    rng = random.Random(seed)
    first, second = (
        register(polynomial, prime, [rng.randrange(prime) for _ in range(3)] + [1])
        for polynomial in ((z**2 - z - 1) ** 2, (z**3 - z - 1) * (z + seed))
    )

    def f(i, j):
        return (first(i + seed * j) * second(j) + first(j)) % prime

    result = prony(f, modulus=prime, max_terms=20)
    assert result.status == "proved" and result(10**18, 10**15 + 1) == f(10**18, 10**15 + 1)
    assert residue(result.as_expr(x, y).subs({x: 9, y: 4}), prime) == f(9, 4)
    for rule in result.recurrences(F, x, y):
        gap = (rule.lhs - rule.rhs).subs({x: 50, y: 61}).replace(F, lambda i, j: f(int(i), int(j)))
        assert gap % prime == 0


def test_a_node_shows_its_minimal_polynomial():
    result = prony([0, 0, 1, 0, 1, 1, 1], modulus=2)
    assert [(node.poly.as_expr(), node.index) for (node,) in result.nodes] == [(z**3 + z + 1, k) for k in range(3)]
    assert "z**3 + z + 1" in str(result) and "z^{3} + z + 1" in sympy.latex(result.nodes[0][0])
    assert result.nodes[0][0] ** 7 == 1 and pickle.loads(pickle.dumps(result.nodes)) == result.nodes


def test_another_grid():
    result = prony([0, 1, 1, 2, 3, 5, 1], modulus=7, origin=1, step=2)
    assert result(21) == 55 % 7 == residue(result.as_expr(n).subs(n, 21), 7)
    with pytest.raises(PronyError, match="off the grid"):
        result(20)


def test_what_residues_do_not_have():
    result = prony([0, 1, 1, 2, 3, 5, 8], modulus=998244353)
    with pytest.raises(LimitExceeded, match="period"):
        result.as_piecewise()
    with pytest.raises(PronyError, match="no complex numbers"):
        result.evalf()
