"""One SVD of a scaled Hankel matrix: the evidence for its rank, and the tables from its shifted rows."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..._algebra.vandermonde import Monomials
from ..._arithmetic.inexact.floating import Scaling, Svd
from ..._arithmetic.protocol import Logs, Matrix
from ..._base.lazy import cached_property
from ..._base.progress import report
from ..._theory.perturbation import Spectrum
from .convolution import BoxHankel, leading_vectors
from .problem import Problem
from .window import Window

FALSE_ALARM_RATE = 1e-3  # how often noise may be taken for a term

_GAP = math.log2(10)  # singular values of noise fall by far less from one to the next
_SURE_GAP = 10.0  # bits that make a gap whatever came before
_COARSE_GAP = 4.0  # the same for a few terms in samples of few digits, which leave no room for more
_SURE_GAP_IN_A_FADE = 18.0  # the same at the rounding, which steep fades reach by steps of over ten bits
_COARSE_BITS = 40  # twelve printed digits
_FLAT = 3.0  # bits by which the upper half of a plateau of noise falls at most
_SHORTEST_PLATEAU = 3  # singular values
_LONG_PLATEAU = 10  # so many level values are no chance; each one fewer asks a little more of the drop before them
_RECENT = 4  # drops that tell the pace of a fade, and terms that are too few to make one
_LIKE_TERMS = 5  # so many singular values of like size may be terms; more are noise
_COSTLY = 1e6  # multiplications in long numbers, about a second
_NOISELESS = 100  # bits of a gap past which averaging over rows gains nothing that matters


def _error_level(scaling: Scaling) -> float:
    """log2 of the root mean square of the scaled matrix's errors."""
    return scaling.threshold - math.log2(len(scaling.rows) * len(scaling.columns)) / 2


def _plateau(scaling: Scaling) -> float:
    """The largest singular value of independent errors of that size."""
    return _error_level(scaling) + math.log2(len(scaling.rows) ** 0.5 + len(scaling.columns) ** 0.5)


def noise_floor(scaling: Scaling, problem: Problem, largest: float) -> float:
    """Below this, singular values say nothing: it is under what the samples' errors typically give."""
    return max(_plateau(scaling) - problem.slack - 2, largest - problem.backend.bits)


