"""Limits that turn a runaway input into a quick error."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from types import MappingProxyType

from ..errors import LimitExceeded, PronyError

DEFAULTS: Mapping[str, int] = MappingProxyType(
    {
        "file_bytes": 100_000_000,
        "digits": 1_000_000,
        "exponent": 1_000_000,
        "nesting": 100,
        "variables": 64,
        "samples": 5_000_000,
        "matrix_entries": 20_000_000,
        "evaluations": 200_000,
        "terms": 256,
        "field_degree": 64,
        "symbol_degree": 50_000,
        "precision": 100_000,
    }
)

_current: ContextVar[Mapping[str, int]] = ContextVar("exactprony_limits", default=DEFAULTS)


@contextmanager
def limits(**changes: int) -> Iterator[Mapping[str, int]]:
    """Change limits inside a ``with`` block, for this thread, and yield all that are in force.

    Examples
    --------
    >>> with limits(evaluations=10**6) as in_force:
    ...     in_force["evaluations"]
    1000000
    """
    for name, value in changes.items():
        if name not in DEFAULTS:
            raise PronyError(f"there is no limit {name!r}. The limits are: {', '.join(DEFAULTS)}.")
        if not isinstance(value, int) or value < 1:
            raise PronyError(f"the limit {name} is {value!r}. Give a positive integer.")
    token = _current.set(MappingProxyType({**_current.get(), **changes}))
    try:
        yield _current.get()
    finally:
        _current.reset(token)


def in_force() -> dict[str, int]:
    """The current limits, for a worker: context variables do not follow a task there."""
    return dict(_current.get())


def limit(name: str) -> int:
    return _current.get()[name]


def exceeded(name: str, cause: str) -> LimitExceeded:
    return LimitExceeded(
        f"{cause}; the limit is {limit(name):,}. To raise it, use "
        f"`with exactprony.limits({name}=N):`, or --limit {name}=N on the command line."
    )


def enforce(name: str, amount: float, what: str) -> None:
    """Raise if `amount` is past the limit. `what` has a ``{}`` for it, as in "the file has {} bytes"."""
    if amount > limit(name):
        if amount < 1e15:
            shown = f"{int(amount):,}"
        else:
            shown = "countless" if amount == math.inf else f"about 10^{math.log10(amount):.0f}"
        raise exceeded(name, what.replace("{}", shown))
