"""Holds `digits` and `certify()` against the truth: python tests/benchmarks/honesty.py [trials]"""

import statistics
import sys
import warnings
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

from tqdm import trange
from trials import run

if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)  # a doubted fit claims no digit, which is counted below
    trials = [run(seed) for seed in trange(int(sys.argv[1]) if sys.argv[1:] else 2000, disable=None)]
    answered = [trial for trial in trials if trial.claimed is not None]
    excess = [trial.claimed - trial.actual for trial in answered]
    wrong = [seed for seed, t in enumerate(trials) if (t.claimed or 0) > t.actual + 1 or not t.contained]
    uncertified = [seed for seed, trial in enumerate(trials) if trial.easy and not trial.certified]
    print(
        f"{len(trials)} trials, {len(answered)} answered, {sum(t.claimed < 1 for t in answered)} with no digit claimed"
    )
    print(f"claimed minus correct digits: at most {max(excess):.2f}, median {statistics.median(excess):.2f}")
    print(f"{sum(t.certified for t in trials)} certified, {sum(not t.contained for t in trials)} missing the truth")
    print(f"{sum(t.easy for t in trials)} easy, of which not certified: {uncertified}; wrong: {wrong}")
    sys.exit(bool(wrong or uncertified))
