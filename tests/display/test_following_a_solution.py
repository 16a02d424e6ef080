"""A student who has only the printed page can redo every step of a worked solution."""

import math
import re
from functools import cache

import numpy as np
import pytest
import sympy
from sympy.abc import a, b, c, p, q, x, y

import exactprony as ep
from exactprony import PronyError, prony

z1, z2, z3 = sympy.symbols("z1:4")
PLANE = [(1, 1), (2, 1), (1, 3), (4, 5)]
SPACE = [(k + 2, k * k + 1, 3 - k) for k in range(5)]
CROWD = [(1, 1, 1, 1), (2, 1, 1, 1), (1, 2, 1, 1), (1, 1, 2, 1), (1, 1, 1, 2), (2, 2, 1, 1)]


def sum_over(nodes, **options):
    def f(*index):
        return sum(math.prod(z**k for z, k in zip(node, index)) for node in nodes)

    return prony(f, dim=len(nodes[0]), **options)


def at(names, nodes):
    return [dict(zip(sympy.symbols(names, seq=True), node)) for node in nodes]


# For each case the solution, and the points at which its H-basis must vanish.
CASES = {
    "plane": (lambda: sum_over(PLANE).explain(), at("z1 z2", PLANE)),
    "space": (lambda: sum_over(SPACE).explain(), at("z1:4", SPACE)),
    "a basis that is cut": (lambda: sum_over(CROWD).explain(), at("z1:5", CROWD)),
    "beyond the cut": (lambda: sum_over(CROWD).explain(reduce=z2 * z3**2), at("z1:5", CROWD)),
    "symbols": (lambda: prony(a + b * p**x * q**y, variables=(x, y)).explain(), at("z1 z2", [(1, 1), (p, q)])),
    "three symbols": (lambda: prony(a**x + b**x + c**x, variables=x).explain(), at("z", [(a,), (b,), (c,)])),
    "high degree": (lambda: sum_over(PLANE).explain(reduce=z1**4 * z2 - 7 * z2 + 1), at("z1 z2", PLANE)),
    "apolar": (lambda: sum_over(PLANE).explain(inner_product="apolar", degree=4), at("z1 z2", PLANE)),
    "floats": (lambda: sum_over(PLANE, backend="numpy").explain(), at("z1 z2", PLANE)),
    "floats, steered": (lambda: sum_over(PLANE, backend="arb").explain(reduce=z1**4), at("z1 z2", PLANE)),
    "complex floats": (lambda: prony([1j**k + 2j * 0.5**k for k in range(9)]).explain(), at("z", [(1j,), (0.5,)])),
    "points": (lambda: ep.vanishing_ideal(PLANE, variables=(x, y)).explain(), at("x y", PLANE)),
    "generators": (
        lambda: ep.polynomial_ideal([x**2 + y**2 - 5, x * y - 2], variables=(x, y)).explain(reduce=x**3),
        at("x y", [(1, 2), (2, 1), (-1, -2), (-2, -1)]),
    ),
}


class Page:
    """The equations and the matrices of a solution, read from its text."""

    def __init__(self, text):
        self.text, self.equations = text, {}
        joined, left = re.sub(r"\n {6,}(?=[^ =][^|\n]*$)", " ", text, flags=re.MULTILINE), None
        for name, right in re.findall(r"^  +([\w*()]*) ?= ([^|\n]*)$", joined, re.MULTILINE):
            left = name or left
            self.equations.setdefault(left, []).append(right)
        named = {name: rights[0] for name, rights in self.equations.items() if re.fullmatch(r"[Ahwgber]\d+", name)}
        self.definitions = {sympy.Symbol(name): sympy.sympify(right) for name, right in named.items()}

    def value(self, text):
        expression = sympy.sympify(text)
        while expression.free_symbols & self.definitions.keys():
            expression = expression.xreplace(self.definitions)
        return expression

    def matrix(self, name):
        """The entries by column label and row label, from all parts of the table."""
        columns = {}
        for head, body in re.findall(rf"^ +{name} \|(.*)\n.*\n((?:.+\n)+)", self.text, re.MULTILINE):
            for line in body.splitlines():
                row, cells = line.split("|")
                for column, cell in zip(head.split(), re.split(r"  +", cells.strip())):
                    columns.setdefault(column, {})[row.strip()] = cell
        return columns


