"""The worked solution of a result."""

from __future__ import annotations

from typing import Any

from .._display.records import Solved
from .._display.solution import worked_solution
from .explanation import Explanation


def explain_sum(
    solved: Solved, real: bool = False, reduce: Any = None, degree: int | None = None, inner_product: str = "standard"
) -> Explanation:
    return Explanation(worked_solution(solved, real))
