"""A form's moments in floating point, with a norm to measure misfits in and a bound on each one's error.

Sizes are binary logarithms. Use all of it inside the back end's context.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..._arithmetic.inexact.floating import Floating, Svd
from ..._arithmetic.protocol import Logs, Matrix
from ..._base.indices import Indices
from ..._solvers.inexact.model import log_norm
from ...errors import PrecisionError
from .form import Form
from .moments import Moments, exponents, monomial_count, multinomials, product_places

_SPREAD = math.log2(3)  # least squares may miss a single value by this many times the largest error


@dataclass(frozen=True)
class Measured:
    """`moments` are the form's times 2^(α·scales). Errors and misfits count times their `weights`."""

    backend: Floating
    moments: Moments
    scales: Logs
    in_tensor_norm: bool
    rounding: float  # of each moment, if nothing cancelled in computing it
    noise: Logs
    slack: float

    @classmethod
    def of(cls, form: Form, backend: Floating, log_noise: float, in_tensor_norm: bool) -> Measured:
        """Outside the tensor's norm, all moments count alike, and no variable is left to hide in the rounding."""
        indices = exponents(form.dim, form.degree)
        try:
            values = backend.array(form.values if backend.name == "numpy" else form.values.tolist())
            values = values / backend.array(form.divisors)
            sizes = backend.log2abs(values)
            if not (sizes < np.inf).all() or (form.values[sizes == -np.inf] != 0).any():
                raise OverflowError
        except OverflowError:
            raise PrecisionError("a coefficient lies outside the range of float64. Use backend='arb'.") from None
        if not any(z.imag != 0 for z in values):
            values = backend.real(values)
        scales = np.zeros(form.dim) if in_tensor_norm else _balance(sizes, indices)
        if np.isfinite(sizes.max()):
            scales -= np.round(sizes.max() / form.degree)
        shifts, weights = indices @ scales, _weights(form.dim, form.degree, in_tensor_norm)
        moments = Moments(form.dim, form.degree, shifted(values, shifts, backend))
        bits = min(form.precision.bits, backend.bits)
        rounding = float((sizes + shifts + weights).max()) + math.log2(form.degree + 1) - bits
        noise = max(log_noise, form.precision.stated) - np.array(list(map(math.log2, form.divisors))) + shifts + weights
        return cls(backend, moments, scales, in_tensor_norm, rounding, noise, form.precision.slack)

    def weights(self, degree: int) -> Logs:
        return _weights(self.moments.dim, degree, self.in_tensor_norm)

    @property
    def errors(self) -> Logs:
        return np.logaddexp2(self.rounding + self.slack, self.noise)

    def weighted(self, values: Matrix) -> Logs:
        return self.backend.log2abs(values) + self.weights(self.moments.degree)

    @property
    def norm(self) -> float:
        return log_norm(self.weighted(self.moments.values))

    def explains(self, misfits: Matrix) -> bool:
        """Whether the errors could leave these misfits, in all and at each moment."""
        sizes, errors = self.weighted(misfits), self.errors
        return log_norm(sizes) <= log_norm(errors) and bool(sizes.max() <= errors.max() + _SPREAD)

    def restricted(self, axes: Sequence[int]) -> Measured:
        noise = replace(self.moments, values=self.noise).restricted(axes).values
        return replace(self, moments=self.moments.restricted(axes), scales=self.scales[axes], noise=noise)

    def spectrum(self, degree: int) -> tuple[Svd, float]:
        """Of the weighted catalecticant with rows of this degree, and how far errors can move a singular value."""
        backend, moments = self.backend, self.moments
        rows, columns = self.weights(degree), self.weights(moments.degree - degree)
        matrix = moments.catalecticant(degree) * backend.exp2(rows)[:, None] * backend.exp2(columns)
        errors = (self.errors - self.weights(moments.degree))[
            product_places(moments.dim, degree, moments.degree - degree)
        ]
        return backend.svd(matrix), log_norm((errors + rows[:, None] + columns).ravel())

    def rank(self, degree: int) -> int:
        """A rank that the true form's catalecticant has at least."""
        svd, doubt = self.spectrum(degree)
        return int((svd.logs > doubt).sum())


def shifted(values: Matrix, logs: Logs, backend: Floating) -> Matrix:
    """Times 2**logs, in two steps since that power may itself overflow."""
    half = np.floor(logs / 2)
    return np.asarray(values * backend.exp2(half) * backend.exp2(logs - half))


def _weights(dim: int, degree: int, in_tensor_norm: bool) -> Logs:
    """The tensor's norm counts each moment as often as it stands there."""
    if not in_tensor_norm:
        return np.zeros(monomial_count(dim, degree))
    return np.array([math.log2(count) / 2 for count in multinomials(dim, degree)])


def _balance(sizes: Logs, indices: Indices) -> Logs:
    """Scale each variable in turn, until a moment with it is about as large as the largest."""
    scales = np.zeros(indices.shape[1])
    for axis in range(len(scales)):
        present = np.isfinite(sizes) & (indices[:, axis] > 0)
        if present.any():
            room = sizes.max() - (sizes + indices @ scales)[present]
            scales[axis] = np.floor((room / indices[present, axis]).min())
    return scales
