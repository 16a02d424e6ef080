"""Section 2.10, noisy measurements: errors move no singular value by more than their own norm."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .._arithmetic.inexact.floating import Floating, Scaling
from .._arithmetic.protocol import Matrix, identity


@dataclass(frozen=True)
class Spectrum:
    """The evidence for a rank: singular values of a scaled Hankel matrix, as decimal logarithms."""

    shape: tuple[int, int]
    logs: tuple[float, ...]
    threshold: float  # the samples' errors cannot account for a value above this
    rank: int


def thresholded_kernel(hankel: Matrix, scaling: Scaling, backend: Floating, most: float) -> tuple[Matrix, Spectrum]:
    """Singular values that the errors could cause count as zero, as do all after the first `most`."""
    svd, width = backend.svd(backend.scaled(hankel, scaling)), hankel.shape[1]
    rank = int(min(most, (svd.logs > scaling.threshold).sum()))
    logs = np.maximum(svd.logs, svd.logs.max(initial=scaling.threshold) - backend.bits) * math.log10(2)
    spectrum = Spectrum((len(hankel), width), tuple(logs.tolist()), scaling.threshold * math.log10(2), rank)
    if rank in (0, width):
        return identity(width, backend)[:, rank:], spectrum
    return backend.unscaled_kernel(svd, rank, scaling.columns), spectrum
