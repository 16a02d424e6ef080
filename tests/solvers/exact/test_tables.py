"""From multiplication tables and samples to a checked sum, or to the reason why there is none."""

import numpy as np
import pytest
import sympy

from exactprony._algebra.quotient import Block
from exactprony._samples.inputs import as_samples
from exactprony._solvers.exact.conclusion import Misfit, fitted_block, outcome_of_tables, sums_of_tables
from exactprony._solvers.exact.splitting import FIRST_PRIME
from exactprony._solvers.exact.table import table_of
from exactprony._solvers.options import Options

z = sympy.Symbol("z")


def companion(polynomial, field):
    matrix = sympy.Matrix.companion(sympy.Poly(polynomial, z))
    table = field.array(map(int, matrix)).reshape(matrix.shape)
    return [table], field.array([1] + [0] * (len(table) - 1))[:, None]


def outcome(polynomial, values, **options):
    samples = as_samples(values)
    table = table_of(samples, None)
    block = fitted_block(*companion(polynomial, table.field), [table])
    return block and outcome_of_tables(block, table, samples, Options(**options))


def test_nodes_and_multiplicities_that_the_samples_lack_are_dropped():
    found = outcome((z - 2) ** 3 * (z - 3) * (z**2 + 1), [n * 2**n for n in range(9)], max_terms=2)
    assert found.sum.nodes == ((2,),) and found.sum.multiplicities == (2,) and found.status == "proved"


def test_a_failure_is_returned():
    assert outcome((z - 2) * (z - 3), [2, 5, 13, 35, 98]).index == (4,)
    assert outcome((z - 2) * (z - 3), [2, 5, 13, 35 + FIRST_PRIME.characteristic]).index == (3,)
    assert outcome((z - 2) * (z - 3) * z, [2, 5]) is None


def test_given_nodes_prove_nothing_by_their_number():
    assert outcome((z - 2) * (z - 3), [2, 5], max_terms=2).status == "unchecked"


def test_a_node_is_not_taken_for_its_residue():
    node = FIRST_PRIME.characteristic + 2
    assert outcome(z - node, [7]).sum.nodes == ((node,),)


def test_tables_that_do_not_commute():
    samples = as_samples([[1, 0], [0, 0]])
    table = table_of(samples, None)
    up = table.field.array([0, 1, 0, 0]).reshape(2, 2)
    assert isinstance(outcome_of_tables(Block([up, up.T], up[:, 1:], up[:1]), table, samples, Options()), Misfit)


@pytest.mark.parametrize("modulus", [None, 7])
def test_signals_share_the_nodes_that_any_of_them_has(modulus):
    signals = [[int(sympy.fibonacci(n)) for n in range(8)], [n * 2**n for n in range(8)]]
    samples = as_samples(signals[0])
    first = table_of(samples, modulus)
    tables = [first, type(first)(first.field, first.points, first.field.array(signals[1]))]
    block = fitted_block(*companion((z**2 - z - 1) * (z - 2) ** 2 * (z - 1), first.field), tables)
    sums = sums_of_tables(block, tables, samples.grid, 0)
    assert [sorted(found.multiplicities) for found in sums] == [[1, 1, 1], [1, 1, 2]]
    assert sums[0].nodes == sums[1].nodes
    values = np.array([found.value((20,), [z]) for found in sums]) - [6765, 20 * 2**20]
    assert not (values % modulus if modulus else values).any()
