"""One SVD of a scaled Hankel matrix: the evidence for its rank, and the tables from its shifted rows."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from ..._algebra.vandermonde import Monomials
from ..._arithmetic.inexact.floating import Scaling
from ..._arithmetic.protocol import Logs, Matrix
from ..._base.indices import Indices
from ..._base.progress import report
from ..sums import Spectrum
from .observations import Observations
from .window import Window

_GAP = math.log2(10)  # singular values of noise fall by far less from one to the next
_WIDE_GAP = 10.0  # bits that make a gap whatever came before; more once a long fade is in sight


def spread(indices: Indices, count: int, rng: np.random.Generator) -> np.ndarray[tuple[int], np.dtype[np.intp]]:
    """Places of the lowest multi-indices, where fast decays live, and of others at random."""
    if count >= len(indices):
        return np.arange(len(indices))
    order, low = np.argsort(indices.sum(axis=1), kind="stable"), count // 2
    return np.concatenate([order[:low], np.sort(rng.choice(order[low:], count - low, replace=False))])


def _plateau(scaling: Scaling) -> float:
    """The largest singular value of independent errors as large as their bounds."""
    return scaling.threshold + math.log2(len(scaling.rows) ** -0.5 + len(scaling.columns) ** -0.5)


def noise_floor(scaling: Scaling, observations: Observations, largest: float) -> float:
    """Below this, singular values say nothing: it is under what the samples' errors typically give."""
    return max(_plateau(scaling) - observations.slack - 2, largest - observations.backend.bits)


