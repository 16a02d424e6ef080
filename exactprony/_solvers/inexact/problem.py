"""The first step: samples in one arithmetic, each with the size of its error."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from typing import Any, Literal

import mpmath
import numpy as np
from numpy.typing import NDArray

from ..._algebra.vandermonde import Monomials
from ..._arithmetic.inexact.arb import Arb
from ..._arithmetic.inexact.float64 import FLOAT64, Float64
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.inexact.multiprecision import Multiprecision
from ..._arithmetic.protocol import Logs, Matrix
from ..._base.indices import IndexSet
from ..._base.limits import enforce
from ..._base.precision import ambient, bits_for, digits_of
from ..._base.printed import PrintedColumn
from ..._base.values import Ball, Value, is_exact, is_printed
from ..._samples.samples import SampleSet
from ...errors import PrecisionError
from ..options import Options
from ..precision import GUARD_DIGITS
from .layout import Layout
from .reading import Reading, envelope, readings

# "rounding" and "noise" are bounds on the errors, "sigma" and "estimated" their standard deviations.
Kind = Literal["rounding", "noise", "sigma", "estimated"]

EXACT_DIGITS = 30  # what exact samples count as, unless mpmath is set higher
_LEAST_ERROR = -950  # relative to the largest sample; weights beyond it would overflow float64
_SMALLEST_FLOAT = {11: -24, 24: -149, 53: -1074}  # log2, by the bits of the type
_FLOAT64_DECADES = 290  # the exponents of ten that leave float64 room for a sample's last digit
_FLOAT64_RANGE = 40  # bits between the samples and their noise that leave float64 enough for its own rounding
_FARTHEST_ORIGIN = 1e6  # steps; further out, the coordinates were hardly computed from zero


@dataclass(frozen=True, eq=False)
class Problem:
    """`values` are the samples of all signals divided by 2**scale, and `errors` log2 of their errors in that scale.

    A binary float is taken to err by 4 + 2|α| roundings of the terms' size, since computing z^α multiplies the
    rounding of z by |α|. Most data is better than that, by up to `slack` bits.
    """

    signals: tuple[SampleSet, ...]
    layout: Layout
    backend: Floating
    values: Matrix
    scale: int
    real: bool
    kind: Kind
    errors: Logs
    floor: Logs  # the errors that the samples' types and printed digits alone would have
    rounding: Logs  # the part of those that is due to binary rounding, relative to the terms
    reading: Reading
    slack: float = 0.0
    only_rounded: bool = False  # binary rounding is all the error

    def __len__(self) -> int:
        return len(self.values)

    def __getstate__(self) -> dict[str, Any]:
        state = {field.name: getattr(self, field.name) for field in fields(self)}
        return state | {"values": self.backend.portable(self.values)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        with state["backend"].context():
            self.__dict__.update(state, values=state["backend"].cast(state["values"]))

    @property
    def samples(self) -> SampleSet:
        return self.signals[0]

    @property
    def points(self) -> IndexSet:
        return self.layout.points

    @property
    def monomials(self) -> Monomials:
        return self.layout.monomials(self.layout.parts[0])

    @property
    def bits(self) -> float:
        """Those of the samples' binary floats or of the arithmetic, whichever has fewer."""
        return min(self.reading.bits, self.backend.bits)

    @property
    def stated(self) -> bool:
        return self.kind in ("noise", "sigma")

    @property
    def bounded(self) -> bool:
        return self.kind in ("rounding", "noise")

    @property
    def at_rounding(self) -> bool:
        """Whether the samples are as good as the arithmetic, so that a residual is mostly its own rounding."""
        return self.only_rounded and self.bits > self.backend.bits - 8

    @property
    def evenly_weighted(self) -> bool:
        return bool(self.errors.min() == self.errors.max())

    def rescaled(self, values: Matrix, sign: int) -> Matrix:
        """Times 2**(sign·scale)."""
        return _shifted(values, sign * self.scale, self.backend)

    def with_errors(self, errors: Logs, kind: Kind) -> Problem:
        return replace(self, errors=errors, kind=kind, slack=0.0, only_rounded=False)

    def signal(self, number: int) -> Problem:
        """One of several signals on its own."""
        return self if len(self.signals) == 1 else self.at(self.layout.parts[number], self.signals[number])

    def at(self, rows: slice | NDArray[np.intp], samples: SampleSet) -> Problem:
        """Some rows of the signal `samples`."""
        own = {name: getattr(self, name)[rows] for name in ("values", "errors", "floor", "rounding")}
        return replace(self, signals=(samples,), layout=Layout([self.layout.indices[rows]]), **own)

    def in_float64(self) -> Problem | None:
        """The same samples rounded to float64, if its range holds them."""
        values = self.backend.machine(self.values)
        sizes = envelope(self.points, FLOAT64.log2abs(values), self.layout.dim)
        if (self.errors[values == 0] < _LEAST_ERROR).any() and (self.values[values == 0] != 0).any():
            return None
        rounding = self.rounding + self.bits - min(self.bits, FLOAT64.bits)
        own = np.maximum(sizes + rounding, _LEAST_ERROR)
        errors, floor = np.maximum(self.errors, own), np.maximum(self.floor, own)
        rough = replace(self, backend=FLOAT64, values=values, errors=errors, floor=floor, rounding=rounding)
        if (own <= self.errors).mean() > 0.5:
            return rough
        return replace(rough, kind="rounding", slack=float(np.mean(rounding)) + rough.bits, only_rounded=True)


