"""Tests the paper's results on the samples of a sum."""

from __future__ import annotations

from dataclasses import replace

from ..._algebra.quotient import Block
from ..._arithmetic.breakdown import Breakdown
from ..._ideals.records import Claim
from ..._theory.algorithm import Measurements, Run, algorithm_2
from ..exact.table import table_of
from ..inexact.floating_sum import FloatingSum
from ..sums import Outcome
from . import exact
from .claims import CLAIMS, tested
from .example import Example
from .floating import Rounded
from .ideal import ideal_of_sum


def _measurements(outcome: Outcome) -> Measurements:
    """Only what was sampled: values continued from the sum would confirm nothing."""
    found = outcome.sum
    if not isinstance(found, FloatingSum):
        return exact.measurements(table_of(outcome.samples, found.modulus or None))
    assert found.problem is not None
    samples = Rounded.of(found.problem)
    return replace(samples.measurements(), values=samples.values)  # in the scale of the sum's own weights


def example_of(outcome: Outcome, n: int) -> Example:
    samples = _measurements(outcome)
    example = Example(samples, outcome.samples.grid, n, ideal_of_sum(outcome.sum), None, None)
    try:
        run: Run[Block] = Run.of(algorithm_2(samples, n, lambda block: block))
    except Breakdown as failure:
        return replace(example, obstacle=f"Algorithm 2 breaks down: {failure}.")
    if run.answer is None:
        return replace(example, obstacle=f"Algorithm 2 needs all samples up to degree {n + len(run.steps)}.")
    return replace(example, found=run.steps[-1].basis, tables=run.answer)


def verified(outcome: Outcome, n: int) -> list[Claim]:
    with outcome.sum.backend.context():
        example = example_of(outcome, n)
        return [tested(name, example) for name in CLAIMS]
