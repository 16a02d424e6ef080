"""The terms of an exact sum. Conjugate nodes are kept together, as one node over an extension field."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._arithmetic.exact.extension import Extension
from .._arithmetic.exact.field import Field
from .._arithmetic.protocol import Element, Matrix, objects
from .._base.indices import Index, enforce_matrix, shifted
from .quotient import Block, Quotient, local_block, lower_orders


class _ShiftTables(Sequence[Matrix]):
    """The tables of one node on all these orders. Each is built when first read, since a long one seldom is."""

    def __init__(self, node: Sequence[Element], orders: list[Index], field: Field) -> None:
        self.node, self.orders, self.field = node, orders, field
        self._built: dict[int, Matrix] = {}

    def __len__(self) -> int:
        return len(self.node)

    def __getitem__(self, axis: int) -> Matrix:  # type: ignore[override]
        coordinate, size = self.node[axis], len(self.orders)
        if axis not in self._built:
            enforce_matrix(size, size)
            table, place = self.field.zeros(size, size), {order: k for k, order in enumerate(self.orders)}
            np.fill_diagonal(table, self.field.array([coordinate]))
            for order, k in place.items():
                if order[axis]:
                    table[k, place[shifted(order, axis, -1)]] = self.field.one
            self._built[axis] = table
        return self._built[axis]


@dataclass(frozen=True)
class Orbit:
    """The term Σ_γ weights[γ]·Π C(α_j, γ_j)·z_j^(α_j − γ_j), and its conjugates if there is an extension."""

    extension: Extension | None
    node: tuple[Element, ...]
    weights: dict[Index, Element]
    multiplicity: int = 1

    @property
    def degree(self) -> int:
        return self.extension.degree if self.extension else 1

    def mapped(self, convert: Callable[[Element], Element]) -> Orbit:
        """The same orbit with each number converted, as from one field to another."""
        weights = {order: convert(weight) for order, weight in self.weights.items()}
        return Orbit(self.extension, tuple(map(convert, self.node)), weights, self.multiplicity)

    def trimmed(self, field: Field) -> Orbit:
        """With the multiplicity that its weights need, but at least 1. The tables may have had room for more."""
        if self.multiplicity == 1:
            return self
        return replace(self, multiplicity=max(1, len(self._local_block(self.extension or field).one)))

    @property
    def is_absent(self) -> bool:
        return all(weight == 0 for weight in self.weights.values())

    def _local_block(self, home: Field) -> Block:
        top = tuple(map(max, zip(*self.weights)))
        if self.weights.get(top, home.zero) == 0:
            return local_block(self.node, self.weights, lambda hankel: home.echelon(hankel)[0], home)
        # With one highest order, as always in one variable, the weights' Hankel matrix is triangular: all orders count.
        orders = lower_orders([top])
        one, functional = (home.array(w.get(order, 0) for order in orders) for w in ({orders[0]: 1}, self.weights))
        return Block(_ShiftTables(self.node, orders, home), one[:, None], functional[None])

    def block(self, field: Field) -> Block:
        """This orbit's part of the quotient, over the samples' field."""
        home = self.extension or field
        if self.multiplicity == 1:  # also of weight 0, in a signal that shares its nodes with others
            cells = [home.array([x])[:, None] for x in (*self.node, 1, *self.weights.values())]
            local = Block(cells[:-2], cells[-2], cells[-1])
        else:
            local = self._local_block(home)
        if (extension := self.extension) is None:
            return local
        tables = [np.block([[extension.multiplication(x) for x in row] for row in t]) for t in local.tables]
        one = objects(c for x in local.one.flat for c in extension.coordinates(x))
        functional = objects(trace for x in local.functional.flat for trace in extension.traces(x))
        return Block(tables, one[:, None], functional[None, :])


def is_plain(orbit: Orbit) -> bool:
    return orbit.extension is None and orbit.multiplicity == 1


def quotient_of(orbits: Sequence[Orbit], field: Field, dim: int) -> Quotient:
    plain = [orbit for orbit in orbits if is_plain(orbit)]
    nodes = objects(x for orbit in plain for x in orbit.node).reshape(len(plain), dim)
    weights = objects(orbit.weights[(0,) * dim] for orbit in plain)
    return Quotient(field, nodes, weights, [orbit.block(field) for orbit in orbits if not is_plain(orbit)])
