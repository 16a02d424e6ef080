"""Where every exact route ends: from multiplication tables to a sum that is checked against all samples, and judged."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import sympy

from ..._algebra.quotient import Block
from ..._algebra.vandermonde import Monomials
from ..._arithmetic.breakdown import Breakdown, Impossible, Undecided
from ..._arithmetic.exact.field import Field
from ..._arithmetic.exact.rationals import Rationals
from ..._arithmetic.protocol import Matrix, objects
from ..._base.indices import Index, as_array, as_tuples, graded_order
from ..._samples.grid import Grid
from ..._samples.samples import SampleSet
from ..options import Options
from ..sums import Outcome
from ..verdict import verdict
from .conditions import assumed_nonzero, require_nonsingular
from .exact_sum import ExactSum
from .promises import is_unique, require_known_nodes
from .splitting import FIRST_PRIME, Orbits, Splitter
from .table import Residues, Table, commute, first_misfit, has_samples

PRIMES_TRIED = 6  # a random prime of 62 bits is unlucky about once in 10^15 runs


@dataclass(frozen=True)
class Misfit:
    """Why tables are not those of the samples. `index` is a sample that they get wrong, if one is known."""

    index: Index | None
    reason: str


def outcome_of_tables(
    block: Block, table: Table, samples: SampleSet, options: Options, *, known: int = 0
) -> Outcome | Misfit:
    """The sum λ·M^α·e, if it has these samples. `known` of its nodes were given, not found."""
    found = sums_of_tables(block, [table], samples.grid, options.seed)
    return found if isinstance(found, Misfit) else judge(found[0], table, samples, options, known=known)


def fitted_block(tables: Sequence[Matrix], one: Matrix, signals: Sequence[Table]) -> Block | None:
    """With the functional of each signal that its lowest samples give, or None if they do not determine it."""
    block, rows = Block(tables, one, one.T), []
    for signal in signals:
        field, order = signal.field, graded_order(signal.points.indices)
        for count in (2 * len(one), len(order)):
            images = block.images(signal.points.indices[order[:count]], field)
            if len(pivots := field.pivots(images)) == len(one):
                break
        else:
            return None
        rows.append(field.solve(images[:, pivots].T, signal.values[order[pivots], None]).T)
    return replace(block, functional=np.vstack(rows))


def sums_of_tables(block: Block, signals: Sequence[Table], grid: Grid, seed: int | None) -> list[ExactSum] | Misfit:
    """A sum for each of the block's functionals, checked against the signal of the same place.

    All have the same orbits, without those that no signal has. A weight may be 0, and a multiple node has each
    signal's own multiplicity.
    """
    field, rng = signals[0].field, random.Random(seed)
    modular, residues = _reduced(block, signals, rng)
    if not commute(modular, residues[0].field, rng):
        return Misfit(None, "the tables do not commute")

    def over(home: Field) -> Block:
        return modular if home is residues[0].field else block if home is field else block.mapped(home.array)

    splitter = Splitter(over, field, len(block.one), rng)

    def checked(candidates: Iterable[Orbits]) -> list[ExactSum] | None:
        genuine = (orbits for orbits in candidates if not isinstance(field, Rationals) or _has_traces(orbits, block))
        return first_fit(genuine, signals, grid)

    if any(signal.reaches_far for signal in signals) and (misfit := _misfit(modular, residues)):
        return misfit
    if found := checked(splitter.quick(residues[0].field)):
        return found
    if misfit := _misfit(modular, residues):
        return misfit
    with suppress(Impossible):
        if found := checked(splitter.thorough()):
            return found
    return _misfit(block, signals) or Misfit(None, "the tables are those of no quotient ring")


def _reduced(block: Block, signals: Sequence[Table], rng: random.Random) -> tuple[Block, list[Residues]]:
    field = signals[0].field
    for attempt in range(PRIMES_TRIED):
        with suppress(Breakdown):
            residues, into = (
                (FIRST_PRIME,) * 2 if isinstance(field, Rationals) and not attempt else field.reduction(rng)
            )
            modular = block if residues is field else block.mapped(lambda entries: objects(map(into, entries)))  # noqa: B023
            return modular, [signal.mapped(residues, into) for signal in signals]
    raise Undecided("every prime that was tried divides a denominator")


def _misfit(block: Block, signals: Sequence[Table]) -> Misfit | None:
    for row, signal in zip(block.functional, signals):
        if (index := first_misfit(replace(block, functional=row[None]), signal)) is not None:
            return Misfit(index, "the sum of the tables misses a sample")
    return None


def _has_traces(orbits: Orbits, block: Block) -> bool:
    """Few samples may not show that a node lifted to the wrong fraction. The tables' traces do."""
    rational = [own[0] for own in orbits if own[0].extension is None]
    return len(rational) < len(orbits) or all(
        sum(orbit.node[axis] * orbit.multiplicity for orbit in rational) == np.trace(table)
        for axis, table in enumerate(block.tables)
    )


def first_fit(candidates: Iterable[Orbits], signals: Sequence[Table], grid: Grid) -> list[ExactSum] | None:
    """The first candidate that gives every sample of every signal exactly."""
    field = signals[0].field
    for orbits in candidates:
        present = [own for own in orbits if not all(orbit.is_absent for orbit in own)]
        sums = [ExactSum(field, [own[k].trimmed(field) for own in present], grid) for k in range(len(signals))]
        if all(has_samples(found.orbits, signal) for found, signal in zip(sums, signals)):
            return sums
    return None


def judge(
    found: ExactSum,
    table: Table,
    samples: SampleSet,
    options: Options,
    *,
    known: int = 0,
    minors: Callable[[], list[Matrix]] | None = None,
) -> Outcome:
    """Hold a checked sum to the caller's promises, and give it its status and conditions.

    `minors` gives nonsingular Hankel matrices of the samples that have the sum's size, if the route knows some.
    """
    sampled = cache(minors or (lambda: _sampled_minor(found, table, random.Random(options.seed))))

    def all_minors() -> Iterator[Matrix]:
        yield from sampled() or _own_minor(found)

    # Relations among the constants could make the sum shorter, and then it would prove and refute nothing.
    require_nonsingular(found.backend, all_minors(), proof=options.most_terms(samples.dim) is not None)
    unique = is_unique(found, table.points, options, lambda: bool(minors or not found.size or sampled()))
    require_known_nodes(found, options)
    outcome = verdict(found, samples, sympy.S.Zero, unique=unique, known=known)
    return replace(outcome, conditions=assumed_nonzero(found, all_minors()))


def _sampled_minor(found: ExactSum, table: Table, rng: random.Random) -> list[Matrix]:
    """A minor of the samples that shows that no shorter sum fits, if the sum's first monomials have one."""
    basis, points = found.quotient.standard_monomials(table.field), table.points
    rows = as_tuples(points.indices[points.anchors(basis, graded_order(points.indices))])
    if basis and rows:
        with suppress(Undecided):
            residues = table.reduced(rng)
            if len(pivots := residues.field.pivots(residues.hankel(rows, basis).T)) == len(basis):
                return [table.hankel([rows[k] for k in pivots], basis)]
    return []


def _own_minor(found: ExactSum) -> list[Matrix]:
    """The sum's own Hankel matrix on a basis, which is singular only if a term is absent."""
    if not found.size or any(orbit.is_absent for orbit in found.orbits):
        return []
    basis = as_array(found.quotient.standard_monomials(found.backend), found.grid.dim)
    sums = (basis[:, None] + basis).reshape(-1, found.grid.dim)
    return [found.quotient.values(Monomials(sums)).reshape(found.size, found.size)]
