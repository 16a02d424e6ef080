"""Samples a black box that returns rounded values, on growing simplices."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import Any

import sympy

from ..._arithmetic.inexact.balls import to_ball
from ..._base.indices import least_degree, simplex, simplex_size
from ..._base.limits import enforce
from ..._base.precision import ambient, bits_for, precisions, working_bits
from ..._base.values import is_exact, midpoint
from ..._samples.blackbox import BlackBox, Formula
from ..._samples.samples import SampleSet
from ...errors import InconsistentSamples, NotEnoughSamples, PrecisionError, PronyError
from ..options import Options
from ..plan import further_rounds
from ..sums import Outcome
from .problem import EXACT_DIGITS
from .refusals import refuting_width
from .solve import Method, data_digits, solve_at, with_digits

_CHEAP = 2000  # up to this many samples, an answer with a narrow gap waits for a second round to agree
_FIRST_DEGREE = {1: 15, 2: 5}  # by the number of variables, for about twenty samples; from three on, that is 3
_ROUNDS_AS_FLOAT64 = 3  # each doubles the samples, so terms below float64's rounding have had room to show
_LONGER_THAN_FLOAT64 = 20  # digits
_SURE_GAP = 12  # digits; rounding alone leaves no such gap


def _coordinate(x: Any, bits: int, symbolic: bool) -> Any:
    with working_bits(bits):
        number = midpoint(to_ball(x))
    return sympy.Float(number, precision=bits) if symbolic else number


def prepare(box: BlackBox, options: Options, machine: bool, precision: int | None = None) -> int:
    """Make the box compute at this precision, and return its bits. With `machine`, fractions are passed as floats."""
    bits = ambient()[0]
    if precision is not None:
        bits = bits_for(precision)
        whole = all(type(x) is int for x in (*box.grid.origin, *box.grid.step))
        box.values = {index: value for index, value in box.values.items() if whole and is_exact(value)}
    elif options.backend in ("arb", "mpmath"):
        bits = max(bits, bits_for(EXACT_DIGITS))
    if precision is not None or options.backend in ("arb", "mpmath"):
        box.setting = partial(precisions, (bits, bits))
    box.number = float if machine else partial(_coordinate, bits=bits, symbolic=isinstance(box.function, Formula))
    return bits


class Growth:
    def __init__(self, box: BlackBox, options: Options, machine: bool, method: Method | None) -> None:
        self.box, self.options, self.machine, self.method, self.dim = box, options, machine, method, box.dim
        self.bits = ambient()[0]
        self.degree = max(_FIRST_DEGREE.get(self.dim, 3), (options.degree or 0) + 2)
        if options.terms is not None:
            self.degree = max(self.degree, 2 * least_degree(self.dim, options.terms) + 2)
        if options.degree is not None and options.terms is not None:
            self.degree = max(self.degree, options.degree + least_degree(self.dim, options.terms) + 1)

    def _solved(self, precision: int | None) -> Outcome:
        """The sum of all samples, after those of the current simplex and the first further points."""
        box, options = self.box, self.options
        enforce("evaluations", simplex_size(self.dim, self.degree), "the callable would be evaluated {} times")
        box.sample(simplex(self.dim, self.degree))
        next(further_rounds(box, self.degree, options.seed))
        return solve_at(box.samples(), options, precision, self.bits, growing=True, method=self.method)

    def _tested(self, outcome: Outcome, precision: int | None) -> Outcome | None:
        """The outcome of all samples after the later rounds of points, if that is the same sum."""
        box, options, count = self.box, self.options, len(self.box.values)
        zero = not outcome.sum.nodes and outcome.status == "checked" and options.stated_errors is None
        for points in further_rounds(box, self.degree, options.seed, zero=zero):
            if zero and any(box.values[point] != 0 for point in points):
                return None
        if len(box.values) == count or zero:
            return outcome
        try:
            again = solve_at(box.samples(), options, precision, self.bits, growing=True, method=self.method)
        except (NotEnoughSamples, PrecisionError, InconsistentSamples):
            return None
        return again if again.status == outcome.status else None

    def solve(self, precision: int | None) -> Outcome:
        box, options = self.box, self.options
        self.bits = prepare(box, options, self.machine, precision)
        previous: Outcome | None = None
        undecided = as_in_float64 = 0
        while True:
            try:
                outcome = self._solved(precision)
            except (NotEnoughSamples, PrecisionError, InconsistentSamples) as failure:
                undecided += isinstance(failure, PrecisionError)
                self._give_up_if_hopeless(failure, undecided)
                previous = None
            else:
                terms = sum(outcome.sum.multiplicities)
                wanted = (options.degree or 0) + least_degree(self.dim, terms) + 1
                if self.degree < wanted:
                    self.degree = wanted
                    continue
                agreed = previous is not None and previous.sum.multiplicities == outcome.sum.multiplicities
                sure = agreed or len(box.values) > _CHEAP or _gap(outcome) > _SURE_GAP
                if sure and (tested := self._tested(outcome, precision)):
                    return tested
                previous = outcome
            # Long values may have passed through float64, as in exp(-x/3). Its rounding looks like endless terms.
            unexplained = previous is None or previous.status == "fitted"
            as_in_float64 = as_in_float64 + 1 if unexplained and self._fits_in_float64(box.samples()) else 0
            if as_in_float64 == _ROUNDS_AS_FLOAT64:
                return replace(
                    solve_at(box.samples(), options, precision, self.bits, most_bits=53, method=self.method),
                    status="fitted",
                )
            size = simplex_size(self.dim, self.degree)
            self.degree = least_degree(self.dim, 2 * size)

    def _fits_in_float64(self, samples: SampleSet) -> bool:
        if (
            self.machine
            or self.options.bound is not None
            or not _LONGER_THAN_FLOAT64 < data_digits(samples, self.bits) < math.inf
        ):
            return False
        try:
            rough = solve_at(samples, Options(backend="numpy"), None, self.bits, growing=True, method=self.method)
        except PronyError:
            return False
        return rough.status == "checked" and _gap(rough) > _SURE_GAP / 2

    def _give_up_if_hopeless(self, failure: Exception, undecided: int) -> None:
        options, capacity = self.options, simplex_size(self.dim, (self.degree - 1) // 2)
        patience = 1 if options.digits else 3  # with digits=, more precision is the better cure
        most = options.most_terms(self.dim)
        promised = min((n for n in (options.bound, options.degree) if n is not None), default=math.inf)
        if (
            (isinstance(failure, PrecisionError) and undecided > patience)
            or (isinstance(failure, InconsistentSamples) and most is not None and capacity >= refuting_width(most))
            or self.degree > 4 * promised + 2 * _FIRST_DEGREE[1]
        ):
            raise failure


def _gap(outcome: Outcome) -> float:
    """The digits by which the last term stands above the errors and the singular values after it."""
    spectrum = outcome.spectrum
    if spectrum is None:
        return math.inf
    below = max([spectrum.threshold, *spectrum.logs[spectrum.rank :]])
    return spectrum.logs[spectrum.rank - 1] - below if spectrum.rank else 0.0


def solve_black_box(box: BlackBox, options: Options, machine: bool, method: Method | None = None) -> Outcome:
    """With `machine`, coordinates that are no integers are passed as floats."""
    growth = Growth(box, options, machine, method)
    found = with_digits(
        lambda digits: (growth.solve(digits),), options, lambda: data_digits(box.samples(), growth.bits), resampled=True
    )
    return found[0]
