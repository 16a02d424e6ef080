"""The likeliest sum under errors that are known only by their statistics: a climb from the pencil's own guess."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ..._arithmetic.protocol import Logs
from ..._base.limits import limit
from .fit import ROUGH, is_cheap, refined
from .likelihood import Noise, gain, grows_with_signal, holds_term, is_white, term_price
from .model import Fit, log_norm, log_rms
from .peaks import Peak, strongest_terms
from .pencil import Pencil
from .problem import Problem
from .start import Request, Starts

_POWERS = (1, 0.5)  # of the signal, that errors may go with: as for a gain that wavers, and as for counts
_ROUNDS = 8  # of new starts under new weights; each uncovers terms down to the last one's level
_REWEIGHTINGS = 100  # each gains about ten bits, and float64 spans a thousand
_PROBE = 10  # bits, which lift a term of the noise's size to a plain gap
_SURPLUS_TERMS = 4  # better weights may uncover a weak pair or two, but seldom more
_SAME_WEIGHTS = 1.0  # bits; weights that differ by less give nearly the same fit
_ROUNDING_ALONE = 0.05  # bits; a residual so near the rounding holds only that, whose patterns are no terms
_OFF_THE_GRID = 0.8  # of its gain, what a term shows at least at the nearest frequency that is tried
_UNSEEN_TERMS = 4  # fast decays weigh little in a Hankel matrix, so some may be missing from its singular values
_FAR_ABOVE = 2  # bits; the singular values give the level of the noise to well within that
_PROGRESS = 0.5  # of the score; less is the same optimum found again


@dataclass(frozen=True)
class Likeliest:
    fit: Fit  # of simple nodes, and only roughly refined
    pencil: Pencil | None  # the first, under the same weights
    noise: Noise

    def shows_plateau(self, request: Request) -> bool:
        """Whether the singular values show noise beyond doubt after these terms."""
        return self.pencil is not None and self.pencil.plateau == request.rank(self.fit)

    def shows_noise(self, request: Request) -> bool:
        """Whether they level off anywhere, as far as there are any."""
        return self.pencil is None or self.pencil.levels_off or self.shows_plateau(request)


def likeliest(problem: Problem, request: Request) -> Likeliest | None:
    """Errors of unknown size are equal, unless ones that grow with the signal are likelier and leave white noise."""
    equal = _under(problem, request, Noise.of(problem))
    if equal is None or problem.stated or not grows_with_signal(equal.fit):
        return equal
    if equal.shows_plateau(request) and equal.noise.is_under_rounding(equal.fit.problem.errors):
        return equal  # the large samples have only their rounding, so the noise does not grow with them
    if equal.pencil is not None and not request.allows(equal.pencil.plateau or 0):
        return equal  # the misfit is that of the terms which are left out
    found = [equal]
    for power in _POWERS:
        other = _under(problem, request, Noise.of(problem, power), equal.fit)
        # Too few terms leave a misfit, which passes for noise under some weights. Then the singular values must agree.
        if other is not None and (request.most is None or other.shows_noise(request)):
            # The samples' own sizes would flatter a model, as they hold the errors. So the sum's take their place.
            noise = Noise.of(problem, power, problem.backend.log2abs(problem.values - other.fit.residuals))
            fit = refined(other.fit.under(problem.with_errors(noise.errors(other.fit), "estimated")), ROUGH)
            if is_white(fit) and not holds_term(fit):
                found.append(Likeliest(fit, other.pencil, noise))
    # Where the errors are taken too small, surplus terms interpolate the noise, which no penalty outweighs.
    plain = [one.fit.model.terms for one in found if one.shows_plateau(request)]
    most = min(plain, default=math.inf) + _SURPLUS_TERMS
    found = [one for one in found if one.fit.model.terms < most or one.shows_plateau(request)]
    return min(found, key=lambda one: one.noise.score(one.fit) + (one is not equal) * term_price(problem))


def _under(problem: Problem, request: Request, noise: Noise, earlier: Fit | None = None) -> Likeliest | None:
    """Where rounding exceeds the noise at the largest samples, the weights depend on the level that is sought."""
    errors, found, probing = problem.errors if problem.stated else noise.first_guess, None, False
    for _ in range(_ROUNDS):
        starts = Starts(problem if problem.stated else problem.with_errors(errors, "estimated"), request)
        pencil = next(starts.pencils(), None)
        if probing and not (pencil and earlier and 0 < (pencil.plateau or 0) - request.rank(earlier) <= _SURPLUS_TERMS):
            break
        if (fit := _Climb(starts, noise).top(earlier)) is None:
            break
        found, earlier, before = Likeliest(fit, pencil, noise), fit, errors
        fade = pencil is not None and pencil.standing > 2 * _SURPLUS_TERMS and pencil.plateau is None
        if problem.stated or (fade and len(noise.groups) == 1):
            break  # finer weights would only lengthen a fade
        if probing := bool(np.ptp((errors := _settled_errors(fit, noise)) - before) < _SAME_WEIGHTS):
            # Terms that only the small samples show may have passed for their noise, so look below it.
            if not noise.is_under_rounding(errors) or request.wanted is not None:
                break
            errors = np.maximum(errors - _PROBE, noise.floor)
    return found


def _settled_errors(fit: Fit, noise: Noise) -> Logs:
    """A fit spreads the rounding of the large samples over the small ones, until the weights let it follow those."""
    errors = noise.errors(fit)
    for _ in range(_REWEIGHTINGS if is_cheap(fit.problem, fit.model) and noise.is_under_rounding(errors) else 0):
        if np.ptp(errors - fit.problem.errors) < _SAME_WEIGHTS:
            break
        errors = noise.errors(fit := refined(fit.under(fit.problem.with_errors(errors, "estimated")), ROUGH))
    return errors


class _Climb:
    def __init__(self, starts: Starts, noise: Noise) -> None:
        self.starts, self.noise, self.request, self.problem = starts, noise, starts.request, starts.problem
        most = limit("terms") if self.request.most is None else self.request.most
        each = self.problem.layout.dim + len(self.problem.signals)
        spare = len(self.problem) - len(self.request.known) * len(self.problem.signals) - 1
        self.most = min(most, spare // each) if self.request.wanted is None else self.request.wanted
        self.sizes = (1, 2) if self.problem.real else (1,)  # of a term, or a pair of them

    def _merit(self, fit: Fit) -> tuple[int, float]:
        """Less is better. If the number of terms is given, a sum on the way to it counts for less than any with it."""
        if self.request.wanted is None:
            return int(fit.runs_away), self.noise.score(fit)
        squares = len(self.problem) * math.log(4) * max(fit.cost, self._least_cost)
        return abs(self.request.wanted - self.request.rank(fit)), squares

    @property
    def _least_cost(self) -> float:
        return log_norm(self.problem.floor - self.problem.errors) - 8

    def top(self, earlier: Fit | None) -> Fit | None:
        starts, wanted = self.starts, self.request.wanted
        pencils = list(islice(starts.pencils(), 2 if self.problem.layout.suits_fourier else None))
        ranks = [min(pencil.standing if wanted is None else wanted, pencil.capacity, self.most) for pencil in pencils]
        if self.request.growing and wanted is None and self.problem.kind != "sigma":
            # More samples can be had, so only a rank that the singular values show plainly is worth a fit.
            ranks = [pencil.plateau or rank for pencil, rank in zip(pencils, ranks)]
            if not any(pencil.stands_clear(rank) for pencil, rank in zip(pencils, ranks)):
                return None
        firsts = [*map(starts.of_rank, pencils, ranks), earlier and earlier.under(self.problem)]
        if not any(firsts) or starts.has_holes or wanted is None:
            firsts.append(starts.empty())
        best = min((refined(first, ROUGH) for first in firsts if first), key=self._merit, default=None)
        while best is not None and not (self.request.growing and wanted is None):
            off, score = self._merit(best)
            trials = self._neighbours(
                best, pencils[-1] if len(self.problem.signals) > 1 else pencils[0] if pencils else None
            )
            if (better := next((t for t in trials if t and self._merit(t) < (off, score - _PROGRESS)), None)) is None:
                break
            best = better
        return best if best is not None and not self._merit(best)[0] else None

    def _neighbours(self, fit: Fit, pencil: Pencil | None) -> Iterator[Fit | None]:
        """Refined sums to compare with this one. Where fits are costly, only those for which something speaks."""
        rank, wanted, cheap = self.request.rank(fit), self.request.wanted, is_cheap(self.problem, fit.model)
        standing = pencil.standing if pencil else 0
        if wanted == rank:
            if cheap or standing < rank or self.starts.has_holes:
                yield from self._exchanged(fit)
            return
        price, floor = term_price(self.problem), log_rms(self.noise.floor - self.problem.errors)
        room = self.problem.kind == "sigma" or fit.rms > floor + _ROUNDING_ALONE
        if self.noise.is_under_rounding(self.problem.errors):  # then only the small samples have room for a term
            room = log_rms(fit.sizes - self.noise.floor) > _ROUNDING_ALONE
        if wanted is not None or (room and not self._is_stalled(fit, pencil)):
            peaks = strongest_terms(fit)
            hopeful = any(gain(fit, peak) > _OFF_THE_GRID * price * peak.terms for peak in peaks)
            if wanted is not None or cheap or standing > rank or not peaks or hopeful:
                for start in self._longer(fit, peaks, pencil):
                    if start and self.request.rank(start) <= self.most:
                        yield refined(start, ROUGH, self._goal(fit, start))
        if wanted is None:
            weakest = self.starts.strengths(fit, nodes=True).min(initial=np.inf) - max(fit.rms, floor)
            for start in self._shorter(fit, pencil) if weakest < math.log2(2 * price) / 2 else ():
                yield start and refined(start, ROUGH, self._goal(fit, start))

    def _is_stalled(self, fit: Fit, pencil: Pencil | None) -> bool:
        """A residual far above the noise that the singular values show is due to a poor fit, and lacks no term."""
        if pencil is None or self.starts.has_holes or self.request.rank(fit) < pencil.standing + _UNSEEN_TERMS:
            return False
        return fit.rms > pencil.implied_error(pencil.standing) + _FAR_ABOVE

    def _goal(self, fit: Fit, start: Fit) -> float:
        """About the cost at which the start's number of terms would be preferred."""
        if self.request.wanted is not None:
            return math.inf
        added = self.request.rank(start) - self.request.rank(fit)
        return fit.cost - added * term_price(self.problem) / (len(self.problem) * math.log(4))

    def _longer(self, fit: Fit, peaks: list[Peak], pencil: Pencil | None) -> Iterator[Fit | None]:
        rank = self.request.rank(fit)
        yield from (self.starts.grown(fit, peak) for peak in peaks)
        for longer in range(rank + 1, min(rank + 2, self.most) + 1):
            source = self.starts.filled(fit, longer) if self.starts.has_holes else pencil
            yield self.starts.of_rank(source, longer) if source else None

    def _shorter(self, fit: Fit, pencil: Pencil | None) -> Iterator[Fit | None]:
        yield from (self.starts.pruned(fit, size) for size in self.sizes[::-1])
        yield self.starts.of_rank(pencil, self.request.rank(fit) - 1) if pencil else None

    def _exchanged(self, fit: Fit) -> Iterator[Fit | None]:
        """As many terms, with a peak of the residual in place of the weakest."""
        starts, rank = self.starts, self.request.rank(fit)
        if starts.has_holes and (pencil := starts.filled(fit, rank)) and (start := starts.of_rank(pencil, rank)):
            yield refined(start, ROUGH, fit.cost)
        weakest = starts.strengths(fit).min(initial=np.inf) - fit.cost
        for peak in strongest_terms(fit):
            hopeful = peak.share > 4.0 ** min(weakest, 0) / 4 or (
                gain(fit, peak) > term_price(self.problem) and is_cheap(self.problem, fit.model)
            )
            if rank and hopeful and (longer := starts.grown(fit, peak)):
                start = starts.pruned(refined(longer, ROUGH), self.request.rank(longer) - rank)
                yield start and refined(start, ROUGH, fit.cost)
