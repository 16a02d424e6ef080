"""The simplest evenly spaced points that rounded coordinates can stand for."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

from .._base.digits import spell_integer

Mark = tuple[int, int, int]  # an index, and the least and greatest that its coordinate can be
_Chooser = Callable[[Fraction, Fraction], Fraction]


def fit_line(marks: Sequence[Mark], scale: int, step: Fraction | None = None) -> tuple[Fraction, Fraction] | None:
    """The simplest (origin, step) that passes through all marks, or None. Marks count in units of 1/scale."""
    _, low, high = marks[0]
    first = Fraction(low + high, 2)
    rough = step * scale if step else (Fraction(sum(marks[-1][1:]), 2) - first) / marks[-1][0]
    # Most grids pass through 0 or start at a number that is printed in full.
    anchors: list[list[Mark]] = [[(-round(first / rough), 0, 0)], [(0, int(first), int(first))], []]
    lines = []
    for anchor in anchors:
        for choose in (_shortest_decimal, _simplest_fraction):
            line = _cut([*marks, *anchor], scale, choose, step)
            if line is not None and line[1] > 0:
                lines.append(line)
                if length(line[1]) <= 2 and (line[0] / line[1]).denominator == 1:
                    return line
    return min(lines, key=_description_length, default=None)


def length(number: Fraction) -> int:
    """The digits it takes to write the number as a decimal or a fraction, zeros at the ends aside."""
    top, bottom = abs(number.numerator), number.denominator
    as_fraction = _significant(top) + _significant(bottom)
    decimal, rest = divmod(top * 10 ** bottom.bit_length(), bottom)
    return as_fraction if rest else min(as_fraction, _significant(decimal))


def _significant(number: int) -> int:
    return len(spell_integer(number).rstrip("0"))


def _description_length(line: tuple[Fraction, Fraction]) -> int:
    origin, step = line
    return 2 * length(step) + (0 if (origin / step).denominator == 1 else length(origin))


def _cut(
    marks: Sequence[Mark], scale: int, choose: _Chooser, fixed: Fraction | None
) -> tuple[Fraction, Fraction] | None:
    """Try the simplest step still possible; the two marks that refute it narrow the range."""
    if fixed is not None:
        least = most = fixed
    else:
        (start, low, high), (end, last_low, last_high) = min(marks), max(marks)
        least = Fraction(max(last_low - high, 0), (end - start) * scale)
        most = Fraction(last_high - low, (end - start) * scale)
    for _ in range(64):
        if least > most:
            break
        step = choose(least, most)
        top, bottom = (step * scale).as_integer_ratio()
        floor, above, low = max((low * bottom - k * top, k, low) for k, low, _ in marks)
        ceiling, below, high = min((high * bottom - k * top, k, high) for k, _, high in marks)
        # Without an anchor, a line that only touches the marks is one stray point, not rounding.
        if floor < ceiling or (floor == ceiling and (marks[-1][1] == marks[-1][2] or fixed is not None)):
            return choose(Fraction(floor, bottom * scale), Fraction(ceiling, bottom * scale)), step
        if above == below or floor == ceiling:
            break
        bound = Fraction(low - high, (above - below) * scale)
        least, most = (bound, most) if above > below else (least, bound)
    return None


def _shortest_decimal(low: Fraction, high: Fraction) -> Fraction:
    if low == high:
        return low
    if low <= 0 <= high:
        return Fraction(0)
    width = high - low
    unit = Fraction(10) ** (math.floor(math.log10(width.numerator) - math.log10(width.denominator)) + 2)
    while math.ceil(low / unit) * unit > high:
        unit /= 10
    return round((low + high) / (2 * unit)) * unit


def _simplest_fraction(low: Fraction, high: Fraction, depth: int = 24) -> Fraction:
    """The fraction of least denominator in the range, by continued fractions; if it is long, any."""
    whole = math.floor(low)
    if depth == 0 or low == high:
        return low
    if math.ceil(low) <= high:
        return Fraction(0 if low <= 0 <= high else math.ceil(low))
    return whole + 1 / _simplest_fraction(1 / (high - whole), 1 / (low - whole), depth - 1)
