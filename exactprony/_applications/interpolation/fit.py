"""Coefficients for known exponents, by least squares, with what the values' errors leave open."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..._algebra.vandermonde import power_products
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.protocol import Logs, Matrix
from ..._base.indices import Index
from ..._base.values import Value
from ..._samples.grid import Point
from ..._solvers.inexact.reading import readings
from ..numbers import Number

_SLACK = 5  # bits that a black box may lose beyond the rounding of its powers


def _log_sum(logs: Logs) -> Logs:
    return np.logaddexp2.reduce(logs, axis=-1, initial=-np.inf)  # type: ignore[no-any-return]


class Fit:
    """Sizes are binary logarithms. Use it inside the back end's context.

    A value may err by `noise` plus 32·Σ (2 + |α|)·|c·x^α| roundings, since x^α magnifies that of x by |α|.
    """

    def __init__(
        self,
        exponents: Sequence[Index],
        sizes: Logs,
        points: Sequence[Point],
        values: Sequence[Value],
        backend: Floating,
        log_noise: float,
    ) -> None:
        self.backend, self.log_noise = backend, log_noise
        self.exponents = np.array(exponents, dtype=np.int64).reshape(len(exponents), len(points[0]))
        self.bits = min(next(readings(list(values), backend.bits)).bits, backend.bits)
        self._roundings = sizes + np.log2(2 + np.abs(self.exponents).sum(axis=1)) + _SLACK - self.bits
        self.coefficients = backend.array([])
        self.bounds = self.errors = np.zeros(0)
        if len(exponents):
            self._solve(self._monomials(points), values)

    def _monomials(self, points: Sequence[Point]) -> Matrix:
        coordinates = self.backend.array(x for point in points for x in point).reshape(len(points), -1)
        # `power_products` takes no negative exponent, so reciprocals join as further variables.
        signed = np.hstack([self.exponents, -self.exponents])
        return power_products(np.hstack([coordinates, 1 / coordinates]), np.maximum(signed, 0)).T

    def _tolerances(self, monomials: Matrix, values: Sequence[Value]) -> Logs:
        stated = next(readings(list(values), self.backend.bits)).absolute
        noise = self.log_noise if stated is None else np.maximum(stated, self.log_noise)
        return np.logaddexp2(_log_sum(self.backend.log2abs(monomials) + self._roundings), noise)

    def _solve(self, monomials: Matrix, values: Sequence[Value]) -> None:
        backend, tolerances = self.backend, self._tolerances(monomials, values)
        top = np.floor(tolerances.max())
        weights = backend.exp2(top - np.floor(tolerances))[:, None]
        matrix, factors = backend.unit_columns(monomials * weights)
        right = backend.array(values)[:, None] * weights
        solution = backend.least_squares(matrix, right)
        solution = solution + backend.least_squares(matrix, right - backend.matmul(matrix, solution))
        residuals = backend.log2abs(right - backend.matmul(matrix, solution))
        self.coefficients = solution[:, 0] * factors
        gains = backend.log2abs(factors) - backend.svd(matrix).logs[-1]
        self.bounds = gains + top + 1 + math.log2(len(values)) / 2
        shown = gains + 2 + _log_sum(2 * residuals[:, 0]) / 2
        # A residual may vanish by luck, but the values' last rounding remains.
        least = np.maximum(backend.log2abs(self.coefficients), gains + backend.log2abs(right).max()) + 2 - self.bits
        # Stated noise may be a bias, which no residual shows.
        self.errors = self.bounds if self.log_noise > -math.inf else np.maximum(shown, least)

    def misfits(self, points: Sequence[Point], values: Sequence[Value], fresh: bool) -> tuple[Logs, Logs]:
        """The misfits, and what is allowed: at fresh points, the coefficients' errors too."""
        backend, given = self.backend, self.backend.array(values)
        if not len(self.exponents):
            return backend.log2abs(given), np.full(len(points), self.log_noise)
        monomials = self._monomials(points)
        misfits = backend.log2abs(given - backend.matmul(monomials, self.coefficients[:, None])[:, 0])
        allowed = self._tolerances(monomials, values) + 1
        if fresh:
            allowed = np.logaddexp2(allowed, _log_sum(backend.log2abs(monomials) + self.bounds))
        return misfits, allowed

    @property
    def margins(self) -> Logs:
        """How far each coefficient stands above the bound on its error."""
        return self.backend.log2abs(self.coefficients) - self.bounds

    @property
    def digits(self) -> float:
        worst = (self.errors - self.backend.log2abs(self.coefficients)).max(initial=2 - self.bits)
        return max(0.0, math.floor(-10 * float(worst) * math.log10(2)) / 10)

    def public_coefficients(self) -> list[Number]:
        """The result's numbers, without a real or imaginary part that is smaller than its error."""
        backend = self.backend
        real = backend.real(self.coefficients)
        imaginary = self.coefficients - real
        keeps = (backend.log2abs(part) > self.errors - 1 for part in (real, imaginary))
        return [
            backend.public(a if not keep_b else c if keep_a else b)
            for c, a, b, keep_a, keep_b in zip(self.coefficients, real, imaginary, *keeps)
        ]