def problem_of(samples: SampleSet, options: Options, precision: int | None = None, context_bits: int = 0) -> Problem:
    """The samples in the arithmetic that suits them, at `precision` or else that of the options."""
    reading = next(readings(samples.data, context_bits or ambient()[0]))
    backend = backend_for(samples.data, reading, options, precision or options.precision)
    return posed([samples], backend, reading, options)


def values_of(signals: Sequence[SampleSet]) -> Sequence[Value] | Matrix:
    """The values of all signals, one after the other."""
    columns = [samples.data for samples in signals]
    if len(columns) == 1:
        return columns[0]
    if all(isinstance(column, np.ndarray) for column in columns) and len({c[0].real.dtype for c in columns}) == 1:
        return np.concatenate(columns)
    return [value for column in columns for value in column]


def posed(signals: Sequence[SampleSet], backend: Floating, reading: Reading, options: Options) -> Problem:
    """The problem of one or more signals, whose errors are those of `reading` unless the options state others."""
    layout = Layout([samples.indices for samples in signals], signals[0].points if len(signals) == 1 else None)
    with backend.context():
        values = _converted(values_of(signals), backend)
        sizes = backend.log2abs(values)
        scale = int(np.ceil(sizes.max())) if np.isfinite(sizes.max()) else 0
        values, sizes = _shifted(values, -scale, backend), sizes - scale
    kind: Kind = "noise" if options.noise is not None else "rounding" if options.sigma is None else "sigma"
    bits = min(reading.bits, backend.bits)
    inflation = np.log2(4 + 2 * (layout.indices.sum(axis=1) + _steps_from_zero(signals[0])))
    rounding = inflation - bits
    own = np.full(len(sizes), -np.inf) if reading.absolute is None else reading.absolute - scale
    given = options.log_errors(len(sizes)) - scale
    if reading.printed:  # the caller knows better than the printed digits
        own = np.where(np.isfinite(given), np.minimum(own, given), own)
    absolute = np.maximum(own, given)
    common = tuple(signals), layout, backend, values, scale, not backend.is_complex(values), kind
    if absolute.min() > rounding.max():
        return Problem(*common, absolute, np.maximum(own, rounding), rounding, reading)
    binary = envelope(layout.points, sizes, layout.dim) + rounding
    floor = np.maximum(own, binary)
    if bits <= 53 and (reading.bits <= 53 or isinstance(backend, Float64)):
        floor = np.maximum(floor, _SMALLEST_FLOAT.get(int(bits), -1074) - scale)
    if isinstance(backend, Float64):
        _require_weighable(layout, sizes, np.maximum(floor, given))
        floor = np.maximum(floor, _LEAST_ERROR)
    errors = np.maximum(floor, given)
    slack = float(np.mean(np.clip(errors - absolute, 0, inflation)))
    return Problem(*common, errors, floor, rounding, reading, slack, bool(np.median(errors - binary) < 8))


