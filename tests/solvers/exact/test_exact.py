"""Exact answers: the awkward kinds of signal and sample shape, and what each status proves."""

import random
from fractions import Fraction

import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from signals import agrees, as_terms, box, cross, rational_terms, sampled, signal, simplex
from sympy import KroneckerDelta, cos, pi, sin, sqrt, symbols

from exactprony import InconsistentSamples, InvalidSamples, NotEnoughSamples, prony, sample_points

x, y, z, a, b, q, k = symbols("x y z a b q k")
METHODS = pytest.mark.parametrize("method", ["auto", "hbasis"])
small = st.fractions(-4, 4, max_denominator=3)
nonzero = small.filter(bool)


def test_binet():
    golden = (1 + sqrt(5)) / 2
    assert sympy.simplify(prony([0, 1, 1, 2, 3, 5, 8]).as_expr() - (golden**x - (1 - golden) ** x) / sqrt(5)) == 0


@METHODS
def test_flat_extension_trap(method):
    half = Fraction(1, 2)
    terms = {(0, 0): 3, (half, 0): -4, (0, half): -4, (1, 0): 1, (half, half): 4, (0, 1): 1}
    result = prony(signal(terms), dim=2, method=method)
    assert as_terms(result) == terms and result.hilbert_function == (1, 3, 6, 6)
    assert sum(None in frequency for frequency in result.frequencies) == 5
    assert agrees(result, signal(terms), simplex(2, 3))
    assert len(prony(sampled(terms, simplex(2, 2))).nodes) == 1  # the trap: these samples alone show one term


@st.composite
def sums(draw):
    dim, geometry = draw(st.integers(1, 4)), draw(st.sampled_from(["generic", "line", "conic", "grid"]))
    parameters = draw(st.lists(small, min_size=1, max_size=6, unique=True))
    if geometry == "line":
        start, direction = draw(st.tuples(*[small] * dim)), draw(st.tuples(*[nonzero] * dim))
        nodes = [tuple(p + t * d for p, d in zip(start, direction)) for t in parameters]
    elif geometry == "conic":
        nodes = [((1 - t * t) / (1 + t * t), 2 * t / (1 + t * t), 1, 2)[:dim] for t in parameters]
    else:
        coordinates = st.sampled_from(parameters[:2]) if geometry == "grid" else small
        nodes = draw(st.lists(st.tuples(*[coordinates] * dim), min_size=1, max_size=7))
    return dim, {node: draw(nonzero) for node in nodes}


@given(sums(), st.sampled_from(["auto", "hbasis"]))
@settings(max_examples=60)
def test_round_trip_from_a_callable(problem, method):
    dim, terms = problem
    assume(method == "auto" or dim < 4 or len(terms) < 5)
    result = prony(signal(terms), dim=dim, method=method)
    assert as_terms(result) == terms and list(as_terms(result)) == sorted(terms)


@given(sums(), st.integers(0, 2))
@settings(max_examples=60)
def test_the_plan_is_enough_whatever_the_geometry(problem, excess):
    dim, terms = problem
    bound = len(terms) + excess
    result = prony(sampled(terms, sample_points(dim, max_terms=bound)), max_terms=bound)
    assert as_terms(result) == terms and result.status == "proved"


@given(sums())
@settings(max_examples=30)
def test_the_plan_for_a_degree(problem):
    dim, terms = problem
    degree = len(prony(signal(terms), dim=dim).hilbert_function) - 2
    for result in (
        prony(sampled(terms, sample_points(dim, degree=degree)), degree=degree),
        prony(signal(terms), dim=dim, degree=degree + 1),
    ):
        assert as_terms(result) == terms and result.status == "proved"


