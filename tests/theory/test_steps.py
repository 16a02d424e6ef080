"""The paper's objects: the steps of both algorithms, blocks, and the factors of the Hankel matrix."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from signals import sampled, signal, simplex
from sympy import Matrix, Poly, sqrt
from sympy.abc import a, b, x, y

from exactprony import NotEnoughSamples, PronyError, hankel_matrix, prony, prony_steps, vandermonde_matrix
from exactprony import vanishing_ideal as ideal_of

LINE = {(1, 2): 1, (-1, -2): 2, (2, 4): -1}
POINTS = [(1, 1), (2, 1), (1, 3), (4, 5), (0, -1)]


def test_steps_are_the_same_on_every_back_end(backend):
    steps = list(prony_steps(sampled(LINE, simplex(2, 6)), 3, backend=backend))
    assert [(step.degree, step.rank) for step in steps] == [(0, 1), (1, 2), (2, 3), (3, 3)]
    assert [len(step.h_basis_block) for step in steps] == [0, 1, 2, 4]
    assert [step.spectrum is None for step in steps] == [backend == "exact"] * 4
    assert (steps[2].hankel - hankel_matrix(signal(LINE), 3, 2, dim=2)).norm() < 1e-12
    assert all(abs(h(*node)) < 1e-9 for step in steps for h in step.h_basis_block for node in LINE)


def test_each_step_reads_only_its_own_samples():
    seen = []
    steps = prony_steps(lambda i, j: seen.append(i + j) or signal(LINE)(i, j), 2)
    assert not seen
    assert [max(seen) for _ in steps] == [2, 3, 4, 5] and len(seen) == len(simplex(2, 5))


def test_steps_go_on_when_a_new_value_needs_a_larger_field():
    assert [step.rank for step in prony_steps(lambda k: 1 + sqrt(2) * int(k == 4), 3)][:2] == [1, 2]


def test_steps_come_until_the_samples_end():
    steps = prony_steps([2, 5, 13, 35], 2)
    assert [next(steps).rank, next(steps).rank] == [1, 2]
    with pytest.raises(NotEnoughSamples) as caught:
        next(steps)
    assert caught.value.missing == ((4,),)


@pytest.mark.parametrize(
    ("samples", "options", "ranks"),
    [
        ([0] * 5, {}, [0]),
        (["2", "0.7", "0.29", "0.133", "0.0641", "0.03157"], {}, [1, 2, 2]),
        ([f"{0.7**k:.4f}" for k in range(9)], {}, [1, 1]),
        ([2**k + 9**k for k in range(6)], {"modulus": 7}, [1, 1]),
        (lambda t: np.cos(t), {"step": 0.5}, [1, 2, 2]),
        (sympy.exp(-x / 3), {"precision": 40}, [1, 1]),
        (2.0 ** np.arange(9) + 1e-6 * np.cos(np.arange(9) ** 2), {"noise": 1e-6}, [1, 1]),
    ],
)
def test_steps_read_samples_as_prony_does(samples, options, ranks):
    assert [step.rank for step in prony_steps(samples, 3, **options)] == ranks


def test_bad_arguments_are_refused_before_the_first_step():
    with pytest.raises(PronyError, match="degree is -1"):
        prony_steps([1, 2], -1)
    with pytest.raises(TypeError, match="order"):
        prony_steps([1, 2], 1, order=2)


@pytest.mark.parametrize(
    "f",
    [
        lambda i, j: (i + j) * 2**i * 3**j + 5**j,
        lambda i, j: (i == 1) * 2**j - 3**i,
        lambda i, j: (i + 1) * sympy.fibonacci(i) * 2**j,
        lambda i, j: a * b**i + 2**j,
        lambda i, j: 0,
    ],
    ids=["double", "zero coordinate", "irrational", "symbols", "zero"],
)
def test_the_hankel_matrix_factors_through_the_number_of_terms(f):
    result = prony(f)
    left, middle, right = result.factorization(3, 2)
    assert middle.shape == (sum(result.multiplicities),) * 2 and middle == middle.T
    assert (left.T * middle * right).expand() == hankel_matrix(f, 3, 2)


def test_simple_nodes_give_the_papers_factors(backend):
    result = prony(sampled(LINE, simplex(2, 6)), backend=backend)
    left, middle, right = result.factorization(2, 1)
    assert (left - vandermonde_matrix(sorted(LINE), 2)).norm() < 1e-12 and right == left[:, :3]
    assert (middle - sympy.diag(*(LINE[node] for node in sorted(LINE)))).norm() < 1e-12


def test_rounded_confluent_factors_on_another_grid():
    values = [(k * k + 1) * 0.5**k + 1e3 for k in range(12)]
    left, middle, right = prony(values, origin=3, step=0.25).factorization(4)
    assert (left.T * middle * right - hankel_matrix(values, 4)).norm() < 1e-8


def test_vandermonde_matrix():
    assert vandermonde_matrix([0, Fraction(1, 2), a], 2) == Matrix([[1, 0, 0], [1, "1/2", "1/4"], [1, a, a**2]])
    assert vandermonde_matrix([(1 + sympy.I, 2)], 2) == Matrix([[1, "1 + I", 2, "2*I", "2 + 2*I", 4]])
    for nodes, n in (([], 1), ([(1, 2), (3,)], 1), ([1], -1)):
        with pytest.raises(PronyError):
            vandermonde_matrix(nodes, n)


def test_blocks_make_up_the_bases_and_the_tables():
    ideal = ideal_of(POINTS)
    assert sum(map(ideal.h_basis_block, range(4)), ()) == ideal.h_basis
    assert sum(map(ideal.inverse_system_block, range(6)), ()) == ideal.inverse_system
    assert len(ideal.h_basis_block(5)) == 6 and all(h in ideal for h in ideal.h_basis_block(5))
    for j, table in enumerate(ideal.multiplication_tables):
        assert Matrix([[ideal.table_block(j, k, column) for column in range(3)] for k in range(3)]) == table
        assert ideal.table_block(j, 2, 0).is_zero_matrix and ideal.table_block(j, 3, 2).shape == (0, 2)
        assert table * ideal.eigenvectors == ideal.eigenvectors * sympy.diag(*(point[j] for point in POINTS))
        assert ideal.characteristic_polynomials[j].all_coeffs() == table.charpoly().all_coeffs()
    with pytest.raises(PronyError, match="2 tables"):
        ideal.table_block(2, 0, 0)


@pytest.mark.parametrize("p", [x**5 * y - 2 * y**2, a * x**2 + sqrt(2), sympy.S.Zero])
def test_each_step_of_a_reduction_is_an_identity(p):
    ideal = ideal_of(POINTS, variables=(x, y))
    steps, rest = ideal.reduction_steps(p), p
    assert [step.degree for step in steps] == list(range(Poly(p, x, y).total_degree(), -1, -1))
    for step in steps:
        multiples = sum(q.as_expr() * h.as_expr() for q, h in zip(step.quotients, ideal.h_basis, strict=True))
        block = zip(step.coordinates, ideal.inverse_system_block(step.degree), strict=True)
        assert (step.remainder.as_expr() - sum(c * member.as_expr() for c, member in block)).expand() == 0
        assert (step.polynomial.as_expr() - rest).expand() == 0
        assert (rest - multiples - step.remainder.as_expr() - step.rest.as_expr()).expand() == 0
        assert all(sum(index) == step.degree for index, c in step.leading_form.terms() if c)
        rest = step.rest.as_expr()
    assert rest == 0 and (sum(s.remainder.as_expr() for s in steps) - ideal.normal_form(p).as_expr()).expand() == 0
