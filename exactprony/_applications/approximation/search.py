"""The least error for a number of terms, and the fewest terms for an error, at a precision that rises as needed."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from ..._arithmetic.inexact.balls import to_ball
from ..._base.limits import limit
from ..._base.precision import BITS_PER_DIGIT, working_bits
from ..._solvers.precision import Attempt, to_digits
from .continuation import Ladder
from .domain import Domain
from .lawson import flattened
from .numbers import size_of, spelled
from .remez import exchanged
from .rounding import Approximant, rounded

_START_DIGITS = 38
_CURVE_DIGITS = 6  # that the precision must resolve below the error
_SPARE_DIGITS = _CURVE_DIGITS + 2
_FIRST_TOLERANCE = -20  # bits of the largest value
_RESAMPLINGS = 3
_FIRST_TERMS = 10
_SURE_TERMS = 20  # the length of the sum that is offered when the error asked for is far out of reach
_BEGUN = 8  # bits below the largest value
_FAIR_TRIAL = 8  # terms from which a trend is read


@dataclass(frozen=True)
class Outcome:
    """The answer; or the nearest to one, with the reason why it falls short."""

    found: Approximant
    obstacle: str | None = None


def approximated(domain_at: Callable[[int], Domain], terms: int | None, error: float | None) -> Outcome:
    """`domain_at` gives the target to so many bits. `error` is a size; with it, `terms` is only a bound."""
    enough = math.inf  # bits for `error`, once the target's size is known

    def attempt(digits: int) -> Attempt[Outcome | None]:
        nonlocal enough
        bits = math.ceil(min(digits * BITS_PER_DIGIT, enough))
        with working_bits(2 * bits + 64):  # rates and weights are about as ill-conditioned as the error is small
            search = _Search(domain_at(bits), bits)
            if error is None:
                return search.least_error(terms or 0)
            enough = search.domain.scale - error + (_SPARE_DIGITS + 1) * BITS_PER_DIGIT
            return search.fewest_terms(error, terms)

    outcome = to_digits(attempt, _CURVE_DIGITS, start=_START_DIGITS, remedy="Ask for fewer terms or a larger error.")
    assert outcome is not None
    return outcome


class _Search:
    def __init__(self, domain: Domain, bits: int) -> None:
        self.domain, self.bits, self.floor = domain, bits, domain.scale - bits
        self._found: dict[int, Approximant] = {}

    def _spare_digits(self, size: float) -> float:
        """How far the precision reaches below this size. Where the values' own errors hide it, that is enough."""
        return math.inf if self.domain.noise > self.floor else (size - self.floor) / BITS_PER_DIGIT

    def _finished(self, ladder: Ladder, terms: int, rivals: int | None = None) -> Approximant:
        """From least squares to the least largest error, among sums of `rivals` terms."""
        if terms in self._found:
            return self._found[terms]
        fit = ladder.fit(terms)
        curve = start = self.domain.error_curve(fit.sum, fit.residuals.size)
        if len(fit.rates) and fit.cost > ladder.floor + 4:
            curve = exchanged(self.domain, start)
            if not curve.equioscillates:
                curve = min(curve, flattened(self.domain, fit, start), key=lambda found: found.size)
        self._found[terms] = rounded(self.domain, curve, rivals or terms, self.floor)
        return self._found[terms]

    def least_error(self, terms: int) -> Attempt[Outcome | None]:
        ladder = self._ladder_for(terms)
        needed = next((count for count in range(terms) if ladder.bound(count) <= ladder.floor), terms)
        spare = self._spare_digits(ladder.bound(needed))
        # A fall from half the precision to nothing is no approximation: the target is itself such a sum.
        is_sum = not needed or ladder.bound(needed - 1) > self.floor + self.bits / 2
        if spare < _SPARE_DIGITS and not (is_sum and spare <= 0):
            return Attempt(None, 0)
        return Attempt(Outcome(self._finished(ladder, needed, terms)), math.inf)

    def _ladder_for(self, terms: int) -> Ladder:
        """Where the points belong depends on the error, which only the points can tell."""
        tolerance = self.domain.scale + _FIRST_TOLERANCE
        for _ in range(_RESAMPLINGS):
            ladder = Ladder(self.domain, terms, tolerance, self.floor)
            if not self.domain.continuous:
                break
            before, tolerance = tolerance, max(ladder.bound(terms) + 2, ladder.floor)
            if abs(tolerance - before) < (self.domain.scale - tolerance) / 4:
                break
        return ladder

    def fewest_terms(self, error: float, terms: int | None) -> Attempt[Outcome | None]:
        """Skip the lengths that the ladder's bound rules out. The precision rises only once the error is in sight."""
        most = int(min(self.domain.most_terms, limit("terms") if terms is None else terms))
        ladder, count = self._ladder_towards(error, min(_FIRST_TERMS, most), self.domain.scale), 0
        while (bound := ladder.bound(count)) > max(error, ladder.floor) and self._spare_digits(bound) >= _SPARE_DIGITS:
            # A target with many waves shows no progress until it has a term for each.
            has_begun = count == ladder.terms >= _SURE_TERMS and bound < self.domain.scale - _BEGUN
            is_slow = has_begun and _falls_short(ladder.bound, count // 2, count, most, error)
            if count == most or is_slow or ladder.fits_noise(count):
                offered = count if count == terms else min(count, _SURE_TERMS)
                ladder = self._ladder_for(offered) if self.domain.continuous else ladder
                return Attempt(self._missed(ladder, offered, error, most), math.inf)
            if count == ladder.terms:
                pace = max(self.domain.scale - bound, 1) / count
                longer = count + min(count, _FIRST_TERMS + math.ceil((bound - error) / pace))
                ladder = self._ladder_towards(error, min(longer, most), bound)
            count += 1
        if self._spare_digits(error) < _SPARE_DIGITS:
            return Attempt(None, 0)
        if ladder.tolerance > error and self.domain.continuous:
            ladder = Ladder(self.domain, ladder.terms, error, self.floor)
        return Attempt(self._fewest(ladder, count, error, most), math.inf)

    def _fewest(self, ladder: Ladder, count: int, error: float, most: int) -> Outcome:
        """From this count on, stride as fast as the error falls, and bisect."""
        first, failed = count, count - 1
        while (size := self._reached(ladder, count, error)) > error:
            if count == most or ladder.cost(count) <= ladder.floor + 1:
                return self._missed(ladder, count, error, most)
            if count >= first + _FAIR_TRIAL and _falls_short(ladder.cost, first, count, most, error - 1):
                return self._missed(ladder, count, error, most)
            gain, longest = ladder.bound(max(count - 1, 0)) - ladder.bound(count), 1 + count // 4
            stride = math.ceil((size - error) / gain) if size - error < longest * gain else longest
            failed, count = count, min(count + max(stride, 1), most)
            if count > ladder.terms:
                ladder = Ladder(self.domain, min(count + count // 2, most), error, self.floor)
        while count - failed > 1:
            middle = (failed + count) // 2
            failed, count = (failed, middle) if self._reached(ladder, middle, error) <= error else (middle, count)
        return Outcome(self._finished(ladder, count))

    def _ladder_towards(self, error: float, terms: int, reached: float) -> Ladder:
        """Fewer terms have `reached` a size. Following the target far below what `terms` can do may never end."""
        hope = 2 * reached - self.domain.scale + 2 * _FIRST_TOLERANCE
        return Ladder(self.domain, terms, max(error, hope), self.floor)

    def _reached(self, ladder: Ladder, terms: int, error: float) -> float:
        """The size of the error; or that of its mean, if even that is too large."""
        cost = ladder.cost(terms)
        return cost if cost > error else size_of(to_ball(self._finished(ladder, terms).error))

    def _missed(self, ladder: Ladder, terms: int, error: float, most: int) -> Outcome:
        best = self._finished(ladder, terms)
        if best.at_noise or max(error, self.floor) < self.domain.noise:
            obstacle = (
                f"the values themselves have errors of about {spelled(max(self.domain.noise, self.floor))}. Ask for a "
                "larger error, or give more digits: a SymPy expression, or a callable that computes in mpmath."
            )
        elif terms == most == self.domain.most_terms:
            obstacle = f"the points determine no more than {most} terms. Give more points, or ask for a larger error."
        elif terms == most:
            obstacle = f"it needs more than {most} terms. Allow more, or ask for a larger error."
        else:
            cause = "the function has a kink" if self.domain.continuous else "the values are noisy"
            obstacle = (
                f"more terms lower the error too slowly, as when {cause}. "
                "Ask for a larger error, or for a number of terms."
            )
        return Outcome(best, obstacle)


def _falls_short(size: Callable[[int], float], before: int, now: int, most: int, error: float) -> bool:
    """Whether the error stays too large even if each term up to `most` gains as much as those since `before` did."""
    return size(now) - (size(before) - size(now)) * (most - now) / (now - before) > error
