"""Seeded true sums with their errors at the bounds. As a script, it takes the number of draws and the first seed.

No ball may miss the truth, "proved" must be the truth, and a true sum must never be refuted.
"""

import cmath
import itertools
import math
import random
import sys
import warnings
from collections import Counter
from dataclasses import dataclass
from decimal import Context, Decimal
from fractions import Fraction

import flint
import gmpy2
import mpmath
import numpy as np
import sympy
from sympy import QQ_I

from exactprony import InconsistentSamples, PronyError, prony

BITS = 1500
GRIDS = [(0, 1), (0, 1), (1, 1), (-3, 2), (7, 1), (0.5, 0.25), (Fraction(1, 3), Fraction(2, 5)), (0.1, 0.3)]


class Unsound(AssertionError):
    pass


@dataclass
class Truth:
    """Σ weight·node^α. A complex number is a pair of fractions in SymPy."""

    terms: dict
    shape: tuple
    easy: bool

    def values(self):
        terms = [(QQ_I.from_sympy(c), list(map(QQ_I.from_sympy, node))) for node, c in self.terms.items()]
        return [
            QQ_I.to_sympy(sum(math.prod((z**k for z, k in zip(node, index) if k), start=c) for c, node in terms))
            for index in itertools.product(*map(range, self.shape))
        ]

    def nested(self, values):
        return np.fromiter(values, dtype=object).reshape(self.shape).tolist()


def near(number, denominator):
    real, imag = (sympy.Rational(round(x * denominator), denominator) for x in (number.real, number.imag))
    return real + sympy.I * imag


def draw_truth(rng, easy):
    dim, count = rng.choice([1, 1, 1, 2]), rng.randint(1, 3 if easy else 5)
    kind = rng.choice(["real", "waves", "complex"])
    scale = sympy.Integer(10) ** (rng.choice([0, 0, -12, 15]) if easy else rng.choice([0, 0, 3, -25, 25, -200, 200]))
    width, terms = 1 if easy else 10 ** rng.uniform(-2, 0), {}
    for place in range(count):
        if kind == "real":
            node = [near(1 - width * (place + rng.random() / 3) * 0.7, 1000) for _ in range(dim)]
        else:
            turns = width * (place + 0.4 + rng.random() / 4) / count / (2 if kind == "waves" else 1)
            node = [near(cmath.rect(rng.uniform(0.9, 1.1), 2 * math.pi * turns), 1000) for _ in range(dim)]
        if not easy and rng.random() < 0.15:
            node[0] = rng.choice([0, 1, 1, -1]) * sympy.Integer(10) ** rng.choice([-12, -4, 2])
        weight = near(cmath.rect(rng.uniform(1, 2), rng.uniform(0, 7) * (kind != "real")), 100) * rng.choice([1, -1])
        weight *= scale / (1 if easy else 10 ** rng.choice([0, 0, 2, 6]))
        mirror = tuple(map(sympy.conjugate, node))
        terms[tuple(node)] = weight if kind != "waves" or mirror != tuple(node) else scale
        if kind == "waves" and mirror != tuple(node):
            terms[mirror] = sympy.conjugate(weight)
    side = 2 * len(terms) + rng.randint(3, 8) if easy else max(2, 2 * len(terms) + rng.randint(-2, 8))
    return Truth(terms, (side,) * dim, easy)


def parts_of(value):
    return [Fraction(int(x.p), int(x.q)) for x in (value.as_coeff_Add()[0], value.coeff(sympy.I))]


def to_arb(number):
    return flint.arb(flint.fmpq(*number.as_integer_ratio()))


def to_acb(value):
    return flint.acb(*map(to_arb, parts_of(sympy.S(value))))


def text(value, digits):
    """Rounded to this many significant digits, with its trailing zeros."""
    real, imag = (Context(prec=digits).divide(x.numerator, x.denominator) for x in parts_of(value))
    return f"{real:.{digits - 1}e}" * bool(real or not imag) + f"{imag:+.{digits - 1}e}j" * bool(imag) if value else 0


def moved(value, error, rng):
    """The value, off by exactly this much."""
    directions = [1, -1] if not value.has(sympy.I) else [1, -1, sympy.I, sympy.Rational(3, 5) - sympy.I * 4 / 5]
    return value + error * rng.choice(directions)


def as_ball(value, radius, rng):
    """A ball with the value at a corner. Its radii are powers of two, which FLINT holds as they are."""
    unit = flint.arb(2) ** math.floor(math.log2(radius.p) - math.log2(radius.q))
    real, imag = (
        x * unit for x in rng.choice([(1, 0), (1, 0), (0, 1), (1, 1)] if not value.has(sympy.I) else [(1, 1), (0, 1)])
    )
    centre = to_acb(value) + flint.acb(real * rng.choice([1, -1]), imag * rng.choice([1, -1]))
    ball = centre + flint.acb(flint.arb(0, real), flint.arb(0, imag))
    return ball.real if ball.imag == 0 else ball


def as_float(kind, value, digits):
    real, imag = parts_of(value)
    if kind in ("float", "float32"):
        number = complex(real, imag) if imag else float(real)
        return number if kind == "float" else (np.complex64 if imag else np.float32)(number)
    if kind == "Float":
        real, imag = (sympy.Float(sympy.Rational(x), digits) for x in (real, imag))
        return real + sympy.I * imag if imag else real
    if kind == "gmpy2":
        with gmpy2.context(precision=4 * digits):
            return gmpy2.mpc(gmpy2.mpq(real), gmpy2.mpq(imag)) if imag else gmpy2.mpfr(gmpy2.mpq(real))
    with mpmath.workdps(digits):
        real, imag = (mpmath.fdiv(x.numerator, x.denominator) for x in (real, imag))
        return mpmath.mpc(real, imag) if imag else real


