"""The entries to the paper's route, `method="hbasis"`.

On a callable, and on samples that fill a large enough simplex, Algorithm 2 stands alone. Other samples may still
determine the sum: `fast` then finds it, and the algorithm runs on the samples as that sum continues them.
"""

from __future__ import annotations

from collections.abc import Callable

from ..._algebra.quotient import degree_of
from ..._samples.blackbox import BlackBox
from ..._samples.samples import SampleSet
from ...errors import InconsistentSamples, NotEnoughSamples, PrecisionError
from ..exact.table import table_of
from ..options import Options
from ..sums import Outcome
from . import exact
from .retrace import continued_table, lacking, rows_for

exact_black_box = exact.solve_black_box


def exact_samples(
    samples: SampleSet, options: Options, fast: Callable[[], Outcome], need_spare: bool = False
) -> Outcome:
    if alone := exact.solve_samples(samples, options, need_spare):
        return alone
    if need_spare and samples.points.is_sequence:  # a simplex, and one that any sum with a spare sample fits into
        raise NotEnoughSamples("no sum fits exactly with a sample to spare. Measure more.")
    known = fast()
    n, table = rows_for(known, options.degree), table_of(samples, options.modulus)
    outcome = exact.conclude(continued_table(table, known.sum, lacking(known, n)), table, n, samples, options)
    assert isinstance(outcome, Outcome), "with n ≥ deg N, Algorithm 2 finds the sum of its samples"
    return outcome


def rounded_samples(samples: SampleSet, options: Options, fast: Callable[[], Outcome]) -> Outcome:
    from ..inexact import solve  # these bring in SciPy, which exact samples never need
    from . import floating

    alone: Outcome | None = None
    try:
        alone = solve.solve_samples(samples, options, floating.solve)
    except (NotEnoughSamples, PrecisionError, InconsistentSamples) as error:
        failure = error
    else:
        # A fit from a small simplex among many other samples may lack terms that only those show.
        if alone.status != "fitted" or samples.points.simplex_degree() == samples.indices.sum(axis=1).max():
            return alone
    known = fast()
    found, n = known.sum, rows_for(known, options.degree)
    if samples.points.simplex_degree() > 2 * degree_of(found.hilbert_function):
        if alone:
            return alone
        raise PrecisionError(
            f"Algorithm 2 does not find the {found.hilbert_function[-1]} terms that method='auto' does: {failure}"
        ) from failure
    with found.backend.context():
        outcome = floating.attempt(
            floating.continued_window(found, n, lacking(known, n)), found.hilbert_function[-1], options
        )
    if outcome is None or (outcome.status == "fitted" != known.status):
        raise PrecisionError(
            "the samples fill no large enough simplex, and their continuation is too uncertain for Algorithm 2. "
            "Use method='auto', or measure whole degrees."
        )
    return outcome


def rounded_black_box(box: BlackBox, options: Options, machine: bool) -> Outcome:
    from ..inexact import adaptive
    from . import floating

    return adaptive.solve_black_box(box, options, machine, floating.solve)
