"""The grid on which given coordinates lie, one axis at a time."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import sympy
from numpy.typing import NDArray

from .._base.limits import enforce
from .._base.spelling import spell_briefly
from .._base.values import Ball, Value, to_fraction, to_sympy, to_value
from ..errors import InvalidSamples, PronyError
from .grid import Coordinate, exactly, to_coordinate
from .outline import as_list, entry, outline_fit, sort_keys
from .ruler import OffGrid, Ruler
from .samples import LONG, Values

Locate = Callable[[int], str]  # from the place of a sample to "line 7" or "the point (1, 2)"
Column = Values  # of coordinates; an array may hold integers too
Line = tuple[Coordinate, Coordinate, NDArray[np.int64]]  # origin, step and indices
_SHORTEST_MONTH = 28 * 86_400  # seconds
_MOST_STEPS_PER_POINT = 100  # in a grid that an error suggests: any decimals lie on a fine enough one


@dataclass(frozen=True)
class Axis:
    origin: Coordinate
    step: Coordinate
    indices: NDArray[np.int64]


def located(error: PronyError, where: str) -> PronyError:
    return type(error)(f"{where}: {error}")


def infer_axis(
    column: Column, locate: Locate, origin: Coordinate | None, step: Coordinate | None, is_dated: bool
) -> Axis:
    """Find origin, step and indices ≥ 0 for the coordinates of all samples along one axis."""
    if origin is None and step is None and (axis := _unit_axis(column)):
        return axis
    distinct, places = _distinct(column)

    def where(place: int) -> str:
        return locate(int(np.argmax(places == place)))

    if isinstance(distinct, list):
        for place, coordinate in enumerate(distinct):
            if type(coordinate) not in (int, float, Decimal):
                try:
                    to_coordinate(coordinate)
                except PronyError as error:
                    raise located(error, where(place)) from None
        distinct = [x.mid if isinstance(x, Ball) else x for x in distinct]
    try:
        if isinstance(distinct, list) and any(isinstance(x, sympy.Expr) for x in distinct):
            start, stride, indices = _symbolic(distinct, step)
        else:
            start, stride, indices = _numeric(distinct, step)
    except OffGrid as off:
        if is_dated and off.step >= _SHORTEST_MONTH:
            raise InvalidSamples(
                f"{where(off.place)}: months and years differ in length, so these dates lie on no grid. To count them, "
                "give the values alone; in a file, name only their column with --columns."
            ) from None
        finer = _common_step(distinct)
        raise InvalidSamples(
            f"{where(off.place)}: the grid is uneven: {spell_briefly(entry(distinct, off.place))} is not a whole "
            f"number of steps of {spell_briefly(off.step)} from the other coordinates. Correct it, or, if the grid "
            f"is finer or was rounded in print, give its step: with step={finer} beside at= or a mapping, or in a "
            f"file with a first line such as `# exactprony step={finer or 0.1}`. For scattered points in one "
            "variable, use approximate()."
        ) from None
    if origin is not None:
        first = int(indices.argmin())
        shift = _steps_between(origin, entry(distinct, first), start, stride)
        if shift is None or shift < 0:
            raise InvalidSamples(
                f"{where(first)}: {spell_briefly(entry(distinct, first))} is not origin + k·step for an integer "
                f"k ≥ 0, with origin {spell_briefly(origin)} and step {spell_briefly(stride)}. "
                "Correct origin=, or omit it."
            )
        _enforce_span(int(indices.max()) + shift)
        start, indices = origin, indices + shift
    return Axis(start, stride, indices[places])


def _common_step(coordinates: Column) -> str:
    """The longest step that reaches all coordinates as they are printed, if that grid is not nearly empty."""
    if not isinstance(coordinates, list) or not all(isinstance(x, (int, float, Decimal)) for x in coordinates):
        return ""
    points = [Fraction(str(x)) if isinstance(x, float) else Fraction(x) for x in coordinates]
    gaps = [x - points[0] for x in points]
    step = Fraction(math.gcd(*(x.numerator for x in gaps)), math.lcm(*(x.denominator for x in gaps)))
    is_sparse = max(gaps) - min(gaps) > _MOST_STEPS_PER_POINT * len(points) * step
    return "" if is_sparse else spell_briefly(Decimal(step.numerator) / step.denominator)


def _distinct(column: Column) -> tuple[Column, NDArray[np.intp]]:
    """The different coordinates, and for each sample the place of its own. Many stay an array, and are sorted."""
    if not isinstance(column, list):
        if (keys := sort_keys(column)) is not None:
            if len(keys) > LONG and (keys[1:] > keys[:-1]).all():
                return column, np.arange(len(keys))
            _, first, places = np.unique(keys, return_index=True, return_inverse=True)
            distinct = column[first]
            return distinct if len(first) > LONG else as_list(distinct), places
        column = as_list(column)
    seen: dict[Value, int] = {}
    places = np.array([seen.setdefault(x, len(seen)) for x in column])
    return list(seen), places


def _enforce_span(steps: int) -> None:
    enforce("samples", steps + 1, "the coordinates span {} grid points")


def _unit_axis(column: Column) -> Axis | None:
    if not isinstance(column, np.ndarray) or column.dtype.kind != "i":
        return None
    least = int(column.min())
    if int(column.max()) - least > len(column):
        return None
    indices = column - least
    return Axis(least, 1, indices) if (indices == 1).any() else None


def _steps_between(origin: Coordinate, given: Value, fitted: Coordinate, step: Coordinate) -> int | None:
    if given == origin:
        return 0
    count = sympy.simplify((exactly(fitted) - exactly(origin)) / exactly(step))
    if count.is_Integer:
        return int(count)
    rounded = any(isinstance(x, (float, mpmath.mpf)) for x in (origin, fitted, step))
    return int(round(count)) if rounded and count.is_number and abs(count - round(count)) < 1e-6 else None  # noqa: RUF046


def _symbolic(coordinates: list[Value], step: Coordinate | None) -> Line:
    """Exact coordinates such as k·π/4 are rational multiples of any one difference."""
    if any(isinstance(x, (float, np.floating, mpmath.mpf)) for x in (*coordinates, step)):
        if all(to_sympy(x).is_number for x in coordinates):
            return _numeric([float(x) for x in coordinates], step)
        raise InvalidSamples("the coordinates mix floats with symbols. Write their numbers as fractions.")
    points = [to_sympy(x) for x in coordinates]
    differences = [sympy.expand(x - points[0]) for x in points]
    if step is None:
        unit = next((d for d in differences if d != 0), sympy.S.One)
        if unit.is_negative or (unit.is_negative is None and unit.could_extract_minus_sign()):
            unit = -unit
    else:
        unit = exactly(step)
    ratios = []
    for place, difference in enumerate(differences):
        ratio = difference / unit
        if not ratio.is_Rational:
            ratio = sympy.cancel(ratio)
        if not (ratio.is_Rational if step is None else ratio.is_Integer):
            raise OffGrid(place, unit)
        ratios.append(to_value(ratio))
    try:
        _, stride, indices = _numeric(ratios, None if step is None else 1)
    except OffGrid as off:
        raise OffGrid(off.place, unit * to_sympy(off.step)) from None
    return to_value(points[int(indices.argmin())]), to_value(unit * to_sympy(stride)), indices


def _numeric(coordinates: Column, step: Coordinate | None) -> Line:
    if isinstance(step, sympy.Expr) and not step.is_number:
        raise InvalidSamples(f"the step {step} is a symbol, but the coordinates are numbers. Omit step=.")
    fit = None if isinstance(coordinates, list) else outline_fit(coordinates, step)
    if fit is None:
        coordinates = as_list(coordinates)
        fit = Ruler(coordinates, step).fit()
    start, stride, counts, bits = fit
    last = int(np.max(counts))
    _enforce_span(last)
    indices = np.array(counts, dtype=np.int64)
    if step is not None and step < 0:
        start, indices = start + last * stride, last - indices
    first = entry(coordinates, int(indices.argmin()))
    if isinstance(coordinates, list) and any(isinstance(x, mpmath.mpf) for x in coordinates):
        origin, found = (mpmath.fdiv(x.numerator, x.denominator, prec=bits) for x in (start, stride))
    elif bits:
        # The first key is kept as it is, unless it is a rounded form of the true origin.
        close = abs(to_fraction(first) - start) <= abs(start) / 2**50
        try:
            origin, found = float(first if close else start), float(stride)
        except OverflowError:
            raise InvalidSamples("the coordinates span more than a float holds. Rescale them.") from None
    else:
        origin, found = to_value(start), to_value(stride)
    return origin, found if step is None else step, indices
