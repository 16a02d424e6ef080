"""Balls for the terms of rounded samples, by ball arithmetic alone.

If f has at most r terms, then for any P and Q with A_0 = P·H_0·Q nonsingular, the matrices A_0⁻¹·P·H_j·Q are its
multiplication tables. P and Q come from the computed nodes, which makes the tables nearly diagonal. They are exact
numbers, so a poor choice costs width and never truth.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce

import flint
import numpy as np
from numpy.typing import NDArray

from ..._arithmetic.exact.roots import ball
from ..._arithmetic.inexact.balls import to_ball
from ..._arithmetic.inexact.floating import Scaling
from ..._arithmetic.protocol import Logs, Matrix, objects
from ..._base.indices import Indices
from ..._base.precision import working_bits
from ..._samples.grid import exactly
from ...errors import PrecisionError
from ..inexact.window import Window, windows
from ..sums import Outcome
from .bounds import SampleBalls
from .record import Enclosures

_GUARD_BITS = 64
# More rows and columns hardly narrow the balls, since worst cases do not average out.
_MOST_ROWS, _MOST_PRODUCTS = 300, 2e6


def of_rounded(outcome: Outcome) -> Enclosures:
    found = outcome.sum
    found.require_simple_nodes("certify() on rounded samples", "Any error splits it, so give exact samples.")
    if not outcome.bounded or (outcome.status == "fitted" and outcome.noise is None):
        raise PrecisionError(
            "a proof needs a bound on each sample's error, but these errors exceed the samples' rounding and are "
            "only known by their statistics. Pass noise= (in place of sigma=)."
        )
    if not found.nodes:
        return Enclosures((), ())
    with working_bits(found.backend.bits + _GUARD_BITS):
        proof = _Proof(outcome)
        attempts = [window for window in windows(outcome.samples.points) if window.capacity >= len(found.nodes)]
        for window in attempts:
            for rows in proof.choices_of_rows(window):
                if enclosures := proof.attempt(window, rows):
                    return enclosures
    if not attempts:
        raise PrecisionError(
            f"the samples fill no Hankel matrix for {len(found.nodes)} terms, on which a proof rests. "
            "Give more samples, or fill the holes.",
            digits=found.digits,
        )
    raise PrecisionError(
        f"the samples' error bounds are too wide to prove {len(found.nodes)} distinct nodes. "
        "Give samples with more digits, or a smaller noise= if that is true.",
        digits=found.digits,
    )


class _Proof:
    def __init__(self, outcome: Outcome) -> None:
        self.points, self.grid, count = outcome.samples.points, outcome.samples.grid, len(outcome.sum.nodes)
        self.nodes = objects(flint.acb(to_ball(z)) for node in outcome.sum.nodes for z in node).reshape(count, -1)
        self.samples = SampleBalls(outcome, self.nodes)
        self.size = max(2 * count, min(_MOST_ROWS, int((_MOST_PRODUCTS / count) ** 0.5)))
        self.rng = np.random.default_rng(0)

    def _some(self, indices: Indices, count: int) -> NDArray[np.intp]:
        """The first half for the terms that decay, and the rest from all over for those that lie close."""
        if len(indices) <= count:
            return np.arange(len(indices))
        rising = np.argsort(indices.sum(axis=1), kind="stable")
        return np.concatenate([rising[: count // 2], self.rng.choice(rising[count // 2 :], count // 2, replace=False)])

    def choices_of_rows(self, window: Window) -> Iterator[list[Indices]]:
        """The rows for each axis. Those that every axis can shift are cheaper, but may be too few."""
        bases = [base for base, _ in window.shifts]
        shared = window.rows[reduce(np.intersect1d, bases)]
        if len(shared) >= len(self.nodes):
            yield [shared[self._some(shared, self.size)]] * len(bases)
        if len(bases) > 1:
            yield [rows[self._some(rows, self.size)] for rows in (window.rows[base] for base in bases)]

    def attempt(self, window: Window, rows: list[Indices]) -> Enclosures | None:
        try:
            tables = self._tables(rows, window.columns[self._some(window.columns, self.size)])
            if (nodes := _diagonal_enclosures(tables, self.rng)) is None:
                return None
            weights = self._weights(nodes)
        except ZeroDivisionError:  # FLINT's word for a matrix of balls that may be singular
            return None
        coefficients = tuple(map(self._at_zero, nodes, weights))
        return Enclosures(tuple(map(tuple, nodes)), coefficients) if all(c.is_finite() for c in coefficients) else None

    def _tables(self, rows_by_axis: list[Indices], columns: Indices) -> list[flint.acb_mat]:
        tables: list[flint.acb_mat] = []
        units = np.eye(self.points.dim, dtype=np.int64)
        for axis, (unit, rows) in enumerate(zip(units, rows_by_axis)):
            shifted, shifted_errors = self.samples.at(self.points.find_sums(rows + unit, columns))
            if axis == 0 or rows is not rows_by_axis[axis - 1]:
                hankel, errors = self.samples.at(self.points.find_sums(rows, columns))
                scaling = Scaling.of(np.maximum(errors, shifted_errors))
                left = self._left_inverse(rows, scaling.rows)
                if axis == 0:  # one Q for all, or the tables would be in different bases
                    right = self._left_inverse(columns, scaling.columns).transpose()
                minor = left * _matrix(hankel) * right
            tables.append(minor.solve(left * _matrix(shifted) * right, algorithm="precond"))
        return tables

    def _left_inverse(self, indices: Indices, log_weights: Logs) -> flint.acb_mat:
        """A matrix of exact numbers that nearly inverts the Vandermonde matrix, and leans on the best samples."""
        two = flint.arb(2)
        with working_bits(2 * flint.ctx.prec):  # the normal equations square the condition
            factors = objects(two ** int(log) for log in log_weights)[:, None]
            weighted = _vandermonde(self.nodes, indices) * factors
            sizes = objects(max(z.abs_upper() for z in column) for column in weighted.T)
            scaled = _matrix(weighted / sizes).mid()
            adjoint = scaled.conjugate().transpose()
            inverse = (adjoint * scaled).solve(adjoint, algorithm="approx")
        return _matrix(objects(inverse.entries()).reshape(len(sizes), -1) / sizes[:, None] * factors.T).mid()

    def _weights(self, nodes: Matrix) -> list[flint.acb]:
        """Solve P·V(z)·c = P·f for all z in the balls."""
        places = self._some(self.points.indices, 4 * self.size)
        indices, (values, errors) = self.points.indices[places], self.samples.at(places)
        left = self._left_inverse(indices, -errors)
        system = left * _matrix(_vandermonde(nodes, indices))
        return list(system.solve(left * _matrix(values[:, None]), algorithm="precond").entries())

    def _at_zero(self, node: Matrix, weight: flint.acb) -> flint.acb:
        """The coefficient, which refers to x = 0 and not to the first sample."""
        for z, origin, step in zip(node, self.grid.origin, self.grid.step):
            if origin != 0 and z.contains(0):
                raise PrecisionError(
                    "a node cannot be told from zero, so its coefficient at x = 0 has no bound. "
                    "Count the coordinates from the first sample."
                )
            if origin != 0:
                weight *= z ** ball(-exactly(origin) / exactly(step))
        return weight


def _vandermonde(nodes: Matrix, indices: Indices) -> Matrix:
    """Each power on its own: cumulative products would widen rectangular balls exponentially."""
    factors = []
    for coordinates, exponents in zip(nodes.T, indices.T):
        distinct, places = np.unique(exponents, return_inverse=True)
        factors.append(np.array([objects(z**k for z in coordinates) for k in distinct.tolist()])[places])
    return reduce(np.multiply, factors)


def _matrix(balls: Matrix) -> flint.acb_mat:
    return flint.acb_mat(*balls.shape, balls.ravel().tolist())


def _diagonal_enclosures(tables: Sequence[flint.acb_mat], rng: np.random.Generator) -> Matrix | None:
    """Joint eigenvalues of nearly diagonal commuting matrices, by Gershgorin's discs of a combination.

    If the discs are disjoint, the eigenvector of disc i can be scaled to x_i = 1 and |x_k| ≤ 1, and then
    |x_k| ≤ radius_k / |λ − centre_k|. Each table's eigenvalue is row i times that vector.
    """
    size = tables[0].nrows()
    entries = [objects(table.entries()).reshape(size, size) for table in tables]
    off_diagonal = ~np.eye(size, dtype=bool)
    for _ in range(3 if len(tables) > 1 else 1):
        factors = rng.uniform(0.5, 1, len(tables)) * 1j ** rng.uniform(0, 4, len(tables)) if len(tables) > 1 else [1]
        combination = sum(table * complex(factor) for table, factor in zip(entries, factors))
        centres = np.diag(combination)
        radii = np.where(off_diagonal, np.abs(combination), flint.arb(0)).sum(axis=1)
        room = np.abs(centres[:, None] - centres) - radii[:, None]
        if all(gap > 0 for gap in (room - radii)[off_diagonal]):
            room[~off_diagonal] = flint.arb(1)
            vectors = np.where(
                off_diagonal, radii / objects(x.lower() for x in room.flat).reshape(size, size), flint.arb(0)
            )
            columns = []
            for table in entries:
                reach = [flint.arb(0, x.upper()) for x in (np.abs(table) * vectors).sum(axis=1)]
                columns.append(objects(z + flint.acb(x, x) for z, x in zip(np.diag(table), reach)))
            return np.column_stack(columns)
    return None
