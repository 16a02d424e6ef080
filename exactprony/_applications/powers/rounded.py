"""Sums of powers in floating point: the shortest within the form's errors, or the best of a given length."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

import numpy as np

from ..._arithmetic.breakdown import Breakdown
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.protocol import Matrix
from ..._base.progress import report
from ..._solvers.inexact.model import log_norm
from ..._solvers.options import Options
from ...errors import PrecisionError, PronyError
from . import reasons
from .fit import Candidate, problem_for
from .form import Form
from .measured import Measured
from .moments import monomial_count
from .normal_form import powers_of, without_dust
from .records import Powers
from .starts import TRIES, Essential, from_catalecticant, from_squares

_MOST_STARTS, _FEWEST_STARTS = 16, 2
_BUDGET = 8e9  # multiplications in one step of all the fits of a search, in float64; a few seconds' work
_LONG_NUMBERS = 1e6  # how much dearer they count in Arb or mpmath, where even small fits are slow
_ROUNDED = "If the coefficients are less accurate than their type, pass noise=, or terms= for the best fit."


def decompose(form: Form, options: Options, unique: bool, backend: Floating) -> Powers:
    noisy, terms = options.noise is not None, options.terms
    with backend.context():
        search = _Search(Measured.of(form, backend, options.log_noise, form.is_array or noisy), options, unique)
        if not search.least and search.measured.explains(search.measured.moments.values) and not (noisy and terms):
            return powers_of(None, search.measured, "checked", unique=True)
        found = search.shortest()
        if found and (terms is None or not noisy or not found.free):
            return powers_of(without_dust(found), search.measured, "checked", unique=found.free)
        if terms is not None and not (noisy and search.least > terms):
            fitting = _Search(Measured.of(form, backend, options.log_noise, True), options, unique)
            best = fitting.best_fit(terms, found)
            if not noisy or (best and best.fits and (not found or best.is_determined(best.level))):
                is_unique = found is not None and len(found.vectors) == terms
                return powers_of(best, fitting.measured, "checked" if fitting.is_fit(best) else "fitted", is_unique)
        if found:
            return powers_of(found, search.measured, "checked", unique=True)
        raise search.refusal()


class _Search:
    """`least` is the best lower bound so far, for all forms within the errors."""

    def __init__(self, measured: Measured, options: Options, unique: bool) -> None:
        self.measured, self.options, self.unique = measured, options, unique
        self.problem, self.rng = problem_for(measured), np.random.default_rng(options.seed)
        self.degree, self.dim = measured.moments.degree, measured.rank(1)
        self.least = max(self.dim, measured.rank(self.degree // 2))
        self.too_faint = False  # a sum fits, but the errors leave one of its weights open

    def _is_too_long(self) -> bool:
        return self.options.bound is not None and self.least > self.options.bound

    def refusal(self) -> PronyError:
        if self._is_too_long():
            error = reasons.too_long(self.least, self.options)
            return error if self.options.noise is not None else type(error)(f"{error} {_ROUNDED}")
        remedy = _ROUNDED if self.options.noise is None else "Check noise=, or pass terms= alone for the best fit."
        if self.too_faint:
            return PrecisionError(
                "a sum of powers fits the form, but its errors leave open whether all of them are there. "
                f"Give exact or longer coefficients. {remedy}"
            )
        return reasons.undetermined(self.least, remedy)

    def is_fit(self, candidate: Candidate | None) -> bool:
        return candidate.fits if candidate else self.measured.explains(self.measured.moments.values)

    def _candidates(self, starts: Iterable[Matrix], count: int, free: bool = True) -> Iterator[Candidate]:
        for vectors in starts:
            report("fitting")
            with suppress(Breakdown):
                candidate = Candidate.of(self.measured, self.problem, vectors, free)
                if len(vectors) > count:
                    strongest = np.argsort(-candidate.sizes)[:count]
                    candidate = Candidate.of(self.measured, self.problem, vectors[strongest], free)
                yield candidate

    def _fitting(self, candidates: Iterable[Candidate]) -> Iterator[Candidate]:
        for start in candidates:
            candidate = start.refined() if start.fits else start.refined(goal=log_norm(self.measured.errors))
            if candidate.fits:
                yield candidate

    def shortest(self) -> Candidate | None:
        """Within the errors. It follows the exact search, and raises where that knows why there is no answer."""
        if self._is_too_long():
            return None
        measured, degree, length = self.measured, self.degree, max(self.least, 1)
        svd, doubt = measured.spectrum((degree - 1) // 2)
        is_flat = (svd.logs > doubt).sum() == length
        # `doubt` is for errors that conspire. Scattered ones of the same size hide this many terms at most.
        plausible = int((svd.logs > doubt - math.log2(4 * len(svd.logs)) / 2).sum())
        cancellation = -math.inf
        for count in range(length, min(plausible, self.options.bound or plausible) + 1):
            spans = islice(from_catalecticant(measured, count, self.rng), TRIES)
            starts = sorted(self._candidates(spans, count), key=_cost)
            for found in self._fitting(starts[: self._affordable(count)]):
                if found.is_determined(found.level):
                    return found
                self.too_faint = True
            if count == length:
                cancellation = max((start.cancellation for start in starts), default=math.inf)
            if self.too_faint:
                break
        if self.dim < 2:
            return None
        essential = Essential.of(measured, self.dim)
        self.least = max(self.least, essential.koszul_bound())
        # Errors of relative size e split a multiple node into powers of size 1/√e or more, which cancel.
        if is_flat and self.least == length and cancellation > (measured.norm - measured.errors.max()) / 3:
            if self.unique or self.dim > 2:
                raise reasons.only_a_limit(self.dim, degree, length)
            self.least = reasons.rank_beyond_limit(self.dim, degree, length)
        elif self._is_too_long():
            return None
        elif (is_flat and self.least == length) or not reasons.has_many(self.dim, degree, self.least):
            # A sum that fits here without being determined is one of a family, however small the errors are.
            zeros = islice(essential.from_kernel(self.least, self.rng), TRIES)
            fits = self._fitting(self._candidates(zeros, self.least))
            return next((fit for fit in fits if fit.is_determined(fit.level)), None)
        elif self.unique:
            raise reasons.many(self.dim, degree, self.least)
        choices = (choice for choice in self._choices(essential, self.least) if choice.fits)
        return min(choices, key=lambda choice: choice.cancellation, default=None)

    def _choices(self, essential: Essential, count: int) -> Iterator[Candidate]:
        starts = from_squares(self.measured, count) if self.degree == 2 else essential.one_of_many(count, self.rng)
        return self._candidates(starts, count, free=False)

    def _affordable(self, count: int) -> int:
        each = _LONG_NUMBERS if self.problem.values.dtype == object else 1
        work = each * len(self.problem) * (count * self.measured.moments.dim) ** 2
        return int(np.clip(_BUDGET / work, _FEWEST_STARTS, _MOST_STARTS))

    def best_fit(self, count: int, known: Candidate | None) -> Candidate | None:
        """The least misfit from several starts: first those of the flattenings, then exchanges."""
        measured, dim = self.measured, self.measured.moments.dim
        if not count:
            return None
        if self.degree == 2 and count > 1:
            if self.unique:
                raise reasons.many(dim, 2, count)
            return next(self._candidates(from_squares(measured, count), count, free=False))
        if count > 1 and count * dim >= monomial_count(dim, self.degree) and not known:
            raise reasons.too_free(count, dim, self.degree, self.least)
        starts = sorted(self._candidates(from_catalecticant(measured, count, self.rng), count), key=_promise)
        if not starts and self.dim > 2:
            zeros = Essential.of(measured, min(self.dim, count)).from_kernel(count, self.rng)
            starts = sorted(self._candidates(zeros, count), key=_cost)
        if known and len(known.vectors) == count:
            starts.insert(0, known)
        fits: list[Candidate] = []
        affordable = self._affordable(count)
        exchanges = self._candidates(self._exchanges(fits, count), count)
        for start in islice(chain(starts[: min(affordable // 2, TRIES)], exchanges), affordable):
            fits.append(start.refined())
            if fits[-1] is min(fits, key=_cost) and fits[-1].is_final:
                break
        best = min(fits, key=_cost, default=None)
        if known is None and not (best and best.is_determined()):
            raise reasons.no_best_fit(count, self.least)
        return best

    def _exchanges(self, fits: list[Candidate], count: int) -> Iterator[Matrix]:
        """In turn: the best fit with its least certain power exchanged for what it leaves out; random forms."""
        measured, backend = self.measured, self.measured.backend
        for _ in range(_MOST_STARTS):
            if fits:
                best = min(fits, key=_cost)
                with suppress(Breakdown):
                    kept = np.delete(best.vectors, (best.gains[0] + self.rng.gumbel(size=count)).argmax(), axis=0)
                    yield np.vstack([kept, best.rest.spectrum(1)[0].range(1).T])
            parts = self.rng.normal(size=(2, count, measured.moments.dim))
            yield backend.cast(parts[0] if self.problem.real else parts[0] + 1j * parts[1])


def _cost(candidate: Candidate) -> float:
    return candidate.cost


def _promise(start: Candidate) -> float:
    """Noise can turn two real forms into a conjugate pair, which no step parts again. So each pair costs a bit."""
    partners = start.fit.model.partners
    return start.cost + (0 if partners is None else int((partners > np.arange(len(partners))).sum()))
