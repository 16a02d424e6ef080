"""Where to sample, before anything is known."""

from __future__ import annotations

import math
from typing import Any

from .._base.indices import Index, border, hyperbolic_cross, simplex, simplex_size, sumset
from .._base.limits import enforce
from .._samples.grid import Grid, Point
from .._solvers.options import whole_number
from ..errors import PronyError


def sample_points(
    dim: int, degree: int | None = None, max_terms: int | None = None, *, origin: Any = None, step: Any = None
) -> list[Point]:
    """Return points on which `prony` will succeed, wherever the nodes lie.

    Parameters
    ----------
    dim : int
        The number of variables.
    degree : int, optional
        A bound n on deg N. The plan is every point up to total degree 2n + 1.
    max_terms : int, optional
        A bound M on the number of terms. The plan is Υ + Υ⁺, for the hyperbolic cross
        Υ = {α : Π(α_j + 1) ≤ M} and Υ⁺ the same with its neighbours. With both bounds, the smaller plan.
    origin, step : optional
        The grid, as for `prony`.

    Passing the same bounds to `prony` gives the status "proved" for exact samples.

    Examples
    --------
    >>> sample_points(1, max_terms=2)
    [(0,), (1,), (2,), (3,)]
    >>> len(sample_points(3, max_terms=20))
    3714
    """
    dim = whole_number("dim", dim, 1)
    enforce("variables", dim, "dim is {}")
    grid = Grid.of(dim, origin, step)
    degree = None if degree is None else whole_number("degree", degree, 0)
    indices: list[Index] = []
    if max_terms is not None:
        max_terms = max(1, whole_number("max_terms", max_terms, 0))
        by_degree = math.inf if degree is None else simplex_size(dim, 2 * degree + 1)
        if dim == 1:
            indices = simplex(1, 2 * max_terms - 1) if 2 * max_terms <= by_degree else []
        elif 2 * max_terms <= by_degree:
            cross = hyperbolic_cross(dim, max_terms)
            indices = sumset(cross, cross + border(cross, dim), dim)
        if len(indices) > by_degree:
            indices = []
    if degree is None and max_terms is None:
        raise PronyError("a plan needs a bound. Pass degree= or max_terms=.")
    if degree is not None and not indices:
        indices = simplex(dim, 2 * degree + 1)
    return [grid.point(index) for index in indices]
