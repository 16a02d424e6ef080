"""Exact nodes keep their values and their order, whatever SymPy does with them."""

import copy
import pickle

import flint
import mpmath
import pytest
import sympy
from sympy.abc import a, x, z

from exactprony import prony

HANDLES = {
    "doit": lambda value: value.doit(),
    "simplify": sympy.simplify,
    "subs": lambda value: value.subs(z, 5),
    "pickle": lambda value: pickle.loads(pickle.dumps(value)),
    "deepcopy": copy.deepcopy,
    "text": lambda value: sympy.sympify(str(value)),
}


def impulse_response(polynomial):
    _, *lower = sympy.Poly(polynomial, z).monic().all_coeffs()
    values = [0] * (len(lower) - 1) + [1]
    while len(values) <= 2 * len(lower):
        values.append(sympy.expand(-sum(c * v for c, v in zip(lower, reversed(values)))))
    return values


def by_sympy(value):
    """From SymPy's own isolation of the root that has this polynomial and index."""
    roots = {root: root.eval_approx(15) for root in value.atoms(sympy.CRootOf)}
    return complex(value.xreplace(roots))


# SymPy takes a factor out of the roots of the first three.
@pytest.mark.parametrize(
    "polynomial", [z**4 + 3 * z**3 + 162, z**3 + 4 * z + 24, z**4 + 8 * z + 48, 8 * z**3 - 2 * z + 3]
)
def test_a_node_keeps_its_value(polynomial):
    for (node,) in prony(impulse_response(polynomial)).nodes:
        value = complex(node)
        assert abs(complex(polynomial.subs(z, value))) < 1e-9
        for name, handle in HANDLES.items():
            assert abs(by_sympy(handle(node)) - value) < 1e-9, name


def test_a_root_can_be_replaced_by_its_sympy_name():
    result = prony(impulse_response(z**3 - z - 1))
    assert result.coefficients[2].subs(sympy.CRootOf(z**3 - z - 1, 0), a).free_symbols == {a}
    assert prony([4, 1, 1, 1, 1]).as_expr().subs(sympy.KroneckerDelta(0, x), a) == 3 * a + 1


def test_roots_over_symbols_pickle_and_take_values():
    nodes = prony(impulse_response(z**3 - a * z - 1)).nodes
    assert pickle.loads(pickle.dumps(nodes)) == nodes
    values = [complex(node.subs(a, 2)) for (node,) in nodes]
    assert sorted(v.real for v in values) == pytest.approx([-1, (1 - 5**0.5) / 2, (1 + 5**0.5) / 2])


@pytest.mark.parametrize("digits", [3, 15, 200])
def test_the_order_does_not_depend_on_the_precision(digits):
    close = sympy.Rational(sympy.sqrt(2).n(70))
    nodes = sorted([sympy.sqrt(2), close], key=lambda node: node.n(100))
    nodes = [1 - 2 * sympy.I, 1 - sympy.I, 1, *nodes]
    with mpmath.workdps(digits), flint.ctx.workdps(digits):
        result = prony([sympy.expand(sum(node**k for node in nodes)) for k in range(11)])
        assert [node for (node,) in result.nodes] == nodes
