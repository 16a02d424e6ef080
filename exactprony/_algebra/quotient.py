"""The quotient of the polynomials by the ideal, as a vector space on which the variables act."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from .._arithmetic.exact.field import Field
from .._arithmetic.inexact.floating import Floating
from .._arithmetic.protocol import Backend, Matrix, adjoint, identity
from .._base.indices import Index, Indices, add, as_array, border, graded_key, shifted
from .vandermonde import Monomials, power_products


@dataclass(frozen=True)
class Block:
    """Commuting tables M_j, the column e of the polynomial 1, and a row λ with f(α) = λ·M^α·e."""

    tables: Sequence[Matrix]
    one: Matrix
    functional: Matrix

    def transposed(self) -> Block:
        return Block([table.T for table in self.tables], self.functional.T, self.one.T)

    def images(self, indices: Indices, backend: Backend) -> Matrix:
        """The columns M^α·e, by repeated squaring."""
        columns = np.repeat(self.one, len(indices), axis=1).astype(np.result_type(self.one, *self.tables))
        for power, exponents in zip(self.tables, indices.T):
            while exponents.any():
                odd = exponents % 2 == 1
                columns[:, odd] = backend.matmul(power, columns[:, odd])
                if (exponents := exponents // 2).any():
                    power = backend.matmul(power, power)
        return columns


def local_block(
    node: Sequence[Any], weights: Mapping[Index, Any], row_basis: Callable[[Matrix], Matrix], backend: Backend
) -> Block:
    """The block of one multiple node, from the Hankel matrix of its weights in the variables z − node."""
    orders = sorted({low for top in weights for low in product(*(range(k + 1) for k in top))}, key=graded_key)
    zero = backend.zeros(1, 1)[0, 0]

    def hankel(rows: Sequence[Index]) -> Matrix:
        entries = backend.array(weights.get(add(a, b), zero) for a in rows for b in orders)
        return entries.reshape(len(rows), len(orders))

    conditions = row_basis(hankel(orders))
    pivots = backend.pivots(conditions)
    padded = np.hstack([conditions, backend.zeros(len(conditions), 1)])
    place = {order: k for k, order in enumerate(orders)}
    tables = []
    for axis, coordinate in enumerate(node):
        moved = padded[:, [place.get(shifted(orders[k], axis), -1) for k in pivots]]
        nilpotent = backend.solve(conditions[:, pivots].T, moved.T).T
        tables.append(nilpotent + identity(len(pivots), backend) * coordinate)
    functional = backend.solve(conditions[:, pivots].T, hankel(orders[:1])[:, pivots].T).T
    return Block(tables, conditions[:, :1], functional)


@dataclass(frozen=True)
class Quotient:
    """A coordinate for each simple node in the back end's own numbers, then a block for each other node."""

    backend: Backend
    nodes: Matrix
    weights: Matrix
    blocks: Sequence[Block] = ()

    @classmethod
    def of_block(cls, block: Block, backend: Backend) -> Quotient:
        return cls(backend, backend.zeros(0, len(block.tables)), backend.array([]), [block])

    @property
    def dim(self) -> int:
        return int(self.nodes.shape[1])

    @property
    def size(self) -> int:
        return len(self.nodes) + sum(len(block.one) for block in self.blocks)

    def images(self, indices: Indices) -> Matrix:
        """The monomials as columns. A polynomial is in the ideal when its column is zero."""
        parts = (block.images(indices, self.backend) for block in self.blocks)
        return np.vstack([power_products(self.nodes, indices).T, *parts])

    def times(self, axis: int, vectors: Matrix) -> Matrix:
        start = len(self.nodes)
        parts = [vectors[:start] * self.nodes[:, axis, None]]
        for block in self.blocks:
            parts.append(self.backend.matmul(block.tables[axis], vectors[start : start + len(block.one)]))
            start += len(block.one)
        return np.vstack(parts)

    def values(self, monomials: Monomials) -> Matrix:
        """The exponential sum at each multi-index."""
        rows = [power_products(self.nodes, monomials.left) * self.weights]
        rows += [block.transposed().images(monomials.left, self.backend).T for block in self.blocks]
        return monomials.pair(np.hstack(rows), self.images(monomials.right).T, self.backend)

    def hilbert_function(self, error: float = -np.inf) -> tuple[int, ...]:
        """dim Π_k modulo the ideal up to the first repeat, for nodes of relative error 2**error."""
        if not self.size or self.dim == 1:
            return (*range(min(1, self.size), self.size + 1), self.size)
        if isinstance(self.backend, Field):
            return (*self._exact_ranks(self.backend), self.size)
        assert isinstance(self.backend, Floating)
        return (*self._numerical_ranks(self.backend, error), self.size)

    def _exact_ranks(self, field: Field) -> list[int]:
        basis: list[Index] = [(0,) * self.dim]
        ranks = [1]
        while len(basis) < self.size:
            monomials = basis + [index for index in border(basis, self.dim) if sum(index) == len(ranks)]
            basis = [monomials[k] for k in field.pivots(self.images(as_array(monomials, self.dim)))]
            ranks.append(len(basis))
        return ranks

    def _numerical_ranks(self, backend: Floating, error: float) -> list[int]:
        """Orthogonalise degree by degree: monomials would blur the ranks by their own ill condition."""
        basis = newest = backend.normalise(self.images(np.zeros((1, self.dim), dtype=np.int64)))
        everything = identity(self.size, backend)
        sizes = np.array([backend.log2abs(self.times(axis, everything)).max() for axis in range(self.dim)])
        scales = backend.exp2(-np.where(np.isfinite(sizes), sizes, 0))
        ranks, weakest = [1], 0.0
        while ranks[-1] < self.size:
            rest = np.hstack([self.times(axis, newest) * scale for axis, scale in enumerate(scales)])
            for _ in range(2):
                rest = rest - backend.matmul(basis, backend.matmul(adjoint(basis, backend), rest))
            svd = backend.svd(rest)
            threshold = min(max(error, 2 - backend.bits) + 1 + np.log2(len(ranks)) - weakest, svd.logs[0] - 4)
            count = int(np.clip((svd.logs > threshold).sum(), 1, self.size - ranks[-1]))
            newest, weakest = backend.normalise(svd.range(count)), min(0.0, svd.logs[count - 1])
            basis = np.hstack([basis, newest])
            ranks.append(ranks[-1] + count)
        return ranks


def degree_of(hilbert_function: Sequence[int]) -> int:
    """The paper's m, the degree of the normal forms; −1 if there are no nodes."""
    return len(hilbert_function) - 2 if hilbert_function[0] else -1
