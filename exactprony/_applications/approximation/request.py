"""The arguments of `approximate`, checked and turned into a domain."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise

import sympy
from flint import acb, arb

from ..._arithmetic.inexact.balls import to_ball
from ..._base.limits import enforce
from ..._base.precision import working_bits
from ..._base.values import Value, to_value
from ...errors import InvalidSamples, NotEnoughSamples, PronyError
from .domain import Domain
from .expression import Expression
from .function import BlackBox, Function, Span
from .interval import Interval
from .numbers import size_of
from .table import Table

DomainAt = Callable[[int], Domain]  # from the bits that count

_ORDERING_BITS = 1024  # points that agree to so many are one


def checked_terms(terms: object) -> int | None:
    if terms is None:
        return None
    if isinstance(terms, bool) or not isinstance(terms, numbers.Integral) or int(terms) < 1:
        raise PronyError(f"terms is {terms!r}. Give a positive integer.")
    enforce("terms", int(terms), "{} terms were asked for")
    return int(terms)


def error_size(error: object) -> float | None:
    if error is None:
        return None
    if isinstance(error, bool) or (found := _real(error)) is None or not found[1] > 0:
        raise PronyError(f"error is {error!r}. Give a positive number: the largest absolute error that is allowed.")
    return size_of(found[1])


def _real(given: object) -> tuple[Value, arb] | None:
    """A finite real number as it is stored and as it is compared, or None for anything else."""
    try:
        with working_bits(_ORDERING_BITS):
            ball = to_ball(value := to_value(given)).mid()
    except InvalidSamples:
        return None
    return None if isinstance(ball, acb) else (value, ball)


def _ends(interval: object) -> list[tuple[Value, arb]]:
    given = (interval.start, interval.end) if isinstance(interval, sympy.Interval) else interval
    ends = [_real(end) for end in given] if isinstance(given, Iterable) and not isinstance(given, str) else []
    if len(ends) != 2 or ends[0] is None or ends[1] is None:
        raise InvalidSamples(f"the interval is {interval!r}. Give two finite real numbers, as in (1, 1000).")
    if not ends[0][1] < ends[1][1]:
        raise InvalidSamples(f"the interval from {ends[0][0]} to {ends[1][0]} is empty. Give the smaller end first.")
    return [ends[0], ends[1]]


def of_function(function: object, interval: object) -> tuple[DomainAt, sympy.Symbol]:
    """For an expression, a number or a callable. Also returns the variable."""
    if isinstance(function, (sympy.Lambda, sympy.FunctionClass)):
        function = function(sympy.Symbol("x"))
    elif isinstance(function, sympy.Poly):
        function = function.as_expr()
    elif isinstance(function, numbers.Number):
        function = sympy.sympify(function)
    if not isinstance(function, sympy.Expr) and not callable(function):
        raise InvalidSamples(
            f"a {type(function).__name__} cannot be approximated. Give a SymPy expression or a callable with an "
            "interval, or a mapping from points to values, such as dict(zip(times, values))."
        )
    if interval is None:
        raise InvalidSamples("a function needs an interval. Give one, as in interval=(1, 1000).")
    (start, _), (end, _) = _ends(interval)
    source = Expression(function) if isinstance(function, sympy.Expr) else BlackBox(function)
    symbol = source.symbol if isinstance(source, Expression) else sympy.Symbol(source.variable)
    return lambda bits: Interval(Function(source, Span.of(start, end)), bits), symbol


def of_points(values: Mapping[object, object], interval: object, terms: int | None) -> DomainAt:
    """For values at points. An interval selects among them, and `terms` must be determined."""
    enforce("samples", len(values), "there are {} points")
    rows = sorted((_row(point, value) for point, value in values.items()), key=lambda row: row[0])
    if interval is not None:
        (_, start), (_, end) = _ends(interval)
        rows = [row for row in rows if start <= row[0] <= end]
    for (place, point, _), (following, _, _) in pairwise(rows):
        if place == following:
            raise InvalidSamples(f"the point {point} has two values. Keep one, or their mean.")
    if len(rows) < 2 * (terms or 1):
        raise NotEnoughSamples(
            f"a term takes two points, and there are {len(rows)}{' in the interval' * (interval is not None)}. "
            f"Give at least {2 * (terms or 1)}{', or ask for fewer terms' * (len(rows) > 1)}."
        )
    return lambda bits: Table([(point, value) for _, point, value in rows])


def _row(point: object, value: object) -> tuple[arb, Value, Value]:
    if (found := _real(point[0] if isinstance(point, tuple) and len(point) == 1 else point)) is None:
        raise InvalidSamples(f"the point {point!r} is no finite real number. Approximation works in one variable.")
    try:
        return found[1], found[0], to_value(value)
    except InvalidSamples as failure:
        raise InvalidSamples(f"at the point {point}: {failure}") from None
