"""Samples in a floating-point back end, each with a bound on its error."""

from __future__ import annotations

import copy
import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._algebra.vandermonde import Monomials
from ..._arithmetic.inexact.float64 import Float64
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.protocol import Logs, Matrix
from ..._samples.samples import SampleSet
from ...errors import PrecisionError
from .reading import Reading, envelope

_LEAST_ERROR = -950  # relative to the largest sample; weights beyond it would overflow float64


class Observations:
    """`values` are the samples divided by 2**scale, and `errors` the binary logarithms of their error bounds.

    A binary float is taken to err by 4 + 2|α| roundings of the terms' size, since computing z^α multiplies the
    rounding of z by |α|. Most data is better than that, by up to `slack` bits. `only_rounded` says that such
    rounding is all their error, and `at_rounding` that it is no more than the back end's own.
    """

    def __init__(self, samples: SampleSet, backend: Floating, reading: Reading, log_noise: float) -> None:
        self.samples, self.backend, self.points = samples, backend, samples.points
        self.stated = log_noise > -math.inf
        unscaled = self._converted()
        sizes = backend.log2abs(unscaled)
        self.scale = int(np.ceil(sizes.max())) if np.isfinite(sizes.max()) else 0
        self.__dict__["values"] = self.rescaled(unscaled, -1)
        self.real = not backend.is_complex(self.values)

        offset = sum(abs(float(p)) for p in samples.grid.position((0,) * samples.dim) if p.is_number)
        whole = all(type(x) is int for x in (*samples.origin, *samples.step))
        inflation = np.log2(4 + 2 * (self.points.indices.sum(axis=1) + (0 if whole else min(offset, 1e6))))
        self.coarse = reading.printed and reading.length < 40
        self.bits = min(reading.bits, backend.bits)
        self.rounding = inflation - self.bits  # relative to the terms
        stated = np.full(len(sizes), -np.inf) if reading.absolute is None else reading.absolute
        if self.stated:  # the caller knows better than the printed digits
            stated = np.maximum(log_noise, -np.inf if reading.printed else stated) + np.zeros(len(sizes))
        stated = stated - self.scale
        if stated.min() > self.rounding.max():
            self.errors, self.slack, self.only_rounded, self.at_rounding = stated, 0.0, False, False
            return
        terms = envelope(self.points, sizes - self.scale)
        self.errors = np.maximum(stated, terms + self.rounding)
        if reading.bits <= 53 or isinstance(backend, Float64):  # what underflows, and what float64 can weight
            least = {11: -24, 24: -149}.get(int(min(reading.bits, 53)), -1074) - self.scale
            self.errors = np.maximum(self.errors, least)
            if isinstance(backend, Float64):
                self._require_weighable(sizes - self.scale)
                self.errors = np.maximum(self.errors, _LEAST_ERROR)
        self.slack = float(np.mean(np.clip(self.errors - stated, 0, inflation)))
        self.only_rounded = bool(np.median(self.errors - terms - self.rounding) < 8)
        self.at_rounding = bool(np.median(self.errors - terms - inflation) < 8 - backend.bits)

    def _require_weighable(self, sizes: Logs) -> None:
        """The end of a decay may count as zero. The start of a growth may not, since slower terms live there."""
        degrees = self.points.indices.sum(axis=1)
        lost = np.isfinite(sizes) & (self.errors < _LEAST_ERROR) & (degrees < degrees[sizes.argmax()])
        if lost.any():
            raise PrecisionError(
                f"the samples grow by 10^{-sizes[lost].min() * math.log10(2):.0f}, more than float64 can weigh. "
                "Use backend='arb', or fewer samples."
            )

    def _converted(self) -> Matrix:
        given = self.samples.data
        try:
            machine = isinstance(self.backend, Float64)
            values = self.backend.array(given if machine or not isinstance(given, np.ndarray) else given.tolist())
            if machine and not np.isfinite(values).all():
                raise OverflowError
            if machine and not isinstance(given, np.ndarray) and not values.any() and any(x != 0 for x in given):
                raise OverflowError
        except OverflowError:
            raise PrecisionError("a sample lies outside the range of float64. Use backend='arb'.") from None
        if self.backend.is_complex(values) and not any(z.imag != 0 for z in values):
            return self.backend.real(values)
        return values

    def rescaled(self, values: Matrix, sign: int) -> Matrix:
        """Times 2**(sign·scale), in two steps since that power may itself overflow."""
        half, rest = self.backend.exp2(sign * np.array([self.scale // 2, self.scale - self.scale // 2], dtype=float))
        return values * half * rest  # type: ignore[no-any-return]

    @cached_property
    def values(self) -> Matrix:
        with self.backend.context():
            return self.rescaled(self._converted(), -1)

    @cached_property
    def monomials(self) -> Monomials:
        return Monomials(self.points.indices)

    def monomials_at(self, rows: slice | NDArray[np.intp]) -> Monomials:
        """Those of some samples, given by rising places unless they are fewer than all."""
        indices = self.points.indices[rows]
        return self.monomials if len(indices) == len(self) else Monomials(indices)

    def __len__(self) -> int:
        return len(self.points)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in self.__dict__.items() if name not in ("values", "monomials")}

    @property
    def evenly_weighted(self) -> bool:
        return bool(self.errors.min() == self.errors.max())

    def with_errors(self, errors: Logs) -> Observations:
        other = copy.copy(self)
        other.__dict__.update(self.__dict__, errors=errors)
        return other
