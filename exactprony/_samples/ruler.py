"""Even spacing among real coordinates, which may be rounded in binary or in print."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import accumulate, pairwise
from typing import NamedTuple

import mpmath
import numpy as np
import sympy
from numpy.typing import NDArray

from .._base.binary import mantissa_bits
from .._base.limits import enforce
from .._base.spelling import spell_briefly
from .._base.values import Value, bits_of, to_fraction, to_value
from .grid import Coordinate
from .rounding import fit_line, length

_SHORT = 6  # digits of a step that someone chose, rather than computed


class OffGrid(Exception):
    """The coordinate at `place` is no whole number of steps from the others."""

    def __init__(self, place: int, step: Coordinate) -> None:
        self.place = place
        self.step = step


class Fit(NamedTuple):
    origin: Fraction
    step: Fraction
    indices: list[int] | NDArray[np.int64]
    bits: int  # of the coordinates, if they are binary floats, and else 0


class Ruler:
    """Real coordinates as sorted integers in units of 1/scale, so that every test is exact."""

    def __init__(self, coordinates: list[Value], step: Coordinate | None) -> None:
        self.bits = max(map(_bits, coordinates))
        _enforce_width(coordinates)
        ratios = [(to_fraction(x) if isinstance(x, mpmath.mpf) else x).as_integer_ratio() for x in coordinates]
        self.scale = 1
        for bottom in {bottom for _, bottom in ratios}:
            self.scale = math.lcm(self.scale, bottom)
            _enforce_digits(self.scale.bit_length() * 0.3, len(ratios))
        self.whole = self.scale == 1
        self.printed = [_as_printed(x) for x in coordinates]
        self.finest = min((int(x.as_tuple().exponent) for x in self.printed if x is not None), default=0)
        self.step_bits = 0 if step is None else _bits(step)
        if isinstance(step, sympy.Expr):
            self.step_bits, step = 3000, to_value(step.evalf(1000))
        # The unit must be fine enough to count half a printed digit, and the rounding of the step.
        self.scale = 2 * math.lcm(self.scale, 10 ** max(0, -self.finest)) << self.step_bits
        points = [top * (self.scale // bottom) for top, bottom in ratios]
        self.order = sorted(range(len(points)), key=points.__getitem__)
        self.points = [points[place] for place in self.order]
        self.step = None if step is None else abs(to_fraction(step))

    def fit(self, known: list[int] | None = None) -> Fit:
        """The grid, or OffGrid. Where the coordinates are a sorted selection, their indices are `known`."""
        first = Fraction(self.points[0], self.scale)
        if self.points[0] == self.points[-1]:
            return Fit(first, self.step or Fraction(1), [0] * len(self.points), self.bits)
        additions = known[-1] + 1 if known else len(self.points)
        for errors, printed in self._errors(additions):
            indices = known or self._indices(0 if printed else 2 * max(errors))
            if indices is None or not (line := self._line(indices, errors)):
                continue
            if printed and self.step is None and not self._is_convincing(line[1], 2 * max(errors)):
                continue
            if (self.bits or known) and not printed and any(errors) and length(line[1]) > _SHORT:
                # The allowance for drift has cut digits off a step that is long anyway, as π/1000 is.
                tight = self._binary_errors(self.bits or 49, 1)
                line = self._line(indices, [error if x else 0 for x, error in zip(self.points, tight)]) or line
            placed = [0] * len(indices)
            for place, index in zip(self.order, indices):
                placed[place] = index
            return Fit(*line, placed, self.bits)
        usual, strays = self._strays()
        raise OffGrid(
            self.order[strays[0] if strays else -1], _tidy(usual / self.scale, bool(self.bits or self.finest))
        )

    def _errors(self, additions: int) -> Iterator[tuple[list[int], bool]]:
        """Bounds on the error of each coordinate, strictest first, and whether they come from print."""
        count = len(self.points)
        largest = max(-self.points[0], self.points[-1])
        longest = max((len(x.as_tuple().digits) for x in self.printed if x is not None), default=0)

        binary = partial(self._binary_errors, additions=additions)

        if self.bits:
            yield binary(self.bits), False
        else:
            yield [0] * count, False
            if self.step_bits:
                yield [largest >> (self.step_bits - 2)] * count, False
            if 15 <= longest <= 21:  # floats printed in full
                yield binary(49), False
        if not longest or self.whole:
            return
        # Trailing zeros may be dropped, and the format may fix decimal places or significant digits.
        exponents = []
        for place, point in zip(self.order, self.points):
            x = self.printed[place]
            leading = x.adjusted() if x is not None else len(spell_briefly(abs(point) // self.scale)) - 1
            exponents.append(max(self.finest, leading - longest + 1) if point else self.finest)
        halves = {e: int(Fraction(10) ** e * self.scale) // 2 for e in {*exponents, self.finest}}
        slack = largest >> 50 if self.bits else 0
        yield [halves[e] + slack for e in exponents], True
        if longest >= 7:
            yield binary(53), False
            unit = 10.0**self.finest
            if largest < self.scale << 100 and all(_is_single(x, unit) for x in self.printed if x is not None):
                yield [error + halves[self.finest] for error in binary(24)], False

    def _binary_errors(self, bits: int, additions: int) -> list[int]:
        """A few roundings, and the drift of a grid made by repeated addition, up to a thousandth of a step."""
        largest = max(-self.points[0], self.points[-1])
        drift = min(largest * additions >> bits, (self.points[-1] - self.points[0]) // (additions * 1000))
        return [(largest >> (bits - 2)) + drift + 1] * len(self.points)

    def _indices(self, noise: int) -> list[int] | None:
        """Count steps from gap to gap. None if the least gap looks like a slip rather than the step."""
        gaps = [b - a for a, b in pairwise(self.points)]
        if self.step is not None:
            top, bottom = (self.step * self.scale).as_integer_ratio()
        else:
            least = min((gap for gap in gaps if gap > noise), default=0)
            if not least:
                return None
            single = [gap for gap in gaps if noise < gap and 2 * gap < 3 * least]
            top, bottom = sum(single), len(single)
        counts = [(2 * gap * bottom + top) // (2 * top) for gap in gaps]
        if self.step is None and not (self.whole and least == self.scale):
            tally = Counter(count for count in counts if count)
            if tally[1] < 2 and tally.most_common(1)[0][0] != 1:
                return None
        return [0, *accumulate(counts)]

    def _line(self, indices: list[int], errors: list[int]) -> tuple[Fraction, Fraction] | None:
        start, span, last = self.points[0], self.points[-1] - self.points[0], indices[-1]
        if last == 0:
            return None
        step = self.step or Fraction(span, last * self.scale)
        top, bottom = (step * self.scale).as_integer_ratio()
        if self.step is not None and 2 * max(errors) * bottom >= top:
            return None
        on_line = all((x - start) * bottom == k * top for k, x in zip(indices, self.points))
        if on_line and (not any(errors) or self.step is not None or length(step) < 10):
            return Fraction(start, self.scale), step
        if not any(errors):
            return None
        marks = [(k, x - error, x + error) for k, x, error in zip(indices, self.points, errors)]
        if self.step_bits:  # the step is rounded too
            slack = 1 + (span >> (self.step_bits - 2))
            marks = [(k, low - slack, high + slack) for k, low, high in marks]
        return fit_line(marks, self.scale, self.step)

    def _is_convincing(self, step: Fraction, unit: int) -> bool:
        """Whether rounding explains the coordinates better than a slip does, as in 0, 1, 2, 3.1."""
        resolution = step * self.scale // max(unit, 1)
        if resolution >= 10 ** max(length(step) - 1, 1):
            return True
        return len(self._strays()[1]) > 1 and resolution >= (3 if len(self.points) >= 8 else 100)

    def _strays(self) -> tuple[Fraction, list[int]]:
        """The usual gap, and the points that are off the grid which it spans, the clearest first."""
        gaps = [b - a for a, b in pairwise(self.points)]
        if self.step is not None:
            usual = self.step * self.scale
        else:
            cut = max(0, max(-self.points[0], self.points[-1]).bit_length() - 40)
            common = Counter(gap >> cut for gap in gaps if gap >> cut).most_common(1)
            usual = Fraction(next(gap for gap in gaps if gap and (not common or gap >> cut == common[0][0])))
        top, bottom = usual.as_integer_ratio()
        base = self.points[min(range(len(gaps)), key=lambda k: abs(gaps[k] * bottom - top) * 10**6 // top)]

        def misfit(distance: int) -> float:
            rest = distance * bottom % top
            return min(rest, top - rest) / top

        strays = [k for k, x in enumerate(self.points) if misfit(x - base) > 1e-7]
        # Where rounding makes every point drift, the slip is at the worst gap.
        jumps = [0.0, *map(misfit, gaps), 0.0]
        worst = max(jumps)
        return usual, sorted(strays, key=lambda k: (jumps[k] < worst / 2, jumps[k + 1] < worst / 2, k))


def _bits(coordinate: Value) -> int:
    """The precision of a binary float, and 0 for any other number."""
    return bits_of(coordinate) or (max(53, mantissa_bits(coordinate)) if isinstance(coordinate, mpmath.mpf) else 0)


def _as_printed(coordinate: Value) -> Decimal | None:
    if isinstance(coordinate, (float, np.floating)):
        return Decimal(str(coordinate))
    return coordinate if isinstance(coordinate, Decimal) else None


def _is_single(number: Decimal, unit: float) -> bool:
    """Whether this is how a float32 is printed, at its shortest or down to this unit."""
    single = np.float32(number)
    return Decimal(str(single)) == number or math.isclose(float(single), number, rel_tol=1e-14, abs_tol=unit / 2)


def _tidy(step: Fraction, is_rounded: bool) -> Coordinate:
    return float(f"{float(step):.12g}") if is_rounded and 1e-300 < step < 1e300 else step


def _enforce_width(coordinates: list[Value]) -> None:
    """All coordinates get one denominator, so one very long coordinate would lengthen them all."""
    width = 0
    for x in coordinates:
        if isinstance(x, Decimal):
            width = max(width, abs(x.adjusted()) + len(x.as_tuple().digits))
        elif isinstance(x, (int, Fraction)):
            width = max(width, x.numerator.bit_length() * 3 // 10)
    _enforce_digits(width, len(coordinates))


def _enforce_digits(digits: float, count: int) -> None:
    enforce("precision", 10 * digits, "the digits of a coordinate count tenfold, as {}")
    enforce("file_bytes", digits * count, "over one denominator, the coordinates would take {} bytes")
