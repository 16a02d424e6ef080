"""Moved to `solve` and `problem`."""

from typing import Any

from . import problem
from .solve import solve_at, solve_samples

__all__ = ["backend_for", "solve_at", "solve_samples"]


def backend_for(samples: Any, *others: Any) -> Any:
    return problem.backend_for(samples.data, *others)
