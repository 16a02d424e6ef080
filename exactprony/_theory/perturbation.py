"""Section 2.10, noisy measurements: errors move no singular value by more than their own norm."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Spectrum:
    """The evidence for a rank: singular values of a scaled Hankel matrix, as decimal logarithms."""

    shape: tuple[int, int]
    logs: tuple[float, ...]
    threshold: float  # the samples' errors cannot account for a value above this
    rank: int
