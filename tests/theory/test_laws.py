"""The paper's lemmas and theorems, on every back end and by both routes."""

import functools
import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from signals import sampled, simplex
from sympy import Matrix, Poly, Rational

from exactprony import PronyError, hankel_matrix, prony, vanishing_ideal

GEOMETRIES = {
    "generic": [(1, 1), (2, 1), (1, 3), (-2, 2)],
    "line": [(1, 2), (-1, -2), (2, 4)],
    "conic": [(t, t * t) for t in (Fraction(1, 2), 1, -1, Fraction(3, 2), Fraction(-1, 2), Fraction(-3, 2))],
    "grid": [(1, 1), (1, 2), (2, 1), (2, 2)],
    "complex": [(sympy.I, 1), (1, 1 + sympy.I), (2, -1), (-1, -sympy.I)],
    "three variables": [(1, 2, 1), (2, 1, 1), (-1, 1, 2), (1, -1, -2), (2, 2, -1)],
}
TOLERANCE = {"exact": 0, "numpy": 1e-9, "arb": 1e-28, "mpmath": 1e-28}


@functools.cache
def solved(geometry, backend, method):
    terms = {tuple(map(sympy.S, node)): k + 1 for k, node in enumerate(GEOMETRIES[geometry])}
    dim = len(GEOMETRIES[geometry][0])
    samples = {k: sympy.expand(v) for k, v in sampled(terms, simplex(dim, 8 if dim == 2 else 6)).items()}
    return prony(samples, backend=backend, method=method), list(terms), samples


@pytest.fixture(
    params=[(g, "auto") for g in GEOMETRIES] + [(g, "hbasis") for g in ("line", "grid", "complex")], ids=str
)
def case(request, backend):
    geometry, method = request.param
    return solved(geometry, backend, method)


def is_zero(thing, result):
    entries = thing.coeffs() if isinstance(thing, Poly) else thing if isinstance(thing, sympy.MatrixBase) else [thing]
    return all(abs(complex(sympy.expand(entry))) <= TOLERANCE[result.backend] for entry in entries)


def at(p, node):
    return sympy.expand(sum(c * math.prod(z**k for z, k in zip(node, index)) for index, c in p.terms()))


def column(p, dim, degree):
    monomials = sorted(simplex(dim, degree), key=lambda index: (sum(index), [-k for k in index]))
    terms = dict(p.terms())
    return Matrix([terms.get(index, 0) for index in monomials])


def inner(p, q, weight=lambda index: 1):
    other = dict(q.terms())
    return sum(sympy.conjugate(c) * other.get(index, 0) * weight(index) for index, c in p.terms())


def leading_form(p):
    return Poly.from_dict({index: c for index, c in p.terms() if sum(index) == p.total_degree()}, *p.gens)


def test_nodes_come_back(case):
    result, nodes, _ = case
    assert len(result.nodes) == len(nodes) and result.status == "checked"
    for k, node in enumerate(nodes):
        [place] = [j for j, found in enumerate(result.nodes) if is_zero(Matrix(found) - Matrix(node), result)]
        assert is_zero(sympy.S(result.coefficients[place]) - (k + 1), result)


def test_kernel_is_the_ideal(case):
    result, nodes, samples = case
    dim, top = len(nodes[0]), len(result.hilbert_function) - 1
    hankel = hankel_matrix(samples, top - 1, top)
    scale = max(abs(complex(entry)) for entry in hankel)
    for h in result.ideal.h_basis:
        assert is_zero(hankel * column(h, dim, top) / int(scale), result)
        assert all(is_zero(at(h, node), result) for node in nodes)
    assert len(result.ideal.h_basis) == hankel.cols - len(nodes)


def test_hilbert_function_is_the_rank_of_the_vandermonde_matrix(case):
    result, nodes, _ = case
    for k, rank in enumerate(result.hilbert_function):
        rows = [[math.prod(map(pow, node, index)) for index in simplex(len(node), k)] for node in nodes]
        assert Matrix(rows).expand().to_DM().rank() == rank
    assert result.hilbert_function[-2:] == (len(nodes),) * 2 and result.hilbert_function[-3] < len(nodes)


def test_polynomials_split_into_inverse_system_and_ideal(case):
    result, nodes, _ = case
    ideal, dim, top = result.ideal, len(nodes[0]), len(result.hilbert_function) - 1
    both = Matrix.hstack(*(column(p, dim, top) for p in ideal.inverse_system + ideal.h_basis))
    assert both.is_square and abs(np.linalg.det(np.array(both.evalf(), dtype=complex))) > 1e-6
    for b in ideal.inverse_system:
        assert b.is_homogeneous
        assert all(is_zero(inner(b, leading_form(h)), result) for h in ideal.h_basis)


