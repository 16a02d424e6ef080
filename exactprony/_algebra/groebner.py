"""Reduced Gröbner bases, by linear algebra in the quotient."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from operator import le

import numpy as np

from .._arithmetic.exact.field import Field
from .._arithmetic.protocol import Element, Matrix, identity
from .._base.indices import Index, as_array, corners, shifted
from .._base.progress import report
from .quotient import Quotient

TermOrder = Callable[[Index], Index]  # a key that sorts monomials from the smallest up

TERM_ORDERS: dict[str, TermOrder] = {
    "lex": lambda index: index,
    "grlex": lambda index: (sum(index), *index),
    "grevlex": lambda index: (sum(index), *(-entry for entry in reversed(index))),
}


def _is_multiple(index: Index, leads: Sequence[Index]) -> bool:
    return any(all(map(le, lead, index)) for lead in leads)


def _smallest_outside(leads: Sequence[Index], count: int, dim: int, key: TermOrder) -> list[Index]:
    """The first monomials that none of `leads` divides."""
    found: list[Index] = []
    seen: set[Index] = set()
    waiting = [(key((0,) * dim), (0,) * dim)]
    while len(found) < count:
        index = heapq.heappop(waiting)[1]
        if not _is_multiple(index, leads):
            found.append(index)
            for multiple in {shifted(index, axis) for axis in range(dim)} - seen:
                seen.add(multiple)
                heapq.heappush(waiting, (key(multiple), multiple))
    return found


@dataclass(frozen=True)
class GroebnerBasis:
    """A column for each monic member, by falling leading monomial. Those monomials are the first."""

    monomials: list[Index]
    columns: Matrix

    def terms(self) -> list[dict[Index, Element]]:
        """Each member with its leading monomial first."""
        return [{index: c for index, c in zip(self.monomials, column) if c != 0} for column in self.columns.T]


def groebner_basis(quotient: Quotient, field: Field, key: TermOrder) -> GroebnerBasis:
    """The standard monomials are the smallest that are independent in the quotient.

    Guess them as the smallest outside the leading monomials known so far. Generic zeros bear out the first guess,
    and a wrong one shows more of those.
    """
    dim, size = quotient.dim, quotient.size
    if not size:
        return GroebnerBasis([(0,) * dim], identity(1, field))
    leads: list[Index] = []
    while True:
        report("Gröbner basis")
        standard = _smallest_outside(leads, size, dim, key)
        outside = sorted(corners(standard, dim), key=key, reverse=True)
        monomials = sorted(standard + outside, key=key)
        images = field.pack(quotient.images(as_array(monomials, dim)).T).T  # packed as they lie in memory
        reduced, pivots = images.echelon()
        independent = [monomials[k] for k in pivots]
        if independent == standard:
            break
        for index in sorted({*monomials} - {*independent}, key=key):
            if not _is_multiple(index, leads):
                leads.append(index)
    place = {index: k for k, index in enumerate(monomials)}
    tails = (reduced * -1).unpack([place[index] for index in outside])
    return GroebnerBasis(outside + standard, np.vstack([identity(len(outside), field), tails]))
