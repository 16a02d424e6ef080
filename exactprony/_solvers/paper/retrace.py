"""Runs the paper's algorithm on a result's samples, whichever route found the result."""

from __future__ import annotations

from dataclasses import replace

from ..._algebra.quotient import degree_of
from ..._theory.algorithm import Steps
from ...errors import PrecisionError, PronyError
from ..exact.exact_sum import ExactSum
from ..exact.solve import table_of
from ..sums import Outcome
from . import exact


def retrace(outcome: Outcome, promised: int | None) -> Steps:
    """The numbers are those of `steps.basis.backend`, to be used inside its `context()`."""
    found = outcome.sum
    if isinstance(found, ExactSum):
        table = table_of(outcome.samples, found.backend.characteristic or None)
        try:
            return exact.paper_steps(table, degree_of(found.hilbert_function), promised, lambda: found.quotient)
        except ZeroDivisionError as failure:
            raise PronyError(
                f"the paper's steps fail in this prime field: {failure}. Choose another prime."
            ) from failure

    from ..inexact.floating_sum import FloatingSum  # these bring in SciPy
    from .floating import paper_steps

    assert isinstance(found, FloatingSum) and found.observations is not None
    observations = found.observations
    with found.backend.context():
        try:
            steps = paper_steps(observations, sum(found.multiplicities), promised, lambda: found)
        except (ZeroDivisionError, OverflowError) as failure:
            raise PrecisionError(f"the paper's steps fail at this precision: {failure}. Give more digits.") from failure
        block = replace(steps.block, functional=observations.rescaled(steps.block.functional, 1))
        return replace(steps, values=observations.rescaled(steps.values, 1), block=block)
