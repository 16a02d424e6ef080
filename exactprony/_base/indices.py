"""Multi-indices: the graded order, the sets the method needs, and look-up in bulk."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Container, Iterable, Iterator
from functools import lru_cache
from itertools import combinations_with_replacement, islice

import numpy as np
from numpy.typing import NDArray

from .lazy import cached_property
from .limits import enforce, exceeded, limit

Index = tuple[int, ...]
Indices = NDArray[np.int64]  # one multi-index a row


def graded_key(index: Index) -> tuple[int, Index]:
    """Sort by total degree, then z1 before z2: 1, z1, z2, z1², z1·z2, z2², ..."""
    return sum(index), tuple(-entry for entry in index)


def graded_order(indices: Indices) -> NDArray[np.intp]:
    return np.lexsort((*(-indices.T[::-1]), indices.sum(axis=1)))


def as_array(indices: Iterable[Index], dim: int) -> Indices:
    return np.array(list(indices), dtype=np.int64).reshape(-1, dim)


def as_tuples(indices: Indices) -> list[Index]:
    return list(map(tuple, indices.tolist()))


def simplex_size(dim: int, degree: int) -> int:
    """The paper's d_n, the dimension of the polynomials of this degree."""
    return math.comb(degree + dim, dim) if degree >= 0 else 0


def least_degree(dim: int, count: int) -> int:
    """The least degree whose simplex has this many multi-indices."""
    return bisect_left(range(count + 1), count, key=lambda degree: simplex_size(dim, degree))


@lru_cache(maxsize=256)
def homogeneous(dim: int, degree: int) -> tuple[Index, ...]:
    """The multi-indices of exactly this degree, in graded order."""
    if dim == 1:
        return ((degree,),)
    choices = combinations_with_replacement(range(dim), degree)
    return tuple(tuple(choice.count(axis) for axis in range(dim)) for choice in choices)


def simplex(dim: int, degree: int) -> list[Index]:
    """The multi-indices of at most this degree, in graded order."""
    enforce("samples", simplex_size(dim, degree), f"degree {degree} in {dim} variables takes {{}} points")
    return [index for k in range(degree + 1) for index in homogeneous(dim, k)]


