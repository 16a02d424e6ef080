"""The Hankel matrices that a set of samples fills: their columns, and the places of their entries."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ..._base.indices import Index, IndexSet, as_array, graded_order, homogeneous

WIDEST = 120  # columns in several variables; beyond, finding the zeros of a kernel takes minutes
CLEAR_GAP = 10  # bits; errors of one size differ by as much in about one case of a thousand


def window_chains(signals: Sequence[IndexSet], most: int) -> Iterator[list[list[Index]]]:
    """Sets of at most `most` columns by rising degree: simplices, and for boxes their parts within half the box.

    A chain ends with the first set for which no row is sampled, since known nodes give rows too.
    """
    dim, extent = signals[0].dim, np.max([points.extent for points in signals], axis=0)
    for reach in [extent] if dim == 1 or all(points.is_simplex for points in signals) else [extent, extent // 2]:
        chain: list[list[Index]] = [[(0,) * dim]]
        while any(len(points.anchors(chain[-1][::-1])) for points in signals):
            layer = [index for index in homogeneous(dim, len(chain)) if (index <= reach).all()]
            if not layer or len(chain[-1]) + len(layer) > most:
                break
            chain.append(chain[-1] + layer)
        yield chain


def hankel_places(points: IndexSet, window: Sequence[Index]) -> NDArray[np.intp]:
    """The places of f(α + β) for β in the window, on the lowest rows α: twice as many as there are columns."""
    rows = points.anchors(window[::-1], graded_order(points.indices))[: 2 * len(window)]
    return points.find_sums(points.indices[rows], as_array(window, points.dim))
