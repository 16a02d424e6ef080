"""Sizes at which the fast algorithms take over, and fields in which few forms separate nodes."""

import itertools
import math
import random

import pytest
import sympy
from signals import as_terms, box, rational_terms, sampled, simplex

from exactprony import LimitExceeded, NotEnoughSamples, limits, prony


def modular_samples(terms, indices, prime):
    return {
        index: sum(c * math.prod(pow(z, k, prime) for z, k in zip(node, index)) for node, c in terms.items()) % prime
        for index in indices
    }


@pytest.mark.parametrize("prime", [257, 29 * 2**57 + 1, 2**62 - 10565, 2**89 - 1])
@pytest.mark.parametrize(("dim", "degree"), [(1, 141), (3, 13)])
def test_many_terms_modulo_a_prime(prime, dim, degree):
    rng = random.Random(prime)
    terms = {tuple(rng.randrange(prime) for _ in range(dim)): rng.randrange(1, prime) for _ in range(60)}
    assert as_terms(prony(modular_samples(terms, simplex(dim, degree), prime), modulus=prime)) == terms


@pytest.mark.parametrize("shape", [box(130), simplex(2, 21), simplex(2, 26), box(17, 16), simplex(3, 13)])
def test_many_rational_terms(shape):
    terms = {tuple(z * 12 for z in node): c for node, c in rational_terms(len(shape[0]), 60, 0, size=40).items()}
    whole = {tuple(map(int, node)): c for node, c in terms.items()}
    assert as_terms(prony(sampled(whole, shape))) == terms


def test_tall_terms_beyond_the_limit_need_no_spare_sample():
    terms = {(z,): 10**25 + z for z in range(1, 46)}
    with limits(terms=20):
        assert as_terms(prony(sampled(terms, box(90)))) == terms


def test_nodes_on_a_curve_after_a_generic_start():
    terms = {(t, t**5): 1 + t % 3 for t in range(-20, 21)}
    assert as_terms(prony(sampled(terms, simplex(2, 23)))) == terms


@pytest.mark.parametrize("prime", [2, 3])
@pytest.mark.parametrize("seed", range(6))
def test_any_periodic_array_over_a_tiny_field(prime, seed):
    rng = random.Random(seed)
    height, width = rng.choice([(3, 3), (2, 3), (4, 2), (3, 4)])
    tile = [[rng.randrange(prime) for _ in range(width)] for _ in range(height)]
    result = prony([[tile[i % height][j % width] for j in range(9)] for i in range(9)], modulus=prime)
    assert [[result(i + 10 * height, j + 50 * width) for j in range(width)] for i in range(height)] == tile


def power_sums(count, length):
    nodes = random.Random(count).sample(range(2, 10 * count), count)
    return nodes, [sum(z**k for z in nodes) for k in range(length)]


@pytest.mark.parametrize("modulus", [None, 2, 2**61 - 1])
def test_an_early_wrong_value_is_a_term_of_its_own(modulus):
    values = [int(sympy.fibonacci(k)) + (k == 300) for k in range(700)]
    result = prony(values, modulus=modulus)
    assert dict(zip(result.nodes, result.multiplicities))[0,] == 301 and len(result.nodes) == 3
    expected = [values[300], int(sympy.fibonacci(900))]
    assert [result(300), result(900)] == [value % modulus if modulus else value for value in expected]


@pytest.mark.parametrize("count", [45, 120])
def test_a_wrong_value_in_the_middle_is_refused_before_the_exact_work(count):
    values = power_sums(count, 2 * count + 2)[1]
    values[count] += 1
    with pytest.raises(NotEnoughSamples, match=f"any {len(values)} numbers fit"):
        prony(values)
    with limits(digits=50_000), pytest.raises(LimitExceeded, match="is a sample wrong"):
        prony(values, terms=count + 1)


def test_a_few_irrational_nodes_among_many_rational_ones():
    nodes, values = power_sums(120, 255)
    result = prony([value + k * int(sympy.lucas(k)) for k, value in enumerate(values)])
    golden = {(1 + sign * sympy.sqrt(5)) / 2: 2 for sign in (1, -1)}
    assert {z: m for (z,), m in zip(result.nodes, result.multiplicities)} == dict.fromkeys(nodes, 1) | golden


def test_many_double_nodes():
    prime, nodes = 29 * 2**57 + 1, range(2, 102)
    result = prony([sum((k + z) * pow(z, k, prime) for z in nodes) for k in range(402)], modulus=prime)
    assert result.coefficients == tuple(result.variables[0] + z for z in nodes)


@pytest.mark.parametrize(("shape", "holes"), [(box(24, 24), []), (box(60, 9), []), (box(300), [(3,), (250,)])])
def test_shapes_that_no_graded_basis_fits(shape, holes):
    rng, prime = random.Random(0), 2**31 - 1
    terms = {tuple(rng.randrange(prime) for _ in shape[0]): rng.randrange(1, prime) for _ in range(110)}
    samples = modular_samples(terms, [index for index in shape if index not in holes], prime)
    assert as_terms(prony(samples, modulus=prime)) == terms


def test_conjugate_pairs_among_many_nodes_in_two_variables():
    terms, pairs = {(a, a * a % 23): a for a in range(-9, 0)}, {(a, a * a % 7): 1 + a % 3 for a in range(1, 11)}
    samples = sampled(terms, simplex(2, 21))
    for ((a, b), c), (i, j) in itertools.product(pairs.items(), samples):
        real_part = sum(math.comb(i, 2 * k) * (-1) ** k * a ** (i - 2 * k) for k in range(i // 2 + 1))
        samples[i, j] += 2 * c * real_part * b**j
    result = prony(samples)
    terms |= {(a + sign * sympy.I, b): c for (a, b), c in pairs.items() for sign in (1, -1)}
    assert dict(zip(result.nodes, result.coefficients)) == terms


def test_a_late_delta_needs_no_matrix():
    with limits(matrix_entries=10_000):
        result = prony([int(k == 3000) for k in range(6010)])
        assert (result.nodes, result.multiplicities, result.status) == (((0,),), (3001,), "checked")