SHAPES = {
    "simplex": simplex(2, 6),
    "box": box(5, 5),
    "strip": box(2, 9),
    "cross": cross(2, 12),
    "triangle": [(n, j) for n in range(8) for j in range(n + 1)],
    "holes": [index for index in box(8, 8) if index not in [(0, 0), (2, 1), (3, 4), (6, 6)]],
    "from one": [(i + 1, j + 1) for i, j in box(5, 5)],
    "below zero": [(i - 3, j - 1) for i, j in box(5, 5)],
    "gapped line": [(i,) for i in range(24) if i not in (1, 13)],
    "cross in space": cross(3, 16),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("seed", range(4))
def test_any_shape_and_a_changed_sample_never_gives_the_old_answer(shape, seed):
    terms = rational_terms(len(SHAPES[shape][0]), 3, seed, size=50)
    samples = sampled(terms, SHAPES[shape])
    for method in ("auto", "hbasis"):
        result = prony(samples, method=method)
        assert as_terms(result) == terms and result.status == ("unchecked" if shape == "strip" else "checked")
    for point in random.Random(seed).sample(SHAPES[shape], 3):
        changed = {**samples, point: samples[point] + 1}
        try:
            other = prony(changed)
        except NotEnoughSamples:
            continue
        assert all(other(*p) == value for p, value in changed.items())


@pytest.mark.parametrize("start", [simplex(2, 2), box(2, 3), cross(2, 5), [(0, 0), (1, 1), (0, 2), (3, 0)]])
def test_measuring_what_is_missing_leads_to_the_answer(start):
    terms = rational_terms(2, 5, 1)
    samples = sampled(terms, start)
    for _ in range(6):
        try:
            result = prony(samples, terms=5)
            break
        except NotEnoughSamples as error:
            assert error.missing and not set(error.missing) & set(samples) and len(error.samples) == len(samples)
            samples |= sampled(terms, error.missing)
    assert as_terms(result) == terms


@pytest.mark.parametrize("on_a_line", [False, True])
def test_twenty_terms_are_proved_in_few_evaluations(on_a_line):
    terms = {(t, 2 * t + 1, 3 - t): t for t in range(1, 21)} if on_a_line else rational_terms(3, 20, 0)
    calls = []
    result = prony(lambda *index: calls.append(index) or signal(terms)(*index), dim=3, max_terms=20)
    assert as_terms(result) == terms and result.status == "proved"
    assert len(calls) == len(set(calls)) == len(result.samples) <= 1500


def test_the_bound_finds_a_term_that_hides_from_the_first_samples():
    def late(i, j):
        return 2**i + (i == 40 and j == 0)

    assert prony(late).status == "checked"
    result = prony(late, max_terms=45)
    assert result.status == "proved" and result.multiplicities == (41, 1) and result(40, 0) == late(40, 0)


@METHODS
@pytest.mark.parametrize(
    ("f", "multiplicities"),
    [
        (lambda i, j: (i * j + 1) * 2**i * 3**j + 5**j, [1, 4]),
        (lambda i, j: (i + j) ** 2 * 2**i, [3]),
        (lambda i, j: i**2 + j**2, [4]),
        (lambda i, j: i * sympy.fibonacci(i + j), [2, 2]),
        (lambda i, j: sympy.fibonacci(i) * sympy.lucas(j) * j, [2, 2, 2, 2]),
        (lambda i, j: (i == 1) * j * 3**j + 1, [1, 4]),
        (lambda i: i**2 * sympy.tribonacci(i), [3, 3, 3]),
        (lambda i, j: (i == 1) * j, [4]),
        (lambda i: i // 3, [1, 1, 2]),
    ],
)
def test_multiple_nodes(f, multiplicities, method):
    result = prony(f, method=method)
    assert sorted(result.multiplicities) == multiplicities
    assert agrees(result, f, [point[: len(result.variables)] for point in [(0, 0), (1, 3), (7, 2)]])


def test_polynomial_coefficient_is_in_the_true_coordinates():
    result = prony((x * y + 1) * 2**x * 3**y + 5**y, origin=(-2, 1), step=(2, 1))
    assert result.nodes == ((1, 5), (4, 3)) and result.coefficients == (1, x * y + 1)
    assert result.frequencies == ((0, sympy.log(5)), (sympy.log(4) / 2, sympy.log(3)))


@given(st.lists(st.tuples(st.tuples(small, small), st.integers(0, 2), st.integers(0, 1), nonzero), max_size=3))
@settings(max_examples=25)
def test_round_trip_with_polynomial_coefficients(terms):
    def f(i, j):
        return sum(c * i**m * j**n * u**i * v**j for (u, v), m, n, c in terms)

    assert agrees(prony(f), f, [(0, 0), (1, 0), (0, 2), (9, 11)])


@pytest.mark.parametrize("digits", [3, 30, 150, 400])
def test_nodes_of_any_height(digits):
    terms = rational_terms(1, 13, 0, 10**digits)
    assert as_terms(prony(sampled(terms, box(27)))) == terms


@METHODS
def test_long_entries_in_two_variables(method):
    terms = rational_terms(2, 12, 0, 10**45)
    result = prony(sampled(terms, simplex(2, 9)), method=method)
    assert as_terms(result) == terms
    assert all(h(*node) == 0 for h in result.ideal.h_basis[::4] for node in result.nodes[::5])


@pytest.mark.parametrize("seed", range(12))
def test_crootof_indices_are_sympys(seed):
    rng = random.Random(seed)
    special = [z**4 + 2, z**4 + 3 * z**2 + 1, z**6 + z**2 + 1, z**4 - 2 * z**2 + 9]  # roots on SymPy's cut lines
    polynomial = special[seed] if seed < 4 else z**5 + sum(rng.randint(-5, 5) * z**j for j in range(5))
    polynomial = sympy.Poly(max((f for f, _ in sympy.factor_list(polynomial)[1]), key=sympy.degree), z)
    values = [0] * (polynomial.degree() - 1) + [1]
    while len(values) < 13:
        values.append(-sum(c * v for c, v in zip(polynomial.all_coeffs()[1:], values[::-1])))
    result = prony(values)
    for (node,), (ball,) in zip(result.nodes, result.certify().nodes):
        assert complex(node.evalf(5)) == pytest.approx(complex(ball), abs=1e-4)


@pytest.mark.parametrize(
    ("samples", "options", "formula"),
    [
        ([6, 3, -3, -6, -3, 3, 6], {"step": Fraction(1, 60)}, 6 * cos(20 * pi * x)),
        ([0, 1, 0, -3, 0, 5, 0, -7, 0], {}, x * sin(pi * x / 2)),
        ([2, -1, 5, -7, 17], {}, 2**x * cos(pi * x) + 1),
        ({1: -2, 3: 8, 5: -32}, {}, -(2**x) * cos(pi * x / 2 - pi / 2)),
        (2**x * cos(pi * (x + 2 * y) / 3), {}, 2**x * cos(pi * x / 3 + 2 * pi * y / 3)),
    ],
)
def test_real_form(samples, options, formula):
    assert (prony(samples, **options).as_expr(real=True) - formula).expand() == 0


def test_deltas_sit_at_the_true_coordinates():
    result = prony({3: 7, 5: 1, 7: 1, 9: 1, 11: 1})
    assert result.as_expr() == 6 * KroneckerDelta(x, 3) + 1 and result.frequencies == ((None,), (0,))


def test_bounds():
    values = [2, 5, 13, 35, 97]
    assert [prony(values, max_terms=bound).status for bound in (2, 3, 4)] == ["proved", "proved", "checked"]
    assert prony(values[:4], terms=2).status == "proved"
    for samples in (values, lambda n: 2**n + 3**n, lambda i, j: 2**i + 3**j):
        with pytest.raises(InconsistentSamples, match="max_terms=1") as caught:
            prony(samples, max_terms=1)
        assert caught.value.point in caught.value.samples
        with pytest.raises(InconsistentSamples, match="fewer than terms=3"):
            prony(samples, terms=3)
    with pytest.raises(InconsistentSamples, match="degree=1"):
        prony(lambda i, j: 1 + 2**i + 3**i, degree=1)


def test_known_nodes_must_be_nodes():
    assert prony([2, 5, 13, 35, 97], known_nodes=[2]).nodes == ((2,), (3,))
    with pytest.raises(InconsistentSamples, match=r"known node 4"):
        prony([2, 5, 13, 35, 97], known_nodes=[4])


def test_floats_are_never_made_rational():
    for samples in ([1.0, 2.0, 4.0], lambda n: 0.5**n):
        with pytest.raises(InvalidSamples, match="back end is exact"):
            prony(samples, backend="exact")
        assert prony(samples).backend == "numpy"
