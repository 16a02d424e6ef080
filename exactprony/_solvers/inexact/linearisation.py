"""The fit's Jacobian, factored: it gives Gauss–Newton steps, and how errors in the samples move the answer.

The unknowns are the weights and the logarithms of the free coordinates. A step needs few digits, so float64
serves at any working precision unless the Jacobian is too ill-conditioned for it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
import scipy.linalg

from ..._arithmetic.inexact.float64 import FLOAT64, Float64, finite, triangle_of
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.protocol import Logs, Matrix, adjoint, identity
from ..._base.limits import enforce
from ..._base.progress import report
from .model import Fit, Model

_BLOCK_ENTRIES = 4_000_000
_LARGE = 2e8  # multiplications, from which on a Gram matrix is worth trying before QR


class Linearisation:
    def __init__(self, fit: Fit) -> None:
        report("refining")
        self.fit, self.backend = fit, fit.observations.backend
        model, errors = fit.model, fit.observations.errors
        if not fit.cost < np.inf:
            raise OverflowError("the model overflows")
        enforce("matrix_entries", model.parameters**2, "refining would need a matrix of {} entries")
        self._row_logs = np.round(errors.max() - errors)
        self._row_fractions = np.exp2(errors.max() - errors - self._row_logs)
        sizes = model.column_sizes(fit.observations.points.indices, self.backend) + self._row_logs[:, None]
        self._column_logs = np.round(sizes.max(axis=0))
        strengths = self.backend.log2abs(model.weights) + self._column_logs
        self._starts = np.searchsorted(model.owners, np.arange(len(model.nodes)))
        self._term_logs = np.round(np.maximum(np.maximum.reduceat(strengths, self._starts), -4 * self.backend.bits))
        self._unit = np.round(fit.cost + errors.max()) if np.isfinite(fit.cost) else 0.0
        self._factor: _Triangle | _Gram
        try:
            with np.errstate(all="ignore"):
                self._factor = self._in_float64()
            if isinstance(self.backend, Float64) or self._factor.condition < 36:
                return
        except (OverflowError, ZeroDivisionError):
            if isinstance(self.backend, Float64):
                raise
        self._factor = _Gram(np.vstack(list(self._blocks(self.backend))), self.backend)

    def _in_float64(self) -> _Triangle:
        count, size = len(self.fit.observations), self.fit.model.parameters
        if count * size**2 > _LARGE:
            try:
                triangle = _Triangle(_cholesky(self._blocks(FLOAT64)))
                if triangle.condition < 16:
                    return triangle
            except (np.linalg.LinAlgError, ZeroDivisionError):
                pass
        stacked: Matrix = np.zeros((size + 1, size + 1))
        for block in self._blocks(FLOAT64):
            stacked = triangle_of(np.vstack([stacked, block]))
        return _Triangle(stacked)

    def _blocks(self, work: Floating) -> Iterator[Matrix]:
        """Rows of the Jacobian with columns of size about 1, and the residual as a last column."""
        fit, backend, model = self.fit, self.backend, self.fit.model
        lower = backend.machine if work is not backend else lambda numbers: numbers
        shares = lower(model.weights * backend.exp2(self._column_logs - self._term_logs[model.owners]))
        residuals = lower(fit.residuals * backend.exp2(self._row_logs - self._unit))
        nodes, indices = lower(model.nodes)[model.owners], fit.observations.points.indices
        length = max(2 * model.parameters, _BLOCK_ENTRIES // model.parameters)
        for start in range(0, len(indices), length):
            rows = slice(start, start + length)
            fractions = self._row_fractions[rows] if work is FLOAT64 else work.cast(self._row_fractions[rows])
            design = fit.observations.monomials_at(rows).confluent(nodes, model.orders) * work.exp2(-self._column_logs)
            design = design * (work.exp2(self._row_logs[rows]) * fractions)[:, None]
            terms, parts = design * shares, [design]
            for axis, free in enumerate(~model.fixed.T):
                exponents = indices[rows, axis, None]
                if model.orders.any():
                    exponents = exponents - model.orders[:, axis]
                slopes = terms * (exponents if work is FLOAT64 else exponents.astype(object))
                if len(shares) > len(free):
                    slopes = np.add.reduceat(slopes, self._starts, axis=1)
                parts.append(slopes if free.all() else slopes[:, free])
            block = np.hstack([*parts, (residuals[rows] * fractions)[:, None]])
            yield finite(block) if work is FLOAT64 else block

    @cached_property
    def _unknown_logs(self) -> Logs:
        """The size of each unknown's unit."""
        return -np.concatenate([self._column_logs, *(self._term_logs[free] for free in ~self.fit.model.fixed.T)])

    @property
    def explained(self) -> float:
        """log2 of the part of the cost that a full step would remove, were the model linear."""
        return float(self._factor.explained + self._unit - self.fit.observations.errors.max())

    def _changes(self, damping: float) -> Matrix:
        step = self.backend.cast(self._factor.step(damping))
        return step * self.backend.exp2(self._unknown_logs + self._unit)

    def stepped(self, fraction: float = 1.0, damping: float = 0.0) -> Model:
        model, backend = self.fit.model, self.backend
        changes = self._changes(damping) * backend.number(fraction)
        nodes = model.nodes.astype(np.result_type(model.nodes, changes)).T.copy()
        nodes[~model.fixed.T] += nodes[~model.fixed.T] * changes[len(model.weights) :]
        return replace(model, nodes=nodes.T, weights=model.weights + changes[: len(model.weights)]).symmetric(backend)

    def _split(self, logs: Logs) -> tuple[Logs, Logs]:
        model = self.fit.model
        coordinates = np.full(model.fixed.T.shape, -np.inf)
        coordinates[~model.fixed.T] = logs[len(model.weights) :]
        return logs[: len(model.weights)], coordinates.T

    def deviations(self) -> tuple[Logs, Logs]:
        """Absolute for the weights and relative for the coordinates, if each sample deviates by its bound."""
        return self._split(self._factor.deviations + self._unknown_logs + self.fit.observations.errors.max())

    def step_sizes(self) -> tuple[Logs, Logs]:
        return self._split(self.backend.log2abs(self._changes(0.0)))


