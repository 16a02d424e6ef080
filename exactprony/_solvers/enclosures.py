"""Balls that are proved to hold the nodes and coefficients."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import flint
import numpy as np

from .._algebra.vandermonde import Monomials
from .._arithmetic.exact.roots import ball, rising_bits
from .._arithmetic.inexact.arb import Arb
from .._arithmetic.inexact.balls import to_ball
from .._arithmetic.protocol import Logs, Matrix, objects
from .._base.indices import Indices
from .._base.precision import ambient, working_bits
from .._formulas.formula import by_monomial
from .._formulas.naming import SymbolicRoot
from .._samples.grid import exactly
from ..errors import PrecisionError, PronyError
from .exact.exact_sum import ExactSum
from .inexact.floating_sum import FloatingSum
from .inexact.model import Fit
from .inexact.pencil import spread
from .inexact.window import Window, windows
from .sums import Outcome


@dataclass(frozen=True)
class Enclosures:
    """python-flint `acb` balls, in the order of the result's terms.

    At an exact multiple node, the coefficient is a dict from SymPy monomials to balls.
    """

    nodes: tuple[tuple[Any, ...], ...]
    coefficients: tuple[Any, ...]


def certify(outcome: Outcome, variables: Sequence[Any]) -> Enclosures:
    found = outcome.sum
    if isinstance(found, ExactSum):
        return _of_exact(found, variables)
    assert isinstance(found, FloatingSum) and found.observations is not None
    found.require_simple_nodes("certify() on rounded samples", "Any error splits it, so give exact samples.")
    if not len(found.nodes):
        return Enclosures((), ())
    with found.backend.context():
        fit = Fit(found.observations, found.model)
        errors = fit.bounds
    if outcome.status == "fitted" and not found.observations.stated:
        raise PrecisionError("the residual exceeds the samples' rounding, so their errors have no bound. Pass noise=.")
    proof = _Proof(found, errors)
    with proof.backend.context():
        for window in windows(found.observations.points):
            for shared in (True, False)[: len(window.shifts)]:
                if window.capacity >= len(found.nodes) and (enclosures := proof.attempt(window, shared)):
                    return enclosures
    raise PrecisionError(
        f"the samples' error bounds are too wide to prove {len(found.nodes)} distinct nodes. "
        "Give samples with more digits, or a smaller noise= if that is true.",
        digits=found.accuracy.digits,
    )


def _of_exact(found: ExactSum, variables: Sequence[Any]) -> Enclosures:
    wanted = max(ambient()[1], 128)

    def enclose(number: Any) -> Any:
        if found.backend.characteristic or number.free_symbols or number.has(SymbolicRoot):
            raise PronyError(f"{number} is no complex number, so no ball holds it. The result is exact as it is.")
        for bits in rising_bits(wanted + 32):
            with working_bits(bits):
                enclosure = ball(number)
            if enclosure.rel_accuracy_bits() >= wanted or bits > 64 * wanted:
                break
        return enclosure

    coefficients = []
    for term in found.terms():
        parts = {monomial: enclose(c) for monomial, c in by_monomial(term, variables).items()}
        coefficients.append(parts if term.is_multiple else parts[1])
    return Enclosures(tuple(tuple(map(enclose, node)) for node in found.nodes), tuple(coefficients))


class _Proof:
    """If f has at most r terms, then for any P and Q with A_0 = P·H_0·Q nonsingular, the matrices A_0⁻¹·P·H_j·Q
    are its multiplication tables. P and Q come from the computed nodes, which makes them nearly diagonal.
    """

    def __init__(self, found: FloatingSum, errors: Logs) -> None:
        assert found.observations is not None
        self.found, self.observations, self.errors = (found, found.observations, errors + found.observations.scale)
        self.backend = Arb(found.backend.bits + 64)
        self.rng = np.random.default_rng(0)
        with self.backend.context():
            self.nodes = self.backend.cast(objects(z for node in found.nodes for z in node)).reshape(
                len(found.nodes), -1
            )
            given = self.observations.samples.data
            radii = [flint.arb(0, radius.upper()) for radius in self.backend.exp2(self.errors + 1e-6)]
            spreads = radii if self.observations.real else [flint.acb(radius, radius) for radius in radii]
            self.values = objects(flint.acb(to_ball(value)) + radius for value, radius in zip(given, spreads))

    def _left_inverse(self, indices: Indices, errors: Logs) -> Any:
        """A matrix of exact numbers that nearly inverts the Vandermonde matrix, and leans on the best samples."""
        backend = self.backend
        factors = backend.exp2(np.round(errors.max() - errors))
        scaled, scales = backend.unit_columns(Monomials(indices).vandermonde(self.nodes) * factors[:, None])
        projection = backend.machine(backend.svd(scaled).range(len(self.nodes))).conj().T
        inverse = backend.solve(backend.matmul(projection, scaled), backend.cast(projection))
        return _balls(inverse * scales[:, None] * factors).mid()

    def attempt(self, window: Window, shared: bool) -> Enclosures | None:
        """With `shared`, on rows that every axis can shift, which is cheaper but may be too few."""
        points, count = self.observations.points, len(self.nodes)
        common = np.arange(len(window.rows))
        for base, _ in window.shifts:
            common = np.intersect1d(common, base)
        size = max(2 * count, min(300, int((2e6 / count) ** 0.5)))
        columns = window.columns[spread(window.columns, size, self.rng)]
        try:
            tables = self._tables(window, common if shared and len(common) >= count else None, columns, size)
            nodes = _diagonal_enclosures(tables, self.rng)
            if nodes is None:
                return None
            rows = spread(points.indices, 4 * size, self.rng)
            left = self._left_inverse(points.indices[rows], self.errors[rows])
            weights = self._weights(left, rows, nodes)
        except ZeroDivisionError:
            return None
        shifts = [ball(-exactly(o) / exactly(h)) for o, h in zip(self.found.grid.origin, self.found.grid.step)]
        coefficients = []
        for node, approximate, weight in zip(nodes, self.found.nodes, weights):
            coefficients.append(
                math.prod((z**p for z, p, near in zip(node, shifts, approximate) if p != 0 and near), start=weight)
            )
        if not all(c.is_finite() for c in coefficients):
            return None
        return Enclosures(tuple(map(tuple, nodes)), tuple(coefficients))

    def _tables(self, window: Window, common: Any, columns: Indices, size: int) -> list[Any]:
        points, cached = self.observations.points, None
        tables: list[Any] = []
        for unit, (base, _) in zip(np.eye(points.dim, dtype=np.int64), window.shifts):
            if cached is None or common is None:
                rows = window.rows[base if common is None else common]
                rows = rows[spread(rows, size, self.rng)]
                places = points.find_sums(rows, columns)
                row_errors = self.errors[places].mean(axis=1)
                left = self._left_inverse(rows, row_errors)
                if not tables:  # one Q for all, or the tables would be in different bases
                    right = self._left_inverse(
                        columns, (self.errors[places] - row_errors[:, None]).mean(axis=0)
                    ).transpose()
                cached = left * _balls(self.values[places]) * right
            shifted = left * _balls(self.values[points.find_sums(rows + unit, columns)]) * right
            tables.append(cached.solve(shifted, algorithm="precond"))
        return tables

    def _weights(self, left: Any, rows: Any, nodes: Matrix) -> list[Any]:
        """Solve P·V(z)·c = P·f for all z in the balls, as a correction to the computed weights."""
        indices = self.observations.points.indices[rows]
        # Powers by cumulative products would widen rectangular balls exponentially.
        powers = [
            {k: [z**k for z in column] for k in set(exponents.tolist())}
            for column, exponents in zip(nodes.T, indices.T)
        ]
        vandermonde = _balls(
            np.array([np.prod([objects(p[k]) for p, k in zip(powers, index)], axis=0) for index in indices.tolist()])
        )
        system, right = left * vandermonde, left * _balls(self.values[rows, None])
        return list(system.solve(right, algorithm="precond").entries())


def _balls(matrix: Matrix) -> Any:
    return flint.acb_mat(*matrix.shape, matrix.ravel().tolist())


def _diagonal_enclosures(tables: Sequence[Any], rng: np.random.Generator) -> Matrix | None:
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
