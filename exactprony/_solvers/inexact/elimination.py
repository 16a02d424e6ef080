"""Linear least squares in which each signal has some unknowns of its own, and all share the others.

Each signal gives rows [A B r]: columns for its own unknowns, for the shared ones, and its residual.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import scipy.linalg

from ..._arithmetic.breakdown import Undecided
from ..._arithmetic.inexact.float64 import FLOAT64, finite, triangle_of
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.protocol import Logs, Matrix, adjoint, identity
from ..._base.lazy import cached_property

_FAINT = -4  # log2 of a damping term, relative to the right side, that changes a step by under a percent


@dataclass(frozen=True)
class Covariance:
    """Unknown k errs by 2**logs[k] times the product of the unit row directions[k] with a vector of white noise."""

    logs: Logs
    directions: Matrix


def _solved(triangle: Matrix, right: Matrix, adjoint: bool = False) -> Matrix:
    if not triangle.size:
        return right
    solution, failed = scipy.linalg.get_lapack_funcs("trtrs", [triangle, right])(triangle, right, trans=2 * adjoint)
    if failed:
        raise Undecided("the Jacobian is singular")
    return np.asarray(solution)


def _square(triangle: Matrix) -> Matrix:
    missing = triangle.shape[1] - len(triangle)
    return np.vstack([triangle, np.zeros((missing, triangle.shape[1]))]) if missing else triangle


@dataclass(frozen=True)
class ByTriangles:
    """In float64. `own` holds the first rows of each signal's triangular factor, `shared` the factor of the rest."""

    own: list[Matrix]
    shared: Matrix
    jacobian: list[Matrix]  # each signal's [A B], if it was kept

    @classmethod
    def _of(cls, triangles: list[Matrix], columns: int, jacobian: list[Matrix]) -> ByTriangles:
        rests = [triangle[columns:, columns:] for triangle in triangles]
        shared = rests[0] if len(rests) == 1 else triangle_of(np.vstack(rests))
        return cls([triangle[:columns] for triangle in triangles], shared[:-1], jacobian)

    @classmethod
    def by_qr(cls, signals: Iterable[Iterable[Matrix]], columns: int) -> ByTriangles:
        triangles = []
        for blocks in signals:
            triangle = None
            for block in blocks:
                triangle = triangle_of(block if triangle is None else np.vstack([triangle, block]))
            assert triangle is not None
            triangles.append(_square(triangle))
        return cls._of(triangles, columns, [])

    @classmethod
    def by_cholesky(cls, signals: Iterable[Iterable[Matrix]], columns: int, keep: bool) -> ByTriangles:
        """Several times faster than QR, but it squares the condition number."""
        triangles, jacobian = [], []
        for blocks in signals:
            gram, kept = np.zeros((1, 1)), []
            for block in blocks:
                update = scipy.linalg.get_blas_funcs("herk" if np.iscomplexobj(block) else "syrk", [block])
                gram = gram + update(1.0, block.T).conj()
                kept += [block[:, :-1]] * keep
            gram[-1, -1] = 2 * gram[-1, -1] + 1  # the residual's own norm is not needed, and may be all explained
            try:
                triangles.append(scipy.linalg.cholesky(gram, check_finite=False))
            except np.linalg.LinAlgError:
                raise Undecided("the normal equations are singular") from None
            jacobian += [kept[0] if len(kept) == 1 else np.vstack(kept)] if keep else []
        return cls._of(triangles, columns, jacobian)

    def for_residuals(self, residuals: Matrix) -> ByTriangles:
        """The same factors with another right side, from the Jacobian that was kept."""
        own, columns = [], len(self.own[0])
        rest = np.zeros(len(self.shared))
        for rows, matrix, part in zip(
            self.own, self.jacobian, np.split(residuals, np.cumsum([len(matrix) for matrix in self.jacobian]))
        ):
            gradient = (part.conj() @ matrix).conj()
            projection = _solved(rows[:, :columns], gradient[:columns], adjoint=True)
            rest = rest + gradient[columns:] - rows[:, columns:-1].conj().T @ projection
            own.append(np.column_stack([rows[:, :-1], projection]))
        shared = np.column_stack([self.shared[:, :-1], _solved(self.shared[:, :-1], rest, adjoint=True)])
        return ByTriangles(own, shared, self.jacobian)

    @cached_property
    def column_logs(self) -> tuple[Logs, Logs]:
        """log2 of the norms of each signal's own columns, and of the shared ones."""
        columns = len(self.own[0])
        squares = np.array([(np.abs(rows[:, :-1]) ** 2).sum(axis=0) for rows in self.own])
        shared = squares[:, columns:].sum(axis=0) + (np.abs(self.shared[:, :-1]) ** 2).sum(axis=0)
        return FLOAT64.log2abs(squares[:, :columns]) / 2, FLOAT64.log2abs(shared) / 2

    @cached_property
    def explained(self) -> float:
        right = np.concatenate([rows[:, -1] for rows in (*self.own, self.shared)])
        return float(FLOAT64.log2abs(np.linalg.norm(right, axis=0, keepdims=True))[0])

    @cached_property
    def condition(self) -> float:
        """log2 of the condition number, about."""
        own, shared = self.column_logs
        return max(float((self.covariance(k).logs + np.concatenate([own[k], shared])).max()) for k in range(len(own)))

    @cached_property
    def _undamped(self) -> Matrix:
        try:
            return _solved(self.shared[:, :-1], self.shared[:, -1])
        except Undecided:
            return np.full(len(self.shared), np.inf)

    def step(self, damping: Logs) -> tuple[Matrix, Matrix]:
        """Each signal's own unknowns, and the shared ones x, where the misfit counts |2**damping·x|² too."""
        shared, columns = self._undamped, len(self.own[0])
        if not (FLOAT64.log2abs(shared) + damping).max(initial=-np.inf) < self.explained + _FAINT:
            penalty = np.column_stack([np.diag(np.exp2(damping)), np.zeros(len(damping))])
            damped = triangle_of(finite(np.vstack([self.shared, penalty])))[: len(damping)]
            shared = _solved(damped[:, :-1], damped[:, -1])
        own = [_solved(rows[:, :columns], rows[:, -1] - rows[:, columns:-1] @ shared) for rows in self.own]
        return finite(np.array(own)), shared

    def covariance(self, signal: int) -> Covariance:
        rows, shared = self.own[signal][:, :-1], self.shared[:, :-1]
        triangle = np.vstack([rows, np.hstack([np.zeros((len(shared), len(rows))), shared])])
        inverse, failed = scipy.linalg.get_lapack_funcs("trtri", [triangle])(triangle)
        if failed:
            raise Undecided("the Jacobian is singular")
        norms = finite(np.linalg.norm(inverse, axis=1))
        return Covariance(np.log2(norms), inverse / norms[:, None])


