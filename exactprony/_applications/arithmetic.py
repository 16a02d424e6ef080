"""The floating-point back end that the options ask for, at a precision that reaches their digits."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Protocol, TypeVar

from .._arithmetic.inexact.arb import Arb
from .._arithmetic.inexact.float64 import FLOAT64
from .._arithmetic.inexact.floating import Floating
from .._arithmetic.inexact.multiprecision import Multiprecision
from .._base.precision import bits_for, digits_of
from .._solvers.options import Options
from .._solvers.precision import Attempt, to_digits

_DEFAULT_DIGITS = 30  # of Arb and mpmath, unless the data have more
_REMEDY = "Ask for fewer, omit precision= and backend='numpy', or give more accurate input: exact, or from mpmath."


class _Rounded(Protocol):
    @property
    def digits(self) -> float: ...


Answer = TypeVar("Answer", bound=_Rounded)


def precision_of(backend: Floating) -> int | None:
    """The `precision` that makes a solver work in this back end."""
    return None if backend is FLOAT64 else digits_of(backend.bits)


def in_numbers(solve: Callable[[Floating], Answer], options: Options, data_bits: int) -> Answer:
    name = options.backend
    if name == "auto":
        name = "numpy" if data_bits <= 53 and not (options.digits or options.precision) else "arb"
    reached = -math.inf

    def attempt(precision: int) -> Attempt[Answer]:
        nonlocal reached
        answer = solve(FLOAT64 if name == "numpy" else (Arb if name == "arb" else Multiprecision)(bits_for(precision)))
        stalled, reached = answer.digits < reached + 1, answer.digits
        return Attempt(answer, reached, "float64" if name == "numpy" else "the input's own error" if stalled else None)

    if options.digits is None:
        return attempt(options.precision or max(_DEFAULT_DIGITS, digits_of(data_bits))).answer
    return to_digits(
        attempt,
        options.digits,
        start=options.precision,
        fixed=name == "numpy" or options.precision is not None,
        hopeless=lambda precision: (
            options.noise is not None or precision > 4 * max(options.digits or 0, _DEFAULT_DIGITS)
        ),
        remedy=_REMEDY,
    )
