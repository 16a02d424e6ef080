"""How precise values are, judged by their types and printed digits."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import mpmath
import numpy as np

from ..._arithmetic.inexact.balls import log2_of
from ..._arithmetic.protocol import Logs
from ..._base.indices import IndexSet
from ..._base.precision import BITS_PER_DIGIT
from ..._base.values import Ball, Value, is_printed

_VALLEY = 3  # dips narrower than this many samples on each side are taken for cancellation


@dataclass(frozen=True)
class Reading:
    bits: float  # of binary floats; infinite if there are none
    absolute: Logs | None  # half a printed unit, or a ball's radius
    length: float  # the bits needed to hold the values; 0 if all are exact
    printed: bool = False


def readings(values: Sequence[Value] | np.ndarray[Any, Any], context_bits: int) -> Iterator[Reading]:
    """The readings to try, the stricter first. `context_bits` is the precision at which mpmath last ran."""
    if isinstance(values, np.ndarray):
        yield Reading(_mantissa(values.dtype), None, _mantissa(values.dtype))
        return
    machine = {type(value) for value in values if isinstance(value, (float, complex, np.inexact))}
    bits = min([_mpmath_bits(values, context_bits), *map(_mantissa, machine)])
    length = 0 if bits == math.inf else bits
    if any(isinstance(value, Ball) for value in values):
        radii = np.array([log2_of(value.radius) if isinstance(value, Ball) else -np.inf for value in values])
        middles = _mpmath_bits([value.mid for value in values if isinstance(value, Ball)], context_bits)
        yield Reading(bits, radii, min(bits, middles))
    elif any(map(is_printed, values)):
        yield from _printed(values, bits)
    else:
        yield Reading(bits, None, length)


def _mantissa(kind: Any) -> int:
    return int(np.finfo(kind).nmant) + 1


def _mpmath_bits(values: Sequence[Value], context_bits: int) -> float:
    """mpmath numbers do not record their precision, but rounded ones nearly all have full mantissas."""
    numbers = [value for value in values if isinstance(value, (mpmath.mpf, mpmath.mpc))]
    if not numbers:
        return math.inf
    parts = (number._mpc_ if isinstance(number, mpmath.mpc) else [number._mpf_] for number in numbers)
    lengths = np.array([max(part[3] for part in both) for both in parts])
    longest = int(lengths.max())
    if longest >= 24 and (lengths > longest - 3).sum() >= max(3, len(lengths) / 4):
        return longest
    return max(longest, context_bits, 53)


def _printed(values: Sequence[Value], bits: float) -> Iterator[Reading]:
    """Writers drop trailing zeros, so 0.5 beside 0.123456 is first read as 0.500000, and only then as 0.5."""
    parts = [[x for x in (value.real, value.imag) if isinstance(x, Decimal)] for value in values if is_printed(value)]
    decimals = [x for both in parts for x in both]
    digits = max((len(x.as_tuple().digits) for x in decimals), default=1)
    finest = min((int(x.as_tuple().exponent) for x in decimals), default=0)
    if 15 <= digits <= 17 or (17 < digits < 60 and all(map(_is_float64, decimals))):
        bits = min(bits, 53)  # a printout of float64, which carries its errors too

    def units(value: Value) -> tuple[float, float]:
        if not is_printed(value):
            whole = Decimal(value).adjusted() if isinstance(value, int) and value else -math.inf
            return (max(whole - digits + 1, finest),) * 2 if isinstance(value, int) else (-math.inf,) * 2
        own = [x for x in (value.real, value.imag) if isinstance(x, Decimal) and (x or value.imag != 0 or x is value)]
        own = [x for x in own if x] or own
        implied = max([finest, *(x.adjusted() - digits + 1 for x in own if x)])
        return implied, max([implied, *(int(x.as_tuple().exponent) for x in own)])

    both = np.array(list(map(units, values))).T * BITS_PER_DIGIT - 1
    if any(is_printed(value) and value.imag != 0 for value in values):
        both += 0.5  # each part is rounded
    length = min(bits, digits * BITS_PER_DIGIT)
    yield Reading(bits, both[0], length, True)
    if (both[1] != both[0]).any():
        yield Reading(bits, both[1], length, True)


def _is_float64(number: Decimal) -> bool:
    return Decimal(f"{float(number):.{len(number.as_tuple().digits) - 1}e}") == number


def envelope(points: IndexSet, sizes: Logs) -> Logs:
    """Estimate log2 Σ|c·z^α| from log2 |f(α)|. Rounding errors scale with the terms, also where they cancel."""
    everything = np.arange(len(points))
    result = sizes
    for axis in range(points.dim):
        after = points.find_shifted(everything, tuple(int(j == axis) for j in range(points.dim)))
        before = np.full(len(points), -1)
        before[after[after >= 0]] = everything[after >= 0]
        filled = np.maximum(result, np.minimum(_highest(result, before), _highest(result, after)))
        for inward, outward in ((after, before), (before, after)):  # at an end, continue the trend
            ends = np.flatnonzero((outward < 0) & (inward >= 0))
            near = filled[inward[ends]]
            far = np.where(inward[inward[ends]] >= 0, filled[inward[inward[ends]]], -np.inf)
            with np.errstate(invalid="ignore"):
                filled[ends] = np.fmax(filled[ends], np.minimum(near, 2 * near - far))
        for _ in range(_VALLEY):  # runs of zeros take their neighbours' size
            nearby = np.maximum(_highest(filled, before), _highest(filled, after))
            filled = np.where(np.isfinite(filled), filled, nearby)
        result = filled
    known = result[np.isfinite(result)]
    return np.where(np.isfinite(result), result, known.min() if len(known) else 0.0)


def _highest(sizes: Logs, neighbour: np.ndarray[Any, Any]) -> Logs:
    padded, onward, places = np.append(sizes, -np.inf), np.append(neighbour, -1), neighbour
    highest: Logs = padded[neighbour]
    for _ in range(_VALLEY - 1):
        places = onward[places]
        highest = np.maximum(highest, padded[places])
    return highest
