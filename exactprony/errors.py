"""The errors of exactprony. Each gives its cause and a remedy."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

__all__ = ["InconsistentSamples", "InvalidSamples", "LimitExceeded", "NotEnoughSamples", "PrecisionError", "PronyError"]

_Gathered = Mapping[tuple[Any, ...], Any] | None  # a `Samples`


class PronyError(ValueError):
    """Base of all errors. ``samples`` holds the samples gathered so far, or None if there are none."""

    def __init__(self, message: str, *, samples: _Gathered = None) -> None:
        super().__init__(message)
        self.samples = samples


class InvalidSamples(PronyError):
    """The input is not a set of samples: empty, NaN, off the grid, contradictory or unreadable."""


class NotEnoughSamples(PronyError):
    """The samples do not determine the sum.

    ``missing`` lists the points to measure next, as tuples. No sum with fewer than ``least_terms`` terms fits.
    """

    def __init__(
        self, message: str, *, missing: Iterable[tuple[Any, ...]] = (), least_terms: int = 0, samples: _Gathered = None
    ) -> None:
        super().__init__(message, samples=samples)
        self.missing, self.least_terms = tuple(missing), least_terms


class InconsistentSamples(PronyError):
    """No sum within the caller's bound fits. ``point`` is where a sample refutes it, if one is known."""

    def __init__(self, message: str, *, point: tuple[Any, ...] | None = None, samples: _Gathered = None) -> None:
        super().__init__(message, samples=samples)
        self.point = point


class PrecisionError(PronyError):
    """Something cannot be decided at this precision or noise.

    ``digits`` is what was reached, if known. From `approximate`, ``best`` is the best approximation that was reached.
    """

    def __init__(
        self, message: str, *, digits: float | None = None, best: Any = None, samples: _Gathered = None
    ) -> None:
        super().__init__(message, samples=samples)
        self.digits, self.best = digits, best


class LimitExceeded(PronyError):
    """The input is past a documented limit, which `exactprony.limits` raises."""
