"""Ranks and fits for noise that the caller has not stated, whose size and kind the singular values must show."""

from __future__ import annotations

import math

import numpy as np

from ..._base.limits import limit
from ..options import Options
from ..sums import Outcome
from . import refusals
from .candidates import Candidate, Fitter, error_of
from .model import log_norm
from .pencil import Pencil


class UnknownNoise:
    """Each search returns None if the singular values do not have its shape."""

    def __init__(self, fitter: Fitter, growing: bool) -> None:
        self.fitter, self.growing = fitter, growing
        self.observations, self.options = fitter.observations, fitter.options
        self.known, self.most, self.wanted = fitter.known, fitter.most, fitter.wanted

    def above_a_plateau(self, pencil: Pencil) -> Outcome | None:
        """Noise of unknown size, which may be relative like rounding, or the same for all samples."""
        if (outcome := self.noisy_where_small(pencil)) is not None:
            return outcome
        pencils = [p for p in self._both_scalings(pencil) if p.clear_gap and p.clear_gap <= p.capacity]
        if np.ptp(self.observations.errors) > 20:  # equal weights that hide the noise may hide terms as well
            pencils = [p for p in pencils if p is pencil or (p.clear_gap or 0) < p.certain]
        if not pencils:
            return None
        rank = max(p.clear_gap or 0 for p in pencils)
        if rank > self.most:
            raise self.fitter.refuted(pencil)
        if self._may_be_weak_terms(pencil, rank):
            return None
        pencils = [p for p in pencils if p.clear_gap == rank]
        candidate = self.likeliest(pencil, rank)
        if candidate is None:
            raise refusals.fading(pencil)
        residual = candidate.fit.sizes
        if not any(
            _rms(residual - p.observations.errors) <= p.implied_error(rank) + _leeway(p, rank, self.options)
            for p in pencils
        ):
            raise refusals.too_few(self.observations, rank + len(self.known))
        return self.fitter.outcome(candidate, self.fitter.status(candidate) or "fitted")

    def above_a_ledge(self, pencil: Pencil) -> Outcome | None:
        rank = max(scaled.ledge or 0 for scaled in self._both_scalings(pencil))
        if not 0 < rank <= min(self.most, pencil.capacity) or (candidate := self.likeliest(pencil, rank)) is None:
            return None
        outcome = self.fitter.outcome(candidate, "fitted")
        return outcome if error_of(outcome) < -3 else None

    def noisy_where_small(self, pencil: Pencil) -> Outcome | None:
        """Noise below the rounding of the largest samples shows in neither scaling, so its level is searched for."""
        errors = self.observations.errors
        if np.ptp(errors) < 20 or pencil.evenly_weighted.certain > (self.wanted or len(pencil.logs) // 2):
            return None
        for level in np.arange(errors.min() + 4, min(errors.min() + self.observations.bits + 8, errors.max()), 4):
            trial = pencil.with_noise(level)
            rank = trial.certain if self.wanted is None else self.wanted
            # A drop to the floor must be deeper, since the floor lies well below the errors.
            clear = self.wanted is not None or (
                rank < len(trial.logs) - 3 and trial.drop(rank) > (8 if trial.visible > rank + 8 else 14)
            )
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

    def likeliest(self, pencil: Pencil, rank: int) -> Candidate | None:
        """Ordinary least squares, unless errors in proportion to the rounding explain the residual much better."""
        candidates = [c for p in self._both_scalings(pencil) if (c := self.fitter.candidate(p, rank))]

        def surprise(candidate: Candidate) -> float:
            errors = candidate.fit.observations.errors
            if candidate.fit.observations is self.observations and candidate.fit.within(errors):
                return -math.inf
            penalty = 0 if candidate.fit.observations.evenly_weighted else 0.3 + 8 / len(errors)
            return candidate.fit.rms + float(errors.mean()) + penalty

        return min(candidates, key=surprise, default=None)

    def _may_be_weak_terms(self, pencil: Pencil, rank: int) -> bool:
        """While more samples can be had, a plateau is noise only near the rounding, or if too long for terms."""
        if not self.growing or self.wanted is not None or rank >= len(pencil.logs):
            return False
        longest = limit("terms") if self.most == math.inf else 2 * self.most + 8
        return len(pencil.logs) <= longest and 2 * (pencil.logs[rank] - pencil.threshold) >= pencil.drop(rank)

    def _both_scalings(self, pencil: Pencil) -> list[Pencil]:
        if self.observations.evenly_weighted:
            return [pencil]
        return [pencil.evenly_weighted, pencil]


def _rms(logs: np.ndarray[tuple[int], np.dtype[np.float64]]) -> float:
    return log_norm(logs) - math.log2(len(logs)) / 2


def _leeway(pencil: Pencil, rank: int, options: Options) -> float:
    """Bits by which a residual may exceed the plateau before it shows that the window missed something."""
    return 3 if options.refine else max(3, pencil.drop(rank) / 2)
