"""The grid on which given coordinates lie, one axis at a time."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal

import mpmath
import numpy as np
import sympy
from numpy.typing import NDArray

from .._base.limits import enforce
from .._base.spelling import spell_briefly
from .._base.values import Ball, Value, to_fraction, to_sympy, to_value
from ..errors import InvalidSamples, PronyError
from .grid import Coordinate, exactly, to_coordinate
from .ruler import OffGrid, Ruler

Locate = Callable[[int], str]  # from the place of a sample to "line 7" or "the point (1, 2)"
Column = Sequence[Value] | NDArray[np.int64]


@dataclass(frozen=True)
class Axis:
    origin: Coordinate
    step: Coordinate
    indices: NDArray[np.int64]


def located(error: PronyError, where: str) -> PronyError:
    return type(error)(f"{where}: {error}")


def infer_axis(
    column: Column, locate: Locate, origin: Coordinate | None = None, step: Coordinate | None = None
) -> Axis:
    """Find origin, step and indices ≥ 0 for the coordinates of all samples along one axis."""
    if isinstance(column, np.ndarray):
        if origin is None and step is None and (axis := _unit_axis(column)):
            return axis
        unique, places = np.unique(column, return_inverse=True)
        distinct = unique.tolist()
    else:
        seen: dict[Value, int] = {}
        places = np.array([seen.setdefault(x, len(seen)) for x in column])
        distinct = list(seen)

    def where(place: int) -> str:
        return locate(int(np.argmax(places == place)))

    for place, coordinate in enumerate(distinct):
        if type(coordinate) not in (int, float, Decimal):
            try:
                to_coordinate(coordinate)
            except PronyError as error:
                raise located(error, where(place)) from None
    distinct = [x.mid if isinstance(x, Ball) else x for x in distinct]
    try:
        symbolic = any(isinstance(x, sympy.Expr) for x in distinct)
        start, stride, indices = (_symbolic if symbolic else _numeric)(distinct, step)
    except OffGrid as off:
        raise InvalidSamples(
            f"{where(off.place)}: the grid is uneven: {spell_briefly(distinct[off.place])} is not a whole "
            f"number of steps of {spell_briefly(off.step)} from the other coordinates. Correct it, or, if "
            "the grid is finer or was rounded in print, give its step: with step= for a mapping, or in a "
            "file with a first line such as `# exactprony step=0.1`."
        ) from None
    if origin is not None:
        first = indices.index(0)
        shift = _steps_between(origin, distinct[first], start, stride)
        if shift is None or shift < 0:
            raise InvalidSamples(
                f"{where(first)}: {spell_briefly(distinct[first])} is not origin + k·step for an integer "
                f"k ≥ 0, with origin {spell_briefly(origin)} and step {spell_briefly(stride)}. "
                "Correct origin=, or omit it."
            )
        start, indices = origin, [index + shift for index in indices]
    _enforce_span(max(indices))
    return Axis(start, stride, np.array(indices, dtype=np.int64)[places])


def _enforce_span(steps: int) -> None:
    enforce("samples", steps + 1, "the coordinates span {} grid points")


def _unit_axis(column: NDArray[np.int64]) -> Axis | None:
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


def _symbolic(coordinates: list[Value], step: Coordinate | None) -> tuple[Coordinate, Coordinate, list[int]]:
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
    return to_value(points[indices.index(0)]), to_value(unit * to_sympy(stride)), indices


def _numeric(coordinates: list[Value], step: Coordinate | None) -> tuple[Coordinate, Coordinate, list[int]]:
    if isinstance(step, sympy.Expr) and not step.is_number:
        raise InvalidSamples(f"the step {step} is a symbol, but the coordinates are numbers. Omit step=.")
    ruler = Ruler(coordinates, step)
    start, stride, indices = ruler.fit()
    if step is not None and step < 0:
        start += max(indices) * stride
        last = max(indices)
        indices = [last - index for index in indices]
    first = coordinates[indices.index(0)]
    if any(isinstance(x, mpmath.mpf) for x in coordinates):
        with mpmath.workprec(ruler.bits):
            origin, found = (mpmath.mpf(x.numerator) / x.denominator for x in (start, stride))
    elif ruler.bits:
        # The first key is kept as it is, unless it is a rounded form of the true origin.
        close = abs(to_fraction(first) - start) <= abs(start) / 2**50
        try:
            origin, found = float(first if close else start), float(stride)
        except OverflowError:
            raise InvalidSamples("the coordinates span more than a float holds. Rescale them.") from None
    else:
        origin, found = to_value(start), to_value(stride)
    return origin, found if step is None else step, indices
