"""Sequences modulo a prime: the order of the shortest recurrence as terms arrive, and the sum that it gives."""

from __future__ import annotations

import random
from collections.abc import Sequence

from ..._algebra import sequences
from ..._algebra.decomposition import OutsideField, decompose_jointly
from ..._arithmetic.exact.prime_field import PrimeField
from ..._arithmetic.protocol import Element


class Recurrence:
    """Berlekamp and Massey's algorithm, with each step a few operations on whole polynomials.

    Beside the connection polynomial, and the older one that corrects it, goes the tail of each one's product
    with the sequence so far. The next discrepancy is then the first coefficient of a tail, not an inner product.
    """

    def __init__(self, field: PrimeField) -> None:
        self.order = self.length = 0
        self._connection, self._older = field.polynomial([1]), field.polynomial([0, 1])
        self._tail = self._older_tail = field.polynomial([])

    def append(self, term: Element) -> None:
        connection, older = self._connection, self._older
        tail, older_tail = self._tail + connection * term, self._older_tail + older * term
        if (discrepancy := tail[0]) != 0:
            corrected = connection - older * discrepancy, tail - older_tail * discrepancy
            if 2 * self.order <= self.length:
                inverse = 1 / discrepancy
                older, older_tail, self.order = connection * inverse, tail * inverse, self.length + 1 - self.order
            connection, tail = corrected
        self._connection, self._tail = connection, tail.right_shift(1)
        self._older, self._older_tail = older.left_shift(1), older_tail
        self.length += 1


def simple_terms(sequence: Sequence[Element], field: PrimeField) -> tuple[list[Element], list[Element]] | None:
    """The nodes and weights of the shortest sum with these values, if they determine one with simple nodes."""
    charpoly = field.recurrence(sequence)
    if 2 * (order := charpoly.degree()) > len(sequence):
        return None
    recurrence = sequences.Recurrence(charpoly, sequence[:order])
    try:
        found = decompose_jointly(recurrence, field, random.Random(0), in_field=True)
    except OutsideField:
        return None
    orbits = [orbit for (orbit,) in found]
    series = sequences.generating_function(orbits, field)
    if len(orbits) < order or sequences.first_deviation(sequence, series, field) is not None:
        return None
    return [orbit.node[0] for orbit in orbits], [orbit.weights[0,] for orbit in orbits]
