"""Random exact problems, and what their answers must be by naive evaluation and elimination.

    python tests/solvers/exact/exact_draws.py FIRST_SEED LAST_SEED

prints how the draws ended, and stops at a false answer, status or refutation.
"""

import itertools
import math
import random
import sys
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

import flint

from exactprony import InconsistentSamples, NotEnoughSamples, prony

FIXED_PRIME = 69 * 2**55 + 1  # the one that rational samples are first taken modulo
MODULI = [None] * 5 + [2, 3, 5, 7, 101, 65537, 2**62 - 10565, 2**89 - 1]


@dataclass
class Signal:
    """Σ w·Π C(α_j, γ_j)·z_j^(α_j − γ_j) over the terms (z, γ, w), and `lucas` times the Lucas number of α_1."""

    terms: list
    lucas: int
    modulus: int | None

    def __call__(self, *index):
        total = self.lucas * int(flint.fmpz.fib_ui(index[0] + 1) * 2 - flint.fmpz.fib_ui(index[0]))
        for node, order, weight in self.terms:
            if all(a >= g for a, g in zip(index, order)):
                total += weight * math.prod(math.comb(a, g) * z ** (a - g) for z, a, g in zip(node, index, order))
        return total % self.modulus if self.modulus else total


def random_signal(rng, dim):
    modulus = rng.choice(MODULI)
    unlucky = [FIXED_PRIME, FIXED_PRIME + 1, Fraction(1, FIXED_PRIME), 10**25] * (rng.random() < 0.2)

    def number():
        if modulus:
            return rng.choice([0, 1, rng.randrange(modulus), rng.randrange(modulus), rng.randrange(modulus)])
        return rng.choice([0, 1, *unlucky, *(Fraction(rng.randint(-20, 20), rng.randint(1, 3)) for _ in range(8))])

    terms = []
    for _ in range(rng.randint(0, rng.choice([3, 6, 40] if dim == 1 else [3, 5, 9]))):
        node, top = [number() for _ in range(dim)], rng.choice([0, 0, 0, 0, 1, 2] if dim < 3 else [0] * 5 + [1])
        terms += [(node, [rng.randint(0, top) for _ in node], number()) for _ in range(1 + top)]
    return Signal(terms, int(rng.random() < 0.15), modulus)


def rank(rows, modulus):
    if modulus:
        return flint.fmpz_mod_mat(rows, flint.fmpz_mod_ctx(modulus)).rank()
    return flint.fmpq_mat([[flint.fmpq(*x.as_integer_ratio()) for x in row] for row in rows]).rank()


def number_of_terms(f, dim):
    """The rank of the Hankel matrix on a hyperbolic cross that holds a basis."""
    size = 3 + sum(math.prod(g + 1 for g in order) for _, order, _ in f.terms)
    cross = [a for a in itertools.product(range(size), repeat=dim) if math.prod(k + 1 for k in a) <= size]
    sums = [[tuple(map(sum, zip(a, b))) for b in cross] for a in cross]
    values = {index: f(*index) for index in set(itertools.chain(*sums))}
    if f.modulus:
        return rank([[values[index] for index in row] for row in sums], f.modulus)
    prime = 2**107 - 1  # no draw knows it
    values = {index: v.numerator * pow(v.denominator, -1, prime) for index, v in values.items()}
    return rank([[values[index] for index in row] for row in sums], prime)


def has_recurrence(values, order, modulus):
    rows = [values[k : k + order + 1] for k in range(len(values) - order)]
    if not order or not rows:
        return not any(itertools.chain(*rows))
    return rank(rows, modulus) == rank([row[:-1] for row in rows], modulus)


def random_points(rng, dim, size):
    side = max(1, rng.randint(-2, 8) + (2 * size if dim == 1 else round(2 * size ** (1 / dim)) + 1))
    points = list(itertools.product(*(range(side + rng.randrange(2) * axis) for axis in range(dim))))
    if rng.random() < 0.5:
        points = [index for index in points if sum(index) < side]
    holes = rng.sample(points[1:], min(len(points) // 4, rng.choice([0, 0, 1, 3])))
    return [index for index in points if index not in holes]


def trial(seed):
    """The status or the refusal of one draw, after every claim that it makes has been tested."""
    rng = random.Random(seed)
    dim = rng.choice([1, 1, 2, 2, 3])
    f = random_signal(rng, dim)
    size = number_of_terms(f, dim)
    bound = rng.choice([None, None, size, size, size + 2, max(size - 1, 0)]) or None
    samples = {index: f(*index) for index in random_points(rng, dim, size)}
    as_box, corrupted = rng.random() < 0.15 and size < 20, rng.random() < 0.25 and size < 12
    if corrupted := corrupted and not as_box:
        samples[rng.choice(list(samples))] += 1 if f.modulus else rng.choice([1, FIXED_PRIME])
    is_within = not corrupted and (bound is None or size <= bound)
    sequence = list(samples.values()) if list(samples) == [(k,) for k in range(len(samples))] and not as_box else None
    try:
        result = prony(f if as_box else samples, dim=dim, modulus=f.modulus, max_terms=bound, origin=0, step=1)
    except InconsistentSamples:
        assert bound and not is_within
        assert sequence is None or not has_recurrence(sequence, bound, f.modulus)
        return "refuted"
    except NotEnoughSamples as refusal:
        assert not as_box and (corrupted or refusal.least_terms <= size)
        assert not (sequence and is_within and len(sequence) > 2 * size)
        return "too few"

    def fits(index, value):
        return (result(*index) - value) % f.modulus == 0 if f.modulus else result(*index) == value

    found = sum(result.multiplicities)
    assert all(fits(index, value) for index, value in (result.samples if as_box else samples).items())
    assert (corrupted or found <= size) and found <= (bound or found)
    assert not (sequence and found and has_recurrence(sequence, found - 1, f.modulus))
    assert result.status != "proved" or bound
    assert result.status != "checked" or len(result.samples) > found * (dim + 1)
    if is_within and result.status == "proved":
        far = [tuple(rng.randrange(2 * size + 9) for _ in range(dim)) for _ in range(5)]
        assert found == size and all(fits(index, f(*index)) for index in far)
    return result.status


if __name__ == "__main__":
    endings = Counter()
    for seed in range(int(sys.argv[1]), int(sys.argv[2]) + 1):
        print(seed, end="\r", file=sys.stderr)
        endings[trial(seed)] += 1
    print(dict(endings))
