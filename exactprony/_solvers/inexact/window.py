"""Rows and columns for a Hankel matrix whose entries are all sampled."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, product

import numpy as np
from numpy.typing import NDArray

from ..._base.indices import (
    Index,
    IndexSet,
    Indices,
    as_array,
    border,
    graded_key,
    graded_order,
    hyperbolic_cross,
    simplex,
    simplex_size,
)

_MOST_ROWS = 65_536  # more add little: the columns then span the rest of the samples
_MOST_WINDOWS = 6
_SEARCH_WORK = 30_000_000


@dataclass(frozen=True)
class Window:
    rows: Indices
    columns: Indices

    @cached_property
    def shifts(self) -> list[tuple[NDArray[np.intp], NDArray[np.intp]]]:
        """For each axis, the places of the rows α and α + e_j that both occur."""
        rows, everything = IndexSet(self.rows), np.arange(len(self.rows))
        moved = (rows.find_shifted(everything, tuple(unit)) for unit in np.eye(rows.dim, dtype=int).tolist())
        return [(everything[places >= 0], places[places >= 0]) for places in moved]

    @property
    def capacity(self) -> int:
        """The most terms that the window can determine."""
        return min(len(self.columns), *(len(base) for base, _ in self.shifts))


def windows(points: IndexSet, known: int = 0, growing: bool = False) -> Iterator[Window]:
    """Windows to try, the most promising first. Which one suits depends on where the nodes lie."""
    dim, degree = points.dim, points.simplex_degree()
    if len(points) == np.prod(points.extent, dtype=float):
        yield _of_box(points.extent, known if dim == 1 else 0)
        return
    extras = len(points) - simplex_size(dim, degree)
    if degree > 0 and (growing or extras <= max(len(points) // 4, 12 + 4 * dim)):
        yield _of_simplex(points, degree)
        if growing or extras <= 12 + 4 * dim:  # a growing simplex will soon hold every other window
            return
    longest = int(points.extent.max())
    families: list[Callable[[int], Sequence[Index]]] = [lambda n: simplex(dim, n)]
    if dim > 1:
        families.append(lambda n: list(product(*(range(max(2, 1 + n * e // longest)) for e in points.extent))))
        families.append(lambda n: [*(cross := hyperbolic_cross(dim, n)), *border(cross, dim)])
    found = (window for family in (families if dim < 12 else families[::2]) for window in _best_of(family, points))
    yield from sorted(found, key=lambda window: -window.capacity)[:_MOST_WINDOWS]


def _box(sides: Indices) -> Indices:
    indices = np.indices(sides.tolist()).reshape(len(sides), -1).T
    return indices[graded_order(indices)]


def _of_box(extent: Indices, known: int) -> Window:
    sides = np.maximum(extent - known, 0) // 2 + 1  # each known node takes a column, but no row
    while np.prod(sides) > _MOST_ROWS and sides.max() > 2:
        sides[sides.argmax()] = max(2, sides.max() * 3 // 4)
    return Window(_box(sides), _box(extent - sides + 1))


def _of_simplex(points: IndexSet, degree: int) -> Window:
    dim, n = points.dim, (degree + 1) // 2
    # At even degree, a square matrix shows a full rank best, and a tall one averages more noise away.
    if degree % 2 == 0 and dim > 1 and simplex_size(dim, n - 1) > 50:
        n += 1
    while simplex_size(dim, n) > _MOST_ROWS:
        n = n * 3 // 4
    low = points.indices[points.indices.sum(axis=1) <= max(n, degree - n)]
    graded = low[graded_order(low)]
    return Window(graded[: simplex_size(dim, n)], graded[: simplex_size(dim, degree - n)])


def _best_of(family: Callable[[int], Sequence[Index]], points: IndexSet) -> list[Window]:
    """Among nested sets of rows, the one of most capacity, with all the columns that it allows.

    Some smaller ones follow, since only they may fit between the first holes, where a decay is strong.
    """
    places, seen = graded_order(points.indices), set[Index]()
    rising: list[Window] = []
    for size in count(1):
        rows = sorted(family(size), key=graded_key)
        places = points.anchors([row for row in reversed(rows) if row not in seen], places)
        seen.update(rows)
        window = Window(as_array(rows, points.dim), points.indices[places])
        if not rising or _merit(window) > _merit(rising[-1]):
            rising.append(window)
        if len(places) <= rising[-1].capacity or len(rows) * max(len(places), 30 * size) > _SEARCH_WORK:
            break
    chosen = [rising.pop()]
    for window in reversed(rising):
        if 0 < window.capacity <= 0.7 * chosen[-1].capacity:
            chosen.append(window)
    return chosen


def _merit(window: Window) -> tuple[int, int]:
    return window.capacity, min(len(window.rows), len(window.columns))
