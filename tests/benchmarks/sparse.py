"""Measures `sparse_interpolate`, and verifies every answer.

Run `python tests/benchmarks/sparse.py [large] [primes] [trials] [schemes]`; by default all. Times are CPU times.
"""

import math
import os
import statistics
import sys
import time
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # idle threads would count as CPU time

import flint
import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from applications.polynomials import Recorded, float_box, generic_box, random_terms

from exactprony import PronyError, limits, sparse_interpolate


def large():
    terms, inside = random_terms(0, 200, 10, 20), []

    def box(*point):
        start = time.process_time()
        powers = [[flint.fmpz(x) ** k for k in range(21)] for x in point]
        value = sum(c * math.prod(row[k] for row, k in zip(powers, e)) for e, c in terms.items())
        inside.append(time.process_time() - start)
        return value

    start = time.process_time()
    result = sparse_interpolate(box, 10)
    outside = time.process_time() - start - sum(inside)
    assert result.as_dict() == terms and len(inside) == result.evaluations <= 404
    print(
        f"200 terms, 10 variables, degree 20, exact: {result.evaluations} evaluations, "
        f"{outside:.1f} s outside the black box, {sum(inside):.1f} s inside"
    )


def primes():
    for name, prime in [("29·2⁵⁷ + 1", 29 * 2**57 + 1), ("twice a prime plus 1, 62 bits", 2305843009213699919)]:
        terms, inside = {e: c % prime for e, c in random_terms(0, 1000, 10, 20).items()}, []
        polynomial = flint.nmod_mpoly_ctx.get(("x", 10), modulus=prime).from_dict(terms)

        def box(*point, polynomial=polynomial, inside=inside):
            start, value = time.process_time(), int(polynomial(*point))
            inside.append(time.process_time() - start)
            return value

        start = time.process_time()
        with limits(terms=2000):
            result = sparse_interpolate(box, 10, modulus=prime, max_degree=20)
        outside = time.process_time() - start - sum(inside)
        assert result.as_dict() == terms
        print(f"| {name} | {result.evaluations} | {outside:.2f} s |")


def float_trial(terms, seed, **options):
    """The evaluations, worst relative error and Vandermonde condition number; None if the call refuses."""
    exponents = np.array(list(terms))
    box = Recorded(float_box(terms))
    try:
        result = sparse_interpolate(box, exponents.shape[1], backend="numpy", seed=seed, **options)
    except PronyError:
        return None
    assert set(result.exponents) == set(terms), "a wrong answer"
    error = max(abs(c / terms[exponent] - 1) for exponent, c in result.as_dict().items())
    assert error <= 10**-result.digits, "fewer digits than claimed"
    on_torus = np.array([point for point in box.points if np.allclose(np.abs(point), 1)])
    vandermonde = np.prod(on_torus[:, None, :] ** exponents, axis=2)
    return result.evaluations, error, np.linalg.cond(vandermonde)


def trials():
    start = time.process_time()
    runs = [float_trial(random_terms(seed, 30, 4, 40), seed, max_degree=40) for seed in range(100)]
    right = [run for run in runs if run]
    print(
        f"30 terms, 4 variables, degree 40, float64: {len(right)} of 100 right, "
        f"at most {max(run[0] for run in right)} evaluations, worst coefficient error "
        f"{max(run[1] for run in right):.0e}, {(time.process_time() - start) / 100:.2f} s each"
    )
    assert len(right) == 100


SHAPES = [(10, 2, 20), (30, 4, 40), (30, 6, 40), (30, 8, 40)]  # terms, variables, degree


def exact_trial(terms, scheme):
    """The evaluations, and the digits of the longest value on the scheme's points."""
    box = Recorded(generic_box(terms))
    result = sparse_interpolate(box, len(next(iter(terms))), scheme=scheme)
    assert result.as_dict() == terms
    longest = max(abs(box.function(*point)) for point in box.points[:-2])
    return result.evaluations, math.ceil(math.log10(longest))


def schemes():
    print(
        "| terms, variables, degree | scheme | exact: evaluations | longest value, digits "
        "| float64: solved | evaluations | condition | worst condition | error |"
    )
    print("|---" * 9 + "|")
    for shape in SHAPES:
        problems = [random_terms(seed, *shape) for seed in range(20)]
        for scheme in ("line", "grid"):
            runs = [float_trial(p, seed, scheme=scheme, max_degree=shape[2]) for seed, p in enumerate(problems)]
            solved, figures = [run for run in runs if run], ["–"] * 4
            if solved:
                count, error, condition = (statistics.median(column) for column in zip(*solved))
                worst = max(run[2] for run in solved)
                figures = [f"{count:.0f}", f"{condition:.1f}", f"{worst:.1f}", f"{error:.0e}"]
            cells = [", ".join(map(str, shape)), scheme, *exact_trial(problems[0], scheme)]
            cells += [f"{len(solved)} of {len(runs)}", *figures]
            print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    parts = {"large": large, "primes": primes, "trials": trials, "schemes": schemes}
    for name in sys.argv[1:] or parts:
        parts[name]()
