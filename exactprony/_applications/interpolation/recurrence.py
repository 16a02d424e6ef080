"""The order of a sequence's shortest recurrence, kept up to date as its terms arrive."""

from __future__ import annotations

from ..._arithmetic.exact.field import Element
from ..._arithmetic.exact.prime_field import PrimeField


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
