"""Rows and columns for a Hankel matrix whose entries are all sampled."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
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
from ..._base.lazy import cached_property
from .layout import few_extras, spread

_MOST_WINDOWS = 6
_SEARCH_WORK = 30_000_000  # look-ups, about a second


@dataclass(frozen=True)
class Window:
    """For several signals, the multi-indices have the signal's number after their `dim` coordinates, 0 in the rows."""

    rows: Indices
    columns: Indices
    dim: int

    @cached_property
    def shifts(self) -> list[tuple[NDArray[np.intp], NDArray[np.intp]]]:
        """For each axis, the places of the rows α and α + e_j that both occur."""
        rows, everything = IndexSet(self.rows), np.arange(len(self.rows))
        moved = (rows.find_shifted(everything, tuple(unit)) for unit in np.eye(self.dim, rows.dim, dtype=int).tolist())
        return [(everything[places >= 0], places[places >= 0]) for places in moved]

    @property
    def capacity(self) -> int:
        """The most terms that the window can determine."""
        return min(len(self.columns), *(len(base) for base, _ in self.shifts))

    def thinned(self, height: int, width: int, rng: np.random.Generator) -> Window:
        """At most `width` columns, and about `height` rows with their shifts. Both still span the whole window."""
        rows = self.rows
        if len(rows) > (self.dim + 1) * height:
            some = rows[spread(rows, height, rng)]
            moved = np.vstack([some + unit for unit in np.eye(self.dim, rows.shape[1], dtype=np.int64)])
            places = IndexSet(rows).find(np.vstack([some, moved]))
            rows = rows[np.unique(places[places >= 0])]
        return Window(rows, self.columns[spread(self.columns, width, rng)], self.dim)


def windows(points: IndexSet, known: int = 0, growing: bool = False, signals: int = 1) -> Iterator[Window]:
    """Windows to try, the most promising first. Which one suits depends on where the nodes lie."""
    dim = points.dim - (signals > 1)
    if len(points) == np.prod(points.extent, dtype=float):
        yield of_box(points.extent[:dim], known, signals)
        if signals > 1:  # signals that differ enough supply the columns, which leaves more samples for the rows
            yield of_box(points.extent[:dim], known, signals, tallness=signals ** (1 / dim))
        return
    degree = points.simplex_degree() if signals == 1 else -1
    extras = len(points) - simplex_size(dim, degree)
    if degree > 0 and (growing or extras <= max(len(points) // 4, few_extras(dim))):
        yield _of_simplex(points, degree)
        if growing or extras <= few_extras(dim):  # a growing simplex will soon hold every other window
            return
    extent = points.extent[:dim]
    longest = int(extent.max())
    families: list[Callable[[int], Sequence[Index]]] = [lambda n: simplex(dim, n)]
    if dim > 1:
        families.append(lambda n: list(product(*(range(max(2, 1 + n * e // longest)) for e in extent))))
        families.append(lambda n: [*(cross := hyperbolic_cross(dim, n)), *border(cross, dim)])
    families = families if dim < 12 else families[::2]  # a box has at least 2**dim points
    found = (window for family in families for window in _best_of(family, points, dim))
    yield from sorted(found, key=lambda window: -window.capacity)[:_MOST_WINDOWS]


def _box(sides: Indices) -> Indices:
    indices = np.indices(sides.tolist()).reshape(len(sides), -1).T
    return indices if len(sides) == 1 else indices[graded_order(indices)]


def of_box(extent: Indices, known: int = 0, signals: int = 1, tallness: float = 1.0) -> Window:
    """The window that takes all of a box, with `tallness` times as many rows as columns along each axis."""
    usable = np.maximum(extent - known * (len(extent) == 1), 0)  # each known node takes a column, but no row
    sides = np.minimum((usable * tallness / (1 + tallness)).astype(np.int64) + 1, extent)
    if signals == 1:
        return Window(_box(sides), _box(extent - sides + 1), len(extent))
    return Window(_box(np.append(sides, 1)), _box(np.append(extent - sides + 1, signals)), len(extent))


def _of_simplex(points: IndexSet, degree: int) -> Window:
    dim, n = points.dim, (degree + 1) // 2
    # At even degree, a square matrix shows a full rank best, and a tall one averages more noise away.
    if degree % 2 == 0 and dim > 1 and simplex_size(dim, n - 1) > 50:
        n += 1
    low = points.indices[points.indices.sum(axis=1) <= max(n, degree - n)]
    graded = low[graded_order(low)]
    return Window(graded[: simplex_size(dim, n)], graded[: simplex_size(dim, degree - n)], dim)


def _best_of(family: Callable[[int], Sequence[Index]], points: IndexSet, dim: int) -> list[Window]:
    """Among nested sets of rows, the one of most capacity, with all the columns that it allows.

    Some smaller ones follow, since only they may fit between the first holes, where a decay is strong.
    """
    places, seen = graded_order(points.indices), set[Index]()
    rising: list[Window] = []
    for size in count(1):
        rows = [(*row, 0)[: points.dim] for row in sorted(family(size), key=graded_key)]
        places = points.anchors([row for row in reversed(rows) if row not in seen], places)
        seen.update(rows)
        window = Window(as_array(rows, points.dim), points.indices[places], dim)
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
