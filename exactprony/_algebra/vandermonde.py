"""Vandermonde matrices, also confluent ones, in any arithmetic."""

from __future__ import annotations

import math

import numpy as np

from .._arithmetic.protocol import Backend, Matrix
from .._base.indices import Indices, as_tuples, distinct
from .._base.lazy import cached_property


def power_products(nodes: Matrix, exponents: Indices) -> Matrix:
    """The matrix of z^α, with a row for each α and a column for each node."""
    *others, last = np.flatnonzero(exponents.any(axis=0)).tolist() or [0]
    factor = _powers(nodes[:, last], exponents[:, last])
    if not others:
        return factor
    prefixes, places = distinct(exponents[:, :last])  # shared, so that an entry costs one product
    products: Matrix = power_products(nodes, prefixes)[places] * factor
    return products


def _powers(bases: Matrix, exponents: Indices) -> Matrix:
    top = int(exponents.max(initial=0))
    if top <= len(exponents) + 4:
        steps, places = np.repeat(bases[None], top + 1, axis=0), exponents
        steps[0] = bases**0
    else:
        levels, places = np.unique(exponents, return_inverse=True)
        gaps, which = np.unique(np.diff(levels, prepend=0), return_inverse=True)
        steps = np.array([bases**gap for gap in gaps.tolist()], dtype=bases.dtype)[which]
    return np.cumprod(steps, axis=0)[places]


class Monomials:
    """The monomials z^α, each split as z^a·z^b with few different a and b.

    A sum over the nodes at all α is then a matrix product, and a Vandermonde entry one multiplication.
    """

    def __init__(self, indices: Indices) -> None:
        self.indices = indices
        first, middle = indices.copy(), indices.shape[1] // 2
        first[:, middle:] = 0
        if indices.shape[1] % 2:  # the middle variable is shared, by its exponent's high and low digit
            exponents = indices[:, middle]
            first[:, middle] = exponents - exponents % (math.isqrt(int(exponents.max(initial=0))) + 1)
        self.left, self._left_of = distinct(first)
        self.right, self._right_of = distinct(indices - first)

    def vandermonde(self, nodes: Matrix) -> Matrix:
        left, right = power_products(nodes, self.left), power_products(nodes, self.right)
        return left[self._left_of] * right[self._right_of]

    def confluent(self, nodes: Matrix, orders: Indices) -> Matrix:
        """Column k holds Π C(α_j, γ_j)·z_j^(α_j − γ_j) for z = nodes[k] and γ = orders[k].

        Unlike α^γ·z^α, these stay independent when a coordinate of z is zero.
        """
        matrix = self.vandermonde(nodes)
        for order in set(as_tuples(orders[orders.any(axis=1)])):
            columns = (orders == order).all(axis=1)
            counts = np.ones(len(self.indices), dtype=object if matrix.dtype == object else float)
            for exponents, top in zip(self.indices.T.astype(counts.dtype), order):
                for k in range(top):
                    counts = counts * (exponents - k) // (k + 1)
            lowered = power_products(nodes[columns], np.maximum(self.indices - order, 0))
            matrix[:, columns] = lowered * counts[:, None]
        return matrix

    @cached_property
    def _groups(self) -> list[tuple[Indices, ...]]:
        """Products of a part of the left with a part of the right that cover all α with little waste."""
        whole = len(self.left) * len(self.right) <= 4 * len(self.indices)
        labels = np.zeros(len(self.indices)) if whole else self.left.sum(axis=1)[self._left_of]
        groups: list[tuple[Indices, ...]] = []
        for label in np.unique(labels):
            members = np.flatnonzero(labels == label)
            rows, row_of = np.unique(self._left_of[members], return_inverse=True)
            columns, column_of = np.unique(self._right_of[members], return_inverse=True)
            groups.append((members, rows, row_of, columns, column_of))
        return groups

    def pair(self, left: Matrix, right: Matrix, backend: Backend) -> Matrix:
        """For each α = a + b, the product of row a of `left` with row b of `right`."""
        values = np.empty(len(self.indices), dtype=np.result_type(left, right))
        for members, rows, row_of, columns, column_of in self._groups:
            values[members] = backend.matmul(left[rows], right[columns].T)[row_of, column_of]
        return values

    def combine(self, nodes: Matrix, weights: Matrix, backend: Backend) -> Matrix:
        """Σ c·z^α for each α."""
        return self.pair(power_products(nodes, self.left) * weights, power_products(nodes, self.right), backend)
