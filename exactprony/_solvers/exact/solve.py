"""The exact route: a rank profile modulo a prime, orbits over the samples' field, and the check."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import TypeVar

import numpy as np

from ..._arithmetic.breakdown import Breakdown
from ..._arithmetic.exact.rationals import Rationals
from ..._base.indices import Index
from ..._base.limits import exceeded, limit, limits
from ..._samples.blackbox import BlackBox
from ..._samples.grid import Grid, describe
from ..._samples.samples import SampleSet
from ...errors import InconsistentSamples, LimitExceeded, NotEnoughSamples, PronyError
from ..options import Options
from ..spare import outnumber_parameters
from ..sums import Outcome
from .adaptive import Sampler
from .conclusion import PRIMES_TRIED, judge
from .exact_sum import ExactSum
from .fitting import Candidate
from .promises import UNCHECKED_DEGREE, not_enough
from .recurrence import shortest_recurrence
from .refutation import HOW_TO_FIT, Refuted
from .search import Search
from .splitting import FIRST_PRIME
from .table import Residues, Table, table_of

T = TypeVar("T")

# A sequence needs no matrix, so its order may be this many times the limit on terms. Outside prime fields, its
# values then have 30,000 digits or more, unless all nodes are roots of unity.
_SEQUENCE_ALLOWANCE = 16
_ALWAYS = 8  # terms; so few are computed even with no sample to spare
_UNCHECKED_SHARE = 8  # more get this part of the limit on digits, which is reached in about a second
_LONG = 10_000  # samples; of more, the first ones are tried before all are converted


def solve_samples(samples: SampleSet, options: Options, need_spare: bool = False) -> Outcome:
    """With `need_spare`, give up before the costly steps if the answer would be unchecked."""
    grid, longest = samples.grid, _longest_order(samples.dim, options)
    if longest is not None and len(samples) > max(_LONG, 2 * longest + 2) and samples.points.is_sequence:
        indices = np.arange(2 * longest + 2)[:, None]
        data = [samples.data[place] for place in samples.points.find(indices).tolist()]
        head = table_of(SampleSet(grid, indices, data), options.modulus)
        _with_primes(lambda residues, rng: _recurrence(head, residues, grid, options, rng), head, grid, options)
    table = table_of(samples, options.modulus)

    def attempt(residues: Residues, rng: random.Random) -> Outcome:
        for candidate in _candidates(table, residues, grid, options, rng):
            if (found := _sum_of(candidate, options, need_spare)) is not None:
                return _outcome(found, candidate, samples, options)
        raise AssertionError("the candidates end in a refusal")

    return _with_primes(attempt, table, grid, options, trust_refusal=need_spare)


def solve_black_box(box: BlackBox, options: Options) -> Outcome:
    def attempt(rng: random.Random, first: bool) -> Outcome:
        candidate = Sampler(box, options, rng, first).candidate()
        return _outcome(candidate.quick_sum() or candidate.thorough_sum(), candidate, box.samples(), options)

    return _until_decided(attempt, box.grid, options)


def _outcome(found: ExactSum, candidate: Candidate, samples: SampleSet, options: Options) -> Outcome:
    return judge(found, candidate.table, samples, options, minors=lambda: candidate.profile.minors(candidate.table))


def _longest_order(dim: int, options: Options) -> int | None:
    """The order at which the search for a recurrence ends."""
    most = options.most_terms(dim)
    return _SEQUENCE_ALLOWANCE * limit("terms") if most is None and options.modulus is None else most


def _recurrence(table: Table, residues: Residues, grid: Grid, options: Options, rng: random.Random) -> Candidate:
    most, longest = options.most_terms(1), _longest_order(1, options)
    profile, end = shortest_recurrence(residues, longest, locate=most is not None)
    candidate = Candidate(profile, table, grid, rng)
    if end is None:
        return candidate
    if most is None:
        cause = f"no exponential sum of up to {longest:,} terms fits exactly ({HOW_TO_FIT})"
        raise exceeded("terms", f"{cause}. A sequence may have {_SEQUENCE_ALLOWANCE} times the limit on terms")
    raise candidate.late_refutation(end, most)


def _candidates(
    table: Table, residues: Residues, grid: Grid, options: Options, rng: random.Random
) -> Iterator[Candidate]:
    """Profiles that force a sum, the cheapest first. When the caller has rejected all, the refusal is raised."""
    most = options.most_terms(grid.dim)
    missing: list[Index]
    if table.is_sequence:
        candidate = _recurrence(table, residues, grid, options, rng)
        least, missing = candidate.size, [(k,) for k in range(len(table.points), 2 * candidate.size)]
        if not missing:
            yield candidate
    else:
        search = Search(residues, most, rng)
        for profile in search.profiles():
            if profile.modular is not None:
                yield (candidate := Candidate(profile, table, grid, rng))
                if candidate.size == most and candidate.modular_misfit is not None:
                    raise candidate.refutation(candidate.modular_misfit)
        least, missing = len(search.largest), search.missing()
    cause = f"the {len(table.points)} samples do not determine the sum: it has at least {least} terms"
    raise not_enough(cause, least, missing, grid)


def _sum_of(candidate: Candidate, options: Options, need_spare: bool) -> ExactSum | None:
    """The candidate's sum, or None if it does not fit."""
    points, rank = candidate.table.points, candidate.size
    spare = outnumber_parameters(len(points), rank, points.dim)
    if (spare or not need_spare) and (found := candidate.quick_sum()):
        return found
    if candidate.modular_misfit is not None:
        return None
    if need_spare and not spare:
        raise NotEnoughSamples("no sample is left to check the sum. Measure more.")
    if spare or rank <= _ALWAYS or options.most_terms(points.dim) is not None:
        return candidate.thorough_sum()
    if rank <= limit("terms"):
        with suppress(LimitExceeded), limits(terms=UNCHECKED_DEGREE, digits=1 + limit("digits") // _UNCHECKED_SHARE):
            return candidate.thorough_sum()
    elif found := candidate.taller_sum():
        return found
    cause = f"any {len(points)} numbers fit {rank} terms, and these show no shorter sum "
    cause += f"(to compute the long one all the same, pass terms={rank})"
    raise not_enough(cause, rank, [(int(points.extent[0]), *[0] * (points.dim - 1))], candidate.grid)


def _with_primes(
    attempt: Callable[[Residues, random.Random], T],
    table: Table,
    grid: Grid,
    options: Options,
    trust_refusal: bool = True,
) -> T:
    """Rational samples are first taken modulo the fast prime. Anyone can know that one, so it refuses nothing."""

    def reduced(rng: random.Random, first: bool) -> T:
        if first and isinstance(table.field, Rationals):
            try:
                return attempt(table.mapped(FIRST_PRIME, FIRST_PRIME), rng)
            except NotEnoughSamples:
                if trust_refusal:
                    raise
        rng.seed(f"{rng.random()} {table.fingerprint()}")  # so that no samples are made for the next prime either
        return attempt(table.reduced(rng), rng)

    return _until_decided(reduced, grid, options)


def _until_decided(attempt: Callable[[random.Random, bool], T], grid: Grid, options: Options) -> T:
    rng = random.Random(options.seed)
    for count in range(PRIMES_TRIED):
        try:
            return attempt(rng, not count)
        except Breakdown as failure:
            last = failure
        except Refuted as refutation:
            point = grid.point(refutation.index)
            raise InconsistentSamples(
                f"no exponential sum with {options.promise} fits: the sample at {describe(point)} refutes it. "
                f"Check that sample, or raise the bound; or, {HOW_TO_FIT}.",
                point=point,
            ) from None
    raise PronyError(
        f"exact elimination broke down: {last}. Try another seed=, and please report these samples."
    ) from last
