"""The one loop that raises the working precision until an answer has the digits asked for."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from .._base.limits import limit
from ..errors import PrecisionError

T = TypeVar("T")

GUARD_DIGITS = 10  # what a well-conditioned problem loses at most
_SPARE_DIGITS = 2  # correct digits are an estimate, so these are added where another round can give them
_ROUNDS = 6  # doubling five times covers a loss of thirty times the digits asked for
_MORE_DIGITS = (
    "Ask for fewer, or give samples with more digits: exact ones, or a callable that computes in mpmath "
    "(it gets ints, so write mpf(x)/3, not x/3)."
)


@dataclass(frozen=True)
class Attempt(Generic[T]):
    """An answer and its correct digits. `ceiling` names what holds them down, if more precision would not help."""

    answer: T
    digits: float
    ceiling: str | None = None


def to_digits(
    attempt: Callable[[int], Attempt[T]],
    wanted: int,
    *,
    start: int | None = None,
    fixed: bool = False,
    hopeless: Callable[[int], bool] = lambda precision: False,
    remedy: str = _MORE_DIGITS,
) -> T:
    """Call `attempt` with rising decimal precisions, from `start`, until it reaches `wanted` digits.

    An attempt that falls short is repeated with the digits that it lost. One that raises `PrecisionError` is repeated
    with twice the precision, unless `hopeless` says that the precision was not its cause. With `fixed` there is one
    attempt. The final `PrecisionError` has the digits that were reached.
    """
    precision = start or max(wanted, GUARD_DIGITS) + 2 * GUARD_DIGITS
    rounds_left = 1 if fixed else _ROUNDS
    while True:
        rounds_left -= 1
        last = not rounds_left or precision >= limit("precision")
        try:
            found = attempt(precision)
        except PrecisionError as failure:
            if last or hopeless(precision):
                raise PrecisionError(f"{wanted} digits are out of reach: {failure}", digits=0.0) from failure
            precision = min(2 * precision, limit("precision"))
            continue
        ceiling = found.ceiling or (f"a working precision of {precision} digits" if last else None)
        if found.digits >= wanted + (0 if ceiling else _SPARE_DIGITS):
            return found.answer
        if ceiling:
            raise PrecisionError(
                f"{wanted} digits were asked for, but {ceiling} allows only {math.floor(found.digits)}. {remedy}",
                digits=found.digits,
            )
        lost = precision - found.digits if found.digits > 1 else 2 * precision  # no digit left: the loss is unknown
        precision = min(math.ceil(wanted + lost) + GUARD_DIGITS, limit("precision"))
