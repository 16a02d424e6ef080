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


def to_coordinate(given: Any) -> Coordinate:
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


def exactly(coordinate: Coordinate) -> Any:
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
    def of(cls, dim: int, origin: Any = None, step: Any = None) -> Grid:
        steps = per_axis(1 if step is None else step, dim, "step")
        if any(entry == 0 for entry in steps):
            raise InvalidSamples("a step is 0, so all samples would lie at one point. Give a nonzero step.")
        return cls(per_axis(0 if origin is None else origin, dim, "origin"), steps)

    @property
    def dim(self) -> int:
        return len(self.origin)

    def point(self, index: Index) -> Point:
        return tuple(map(_along, self.origin, self.step, index))

    def position(self, point: Point) -> tuple[Any, ...]:
        """The α with point = origin + α·step, as exact SymPy numbers that need not be integers."""
        return tuple((exactly(x) - exactly(o)) / exactly(h) for x, o, h in zip(point, self.origin, self.step))

    def index(self, point: Point) -> Index:
        """The multi-index of a grid point, up to the rounding of float coordinates."""
        if len(point) != self.dim:
            raise InvalidSamples(f"{describe(point)} is no point in {self.dim} variables.")
        index = []
        for position, *given in zip(self.position(point), point, self.origin, self.step):
            if not position.is_Integer:
                rounded = position.is_number and any(isinstance(x, (float, mpmath.mpf)) for x in given)
                if not (rounded and abs(position - round(position)) < 1e-9):
                    raise InvalidSamples(f"{describe(point)} is not on the grid.")
            index.append(int(round(position)))  # noqa: RUF046 - SymPy rounds to its own Integer
        return tuple(index)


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
