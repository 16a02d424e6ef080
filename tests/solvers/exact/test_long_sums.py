"""Sizes at which the fast algorithms take over, and fields in which few forms separate nodes."""

import math
import random

import pytest
from signals import as_terms, box, rational_terms, sampled, simplex

from exactprony import limits, prony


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
