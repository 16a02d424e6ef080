"""The order of the terms."""

from __future__ import annotations

import numpy as np

from ..._arithmetic.protocol import Matrix
from .problem import Problem

_TIE = 1e-8  # half of float64's digits, at every working precision
_WIDEST_TIE = 1e-3


def term_order(nodes: Matrix, problem: Problem) -> list[int]:
    """By real and imaginary parts, taking those as equal that differ by little more than the samples' errors could."""
    if not len(nodes):
        return []
    rough = problem.backend.machine(nodes)
    own = problem.errors.max() if problem.reading.length or not problem.only_rounded else -np.inf
    tolerance = float(np.clip(2.0 ** (own / 2), _TIE, _WIDEST_TIE))
    keys = []
    for coordinate in rough.T:
        for part in (coordinate.real, coordinate.imag):
            rising = np.argsort(part, kind="stable")
            with np.errstate(invalid="ignore"):
                jumps = np.diff(part[rising]) > tolerance * np.abs(coordinate[rising][1:])
            keys.append(np.cumsum([0, *jumps])[np.argsort(rising)])
    ranks = np.array(keys).T.tolist()
    if len(set(map(tuple, ranks))) < len(ranks):
        public = problem.backend.portable(nodes).tolist()
        ranks = [[*rank, *(x for z in node for x in (z.real, z.imag))] for rank, node in zip(ranks, public)]
    return sorted(range(len(ranks)), key=ranks.__getitem__)
