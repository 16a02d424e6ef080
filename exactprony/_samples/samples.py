"""Samples: values at points of a grid."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.indices import Index, IndexSet, Indices, as_tuples
from .._base.lazy import cached_property
from .._base.printed import PrintedColumn
from .._base.values import Value
from .grid import Grid, Point, to_coordinate

# Long data stay arrays, of machine floats or of printed decimals: a million Python objects would be slow.
Values = list[Value] | NDArray[Any] | PrintedColumn
LONG = 2000  # the number of samples from which work in arrays pays for its overhead


class Samples(Mapping[Point, Value]):
    """An immutable mapping from grid points to values, as `read_samples` returns it.

    Keys are tuples of true coordinates; in one variable a bare number finds its sample too.

    Attributes
    ----------
    dim : int
        The number of variables.
    origin, step : tuple
        The points are origin + α·step, for multi-indices α ≥ 0.
    names : tuple of str or None
        The names of the coordinates, if a header gave them.
    missing : tuple
        The points whose cell was empty.
    epochs : tuple
        For each variable that was given as timestamps, the one from which it counts seconds, as ISO text;
        None for the others. Empty if there were no timestamps.
    sigma : sequence or None
        The standard deviation of each sample, in the order of the keys, if a column was named for it.
    """

    dim: int
    origin: Point
    step: Point
    names: tuple[str, ...] | None
    missing: tuple[Point, ...]
    epochs: tuple[str | None, ...]
    sigma: Values | None


@dataclass(frozen=True)
class Source:
    """Where each sample stood in what the caller gave, so that an option of the same shape finds it."""

    positions: Indices
    shape: tuple[int, ...]
    labels: object = None  # the index of a pandas object
    is_keyed: bool = False  # a mapping, or the rows of a file
    is_hidden: bool = False  # the rows of a file, whose order the samples do not show

    @classmethod
    def of_rows(cls, count: int, labels: object = None, *, is_keyed: bool = False, is_hidden: bool = False) -> Source:
        return cls(np.arange(count)[:, None], (count,), labels, is_keyed, is_hidden)


@dataclass(frozen=True, eq=False, repr=False)
class SampleSet(Samples):
    """The record behind every `Samples`. It comes from `as_samples`, `read_samples` or a black box, which validate."""

    grid: Grid
    indices: Indices
    data: Values
    names: tuple[str, ...] | None = None
    missing: tuple[Point, ...] = ()
    epochs: tuple[str | None, ...] = ()
    sigma: Values | None = None
    source: Source | None = None

    def __post_init__(self) -> None:
        vars(self).update(dim=self.grid.dim, origin=self.grid.origin, step=self.grid.step)

    @cached_property
    def points(self) -> IndexSet:
        return IndexSet(self.indices)

    @cached_property
    def _places(self) -> dict[Point, int]:
        return {self.grid.point(index): place for place, index in enumerate(as_tuples(self.indices))}

    def __len__(self) -> int:
        return len(self.indices)

    def __iter__(self) -> Iterator[Point]:
        return iter(self._places)

    def __getitem__(self, point: object) -> Value:
        key = point if isinstance(point, tuple) else (point,)
        is_listed = len(self) <= LONG or "_places" in vars(self)
        place = self._places.get(key, -1) if is_listed else -1
        if place < 0:
            try:
                place = self._place_of(self.grid.index(tuple(map(to_coordinate, key))))
            except ValueError:
                place = -1
        if place < 0:
            raise KeyError(point)
        value = self.data[place]
        return value.item() if isinstance(value, (np.float64, np.complex128)) else value

    def _place_of(self, index: Index) -> int:
        is_inside = all(0 <= k < extent for k, extent in zip(index, self.points.extent.tolist()))
        return int(self.points.find(np.array([index]))[0]) if is_inside else -1

    def __reduce__(self) -> tuple[object, ...]:
        return SampleSet, (self.grid, self.indices, self.data, self.names, self.missing, self.epochs, self.sigma)

    def __repr__(self) -> str:
        return f"<Samples: {len(self)} in {self.dim} variable{'s' * (self.dim > 1)}>"