@cache
def page(case):
    return Page(str(CASES[case][0]()))


def is_zero(total, point=None):
    """Exactly; or, with floats, to the five digits that are printed. Other symbols get arbitrary values."""
    terms = sympy.Add.make_args(total)
    values = {s: sympy.Rational(k + 7, 5 + k * k) for k, s in enumerate(sorted(total.free_symbols, key=str))}
    numbers = [sympy.expand(term.subs(point or {}).subs(values | {p: 3, q: 5, a: 2, b: 7, c: 11})) for term in terms]
    if not total.has(sympy.Float):
        return sum(numbers) == 0
    return abs(complex(sum(numbers))) <= 2e-3 * max(1, *(abs(complex(number)) for number in numbers))


def combination(solution, left, right):
    return sympy.Add(solution.value(left), *(-solution.value(t) for t in sympy.Add.make_args(right)), evaluate=False)


@pytest.mark.parametrize("case", CASES)
def test_every_name_is_defined_once(case):
    solution = page(case)
    used = set(re.findall(r"\b[Ahwgber]\d+\b", solution.text))
    assert used == set(map(str, solution.definitions))
    assert all(len(re.findall(rf"  {name} =", solution.text)) == 1 for name in used)
    assert all(len(re.findall(rf"\b{name}\b", solution.text)) > 1 for name in used if name[0] == "A")
    assert "(...)" not in solution.text and "+ ..." not in solution.text


@pytest.mark.parametrize("case", CASES)
def test_the_h_basis_vanishes_at_the_nodes(case):
    solution = page(case)
    members = [name for name in solution.equations if re.fullmatch(r"h\d+", name)]
    assert members and all(is_zero(solution.value(h), point) for h in members for point in CASES[case][1])


@pytest.mark.parametrize("case", CASES)
def test_each_line_of_the_reduction_is_an_identity(case):
    solution = page(case)
    (remainder,) = (left for left in solution.equations if left.startswith("ν"))
    subject = remainder[2:-1]
    chains = [subject, *(left for left in solution.equations if re.fullmatch(r"r\d+", left))]
    for first, second in map(solution.equations.get, chains):
        assert is_zero(combination(solution, first, sympy.sympify(second)))
    gap = combination(solution, solution.equations[subject][0], sympy.sympify(solution.equations[remainder][0]))
    assert all(is_zero(gap, point) for point in CASES[case][1])


@pytest.mark.parametrize("case", CASES)
def test_each_column_of_a_table_agrees_with_its_product_at_the_nodes(case):
    solution, points = page(case), CASES[case][1]
    columns = solution.matrix(r"M\d*")
    assert len(columns) == len(points) * len(points[0])
    for product, entries in columns.items():
        column = sympy.Add(*(sympy.sympify(f"({entry})*{row}") for row, entry in entries.items()))
        assert all(is_zero(combination(solution, product, column), point) for point in points[:4])


@pytest.mark.parametrize("choice", [{}, {"degree": 10}, {"reduce": z1**4}])
def test_noise_that_hides_the_kernel_leaves_the_steps_of_the_fitted_nodes(choice):
    t = np.arange(40) / 10
    result = prony(2 * np.exp(-t / 2) * np.cos(3 * t) + np.exp(-t) + np.random.default_rng(0).normal(0, 0.01, 40))
    page = Page(str(result.explain(**choice)))
    assert "the errors hide the kernel" in " ".join(page.text.split()) and "Multiplication table" in page.text
    roots = sympy.Poly(sympy.sympify(page.equations["h1"][0])).nroots()
    assert np.allclose(np.sort_complex(np.array(roots, complex)), np.exp([-0.1, -0.05 - 0.3j, -0.05 + 0.3j]), atol=0.01)


