"""The worst trial of Table 2 with 20 terms, beside the least-squares optimum of the same samples.

    python tests/benchmarks/optimum_of_table_two.py

The optimum comes from Gauss–Newton steps in 200 bits that start at the true sum. Nothing in it is from exactprony.
"""

import sys
from pathlib import Path

import flint
import numpy as np

sys.path.insert(0, str(Path(__file__).parents[2] / "examples"))

from paper_tables import ROWS, computed, draw, in_float64, points

[ROW] = [row for row in ROWS if (row.table, row.terms) == (2, 20)]


def drawn(trial):
    rng = np.random.default_rng([ROWS.index(ROW), trial])
    return *draw(ROW, rng), rng


def error_of_optimum(frequencies, coefficients, weights):
    """The largest change of a frequency or coefficient on the way from the truth to the optimum."""
    grid = np.array(points(ROW.dim, ROW.degree))
    values, balls = computed(grid, frequencies, coefficients), np.vectorize(flint.acb, otypes=[object])
    truth = found = balls(np.vstack([frequencies.T, coefficients]))
    for _ in range(4):
        terms = np.exp(grid.astype(object) @ found[:-1])
        jacobian = np.hstack([*(terms * found[-1] * axis[:, None] for axis in grid.T.astype(object)), terms])
        residuals = (balls(values) - terms @ found[-1])[:, None]
        matrix, right = (flint.acb_mat((part * weights[:, None]).tolist()).mid() for part in (jacobian, residuals))
        adjoint = matrix.conjugate().transpose()
        step = (adjoint * matrix).solve(adjoint * right, algorithm="approx").mid()
        found = found + np.reshape(step.entries(), found.shape)
    return np.abs((found - truth).astype(complex)).max()


if __name__ == "__main__":
    flint.ctx.prec = 200
    errors = [in_float64(ROW, *drawn(trial)) for trial in range(100)]
    frequencies, coefficients, _ = drawn(np.argmax(errors))
    degrees = np.sum(points(ROW.dim, ROW.degree), axis=1)
    print(f"the paper: {ROW.yardstick:.1e}; our worst trial: {max(errors):.1e}; the next: {sorted(errors)[-2]:.1e}")
    for name, weights in (("equal", np.ones(len(degrees))), ("1 / (2 + degree)", 1 / (2 + degrees))):
        print(f"its optimum with weights {name}: {error_of_optimum(frequencies, coefficients, weights):.1e}")
    print(f"the worst with correctly rounded samples: {in_float64(ROW, *drawn(np.argmax(errors)), rounded=True):.1e}")
