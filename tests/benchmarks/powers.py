"""Measures `waring`, and verifies every answer.

Run `python tests/benchmarks/powers.py [general] [noisy] [reach]`; by default all three. Times are CPU times.
"""

import os
import resource
import sys
import time
from itertools import count
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # idle threads would count as CPU time

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from applications.forms import form_of, misfit, powers_of, random_form, random_powers, symmetric_noise, tensor_of

from exactprony import NotEnoughSamples, waring


def timed(*arguments, **options):
    start = time.process_time()
    return waring(*arguments, **options), time.process_time() - start


def general():
    for name, dim, degree, rank in [("quaternary cubic", 4, 3, 5), ("ternary quintic", 3, 5, 7)]:
        rational, irrational = [], []
        for seed in range(50):
            powers = random_powers(seed, dim, rank, height=1000)
            result, seconds = timed(form_of(powers, degree))
            assert powers_of(result) == powers and result.status == "proved"
            rational.append(seconds)
            result, seconds = timed(form := random_form(seed, dim, degree))
            assert result.rank == rank and misfit(result.evalf(50), form) < 1e-40
            irrational.append(seconds)
        print(f"| {name}, {rank} rational powers, exact | slowest of 50 | {max(rational):.2f} s |")
        print(f"| {name}, random coefficients, exact | slowest of 50 | {max(irrational):.2f} s |")


def noisy():
    for sigma in (1e-2, 1.0):
        times, ratios = [], []
        for seed in range(5):
            rng = np.random.default_rng(seed)
            clean, noise = tensor_of(rng.normal(size=(20, 30)), 3), symmetric_noise(rng, 30, 3, sigma)
            result, seconds = timed(clean + noise, terms=20)
            times.append(seconds)
            ratios.append(np.linalg.norm(result.as_array() - clean - noise) / np.linalg.norm(noise))
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(
            f"| 20 cubes in 30 variables, noise {sigma:g}, float64 | slowest of 5 | {max(times):.1f} s, "
            f"{peak:.0f} MiB; misfit at most {max(ratios):.3f} of the noise |"
        )


def most_powers(dim, degree):
    for rank in count(dim):
        powers = random_powers(0, dim, rank, height=1000)
        try:
            result = waring(form_of(powers, degree))
        except NotEnoughSamples:
            return rank - 1
        if result.rank < rank:  # every form of this shape has a shorter sum
            return rank - 1
        assert powers_of(result) == powers


def reach():
    shapes = {3: range(3, 8), 4: range(3, 7), 5: range(3, 6), 6: range(3, 4)}
    print("| variables | " + " | ".join(f"d = {degree}" for degree in shapes[3]) + " |\n" + "|---" * 6 + "|")
    for dim, degrees in shapes.items():
        cells = [most_powers(dim, degree) if degree in degrees else "" for degree in shapes[3]]
        print(f"| {dim} | {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    parts = {"general": general, "noisy": noisy, "reach": reach}
    for name in sys.argv[1:] or parts:
        parts[name]()
