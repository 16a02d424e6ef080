"""Where to sample."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from .._base.indices import Index, border, graded_key, hyperbolic_cross, simplex, simplex_size, sumset
from .._base.limits import enforce
from .._samples.grid import Grid, Point, describe
from ..errors import PronyError
from .options import whole_number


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


def further_points(dim: int, reach: int, rng: random.Random) -> list[Index]:
    """Where to test a black box: near the origin, where deltas live, and past degree `reach`, on and off the axes."""
    near = max(degree for degree in range(12) if simplex_size(dim, degree) <= 28)
    degrees = [reach + 1, reach + 2, *(rng.randint(reach + 3, reach + reach // 2 + 14) for _ in range(6 + dim))]
    points = {tuple((reach + 3 + rng.randrange(8)) * (j == axis) for j in range(dim)) for axis in range(dim)}
    for degree in degrees:
        cuts = [0, *sorted(rng.randint(0, degree) for _ in range(dim - 1)), degree]
        points.add(tuple(b - a for a, b in pairwise(cuts)))
    # Those may all have a small coordinate, where a product of many variables vanishes.
    points.add(tuple(rng.randint(5, 9) for _ in range(dim)))
    if not reach:  # the zero signal deserves most suspicion
        points.add(tuple(rng.randint(20, 40) for _ in range(dim)))
    return sorted(points.union(simplex(dim, near)), key=graded_key)


def measure_next(missing: Sequence[Index], grid: Grid) -> str:
    """The remedy for too few samples."""
    listed = ", ".join(describe(grid.point(index)) for index in missing[:4])
    return f"Measure next at {listed}" + (f" and {len(missing) - 4} more (see .missing)" if len(missing) > 4 else "")
