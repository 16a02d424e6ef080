"""The strongest single term in a residual: a test for structure left behind, and a start for one more term."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import fft

from ..._arithmetic.protocol import Matrix
from .model import Fit

_FASTER = 4  # the ratio of neighbouring decay rates; a rate between two loses under a ninth of its energy
_LIFETIMES = 5  # after so many, a decay has 5e-5 of its energy left


@dataclass(frozen=True)
class Peak:
    node: Matrix  # in float64; for real data it stands for its conjugate too
    share: float  # of the squared weighted residual, what it would remove
    trials: int  # how many nodes were compared
    terms: int  # 2 for a conjugate pair, else 1


def strongest_terms(fit: Fit) -> list[Peak]:
    """The best node on a grid of frequencies and decays. For real data, the best pair and real node by strength."""
    problem, layout = fit.problem, fit.problem.layout
    if not layout.suits_fourier or not np.isfinite(fit.cost):
        return []
    weights = np.exp2(problem.errors.min() - problem.errors)
    boxes = layout.on_box(fit.normalised * weights), layout.on_box(weights**2)
    found = [_peaks(*boxes, rate, problem.real) for rate in _rates(boxes[0].shape[1:])]
    trials = len(found) * boxes[0][0].size
    best = (max(kind, key=lambda peak: peak[1]) for kind in zip(*found))
    peaks = (Peak(node, share, trials, 1 + (problem.real and np.iscomplexobj(node))) for node, share in best)
    return sorted(peaks, key=lambda peak: -peak.share)


def _rates(extent: tuple[int, ...]) -> Iterator[float]:
    """No decay, and then decays that end within the samples."""
    yield 0.0
    rate = _FASTER / max(extent)
    while rate < _FASTER / 2:
        yield rate
        rate *= _FASTER


def _peaks(products: Matrix, squares: Matrix, rate: float, real: bool) -> list[tuple[Matrix, float]]:
    for axis, length in enumerate(products.shape[1:] if rate else (), 1):
        decay = np.exp(-rate * np.arange(min(length, math.ceil(_LIFETIMES / rate))))
        head, decay = (slice(None),) * axis + (slice(len(decay)),), decay.reshape(-1, *[1] * (products.ndim - axis - 1))
        products, squares = products[head] * decay, squares[head] * decay**2
    extent = products.shape[1:]
    lengths = [2 * fft.next_fast_len(length if len(extent) < 3 else (length + 1) // 2) for length in extent]
    norms = np.maximum(squares.sum(axis=tuple(range(1, squares.ndim)), keepdims=True), np.finfo(float).tiny)
    shares = np.abs(fft.fftn(products, lengths)) ** 2 / norms
    if not real:
        return [_best(shares.sum(axis=0), rate)]
    # A node and its conjugate remove twice as much as one, less by how far they overlap.
    overlaps = np.tile(np.abs(fft.fftn(squares, [n // 2 for n in lengths])) / norms, [1, *[2] * len(lengths)])
    pairs, corners = (2 * shares / (1 + overlaps)).sum(axis=0), tuple(slice(None, None, n // 2) for n in lengths)
    node, share = _best(pairs[corners], rate)
    pairs[corners] = 0
    return [_best(pairs, rate), (node.real, share)]


def _best(shares: Matrix, rate: float) -> tuple[Matrix, float]:
    place = np.unravel_index(shares.argmax(), shares.shape)
    return np.exp(2j * np.pi * np.array(place) / shares.shape - rate), float(shares[place])
