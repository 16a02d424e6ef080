"""The route through generators in an exact field."""

from __future__ import annotations

import random
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from ..._algebra.quotient import Block
from ..._algebra.vandermonde import power_products
from ..._arithmetic.breakdown import Breakdown
from ..._arithmetic.exact.construction import field_of
from ..._arithmetic.exact.field import Field
from ..._arithmetic.protocol import Matrix, objects
from ..._base.indices import Index, as_array
from ..._base.limits import limit
from ..._base.values import is_exact, is_printed
from ..._ideals.generators import InfinitelyManyZeros, tables_of_generators
from ..._samples.samples import SampleSet
from ..exact.conclusion import Misfit, fitted_block, judge, sums_of_tables
from ..exact.exact_sum import ExactSum
from ..exact.table import Table, exact_value, first_misfit
from ..options import Options, as_points
from ..sums import Outcome
from ..verdict import verdict
from .windows import WIDEST, hankel_places, window_chains


@dataclass(frozen=True)
class Stack:
    """Signals in one field, and nodes that they are known to have, a row each."""

    signals: Sequence[Table]
    known: Matrix

    @classmethod
    def of(cls, signals: Sequence[SampleSet], options: Options) -> Stack:
        dim = signals[0].dim
        given = [] if options.known_nodes is None else as_points(options.known_nodes, dim, "known_nodes")
        nodes = (tuple(int(z) if isinstance(z, float) and z.is_integer() else z for z in node) for node in given)
        known = [z for node in dict.fromkeys(nodes) if all(is_exact(z) or is_printed(z) for z in node) for z in node]
        values = [value for samples in signals for value in samples.data]
        field, elements = field_of([exact_value(value) for value in values + known], options.modulus)
        rest = iter(elements)
        tables = [Table(field, samples.points, objects(islice(rest, len(samples)))) for samples in signals]
        return cls(tables, objects(rest).reshape(-1, dim))

    @property
    def field(self) -> Field:
        return self.signals[0].field

    def matrix(self, window: Sequence[Index]) -> Matrix:
        """The Hankel matrices one above the other, then a row of powers for each known node."""
        blocks = [signal.values[hankel_places(signal.points, window)] for signal in self.signals]
        powers = power_products(self.known, as_array(window, self.known.shape[1])).T
        return np.vstack([*blocks, self.field.array(powers.flat).reshape(powers.shape)])

    def reduced(self, rng: random.Random) -> Stack:
        """Modulo a random prime, where all is cheap. That only chooses the windows to try."""
        with suppress(Breakdown):
            residues, into = self.field.reduction(rng)
            if residues is self.field:
                return self
            known = objects(map(into, self.known.flat)).reshape(self.known.shape)
            return Stack([signal.mapped(residues, into) for signal in self.signals], known)
        return self

    def rank(self, window: Sequence[Index]) -> int:
        return len(self.field.pivots(self.matrix(window)))

    def minor(self, window: Sequence[Index]) -> Matrix:
        """A nonsingular part of the matrix that has its whole rank."""
        matrix = self.matrix(window)
        columns = matrix[:, self.field.pivots(matrix)]
        return columns[self.field.pivots(columns.T)]

    def fitting_block(self, window: Sequence[Index]) -> Block | None:
        """The tables of the kernel's ideal, with a functional for each signal, if those give all the samples."""
        generators = [dict(zip(window, column)) for column in self.field.kernel(self.matrix(window)).T]
        try:
            quotient = tables_of_generators(generators, len(window[0]), self.field)
        except InfinitelyManyZeros:
            return None
        if (block := fitted_block(quotient.tables, quotient.one, self.signals)) is None:
            return None
        own = (replace(block, functional=row[None]) for row in block.functional)
        return block if all(first_misfit(*pair) is None for pair in zip(own, self.signals)) else None


@dataclass(frozen=True)
class Shared:
    """A sum for each signal, checked on all its samples, and the largest minor of the matrix that gave the nodes."""

    sums: list[ExactSum]
    minor: Matrix  # no fewer nodes than its size fit; if there are just so many, no others do
    independent: list[int]  # signals of which the others are combinations


def shared_sums(stack: Stack, samples: SampleSet, options: Options) -> Shared | None:
    """The sums on the zeros of the first kernel that has finitely many and fits. `samples` gives the grid."""
    modular = stack.reduced(random.Random(options.seed))
    for window in _windows_with_kernel(modular):
        # Modulo a prime nothing swells, so a kernel that leads nowhere is given up there.
        if modular is not stack and modular.fitting_block(window) is None:
            continue
        if (block := stack.fitting_block(window)) is None:
            continue
        if not isinstance(sums := sums_of_tables(block, stack.signals, samples.grid, options.seed), Misfit):
            return Shared(sums, stack.minor(window), stack.field.pivots(block.functional.T))
    return None


def _windows_with_kernel(stack: Stack) -> Iterator[list[Index]]:
    dim = stack.known.shape[1]
    # Rows that are all independent show nothing, unless other signals or known nodes stand in for more of them.
    alone = len(stack.signals) == 1 and not len(stack.known)
    for chain in window_chains([signal.points for signal in stack.signals], WIDEST if dim > 1 else limit("terms") + 1):
        first = bisect_left(chain, True, key=lambda window: stack.rank(window) < len(window))
        for window in chain[first : first + 1 if dim == 1 else None]:
            if not alone or stack.rank(window) < len(stack.matrix(window)):
                yield window


def solve_samples(samples: SampleSet, options: Options) -> Outcome | None:
    stack = Stack.of([samples], options)
    if (shared := shared_sums(stack, samples, options)) is None:
        return None
    [found], [table], known = shared.sums, stack.signals, len(stack.known)
    if len(shared.minor) == found.size:
        return judge(found, table, samples, options, known=known, minors=lambda: [shared.minor])
    # A shorter sum is not ruled out, so no bound proves this one.
    outcome = judge(found, table, samples, options, known=known)
    return replace(outcome, status=verdict(found, samples, outcome.residual, known=known).status)