def test_blocks_of_the_h_basis_are_orthogonal(case):
    result, _, _ = case
    basis = result.ideal.h_basis
    assert [h.total_degree() for h in basis] == sorted(h.total_degree() for h in basis)
    assert all(is_zero(inner(g, h), result) for g in basis for h in basis if g.total_degree() < h.total_degree())


def test_reduction_divides_and_never_raises_the_degree(case):
    result, nodes, _ = case
    ideal = result.ideal
    z1, z2, *_ = ideal.variables
    for p in (z1 - 3, z1 * z2 + Rational(1, 3), (z1**4 * z2**2 - 2 * z2**5 + z1) / 64):
        quotients, remainder = ideal.reduce(p)
        total = sum(q.as_expr() * h.as_expr() for q, h in zip(quotients, ideal.h_basis, strict=True))
        assert is_zero(Poly(sympy.expand(total + remainder.as_expr() - p), *ideal.variables), result)
        degree = Poly(p, *ideal.variables).total_degree()
        assert remainder.total_degree() <= degree
        assert all(q.is_zero or q.total_degree() + h.total_degree() <= degree for q, h in zip(quotients, ideal.h_basis))
        assert all(is_zero(at(remainder, node) - at(Poly(p, *ideal.variables), node), result) for node in nodes)
        assert is_zero(Poly((remainder.as_expr() - ideal.normal_form(p).as_expr()).expand(), z1, z2, *_), result)


def test_tables_commute_and_multiply(case):
    result, nodes, _ = case
    ideal = result.ideal
    first, second, *_ = ideal.multiplication_tables
    assert is_zero(first * second - second * first, result)
    for axis, table in enumerate(ideal.multiplication_tables):
        for node in nodes:
            values = Matrix([[at(b, node) for b in ideal.inverse_system]])
            assert is_zero(values * table - node[axis] * values, result)


def test_lagrange_polynomials_are_eigenvectors(case):
    result, _, _ = case
    ideal = result.ideal
    for k, (polynomial, node) in enumerate(zip(ideal.lagrange_basis, result.nodes, strict=True)):
        node = [sympy.sympify(z) for z in node]
        for j, other in enumerate(result.nodes):
            assert is_zero(at(polynomial, [sympy.sympify(z) for z in other]) - int(j == k), result)
        for variable, z in zip(ideal.variables, node):
            image = ideal.normal_form(variable * polynomial.as_expr()).as_expr()
            assert is_zero(Poly((image - z * polynomial.as_expr()).expand(), *ideal.variables), result)


def test_membership(case):
    result, nodes, _ = case
    z1, z2, *_ = result.ideal.variables
    product = math.prod(z1 + 2 * z2 - node[0] - 2 * node[1] for node in nodes)
    assert product in result.ideal and 0 in result.ideal and all(h in result.ideal for h in result.ideal.h_basis)
    assert product + Rational(1, 1000) not in result.ideal and z1 - nodes[0][0] not in result.ideal


@pytest.mark.parametrize(
    ("nodes", "hilbert", "last_form", "p", "normal_form"),
    [
        ([(1, 1), (2, 3)], (1, 2, 2), "z1 + 2*z2", "z1", "(z1 + 2*z2 + 2)/5"),
        ([(1, 2), (3, 4), (5, 6)], (1, 2, 3, 3), "z1**2 + z1*z2 + z2**2", "z1", "(z1 + z2 - 1)/2"),
        (
            [(1, 1), (2, 1), (1, 3), (4, 5)],
            (1, 3, 4, 4),
            "3*z1**2 + 6*z1*z2 + 4*z2**2",
            "z1**2",
            "(9*z1**2 + 18*z1*z2 + 12*z2**2 + 138*z1 - 66*z2 - 50)/61",
        ),
    ],
)
@pytest.mark.parametrize("method", ["auto", "hbasis"])
def test_worked_values(nodes, hilbert, last_form, p, normal_form, backend, method):
    result = prony(sampled(dict.fromkeys(nodes, 1), simplex(2, 6)), backend=backend, method=method)
    for ideal in (result.ideal, vanishing_ideal(nodes, backend=backend)):
        form, found = Poly(last_form, *ideal.variables), ideal.inverse_system[-1]
        assert result.hilbert_function == ideal.hilbert_function == hilbert
        assert is_zero(Poly(found.as_expr() * form.LC() / found.LC() - form.as_expr(), *ideal.variables), result)
        difference = ideal.normal_form(sympy.S(p)).as_expr() - sympy.S(normal_form)
        assert is_zero(Poly(difference.expand(), *ideal.variables), result)


