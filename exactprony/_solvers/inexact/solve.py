"""The inexact solver: errors, start, fit, choice and report, inside the one loop that raises the precision."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from ..._arithmetic.breakdown import Breakdown
from ..._arithmetic.inexact.float64 import FLOAT64
from ..._base.precision import ambient, digits_of
from ..._samples.samples import SampleSet
from ...errors import InconsistentSamples, NotEnoughSamples, PrecisionError, PronyError
from ..options import Options
from ..precision import GUARD_DIGITS, Attempt, to_digits
from ..sums import Outcome
from . import refusals
from .choice import choose
from .floating_sum import FloatingSum
from .problem import Problem, backend_for, posed, values_of
from .reading import readings
from .report import outcomes, unrefined
from .shortcuts import shortcut
from .start import Request

Method = Callable[[Problem, Options], Outcome]  # another way from a problem to its outcome, such as the paper's
Outcomes = tuple[Outcome, ...]  # one for each signal


def solve_samples(samples: SampleSet, options: Options, method: Method | None = None) -> Outcome:
    return solve_jointly([samples], options, method)[0]


def solve_jointly(signals: Sequence[SampleSet], options: Options, method: Method | None = None) -> Outcomes:
    """Signals on grids of one step, which share their nodes."""
    bits = ambient()[0]
    return with_digits(
        lambda precision: _solve_at(signals, options, precision, bits, method=method),
        options,
        lambda: min(data_digits(samples, bits) for samples in signals),
    )


def solve_at(
    samples: SampleSet,
    options: Options,
    precision: int | None,
    context_bits: int,
    growing: bool = False,
    most_bits: float = math.inf,
    method: Method | None = None,
) -> Outcome:
    """Solve at one precision. With `growing`, more samples can be had, so nothing is guessed from too few."""
    return _solve_at([samples], options, precision, context_bits, growing, most_bits, method)[0]


def _solve_at(
    signals: Sequence[SampleSet],
    options: Options,
    precision: int | None,
    context_bits: int,
    growing: bool = False,
    most_bits: float = math.inf,
    method: Method | None = None,
) -> Outcomes:
    """Try each reading of the samples' printed digits until one is borne out; else the first has the word."""
    values, results = values_of(signals), list[Outcomes | PronyError]()
    for reading in readings(values, context_bits):
        backend = backend_for(values, reading, options, precision)
        problem = posed(signals, backend, replace(reading, bits=min(reading.bits, most_bits)), options)
        try:
            with backend.context():
                found = (method(problem, options),) if method else _pipeline(problem, options, growing)
        except (NotEnoughSamples, PrecisionError, InconsistentSamples) as failure:
            results.append(failure)
        else:
            if found[0].status == "checked":
                return found
            results.append(found)
        if problem.stated:
            break
    best = min(results, key=lambda result: isinstance(result, PronyError))
    if isinstance(best, PronyError):
        raise best
    return best


def _pipeline(problem: Problem, options: Options, growing: bool) -> Outcomes:
    request = Request.of(problem, options, growing)
    try:
        choice = shortcut(problem, request) or choose(problem, request)
        return outcomes(choice if options.refine else unrefined(choice, problem, request), request)
    except Breakdown as cause:
        raise refusals.broke_down(cause, problem, options) from cause


def data_digits(samples: SampleSet, context_bits: int) -> float:
    """The digits that the values have, which no working precision can add to."""
    length = next(readings(samples.data, context_bits)).length
    return digits_of(int(length)) if length else math.inf


def with_digits(
    solve: Callable[[int | None], Outcomes], options: Options, available: Callable[[], float], resampled: bool = False
) -> Outcomes:
    """Run `solve` at the precision that `digits` needs. `available` tells the digits of its latest samples.

    Samples that are `resampled` may be short through cancellation, and then grow with the precision.
    """
    if options.digits is None:
        return solve(options.precision)
    noisy_digits = -1.0  # of a noisy fit: if more precision does not better them, the noise is the callable's own

    earlier_length = -math.inf if resampled else math.inf

    def are_too_short(precision: int) -> bool:
        nonlocal earlier_length
        length = available()
        grown, earlier_length = length > earlier_length + 1, length
        return not grown and length < precision - GUARD_DIGITS / 2

    def attempt(precision: int) -> Attempt[Outcomes]:
        nonlocal noisy_digits
        found = solve(precision)
        total, digits = found[0].sum, min(outcome.sum.digits for outcome in found)
        assert isinstance(total, FloatingSum) and total.problem is not None
        long = total.problem.only_rounded and total.problem.reading.bits > FLOAT64.bits
        coarse = total.problem.kind != "estimated" and not long
        limited = coarse or are_too_short(precision) or digits <= noisy_digits
        noisy_digits = digits if found[0].status == "fitted" else -1.0
        ceiling = "float64" if options.backend == "numpy" else "the samples' own error" if limited else None
        return Attempt(found, digits, ceiling)

    return to_digits(
        attempt,
        options.digits,
        start=options.precision,
        fixed=options.precision is not None or options.backend == "numpy",
        hopeless=lambda precision: options.stated_errors is not None or are_too_short(precision),
    )
