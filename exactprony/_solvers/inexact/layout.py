"""Where the samples lie, and the functions of a sum at those places."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ..._algebra.vandermonde import Monomials
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.protocol import Logs, Matrix
from ..._base.indices import IndexSet, Indices, simplex_size
from ..._base.lazy import cached_property

_CHUNK = 8192  # rows of a design matrix that exist at one time, so that memory is linear in the samples
_LEAST_DENSITY = 1 / 8  # of the bounding box; below it, the holes drown every peak of a Fourier transform


def few_extras(dim: int) -> int:
    """As many points as a callable is tested at beyond its simplex."""
    return 12 + 4 * dim


def spread(indices: Indices, count: int, rng: np.random.Generator) -> NDArray[np.intp]:
    """Places of the lowest multi-indices, where fast decays live, and of others at random."""
    if count >= len(indices):
        return np.arange(len(indices))
    order, low = np.argsort(indices.sum(axis=1), kind="stable"), count // 2
    return np.concatenate([order[:low], np.sort(rng.choice(order[low:], count - low, replace=False))])


def confluent_sum(monomials: Monomials, nodes: Matrix, orders: Indices, weights: Matrix, backend: Floating) -> Matrix:
    """Σ_k weights[k]·Π C(α_j, γ_j)·z_j^(α_j − γ_j) at each α, with z = nodes[k] and γ = orders[k]."""
    plain = ~orders.any(axis=1)
    total = monomials.combine(nodes[plain], weights[plain], backend)
    if not plain.all():
        total = total + backend.matmul(monomials.confluent(nodes[~plain], orders[~plain]), weights[~plain, None])[:, 0]
    return total


class Layout:
    """The multi-indices of one or more signals, one signal after the other. `parts` are the signals' rows."""

    def __init__(self, signals: Sequence[Indices], points: IndexSet | None = None) -> None:
        self.indices: Indices = np.concatenate(signals)
        self.dim: int = self.indices.shape[1]
        self.parts = tuple(slice(*ends) for ends in pairwise(np.cumsum([0, *map(len, signals)]).tolist()))
        self._points = points
        self._monomials: dict[tuple[int, int], Monomials] = {}

    def __reduce__(self) -> tuple[type[Layout], tuple[list[Indices]]]:
        return type(self), ([self.indices[part] for part in self.parts],)

    @cached_property
    def signal_of(self) -> NDArray[np.intp]:
        return np.repeat(np.arange(len(self.parts)), [part.stop - part.start for part in self.parts])

    @cached_property
    def points(self) -> IndexSet:
        """The number of a signal, if there are several, is one more coordinate, along which nothing is shifted."""
        if self._points is not None:
            return self._points
        return IndexSet(self.indices if len(self.parts) == 1 else np.column_stack([self.indices, self.signal_of]))

    @cached_property
    def density(self) -> float:
        """The share of the bounding box that is sampled."""
        return len(self.indices) / float(np.prod(self.points.extent, dtype=float))

    @cached_property
    def is_simplex(self) -> bool:
        """Whether the samples are all those up to some degree, and at most a few others."""
        degree = self.points.simplex_degree() if len(self.parts) == 1 else -1
        return degree > 0 and len(self.indices) - simplex_size(self.dim, degree) <= few_extras(self.dim) * (
            self.dim > 1
        )

    @property
    def suits_fourier(self) -> bool:
        return self.density >= _LEAST_DENSITY

    def on_box(self, values: Matrix) -> Matrix:
        """An array with an axis for the signals and one for each variable, and zeros in the holes."""
        box = np.zeros((len(self.parts), *self.points.extent[: self.dim]), dtype=values.dtype)
        box[(self.signal_of, *self.indices.T)] = values
        return box

    def chunks(self, part: slice) -> Iterator[slice]:
        return (slice(start, min(start + _CHUNK, part.stop)) for start in range(part.start, part.stop, _CHUNK))

    def monomials(self, rows: slice) -> Monomials:
        if (key := (rows.start, rows.stop)) not in self._monomials:
            last, indices = next(reversed(self._monomials.values()), None), self.indices[rows]
            same = last is not None and np.array_equal(last.indices, indices)  # as for signals of one length
            self._monomials[key] = last if last is not None and same else Monomials(indices)
        return self._monomials[key]

    # A fit needs no more than the following, so points off a grid have only these to replace.

    def design(self, rows: slice, nodes: Matrix, orders: Indices, backend: Floating) -> Matrix:
        """A row for each of these samples, and a column for each node and order of derivative."""
        return self.monomials(rows).confluent(nodes, orders)

    def combined(self, rows: slice, nodes: Matrix, orders: Indices, weights: Matrix, backend: Floating) -> Matrix:
        """The design matrix times the weights."""
        return confluent_sum(self.monomials(rows), nodes, orders, weights, backend)

    def exponents(self, rows: slice, backend: Floating) -> Matrix:
        """The α of these samples, as factors for the back end's numbers."""
        return self.indices[rows].astype(backend.zeros(0, 0).dtype)

    def log_moduli(self, nodes: Matrix, backend: Floating) -> Logs:
        return np.maximum(backend.log2abs(nodes), -backend.bits)

    def moved(self, coordinates: Matrix, changes: Matrix) -> Matrix:
        """The coordinates after these changes of their logarithms, to first order: so a real one can pass 0."""
        return np.asarray(coordinates + coordinates * changes)
