"""Whether some samples were not needed to find a sum, and so test it."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations

import numpy as np
import sympy
from numpy.typing import NDArray

from .._base.indices import Index, IndexSet
from .sums import ExponentialSum

Direction = tuple[int, ...]  # the axes whose indices are added up
Relation = NDArray[np.bool_]  # between each two nodes

_APART = -6  # coordinates that differ by 2**-6 of their size are two, whatever their errors
_FLOAT64 = -50  # the comparison of coordinates is no finer than a few roundings


def outnumber_parameters(samples: int, terms: int, dim: int) -> bool:
    """Whether there are more samples than the terms have coordinates and coefficients."""
    return samples > terms * (dim + 1)


def nodes_from_other_signals(lengths: Sequence[int], terms: int, dim: int) -> int:
    """How many of the shared nodes independent signals of these lengths pay for, after their own coefficients."""
    return min(terms, sum(max(0, length - terms) for length in lengths) // dim)


def has_spare_samples(found: ExponentialSum, points: IndexSet, known: int = 0) -> bool:
    """Whether samples are left over in total, and along each direction. `known` nodes were given, not found.

    Nodes that differ only along one direction are a sum in one variable, which the other directions do not
    test: k of them fit any 2k layers of samples, however many samples a layer has.
    """
    terms = found.quotient.size
    if not outnumber_parameters(len(points) + points.dim * known, terms, points.dim):
        return False
    for direction in _directions(points.dim):
        layers = len(np.unique(points.indices[:, direction].sum(axis=1))) + known
        if layers <= 2 * terms and _fills(found, direction, layers):
            return False
    return True


def _directions(dim: int) -> Iterator[Direction]:
    """The axes and diagonals. In one variable the total says it all, and in many there are too many diagonals."""
    for size in () if dim == 1 else range(1, dim + 1) if dim <= 4 else (1, dim):
        yield from combinations(range(dim), size)


def _fills(found: ExponentialSum, direction: Direction, layers: int) -> bool:
    """Whether the nodes on some line in this direction take all these layers, and no shorter line confirms one."""
    lengths = np.array(
        [1 if m == 1 else _length(list(found.amplitudes[k]), direction) for k, m in enumerate(found.multiplicities)]
    )

    def is_filled(same_line: Relation, same_place: Relation) -> bool:
        full = 2 * (same_line @ lengths) >= layers
        confirmed = same_place[:, ~full].any(axis=1) & (len(direction) == 1)
        return bool((full & ~same_line[:, confirmed].any(axis=1)).any())

    if found.backend.name == "exact":
        lines = _equal([_line(node, direction) for node in found.nodes])
        return is_filled(lines, _equal([node[direction[0]] for node in found.nodes]))
    nodes = np.array(found.nodes, dtype=complex)
    places = _log_distances(nodes[:, direction[:1]])
    with np.errstate(all="ignore"):
        nodes[:, direction] = nodes[:, direction] / nodes[:, direction[:1]]
    nodes[:, direction[0]] = 1
    distances = _log_distances(nodes)
    if 2 * ((distances <= _APART) @ lengths).max() < layers:  # the nodes' error is costly to estimate
        return False
    error = min(max(found.node_error + 1, _FLOAT64), _APART)
    return is_filled(distances <= error, places <= error)


def _equal(keys: Sequence[Hashable]) -> Relation:
    classes: dict[Hashable, int] = {}
    labels = np.array([classes.setdefault(key, len(classes)) for key in keys])
    return np.asarray(np.equal.outer(labels, labels))


def _log_distances(rows: NDArray[np.complex128]) -> NDArray[np.float64]:
    """The binary logarithm of the largest relative difference of each two rows."""
    with np.errstate(all="ignore"):
        gaps = np.abs(rows[:, None] - rows) / np.maximum(np.abs(rows), np.finfo(float).tiny)
        distances: NDArray[np.float64] = np.log2(gaps.max(axis=2))
    np.fill_diagonal(distances, -np.inf)
    return distances


def _line(node: Sequence[sympy.Expr], direction: Direction) -> Hashable:
    """What the nodes of one line share: the other coordinates, and the ratios of those along the direction."""
    first = node[direction[0]]

    def ratio(z: sympy.Expr) -> Hashable:
        return 1 if z == first else z / first if z.is_Rational and first.is_Rational and first else (z, first)

    return tuple(ratio(z) if axis in direction else z for axis, z in enumerate(node))


def _length(orders: Sequence[Index], direction: Direction) -> int:
    """A lower bound on how often a multiple node meets the line through it."""
    if len(direction) > 1:
        return 1
    [axis] = direction
    return 1 + max(orders, key=lambda order: (sum(order) - order[axis], order[axis]))[axis]
