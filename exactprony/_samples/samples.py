"""Samples: values at points of a grid."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._base.indices import IndexSet, Indices, as_tuples
from .._base.values import Value
from .grid import Grid, Point, to_coordinate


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
        The names of the coordinates, if a file's header gave them.
    missing : tuple
        The points whose cell was empty.
    """

    dim: int
    origin: Point
    step: Point
    names: tuple[str, ...] | None
    missing: tuple[Point, ...]


@dataclass(frozen=True, eq=False, repr=False)
class SampleSet(Samples):
    """The record behind every `Samples`. It comes from `as_samples`, `read_samples` or a black box, which validate."""

    grid: Grid
    indices: Indices
    data: Sequence[Value] | np.ndarray[Any, Any]  # a float array stays one: a million Python floats would be slow
    names: tuple[str, ...] | None = None
    missing: tuple[Point, ...] = ()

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

    def __getitem__(self, point: Any) -> Value:
        key = point if isinstance(point, tuple) else (point,)
        if key not in self._places:
            try:
                key = self.grid.point(self.grid.index(tuple(map(to_coordinate, key))))
            except ValueError:
                raise KeyError(point) from None
        value = self.data[self._places[key]]
        return value.item() if isinstance(value, (np.float64, np.complex128)) else value

    def __reduce__(self) -> tuple[Any, ...]:
        return SampleSet, (self.grid, self.indices, self.data, self.names, self.missing)

    def __repr__(self) -> str:
        return f"<Samples: {len(self)} in {self.dim} variable{'s' * (self.dim > 1)}>"
