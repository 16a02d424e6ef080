"""An exact exponential sum: orbits of nodes over the samples' field, and their names in SymPy."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from typing import Any

import flint
import numpy as np
import sympy

from ..._algebra.orbits import Orbit, is_plain, quotient_of
from ..._algebra.quotient import Quotient
from ..._arithmetic.exact.field import Element, Field
from ..._arithmetic.exact.number_field import rational_coordinates
from ..._arithmetic.exact.rationals import RATIONALS, Rationals
from ..._arithmetic.inexact.balls import to_ball
from ..._arithmetic.protocol import Matrix, objects
from ..._base.indices import Index
from ..._base.limits import enforce
from ..._base.precision import working_bits
from ..._base.values import to_sympy
from ..._formulas.formula import Term, is_implicit, plus, real_form, summand, times
from ..._formulas.naming import Conjugates, free_root_symbol, has_symbols, name_of, polynomial_in
from ..._samples.grid import Grid, Point, describe
from ...errors import PronyError
from ..sums import ExponentialSum


class ExactSum(ExponentialSum):
    backend: Field
    exact, digits, node_error = True, math.inf, -math.inf

    def __init__(self, field: Field, orbits: Sequence[Orbit], grid: Grid, sort: bool = True) -> None:
        self.backend, self.grid, self._sort = field, grid, sort
        self.orbits = sorted(orbits, key=lambda orbit: not is_plain(orbit))  # the order of the quotient
        self.size = sum(orbit.degree * orbit.multiplicity for orbit in orbits)
        self.modulus, self.parameters = field.characteristic, field.symbols
        self.is_real = isinstance(field, Rationals)

    def on_grid(self, grid: Grid) -> ExactSum:
        return self if grid == self.grid else ExactSum(self.backend, self.orbits, grid, self._sort)

    def __reduce__(self) -> tuple[Any, ...]:
        orbits = self.orbits
        if self.backend.characteristic:  # FLINT's residues do not pickle
            orbits = [orbit.mapped(int) for orbit in orbits]
        return _restored, (self.backend, orbits, self.grid, self._sort)

    @cached_property
    def quotient(self) -> Quotient:  # type: ignore[override]
        return quotient_of(self.orbits, self.backend, self.grid.dim)

    @cached_property
    def _conjugates(self) -> list[Conjugates | None]:
        return [None if orbit.extension is None else Conjugates(orbit.extension) for orbit in self.orbits]

    def _names(self, place: int, number: Element, own_name: bool = False) -> list[Any]:
        conjugates = self._conjugates[place]
        return conjugates.names(number, own_name) if conjugates else [name_of(number, self.backend, own_name)]

    @cached_property
    def _unsorted_nodes(self) -> list[tuple[Any, ...]]:
        named = (zip(*(self._names(k, z, True) for z in orbit.node)) for k, orbit in enumerate(self.orbits))
        return [node for nodes in named for node in nodes]

    @cached_property
    def _order(self) -> list[int]:
        nodes = self._unsorted_nodes
        keys: list[Any]
        if not self._sort:
            return list(range(len(nodes)))
        if all(z.is_Rational for node in nodes for z in node):
            keys = [list(map(RATIONALS, node)) for node in nodes]
        else:
            keys = [
                [(0, _place(z)) if _is_numeric(z) else (1, sympy.default_sort_key(z)) for z in node] for node in nodes
            ]
        return sorted(range(len(nodes)), key=keys.__getitem__)

    def _sorted(self, items: Sequence[Any]) -> list[Any]:
        return [items[place] for place in self._order]

    @cached_property
    def nodes(self) -> tuple[tuple[Any, ...], ...]:  # type: ignore[override]
        return tuple(self._sorted(self._unsorted_nodes))

    @cached_property
    def multiplicities(self) -> tuple[int, ...]:  # type: ignore[override]
        return tuple(self._sorted([orbit.multiplicity for orbit in self.orbits for _ in range(orbit.degree)]))

    @cached_property
    def _axes(self) -> tuple[tuple[Any, Any], ...]:
        return tuple((to_sympy(origin), to_sympy(step)) for origin, step in zip(self.grid.origin, self.grid.step))

    @cached_property
    def frequencies(self) -> tuple[tuple[Any, ...], ...]:  # type: ignore[override]
        def frequency(z: Any, step: Any) -> Any:
            if z == 0 or self.backend.characteristic:
                return None
            return times(sympy.log(z, evaluate=not is_implicit(z)), 1 / step)

        return tuple(tuple(frequency(z, step) for z, (_, step) in zip(node, self._axes)) for node in self.nodes)

    @cached_property
    def _shifts(self) -> list[tuple[int, Any]]:
        """The α of x = 0, as the whole part that the field can do and the rest that it cannot."""
        positions = self.grid.position((0,) * self.grid.dim)
        shifts = [(int(p), sympy.S.Zero) if p.is_Integer else (0, -o / h) for p, (o, h) in zip(positions, self._axes)]
        if self.backend.characteristic and any(rest != 0 for _, rest in shifts):
            raise PronyError(
                "in a prime field, coefficients need an origin that is a multiple of the step. "
                "Give the values alone, without their coordinates."
            )
        return shifts

    def _field_amplitudes(self, orbit: Orbit) -> dict[Index, Element]:
        amplitudes = dict(orbit.weights)
        for order in amplitudes:
            for z, k, (shift, _) in zip(orbit.node, order, self._shifts):
                if shift != k and z != 0:
                    self._enforce_power(z, shift)
                    amplitudes[order] *= z ** (shift - k)
        return amplitudes

    def _enforce_power(self, z: Element, exponent: int) -> None:
        """A far origin, such as a time stamp, would make the coefficient at x = 0 endless."""
        if abs(exponent) > 1000 and not self.backend.characteristic and not has_symbols(self.backend):
            growth = max(x.height_bits() for x in rational_coordinates(z**256)) // 64 * 64 / 256
            enforce("digits", abs(exponent) * growth * 0.3, "so far from the origin, a value has {} digits")

    def _off_grid(self, node: Sequence[Any]) -> list[Any]:
        return [
            sympy.Pow(z, rest, evaluate=not is_implicit(z))
            for z, (_, rest) in zip(node, self._shifts)
            if rest != 0 and z != 0
        ]

    @cached_property
    def _unsorted_terms(self) -> list[Term]:
        nodes, terms = iter(self._unsorted_nodes), []
        for place, orbit in enumerate(self.orbits):
            amplitudes = self._field_amplitudes(orbit)
            for named in zip(*(self._names(place, c) for c in amplitudes.values())):
                node = next(nodes)
                if factors := self._off_grid(node):
                    named = tuple(times(c, *factors) for c in named)
                terms.append(Term(node, dict(zip(amplitudes, named)), self._axes, None, self.backend.characteristic))
        return terms

    def terms(self) -> list[Term]:
        return self._sorted(self._unsorted_terms)

    @cached_property
    def amplitudes(self) -> list[dict[Index, Any]]:  # type: ignore[override]
        return [term.amplitudes for term in self.terms()]

    def expression(self, variables: Sequence[Any], real: bool) -> Any:
        if real and not self.backend.characteristic:
            places = [list(map(_place, node)) for node in self.nodes]
            return real_form(self.terms(), places, variables, isinstance(self.backend, Rationals))
        summands, start = [], 0
        for orbit, conjugates in zip(self.orbits, self._conjugates):
            if conjugates and not conjugates.explicit:
                summands.append(self._root_sum(orbit, conjugates, variables))
            else:
                summands += [summand(t, variables) for t in self._unsorted_terms[start : start + orbit.degree]]
            start += orbit.degree
        return plus(summands)

    def _root_sum(self, orbit: Orbit, conjugates: Conjugates, variables: Sequence[Any]) -> Any:
        axes = {symbol for axis in self._axes for x in axis for symbol in x.free_symbols}
        root = free_root_symbol({symbol.name for symbol in (*variables, *self.backend.symbols, *axes)})

        def in_root(number: Element) -> Any:
            return polynomial_in(root, list(map(self.backend.to_sympy, number.residue.coeffs()))).doit()

        node = tuple(map(in_root, orbit.node))
        amplitudes = {k: times(in_root(c), *self._off_grid(node)) for k, c in self._field_amplitudes(orbit).items()}
        return conjugates.root_sum(root, summand(Term(node, amplitudes, self._axes), variables))

    def value(self, point: Point, variables: Sequence[Any]) -> Any:
        position = self.grid.position(point)
        if all(p.is_Integer for p in position):
            index = tuple(map(int, position))
            for orbit in self.orbits:
                for z, k in zip(orbit.node, index):
                    self._enforce_power(z, k)
            return self.backend.to_sympy(sum((orbit.value(index) for orbit in self.orbits), self.backend.zero))
        if self.backend.characteristic:
            raise PronyError(
                f"{describe(point)} is off the grid, where a prime field has no powers. Give a grid point."
            )
        values = dict(zip(variables, map(to_sympy, point)))
        return plus([summand(term, variables).xreplace(values) for term in self.terms()])

    def at_nodes(self, columns: Matrix) -> list[list[Any]]:
        self.require_simple_nodes("a Lagrange basis", "Use normal_form, which also matches derivatives.")
        named: list[list[Any]] = []
        ends = accumulate(orbit.degree for orbit in self.orbits)
        for (place, orbit), end in zip(enumerate(self.orbits), ends):
            entries = columns[:, end - 1]
            if extension := orbit.extension:
                # q(t) / ((t − θ)·q'(θ)) is 1 at θ and 0 at its conjugates.
                modulus = extension.polynomial(extension.modulus.coeffs())
                unit = (modulus // extension.polynomial([-extension.generator, 1])).coeffs()
                scale = 1 / extension.reduce(extension.modulus.derivative())
                entries = objects(np.dot(objects(unit), row) * scale for row in columns[:, end - orbit.degree : end])
            named += map(list, zip(*(self._names(place, entry) for entry in entries)))
        return self._sorted(named)


def _restored(field: Field, orbits: list[Orbit], grid: Grid, sort: bool) -> ExactSum:
    return ExactSum(field, [orbit.mapped(field) for orbit in orbits] if field.characteristic else orbits, grid, sort)


def _is_numeric(z: Any) -> bool:
    return bool(z.is_number)


def _place(z: Any) -> tuple[Any, Any]:
    """Real and imaginary part, rounded so that equal parts compare equal. They order and pair terms only."""
    if not _is_numeric(z):
        radius, turn = z.as_independent(sympy.I, as_Add=False)
        if not isinstance(turn, sympy.exp):
            return z, 0
        lower = turn.exp.could_extract_minus_sign()
        return radius / turn if lower else z, -1 if lower else 1
    with working_bits(256):
        value = flint.acb(to_ball(z))
    with working_bits(160):
        real, imag = (flint.fmpq() if x.contains(0) else (+x.mid()).mid().fmpq() for x in (value.real, value.imag))
    return real, imag