def cross_points(dim: int, size: int) -> Iterator[Index]:
    """Yield the hyperbolic cross, the α with Π(α_j + 1) ≤ size, in no useful order."""
    if size == 1 or (size > 1 and dim == 0):
        yield (0,) * dim
        return
    for first in range(size):
        for rest in cross_points(dim - 1, size // (first + 1)):
            yield (first, *rest)


def hyperbolic_cross(dim: int, size: int) -> list[Index]:
    """The union of all sets of at most `size` monomials that are closed under division."""
    if cross_size(dim, size, limit("samples")) > limit("samples"):
        raise exceeded("samples", f"the hyperbolic cross for {size} terms in {dim} variables is too large")
    return sorted(cross_points(dim, size), key=graded_key)


def cross_size(dim: int, size: int, cap: int) -> int:
    """The number of points of the hyperbolic cross, or some number above `cap`."""

    @lru_cache(maxsize=None)  # noqa: UP033 - the cache dies with this call
    def count(axes: int, bound: int) -> int:
        if axes == 1 or bound > cap:
            return bound
        total = 0
        for factor in range(1, bound + 1):
            total += count(axes - 1, bound // factor)
            if total > cap:
                break
        return total

    return count(dim, size)


def add(first: Index, second: Index) -> Index:
    return tuple(a + b for a, b in zip(first, second))


def shifted(index: Index, axis: int, by: int = 1) -> Index:
    return (*index[:axis], index[axis] + by, *index[axis + 1 :])


def border(indices: Iterable[Index], dim: int) -> list[Index]:
    """The neighbours α + e_j outside the set, in graded order; of the empty set, the origin."""
    inside = set(indices)
    neighbours = {shifted(index, axis) for index in inside for axis in range(dim)} | {(0,) * dim}
    return sorted(neighbours - inside, key=graded_key)


def corners(indices: Iterable[Index], dim: int) -> list[Index]:
    """The members of the border whose divisors are all in the set."""
    inside = set(indices)
    return [index for index in border(inside, dim) if has_divisors(index, inside)]


def has_divisors(index: Index, inside: Container[Index]) -> bool:
    """Whether each α − e_j is in the set."""
    return all(shifted(index, axis, -1) in inside for axis, entry in enumerate(index) if entry)


def sumset(first: Iterable[Index], second: Iterable[Index], dim: int) -> list[Index]:
    """All α + β, in graded order."""
    left, right = as_array(first, dim), as_array(second, dim)
    enforce_matrix(len(left), len(right))
    if not (len(left) and len(right)):
        return []
    weights = _weights(left.max(axis=0) + right.max(axis=0) + 1)
    _, places = np.unique(np.add.outer(left @ weights, right @ weights), return_index=True)
    sums = left[places // len(right)] + right[places % len(right)]
    return as_tuples(sums[graded_order(sums)])


def distinct(indices: Indices) -> tuple[Indices, NDArray[np.intp]]:
    """The different rows, and for each given row its place among them."""
    codes = indices @ _weights(indices.max(axis=0, initial=0) + 1)
    _, first, places = np.unique(codes, return_index=True, return_inverse=True)
    return indices[first], places


def enforce_matrix(rows: int, columns: int) -> None:
    enforce("matrix_entries", rows * columns, "a matrix would have {} entries")


def _weights(radices: Indices) -> Indices:
    """A linear code for multi-indices: positional where that fits a word, else a hash modulo 2^64."""
    if math.prod(radices.tolist()) < 2**62:
        return np.cumprod([1, *radices[:0:-1]], dtype=np.int64)[::-1]
    return np.random.default_rng(0).integers(2**63, size=len(radices), dtype=np.int64) | 1


class IndexSet:
    """Finds multi-indices in a list. The code of α + β is the sum of codes, which makes Hankel matrices fast.

    Queries may reach twice as far as the list in each coordinate, plus two.
    """

    def __init__(self, indices: Indices) -> None:
        self.indices = indices
        self.dim: int = indices.shape[1]
        self.extent: Indices = indices.max(axis=0, initial=0) + 1
        self._weights = _weights(2 * self.extent + 2)
        self._codes = indices @ self._weights
        self._order = np.argsort(self._codes, kind="stable")
        self._sorted = self._codes[self._order]

    def __len__(self) -> int:
        return len(self.indices)

    @property
    def is_sequence(self) -> bool:
        """Whether the list holds 0, 1, 2, ... in one variable, without a gap."""
        return self.dim == 1 and int(self.extent[0]) == len(self)

    @cached_property
    def is_simplex(self) -> bool:
        """Whether the members are just those up to some degree, as moments are."""
        degree = int(self.extent[0]) - 1
        return len(self) == simplex_size(self.dim, degree) and self.simplex_degree() == degree

    def _find_codes(self, codes: NDArray[np.int64]) -> NDArray[np.intp]:
        if (
            codes.size and self._sorted[0] >= 0 and (end := int(self._sorted[-1]) + 1) < codes.size
        ):  # a table beats bisection
            table: NDArray[np.intp] = np.full(end + 1, -1)
            table[self._codes] = np.arange(len(self))
            return table.take(np.where((codes >= 0) & (codes < end), codes, end))
        places = np.minimum(np.searchsorted(self._sorted, codes), len(self) - 1)
        return np.where(self._sorted[places] == codes, self._order[places], -1)

    def find(self, indices: Indices) -> NDArray[np.intp]:
        """The place of each multi-index in the list, or -1."""
        inside = ((indices >= 0) & (indices < self.extent)).all(axis=1)
        return np.where(inside, self._find_codes(indices @ self._weights), -1)

    def find_sums(self, rows: Indices, columns: Indices) -> NDArray[np.intp]:
        """The matrix of the places of α + β, or -1."""
        enforce_matrix(len(rows), len(columns))
        return self._find_codes(np.add.outer(rows @ self._weights, columns @ self._weights))

    def find_shifted(self, places: NDArray[np.intp], offset: Index) -> NDArray[np.intp]:
        """For members given by their places, the places of α + offset, or -1."""
        return self._find_codes(self._codes[places] + np.array(offset) @ self._weights)

    def anchors(self, window: Iterable[Index], among: NDArray[np.intp] | None = None) -> NDArray[np.intp]:
        """The places of the members α for which all of α + window is in the list."""
        places = np.arange(len(self)) if among is None else among
        if self.is_simplex:
            reach = max(map(sum, window), default=0)
            return np.compress(self.indices[places].sum(axis=1) + reach < self.extent[0], places)
        if len(self) == math.prod(self.extent.tolist()):
            corner = as_array(window, self.dim).max(axis=0, initial=0)
            return np.compress((self.indices[places] + corner < self.extent).all(axis=1), places)
        for offset in window:
            if not len(places):
                break
            places = places[self.find_shifted(places, offset) >= 0]
        return places

    def lacking(self, indices: Iterable[Index]) -> list[Index]:
        wanted = as_array(indices, self.dim)
        return as_tuples(wanted[self.find(wanted) < 0])

    def simplex_degree(self) -> int:
        """The largest degree up to which the list has every multi-index, or -1."""
        counts = np.bincount(np.minimum(self.indices.sum(axis=1), len(self))).tolist()
        for degree, count in enumerate(counts):
            if count < math.comb(degree + self.dim - 1, degree):
                return degree - 1
        return len(counts) - 1

    def contains_cross(self, size: int) -> bool:
        if size > self.extent.min():
            return False
        points = list(islice(cross_points(self.dim, size), len(self) + 1))
        return len(points) <= len(self) and not self.lacking(points)