def test_the_example_avoids_a_degree_with_many_members():
    assert re.search(r"Take\s+z1\*b[2-4]:", str(sum_over(SPACE).explain()))


def test_the_eigenvectors_match_the_coordinates():
    solution = page("space")
    vectors = solution.matrix("ℓ")
    for name, coordinates in re.findall(r"^ +\d+ +(ℓ\d+) +(\(.*\))$", solution.text, re.MULTILINE):
        polynomial = solution.value(" + ".join(f"({entry})*{row}" for row, entry in vectors.pop(name).items()))
        values = {node: polynomial.subs(dict(zip((z1, z2, z3), node))) for node in SPACE}
        assert values == {node: int(node == sympy.sympify(coordinates)) for node in SPACE}
    assert not vectors


def test_the_check_of_the_kernel_adds_up():
    for case in ("plane", "space", "symbols"):
        total = re.search(r"coefficients of h1 is (.*?) = 0\.", " ".join(page(case).text.split()))[1]
        assert sympy.cancel(page(case).value(total)) == 0 and len(total) > 10


def test_the_example_keeps_to_the_members_that_are_listed():
    listed, steered = (re.findall(r"\b(h\d+) =", page(case).text) for case in ("a basis that is cut", "beyond the cut"))
    assert listed == [f"h{k + 1}" for k in range(len(listed))] and set(listed) < set(steered)
    assert "needs no other" in " ".join(page("a basis that is cut").text.split())


def test_the_apolar_product_gives_the_ideals_apolar_basis():
    expected = ep.vanishing_ideal(PLANE).with_inner_product("apolar").inverse_system[-1].as_expr()
    assert sympy.cancel(page("apolar").value("b4") / expected).is_number
    assert not sympy.cancel(page("plane").value("b4") / expected).is_number
    assert "apolar" in page("apolar").text and "F[4,3]" in page("apolar").text


def test_too_small_a_degree_is_shown_going_wrong():
    text = " ".join(str(prony([1, 1, 1, 2, 3, 4, 6, 9]).explain(degree=0)).split())
    assert "The ranks are 1, 1" in text and "the samples need 3 nodes" in text and "From n = 2 on" in text
    assert "h1" not in text


def test_a_member_of_the_ideal_reduces_to_zero():
    text = str(prony([0, 1, 1, 2, 3, 5]).explain(reduce=z1**3 - 2 * z1 - 1))
    assert "= z*h1 + r1" in text and "ν(p) = 0" in text and "lies in the ideal" in text
    assert "ν(p) = 0" in str(prony([0, 1, 1, 2, 3, 5]).explain(reduce=0))


@pytest.mark.parametrize(
    "choice",
    [{"reduce": 1 / z1}, {"reduce": x**2}, {"degree": -1}, {"degree": 1.5}, {"inner_product": "euclidean"}],
    ids=str,
)
def test_a_choice_that_makes_no_sense_is_refused(choice):
    with pytest.raises(PronyError):
        prony([2, 5, 13, 35, 97]).explain(**choice)


def test_a_runaway_degree_meets_a_limit():
    with pytest.raises(ep.LimitExceeded, match="matrix_entries"):
        prony([0, 1, 1, 2, 3, 5, 8]).explain(degree=10**6)


def test_the_letters_avoid_the_samples_symbols():
    h1, A1, M = sympy.symbols("h1 A1 M")
    text = str(prony(M + h1**x * A1**y, variables=(x, y)).explain())
    assert not re.search(r"\b(h1|A1) =", text) and "g1 =" in text and "B1 =" in text


def test_a_multiple_zero_shows_its_operators():
    text = str(ep.polynomial_ideal([y - x**2, y**2], variables=(x, y)).explain())
    assert len(re.findall(r"D\[1,\d\] =", text)) == 4 and "λ**4" in text
    assert "∂x" in str(ep.vanishing_ideal([(0, 0), (1, 2)], orders=[2, 1], variables=(x, y)).explain())


def test_an_ideal_without_zeros():
    assert "no zeros" in str(ep.polynomial_ideal([x, x - 1], variables=x).explain())
