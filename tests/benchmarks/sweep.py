"""Errors over the Cramér–Rao bound, beside ESPRIT with least squares: python tests/benchmarks/sweep.py [trials]

It prints the manual's table and draws docs/accuracy.png. Nothing in the baseline comes from exactprony.
"""

import os
import sys
import warnings
from dataclasses import dataclass, replace
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from matplotlib.figure import Figure
from scipy import linalg, optimize
from tqdm import tqdm

from exactprony import prony

NEAR = 1.2  # times the bound


@dataclass(frozen=True)
class Case:
    """Three tones of size 1 on a box. Two of them are `separation` Fourier bins apart along each axis."""

    dim: int
    length: int
    decibels: float = 10
    separation: float = 0.5

    @property
    def points(self):
        return np.indices([self.length] * self.dim).reshape(self.dim, -1).T

    @property
    def sigma(self):
        return 10 ** (-self.decibels / 20)

    def draw(self, rng):
        """The exponents, a row for each tone, their weights, and the noisy samples."""
        first = rng.uniform(0, 1, self.dim)
        exponents = 2j * np.pi * np.array([first, first + self.separation / self.length, first + 0.4])
        weights = np.exp(2j * np.pi * rng.random(3))
        noise = rng.normal(0, self.sigma / np.sqrt(2), (len(self.points), 2)) @ [1, 1j]
        return exponents, weights, np.exp(self.points @ exponents.T) @ weights + noise


SWEEPS = [
    (base, name, values)
    for base, lengths in ((Case(1, 64, 20), (16, 32, 256)), (Case(2, 12, 10), (6, 8, 20)))
    for name, values in (
        ("decibels", [base.decibels + step for step in (-20, -15, -10, 0, 20)]),
        ("separation", (0.1, 0.2, 0.5, 1, 2)),
        ("length", sorted([*lengths, base.length])),
    )
]
LABELS = {"decibels": "signal to noise, dB", "separation": "separation, bins", "length": "samples along an axis"}


def esprit(case, values, rng):
    """Exponents from the leading singular vectors of the whole, near-square Hankel matrix."""
    sides = case.length // 2 + 1, case.length - case.length // 2
    rows, columns = (np.indices([side] * case.dim).reshape(case.dim, -1) for side in sides)
    hankel = values.reshape([case.length] * case.dim)[tuple(rows[:, :, None] + columns[:, None])]
    basis = linalg.svd(hankel, full_matrices=False)[0][:, :3]
    tables = [linalg.lstsq(basis[axis < sides[0] - 1], basis[axis > 0])[0] for axis in rows]
    vectors = linalg.eig(np.tensordot(rng.uniform(0.5, 1, case.dim), tables, 1))[1]
    return np.log([np.diag(linalg.solve(vectors, table @ vectors)) for table in tables]).T


def least_squares(case, values, start):
    """The nearest optimum, by variable projection."""
    points = case.points

    def residuals(parts):
        logs = points @ np.ascontiguousarray(parts).view(complex).reshape(start.shape).T
        columns = np.exp(logs - logs.real.max(axis=0))
        return (values - columns @ np.linalg.lstsq(columns, values, rcond=None)[0]).view(float)

    found = optimize.least_squares(residuals, start.ravel().view(float), method="lm", max_nfev=300)
    return found.x.view(complex).reshape(start.shape)


def variances(case, exponents, weights):
    """The Cramér–Rao bound on E|error|² of each node."""
    terms = np.exp(case.points @ exponents.T)
    jacobian = np.hstack([*(terms * weights * axis[:, None] for axis in case.points.T), terms])
    diagonal = np.diag(linalg.inv(jacobian.conj().T @ jacobian)).real
    return case.sigma**2 * diagonal[:-3].reshape(case.dim, 3).sum(axis=0)


def ratios(case, trials):
    """The root mean square of error over bound: ours and the baseline's, both given the number of terms."""
    squares = []
    for trial in range(trials):
        rng = np.random.default_rng([case.dim, trial])
        exponents, weights, values = case.draw(rng)
        samples, bound = values.reshape([case.length] * case.dim), variances(case, exponents, weights)
        baseline = np.exp(least_squares(case, values, esprit(case, values, rng)))
        found = prony(samples, terms=3).nodes, baseline
        gaps = (np.abs(np.array(nodes) - np.exp(exponents)[:, None]) ** 2 for nodes in found)
        squares.append([np.mean(gap.sum(axis=2).min(axis=1) / bound) for gap in gaps])
    return np.sqrt(np.mean(squares, axis=0))


def draw(results, path):
    figure = Figure(figsize=(9, 5), layout="constrained")
    for ax, (base, name, values) in zip(figure.subplots(2, 3, sharey=True).flat, SWEEPS):
        ours, theirs = np.transpose([results[replace(base, **{name: value})] for value in values])
        ax.axhline(1, color="0.6", linewidth=1)
        ax.plot(values, theirs, "s--", color="tab:orange", markersize=8, label="ESPRIT, then least squares")
        ax.plot(values, ours, "o-", color="tab:blue", markersize=4, label="exactprony")
        ax.set(xlabel=LABELS[name], xscale="linear" if name == "decibels" else "log", yscale="log")
        ax.set_xticks(values, map(str, values))
        ax.set_xticks([], minor=True)
        if name == "decibels":
            ax.set_ylabel(f"error / bound, {base.dim} variable{'s' * (base.dim > 1)}")
    figure.axes[2].legend()
    figure.savefig(path, dpi=90)


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)  # in the strongest noise, fits are rightly doubted
    trials = int(sys.argv[1]) if sys.argv[1:] else 100
    cases = list(dict.fromkeys(replace(base, **{name: value}) for base, name, values in SWEEPS for value in values))
    results = {case: ratios(case, trials) for case in tqdm(cases, disable=None)}
    print("| variables | length | dB | separation | exactprony | baseline |\n" + "|---" * 6 + "|")
    for case, (ours, theirs) in results.items():
        print(f"| {case.dim} | {case.length} | {case.decibels} | {case.separation} | {ours:.2f} | {theirs:.2f} |")
    draw(results, Path(__file__).parents[2] / "docs" / "accuracy.png")
    sys.exit(any(theirs <= NEAR < ours for ours, theirs in results.values()))