def _steps_from_zero(samples: SampleSet) -> float:
    """Coordinates that are no integers carry a rounding of their own, which grows with their distance from 0."""
    if all(type(x) is int for x in (*samples.origin, *samples.step)):
        return 0.0
    steps = sum(abs(float(p)) for p in samples.grid.position((0,) * samples.dim) if p.is_number)
    return min(steps, _FARTHEST_ORIGIN)


def _shifted(values: Matrix, exponent: int, backend: Floating) -> Matrix:
    """Times 2**exponent, in two steps since that power may itself overflow."""
    half, rest = backend.exp2(np.array([exponent // 2, exponent - exponent // 2], dtype=float))
    return np.asarray(values * half * rest)


def _require_weighable(layout: Layout, sizes: Logs, errors: Logs) -> None:
    """The end of a decay may count as zero. The start of a growth may not, since slower terms live there."""
    degrees = layout.indices.sum(axis=1)
    lost = np.isfinite(sizes) & (errors < _LEAST_ERROR) & (degrees < degrees[sizes.argmax()])
    if lost.any():
        raise PrecisionError(
            f"the samples grow by 10^{-sizes[lost].min() * math.log10(2):.0f}, more than float64 can weigh. "
            "Use backend='arb', or fewer samples."
        )


def _converted(given: Sequence[Value] | Matrix, backend: Floating) -> Matrix:
    if not isinstance(backend, Float64):
        values = backend.array(given.tolist() if isinstance(given, np.ndarray) else given)
        return values if any(z.imag != 0 for z in values) else backend.real(values)
    given = given.floats if isinstance(given, PrintedColumn) else given
    out_of_range = PrecisionError("a sample lies outside the range of float64. Use backend='arb'.")
    try:
        values = backend.array(given)
    except OverflowError:
        raise out_of_range from None
    if not np.isfinite(values).all() or (not values.any() and any(x != 0 for x in given)):
        raise out_of_range
    return values if values.imag.any() else backend.real(values)


def backend_for(
    values: Sequence[Value] | Matrix, reading: Reading, options: Options, precision: int | None
) -> Floating:
    """The arithmetic that the options name, or else the cheapest that holds the values' digits."""
    name, least_error = options.backend, _least_stated(options)
    if name == "auto":
        name = "numpy" if precision is None and _suits_float64(values, reading, least_error) else "arb"
    if name == "numpy":
        return FLOAT64
    if precision is None:
        length = int(reading.length) or max(ambient()[0], bits_for(EXACT_DIGITS))
        if not reading.length and least_error < math.inf:
            sizes = (value.bit_length() for value in values if isinstance(value, int))
            length = max(length, max(sizes, default=0) - int(least_error))
        precision = digits_of(max(length, 53)) + GUARD_DIGITS
    enforce("precision", precision, "the working precision would be {} digits")
    return (Arb if name == "arb" else Multiprecision)(bits_for(precision))


def _least_stated(options: Options) -> float:
    logs = options.log_errors(len(sizes) if isinstance(sizes := options.stated_errors, np.ndarray) else 1)
    return float(logs[np.isfinite(logs)].min(initial=math.inf))


def _suits_float64(values: Sequence[Value] | Matrix, reading: Reading, least_error: float) -> bool:
    if isinstance(values, (np.ndarray, PrintedColumn)):
        return reading.length <= 53
    long = [isinstance(value, (mpmath.mpf, mpmath.mpc, Ball)) for value in values]
    if reading.length > 53 or (reading.bits > 53 and any(long)):
        return False
    if any(long) and all(is_long or is_exact(value) for is_long, value in zip(long, values)):
        return False  # mpmath numbers in, mpmath numbers out
    parts = (x for value in values if is_printed(value) for x in (value.real, value.imag))
    if any(isinstance(x, Decimal) and x and abs(x.adjusted()) > _FLOAT64_DECADES for x in parts):
        return False
    try:
        largest = max((abs(FLOAT64.number(value)) for value in values if is_exact(value)), default=0)
    except (OverflowError, TypeError):
        return False
    return bool(reading.length) or not largest or math.log2(largest) < _FLOAT64_RANGE + least_error
