"""Seeded problems from easy to hopeless, to hold `digits` and `certify()` against the truth."""

import math
from dataclasses import dataclass

import flint
import mpmath
import numpy as np
from signals import error_of, float_samples, long_samples, simplex

from exactprony import PronyError, prony


@dataclass
class Trial:
    easy: bool
    claimed: float | None = None  # None if prony refused
    actual: float = 0
    certified: bool = False
    contained: bool = True


def problem(seed):
    rng = np.random.default_rng(seed)
    easy = seed % 4 == 0
    dim, count = int(rng.integers(1, 4)), int(rng.integers(1, 5 if easy else 11))
    if easy:  # waves spread around the circle, with coefficients of one size
        turns = np.column_stack([rng.permutation(count) + rng.random(count) / 3 for _ in range(dim)])
        frequencies, coefficients = 2j * np.pi * turns / count, rng.uniform(1, 2, count)
    else:
        width = 10 ** rng.uniform(-2.5, 0)
        frequencies = width * (
            rng.uniform(-1, 0.3, (count, dim)) + 3j * rng.uniform(-1, 1, (count, dim)) * (seed % 3 > 0)
        )
        coefficients = rng.choice([-1, 1], count) * 10 ** rng.uniform(-rng.uniform(0, 6), 0, count)
    least = next(m for m in range(count) if math.comb(m + dim, m) >= count)
    indices = simplex(dim, 2 * least + 1 + int(rng.integers(2 * easy, 20 if dim == 1 else 4)))
    kind = rng.choice(
        ["float", "noise", "long", "unknown noise"], p=[0.4, 0.4, 0.2, 0] if easy else [0.3, 0.4, 0.15, 0.15]
    )
    if kind == "long":
        return easy, frequencies, coefficients, long_samples(frequencies, coefficients, indices, 25), {}
    samples = float_samples(frequencies if frequencies.imag.any() else frequencies.real, coefficients, indices)
    if kind == "float":
        return easy, frequencies, coefficients, samples, {}
    noise = 10 ** rng.uniform(-12, -5 if easy else -1)
    samples = {index: value + rng.uniform(-noise, noise) for index, value in samples.items()}
    # With no sample to spare, noisy samples are the exact ones of another sum: no method could see the noise.
    stated = kind == "noise" or len(samples) <= count * (dim + 1)
    return easy, frequencies, coefficients, samples, {"noise": noise} if stated else {}


def run(seed):
    easy, frequencies, coefficients, samples, options = problem(seed)
    try:
        result = prony(samples, terms=len(coefficients), refine=seed % 7 > 0, **options)
    except PronyError:
        return Trial(easy)
    error = error_of(result, frequencies, coefficients)
    trial = Trial(easy, result.digits, max(0, float(-mpmath.log10(error))) if error else math.inf)
    try:
        balls = result.certify()
    except PronyError:
        return trial
    trial.certified = True
    with flint.ctx.workprec(400):
        for frequency, c in zip(frequencies.tolist(), coefficients.tolist()):
            node = [flint.acb(w).exp() for w in frequency]
            trial.contained &= any(
                weight.contains(flint.acb(c)) and all(ball.contains(z) for ball, z in zip(point, node))
                for point, weight in zip(balls.nodes, balls.coefficients)
            )
    return trial
