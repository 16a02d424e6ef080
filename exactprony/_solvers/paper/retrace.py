"""Algorithm 2 on the samples of a sum that is already known, whichever route found it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..._algebra.quotient import Block, degree_of
from ..._algebra.vandermonde import Monomials
from ..._arithmetic.breakdown import Breakdown
from ..._base.indices import IndexSet, Indices, as_array, least_degree, simplex
from ..._theory.algorithm import Measurements, Run, algorithm_2
from ...errors import PrecisionError
from ..exact.exact_sum import ExactSum
from ..exact.table import Table, table_of
from ..sums import ExponentialSum, Outcome
from . import exact

_ROWS_IF_ROUNDED = 120  # rounded samples fix the kernel the better, the more of them the rows reach


@dataclass(frozen=True)
class Retrace:
    n: int
    run: Run[Block]
    supplied: Indices  # where the samples were continued by the sum


def rows_for(outcome: Outcome, promised: int | None = None) -> int:
    """The n to use: the least above deg N, or the caller's promise, as far as the samples reach; deg N at least."""
    points, degree = outcome.samples.points, degree_of(outcome.sum.hilbert_function)
    wanted = degree + 1 if outcome.sum.exact else max(degree + 1, least_degree(points.dim, _ROWS_IF_ROUNDED + 1) - 1)
    return max(0, degree, min(wanted if promised is None else promised, points.simplex_degree() - degree - 1))


def lacking(outcome: Outcome, n: int) -> Indices:
    """The paper's matrices need whole degrees. A box or a cross may determine the sum without holding them."""
    points, degree = outcome.samples.points, degree_of(outcome.sum.hilbert_function)
    return as_array(points.lacking(simplex(points.dim, n + degree + 1)), points.dim)


def continued_table(table: Table, found: ExponentialSum, indices: Indices) -> Table:
    if not len(indices):
        return table
    values = table.field.array(found.quotient.values(Monomials(indices)))
    return Table(
        table.field, IndexSet(np.vstack([table.points.indices, indices])), np.concatenate([table.values, values])
    )


def retraced(outcome: Outcome, n: int, apolar: bool = False) -> Retrace:
    """With the caller's n, even one that is too small. The numbers are to be used in their back end's context."""
    found = outcome.sum
    supplied, size, degree = lacking(outcome, n), found.hilbert_function[-1], degree_of(found.hilbert_function)
    samples: Measurements
    try:
        with found.backend.context():
            if isinstance(found, ExactSum):
                table = table_of(outcome.samples, found.modulus or None)
                samples = exact.measurements(continued_table(table, found, supplied))
            else:
                from .floating import continued_window  # brings in SciPy

                window = continued_window(found, n, supplied)
                samples = window.measurements(size) if n >= degree else window.samples.measurements(size)
            run: Run[Block] = Run.of(algorithm_2(samples, n, lambda block: block, apolar))
    except Breakdown as failure:
        if found.exact:
            raise exact.degenerate(found.modulus) from failure
        raise PrecisionError(f"the paper's steps fail at this precision: {failure}. Give more digits.") from failure
    if run.answer is None or (n >= degree and len(run.answer.one) != size):
        raise PrecisionError(f"the ranks of F[{n},k] do not repeat at {size} at this precision. Give more digits.")
    return Retrace(n, run, supplied)
