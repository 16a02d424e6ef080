"""The leading singular vectors of the Hankel matrix of a whole box, which is never formed: its products are FFTs."""

from __future__ import annotations

import math

import numpy as np
import scipy.linalg
from scipy import fft

from ..._arithmetic.inexact.float64 import FLOAT64, finite
from ..._arithmetic.protocol import Logs, Matrix
from ..._base.progress import report
from .window import Window

_MOST_ROUNDS = 6  # of two products each; a value that has not left the noise by then is barely above it
_IMPURITY = -7  # log2 of the share of other directions that a vector may keep


class BoxHankel:
    """The matrix f(α + β), for a window that takes all of `box`. The box has an axis for the signals first."""

    def __init__(self, box: Matrix, window: Window) -> None:
        self.real, self._box = not np.iscomplexobj(box), box
        self._lengths = [fft.next_fast_len(length, self.real) for length in box.shape[1:]]
        self._spectrum = self._transform(box.copy())
        self._rows = (0, *window.rows.T[: window.dim])
        self._columns = (window.columns[:, -1] if len(box) > 1 else 0, *window.columns.T[: window.dim])
        self._height = window.rows[:, : window.dim].max(axis=0) + 1
        self.shape = len(window.rows), len(window.columns)

    def _transform(self, box: Matrix) -> Matrix:
        """It may overwrite the box."""
        return np.asarray((fft.rfftn if self.real else fft.fftn)(box, self._lengths, overwrite_x=True))

    def _correlated(self, vector: Matrix, places: tuple[Matrix | int, ...], signals: int) -> Matrix:
        """The transform of Σ_β f(· + β)·conj(vector_β)."""
        box = np.zeros((signals, *self._lengths), dtype=self._box.dtype)
        box[places] = vector
        product = self._transform(box)
        np.conjugate(product, out=product)
        return np.asarray(np.multiply(product, self._spectrum, out=product if signals == len(self._box) else None))

    def _back(self, spectrum: Matrix) -> Matrix:
        return np.asarray((fft.irfftn if self.real else fft.ifftn)(spectrum, self._lengths, overwrite_x=True))

    def times(self, vectors: Matrix) -> Matrix:
        images = np.empty((self.shape[0], vectors.shape[1]), dtype=self._box.dtype, order="F")
        for k, vector in enumerate(vectors.T):
            report("singular vectors")
            spectrum = self._correlated(vector.conj(), self._columns, len(self._box))
            images[:, k] = self._back(spectrum if len(spectrum) == 1 else spectrum.sum(axis=0)[None])[self._rows]
        return images

    def adjoint_times(self, vectors: Matrix) -> Matrix:
        images = np.empty((self.shape[1], vectors.shape[1]), dtype=self._box.dtype, order="F")
        for k, vector in enumerate(vectors.T):
            report("singular vectors")
            images[:, k] = self._back(self._correlated(vector, self._rows, 1))[self._columns].conj()
        return images

    @property
    def energy(self) -> float:
        """The squared Frobenius norm: each sample counts as often as it occurs."""
        total = (np.abs(self._box) ** 2).sum(axis=0)
        for length, height in zip(self._box.shape[1:], self._height):
            k = np.arange(length)
            total = np.tensordot(np.minimum(np.minimum(k + 1, length - k), min(height, length - height + 1)), total, 1)
        return float(total)


def leading_vectors(
    hankel: BoxHankel, count: int, wanted: int | None, removed: Matrix, rng: np.random.Generator
) -> tuple[Logs, Matrix]:
    """`count` singular values as logarithms and their left vectors, by subspace iteration.

    The first `wanted` are converged, or else those that stand clear of the last. The orthonormal columns of
    `removed` are projected out on the right.
    """
    left = rng.standard_normal((count, hankel.shape[0])).T
    for rounds in range(1, _MOST_ROUNDS + 1):
        right = hankel.adjoint_times(left)
        del left
        if removed.size:
            right -= removed @ (removed.conj().T @ right)
        right = _orthonormal(right)[0]
        left, triangle = _orthonormal(hankel.times(right))
        del right
        rotation, values, _ = np.linalg.svd(triangle)
        lead = FLOAT64.log2abs(values / values[-1])
        weakest = (
            lead[min(wanted, count) - 1] if wanted else lead[lead > 1].min(initial=np.inf if rounds > 1 else lead[0])
        )
        # A random start holds a singular vector by 1/√rows, and each product raises that by the vector's lead.
        if not math.log2(hankel.shape[0]) / 2 - 2 * rounds * weakest > _IMPURITY:
            break
    return FLOAT64.log2abs(values), left @ rotation


def _orthonormal(vectors: Matrix) -> tuple[Matrix, Matrix]:
    unitary, triangle = scipy.linalg.qr(finite(vectors), mode="economic", overwrite_a=True, check_finite=False)
    return unitary, triangle
