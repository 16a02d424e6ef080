"""The grid origin + α·step."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import mpmath
import numpy as np
import sympy

from .._base.indices import Index
from .._base.spelling import spell_briefly
from .._base.values import Ball, to_fraction, to_sympy, to_value
from ..errors import InvalidSamples

Coordinate = Any  # int, Fraction, float, mpf or a SymPy expression
Point = tuple[Coordinate, ...]
_NEAR = 1e-9  # of a step: far above the rounding of floats, and far below any intended offset


def to_coordinate(given: object) -> Coordinate:
    """Convert a caller's coordinate. A decimal means the fraction that it spells."""
    value = to_value(given)
    if isinstance(value, Ball):
        value = value.mid
    if isinstance(value, Decimal):
        return to_value(Fraction(value))
    if isinstance(value, np.floating):
        return float(value)
    if isinstance(value, (int, Fraction, float, mpmath.mpf)):
        return value
    if isinstance(value, sympy.Expr) and value.is_real is not False:
        return value
    raise InvalidSamples(
        f"the coordinate {spell_briefly(value)} is not real. Give real coordinates, steps and origins."
    )


def exactly(coordinate: Coordinate) -> sympy.Expr:
    """The coordinate as a SymPy number, a float being taken at its binary value."""
    return coordinate if isinstance(coordinate, sympy.Expr) else to_sympy(to_fraction(coordinate))


def per_axis(given: Any, dim: int, name: str) -> Point:
    """Read an option that has one value for each axis, or one for all."""
    if not isinstance(given, (tuple, list)) and np.ndim(given) == 0:
        return (to_coordinate(given),) * dim
    if len(given) != dim:
        raise InvalidSamples(f"{name} has {len(given)} entries for {dim} variables. Give one, or one for each.")
    return tuple(map(to_coordinate, given))


def describe(point: Sequence[object]) -> str:
    return str(point[0]) if len(point) == 1 else f"({', '.join(map(str, point))})"


@dataclass(frozen=True)
class Grid:
    origin: Point
    step: Point

    @classmethod
    def of(cls, dim: int, origin: object = None, step: object = None) -> Grid:
        steps = per_axis(1 if step is None else step, dim, "step")
        if any(entry == 0 for entry in steps):
            raise InvalidSamples("a step is 0, so all samples would lie at one point. Give a nonzero step.")
        return cls(per_axis(0 if origin is None else origin, dim, "origin"), steps)

    @property
    def dim(self) -> int:
        return len(self.origin)

    def point(self, index: Index) -> Point:
        return tuple(map(_along, self.origin, self.step, index))

    def position(self, point: Point) -> tuple[sympy.Expr, ...]:
        """The α with point = origin + α·step, as exact SymPy numbers that need not be integers."""
        return tuple((exactly(x) - exactly(o)) / exactly(h) for x, o, h in zip(point, self.origin, self.step))

    def index(self, point: Point) -> Index:
        """The multi-index of a grid point, up to the rounding of float coordinates."""
        if len(point) != self.dim:
            raise InvalidSamples(f"{describe(point)} is no point in {self.dim} variables.")
        index = self.nearest_index(point) if all(p.is_number for p in self.position(point)) else None
        if index is None or not (self.point(index) == point or self._is_near(point, index)):
            raise InvalidSamples(f"{describe(point)} is not on the grid.")
        return index

    def nearest_index(self, point: Point) -> Index:
        return tuple(int(round(position)) for position in self.position(point))  # noqa: RUF046 - SymPy's Integer

    def _is_near(self, point: Point, index: Index) -> bool:
        for position, k, *given in zip(self.position(point), index, point, self.origin, self.step):
            is_rounded = any(isinstance(x, (float, mpmath.mpf)) for x in given)
            if position != k and not (is_rounded and abs(position - k) < _NEAR):
                return False
        return True


def _along(origin: Coordinate, step: Coordinate, count: int) -> Coordinate:
    if type(origin) is int and type(step) is int:
        return origin + count * step
    if isinstance(origin, sympy.Expr) or isinstance(step, sympy.Expr):
        return to_value(to_sympy(origin) + count * to_sympy(step))
    if isinstance(origin, mpmath.mpf) or isinstance(step, mpmath.mpf):
        start, stride = (mpmath.mpmathify(x) for x in (origin, step))
        return mpmath.fadd(start, mpmath.fmul(count, stride, exact=True), exact=True)
    try:
        return to_value(origin + count * step)
    except OverflowError:
        raise InvalidSamples("the grid reaches further than a float holds. Rescale it.") from None
