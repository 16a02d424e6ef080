"""The fit's Jacobian, factored: it gives steps, and how errors in the samples move the answer.

The unknowns are the weights and the logarithms of the free coordinates. Each signal's weights are eliminated first,
which leaves a system for the nodes alone: that of variable projection. A step needs few digits, so float64 serves
at any working precision unless the Jacobian is too ill-conditioned for it.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..._arithmetic.breakdown import Breakdown, Undecided
from ..._arithmetic.inexact.float64 import FLOAT64, Float64, finite
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.protocol import Logs, Matrix
from ..._base.lazy import cached_property
from ..._base.limits import enforce
from ..._base.precision import working_bits
from ..._base.progress import report
from .elimination import ByGram, ByTriangles, Covariance
from .model import Fit, Model

_LARGE = 2e7  # multiplications, from which on the normal equations are worth trying before QR
_THIN = 20  # columns; QR of fewer is no faster, as it waits for memory
_SQUARABLE = 16  # log2 of a condition number whose square leaves float64 twenty bits
_USABLE = 36  # log2 of a condition number that leaves a step in float64 five digits
_KEPT_ENTRIES = 10_000_000  # of a Jacobian that is kept for further steps
_STEP_BITS = 45  # what a step in float64 gains
_UNMOVED = -36  # log2 of a step after which the old Jacobian still gains as many bits


@dataclass(frozen=True)
class Step:
    model: Model
    reach: float  # log2 of the largest change in the shape of a term, relative to the term
    size: float  # log2 of the largest change that one unknown makes to the samples, relative to the weakest term

    @property
    def is_linear(self) -> bool:
        """Whether it is so short that it changes the Jacobian by little more than float64 rounds it."""
        return self.size < _UNMOVED and self.reach < _UNMOVED


@dataclass(frozen=True)
class _Kept:
    """A factored Jacobian and the units of its columns, which still serve a tiny step away."""

    factor: ByTriangles
    column_logs: Logs
    term_logs: Logs


class Linearisation:
    """With `nodes=False` only the weights are unknown."""

    def __init__(self, fit: Fit, nodes: bool = True, kept: _Kept | None = None) -> None:
        report("refining")
        self.fit, self.backend = fit, fit.problem.backend
        model, errors = fit.model, fit.problem.errors
        if not fit.cost < np.inf:
            raise Undecided("the model overflows")
        self.free = ~model.fixed if nodes else np.zeros_like(model.fixed)
        unknowns = len(model.owners) + int(self.free.sum())
        enforce("matrix_entries", unknowns**2, "refining would need a matrix of {} entries")
        self._row_logs = errors.max() - errors
        self._unit = np.round(fit.cost + errors.max()) if np.isfinite(fit.cost) else 0.0
        self._large = len(errors) * max(unknowns, _THIN) ** 2 > _LARGE
        self._keep = nodes and len(errors) * unknowns <= _KEPT_ENTRIES
        self._factor: ByTriangles | ByGram
        if kept is not None:
            self._column_logs: Logs = kept.column_logs
            self._term_logs: Logs = kept.term_logs
            self._factor = kept.factor.for_residuals(self._residuals(FLOAT64))
            return
        self._choose_units()
        self._factor = (None if self._has_far_to_go(unknowns) else self._in_float64()) or self._in_long_numbers()

    def at(self, step: Step) -> Fit:
        """The fit at the end of a step. One from float64 gains few digits, so no more are computed than two need."""
        problem, bits = self.fit.problem, self.backend.bits - self.fit.rms + 2 * FLOAT64.bits
        if (
            isinstance(self._factor, ByGram)
            or self.backend is FLOAT64
            or not bits < self.backend.bits
            or not step.is_linear
        ):
            return Fit(problem, step.model)
        with working_bits(max(int(bits), 2 * FLOAT64.bits)):
            return Fit(problem, step.model)

    def after(self, step: Step, fit: Fit) -> Linearisation:
        """The linearisation at the end of a step. In long numbers most steps are too small for float64 to see."""
        if step.is_linear and isinstance(self._factor, ByTriangles) and self._factor.jacobian:
            return Linearisation(fit, kept=_Kept(self._factor, self._column_logs, self._term_logs))
        return Linearisation(fit)

    def _choose_units(self) -> None:
        """Powers of two that bring the largest entry of each column near 1."""
        model, layout = self.fit.model, self.fit.problem.layout
        peaks = [
            (self.fit.column_sizes(rows) + self._row_logs[rows, None]).max(axis=0)
            for rows in layout.chunks(slice(0, len(self._row_logs)))
        ]
        self._column_logs = np.array(peaks, dtype=np.float64).max(axis=0).round()
        strengths = self.backend.log2abs(model.by_signal).max(axis=0) + self._column_logs
        strongest: Logs = np.maximum.reduceat(strengths, model.starts)
        self._term_logs = np.maximum(strongest, -4 * self.backend.bits).round()

    def _in_float64(self) -> ByTriangles | None:
        columns, signals = len(self.fit.model.owners), range(len(self.fit.problem.layout.parts))
        with np.errstate(all="ignore"):
            if self._large:
                with suppress(Breakdown):
                    quick = ByTriangles.by_cholesky((self._blocks(k, FLOAT64) for k in signals), columns, self._keep)
                    if quick.condition < _SQUARABLE:
                        return quick
            if isinstance(self.backend, Float64):
                return ByTriangles.by_qr((self._blocks(k, FLOAT64) for k in signals), columns)
            with suppress(Breakdown):
                factor = ByTriangles.by_qr((self._blocks(k, FLOAT64) for k in signals), columns)
                if factor.condition < _USABLE:
                    return factor
        return None

    def _in_long_numbers(self) -> ByGram:
        blocks = (self._blocks(k, self.backend) for k in range(len(self.fit.problem.layout.parts)))
        return ByGram([np.vstack(list(rows)) for rows in blocks], len(self.fit.model.owners), self.backend)

    def _has_far_to_go(self, unknowns: int) -> bool:
        """Steps in float64 add digits and steps in long numbers double them, at the cost of several evaluations."""
        evaluations = 4 + unknowns**2 / (10 * len(self.fit.model.owners))
        doublings = 4 if self.free.any() else 1
        return not isinstance(self.backend, Float64) and self.fit.rms > _STEP_BITS * evaluations * doublings

    def _lowered(self, numbers: Matrix, work: Floating) -> Matrix:
        return numbers if work is self.backend else self.backend.machine(numbers)

    def _residuals(self, work: Floating, rows: slice = slice(None)) -> Matrix:
        whole = np.floor(self._row_logs[rows])
        scaled = self.fit.residuals[rows] * self.backend.exp2(whole - self._unit)
        return np.asarray(self._lowered(scaled, work) * work.exp2(self._row_logs[rows] - whole))

    def _shares(self, signal: int) -> Matrix:
        """Each column's part in its term."""
        model = self.fit.model
        return np.asarray(
            model.by_signal[signal] * self.backend.exp2(self._column_logs - self._term_logs[model.owners])
        )

    def _blocks(self, signal: int, work: Floating) -> Iterator[Matrix]:
        """Rows of one signal's Jacobian, with the residual as a last column."""
        model, layout = self.fit.model, self.fit.problem.layout
        nodes, shares = self._lowered(model.nodes, work)[model.owners], self._lowered(self._shares(signal), work)
        for rows in layout.chunks(layout.parts[signal]):
            design = layout.design(rows, nodes, model.orders, work) * work.exp2(-self._column_logs)
            if self._row_logs[rows].any():
                design = design * work.exp2(self._row_logs[rows])[:, None]
            parts = [design]
            if self.free.any():
                terms, exponents = design * shares, layout.exponents(rows, work)
                for axis, free in enumerate(self.free.T):
                    slopes = terms * exponents[:, axis, None]
                    if model.orders.any():
                        slopes = slopes - terms * model.orders[:, axis].astype(exponents.dtype)
                    if len(shares) > len(free):
                        slopes = np.add.reduceat(slopes, model.starts, axis=1)
                    parts.append(slopes if free.all() else slopes[:, free])
            block = np.hstack([*parts, self._residuals(work, rows)[:, None]])
            yield finite(block) if work is FLOAT64 else block

    @cached_property
    def _terms(self) -> np.ndarray[tuple[int], np.dtype[np.intp]]:
        """The term of each free coordinate."""
        return np.nonzero(self.free.T)[1]

    @cached_property
    def _lever_logs(self) -> Logs:
        """How far a unit of each free coordinate changes the shape of its term: the term's length, in effect."""
        model, (columns, slopes) = self.fit.model, self._factor.column_logs
        shares = self.backend.log2abs(np.array([self._shares(k) for k in range(len(columns))]))
        sizes = np.maximum.reduceat((columns + shares).max(axis=0), model.starts) + self._term_logs
        return np.asarray(np.nan_to_num(slopes - sizes[self._terms], nan=0.0, posinf=0.0, neginf=0.0))

    @property
    def explained(self) -> float:
        """log2 of the part of the cost that a full step would remove, were the model linear."""
        return float(self._factor.explained + self._unit - self.fit.problem.errors.max())

    def step(self, damping: float = -np.inf) -> Step:
        """A step that counts a whole change in a term's shape like 2**damping times the residual."""
        model, backend = self.fit.model, self.backend
        levers = self._lever_logs + self._unit if self.free.any() else np.zeros(0)
        weights, coordinates = self._factor.step(levers + damping)
        logs = backend.log2abs(backend.cast(coordinates))
        size = max(logs.max(initial=-np.inf), backend.log2abs(backend.cast(weights)).max()) + self._unit
        weights = model.by_signal + backend.cast(weights) * backend.exp2(self._unit - self._column_logs)
        changes = backend.cast(coordinates) * backend.exp2(self._unit - self._term_logs[self._terms])
        nodes = model.nodes.astype(np.result_type(model.nodes, changes)).T.copy()
        nodes[self.free.T] = self.fit.problem.layout.moved(nodes[self.free.T], changes)
        moved = replace(model, nodes=nodes.T, weights=weights.ravel()).symmetric(backend)
        return Step(moved, float((logs + levers).max(initial=-np.inf)), float(size - self._term_logs.min()))

    def covariance(self, signal: int = 0) -> Covariance:
        """Of this signal's weights, then of the free coordinates' logarithms, if samples deviate by their errors."""
        scaled = self._factor.covariance(signal)
        units = np.concatenate([self._column_logs, self._term_logs[self._terms]])
        return replace(scaled, logs=scaled.logs - units + self.fit.problem.errors.max())

    def split(self, logs: Logs) -> tuple[Logs, Logs]:
        """A vector in the order of `covariance` as one for the weights, and a row for each node."""
        columns, coordinates = len(self.fit.model.owners), np.full(self.free.T.shape, -np.inf)
        coordinates[self.free.T] = logs[columns:]
        return logs[:columns], coordinates.T

    def deviations(self, signal: int = 0) -> tuple[Logs, Logs]:
        """Absolute for the weights and relative for the coordinates, if samples deviate by their errors."""
        return self.split(self.covariance(signal).logs)