def _cholesky(blocks: Iterator[Matrix]) -> Matrix:
    gram: Matrix | float = 0.0
    for block in blocks:
        update = scipy.linalg.get_blas_funcs("herk" if np.iscomplexobj(block) else "syrk", [block])
        gram = gram + update(1.0, block.T).conj()
    assert isinstance(gram, np.ndarray)
    gram[-1, -1] = 2 * gram[-1, -1] + 1  # the residual's own norm is not needed, and may be all explained
    return scipy.linalg.cholesky(gram, check_finite=False)  # type: ignore[no-any-return]


class _Triangle:
    """The R of a QR factorisation of [J r] in float64."""

    def __init__(self, augmented: Matrix) -> None:
        self.norms = np.linalg.norm(augmented[:-1, :-1], axis=0)
        self.triangle, self.projection = augmented[:-1, :-1] / self.norms, augmented[:-1, -1]
        inverse, failed = scipy.linalg.get_lapack_funcs("trtri", [self.triangle])(finite(self.triangle))
        if failed:
            raise ZeroDivisionError("the Jacobian is singular")
        row_norms = FLOAT64.log2abs(np.linalg.norm(inverse, axis=1))
        self.condition = float(row_norms.max())
        self.deviations: Logs = row_norms - np.log2(self.norms)
        self.explained = float(FLOAT64.log2abs(np.array(np.linalg.norm(self.projection))))

    def step(self, damping: float) -> Matrix:
        if not damping:
            return scipy.linalg.solve_triangular(self.triangle, self.projection) / self.norms  # type: ignore[no-any-return]
        size = len(self.norms)
        stacked = np.vstack([self.triangle, damping * np.eye(size)])
        right = np.concatenate([self.projection, np.zeros(size)])
        return np.asarray(FLOAT64.least_squares(stacked, right[:, None])[:, 0] / self.norms)


class _Gram:
    """The normal equations of [J r], at twice the working precision since they square the condition number."""

    def __init__(self, augmented: Matrix, backend: Floating) -> None:
        self.backend = wide = type(backend)(2 * backend.bits)
        with wide.context():
            gram = wide.matmul(adjoint(augmented[:, :-1], wide), augmented)
            self.gram, self.right = gram[:, :-1], gram[:, -1:]
            self.solution = wide.solve(self.gram, self.right)
            self.explained = float(wide.log2abs(wide.matmul(adjoint(self.right, wide), self.solution))[0, 0] / 2)

    @cached_property
    def deviations(self) -> Logs:
        wide = self.backend
        with wide.context():
            return wide.log2abs(np.diag(wide.solve(self.gram, identity(len(self.gram), wide)))) / 2

    def step(self, damping: float) -> Matrix:
        if not damping:
            return self.solution[:, 0]
        with self.backend.context():
            damped = self.gram.copy()
            np.fill_diagonal(damped, np.diag(damped) * (1 + self.backend.number(damping) ** 2))
            return self.backend.solve(damped, self.right)[:, 0]
