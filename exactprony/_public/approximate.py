"""`approximate`: reads the target, and words a failure."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any

import sympy

from .._applications.approximation import request
from .._applications.approximation.numbers import spelled
from .._applications.approximation.search import approximated
from .._base.progress import progress_bar
from .._display.error_curve import headline
from .._files import read_scattered
from .._samples.frames import is_frame, is_series
from .._samples.inputs import as_points
from ..errors import PrecisionError, PronyError
from .approximation import Approximation

__all__ = ["approximate"]


def approximate(
    f: object, interval: object = None, terms: int | None = None, error: object = None, *, progress: bool | str = "auto"
) -> Approximation:
    """Find a short sum of c·exp(w·x) whose largest absolute error against a function is small.

    Where the rates w come out real, as for 1/x and other completely monotonic functions, the result is the best
    such sum, and says so. Otherwise it is the least error that a local search finds. The working precision rises by
    itself. The error is measured, not proved: a callable may hide a spike narrower than 1/2000 of the interval.

    Parameters
    ----------
    f
        A SymPy expression in one symbol, or a callable of one number. A callable gets mpmath numbers, or floats if it
        refuses those; it needs the former for errors below about 1e-13 of its size. Or values at scattered points:
        a mapping from points to values, a pandas Series, or a file with two columns.
    interval
        Its two ends, finite and real. For values at points it is optional, and selects among them.
    terms
        The number of terms, in which a conjugate pair counts twice. The result is shorter only if more terms would
        not help, as when `f` is itself a short sum.
    error
        The largest absolute error allowed. The result has the fewest terms that were found to reach it, and at most
        `terms` if that is given too.
    progress
        Show a progress bar: always, never, or with "auto" on a terminal after a second.

    Raises
    ------
    InvalidSamples
        If the interval is empty, or the function has a jump, a singularity or a NaN in it.
    PrecisionError
        If `error` cannot be reached. Its attribute ``best`` is the nearest `Approximation` that was found.

    Examples
    --------
    >>> from sympy.abc import x
    >>> approximate(1/x, (1, 1000), terms=5)
    <Approximation: 5 terms, error 6.385e-4 on [1, 1000], best>
    """
    count, size = request.checked_terms(terms), request.error_size(error)
    if count is None and size is None:
        raise PronyError("say what to aim for: terms= for the least error, or error= for the fewest terms.")
    if (points := _points(f)) is None:
        domain_at, variable = request.of_function(f, interval)
    else:
        domain_at, variable = request.of_points(points, interval, count if size is None else None), sympy.Symbol("x")
    with progress_bar(progress):
        outcome = approximated(domain_at, count, size)
    result = Approximation(outcome.found, variable)
    if outcome.obstacle and size is not None:
        raise PrecisionError(
            f"an error of {spelled(size)} is out of reach: {outcome.obstacle} "
            f"The best that was reached is {headline(outcome.found)}.",
            best=result,
        )
    return result


def _points(f: Any) -> Mapping[object, object] | None:
    if isinstance(f, (str, os.PathLike)) or hasattr(f, "read"):
        return read_scattered(f)
    if is_series(f) or is_frame(f):
        return as_points(f)
    return f if isinstance(f, Mapping) else None
