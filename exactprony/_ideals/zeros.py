"""The zeros of an ideal in their public order, with their multiplicities and dual spaces."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

import numpy as np
import sympy

from .._algebra.orbits import Orbit, quotient_of
from .._algebra.quotient import Quotient
from .._arithmetic.exact.field import Field
from .._arithmetic.inexact.arb import Arb
from .._arithmetic.inexact.floating import Floating
from .._arithmetic.protocol import Backend, Matrix, objects
from .._base.indices import Index
from .._base.lazy import cached_property
from .._base.values import Value, to_value
from .._formulas.nodes import NamedNodes
from .dual import DualSpace

Functional = dict[Index, sympy.Expr]  # the coefficient of each ∂^γ/γ!


class Zeros(ABC):
    points: tuple[tuple[Value, ...], ...]
    multiplicities: tuple[int, ...]

    @abstractmethod
    def dual_spaces(self) -> list[list[Functional]]:
        """A basis for each zero."""

    @abstractmethod
    def evaluation(self) -> Quotient:
        """For simple zeros, the quotient in coordinates that `at_zeros` understands."""

    @abstractmethod
    def at_zeros(self, columns: Matrix) -> list[list[sympy.Expr]]:
        """From the image of each coordinate under a linear map, that of the class which is 1 at just one zero."""


class PlainZeros(Zeros):
    """Zeros in the back end's own numbers. `dual_space` gives that of the zero at a place."""

    def __init__(
        self, backend: Backend, nodes: Matrix, multiplicities: Sequence[int], dual_space: Callable[[int], DualSpace]
    ) -> None:
        self._backend, self._nodes, self._dual_space = backend, nodes, dual_space
        public = backend.public if isinstance(backend, Floating) else backend.to_sympy
        self.points = tuple(tuple(map(public, node)) for node in nodes)
        self.multiplicities = tuple(multiplicities)

    def dual_spaces(self) -> list[list[Functional]]:
        backend = self._backend
        simple = DualSpace.of_order(1, self._nodes.shape[1], backend)
        spaces = (self._dual_space(k) if size > 1 else simple for k, size in enumerate(self.multiplicities))
        return [[dict(zip(space.orders, map(backend.to_sympy, row))) for row in space.functionals] for space in spaces]

    def evaluation(self) -> Quotient:
        return Quotient(self._backend, self._nodes, self._backend.array([1] * len(self._nodes)))

    def at_zeros(self, columns: Matrix) -> list[list[sympy.Expr]]:
        return [list(map(self._backend.to_sympy, column)) for column in columns.T]


class AlgebraicZeros(Zeros):
    """Orbits of conjugate zeros over an exact field. `dual_space` gives that of an orbit, over its extension."""

    def __init__(self, field: Field, dim: int, named: NamedNodes, dual_space: Callable[[Orbit], DualSpace]) -> None:
        self._field, self._dim, self._named, self._dual_space = field, dim, named, dual_space
        self.points, self.multiplicities = named.points, named.multiplicities

    @cached_property
    def _spaces(self) -> list[DualSpace]:
        return [
            self._dual_space(orbit)
            if orbit.multiplicity > 1
            else DualSpace.of_order(1, self._dim, orbit.extension or self._field)
            for orbit in self._named.orbits
        ]

    def dual_spaces(self) -> list[list[Functional]]:
        orders = sorted({order for space in self._spaces for order in space.orders})
        rows = []
        for orbit, space in zip(self._named.orbits, self._spaces):
            spread = (orbit.extension or self._field).zeros(len(space.functionals), len(orders))
            spread[:, [orders.index(order) for order in space.orders]] = space.functionals
            rows.append(spread.ravel().tolist())
        return [
            [dict(zip(orders, row)) for row in objects(names).reshape(-1, len(orders))]
            for names in self._named.named(rows)
        ]

    def evaluation(self) -> Quotient:
        ones = ({(0,) * self._dim: (orbit.extension or self._field).one} for orbit in self._named.orbits)
        orbits = [Orbit(orbit.extension, orbit.node, one) for orbit, one in zip(self._named.orbits, ones)]
        return quotient_of(orbits, self._field, self._dim)

    def at_zeros(self, columns: Matrix) -> list[list[sympy.Expr]]:
        rows, start = [], 0
        for orbit in self._named.orbits:
            own, start = columns[:, start : start + orbit.degree], start + orbit.degree
            if extension := orbit.extension:
                # q(t) / ((t − θ)·q'(θ)) is 1 at θ and 0 at its conjugates.
                modulus = extension.polynomial(extension.modulus.coeffs())
                unit = objects((modulus // extension.polynomial([-extension.generator, 1])).coeffs())
                scale = extension.one / extension.reduce(extension.modulus.derivative())
                rows.append([np.dot(unit, row) * scale for row in own])
            else:
                rows.append(own[:, 0].tolist())
        return self._named.named(rows)


class EvaluatedZeros(PlainZeros):
    """Exact zeros in numbers. Multiplicities and dual spaces are the exact ones, so no tolerance decides them."""

    def __init__(self, exact: Zeros, dim: int, backend: Floating) -> None:
        nodes = rounded([z for point in exact.points for z in point], backend).reshape(-1, dim)
        super().__init__(backend, nodes, exact.multiplicities, self._evaluated)
        self._exact, self._floating = exact, backend

    @cached_property
    def _exact_spaces(self) -> list[list[Functional]]:
        return self._exact.dual_spaces()

    def _evaluated(self, place: int) -> DualSpace:
        space = self._exact_spaces[place]
        entries = rounded([c for functional in space for c in functional.values()], self._floating)
        return DualSpace(list(space[0]), entries.reshape(len(space), -1), ())


def rounded(numbers: Sequence[sympy.Expr], backend: Floating) -> Matrix:
    """Exact numbers, right to the last bits. Arb evaluates them, and guards against cancellation."""
    with (balls := Arb(backend.bits + 8)).context():
        midpoints = [balls.public(balls.number(to_value(number))) for number in numbers]
    return backend.array(midpoints)
