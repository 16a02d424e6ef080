"""The exact rows of speed.py. Each verifies its answer, and returns our seconds and, if it has a peer, the peer's."""

import math
import time
from fractions import Fraction

import flint
import mpmath
import numpy as np
import peers
import sympy
from peers import timed
from signals import as_terms, rational_terms, sampled, simplex

import exactprony
from exactprony import prony

SMOOTH = 29 * 2**57 + 1
SAFE = 2**62 - 10565  # (p − 1)/2 is prime too: the worst case for finding roots


def solved(samples, repeats=9, **options):
    """The time from Python numbers to nodes and coefficients, and the result."""

    def work():
        result = prony(samples, **options)
        _ = result.nodes, result.coefficients
        return result

    with exactprony.limits(terms=20_000):
        return timed(work, repeats)


def rational_sequence(rng, count):
    """Nodes a/17 with a < 10·count. At 1,000 terms the last sample has 8,000 digits."""
    tops, weights = rng.sample(range(1, 10 * count), count), [rng.randint(1, 99) for _ in range(count)]
    terms, values = {(Fraction(a, 17),): c for a, c in zip(tops, weights)}, []
    for k in range(2 * count + 2):
        values.append(Fraction(sum(weights), 17**k))
        weights = [c * a for c, a in zip(weights, tops)]
    ours, result = solved(values)
    theirs, answer = peers.pari_sequence(values, count)
    assert as_terms(result) == answer == terms and result.status == "checked"
    return ours, theirs


def modular_signal(rng, count, prime):
    """Random terms and their values, by expanding the sum of c/(1 − z·t)."""

    ring = (
        (lambda coefficients: flint.nmod_poly(coefficients, prime)) if prime < 2**63 else flint.fmpz_mod_poly_ctx(prime)
    )

    def fraction(items):
        if len(items) == 1:
            [((z,), c)] = items
            return ring([c]), ring([1, -z])
        (a, b), (c, d) = fraction(items[::2]), fraction(items[1::2])
        return a * d + b * c, b * d

    terms, length = {(rng.randrange(1, prime),): rng.randrange(1, prime) for _ in range(count)}, 2 * count + 2
    top, bottom = fraction(list(terms.items()))
    series = top.mul_low(bottom.inverse_series_trunc(length), length)
    return terms, [int(series[k]) for k in range(length)]


def modular_sequence(rng, count, prime):
    terms, values = modular_signal(rng, count, prime)
    ours, result = solved(values, modulus=prime)
    theirs, answer = peers.pari_sequence(values, count, prime)
    assert as_terms(result) == answer == terms and result.status == "checked"
    return ours, theirs


def modular_scaling(rng):
    signals = (modular_signal(rng, count, SMOOTH) for count in (10_000, 1000))
    runs = [(*solved(values, modulus=SMOOTH), terms) for terms, values in signals]
    assert all(as_terms(result) == terms for _, result, terms in runs)
    return runs[0][0], runs[1][0]


def three_variables(rng, count=1000, degree=36):
    terms = {}
    while len(terms) < count:
        terms[tuple(rng.randint(-99, 99) for _ in range(3))] = rng.randint(1, 99)
    bases, weights = np.array(list(terms), dtype=object).T, np.array(list(terms.values()), dtype=object)
    x, y, z = ([axis**k for k in range(degree + 1)] for axis in bases)
    front = {(i, j): weights * x[i] * y[j] for i, j in simplex(2, degree)}
    ours, result = solved({(i, j, k): front[i, j] @ z[k] for i, j, k in simplex(3, degree)})
    assert as_terms(result) == terms and result.status == "checked"
    return ours, peers.modular_inverse(count, SMOOTH, rng)[0]


def sparse_polynomial(rng, count=1000, dim=10, degree=20):
    """Our time is that outside the black box. PARI has the easier task of one sequence with as many terms."""
    terms = {tuple(rng.choices(range(degree + 1), k=dim)): rng.randrange(1, SMOOTH) for _ in range(count)}
    polynomial, in_box = flint.nmod_mpoly_ctx.get(("x", dim), modulus=SMOOTH).from_dict(terms), []

    def box(*point):
        seconds, value = timed(lambda: int(polynomial(*point)), 1)
        in_box.append(seconds)
        return value

    def work():
        return exactprony.sparse_interpolate(box, dim, modulus=SMOOTH, max_degree=degree).as_dict()

    with exactprony.limits(terms=2 * count):
        ours, found = timed(work, 3, lambda: time.process_time() - math.fsum(in_box))
    assert {exponent: int(c) % SMOOTH for exponent, c in found.items()} == terms
    return ours, peers.pari_sequence(modular_signal(rng, count, SMOOTH)[1], count, SMOOTH)[0]


