"""The paper's route over an exact field."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ..._algebra.quotient import Quotient
from ..._algebra.vandermonde import Monomials
from ..._theory.algorithm import Steps, algorithm_2, completed, row_degree
from ..exact.profile import Table


def paper_steps(table: Table, degree: int, promised: int | None, found: Callable[[], Quotient]) -> Steps:
    """Algorithm 2 for a sum with deg N = degree. `found` continues samples that fill no large enough simplex."""
    points, values = completed(table.points, table.values, 2 * degree + 1, lambda at: found().values(Monomials(at)))
    steps = algorithm_2(points, values, table.field, row_degree(points, degree, promised))
    return replace(steps, supplied=len(points) - len(table.points))
