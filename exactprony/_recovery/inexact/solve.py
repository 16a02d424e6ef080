"""The floating-point route: decides the rank from the singular values, or says why it cannot."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ..._backends.inexact.float64 import Float64
from ..._limits import exceeded, limit
from ...errors import InconsistentSamples, NotEnoughSamples, PrecisionError, PronyError
from ..options import Options
from ..sums import Outcome, has_spare_samples
from . import refusals
from .candidates import Candidate, Fitter
from .floating_sum import FloatingSum
from .model import log_norm
from .observations import Observations
from .pencil import Pencil
from .refine import is_stalled
from .window import Window, windows

_FEW_SAMPLES = 12  # so few can only be meant for interpolation
_LONG_FADE = 133  # bits, or 40 digits
_AFFORDABLE = 3e8  # multiplications in float64 for the SVD of a whole window


def _stop_if_endless(pencil: Pencil) -> None:
    """Bound the search in a callable for which the caller gave no bound.

    Any smooth function is a long sum with fading singular values, and those are the costliest to compute.
    """
    rank = pencil.certain
    if not rank or ((gap := pencil.clear_gap) and gap <= limit("terms") and (gap < rank or pencil.drop(gap) > 6)):
        return
    cause = f"the callable is no sum of fewer than {rank} exponentials (if it has more, pass max_terms=)"
    if rank > limit("terms"):
        if 0 < (pencil.evenly_weighted.clear_gap or 0) <= limit("terms") // 2:  # a few terms, and noise of one size
            return
        raise exceeded("terms", cause)
    if rank >= limit("terms") // 4 and pencil.logs[0] - pencil.logs[rank - 1] > _LONG_FADE:
        raise exceeded("terms", f"{cause}. Its singular values fade, so the search ends at a quarter of the limit")


class Solver:
    """With `growing`, more samples can be had, so nothing is guessed from too few."""

    def __init__(self, observations: Observations, options: Options, growing: bool = False) -> None:
        self.observations, self.options, self.growing = observations, options, growing
        self.backend, self.dim = observations.backend, observations.points.dim
        self.fitter = Fitter(observations, options)
        self.known = self.fitter.known
        most = options.most_terms(self.dim)
        self.most = math.inf if most is None else most - len(self.known)
        self.wanted = None if options.terms is None else options.terms - len(self.known)

    def solve(self) -> Outcome:
        failure: PronyError | None = None
        fitted: Outcome | None = None
        for window in windows(self.observations.points, len(self.known), self.growing):
            try:
                outcome = self._in_window(window)
            except (NotEnoughSamples, PrecisionError, InconsistentSamples) as error:
                failure = failure or error
                continue
            if outcome.status != "fitted" or _error_of(outcome) < -7:
                return outcome
            if fitted is None or outcome.residual < fitted.residual / 2:  # a window between holes may miss a term
                fitted = outcome
        if fitted is not None:
            return fitted
        assert failure is not None
        raise failure

    def _widths(self, window: Window) -> Iterator[int]:
        """Columns cost time squared, and a few more than the rank show it: so double them until they do."""
        rows, columns = len(window.rows), len(window.columns)
        if isinstance(self.backend, Float64):
            whole, width = rows * columns**2 <= _AFFORDABLE, max(32, 4 * (self.wanted or 0))
        else:
            whole, width = columns <= 40, max(32, (self.wanted or 0) * 5 // 4 + 4)
        widest = min(columns, max(limit("matrix_entries") // rows, 2 * (self.wanted or 0)))
        if self.options.bound is None:
            widest = min(widest, max(4 * limit("terms"), 32))
        width += len(self.known)
        while not whole and width * 5 // 4 < widest:
            yield width
            width *= 2
        yield widest

    def _in_window(self, window: Window) -> Outcome:
        needed = 1 if self.wanted is None else self.wanted
        if window.capacity < needed or len(window.columns) < (self.wanted or 0) + len(self.known):
            raise refusals.too_few(self.observations, needed + len(self.known))
        for width in self._widths(window):
            try:
                pencil = Pencil(self.observations, window, width, self.known, self.fitter.rng)
            except (ZeroDivisionError, OverflowError) as breakdown:
                raise refusals.broke_down(breakdown) from breakdown
            last = pencil.complete or width == max(self._widths(window))
            if self.growing and self.options.bound is None:
                _stop_if_endless(pencil)
            try:
                outcome = self._decided(pencil, last)
            except (NotEnoughSamples, PrecisionError, InconsistentSamples):
                if last:
                    raise
            else:  # on few columns, many weak terms look like noise
                wide = width > limit("terms") or self.growing or len(window.rows) * width**2 > _AFFORDABLE
                if last or outcome.status != "fitted" or self.options.bound is not None or wide:
                    return outcome
        raise AssertionError("the last width returns or raises")

    def _decided(self, pencil: Pencil, last: bool) -> Outcome:
        observations, size = self.observations, len(pencil.logs)
        if self.wanted is not None:
            return self._with_rank(pencil, self.wanted, last)
        if observations.stated and pencil.certain < size and pencil.is_noisier:
            raise refusals.noisier(pencil, pencil.gap or 0)
        if not observations.stated and pencil.has_debris and (outcome := self._noisy_where_small(pencil)):
            return outcome
        if pencil.certain < size and (last or pencil.certain <= size - 4) and (pencil.gap or 0) >= pencil.certain:
            if observations.stated or pencil.clear_gap is not None:
                return self._first_that_fits(pencil, self._plausible_ranks(pencil))
            raise refusals.fading(pencil)
        if observations.stated:
            if pencil.gap is not None and pencil.certain - pencil.gap > 5:  # fewer may be terms of like size
                raise (refusals.noisier(pencil, pencil.gap) if pencil.gap <= self.most else self._refuted(pencil))
            if pencil.certain < size - (0 if last else 4):
                return self._first_that_fits(pencil, self._plausible_ranks(pencil))
        elif (outcome := self._above_a_plateau(pencil)) is not None:
            return outcome
        return self._at_full_rank(pencil, last)

    def _plausible_ranks(self, pencil: Pencil) -> list[int]:
        """Those that the errors' bounds allow, the one before the steepest drop first."""
        if not self.observations.stated:
            return [pencil.gap or 0]
        least, size = pencil.certain, len(pencil.logs)
        ranks = [
            rank
            for rank in range(least, min(pencil.visible, size - 1) + 1)
            # The last singular values of noise fall steeply too.
            if rank <= least + 2 or pencil.drop(rank) > (1 if rank <= max(least + 8, 0.8 * size) else 7)
        ]
        return sorted(ranks, key=lambda rank: -pencil.drop(rank) if rank else pencil.logs[0] - pencil.threshold)[:4]

    def _refuted(self, pencil: Pencil) -> PronyError:
        rank = int(min(self.most, pencil.capacity))
        candidate = self.fitter.candidate(pencil, rank)
        return refusals.refuted(candidate.fit if candidate else None, self.options)

    def _first_that_fits(self, pencil: Pencil, ranks: list[int]) -> Outcome:
        if min(ranks) > self.most:
            raise self._refuted(pencil)
        best, loose = None, []
        for rank in (rank for rank in ranks if rank <= min(self.most, pencil.capacity)):
            if (candidate := self.fitter.candidate(pencil, rank)) is None:
                continue
            if status := self.fitter.status(candidate):
                outcome = self.fitter.outcome(candidate, status)
                # Without a wide gap, a term may be noise that happens to fit.
                beyond_noise = (self.observations.stated or self.observations.coarse) and (
                    rank == pencil.certain or pencil.implied_error(rank - 1) > 1
                )
                if not (beyond_noise or pencil.drop(rank) > 7 or _error_of(outcome) < -1):
                    continue
                if not self.observations.stated or status == "fitted" or candidate.fit.fits_closely:
                    return outcome
                loose.append((rank if pencil.drop(rank) > 1.5 else -rank, outcome))
            else:
                best = candidate if best is None or candidate.fit.cost < best.fit.cost else best
        if loose:  # the noise is somewhat above its bound, so every term that stands out from it counts
            return max(loose, key=lambda entry: entry[0])[1]
        if best is not None and best.rank == self.most:
            raise refusals.refuted(best.fit, self.options)
        if best is not None and best.fit.rms < 3 and self.observations.stated:
            raise refusals.misfit(best.fit)
        if best is not None and best.fit.rms < min(8, pencil.drop(best.rank) / 2) and not self.observations.stated:
            return self.fitter.outcome(best, "fitted")
        if best is not None and is_stalled(best.fit):
            raise refusals.hidden(pencil, best.rank)
        if pencil.drop(ranks[0]) < 10 and ranks[0] <= pencil.capacity:
            raise refusals.fading(pencil)
        raise refusals.too_few(self.observations, min(ranks) + len(self.known))

    def _above_a_plateau(self, pencil: Pencil) -> Outcome | None:
        """Noise of unknown size, which may be relative like rounding, or the same for all samples."""
        if (outcome := self._noisy_where_small(pencil)) is not None:
            return outcome
        pencils = [p for p in self._both_scalings(pencil) if p.clear_gap and p.clear_gap <= p.capacity]
        if not pencils:
            return None
        rank = max(p.clear_gap or 0 for p in pencils)
        if rank > self.most:
            raise self._refuted(pencil)
        if self._may_be_weak_terms(pencil, rank):
            return None
        pencils = [p for p in pencils if p.clear_gap == rank]
        candidate = self._likeliest(pencil, rank)
        if candidate is None:
            raise refusals.fading(pencil)
        residual = candidate.fit.sizes
        if not any(
            _rms(residual - p.observations.errors) <= p.implied_error(rank) + _leeway(p, rank, self.options)
            for p in pencils
        ):
            raise refusals.too_few(self.observations, rank + len(self.known))
        return self.fitter.outcome(candidate, self.fitter.status(candidate) or "fitted")

    def _may_be_weak_terms(self, pencil: Pencil, rank: int) -> bool:
        """While more samples can be had, a plateau is noise only near the rounding, or if too long for terms."""
        if not self.growing or self.wanted is not None or rank >= len(pencil.logs):
            return False
        longest = limit("terms") if self.most == math.inf else 2 * self.most + 8
        return len(pencil.logs) <= longest and 2 * (pencil.logs[rank] - pencil.threshold) >= pencil.drop(rank)

    def _noisy_where_small(self, pencil: Pencil) -> Outcome | None:
        """Noise below the rounding of the largest samples shows in neither scaling, so its level is searched for."""
        errors = self.observations.errors
        if np.ptp(errors) < 20 or pencil.evenly_weighted.certain > (self.wanted or len(pencil.logs) // 2):
            return None
        for level in np.arange(errors.min() + 4, min(errors.min() + self.observations.bits + 8, errors.max()), 4):
            trial = pencil.with_noise(level)
            rank = trial.certain if self.wanted is None else self.wanted
            clear = trial.certain < len(trial.logs) - 3 and trial.drop(rank) > 14 if self.wanted is None else True
            if clear and trial.certain <= rank <= min(trial.capacity, self.most):
                if self._may_be_weak_terms(pencil, rank):
                    return None
                # A bound that just hides the noise in the singular values may be somewhat below it.
                candidate = self.fitter.candidate(pencil.with_noise(level + 3), rank)
                if candidate and candidate.fit.within(
                    candidate.fit.observations.errors + (not self.options.refine) * 8
                ):
                    return self.fitter.outcome(candidate, self.fitter.status(candidate) or "fitted")
                return None
        return None

    def _both_scalings(self, pencil: Pencil) -> list[Pencil]:
        if self.observations.evenly_weighted:
            return [pencil]
        return [pencil.evenly_weighted, pencil]

    def _likeliest(self, pencil: Pencil, rank: int) -> Candidate | None:
        """Ordinary least squares, unless errors in proportion to the rounding explain the residual much better."""
        candidates = [c for p in self._both_scalings(pencil) if (c := self.fitter.candidate(p, rank))]

        def surprise(candidate: Candidate) -> float:
            errors = candidate.fit.observations.errors
            if candidate.fit.observations is self.observations and candidate.fit.within(errors):
                return -math.inf
            penalty = 0 if candidate.fit.observations.evenly_weighted else 0.3 + 8 / len(errors)
            return candidate.fit.rms + float(errors.mean()) + penalty

        return min(candidates, key=surprise, default=None)

    def _with_rank(self, pencil: Pencil, rank: int, last: bool) -> Outcome:
        observations = self.observations
        if rank > pencil.capacity:
            raise refusals.too_few(observations, rank + len(self.known))
        if rank > pencil.visible and (not observations.stated or pencil.svd.logs[rank - 1] < pencil.floor - 12):
            raise refusals.hidden(pencil, rank)
        noisy = not observations.stated and pencil.certain > rank
        if noisy and (outcome := self._noisy_where_small(pencil)) is not None:
            return outcome
        candidate = self._likeliest(pencil, rank) if noisy else self.fitter.candidate(pencil, rank)
        if candidate is None:
            raise refusals.hidden(pencil, rank)
        if status := self.fitter.status(candidate):
            return self.fitter.outcome(candidate, status)
        if observations.stated:
            raise refusals.refuted(candidate.fit, self.options)
        if not noisy and (
            self.growing or candidate.fit.rms > max(8, observations.bits / 6)
        ):  # the rank is right, yet its sum is not found
            raise (
                refusals.too_few(observations, rank + len(self.known))
                if pencil.drop(rank) > 10 and not is_stalled(candidate.fit)
                else refusals.hidden(pencil, rank)
            )
        return self.fitter.outcome(candidate, "fitted")

    def _at_full_rank(self, pencil: Pencil, last: bool) -> Outcome:
        """No singular value is small. The window may be just large enough, or noise fills it."""
        observations, rank = self.observations, len(pencil.logs)
        if pencil.certain < rank:
            raise refusals.fading(pencil) if last else refusals.too_few(observations, rank)
        if rank > self.most and (observations.stated or len(observations) <= _FEW_SAMPLES or self.growing):
            raise self._refuted(pencil)
        prompted = observations.stated or self.most < math.inf or len(observations) <= _FEW_SAMPLES
        spare = has_spare_samples(len(observations), rank, self.dim) and rank <= limit("terms")
        if pencil.complete and not self.growing and rank <= min(pencil.capacity, self.most) and (prompted or spare):
            candidate = self.fitter.candidate(pencil, rank, worthwhile=observations.bits / 2)
            if candidate and (status := self.fitter.status(candidate)):
                return self.fitter.outcome(candidate, status)
        if self.growing or not last or len(observations) <= _FEW_SAMPLES:
            raise refusals.too_few(observations, rank + len(self.known))
        raise refusals.no_gap(pencil)


def _error_of(outcome: Outcome) -> float:
    assert isinstance(outcome.sum, FloatingSum)
    return outcome.sum.accuracy.overall


def _rms(logs: np.ndarray[tuple[int], np.dtype[np.float64]]) -> float:
    return log_norm(logs) - math.log2(len(logs)) / 2


def _leeway(pencil: Pencil, rank: int, options: Options) -> float:
    """Bits by which a residual may exceed the plateau before it shows that the window missed something."""
    return 3 if options.refine else max(3, pencil.drop(rank) / 2)
