"""The caller's black box, at points that lie on no additive grid."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

import mpmath
import numpy as np
import sympy

from ..._base.indices import Index, as_array
from ..._base.precision import ambient, precisions
from ..._base.values import Value, is_exact, to_value
from ..._samples.blackbox import BlackBox
from ..._samples.grid import Grid, Point
from ..._samples.samples import SampleSet
from ...errors import InvalidSamples, LimitExceeded, PronyError

OVERFLOWS = (OverflowError, FloatingPointError)


def spell(point: Point) -> str:
    def brief(x: Any) -> str:
        if isinstance(x, (int, Fraction)) and max(abs(x.numerator), x.denominator) > 10**20:
            return str(mpmath.nstr(mpmath.mpf(x.numerator) / x.denominator, 6))
        return f"{complex(x):.6g}" if isinstance(x, (complex, mpmath.mpc)) else str(x)

    return f"({', '.join(map(brief, point[:6]))}{', ...' * (len(point) > 6)})"


@dataclass(frozen=True)
class Call:
    """Calls the function, and says what went wrong in terms of the polynomial's own variables."""

    function: Callable[..., Any]
    fractions: bool = False
    wary: bool = False  # refuse NumPy integers, which wrap at later points

    def __call__(self, *point: Any) -> Value:
        arguments = [Fraction(x) if self.fractions and type(x) is int else x for x in point]
        try:
            with np.errstate(over="raise"):
                value = self.function(*arguments)
            if self.wary and isinstance(value, np.integer):
                raise OverflowError("NumPy integers wrap")
            return to_value(sympy.expand(value) if isinstance(value, sympy.Expr) else value)
        except LimitExceeded as failure:
            raise LimitExceeded(
                f"f is no polynomial, or its degree needs modulus= or backend='numpy': at {spell(point)}, {failure}"
            ) from failure
        except PronyError as failure:
            raise InvalidSamples(f"f has no usable value at {spell(point)}: {failure}") from failure
        except Exception as failure:
            raise InvalidSamples(
                f"f failed at {spell(point)} with {type(failure).__name__}: {str(failure).rstrip('.')}. "
                + _remedy(failure, point)
            ) from failure


def _remedy(failure: Exception, point: Point) -> str:
    if any(isinstance(x, (complex, mpmath.mpc)) for x in point):
        return "In floating point f must take complex numbers. For real points, pass a real matrix=."
    if isinstance(failure, OVERFLOWS):
        return "Exact values outgrow int64 and float64: compute with Python ints, or pass backend='numpy'."
    if isinstance(failure, TypeError):
        return "f must take exact numbers of any length; if it needs floats, pass backend='numpy'."
    return "f must return a number wherever no coordinate is zero."


@contextmanager
def own_errors() -> Iterator[None]:
    """Drop the grid index that `BlackBox` puts before the message of a `Call`."""
    try:
        yield
    except PronyError as error:
        if isinstance(inner := error.__cause__, PronyError) and str(error).startswith("at the point"):
            inner.samples = error.samples
            raise inner from inner.__cause__
        raise


class _NumberedPoints(BlackBox):
    def __init__(self, call: Call, executor: Executor | None) -> None:
        super().__init__(call, Grid.of(1, None, None), executor)
        self.points: list[Point] = []

    def _point(self, index: Index) -> Point:
        return self.points[index[0]]


class Oracle:
    """Evaluates each point once, counts the calls, and keeps the scheme's samples for errors."""

    def __init__(self, function: Callable[..., Any], executor: Executor | None) -> None:
        self.call = Call(function)
        self.other_calls = 0  # failed ones, and those that `prony` made itself
        self._box = _NumberedPoints(self.call, executor)
        self._box.setting = partial(precisions, ambient())
        self._numbers: dict[Point, Index] = {}
        self._scheme: dict[Index, Index] = {}

    @property
    def evaluations(self) -> int:
        return len(self._box.values) + self.other_calls

    def restart(self, bits: int | None = None) -> None:
        """Forget the values, since the arithmetic of the arguments changes."""
        self._numbers, self._scheme = {}, {}
        self._box.function = self.call
        if bits is not None:
            self._box.setting = partial(precisions, (bits, bits))

    def values(self, points: Sequence[Point], indices: Iterable[Index] = ()) -> list[Value]:
        """The values at these points, which have these indices in the scheme, if any."""
        for point in points:
            if point not in self._numbers:
                self._numbers[point] = (len(self._box.points),)
                self._box.points.append(point)
        numbers = [self._numbers[point] for point in points]
        self._scheme.update(zip(indices, numbers))
        with own_errors():
            self._box.sample(numbers)
        return [self._box.values[number] for number in numbers]

    def value_if_defined(self, point: Point) -> Value | None:
        try:
            return self.values([point])[0]
        except InvalidSamples:
            self.other_calls += 1
            return None

    def probe(self, point: Point) -> Value:
        """The first value, which settles the type of the arguments.

        With ints, x/2 and x**-1 round and NumPy wraps, so Fractions are tried next, and kept if exact.
        """
        plain = self.call
        self._use(replace(plain, wary=True))
        if is_exact(first := self.value_if_defined(point)):
            self.call = self._box.function = plain
            return first
        self._use(replace(plain, fractions=True))
        if is_exact(second := self.value_if_defined(point)):
            return second
        self._use(plain)
        if first is not None:
            return first
        try:
            return self.values([point])[0]
        except InvalidSamples:
            self.other_calls += 1
            raise

    def _use(self, call: Call) -> None:
        self.call = call
        self.restart()

    def samples(self) -> SampleSet | None:
        """The values so far, by the scheme's own index."""
        known = {index: self._box.values[k] for index, k in self._scheme.items() if k in self._box.values}
        if not known:
            return None
        dim = len(next(iter(known)))
        return SampleSet(Grid.of(dim, None, None), as_array(known, dim), list(known.values()))