def groebner_basis(rng, count, order, prime=32003):
    points = sorted({tuple(rng.choices(range(prime), k=3)) for _ in range(count)})
    ours, basis = timed(lambda: exactprony.vanishing_ideal(points, modulus=prime).groebner_basis(order))
    theirs, size = peers.singular_points(points, prime, order)
    assert len(basis) == size and all(member(*points[-1]) % prime == 0 for member in basis[:: 1 + size // 8])
    return ours, theirs


def five_variables(rng, method):
    terms = rational_terms(5, 100, rng.randrange(100), size=20)
    fast = {tuple(flint.fmpq(*z.as_integer_ratio()) for z in node): c for node, c in terms.items()}
    samples = {index: Fraction(int(v.p), int(v.q)) for index, v in sampled(fast, simplex(5, 11)).items()}
    seconds, result = solved(samples, 3, method=method)
    assert as_terms(result) == terms
    return seconds, None


def square_grid(rng, count=300, side=40):
    terms = {(rng.randrange(SMOOTH), rng.randrange(SMOOTH)): rng.randrange(1, SMOOTH) for _ in range(count)}
    left = flint.nmod_mat([[c * pow(x, k, SMOOTH) for (x, _), c in terms.items()] for k in range(side)], SMOOTH)
    right = flint.nmod_mat([[pow(y, k, SMOOTH) for k in range(side)] for _, y in terms], SMOOTH)
    seconds, result = solved([list(map(int, row)) for row in (left * right).tolist()], 3, modulus=SMOOTH)
    assert as_terms(result) == terms
    return seconds, None


def double_nodes(rng, count=500):
    nodes = sorted(rng.sample(range(1, SMOOTH), count))
    values = [(k + 1) * sum(pow(z, k, SMOOTH) for z in nodes) for k in range(4 * count + 2)]
    seconds, result = solved(values, 3, modulus=SMOOTH)
    assert result.nodes == tuple((z,) for z in nodes) and set(result.coefficients) == {result.variables[0] + 1}
    return seconds, None


def power_sums(rng, count, length):
    nodes = rng.sample(range(2, 10 * count), count)
    return nodes, [sum(z**k for z in nodes) for k in range(length)]


def mostly_rational(rng, count=300):
    nodes, values = power_sums(rng, count, 2 * count + 6)
    seconds, result = solved([value + int(sympy.lucas(k)) for k, value in enumerate(values)], 3)
    assert {z for (z,) in result.nodes} == {*nodes, (1 + sympy.sqrt(5)) / 2, (1 - sympy.sqrt(5)) / 2}
    return seconds, None


def refused(samples, error):
    """The time until this error, and its message."""

    def work():
        try:
            prony(samples)
        except error as refusal:
            return str(refusal)

    return timed(work)


def one_wrong_value(rng, count=250):
    values = power_sums(rng, count, 2 * count + 2)[1]
    values[count] += 1
    seconds, message = refused(values, exactprony.NotEnoughSamples)
    assert "no shorter sum" in message
    return seconds, None


def gauss_rule(rng, count=100, digits=30):
    """Gauss–Legendre from the moments of [−1, 1]. The nodes are checked as zeros of the Legendre polynomial."""
    moments = [Fraction(2 * (k % 2 == 0), k + 1) for k in range(2 * count)]
    seconds, result = solved(moments, 3, digits=digits)
    with flint.ctx.workdps(digits + 10), mpmath.workdps(digits + 10):
        rule = sorted(zip((z.real for (z,) in result.nodes), result.coefficients), reverse=True)
        for k, found in enumerate(rule):
            true = flint.arb.legendre_p_root(count, k, weight=True)
            assert all(abs(mpmath.mpf(t.mid()) - x) <= abs(x) * 10**-digits for t, x in zip(true, found))
    assert len(rule) == count
    return seconds, None


def irreducible_factor(rng):
    values = [0] * 49 + [1]
    while len(values) <= 500:
        values.append(values[-50] + values[-49])  # z^50 − z − 1, irreducible by Selmer's theorem

    def work():
        result = prony(values[:102])
        return str(result), result(500)

    seconds, (text, value) = timed(work, 1)
    assert "z**50 - z - 1" in text and value == values[500]
    return seconds, None


def integer_counts(rng):
    seconds, message = refused([1000 + rng.randrange(-9, 10) for _ in range(100_000)], exactprony.LimitExceeded)
    assert "floats" in message
    return seconds, None
