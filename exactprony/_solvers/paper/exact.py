"""Algorithm 2 over an exact field. Guesses of n are tried modulo a prime, where nothing swells."""

from __future__ import annotations

import random
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

from ..._algebra.quotient import Block
from ..._arithmetic.breakdown import Breakdown, Undecided
from ..._arithmetic.exact.field import Field
from ..._arithmetic.exact.rationals import Rationals
from ..._base.indices import simplex, simplex_size
from ..._base.limits import enforce, exceeded, limit
from ..._base.values import is_exact
from ..._samples.blackbox import BlackBox
from ..._samples.grid import describe
from ..._samples.samples import SampleSet
from ..._theory.algorithm import Measurements, Run, algorithm_2
from ...errors import InconsistentSamples, PronyError
from ..exact.conclusion import PRIMES_TRIED, Misfit, first_fit, judge, outcome_of_tables
from ..exact.promises import UNCHECKED_DEGREE
from ..exact.splitting import FIRST_PRIME, Splitter
from ..exact.table import NotExact, Residues, Table, commute, first_misfit, table_of
from ..options import Options
from ..plan import further_rounds, proof_points
from ..spare import outnumber_parameters
from ..sums import Outcome
from .guesses import rising, widest_guess

_DEGENERATE_RUNS = 5  # once n is large enough, every run modulo the caller's prime degenerates alike
_MOST_TERMS_IN_FRACTIONS = 30  # beyond, the tables' entries have thousands of digits and the nodes' still few


def measurements(table: Table) -> Measurements:
    return Measurements(
        table.points, table.values, table.field, lambda at: (table.field.kernel(table.values[at]), None)
    )


def degenerate(modulus: int | None) -> PronyError:
    where = f"modulo {modulus}" if modulus else "on these samples"
    return PronyError(
        f"the inner product degenerates {where}, so Algorithm 2 finds no orthogonal bases. Use method='auto'."
    )


@dataclass(frozen=True)
class Trial:
    """A run modulo a prime. Its rank is a lower bound for every sum that fits, also over the samples' own field."""

    ranks: tuple[int, ...] = (0,)
    finished: bool = False
    fits: bool = False
    degenerate: bool = False

    @property
    def degree(self) -> int:
        return len(self.ranks) - 2


def _reduced(table: Table, rng: random.Random) -> Residues:
    for _ in range(PRIMES_TRIED - 1):
        with suppress(Breakdown):
            return table.reduced(rng)
    return table.reduced(rng)


def _trial(table: Table, n: int, rng: random.Random) -> Trial:
    residues = _reduced(table, rng)
    try:
        run: Run[Block] = Run.of(algorithm_2(measurements(residues), n, lambda block: block))
    except Breakdown:
        return Trial(finished=True, degenerate=True)
    ranks = run.steps[-1].basis.ranks if run.steps else (0,)
    if run.answer is None:
        return Trial(ranks)
    return Trial(ranks, True, first_misfit(run.answer, residues) is None and commute(run.answer, residues.field, rng))


def conclude(whole: Table, table: Table, n: int, samples: SampleSet, options: Options) -> Outcome | Misfit:
    """Algorithm 2 on `whole`, with its answer checked on `table`."""
    terms_of = partial(outcome_of_tables, table=table, samples=samples, options=options)
    try:
        run = Run.of(algorithm_2(measurements(whole), n, terms_of))
    except Breakdown as failure:
        raise degenerate(options.modulus) from failure
    if not isinstance(run.answer, Outcome):
        return run.answer or Misfit(None, "the ranks do not repeat")
    return replace(run.answer, basis=run.steps[-1].basis)


def _lifted(table: Table, n: int, rank: int, samples: SampleSet, options: Options) -> Outcome | None:
    """Algorithm 2 modulo primes, with the nodes and coefficients lifted to fractions, and then checked exactly."""

    def over(field: Field) -> Block:
        residues = table if field is table.field else table.mapped(field, field)
        run: Run[Block] = Run.of(algorithm_2(measurements(residues), n, lambda block: block))
        if run.answer is None:
            raise Undecided("the ranks do not repeat modulo this prime")
        return run.answer

    splitter = Splitter(over, table.field, rank, random.Random(options.seed))
    found = first_fit(chain(splitter.quick(FIRST_PRIME), splitter.thorough()), [table], samples.grid)
    return judge(found[0], table, samples, options) if found and found[0].size == rank else None


