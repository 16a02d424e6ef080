"""Where to sample."""

from __future__ import annotations

import random
from collections.abc import Sequence
from itertools import pairwise

from .._base.indices import Index, graded_key, simplex, simplex_size
from .._samples.grid import Grid, describe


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
