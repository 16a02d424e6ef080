"""Sums with known terms, sampled straight from the definition, and the distance of a result from them."""

import itertools
import math
import random
from fractions import Fraction

import flint
import mpmath
import numpy as np
import sympy


def simplex(dim, degree):
    """All multi-indices of at most this degree, by stars and bars."""
    bars = itertools.combinations(range(degree + dim), dim)
    return [tuple(b - a - 1 for a, b in zip((-1, *cuts), cuts)) for cuts in bars]


def box(*sides):
    return list(itertools.product(*map(range, sides)))


def cross(dim, size):
    return [index for index in box(*[size] * dim) if math.prod(k + 1 for k in index) <= size]


def signal(terms):
    """f(α) = Σ c·z^α for a dict from nodes to coefficients."""
    return lambda *index: sum(c * math.prod(z**k for z, k in zip(node, index)) for node, c in terms.items())


def sampled(terms, indices):
    f = signal(terms)
    return {index: f(*index) for index in indices}


def rational_terms(dim, count, seed, size=9):
    rng, terms = random.Random(seed), {}
    while len(terms) < count:
        node = tuple(Fraction(rng.choice([-1, 1]) * rng.randint(1, size), rng.randint(1, 4)) for _ in range(dim))
        terms[node] = rng.choice([-1, 1]) * rng.randint(1, 9)
    return terms


def as_terms(result):
    """An exact rational result as such a dict."""
    return {
        tuple(Fraction(int(z.p), int(z.q)) for z in node): Fraction(int(c.p), int(c.q))
        for node, c in zip(result.nodes, result.coefficients)
    }


def agrees(result, f, points, real=False):
    """Both the formula and the result itself give f, to 25 digits where SymPy cannot cancel exactly."""
    formula = result.as_expr(real=real)
    for point in points:
        for value in (formula.subs(dict(zip(result.variables, point))).doit(), result(*point)):
            difference = sympy.expand(value - f(*point)).subs({"a": Fraction(3, 7), "b": 2, "q": Fraction(5, 3)})
            assert difference == 0 or abs(difference.evalf(30)) < 1e-25, point
    return True


def float_samples(frequencies, coefficients, indices):
    indices = np.array(indices)
    values = np.concatenate([np.exp(part @ frequencies.T) @ coefficients for part in np.array_split(indices, 16)])
    return dict(zip(map(tuple, indices.tolist()), values.tolist()))


def long_samples(frequencies, coefficients, indices, digits):
    """The samples as mpmath numbers, rounded correctly to this many digits."""
    with flint.ctx.workdps(digits + 20):
        top = max(map(max, indices))
        powers = [
            [np.array([(flint.acb(w) * k).exp() for w in column]) for k in range(top + 1)]
            for column in frequencies.T.tolist()
        ]
        weights = np.array([flint.acb(c) for c in coefficients.tolist()])
        values = [math.prod((axis[k] for axis, k in zip(powers, i) if k), start=weights).sum() for i in indices]
    with mpmath.workdps(digits):
        return {index: +mpmath.mpc(value.real.mid(), value.imag.mid()) for index, value in zip(indices, values)}


def worst_error(nodes, coefficients, true_nodes, true_coefficients):
    """The largest relative error of a coordinate or coefficient, each true node taking the nearest found."""
    if len(nodes) != len(true_nodes):
        return math.inf
    rough = np.array([[complex(z) for z in node] for node in nodes])
    worst = 0
    for node, c in zip(true_nodes, true_coefficients):
        k = int(np.abs(rough - [complex(z) for z in node]).max(axis=1).argmin())
        pairs = [*zip(nodes[k], node), (coefficients[k], c)]
        worst = max(worst, *(abs(found - true) / (abs(true) or 1) for found, true in pairs))
    return worst


def error_of(result, frequencies, coefficients, digits=30):
    with mpmath.workdps(digits + 20):
        nodes = [[mpmath.exp(w) for w in row] for row in frequencies.tolist()]
        return worst_error(result.nodes, result.coefficients, nodes, list(map(mpmath.mpmathify, coefficients.tolist())))


def waves(dim, count, seed):
    """Imaginary frequencies, and coefficients in ±[1, 2]."""
    rng = np.random.default_rng(seed)
    return 2j * np.pi * rng.random((count, dim)), rng.choice([-1, 1], count) * rng.uniform(1, 2, count)
