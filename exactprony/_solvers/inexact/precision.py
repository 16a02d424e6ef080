"""Chooses the working precision, and raises it until the digits asked for are right."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

import mpmath

from ..._arithmetic.inexact.arb import Arb
from ..._arithmetic.inexact.float64 import FLOAT64
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.inexact.multiprecision import Multiprecision
from ..._base.limits import enforce, limit
from ..._base.precision import ambient, bits_for, digits_of
from ..._base.values import Ball, is_exact, is_printed
from ..._samples.samples import SampleSet
from ...errors import InconsistentSamples, NotEnoughSamples, PrecisionError, PronyError
from ..options import Options
from ..sums import Outcome
from .floating_sum import FloatingSum
from .observations import Observations
from .reading import Reading, readings
from .solve import Solver

_GUARD_DIGITS = 10
_EXACT_DIGITS = 30  # for exact samples, unless mpmath is set higher
_ROUNDS = 6


def backend_for(samples: SampleSet, reading: Reading, options: Options, precision: int | None) -> Floating:
    name = options.backend
    if name == "auto":
        name = "numpy" if precision is None and _suits_float64(samples, reading, options) else "arb"
    if name == "numpy":
        return FLOAT64
    if precision is None:
        length = int(reading.length) or max(ambient()[0], bits_for(_EXACT_DIGITS))
        if not reading.length and options.noise is not None:
            sizes = (value.bit_length() for value in samples.data if isinstance(value, int))
            length = max(length, max(sizes, default=0) - int(options.log_noise))
        precision = digits_of(max(length, 53)) + _GUARD_DIGITS
    enforce("precision", precision, "the working precision would be {} digits")
    return (Arb if name == "arb" else Multiprecision)(bits_for(precision))


def _suits_float64(samples: SampleSet, reading: Reading, options: Options) -> bool:
    values = samples.data
    if not isinstance(values, list):
        return True
    if reading.length > 53 or (
        reading.bits > 53 and any(isinstance(v, (mpmath.mpf, mpmath.mpc, Ball)) for v in values)
    ):
        return False
    if all(isinstance(value, (mpmath.mpf, mpmath.mpc, Ball)) or is_exact(value) for value in values) and reading.length:
        return False  # mpmath numbers in, mpmath numbers out
    parts = (x for value in values if is_printed(value) for x in (value.real, value.imag))
    if any(isinstance(x, Decimal) and x and abs(x.adjusted()) > 290 for x in parts):
        return False
    try:
        largest = max((abs(FLOAT64.number(value)) for value in values if is_exact(value)), default=0)
    except (OverflowError, TypeError):
        return False
    return bool(reading.length) or options.noise is None or largest < 1e12 * options.noise


def solve_at(
    samples: SampleSet,
    options: Options,
    precision: int | None,
    context_bits: int,
    growing: bool = False,
    most_bits: float = math.inf,
) -> Outcome:
    """Solve at one precision, trying each reading of the samples' digits until one is borne out."""
    results: list[Outcome | PronyError] = []
    for reading in readings(samples.data, context_bits):
        backend = backend_for(samples, reading, options, precision)
        reading = replace(reading, bits=min(reading.bits, most_bits))
        try:
            with backend.context():
                observations = Observations(samples, backend, reading, options.log_noise)
                outcome = Solver(observations, options, growing).solve()
        except (NotEnoughSamples, PrecisionError, InconsistentSamples) as failure:
            results.append(failure)
        else:
            if outcome.status == "checked":
                return outcome
            results.append(outcome)
        if options.noise is not None:
            break
    outcomes = [result for result in results if isinstance(result, Outcome)]
    if not outcomes:
        raise next(result for result in results if isinstance(result, PronyError))
    return outcomes[0]


def data_digits(samples: SampleSet, context_bits: int) -> float:
    """The digits that the values have, which no working precision can add to."""
    length = next(readings(samples.data, context_bits)).length
    return digits_of(int(length)) if length else math.inf


def to_digits(solve: Callable[[int | None], Outcome], options: Options, available: Callable[[int], float]) -> Outcome:
    """Run `solve` at rising precision. `available` tells the digits that the samples had at a precision."""
    wanted, precision = options.digits, options.precision
    if wanted is None:
        return solve(precision)
    fixed = precision is not None or options.backend == "numpy"
    precision = precision or max(wanted, 10) + 2 * _GUARD_DIGITS
    best = -1.0  # of a noisy fit: if more precision does not better it, the noise is the callable's own
    for attempt in range(_ROUNDS):
        last = fixed or attempt == _ROUNDS - 1 or precision >= limit("precision")
        try:
            outcome = solve(precision)
        except PrecisionError as failure:
            if last or options.noise is not None or available(precision) < precision - _GUARD_DIGITS / 2:
                raise PrecisionError(f"{wanted} digits are out of reach: {failure}", digits=0.0) from failure
            precision = min(2 * precision, limit("precision"))
            continue
        assert isinstance(outcome.sum, FloatingSum)
        reached, length = outcome.sum.accuracy.digits, available(precision)
        observations = outcome.sum.observations
        assert observations is not None
        limited = length < precision - _GUARD_DIGITS / 2 or not observations.at_rounding or reached <= best
        best = reached if outcome.status == "fitted" else -1.0
        if reached >= wanted + (0 if last or limited else 2):
            return outcome
        if last or limited:
            cause = f"a working precision of {precision} digits" if not limited else "the samples' own error"
            if options.backend == "numpy":
                cause = "float64"
            raise PrecisionError(
                f"{wanted} digits were asked for, but {cause} allows only {math.floor(reached)}. Ask for fewer, "
                "or give samples with more digits: exact ones, or a callable that computes in mpmath "
                "(it gets ints, so write mpf(x)/3, not x/3).",
                digits=reached,
            )
        lost = precision - reached if reached > 1 else 2 * precision
        precision = min(math.ceil(wanted + lost) + _GUARD_DIGITS, limit("precision"))
    raise AssertionError("the last round returns or raises")


def solve_samples(samples: SampleSet, options: Options) -> Outcome:
    bits = ambient()[0]
    return to_digits(
        lambda precision: solve_at(samples, options, precision, bits), options, lambda _: data_digits(samples, bits)
    )