def _answer(trial: Trial, table: Table, n: int, samples: SampleSet, options: Options) -> Outcome | None:
    n = max(trial.degree, 0) if options.degree is None else n
    if isinstance(table.field, Rationals) and trial.ranks[-1] > _MOST_TERMS_IN_FRACTIONS:
        return _lifted(table, n, trial.ranks[-1], samples, options)
    outcome = conclude(table, table, n, samples, options)
    return outcome if isinstance(outcome, Outcome) else None


def solve_samples(samples: SampleSet, options: Options, need_spare: bool = False) -> Outcome | None:
    """None if no n that the samples allow gives a sum that fits them, within the caller's bounds."""
    table, rng = table_of(samples, options.modulus), random.Random(options.seed)
    dim, most, widest = samples.dim, options.most_terms(samples.dim), widest_guess(samples.points.simplex_degree())
    guesses = rising(0, widest) if options.degree is None else [options.degree, *rising(0, min(options.degree, widest))]
    for n in guesses:
        trial = _trial(table, n, rng)
        rank = trial.ranks[-1]
        if most is not None and rank > most:
            break
        if trial.fits:
            spare = outnumber_parameters(len(samples), rank, dim)
            if not spare and (need_spare or (most is None and rank > UNCHECKED_DEGREE)):
                break
            if outcome := _answer(trial, table, n, samples, options):
                return outcome
        if most is None and rank > limit("terms"):
            break
    return None


def _table(box: BlackBox, options: Options) -> Table:
    if not all(map(is_exact, box.values.values())):
        raise NotExact
    return table_of(box.samples(), options.modulus)


def _tested(box: BlackBox, n: int, options: Options, rng: random.Random) -> Trial:
    """Sample until the ranks repeat, and then wherever the answer should be tested."""
    for top in rising(1, n + 1) if options.degree is not None else [n + 1]:
        enforce("evaluations", simplex_size(box.dim, n + top), "the callable would be evaluated {} times")
        box.sample(simplex(box.dim, n + top))
        if (trial := _trial(_table(box, options), n, rng)).finished:
            break
    if trial.fits:
        for _ in further_rounds(box, 2 * trial.degree + 2, options.seed, zero=not trial.ranks[-1]):
            if not (trial := _trial(_table(box, options), n, rng)).fits:
                return trial
        box.sample(proof_points(box, options, trial.ranks[-1], lambda: trial.degree))
        return _trial(_table(box, options), n, rng)
    return trial


def solve_black_box(box: BlackBox, options: Options) -> Outcome:
    """Raises NotExact if the callable returns a rounded value."""
    rng, most = random.Random(options.seed), options.most_terms(box.dim)
    last = limit("terms") if most is None else max(most - 1, 0)  # r nodes have deg N < r
    degenerated = 0
    for n in rising(0, last) if options.degree is None else [options.degree]:
        trial = _tested(box, n, options, rng)
        if (degenerated := degenerated + 1 if trial.degenerate else 0) == _DEGENERATE_RUNS:
            break
        if trial.ranks[-1] > (limit("terms") if most is None else most):
            break
        if trial.fits and (outcome := _answer(trial, _table(box, options), n, box.samples(), options)):
            return outcome
    if trial.degenerate:
        raise degenerate(options.modulus)
    if most is None:
        raise exceeded("terms", f"the callable is no sum of fewer than {max(trial.ranks[-1], n)} exponentials")
    point, evidence = None, f"the ranks reach {trial.ranks[-1]}"
    if trial.ranks[-1] <= most:  # a misfit modulo a prime proves nothing
        table = _table(box, options)
        if isinstance(last_word := conclude(table, table, n, box.samples(), options), Outcome):
            return last_word
        point = None if last_word.index is None else box.grid.point(last_word.index)
        evidence = f"its answer misses the sample at {describe(point)}" if point else last_word.reason
    raise InconsistentSamples(
        f"no exponential sum with {options.promise} fits: Algorithm 2 with n = {n} would find it, but {evidence}. "
        "Raise the bound, or pass noise= if the values are rounded.",
        point=point,
    )
