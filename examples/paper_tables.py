"""Reruns the four tables of Sauer's paper, in float64 and with digits=30, and prints them as Markdown.

    python examples/paper_tables.py --trials 100 --large-trials 10

The number of terms is never given. A trial that ends in an error, or with another number of terms, is counted
as unresolved.
"""

import argparse
import math
import warnings
from dataclasses import dataclass
from functools import cache, partial
from itertools import starmap

import flint
import mpmath
import numpy as np
from tqdm import tqdm

from exactprony import PronyError, prony, sample_points


@dataclass(frozen=True)
class Row:
    table: int
    dim: int
    terms: int
    n: int | None
    yardstick: float | None  # the larger of the paper's two maximal errors
    paper_fails: int | None = 0
    imaginary: bool = True
    noise: float | None = None

    @property
    def degree(self):
        """The samples reach degree n + m + 1, with m = deg N."""
        generic = next(m for m in range(self.terms) if math.comb(m + self.dim, m) >= self.terms)
        m = self.terms - 1 if self.table == 3 else generic
        return (self.n or m + 2) + m + 1

    @property
    def large(self):
        return math.comb(self.degree + self.dim, self.dim) * self.terms > 50_000


def real(table, dim, terms, n, yardstick, fails=0):
    return Row(table, dim, terms, n, yardstick, fails, imaginary=False)


ROWS = [
    *(real(1, 2, *row) for row in [(5, 3, 2.42e-7), (10, 5, 5.33e-4), (15, 8, 4.45e-2), (20, 9, None, 100)]),
    *(real(1, *row) for row in [(3, 20, 6, 8.94e-4), (4, 20, 5, 9.03e-9), (5, 20, 5, 1.32e-8)]),
    *(real(1, 5, *row) for row in [(50, 5, 3.17e-7), (100, 6, 1.00e-5), (150, 8, 5.73e-6)]),
    *(Row(2, 2, *row) for row in [(10, 5, 1.37e-10), (20, 7, 7.88e-10), (50, 11, 5.52e-9), (100, 15, 2.05e-7)]),
    *(Row(2, 5, *row) for row in [(100, 6, 3.14e-11), (150, 8, 1.17e-11)]),
    *(real(3, 2, r, r, *row) for r, *row in [(3, 2.44e-2), (4, 0.585), (5, 1.88, 5), (10, None, 100)]),
    *(real(3, 3, r, r, *row) for r, *row in [(5, 1.55, 5), (4, 18.6, 14), (5, 1.33, 24)]),
    *(Row(3, s, r, r, *row) for s, r, *row in [(2, 5, 4.53e-9), (2, 10, 1.73), (2, 20, 1.03, 11), (3, 10, 4.39, 1)]),
    *(Row(4, 5, 100, None, y, noise=e) for e, y in [(1e-5, 1.39e-5), (1e-7, 7.84e-8), (1e-10, 1.62e-10)]),
    *(Row(4, s, 100, None, *row, noise=1e-4) for s, *row in [(3, 149, 27), (4, 2.92e5, 1), (5, 7.15e-5, 2)]),
    Row(4, 10, 100, None, 1.40e-5, noise=1e-4),
    Row(4, 5, 100, None, None, 100, noise=1e-3),
    Row(4, 5, 100, None, None, None, noise=1e-2),
]


def draw(row, rng):
    """Frequencies, one a row, and coefficients."""
    unit = 2j * np.pi if row.imaginary else 1.0
    if row.table == 3:
        frequencies = unit * (rng.random(row.dim) + rng.random((row.terms, 1)))
    else:
        frequencies = unit * rng.random((row.terms, row.dim))
    if row.table == 4:
        return frequencies, rng.choice([-1, 1], row.terms) * rng.uniform(1, 2, row.terms)
    return frequencies, rng.random(row.terms)