def test_interpolation_takes_symbols_and_keeps_the_order_of_the_points(backend):
    points, a = [(3, 1), (0, 2), (1, -1)], sympy.Symbol("a")
    ideal = vanishing_ideal(points, backend=backend)
    interpolant = ideal.interpolate([a, 2, Fraction(1, 3)])
    for point, value in zip(points, [5, 2, Rational(1, 3)]):
        assert abs(at(interpolant, point).subs(a, 5) - value) <= TOLERANCE[backend]
    with pytest.raises(PronyError, match="2 values for 3 nodes"):
        ideal.interpolate([1, 2])


def test_apolar_product_gives_the_least_interpolation_space(backend):
    # On a line through the origin with direction v, the least space is spanned by the powers of v·z.
    ideal = vanishing_ideal([(0, 0), (1, 2), (2, 4), (-1, -2)], backend=backend).with_inner_product("apolar")
    z1, z2 = ideal.variables
    for k, b in enumerate(ideal.inverse_system):
        difference = Poly((b.as_expr() / b.LC() - (z1 + 2 * z2) ** k).expand(), z1, z2)
        assert max(map(abs, difference.coeffs())) <= TOLERANCE[backend]


@pytest.mark.parametrize(("geometry", "degrees"), [("line", [1, 3]), ("grid", [2, 2]), ("conic", [2, 3])])
def test_minimal_h_basis_of_a_complete_intersection(geometry, degrees, backend):
    ideal = solved(geometry, backend, "auto")[0].ideal
    assert [h.total_degree() for h in ideal.minimal_h_basis] == degrees
    assert all(h in ideal.h_basis for h in ideal.minimal_h_basis)


@pytest.mark.parametrize("order", ["lex", "grlex", "grevlex"])
@pytest.mark.parametrize("geometry", GEOMETRIES)
def test_groebner_basis_agrees_with_sympy(geometry, order):
    ideal = solved(geometry, "exact", "auto")[0].ideal
    for generators in (ideal.h_basis, ideal.minimal_h_basis):
        expected = sympy.groebner([h.as_expr() for h in generators], *ideal.variables, order=order, field=True)
        assert [g.as_expr().expand() for g in ideal.groebner_basis(order)] == [g.expand() for g in expected.exprs]


def test_ideal_of_a_multiple_node_annihilates_the_signal(backend):
    def f(x, y):
        return (x * y + 1) * 2**x * 3**y + 5**y

    result = prony(f, backend=backend)
    assert len(result.ideal.inverse_system) == 5
    for h in result.ideal.h_basis:
        assert is_zero(sum(c * f(i + 1, j + 2) for (i, j), c in h.terms()) / 10**4, result)
    with pytest.raises(PronyError, match="multiplicity 4"):
        _ = result.ideal.lagrange_basis


def test_lagrange_basis_at_irrational_nodes():
    for samples in ([0, 1, 1, 2, 3, 5, 8], [0, 0, 1, 1, 2, 4, 7]):
        result = prony(samples)
        for k, polynomial in enumerate(result.ideal.lagrange_basis):
            roots = {root: root.eval_approx(20) for (node,) in result.nodes for root in node.atoms(sympy.CRootOf)}
            rounded = [
                polynomial.as_expr().xreplace({polynomial.gen: node}).xreplace(roots) for (node,) in result.nodes
            ]
            values = list(map(complex, rounded))
            assert values == pytest.approx([int(j == k) for j in range(len(values))], abs=1e-14)


def test_the_zero_signal_has_the_unit_ideal(backend):
    ideal = prony([[0] * 3] * 3, backend=backend).ideal
    z1, z2 = ideal.variables
    assert [h.total_degree() for h in ideal.h_basis] == [0] and ideal.inverse_system == ideal.lagrange_basis == ()
    (quotient,), remainder = ideal.reduce(z1 * z2 + 1)
    assert remainder.is_zero and 1 in ideal and (quotient * ideal.h_basis[0]).as_expr().subs({z1: 2, z2: 3}) - 7 == 0
    assert [table.shape for table in ideal.multiplication_tables] == [(0, 0)] * 2


def test_normal_form_of_a_high_power():
    ideal = prony([0, 1, 1, 2, 3, 5, 8]).ideal
    [z] = ideal.variables
    assert ideal.normal_form(z**5000).as_expr() == sympy.fibonacci(5000) * z + sympy.fibonacci(4999)


def test_polynomials_with_foreign_coefficients():
    ideal, a = vanishing_ideal([(1, 1), (2, 3)]), sympy.Symbol("a")
    z1, z2 = ideal.variables
    assert (a + sympy.sqrt(2)) * (2 * z1 - z2 - 1) in ideal and a * z1 not in ideal
    assert (ideal.normal_form(a * z1).as_expr() - a * (z1 + 2 * z2 + 2) / 5).expand() == 0
    with pytest.raises(PronyError, match="no polynomial"):
        ideal.reduce(1 / z1)
