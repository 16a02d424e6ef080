"""The quotient of the polynomials by the ideal, as a vector space on which the variables act."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from operator import matmul

import numpy as np

from .._arithmetic.breakdown import Impossible
from .._arithmetic.exact.field import Field
from .._arithmetic.exact.packed import Packed
from .._arithmetic.exact.powers import FAR, digits_of, enforce_square
from .._arithmetic.inexact.floating import Floating
from .._arithmetic.protocol import Backend, Element, Matrix, adjoint, identity
from .._base.indices import Index, Indices, add, as_array, corners, distinct, graded_key, shifted
from .._base.lazy import cached_property
from .vandermonde import Monomials, power_products


@dataclass(frozen=True)
class Block:
    """Commuting tables M_j, the column e of the polynomial 1, and a row λ with f(α) = λ·M^α·e.

    Signals that share their nodes have a row each.
    """

    tables: Sequence[Matrix]
    one: Matrix
    functional: Matrix

    def transposed(self) -> Block:
        return Block([table.T for table in self.tables], self.functional.T, self.one.T)

    def packed(self, field: Field) -> list[Packed]:
        """The tables in the form of their field. They are packed once."""
        if field not in self._packed:
            self._packed[field] = list(map(field.pack, self.tables))
        return self._packed[field]

    @cached_property
    def _packed(self) -> dict[Field, list[Packed]]:
        return {}

    def __reduce__(self) -> tuple[object, ...]:
        return Block, (self.tables, self.one, self.functional)

    def mapped(self, convert: Callable[[Iterable[Element]], Matrix]) -> Block:
        """The same block in another field, given that field's `array` or the like."""
        *tables, one, functional = (
            convert(matrix.flat).reshape(matrix.shape) for matrix in (*self.tables, self.one, self.functional)
        )
        return Block(tables, one, functional)

    def images(self, indices: Indices, backend: Backend) -> Matrix:
        """The columns M^α·e. Each is reached from the nearest one below it, one variable after the other."""
        columns = self.one.astype(np.result_type(self.one, *self.tables))
        source = np.zeros(len(indices), dtype=np.intp)
        for table, exponents in zip(self.tables, indices.T):
            wanted, source = distinct(np.column_stack([source, exponents]))
            powers, reached = _Powers(table, backend), 0
            current, columns = columns, columns[:, wanted[:, 0]]
            for level in np.unique(wanted[:, 1]).tolist():
                going_on, here = np.unique(wanted[wanted[:, 1] >= level, 0]), wanted[:, 1] == level
                current[:, going_on] = powers.times(level - reached, current[:, going_on])
                columns[:, here], reached = current[:, wanted[here, 0]], level
        return columns[:, source]


class _Powers:
    """The powers of a table, by repeated squaring. An exact field keeps the squares packed."""

    def __init__(self, table: Matrix, backend: Backend) -> None:
        self._field = backend if isinstance(backend, Field) and table.size else None
        self._product: Callable[..., Matrix | Packed] = matmul if self._field else backend.matmul
        self._squares = [self._pack(table)]

    def _pack(self, matrix: Matrix) -> Matrix | Packed:
        return self._field.pack(matrix) if self._field else matrix

    def _enforce_length(self) -> None:
        """Before another squaring, which FLINT would not survive if the entries outgrew the memory."""
        if self._field and not self._field.characteristic and 2 ** len(self._squares) > FAR:
            last_two = (square.unpack() for square in self._squares[-2:] if isinstance(square, Packed))
            enforce_square(*(max(map(digits_of, square.flat)) for square in last_two))

    def times(self, exponent: int, columns: Matrix) -> Matrix:
        product = self._pack(columns)
        for bit in range(exponent.bit_length()):
            if bit == len(self._squares):
                self._enforce_length()
                self._squares.append(self._product(self._squares[-1], self._squares[-1]))
            if exponent >> bit & 1:
                product = self._product(self._squares[bit], product)
        return product.unpack() if isinstance(product, Packed) else product


def lower_orders(orders: Iterable[Index]) -> list[Index]:
    """These multi-indices and all below them, in graded order."""
    return sorted({low for top in orders for low in product(*(range(k + 1) for k in top))}, key=graded_key)


def local_block(
    node: Sequence[object], weights: Mapping[Index, object], row_basis: Callable[[Matrix], Matrix], backend: Backend
) -> Block:
    """The block of one multiple node, from the Hankel matrix of its weights in the variables z − node."""
    orders, zero = lower_orders(weights), backend.zeros(1, 1)[0, 0]
    hankel = backend.array(weights.get(add(a, b), zero) for a in orders for b in orders).reshape(len(orders), -1)
    return block_of_conditions(node, orders, row_basis(hankel), backend, hankel[:1])


def block_of_conditions(
    node: Sequence[object], orders: list[Index], conditions: Matrix, backend: Backend, functional: Matrix | None = None
) -> Block:
    """The block of the polynomials whose Taylor coefficients of these orders, at the node, obey linear conditions.

    The conditions are independent rows whose span is closed under shifts. `functional` is a row of that span, by
    default the first.
    """
    pivots = backend.pivots(conditions)
    padded = np.hstack([conditions, backend.zeros(len(conditions), 1)])
    place = {order: k for k, order in enumerate(orders)}
    tables = []
    for axis, coordinate in enumerate(node):
        moved = padded[:, [place.get(shifted(orders[k], axis), -1) for k in pivots]]
        nilpotent = backend.solve(conditions[:, pivots].T, moved.T).T
        tables.append(nilpotent + identity(len(pivots), backend) * coordinate)
    row = conditions[:1] if functional is None else functional
    return Block(tables, conditions[:, :1], backend.solve(conditions[:, pivots].T, row[:, pivots].T).T)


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
            degrees = list(map(sum, self.standard_monomials(self.backend)))
            return (*np.cumsum(np.bincount(degrees)).tolist(), self.size)
        assert isinstance(self.backend, Floating)
        return (*self._numerical_ranks(self.backend, error), self.size)

    def standard_monomials(self, field: Field) -> list[Index]:
        """The first independent monomials in graded order: a basis that is closed under division."""
        if self.dim == 1 or not self.size:
            return [(k,) for k in range(self.size)]
        basis: list[Index] = [(0,) * self.dim]
        while len(basis) < self.size:
            monomials = basis + [index for index in corners(basis, self.dim) if sum(index) > sum(basis[-1])]
            pivots = field.pivots(self.images(as_array(monomials, self.dim)))
            if len(pivots) == len(basis):
                raise Impossible("the polynomial 1 does not generate the quotient")
            basis = [monomials[k] for k in pivots]
        return basis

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
