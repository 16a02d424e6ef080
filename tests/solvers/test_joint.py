"""Signals that share their nodes."""

import pickle
from math import prod

import numpy as np
import pytest
import sympy
from signals import box, rational_terms, simplex

from exactprony import InconsistentSamples, InvalidSamples, NotEnoughSamples, joint_prony


def signals_on(nodes, rows, indices):
    return [
        {index: sum(c * prod(z**k for z, k in zip(node, index)) for node, c in zip(nodes, row)) for index in indices}
        for row in rows
    ]


ROWS = [(1, 2, 0, 3), (0, 1, -1, 2), (5, 0, 1, 1), (1, 1, 4, 0)]


@pytest.mark.parametrize("indices", [box(9), box(6), simplex(2, 5), simplex(2, 3), box(3, 9)], ids=len)
def test_exact_signals_even_if_each_is_too_short(indices):
    nodes = sorted(rational_terms(len(indices[0]), 4, seed=2))
    results = joint_prony(signals_on(nodes, ROWS, indices))
    assert [result.nodes for result in results] == [tuple(nodes)] * 4
    assert [result.coefficients for result in results] == ROWS
    assert {result.status for result in results} == {"checked"}


def test_irrational_and_multiple_nodes():
    signals = [
        [f(k) for k in range(12)] for f in (sympy.fibonacci, lambda k: k * 2**k + sympy.lucas(k), lambda k: 2**k)
    ]
    results = pickle.loads(pickle.dumps(joint_prony(signals)))
    assert len(results[0].nodes) == 3 and results[0].nodes == results[1].nodes == results[2].nodes
    assert [result(20) for result in results] == [6765, 20 * 2**20 + 15127, 2**20]


def test_signals_of_different_lengths_and_a_zero_signal():
    results = joint_prony([[2**k + 3**k for k in range(7)], [3**k for k in range(3)], [0] * 4])
    assert [result.coefficients for result in results] == [(1, 1), (0, 1), (0, 0)]


def test_in_a_prime_field():
    first, second = joint_prony([[2**k + 3**k for k in range(5)], [3**k - 4**k for k in range(5)]], modulus=7)
    assert first.nodes == ((2,), (3,), (4,)) and (first.coefficients, second.coefficients) == ((1, 1, 0), (0, 1, 6))


def test_bounds_count_the_shared_nodes():
    signals = [[2**k + 3**k for k in range(8)], [5**k for k in range(8)]]
    assert {result.status for result in joint_prony(signals, max_terms=3)} == {"proved"}
    with pytest.raises(InconsistentSamples):
        joint_prony(signals, max_terms=2)
    with pytest.raises(InconsistentSamples):
        joint_prony(signals, terms=4)


def test_arbitrary_numbers_are_not_checked():
    assert {result.status for result in joint_prony([[3, 1, 4], [1, 5, 9]])} == {"unchecked"}
    with pytest.raises(NotEnoughSamples):
        joint_prony([[3, 1, 4, 1], [5, 9, 2, 6]])


def test_one_float_makes_all_inexact():
    first, second = joint_prony([[2**k for k in range(8)], [0.5**k for k in range(8)]], step=2)
    assert first.backend == "numpy" and np.allclose([first.coefficients, second.coefficients], [[0, 1], [1, 0]])
    assert second(3) == pytest.approx(0.5**1.5)


@pytest.mark.parametrize("signals", [[], [[1, 2, 4], [[1, 2], [2, 4]]], [{0: 1, 1: 2, 2: 4}, {0: 1, 2: 2, 4: 4}]])
def test_signals_that_share_no_grid(signals):
    with pytest.raises(InvalidSamples):
        joint_prony(signals)