@cache
def points(dim, degree):
    return [point for point in sample_points(dim, degree=degree // 2) if sum(point) <= degree]


def signal(frequencies, coefficients):
    """The sum as a function that rounds correctly to mpmath's precision."""

    @cache
    def powers(axis, exponent, bits):
        return np.array([(flint.acb(w) * exponent).exp() for w in frequencies[:, axis].tolist()])

    def f(*index):
        bits = mpmath.mp.prec + 20
        with flint.ctx.workprec(bits):
            value = (math.prod(powers(axis, k, bits) for axis, k in enumerate(index)) * coefficients).sum()
        return +mpmath.mpc(value.real.mid(), value.imag.mid())

    return f


def computed(grid, frequencies, coefficients):
    """The samples as float64 computes them, with all its rounding errors."""
    return np.concatenate([np.exp(part @ frequencies.T) @ coefficients for part in np.array_split(grid, 8)])


def in_float64(row, frequencies, coefficients, rng, rounded=False):
    """The worst absolute error of a frequency or coefficient, as in the paper."""
    grid = points(row.dim, row.degree)
    values = computed(grid, frequencies, coefficients)
    if rounded:
        values = np.array(list(starmap(signal(frequencies, coefficients), grid)), dtype=complex)
    if row.noise:
        values += rng.uniform(-row.noise, row.noise, len(values))
    result = prony(dict(zip(grid, values.tolist())), noise=row.noise)
    if result.multiplicities != (1,) * row.terms:
        return None
    # The logarithm of a quotient of nodes is the difference of frequencies, on the nearest branch.
    gaps = np.abs(np.log(np.array(result.nodes, dtype=complex)[:, None] / np.exp(frequencies))).max(axis=2)
    nearest = gaps.argmin(axis=0)
    return max(gaps.min(axis=0).max(), np.abs(np.array(result.coefficients)[nearest] - coefficients).max())


def with_30_digits(row, frequencies, coefficients, rng):
    """The worst relative error of a node's coordinate or a coefficient."""
    result = prony(signal(frequencies, coefficients), dim=row.dim, digits=30)
    if result.multiplicities != (1,) * row.terms:
        return None
    nearest = np.abs(np.array(result.nodes, dtype=complex)[:, None] - np.exp(frequencies)).max(axis=2).argmin(axis=0)
    with mpmath.workdps(200):
        errors = [result.coefficients[k] / c - 1 for k, c in zip(nearest, coefficients.tolist())]
        for k, frequency in zip(nearest, frequencies.tolist()):
            errors += [z / mpmath.exp(w) - 1 for z, w in zip(result.nodes[k], frequency)]
        return float(max(map(abs, errors)))


def run(row, method, trials, bar):
    """The number of unresolved trials, and the worst error of the others."""
    errors = []
    for trial in range(trials):
        rng = np.random.default_rng([ROWS.index(row), trial])
        try:
            errors.append(method(row, *draw(row, rng), rng))
        except PronyError:
            errors.append(None)
        bar.update()
    resolved = [error for error in errors if error is not None]
    return trials - len(resolved), max(resolved, default=None)


def cells(fails, error):
    return f"{'–' if fails is None else fails} | {'–' if error is None else f'{error:.1e}'}"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--trials", type=int, default=100, help="trials on each row (100)")
    parser.add_argument("--large-trials", type=int, default=10, help="at most so many on large rows (10)")
    parser.add_argument("--tables", type=int, nargs="+", default=[1, 2, 3, 4], choices=[1, 2, 3, 4])
    parser.add_argument("--most-terms", type=int, default=150, help="leave out rows with more terms")
    parser.add_argument("--only-float64", action="store_true", help="leave out the runs with digits=30")
    parser.add_argument("--rounded", action="store_true", help="round samples to float64, not compute them in it")
    options = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)  # of the fits that approximate unresolved trials
    machine = partial(in_float64, rounded=options.rounded)
    rows = [row for row in ROWS if row.table in options.tables and row.terms <= options.most_terms]
    counts = [min(options.trials, options.large_trials) if row.large else options.trials for row in rows]
    runs = [[(machine, count), (with_30_digits, count)] for count in counts]
    runs = [both[:1] if row.noise or options.only_float64 else both for row, both in zip(rows, runs)]
    print("| table | s | terms | kind | trials | paper: fails | error | float64: unresolved | error ", end="")
    print("| digits=30: fails | error |\n" + "|---" * 11 + "|")
    with tqdm(total=sum(count for both in runs for _, count in both), disable=None) as bar:
        for row, count, both in zip(rows, counts, runs):
            ours = [cells(*run(row, method, trials, bar)) for method, trials in both] + [cells(None, None)]
            kind = f"noise {row.noise:.0e}" if row.noise else "imaginary" if row.imaginary else "real"
            start = f"| {row.table} | {row.dim} | {row.terms} | {kind} | {count}"
            bar.write(f"{start} | {cells(row.paper_fails, row.yardstick)} | {ours[0]} | {ours[1]} |")


if __name__ == "__main__":
    main()
