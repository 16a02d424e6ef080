"""The route through generators in an exact field."""

from __future__ import annotations

import random
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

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
from ..exact.table import Table, exact_value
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
        known = [z for node in dict.fromkeys(given) if all(is_exact(z) or is_printed(z) for z in node) for z in node]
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
        """Modulo a random prime, where ranks are cheap. They only choose the windows to try."""
        with suppress(Breakdown):
            residues, into = self.field.reduction(rng)
            known = objects(map(into, self.known.flat)).reshape(self.known.shape)
            return Stack([signal.mapped(residues, into) for signal in self.signals], known)
        return self

    def rank(self, window: Sequence[Index]) -> int:
        return len(self.field.pivots(self.matrix(window)))


@dataclass(frozen=True)
class Shared:
    """A sum for each signal, checked on all its samples, and the matrix whose kernel gave their nodes."""

    sums: list[ExactSum]
    matrix: Matrix
    rank: int  # no fewer nodes fit; if there are just so many, no others do
    independent: list[int]  # signals of which the others are combinations


def shared_sums(stack: Stack, samples: SampleSet, options: Options) -> Shared | None:
    """The sums on the zeros of the first kernel that has finitely many and fits. `samples` gives the grid."""
    field = stack.field
    for window in _windows_with_kernel(stack.reduced(random.Random(options.seed))):
        kernel = field.kernel(matrix := stack.matrix(window))
        try:
            quotient = tables_of_generators([dict(zip(window, column)) for column in kernel.T], samples.dim, field)
        except InfinitelyManyZeros:
            continue
        if (block := fitted_block(quotient.tables, quotient.one, stack.signals)) is None:
            continue
        if not isinstance(sums := sums_of_tables(block, stack.signals, samples.grid, options.seed), Misfit):
            return Shared(sums, matrix, len(window) - kernel.shape[1], field.pivots(block.functional.T))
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
    if shared.rank == found.size:
        return judge(found, table, samples, options, known=known, minors=lambda: [_minor(shared.matrix, stack.field)])
    # A shorter sum is not ruled out, so no bound proves this one.
    outcome = judge(found, table, samples, options, known=known)
    return replace(outcome, status=verdict(found, samples, outcome.residual, known=known).status)


def _minor(matrix: Matrix, field: Field) -> Matrix:
    columns = matrix[:, field.pivots(matrix)]
    return columns[field.pivots(columns.T)]
