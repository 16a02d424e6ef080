"""How often one standard deviation covers the error: python tests/benchmarks/coverage_of_errors.py [trials]"""

import os
import sys

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from tqdm import trange

from exactprony import prony

# The frequency, decay, amplitude and phase of each mode. A pure decay has neither frequency nor phase to find.
MODES = np.array([[0, 0.05, 2, 0], [0.08, 0.02, 1, 0.4], [0.21, 0.01, 0.5, -1]])
NAMES = ("frequency", "decay", "amplitude", "phase")
SIGMA, TIMES = 0.05, np.arange(100)


def covered(seed):
    """For each parameter of each mode, whether it is covered; None if another number of modes was found."""
    frequency, decay, amplitude, phase = MODES.T[:, :, None]
    clean = (amplitude * np.exp(-decay * TIMES) * np.cos(2 * np.pi * frequency * TIMES + phase)).sum(axis=0)
    result = prony(clean + np.random.default_rng(seed).normal(0, SIGMA, len(TIMES)))
    if len(result.modes) != len(MODES):
        return None
    found, stated = (
        np.array([[getattr(mode, name) for name in NAMES] for mode in modes])
        for modes in (result.modes, result.uncertainties.modes)
    )
    return np.abs(found - MODES) <= stated


if __name__ == "__main__":
    trials = [covered(seed) for seed in trange(int(sys.argv[1]) if sys.argv[1:] else 1000, disable=None)]
    counted = [trial for trial in trials if trial is not None]
    shares = np.where(MODES != 0, np.mean(counted, axis=0), np.nan)
    print(f"{len(counted)} of {len(trials)} trials found {len(MODES)} modes")
    print(f"| mode | {' | '.join(NAMES)} |\n" + "|---" * 5 + "|")
    for number, row in enumerate(shares, 1):
        print(f"| {number} | {' | '.join('–' if np.isnan(share) else f'{share:.1%}' for share in row)} |")
    sys.exit(not 0.6 <= np.nanmin(shares) <= np.nanmax(shares) <= 0.76)