class ByGram:
    """In long numbers: the normal equations, at twice the precision since they square the condition number."""

    def __init__(self, signals: list[Matrix], columns: int, backend: Floating) -> None:
        self.backend = wide = type(backend)(2 * backend.bits)
        with wide.context():
            grams = [wide.matmul(adjoint(rows[:, :-1], wide), rows) for rows in signals]
            self.own = [gram[:columns, :columns] for gram in grams]
            self.coupling = [wide.solve(own, gram[:columns, columns:]) for own, gram in zip(self.own, grams)]
            rests = (
                g[columns:, columns:] - wide.matmul(g[columns:, :columns], c) for g, c in zip(grams, self.coupling)
            )
            self.shared: Matrix = np.sum(list(rests), axis=0)
            squares = np.array([np.diag(gram) for gram in grams])
            self.column_logs = (
                wide.log2abs(squares[:, :columns]) / 2,
                wide.log2abs(squares[:, columns:].sum(axis=0)) / 2,
            )
            self._undamped = wide.solve(self.shared[:, :-1], self.shared[:, -1:])[:, 0]
            parts = [wide.conjugate(gram[:columns, -1]) * c[:, -1] for gram, c in zip(grams, self.coupling)]
            total = np.concatenate([*parts, wide.conjugate(self.shared[:, -1]) * self._undamped]).sum(keepdims=True)
            self.explained = float(wide.log2abs(total)[0] / 2)

    def step(self, damping: Logs) -> tuple[Matrix, Matrix]:
        wide, shared = self.backend, self._undamped
        with wide.context():
            if (wide.log2abs(shared) + damping).max(initial=-np.inf) > self.explained + _FAINT:
                damped = self.shared[:, :-1].copy()
                np.fill_diagonal(damped, np.diag(damped) + wide.exp2(2 * damping))
                shared = wide.solve(damped, self.shared[:, -1:])[:, 0]
            return np.array([c[:, -1] - wide.matmul(c[:, :-1], shared[:, None])[:, 0] for c in self.coupling]), shared

    def covariance(self, signal: int) -> Covariance:
        wide, own, coupling = self.backend, self.own[signal], self.coupling[signal][:, :-1]
        with wide.context():
            shared = wide.solve(self.shared[:, :-1], identity(len(self.shared), wide))
            mixed = -wide.matmul(coupling, shared)
            first = wide.solve(own, identity(len(own), wide)) - wide.matmul(mixed, adjoint(coupling, wide))
            inverse = np.block([[first, mixed], [adjoint(mixed, wide), shared]])
            logs = wide.log2abs(np.diag(inverse)) / 2
            units = wide.exp2(-logs)
            values, vectors = np.linalg.eigh(finite(wide.machine(inverse * units * units[:, None])))
        return Covariance(logs, vectors * np.sqrt(np.maximum(values, 0)))
