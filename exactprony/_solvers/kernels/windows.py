"""The Hankel matrices that a set of samples fills: their columns, and the places of their entries."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ..._base.indices import Index, IndexSet, as_array, graded_order, homogeneous


def window_chains(signals: Sequence[IndexSet], most: int) -> Iterator[list[list[Index]]]:
    """Sets of at most `most` columns by rising degree: simplices, and for boxes their parts within half the box.

    A chain ends with the first set for which no row is sampled, since known nodes give rows too.
    """
    dim, extent = signals[0].dim, np.max([points.extent for points in signals], axis=0)
    is_simplex = all(points.simplex_degree() == points.indices.sum(axis=1).max() for points in signals)
    for reach in [extent] if is_simplex or dim == 1 else [extent, extent // 2]:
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
