"""What both applications need of numbers: a zero test, a back end, and rising precision."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Protocol, TypeVar

from .._arithmetic.inexact.arb import Arb
from .._arithmetic.inexact.float64 import FLOAT64
from .._arithmetic.inexact.floating import Floating
from .._arithmetic.inexact.multiprecision import Multiprecision
from .._base.limits import limit
from .._base.precision import bits_for, digits_of
from .._solvers.options import Options
from ..errors import PrecisionError

_GUARD_DIGITS = 15
_ROUNDS = 3


class _Rounded(Protocol):
    @property
    def digits(self) -> float: ...


Answer = TypeVar("Answer", bound=_Rounded)


def precision_of(backend: Floating) -> int | None:
    """The `precision` that makes `prony` work in this back end."""
    return None if backend is FLOAT64 else digits_of(backend.bits)


def at_rising_precision(solve: Callable[[Floating], Answer], options: Options, data_bits: int) -> Answer:
    """Solve in the back end that the options ask for, and again with more digits while `digits` is missed."""
    name, wanted = options.backend, options.digits or 0
    if name == "auto":
        name = "numpy" if data_bits <= 53 and not (wanted or options.precision) else "arb"
    precision = options.precision or max(wanted + _GUARD_DIGITS, 30, 0 if wanted else digits_of(data_bits))
    rounds = _ROUNDS if wanted and name != "numpy" and options.precision is None else 1
    reached = -math.inf
    for left in reversed(range(rounds)):
        bits = bits_for(min(precision, limit("precision")))
        precision *= 2
        try:
            answer = solve(FLOAT64 if name == "numpy" else (Arb if name == "arb" else Multiprecision)(bits))
        except PrecisionError:
            if not left or options.noise is not None:
                raise
            continue
        if answer.digits >= wanted:
            return answer
        reached, before = answer.digits, reached
        if reached < before + 1:  # the data is the limit
            break
    raise PrecisionError(
        f"{wanted} digits were asked for, but only {math.floor(reached)} are reached. Ask for fewer, omit "
        "precision= and backend='numpy', or give more accurate input: exact, or computed in mpmath.",
        digits=reached,
    )
