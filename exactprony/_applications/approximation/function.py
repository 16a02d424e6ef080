"""The caller's function, as Arb numbers at points of 0 ≤ t ≤ 1."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Protocol

import flint
import mpmath
import numpy as np
from flint import acb, arb

from ..._arithmetic.inexact.balls import to_ball
from ..._base.limits import enforce
from ..._base.precision import working_bits
from ..._base.progress import report
from ..._base.values import Value, midpoint, to_value
from ...errors import InvalidSamples
from .numbers import Number, largest, size_of

_FLOAT_BITS = 53
_BETWEEN_REPORTS = 64  # evaluations


@dataclass(frozen=True)
class Span:
    """An interval, and the map from t to x = start + t·length."""

    start: arb
    end: arb

    @classmethod
    def of(cls, start: Value, end: Value) -> Span:
        """Ends that no binary number holds are rounded inwards, since the function may not exist beyond them."""
        with working_bits(4 * flint.ctx.prec):
            return cls(to_ball(start).upper(), to_ball(end).lower())

    @property
    def length(self) -> arb:
        return (self.end - self.start).mid()

    @property
    def offset_bits(self) -> int:
        """The leading bits that all its points share."""
        return max(0, math.ceil(largest([self.start, self.end]) - size_of(self.length)))

    def at(self, point: arb) -> arb:
        inside = self.start + point * self.length if point < 0.5 else self.end + (point - 1) * self.length
        return min(max(inside.mid(), self.start), self.end)

    def spell(self, x: arb) -> str:
        return str(mpmath.nstr(midpoint(x), 10 + self.offset_bits // 3))


class Source(Protocol):
    """Where values come from."""

    variable: str
    bits: float  # to which the values are rounded, as far as is known; 0 if nothing is

    def __call__(self, x: arb, span: Span) -> Number | None:
        """The value at the current precision, or None where there is no finite one."""

    def landmarks(self, span: Span) -> list[arb]:
        """Points t near which the function may have a narrow feature."""


def as_number(value: object) -> Number | None:
    """A finite number as an arb, or as an acb if it is not real."""
    if isinstance(value, (np.floating, np.complexfloating)):
        value = to_value(value) if np.isfinite(value) else math.nan
    if not isinstance(value, (mpmath.mpf, mpmath.mpc, float, complex)):
        value = to_value(value)
    elif not mpmath.isfinite(value):
        return None
    number = to_ball(value).mid()
    return number.real if isinstance(number, acb) and number.imag == 0 else number


def bits_in(value: object) -> float:
    """The precision of a machine number. Any other number is taken as exact."""
    if isinstance(value, (np.floating, np.complexfloating)):
        return int(np.finfo(value.real.dtype).nmant) + 1
    return _FLOAT_BITS if isinstance(value, (float, complex)) else math.inf


class BlackBox:
    """The `Source` of a callable. It gets mpmath numbers, or floats once it has refused one."""

    variable = "x"

    def __init__(self, function: Callable[..., object]) -> None:
        self._function, self._takes_mpf, self._is_real = function, True, True
        self.bits = 0.0  # of the longest value so far: `1.0 if x == 0 else ...` says nothing of the others

    def __call__(self, x: arb, span: Span) -> Number | None:
        try:
            with np.errstate(all="ignore"):
                value = self._value(x)
        except (ArithmeticError, ValueError) as failure:
            raise InvalidSamples(
                f"the function raised {failure!r} at x = {span.spell(x)}. "
                "Choose an interval on which it is finite, or let it return its limit there."
            ) from failure
        if isinstance(value, np.ndarray) and value.size == 1:
            value = value.flat[0]
        if (number := as_number(value)) != 0 and not isinstance(value, int):
            self.bits = max(self.bits, bits_in(value) if self._takes_mpf else min(bits_in(value), _FLOAT_BITS))
        return number

    def _value(self, x: arb) -> object:
        if self._takes_mpf:
            with suppress(TypeError, AttributeError, ValueError):  # how NumPy and SciPy refuse an mpf
                value = self._function(midpoint(x))
                return math.nan if isinstance(value, mpmath.mpc) and self._is_undefined(x) else value
        self._takes_mpf = False
        return self._function(float(x))

    def _is_undefined(self, x: arb) -> bool:
        """Asked at the first complex value: `numpy.sqrt` of a negative mpf is one, where its caller expects NaN."""
        was_real, self._is_real = self._is_real, False
        with suppress(Exception):
            return was_real and isinstance(value := self._function(float(x)), float) and math.isnan(value)
        return False

    def landmarks(self, span: Span) -> list[arb]:
        return []


class Function:
    """A source on an interval, whose evaluations are counted and checked."""

    def __init__(self, source: Source, span: Span) -> None:
        self._source, self.span, self._count = source, span, 0
        self._precision = flint.ctx.prec + span.offset_bits

    @property
    def bits(self) -> float:
        """To which the values are rounded."""
        return min(self._source.bits or math.inf, self._precision)

    def landmarks(self) -> list[arb]:
        return self._source.landmarks(self.span)

    def name(self, point: arb) -> str:
        return f"{self._source.variable} = {self.span.spell(self.span.at(point))}"

    def deepest(self, point: arb) -> float:
        """How often the interval can be halved before rounding merges the nodes of a piece at this point."""
        return size_of(self.span.length) - size_of(self.span.at(point)) + max(self.bits, _FLOAT_BITS) - 8

    def __call__(self, points: Sequence[arb]) -> list[Number]:
        values = []
        with working_bits(self._precision):
            for point in points:
                if not self._count % _BETWEEN_REPORTS:
                    enforce("evaluations", self._count, "following the function has taken {} evaluations")
                    report("sampling", 0)
                self._count += 1
                if (value := self._source(self.span.at(point), self.span)) is None:
                    raise InvalidSamples(
                        f"the function has a singularity or is NaN at {self.name(point)}. "
                        "Choose an interval on which it is finite."
                    )
                values.append(value)
        return values
