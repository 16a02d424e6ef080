"""The floating-point route: decides the rank from the singular values, or says why it cannot."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ..._arithmetic.inexact.float64 import Float64
from ..._base.limits import exceeded, limit
from ...errors import InconsistentSamples, NotEnoughSamples, PrecisionError, PronyError
from ..options import Options
from ..sums import Outcome, has_spare_samples
from . import refusals
from .candidates import Fitter, error_of
from .observations import Observations
from .pencil import Pencil
from .refine import is_stalled
from .unknown_noise import UnknownNoise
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
        self.noise = UnknownNoise(self.fitter, growing)
        self.known, self.most, self.wanted = self.fitter.known, self.fitter.most, self.fitter.wanted

    def solve(self) -> Outcome:
        failure: PronyError | None = None
        fitted: Outcome | None = None
        for window in windows(self.observations.points, len(self.known), self.growing):
            try:
                outcome = self._in_window(window)
            except (NotEnoughSamples, PrecisionError, InconsistentSamples) as error:
                failure = failure or error
                continue
            if outcome.status != "fitted" or error_of(outcome) < -7:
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
            return self._with_rank(pencil, self.wanted)
        if observations.stated and pencil.certain < size and pencil.is_noisier:
            raise refusals.noisier(pencil, pencil.gap or 0)
        if not observations.stated and pencil.has_debris and (outcome := self.noise.noisy_where_small(pencil)):
            return outcome
        if pencil.certain < size and (last or pencil.certain <= size - 4) and (pencil.gap or 0) >= pencil.certain:
            if observations.stated:
                return self._first_that_fits(pencil, self._plausible_ranks(pencil))
            return self._above_the_rounding(pencil)
        if observations.stated:
            if pencil.gap is not None and pencil.certain - pencil.gap > 5:  # fewer may be terms of like size
                raise (refusals.noisier(pencil, pencil.gap) if pencil.gap <= self.most else self.fitter.refuted(pencil))
            if pencil.certain < size - (0 if last else 4):
                return self._first_that_fits(pencil, self._plausible_ranks(pencil))
        elif (outcome := self.noise.above_a_plateau(pencil)) is not None:
            return outcome
        return self._at_full_rank(pencil, last)

    def _above_the_rounding(self, pencil: Pencil) -> Outcome:
        """A decay that is rounded to a constant has a finite rank too, with meaningless terms for its errors."""
        try:
            if pencil.clear_gap is None:
                raise refusals.fading(pencil)
            outcome = self._first_that_fits(pencil, [pencil.clear_gap])
        except (NotEnoughSamples, PrecisionError, InconsistentSamples):
            if self.growing or (shorter := self.noise.above_a_ledge(pencil)) is None:
                raise
            return shorter
        doubtful = pencil.certain > 12 and error_of(outcome) > -1
        return (self.noise.above_a_ledge(pencil) if doubtful else None) or outcome

    def _plausible_ranks(self, pencil: Pencil) -> list[int]:
        """Those that the errors' bounds allow, the one before the steepest drop first."""
        least, size = pencil.certain, len(pencil.logs)
        ranks = [
            rank
            for rank in range(least, min(pencil.visible, size - 1) + 1)
            # The last singular values of noise fall steeply too.
            if rank <= least + 2 or pencil.drop(rank) > (1 if rank <= max(least + 8, 0.8 * size) else 7)
        ]
        return sorted(ranks, key=lambda rank: -pencil.drop(rank) if rank else pencil.logs[0] - pencil.threshold)[:4]

    def _first_that_fits(self, pencil: Pencil, ranks: list[int]) -> Outcome:
        if min(ranks) > self.most:
            raise self.fitter.refuted(pencil)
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
                if not (beyond_noise or pencil.drop(rank) > 7 or error_of(outcome) < -1):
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

    def _with_rank(self, pencil: Pencil, rank: int) -> Outcome:
        observations = self.observations
        if rank > pencil.capacity:
            raise refusals.too_few(observations, rank + len(self.known))
        if rank > pencil.visible and (not observations.stated or pencil.svd.logs[rank - 1] < pencil.floor - 12):
            raise refusals.hidden(pencil, rank)
        noisy = not observations.stated and pencil.certain > rank
        if noisy and (outcome := self.noise.noisy_where_small(pencil)) is not None:
            return outcome
        candidate = self.noise.likeliest(pencil, rank) if noisy else self.fitter.candidate(pencil, rank)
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
            raise self.fitter.refuted(pencil)
        prompted = observations.stated or self.most < math.inf or len(observations) <= _FEW_SAMPLES
        spare = has_spare_samples(len(observations), rank, self.dim) and rank <= limit("terms")
        if pencil.complete and not self.growing and rank <= min(pencil.capacity, self.most) and (prompted or spare):
            candidate = self.fitter.candidate(pencil, rank, worthwhile=observations.bits / 2)
            if candidate and (status := self.fitter.status(candidate)):
                return self.fitter.outcome(candidate, status)
        if self.growing or not last or len(observations) <= _FEW_SAMPLES:
            raise refusals.too_few(observations, rank + len(self.known))
        raise refusals.no_gap(pencil)
