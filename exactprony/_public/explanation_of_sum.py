"""The worked solution of a result."""

from __future__ import annotations

from dataclasses import replace

from .._algebra.quotient import degree_of
from .._base.indices import simplex_size
from .._base.limits import enforce
from .._display.records import Solved
from .._display.worked.records import WorkedSum
from .._display.worked.sizes import TOO_LARGE, is_sum_worth_computing
from .._display.worked.solution import sum_solution
from .._solvers.options import whole_number
from .._solvers.paper.ideal import ideal_of_sum
from ..errors import PrecisionError, PronyError
from .explanation import Explanation, bases_of, cause_of
from .ideal import PronyIdeal
from .steps import retraced


def explain_sum(solved: Solved, real: bool, reduce: object, degree: int | None, inner_product: str) -> Explanation:
    """What the teacher chose is never dropped: the steps are then run at any size, and their failure is an error."""
    if inner_product not in ("standard", "apolar"):
        raise PronyError(f"the inner product is {inner_product!r}. Give 'standard' or 'apolar'.")
    if solved.outcome.rounded_from:
        solved = replace(solved, outcome=solved.outcome.rounded_from)
    degree = None if degree is None else whole_number("degree", degree, 0)
    if degree is not None:  # exact values grow with their degree
        rows, columns = (simplex_size(solved.samples.dim, k) for k in (degree, len(solved.sum.hilbert_function) - 1))
        enforce("matrix_entries", rows * columns * degree, "each counted by its degree, the matrix has {} entries")
    is_steered = reduce is not None or degree is not None or inner_product != "standard"
    worked = WorkedSum(solved, max(degree_of(solved.sum.hilbert_function), 0), obstacle=TOO_LARGE)
    if solved.sum.multiplicities and (is_steered or is_sum_worth_computing(solved)):
        try:
            worked = _worked(solved, reduce, degree, inner_product)
        except PronyError as error:
            if is_steered:
                raise
            worked = replace(worked, obstacle=cause_of(error))
    return Explanation(sum_solution(worked, real))


def _worked(solved: Solved, reduce: object, degree: int | None, inner_product: str) -> WorkedSum:
    if solved.sum.exact and any(c == 0 for c in solved.sum.coefficients(solved.variables)):
        raise PronyError(
            "some nodes belong only to the other signals, so this one's Hankel matrix does not show them. "
            "Explain the result of prony() on this signal alone."
        )
    apolar, least = inner_product == "apolar", degree_of(solved.sum.hilbert_function)
    try:
        run = retraced(solved.outcome, degree, apolar, solved.degree)
    except PrecisionError:
        if solved.sum.exact or (degree is not None and degree < least):
            raise
        fitted = PronyIdeal(ideal_of_sum(solved.sum).under(apolar))
        return WorkedSum(solved, least if degree is None else degree, bases=bases_of(fitted, reduce))
    bases = None if run.ideal is None else bases_of(run.ideal, reduce)
    return WorkedSum(solved, run.n, run.steps, bases, run.supplied, run.leaned)
