"""How precise values are, judged by their types and printed digits."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

import mpmath
import numpy as np
from numpy.typing import NDArray

from ..._arithmetic.inexact.balls import log2_of
from ..._arithmetic.protocol import Logs, Matrix
from ..._base.binary import mantissa_bits
from ..._base.indices import IndexSet
from ..._base.precision import BITS_PER_DIGIT
from ..._base.printed import PrintedColumn
from ..._base.values import Ball, Value, bits_of, is_printed

_VALLEY = 3  # dips narrower than this many samples on each side are taken for cancellation
_FLOAT64_DIGITS = range(15, 18)  # as many as programs print of a float64
_LONGEST_PRINTOUT = 60  # digits; some print a float64 in full
_PROBES = 1000  # samples of a long column that are asked whether they are such a printout


@dataclass(frozen=True)
class Reading:
    bits: float  # of binary floats; infinite if there are none
    absolute: Logs | None  # half a printed unit, or a ball's radius
    length: float  # the bits needed to hold the values; 0 if all are exact
    printed: bool = False


def readings(values: Sequence[Value] | Matrix, context_bits: int) -> Iterator[Reading]:
    """The readings to try, the stricter first. `context_bits` is the precision at which mpmath last ran."""
    if isinstance(values, np.ndarray):
        bits = int(np.finfo(values.dtype).nmant) + 1
        yield Reading(bits, None, bits)
    elif isinstance(values, PrintedColumn):
        yield from [Reading(math.inf, None, 0)] if values.is_integer.all() else _printed(values, math.inf, None)
    else:
        yield from _of_mixed(values, context_bits)


def _of_mixed(values: Sequence[Value], context_bits: int) -> Iterator[Reading]:
    kinds = {(type(value), getattr(value, "bits", None)): value for value in values}.values()
    bare = [value for value in values if type(value) in (mpmath.mpf, mpmath.mpc)]
    bits = min([_mpmath_bits(bare, context_bits), *filter(None, map(bits_of, kinds))])
    radii, length = None, bits
    if any(isinstance(value, Ball) for value in kinds):
        radii = np.array([log2_of(value.radius) if isinstance(value, Ball) else -np.inf for value in values])
        length = min(bits, _mpmath_bits([value.mid for value in values if isinstance(value, Ball)], context_bits))
    if any(map(is_printed, kinds)):
        yield from _printed(values, bits, radii)
    else:
        yield Reading(bits, radii, 0 if length == math.inf else length)


def _mpmath_bits(numbers: Sequence[Value], context_bits: int) -> float:
    """mpmath numbers do not record their precision, but rounded ones nearly all have full mantissas."""
    if not numbers:
        return math.inf
    lengths = np.array([mantissa_bits(number) for number in numbers])
    longest = int(lengths.max())
    if longest >= 24 and (lengths > longest - 3).sum() >= max(3, len(lengths) / 4):
        return longest
    return max(longest, context_bits, 53)


@dataclass(frozen=True)
class _Digits:
    """For the real and the imaginary part of each value: the powers of ten of its first and last digit."""

    first: Logs  # −∞ for a zero
    last: Logs  # −∞ where the part is no decimal
    whole: NDArray[np.bool_]  # for each value, whether it is an int

    @classmethod
    def of(cls, values: Sequence[Value]) -> _Digits:
        if isinstance(values, PrintedColumn):
            parts, whole = values.parts, values.is_integer
            first = [np.where(part.floats != 0, part.exponents + part.lengths - 1, -np.inf) for part in parts]
            return cls(np.array(first), np.array([np.where(p.is_integer, -np.inf, p.exponents) for p in parts]), whole)

        def places(x: object) -> tuple[float, float]:
            first = Decimal(x).adjusted() if isinstance(x, (int, Decimal)) and x else -math.inf
            return first, int(x.as_tuple().exponent) if isinstance(x, Decimal) else -math.inf

        both = np.array([[places(x) for x in ((v.real, v.imag) if is_printed(v) else (v, None))] for v in values]).T
        return cls(both[0], both[1], np.array([isinstance(value, int) for value in values]))


def _printed(values: Sequence[Value], bits: float, radii: Logs | None) -> Iterator[Reading]:
    """Writers drop trailing zeros, so 0.5 beside 0.123456 is first read as 0.500000, and only then as 0.5."""
    places = _Digits.of(values)
    decimal = np.isfinite(places.last)
    digits = int((places.first[decimal] - places.last[decimal]).max(initial=0)) + 1
    finest = places.last[decimal].min() if decimal.any() else 0
    if digits in _FLOAT64_DIGITS or (_FLOAT64_DIGITS[-1] < digits < _LONGEST_PRINTOUT and _are_float64(values)):
        bits = min(bits, 53)  # a printout of float64, which carries its errors too
    counts = decimal & (np.isfinite(places.first) | ~np.isfinite(places.first).any(axis=0))  # 0.0 beside 1e-9j does not
    implied = np.maximum(np.where(counts | places.whole, places.first, -np.inf).max(axis=0) - digits + 1, finest)
    implied[~(decimal.any(axis=0) | places.whole)] = -np.inf
    written = np.maximum(implied, np.where(counts, places.last, -np.inf).max(axis=0))
    both_parts = np.isfinite(places.first[1:]).any()
    for units in (implied, written)[: 1 + (written != implied).any()]:
        absolute = units * BITS_PER_DIGIT - 1 + both_parts / 2
        absolute = absolute if radii is None else np.maximum(absolute, radii)
        yield Reading(bits, absolute, min(bits, digits * BITS_PER_DIGIT), True)


def _are_float64(values: Sequence[Value]) -> bool:
    probes = filter(is_printed, values[:: len(values) // _PROBES + 1])
    return all(_is_float64(x) for value in probes for x in (value.real, value.imag) if isinstance(x, Decimal))


def _is_float64(number: Decimal) -> bool:
    return Decimal(f"{float(number):.{len(number.as_tuple().digits) - 1}e}") == number


def envelope(points: IndexSet, sizes: Logs, dim: int) -> Logs:
    """Estimate log2 Σ|c·z^α| from log2 |f(α)|. Rounding errors scale with the terms, also where they cancel."""
    everything = np.arange(len(points))
    result = sizes
    for axis in range(dim):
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


def _highest(sizes: Logs, neighbour: NDArray[np.intp]) -> Logs:
    padded, onward, places = np.append(sizes, -np.inf), np.append(neighbour, -1), neighbour
    highest: Logs = padded[neighbour]
    for _ in range(_VALLEY - 1):
        places = onward[places]
        highest = np.maximum(highest, padded[places])
    return highest