class Pencil:
    """The Hankel matrix of a window, on `width` of its columns, with the known nodes projected out.

    `logs` are its singular values. The first `certain` are above all that the samples' errors could cause.
    """

    def __init__(
        self, observations: Observations, window: Window, width: int, known: Matrix, rng: np.random.Generator
    ) -> None:
        report("singular values")
        backend = observations.backend
        self.observations, self.window, self.known, self._rng = observations, window, known, rng
        self.columns = window.columns[spread(window.columns, width, rng)]
        self.complete = len(self.columns) == len(window.columns)
        places = observations.points.find_sums(window.rows, self.columns)
        self.scaling = Scaling.of(observations.errors[places])
        if observations.evenly_weighted:
            matrix = (observations.values * backend.exp2(self.scaling.rows[:1]))[places]
        else:
            matrix = backend.scaled(observations.values[places], self.scaling)
        before = backend.log2abs(matrix).max() + math.log2(matrix.size) / 2 if len(known) else -np.inf
        if len(known):
            powers = Monomials(self.columns).vandermonde(known) * backend.exp2(self.scaling.columns)[:, None]
            basis = backend.normalise(backend.unit_columns(powers)[0])
            matrix = matrix - backend.matmul(backend.matmul(matrix, backend.conjugate(basis)), basis.T)
        self.svd = backend.svd(matrix)
        self.floor = noise_floor(self.scaling, observations, max(self.svd.logs[0], before))
        self.threshold = max(self.scaling.threshold, self.floor + 1)
        self.logs: Logs = np.maximum(self.svd.logs[: len(self.columns) - len(known)], self.floor)
        self.certain = int((self.logs > self.threshold).sum())
        self.visible = int((self.logs > self.floor).sum())
        self.capacity = min(window.capacity, len(self.logs))

    @cached_property
    def evenly_weighted(self) -> Pencil:
        """The same matrix unscaled, as suits noise of one size on all samples."""
        return self.with_noise(self.observations.errors.max())

    def with_noise(self, level: float) -> Pencil:
        """The same matrix, scaled for errors of at least 2**level."""
        observations = self.observations.with_errors(np.maximum(self.observations.errors, level))
        return Pencil(observations, self.window, len(self.columns), self.known, self._rng)

    def drop(self, rank: int) -> float:
        """By how many bits the singular values fall after this rank."""
        if rank == 0:
            return math.inf
        return float(self.logs[rank - 1] - (self.logs[rank] if rank < len(self.logs) else self.threshold))

    @cached_property
    def gap(self) -> int | None:
        """The last rank after which the singular values drop to the samples' errors, or to a plateau."""
        size = len(self.logs)
        doubtful = 0 if size and not self.certain else None
        for rank in range(size - 1, 0, -1):
            if self.drop(rank) < _GAP:
                continue
            if rank == self.certain == size - 1 > max(self.capacity, 12):  # a square of noise may be near singular
                doubtful = rank
            elif rank >= self.certain:
                return rank
            elif size - rank >= max(3, size // 8):
                if self.drop(rank) < _GAP + (10 - size + rank) / 3:  # a short plateau needs a deeper drop
                    return doubtful
                return rank if self.logs[rank] - self.logs[(rank + size - 1) // 2] <= 3 else doubtful
        return doubtful

    @property
    def clear_gap(self) -> int | None:
        """The gap, unless the values fade: then it is only the last step of many, and the next term is hidden."""
        if not self.gap:
            return self.gap
        earlier = [self.drop(rank) for rank in range(max(1, self.gap - 4), self.gap)]
        if self.gap < self.certain or self.observations.coarse:  # few digits never leave room for a wide gap
            enough = 4 if self.gap <= 4 else _WIDE_GAP
        else:
            enough = _WIDE_GAP * (1 if self.gap <= 3 else 1.8)
        needed = min(2 * sum(earlier) / max(len(earlier), 1), enough)
        return self.gap if self.drop(self.gap) >= needed else None

    @cached_property
    def ledge(self) -> int | None:
        """The last rank before a drop to a plateau that ends again, as noise on part of the samples gives."""
        ranks = range(self.certain - 12, 0, -1)
        return next((r for r in ranks if self.drop(r) > 5 and self.logs[r] - self.logs[r + 8] < 3), None)

    @property
    def has_debris(self) -> bool:
        """Whether a deep drop is followed by values that trail off into the errors, as noise on a few samples does."""
        trails = self.certain < len(self.logs) and self.drop(self.certain) < _WIDE_GAP
        last = self.certain - (3 if self.clear_gap else 2)
        return trails and any(self.drop(rank) > 2 * _WIDE_GAP for rank in range(1, last + 1))

    @property
    def is_noisier(self) -> bool:
        """Whether the values form a long plateau that errors within their bounds cannot reach."""
        size = len(self.logs)
        middle = self.logs[size // 4 : size * 9 // 10]
        return bool(
            size >= 16
            and self.implied_error(size // 2) > 0
            and middle[0] - middle[-1] < 5
            and -np.diff(middle).min() < 1.5
        )

    def implied_error(self, rank: int) -> float:
        """log2 of the size of errors, in units of the bounds, that would explain the values after this rank."""
        tail = self.logs[rank] if rank < len(self.logs) else self.threshold
        return float(tail - _plateau(self.scaling))

    def spectrum(self, rank: int) -> Spectrum:
        logs = np.maximum(self.svd.logs[: len(self.logs)], self.floor - 12) * math.log10(2)
        shape = len(self.window.rows), len(self.columns)
        return Spectrum(shape, tuple(logs.tolist()), self.threshold * math.log10(2), rank)

    def tables(self, rank: int) -> tuple[Matrix | None, list[Matrix]]:
        """The range is spanned by the vectors (z^α), so moving its rows by e_j multiplies by a table.

        Returns a matrix A near 1, or None for 1, and the products A·M_j.
        """
        backend, logs = self.observations.backend, self.scaling.rows
        span = self.svd.range(rank)
        groups: dict[bytes, list[int]] = {}
        for axis, (base, _) in enumerate(self.window.shifts):
            groups.setdefault(base.tobytes(), []).append(axis)
        tables: dict[int, Matrix] = {}
        for axes in groups.values():
            base, blocks = self.window.shifts[axes[0]][0], []
            # Without noise to average away, the best square part loses about a digit and saves most of the work.
            costly = self.drop(rank) > 100 and len(base) * rank**2 > 1e6
            kept = backend.pivots(span[base].T) if costly else np.arange(len(base))
            base = base[kept]
            for axis in axes:
                moved = self.window.shifts[axis][1][kept]
                ratios = logs[base] - logs[moved]
                blocks.append(span[moved] * backend.exp2(ratios)[:, None] if ratios.any() else span[moved])
            if len(groups) == 1:
                factor, solution = backend.near_least_squares(span[base], np.hstack(blocks))
                return factor, np.hsplit(solution, len(axes))
            tables.update(zip(axes, np.hsplit(backend.least_squares(span[base], np.hstack(blocks)), len(axes))))
        return None, [tables[axis] for axis in sorted(tables)]
