"""The example scripts print what independent sources give."""

import runpy
from pathlib import Path

import flint
import sympy
from sympy.integrals.quadrature import gauss_legendre

from exactprony._base.precision import working_bits

EXAMPLES = Path(__file__).parents[2] / "examples"


def printed_by(name, capsys):
    """The lines below the heading."""
    runpy.run_path(str(EXAMPLES / name), run_name="__main__")
    return capsys.readouterr().out.splitlines()[1:]


def test_determinant_is_sympys(capsys):
    (line,) = printed_by("determinant.py", capsys)
    entries = sympy.symbols("a b c d f")
    matrix = sympy.Matrix(5, 5, lambda i, j: entries[abs(i - j)])
    assert sympy.sympify(line) == sympy.expand(matrix.det(method="berkowitz"))


def test_gauss_rule_is_arbs(capsys):
    lines = printed_by("gauss_rule.py", capsys)
    assert len(lines) == 20
    with working_bits(250):
        for k, line in enumerate(reversed(lines)):
            for text, true in zip(line.split(", "), flint.arb.legendre_p_root(20, k, weight=True)):
                assert abs(flint.arb(text) / true - 1) < 1e-49


def test_planar_measure_is_a_product_of_gauss_rules(capsys):
    atoms = [sympy.sympify(line) for line in printed_by("planar_measure.py", capsys)]
    rule = sorted(zip(*gauss_legendre(2, 30)))
    expected = [(x, y, v * w) for x, v in rule for y, w in rule]
    assert len(atoms) == 4
    assert all(abs(p - q) < 1e-28 for atom, true in zip(atoms, expected) for p, q in zip(atom, true))
