"""Forms and symmetric arrays with known powers, and independent ways to expand a result."""

import itertools
import math
import random
from functools import reduce

import mpmath
import numpy as np
import sympy


def form_of(powers, degree):
    return sympy.expand(sum(c * form**degree for form, c in powers.items()))


def powers_of(result):
    return dict(zip(result.linear_forms, result.coefficients))


def random_powers(seed, dim, rank, height=40):
    """Rational linear forms in general position, one of them the last variable alone."""
    rng, variables = random.Random(seed), sympy.symbols(f"x:{dim}")
    powers = {variables[-1]: 1}
    while len(powers) < rank:
        form = variables[0] + sum(sympy.Rational(rng.randint(-height, height), height // 2) * v for v in variables[1:])
        powers[form] = rng.randint(1, 9)
    return powers


def random_form(seed, dim, degree):
    """Every coefficient a random digit, so that the form is as general as can be."""
    rng, variables = random.Random(seed), sympy.symbols(f"x:{dim}")
    monomials = itertools.combinations_with_replacement(variables, degree)
    return sympy.Add(*(rng.choice((-1, 1)) * rng.randint(1, 9) * math.prod(m) for m in monomials))


def misfit(result, form, digits=40):
    """How far the sum is from the form at a few points, relative to its terms, from its own numbers."""
    rng, worst = random.Random(0), 0
    with mpmath.workdps(digits + 20):
        number, numeric = mpmath.mpmathify, result.evalf(digits + 10)
        terms = [(number(c), list(map(number, vector))) for c, vector in zip(numeric.coefficients, numeric.vectors)]
        for _ in range(3):
            point = [sympy.Rational(rng.randint(-99, 99), 64) for _ in result.variables]
            values = [c * mpmath.fdot(vector, map(number, point)) ** result.degree for c, vector in terms]
            true = number(form.xreplace(dict(zip(result.variables, point))).evalf(digits + 10))
            worst = max(worst, abs(sum(values) - true) / sum(map(abs, values)))
    return worst


def tensor_of(vectors, degree, weights=None):
    weights = np.ones(len(vectors)) if weights is None else weights
    return sum(c * reduce(np.multiply.outer, [vector] * degree) for c, vector in zip(weights, vectors))


def symmetric_noise(rng, dim, degree, sigma):
    noise = rng.normal(0, sigma, (dim,) * degree)
    return sum(map(noise.transpose, itertools.permutations(range(degree)))) / math.factorial(degree)
