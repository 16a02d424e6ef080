"""A status says what was shown: "checked" needs a spare sample along every direction."""

from itertools import product
from math import factorial

import pytest

from exactprony import prony

ARBITRARY = [3, 1, 4, 1, 5, 9, 2, 6, 5, 3]


def box(f, *shape):
    return {point: f(*point) for point in product(*map(range, shape))}


def simplex(f, dim, degree):
    return {point: f(*point) for point in product(range(degree + 1), repeat=dim) if sum(point) <= degree}


NO_SUMS = {
    "factorial times a power": box(lambda i, j: factorial(i) * 2**j, 6, 8),
    "its transpose": box(lambda i, j: factorial(j) * 2**i, 8, 6),
    "times Fibonacci numbers": box(lambda i, j: factorial(i) * [1, 1, 2, 3, 5, 8, 13, 21][j], 4, 8),
    "beside a true term": box(lambda i, j: factorial(i) * 2**j + 5**i * 3**j, 8, 9),
    "two rows": box(lambda i, j: ARBITRARY[i] * 2**j + ARBITRARY[i + 4] * 3**j, 2, 9),
    "the last of three axes": box(lambda i, j, k: 2**i * 3**j * ARBITRARY[k], 5, 5, 4),
    "a function of the degree": simplex(lambda i, j: ARBITRARY[i + j], 2, 5),
    "of two axes' degree": simplex(lambda i, j, k: ARBITRARY[i + j] * 2**k, 3, 3),
}


@pytest.mark.parametrize("name", NO_SUMS)
def test_arbitrary_values_along_one_direction_are_unchecked(name):
    assert prony(NO_SUMS[name]).status == "unchecked"


@pytest.mark.parametrize(
    ("f", "shape"),
    [
        (lambda i, j: (1 + 2**i + 3**i) * 2**j, (7, 3)),
        (lambda i, j: (j + 1) * 2**i * 3**j, (3, 5)),
        (lambda i, j: 2**i * 3**j + 5**i * 7**j + (-1) ** i * 2**j, (4, 4)),
        (lambda i, j: 2**i * (3**j + 2 * 5**j) - 7**i * 3**j, (4, 4)),
    ],
)
def test_one_spare_layer_along_each_axis_is_a_check(f, shape):
    assert prony(box(f, *shape)).status == "checked"


def test_a_multiple_node_takes_layers_too():
    assert prony(box(lambda i, j: (j + 1) * 2**i * 3**j, 9, 4)).status == "unchecked"