def exact_samples(truth, rng):
    values, count = truth.values(), len(truth.terms)
    if all(not value.has(sympy.I) for value in values):
        kind = rng.choice([Fraction, flint.fmpq, gmpy2.mpq, sympy.Rational, "{}/{}".format])
        values = [kind(int(value.p), int(value.q)) for value in values]
    return values, rng.choice([{"terms": count}, {"max_terms": count + rng.randint(0, 1)}, {"degree": count - 1}])


def noisy_samples(truth, rng):
    values, size = truth.values(), max(max(map(abs, c.as_real_imag())) for c in truth.terms.values())
    level = size / 10 ** rng.randint(9 if truth.easy else 2, 13)
    bounds = [level * rng.choice([1, 1, 10, 100]) if rng.random() < 0.5 else level for _ in values]
    bounds = bounds if rng.random() < 0.4 else [level] * len(values)
    one_way = rng.random() < 0.2
    values = [v + bound if one_way else moved(v, bound, rng) for v, bound in zip(values, bounds)]
    if (kind := rng.choice(["exact", "float", "mpf"])) != "exact":
        values = [as_float(kind, value, 30) for value in values]
    noise = truth.nested(bounds) if len(set(bounds)) > 1 else level
    return values, {"noise": noise}


def ball_samples(truth, rng):
    values, size = truth.values(), max(max(map(abs, c.as_real_imag())) for c in truth.terms.values())
    level, with_text = size / 10 ** rng.randint(10 if truth.easy else 3, 30), rng.random() < 0.3
    with flint.ctx.workprec(200):
        return [
            text(v, 12) if with_text and rng.random() < 0.3 else as_ball(v, level * rng.choice([1, 1, 30]), rng)
            for v in values
        ], {}


def printed_samples(truth, rng):
    digits, uneven = rng.choice([10, 13, 16, 25] if truth.easy else [4, 6, 10, 16, 25]), rng.random() < 0.6
    values = [text(v, digits - uneven * rng.choice([0, 0, 0, 1, 2])) for v in truth.values()]
    return [Decimal(v) if "j" not in str(v) and v and digits % 2 else v for v in values], {}


def rounded_samples(truth, rng):
    kind = rng.choice(["float", "float", "Float", "mpf", "gmpy2", *["float32"] * (not truth.easy)])
    digits = rng.choice([20, 30])
    with np.errstate(over="ignore"):
        return [as_float(kind, value, digits) for value in truth.values()], {}


KINDS = [exact_samples, noisy_samples, ball_samples, printed_samples, rounded_samples]


def require_enclosed(result, balls, truth, origin, step):
    with flint.ctx.workprec(BITS):
        shift = -to_arb(Fraction(origin)) / to_arb(Fraction(step))
        for node, weight in truth.terms.items():
            point = list(map(to_acb, node))
            c = math.prod((z**shift for z in point if z != 0), start=to_acb(weight))
            pairs = zip(balls.nodes, balls.coefficients)
            if not any(ball.overlaps(c) and all(map(flint.acb.overlaps, own, point)) for own, ball in pairs):
                raise Unsound(f"no ball holds the term at {node}")
        if result.backend != "exact":
            numbers = (*itertools.chain(*result.nodes), *result.coefficients)
            for number, ball in zip(numbers, (*itertools.chain(*balls.nodes), *balls.coefficients), strict=True):
                if not ball.contains(flint.acb(number)):
                    raise Unsound(f"the result's {number} is outside its own ball")


def run(seed):
    """Return whether the draw is easy, and how far it got: "refused", "solved" or "certified"."""
    rng = random.Random(seed)
    truth = draw_truth(rng, easy=seed % 3 == 0)
    values, options = KINDS[seed % len(KINDS)](truth, rng)
    origin, step = rng.choice(GRIDS)
    if KINDS[seed % len(KINDS)] is not exact_samples:
        options["terms"] = len(truth.terms)
    with warnings.catch_warnings(), mpmath.workdps(rng.choice([15, 15, 80])):
        warnings.simplefilter("ignore", UserWarning)
        try:
            result = prony(truth.nested(values), dim=len(truth.shape), origin=origin, step=step, **options)
        except InconsistentSamples as error:
            raise Unsound(f"a true sum is refuted: {error}") from None
        except PronyError:
            return truth.easy, "refused"
        if result.status == "proved" and {tuple(map(sympy.expand, z)) for z in result.nodes} != set(truth.terms):
            raise Unsound("what is proved is not the truth")
        if result.backend == "exact" and result.status != "proved":
            return truth.easy, "solved"
        try:
            balls = result.certify()
        except PronyError:
            return truth.easy, "solved"
    if len(result.nodes) < len(truth.terms) and result.status != "proved":
        return truth.easy, "solved"  # the balls rest on the number of terms
    require_enclosed(result, balls, truth, origin, step)
    return truth.easy, "certified"


if __name__ == "__main__":
    count, first = [*map(int, sys.argv[1:]), 0][:2] if sys.argv[1:] else (10_000, 0)
    tally = Counter()
    for seed in range(first, first + count):
        try:
            easy, reached = run(seed)
        except Exception as error:
            print(f"seed {seed}, {KINDS[seed % len(KINDS)].__name__}: {error!r:.300}", flush=True)
            easy, reached = seed % 3 == 0, "FAILED"
        tally["easy" if easy else "hard", reached] += 1
    for (difficulty, reached), number in sorted(tally.items()):
        print(f"{difficulty} {reached}: {number}")
    sys.exit(any(reached == "FAILED" for _, reached in tally))
