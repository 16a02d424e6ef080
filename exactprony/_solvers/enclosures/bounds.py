"""Each sample as a ball: the caller's own value, widened by every error that it is allowed to have."""

from __future__ import annotations

import math
from decimal import Decimal

import flint
import mpmath
import numpy as np
from numpy.typing import NDArray

from ..._arithmetic.inexact.balls import enclosure_of, log2_of, to_ball
from ..._arithmetic.protocol import Logs, Matrix, objects
from ..._base.binary import mantissa_bits
from ..._base.values import ComplexDecimal, Value, bits_of, error_box, is_printed, midpoint
from ..._samples.grid import Grid
from ..sums import Outcome

_PRINTED_FLOAT64 = range(15, 18)  # so many digits are a printout of float64, which carries its rounding too
_FULL_MANTISSA = 50  # bits; shorter mantissas alone are those of exact numbers, and show no precision
_FARTHEST_ORIGIN = 1e6  # steps; beyond it coordinates are time stamps, and nobody computed with them as they stand
_VANISHING = -1e9  # stands for the logarithm of a zero coordinate, so that 0**0 is 1


class SampleBalls:
    """The balls at the places that a proof asks for, at FLINT's current precision."""

    def __init__(self, outcome: Outcome, nodes: Matrix) -> None:
        self._outcome, self._samples = outcome, outcome.samples
        found, grid = outcome.sum, outcome.samples.grid
        data = self._samples.data
        self._in_text = not isinstance(data, np.ndarray) and any(map(is_printed, data))
        self._bare_bits = outcome.sample_bits
        if not self._in_text and not isinstance(data, np.ndarray):
            bare = (x for x in data if isinstance(x, (mpmath.mpf, mpmath.mpc)) and bits_of(x) is None)
            if (longest := max(map(mantissa_bits, bare), default=0)) >= _FULL_MANTISSA:
                self._bare_bits = min(self._bare_bits, longest)
        self._offset = 0.0
        if not all(type(x) is int for x in (*grid.origin, *grid.step)):
            offset = sum(abs(float(p)) for p in grid.position((0,) * grid.dim) if p.is_number)
            self._offset = min(offset, _FARTHEST_ORIGIN)
        self._node_logs = np.maximum(np.array([_log2(z) for z in nodes.flat]).reshape(nodes.shape), _VANISHING)
        in_indices = found.on_grid(Grid.of(grid.dim)).amplitudes
        self._weight_logs = np.array([_log2(to_ball(c)) for term in in_indices for c in term.values()])
        self._known: dict[int, tuple[flint.acb, float]] = {}

    def at(self, places: NDArray[np.intp]) -> tuple[Matrix, Logs]:
        """The balls, and log2 of their radii or of the working precision's rounding, which is for weights only."""
        distinct, inverse = np.unique(places, return_inverse=True)
        new = np.array([place for place in distinct.tolist() if place not in self._known], dtype=np.intp)
        indices = self._samples.indices[new]
        sizes = np.logaddexp2.reduce(indices @ self._node_logs.T + self._weight_logs, axis=1)
        for place, degree, size in zip(new.tolist(), indices.sum(axis=1).tolist(), sizes.tolist()):
            ball = self._ball(place, degree, size)
            self._known[place] = ball, max(_log2(ball.rad()), size - flint.ctx.prec)
        balls, logs = zip(*(self._known[place] for place in distinct.tolist()))
        errors = np.array(logs)
        meaningful = errors > _VANISHING / 2  # an exact zero counts as no better than the best other sample
        errors[~meaningful] = errors[meaningful].min() if meaningful.any() else 0.0
        return objects(balls)[inverse].reshape(places.shape), errors[inverse].reshape(places.shape)

    def _ball(self, place: int, degree: int, log_size: float) -> flint.acb:
        value, noise = self._samples.data[place], self._outcome.noise
        centre = enclosure_of(value)
        # The caller's own bound knows better than the printed digits.
        real, imag = self._stated(value) if noise is None or not self._is_text(value) else (flint.arb(0),) * 2
        if (bits := self._bits(value)) < math.inf:
            # Computing z^α multiplies the rounding of z by |α|, and terms are rounded before they cancel.
            size = flint.arb(2) ** math.ceil(log_size) if log_size > _VANISHING / 2 else flint.arb(0)
            unit = size.max(centre.abs_upper()) * flint.arb(2) ** (1 - int(bits)) + _underflow(value)
            rounding = unit * (4 + 2 * (degree + flint.arb(self._offset)))
            real, imag = real + rounding, imag + rounding
        if noise is not None:
            bound = to_ball(noise[place if len(noise) > 1 else 0])
            real, imag = real + bound, imag + bound
        return centre + flint.acb(flint.arb(0, real.upper()), flint.arb(0, imag.upper()))

    def _is_text(self, value: Value) -> bool:
        return is_printed(value) or (self._in_text and isinstance(value, int))

    def _stated(self, value: Value) -> tuple[flint.arb, flint.arb]:
        """Among decimals, a whole number may have been rounded like them, to its last digit."""
        if self._is_text(value):
            parts = (value.real, value.imag) if isinstance(value, ComplexDecimal) else (value,)
            halves = [to_ball(error_box(Decimal(x) if isinstance(x, int) else x)[0]) for x in parts]
            return halves[0], halves[1] if len(halves) > 1 else flint.arb(0)
        real, imag = error_box(value)
        return to_ball(real), to_ball(imag)

    def _bits(self, value: Value) -> float:
        """The precision of the binary float that the value is or was printed from; infinite if there is none."""
        if is_printed(value):
            lengths = (len(x.as_tuple().digits) for x in (value.real, value.imag) if isinstance(x, Decimal))
            return min(self._outcome.sample_bits, 53 if any(n in _PRINTED_FLOAT64 for n in lengths) else math.inf)
        if isinstance(value, (mpmath.mpf, mpmath.mpc)):
            return bits_of(value) or (self._bare_bits if self._bare_bits < math.inf else 53)
        return bits_of(value) or math.inf


def _underflow(value: Value) -> flint.arb:
    machine = isinstance(value, (float, complex, np.inexact))
    return flint.arb(float(np.finfo(type(value)).smallest_subnormal) if machine else 0)


def _log2(number: flint.arb | flint.acb) -> float:
    return log2_of(midpoint(number.abs_upper()))
