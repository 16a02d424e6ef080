"""Random sparse polynomials, and black boxes that evaluate them by the definition."""

import math
import random
from fractions import Fraction

import numpy as np


def random_terms(seed, count, dim, degree, lowest=0):
    """Distinct exponents with integer coefficients of up to three digits."""
    rng, terms = random.Random(seed), {}
    while len(terms) < count:
        exponent = tuple(rng.randint(lowest, degree) for _ in range(dim))
        terms[exponent] = rng.choice((-1, 1)) * rng.randint(1, 999)
    return terms


def exact_box(terms):
    return lambda *x: sum(c * math.prod(Fraction(a) ** k for a, k in zip(x, e)) for e, c in terms.items())


def generic_box(terms):
    return lambda *x: sum(c * math.prod(a**k for a, k in zip(x, e)) for e, c in terms.items())


def float_box(terms):
    exponents, coefficients = np.array(list(terms)), np.array(list(terms.values()))
    return lambda *x: np.prod(np.array(x, dtype=complex) ** exponents, axis=1) @ coefficients


def modular_box(terms, prime):
    return lambda *x: sum(c * math.prod(pow(a, k, prime) for a, k in zip(x, e)) for e, c in terms.items()) % prime


class Recorded:
    """A black box that keeps the points it is asked for."""

    def __init__(self, function):
        self.function, self.points = function, []

    def __call__(self, *point):
        self.points.append(point)
        return self.function(*point)
