"""The caller's black box, at points that lie on no additive grid."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

import mpmath
import numpy as np
import sympy

from ..._base.indices import Index, as_array
from ..._base.limits import enforce
from ..._base.precision import ambient, precisions
from ..._base.values import Value, is_exact, to_value
from ..._samples.evaluation import Function, evaluate
from ..._samples.grid import Grid, Point
from ..._samples.samples import SampleSet
from ...errors import InvalidSamples, LimitExceeded, PronyError
from ..numbers import expanded

_OVERFLOWS = (OverflowError, FloatingPointError)


class ValueOverflow(InvalidSamples):
    """f overflowed. A class tells so, since an exception loses its cause on the way from a worker."""


def spell(point: Point) -> str:
    def brief(x: Value) -> str:
        if isinstance(x, (int, Fraction)) and max(abs(x.numerator), x.denominator) > 10**20:
            return str(mpmath.nstr(mpmath.mpf(x.numerator) / x.denominator, 6))
        return f"{complex(x):.6g}" if isinstance(x, (complex, mpmath.mpc)) else str(x)

    return f"({', '.join(map(brief, point[:6]))}{', ...' * (len(point) > 6)})"


@dataclass(frozen=True)
class Call:
    """Calls the function, and says what went wrong in terms of the polynomial's own variables."""

    function: Function
    fractions: bool = False
    wary: bool = False  # refuse NumPy integers, which wrap at later points

    def __call__(self, *point: Value) -> Value:
        arguments = [Fraction(x) if self.fractions and type(x) is int else x for x in point]
        try:
            with np.errstate(over="raise"):
                value = self.function(*arguments)
            if self.wary and isinstance(value, np.integer):
                raise OverflowError("NumPy integers wrap")
            return to_value(expanded(value) if isinstance(value, sympy.Expr) else value)
        except LimitExceeded as failure:
            raise LimitExceeded(
                f"f is no polynomial, or its degree needs modulus= or backend='numpy': at {spell(point)}, {failure}"
            ) from failure
        except PronyError as failure:
            raise InvalidSamples(f"f has no usable value at {spell(point)}: {failure}") from failure
        except Exception as failure:
            raise (ValueOverflow if isinstance(failure, _OVERFLOWS) else InvalidSamples)(
                f"f failed at {spell(point)} with {type(failure).__name__}: {str(failure).rstrip('.')}. "
                + _remedy(failure, point)
            ) from failure


def _remedy(failure: Exception, point: Point) -> str:
    if any(isinstance(x, (complex, mpmath.mpc)) for x in point):
        return "In floating point f must take complex numbers. For real points, pass a real matrix=."
    if isinstance(failure, _OVERFLOWS):
        return "Exact values outgrow int64 and float64: compute with Python ints, or pass backend='numpy'."
    if isinstance(failure, TypeError):
        return "f must take exact numbers of any length; if it needs floats, pass backend='numpy'."
    return "f must return a number wherever no coordinate is zero."


class Oracle:
    """Evaluates each point once, counts the calls, and keeps the scheme's samples for errors."""

    def __init__(self, function: Function, executor: Executor | None) -> None:
        self.call, self.executor = Call(function), executor
        self.evaluations = 0  # with failed ones, and those that a solver made itself
        self._setting = partial(precisions, ambient())
        self._values: dict[Point, Value] = {}
        self._scheme: dict[Index, Point] = {}

    def restart(self, bits: int | None = None) -> None:
        """Forget the values, since the arithmetic of the arguments changes."""
        self._values, self._scheme = {}, {}
        if bits is not None:
            self._setting = partial(precisions, (bits, bits))

    def values(self, points: Sequence[Point], indices: Iterable[Index] = ()) -> list[Value]:
        """The values at these points, which have these indices in the scheme, if any."""
        self._scheme.update(zip(indices, points))
        new = [point for point in dict.fromkeys(points) if point not in self._values]
        enforce("evaluations", self.evaluations + len(new), "f would be evaluated {} times")
        with closing(evaluate(self.call, new, self.executor, self._setting)) as results:
            for place, value in results:
                self.evaluations += 1
                if isinstance(value, Exception):
                    raise value
                self._values[new[place]] = value
        return [self._values[point] for point in points]

    def value_if_defined(self, point: Point) -> Value | None:
        try:
            return self.values([point])[0]
        except InvalidSamples:
            return None

    def probe(self, point: Point) -> Value:
        """The first value, which settles the type of the arguments.

        With ints, x/2 and x**-1 round and NumPy wraps, so Fractions are tried next, and kept if exact.
        """
        plain = self.call
        self._use(replace(plain, wary=True))
        if is_exact(first := self.value_if_defined(point)):
            self.call = plain
            return first
        self._use(replace(plain, fractions=True))
        if is_exact(second := self.value_if_defined(point)):
            return second
        self._use(plain)
        return self.values([point])[0] if first is None else first

    def _use(self, call: Call) -> None:
        self.call = call
        self.restart()

    def samples(self) -> SampleSet | None:
        """The values so far, by the scheme's own index."""
        known = {index: self._values[point] for index, point in self._scheme.items() if point in self._values}
        if not known:
            return None
        dim = len(next(iter(known)))
        return SampleSet(Grid.of(dim, None, None), as_array(known, dim), list(known.values()))
