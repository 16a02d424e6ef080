"""Measures `approximate`, and checks each error by a dense evaluation.

Run `python tests/benchmarks/approximation.py`. Times are CPU times.
"""

import os
import resource
import sys
import time
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # idle threads would count as CPU time

import sympy

sys.path.insert(0, str(Path(__file__).parents[1]))

from applications.approximation.dense import assert_honest, x

from exactprony import approximate

CASES = [
    (1 / x, (1, 10), {"terms": 10}),
    (1 / x, (1, 1000), {"terms": 10}),
    (1 / x, (1, 1000), {"terms": 20}),
    (1 / x, (1, 10**8), {"terms": 40}),
    (1 / sympy.sqrt(x), (1, 10), {"error": 1e-30}),
    (sympy.exp(-sympy.sqrt(x)), (0, 100), {"error": 1e-6}),
    (sympy.exp(-(x**2)), (0, 10), {"terms": 10}),
    (sympy.besselj(0, x), (0, 100), {"error": 1e-10}),
]

if __name__ == "__main__":
    print("| function | interval | asked for | terms | error | best | time |\n" + "|---" * 7 + "|")
    for f, (start, end), aim in CASES:
        before = time.process_time()
        result = approximate(f, (start, end), **aim)
        seconds = time.process_time() - before
        assert_honest(result, f)
        cells = [f"`{f}`", f"[{start}, {end:g}]", *(f"`{name}={value}`" for name, value in aim.items())]
        cells += [len(result.coefficients), f"{result.error:.3e}", "yes" if result.is_best else "", f"{seconds:.1f} s"]
        print(f"| {' | '.join(map(str, cells))} |", flush=True)
    print(f"peak memory {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MiB")
