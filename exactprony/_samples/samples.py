"""Samples: values at points of a grid."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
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

    def __init__(
        self,
        grid: Grid,
        indices: Indices,
        values: Sequence[Value] | np.ndarray[Any, Any],
        *,
        names: Sequence[str] | None = None,
        missing: Sequence[Point] = (),
    ) -> None:
        # Callers come through `as_samples`, `read_samples` or a black box, which validate.
        self._grid = grid
        self._indices = indices
        self._values = values  # a float array stays one: a million Python floats would be slow
        self._names = None if names is None else tuple(names)
        self._missing = tuple(missing)

    @property
    def dim(self) -> int:
        return self._grid.dim

    @property
    def origin(self) -> Point:
        return self._grid.origin

    @property
    def step(self) -> Point:
        return self._grid.step

    @property
    def names(self) -> tuple[str, ...] | None:
        return self._names

    @property
    def missing(self) -> tuple[Point, ...]:
        return self._missing

    @cached_property
    def _index_set(self) -> IndexSet:
        return IndexSet(self._indices)

    @cached_property
    def _places(self) -> dict[Point, int]:
        return {self._grid.point(index): place for place, index in enumerate(as_tuples(self._indices))}

    def __len__(self) -> int:
        return len(self._indices)

    def __iter__(self) -> Iterator[Point]:
        return iter(self._places)

    def __getitem__(self, point: Any) -> Value:
        key = point if isinstance(point, tuple) else (point,)
        if key not in self._places:
            try:
                key = self._grid.point(self._grid.index(tuple(map(to_coordinate, key))))
            except ValueError:
                raise KeyError(point) from None
        value = self._values[self._places[key]]
        return value.item() if isinstance(value, (np.float64, np.complex128)) else value

    def __reduce__(self) -> tuple[Any, ...]:
        state = {"_names": self._names, "_missing": self._missing}
        return Samples, (self._grid, self._indices, self._values), state

    def __repr__(self) -> str:
        return f"<Samples: {len(self)} in {self.dim} variable{'s' * (self.dim > 1)}>"