@dataclass(frozen=True, eq=False)
class Pencil:
    """The Hankel matrix of a window with the known nodes projected out, of which `svd` may hold only the top."""

    problem: Problem
    window: Window
    scaling: Scaling
    svd: Svd
    size: int  # how many singular values the matrix has
    norm: float  # log2 of its Frobenius norm before the projection
    rest: float  # the same of what `svd` leaves out
    complete: bool  # whether a wider pencil would show no more

    @classmethod
    def dense(cls, problem: Problem, window: Window, known: Matrix, complete: bool) -> Pencil:
        report("singular values")
        backend = problem.backend
        places = problem.points.find_sums(window.rows, window.columns)
        scaling = Scaling.of(problem.errors[places])
        if problem.evenly_weighted:
            matrix = (problem.values * backend.exp2(scaling.rows[:1]))[places]
        else:
            matrix = backend.scaled(problem.values[places], scaling)
        before = backend.log2abs(matrix).max() + math.log2(matrix.size) / 2 if len(known) else -np.inf
        basis = _known_directions(problem, window, known, scaling)
        if basis.size:
            matrix = matrix - backend.matmul(backend.matmul(matrix, backend.conjugate(basis)), basis.T)
        svd, size = backend.svd(matrix), max(0, min(len(matrix), len(window.columns) - basis.shape[1]))
        return cls(problem, window, scaling, svd, size, max(svd.logs[0], before), -np.inf, complete)

    @classmethod
    def of_box(
        cls,
        problem: Problem,
        window: Window,
        box: Matrix,
        known: Matrix,
        count: int,
        wanted: int | None,
        rng: np.random.Generator,
    ) -> Pencil:
        """The top `count` values for a box of float64 samples, scaled so that each has the problem's least error."""
        hankel = BoxHankel(box, window)
        rows, columns = hankel.shape
        level = float(problem.errors.min())
        scaling = Scaling(np.zeros(rows), np.zeros(columns), level + math.log2(rows * columns) / 2)
        basis = _known_directions(problem, window, known, scaling).conj()
        if hankel.real:  # the known nodes then come in conjugate pairs, whose span has a real basis
            basis = np.linalg.svd(np.hstack([basis.real, basis.imag]), full_matrices=False)[0][:, : basis.shape[1]]
        size = min(rows, columns - basis.shape[1])
        logs, vectors = leading_vectors(hankel, min(count, size), wanted, basis, rng)
        energy, last = hankel.energy, 4.0 ** logs[-1]
        rest = energy - np.exp2(2 * logs).sum() - np.linalg.norm(hankel.times(basis)) ** 2
        rest, norm = problem.backend.log2abs(np.array([np.clip(rest, last, last * size), energy])) / 2
        svd = Svd(logs, lambda rank: vectors[:, :rank], lambda rank: vectors[:0, :0])
        return cls(problem, window, scaling, svd, size, norm, rest if count < size else -np.inf, count >= size)

    @cached_property
    def floor(self) -> float:
        return noise_floor(self.scaling, self.problem, self.norm)

    @cached_property
    def threshold(self) -> float:
        """Errors within their bounds cause no singular value above this."""
        return max(self.scaling.threshold, self.floor + 1)

    @cached_property
    def logs(self) -> Logs:
        return np.maximum(self.svd.logs[: self.size], self.floor)

    @cached_property
    def certain(self) -> int:
        """No sum with fewer terms is within the bounds."""
        return int((self.logs > self.threshold).sum())

    @property
    def visible(self) -> int:
        return int((self.logs > self.floor).sum())

    @property
    def capacity(self) -> int:
        return min(self.window.capacity, len(self.logs))

    @cached_property
    def standing(self) -> int:
        """How many values stand above all that noise would give, if the values after them are noise.

        A matrix with each sample at most once in a row or column has a norm over σ·√(2·side·ln(sides/α)) with
        probability α at most (Tropp's bound for Gaussian series). An estimate of σ from d degrees of freedom is
        too low by α^(1/d) about as rarely.
        """
        sides = len(self.window.rows), len(self.window.columns)
        logs, ranks = (
            np.maximum(self.svd.logs[: self.size], self.norm - self.problem.backend.bits),
            np.arange(len(self.logs)),
        )
        tails = np.logaddexp2.accumulate(2 * np.append(logs, self.rest)[::-1])[::-1][1:] / 2
        freedom = (max(sides) - ranks - 1.0) * (self.size - ranks - 1)
        with np.errstate(all="ignore"):
            levels = tails - np.log2(freedom) / 2 - math.log2(FALSE_ALARM_RATE) / freedom
        if self.problem.kind != "noise":  # the other kinds say how large errors are at least
            levels = np.maximum(levels, _error_level(self.scaling) - self.problem.slack)
        above = logs > levels + math.log2(2 * max(sides) * math.log(sum(sides) / FALSE_ALARM_RATE)) / 2
        return int(np.flatnonzero(above & (freedom > 0)).max(initial=-1)) + 1

    def drop(self, rank: int) -> float:
        """By how many bits the singular values fall after this rank: 0 past those that were computed."""
        if not 0 < rank <= len(self.logs):
            return 0.0 if rank else math.inf
        return float(self.logs[rank - 1] - (self.logs[rank] if rank < len(self.logs) else self.threshold))

    @cached_property
    def gap(self) -> int | None:
        """The last rank after which the values drop to the errors' bounds."""
        ranks = range(len(self.logs) - 1, self.certain - 1, -1)
        return next((rank for rank in ranks if self.drop(rank) >= _GAP), None)

    @cached_property
    def clear_gap(self) -> int | None:
        """The same, if that drop is no part of a fade."""
        return self.gap if self.gap is not None and self.stands_clear(self.gap) else None

    @property
    def drops_most_of_the_way(self) -> bool:
        """Whether some drop covers two thirds of the way to the errors' bounds, with a plateau's room after it."""
        ranks = range(1, min(self.certain, len(self.logs) - _SHORTEST_PLATEAU + 1))
        return any(self.drop(rank) > 2 * (self.logs[rank] - self.threshold) for rank in ranks)

    @property
    def fades_throughout(self) -> bool:
        """Whether the values reach the errors with no gap on the way that has room for noise after it."""
        ranks = range(1, self.certain - _SHORTEST_PLATEAU)
        steady = self.plateau is None and all(self.drop(rank) < _SURE_GAP_IN_A_FADE for rank in ranks)
        return self.reaches_errors and steady

    @property
    def has_weak_tail(self) -> bool:
        """Whether more values than are likely to be terms lie between a wide gap and the errors, and reach those."""
        wide = any(self.drop(rank) >= _SURE_GAP_IN_A_FADE for rank in range(1, self.certain - _LIKE_TERMS))
        return wide and self.logs[self.certain - 1] < self.threshold + _SURE_GAP

    @cached_property
    def plateau(self) -> int | None:
        """The last rank after which the values drop to a level stretch, as that of noise. A short one needs more."""
        count = len(self.logs)
        for rank in range(count - max(_SHORTEST_PLATEAU, count // 8), 0, -1):
            if self.drop(rank) >= _GAP:
                deep = self.drop(rank) >= _GAP + (_LONG_PLATEAU - count + rank) / _FLAT
                flat = self.logs[rank] - self.logs[(rank + count - 1) // 2] <= _FLAT
                return rank if deep and flat and self.stands_clear(rank) else None
        return None

    def stands_clear(self, rank: int) -> bool:
        """Whether the drop after this rank is more than the last step of a fade, which would hide the next term."""
        earlier = [self.drop(k) for k in range(max(1, rank - _RECENT), rank)]
        reading = self.problem.reading
        if rank < self.certain or not self.problem.bounded or (reading.printed and reading.length < _COARSE_BITS):
            enough = _COARSE_GAP if rank <= _RECENT else _SURE_GAP
        else:
            enough = _SURE_GAP if rank < _RECENT else _SURE_GAP_IN_A_FADE
        return self.drop(rank) >= min(2 * sum(earlier) / max(len(earlier), 1), enough)

    def fades(self, rank: int) -> bool:
        """Whether the values fall steadily up to this rank and past it, as those of any smooth function do."""
        return not self.stands_clear(rank) and min(map(self.drop, range(max(1, rank - _RECENT + 1), rank))) > 1

    @property
    def reaches_errors(self) -> bool:
        """Whether some values are small enough for the errors to explain, other than by the chance of noise."""
        return self.certain < len(self.logs) and not self.levels_off

    @property
    def is_noisier(self) -> bool:
        """Whether noise above the bounds would pass for many terms."""
        return self.levels_off or (self.plateau is not None and self.certain > self.plateau + _LIKE_TERMS)

    @property
    def levels_off(self) -> bool:
        """Whether most values form a plateau that errors within their bounds cannot reach."""
        count = len(self.logs)
        middle = self.logs[count // 4 : count * 9 // 10]
        if len(middle) < _LONG_PLATEAU or self.implied_error(count // 2) <= 0:
            return False
        return bool(middle[0] - middle[-1] < _FLAT + 2 and -np.diff(middle).min() < _GAP / 2)

    def implied_error(self, rank: int) -> float:
        """log2 of the size of errors, in units of their own, that would explain the values after this rank."""
        return float((self.logs[rank] if rank < len(self.logs) else self.threshold) - _plateau(self.scaling))

    def spectrum(self, rank: int) -> Spectrum:
        logs = np.maximum(self.svd.logs[: len(self.logs)], self.floor - 12) * math.log10(2)
        shape = len(self.window.rows), len(self.window.columns)
        return Spectrum(shape, tuple(logs.tolist()), self.threshold * math.log10(2), rank)

    def tables(self, rank: int) -> tuple[Matrix | None, list[Matrix]]:
        """The range is spanned by the vectors (z^α), so moving its rows by e_j multiplies by a table.

        Returns a matrix A near 1, or None for 1, and the products A·M_j.
        """
        backend, logs = self.problem.backend, self.scaling.rows
        span = self.svd.range(rank)
        groups: dict[bytes, list[int]] = {}
        for axis, (base, _) in enumerate(self.window.shifts):
            groups.setdefault(base.tobytes(), []).append(axis)
        tables: dict[int, Matrix] = {}
        for axes in groups.values():
            base, blocks = self.window.shifts[axes[0]][0], []
            # Without noise to average away, the best square part loses about a digit and saves most of the work.
            costly = self.drop(rank) > _NOISELESS and len(base) * rank**2 > _COSTLY
            kept = backend.pivots(span[base].T) if costly else slice(None)
            base = base[kept]
            for axis in axes:
                moved = self.window.shifts[axis][1][kept]
                ratios = logs[base] - logs[moved]
                blocks.append(span[moved] * backend.exp2(ratios)[:, None] if ratios.any() else span[moved])
            right = blocks[0] if len(blocks) == 1 else np.hstack(blocks)
            if len(groups) == 1:
                factor, solution = backend.near_least_squares(span[base], right)
                return factor, np.hsplit(solution, len(axes))
            tables.update(zip(axes, np.hsplit(backend.least_squares(span[base], right), len(axes))))
        return None, [tables[axis] for axis in sorted(tables)]


def _known_directions(problem: Problem, window: Window, known: Matrix, scaling: Scaling) -> Matrix:
    """An orthonormal basis of what the known nodes put into each row, whatever their weights in each signal."""
    backend, columns = problem.backend, window.columns
    if not len(known):
        return backend.zeros(len(columns), 0)
    powers = Monomials(columns[:, : window.dim]).vandermonde(known) * backend.exp2(scaling.columns)[:, None]
    owners = columns[:, window.dim :].sum(axis=1)
    blocks = []
    for signal in np.unique(owners):
        own = backend.normalise(backend.unit_columns(powers[owners == signal][:, : (owners == signal).sum()])[0])
        blocks.append(backend.zeros(len(columns), own.shape[1]).astype(own.dtype))
        blocks[-1][owners == signal] = own
    return np.hstack(blocks)
