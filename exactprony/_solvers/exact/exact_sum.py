"""An exact exponential sum: orbits of nodes over the samples' field, on a grid."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import sympy

from ..._algebra.orbits import Orbit, quotient_of
from ..._algebra.quotient import Quotient
from ..._arithmetic.exact.construction import field_of
from ..._arithmetic.exact.extension import Extension
from ..._arithmetic.exact.field import Field
from ..._arithmetic.exact.powers import bounded_power, symbol_degree
from ..._arithmetic.exact.prime_field import integers
from ..._arithmetic.exact.rationals import Rationals
from ..._base.indices import Index, hyperbolic_cross
from ..._base.lazy import cached_property
from ..._base.limits import limit
from ..._base.values import to_sympy
from ..._formulas import generating
from ..._formulas.exact_terms import ExactTerms
from ..._formulas.formula import Axis, Term, summand
from ..._formulas.nodes import NamedNodes
from ..._formulas.orbit_values import descended, orbit_value, shifted_weights
from ..._formulas.polar import logarithm, mirrored
from ..._formulas.real_form import real_form
from ..._formulas.residue_classes import by_residue_class, periods_of
from ..._formulas.unevaluated import plus, times
from ..._samples.grid import Grid, Point, describe
from ...errors import PronyError
from ..sums import ExponentialSum

# An orbit modulo a prime, with the coordinates of its node and weights as integers: FLINT's residues do not pickle.
_Stored = tuple[Extension | None, list[list[int]], list[Index], int]


class ExactSum(ExponentialSum):
    """`orbits` are in the order of the quotient. Without `sort`, so are the terms."""

    backend: Field
    exact, digits, node_error = True, math.inf, -math.inf

    def __init__(self, field: Field, orbits: Sequence[Orbit], grid: Grid, sort: bool = True) -> None:
        if field.characteristic and grid.dim > 1:  # in terms of a coordinate, not of the solver's random element
            orbits = [descended(o.extension, o.node, o.weights, o.multiplicity) if o.extension else o for o in orbits]
        self.backend, self.grid, self.named_nodes = field, grid, NamedNodes(field, orbits, sort)
        self.orbits = self.named_nodes.orbits
        self.size = sum(orbit.degree * orbit.multiplicity for orbit in orbits)
        self.modulus, self.parameters = field.characteristic, field.symbols

    def __reduce__(self) -> tuple[Callable[..., ExactSum], tuple[object, ...]]:
        orbits = list(map(_stored, self.orbits)) if self.modulus else self.orbits
        return _restored if self.modulus else ExactSum, (self.backend, orbits, self.grid, self.named_nodes.sort)

    def on_grid(self, grid: Grid) -> ExactSum:
        return self if grid == self.grid else ExactSum(self.backend, self.orbits, grid, self.named_nodes.sort)

    @cached_property
    def quotient(self) -> Quotient:  # type: ignore[override]
        return quotient_of(self.orbits, self.backend, self.grid.dim)

    @property
    def nodes(self) -> tuple[tuple[sympy.Expr, ...], ...]:  # type: ignore[override]
        return self.named_nodes.points

    @property
    def multiplicities(self) -> tuple[int, ...]:  # type: ignore[override]
        return self.named_nodes.multiplicities

    @cached_property
    def axes(self) -> tuple[Axis, ...]:
        return tuple((to_sympy(origin), to_sympy(step)) for origin, step in zip(self.grid.origin, self.grid.step))

    @cached_property
    def frequencies(self) -> tuple[tuple[sympy.Expr | None, ...], ...]:  # type: ignore[override]
        return tuple(
            tuple(None if self.modulus or z == 0 else times(logarithm(z), 1 / h) for z, (_, h) in zip(node, self.axes))
            for node in self.nodes
        )

    @cached_property
    def is_real(self) -> bool:  # type: ignore[override]
        """The sum less its conjugate has at most twice the terms, so it is zero if it is so on their cross."""
        if self.modulus or isinstance(self.backend, Rationals):
            return not self.modulus
        values = [self._at_index(index) for index in hyperbolic_cross(self.grid.dim, 2 * self.size)]
        gaps = [gap for value in values if (gap := value - mirrored(value)) != 0]
        try:
            return all(element == 0 for element in field_of(gaps)[1])
        except PronyError:
            return False

    @cached_property
    def _exact_terms(self) -> ExactTerms:
        """The coefficients refer to x = 0. The field goes the whole steps from the origin, and SymPy the rest."""
        positions = self.grid.position((0,) * self.grid.dim)
        whole = tuple(int(p) if p.is_Integer else 0 for p in positions)
        rest = [sympy.S.Zero if p.is_Integer else -origin / step for p, (origin, step) in zip(positions, self.axes)]
        amplitudes = [shifted_weights(orbit, whole) for orbit in self.orbits]
        if self.modulus and any(rest):  # a prime field has no roots, so these axes count from their origin
            lines = tuple((origin if r else sympy.S.Zero, step) for r, (origin, step) in zip(rest, self.axes))
            return ExactTerms(self.named_nodes, amplitudes, self.axes, counted_from=lines)
        self._require_bounded_powers(rest)
        return ExactTerms(self.named_nodes, amplitudes, self.axes, rest if any(rest) else ())

    def _require_bounded_powers(self, exponents: Sequence[sympy.Expr]) -> None:
        """SymPy multiplies out the whole part of a rational exponent, however large."""
        for axis, exponent in enumerate(exponents):
            for orbit in self.orbits if exponent.is_Rational and abs(exponent) > 1 else ():
                if orbit.node[axis] != 0:
                    bounded_power(orbit.node[axis], int(exponent))

    def terms(self) -> list[Term]:
        return self._exact_terms.terms

    @cached_property
    def amplitudes(self) -> list[dict[Index, sympy.Expr]]:  # type: ignore[override]
        return [term.amplitudes for term in self.terms()]

    def coefficients(self, variables: Sequence[sympy.Symbol]) -> tuple[sympy.Expr, ...]:
        at_zero = all(origin == 0 for origin in self.grid.origin)
        if not (at_zero and self.named_nodes.are_rational and self.size == len(self.orbits)):
            return super().coefficients(variables)
        weights = [weight for orbit in self.orbits for weight in orbit.weights.values()]
        return tuple(self.backend.to_sympy(weights[place]) for place in self.named_nodes.order)

    def expression(self, variables: Sequence[sympy.Symbol], real: bool) -> sympy.Expr:
        if real and not self.modulus:
            terms = replace(self._exact_terms, in_polar_form=True).terms if self._exact_terms.offsets else self.terms()
            return real_form(terms, variables, self.is_real)
        return self._exact_terms.expression(variables)

    def generating_function(self, symbols: Sequence[sympy.Symbol]) -> sympy.Expr:
        return generating.of_orbits(self.orbits, self.backend, symbols, lambda: self.is_real)

    def by_residue_class(self, variables: Sequence[sympy.Symbol]) -> sympy.Expr:
        periodic = [(orbit, periods_of(orbit, self.backend)) for orbit in self.orbits]
        if all(period == 1 for _, periods in periodic for period in periods):
            return self.expression(variables, False)
        return by_residue_class(periodic, self.backend, self.axes, variables)

    def _at_index(self, index: Index) -> sympy.Expr:
        values = [orbit_value(orbit, index) for orbit in self.orbits]
        if self.backend.depth and any(symbol_degree(value) > limit("symbol_degree") for value in values):
            return plus(map(self.backend.to_sympy, values))  # a common denominator would take a dense gcd
        return self.backend.to_sympy(sum(values, self.backend.zero))

    def value(self, point: Point, variables: Sequence[sympy.Symbol]) -> sympy.Expr:
        position = self.grid.position(point)
        if all(p.is_Integer for p in position):
            return self._at_index(tuple(map(int, position)))
        if self.modulus:
            raise PronyError(
                f"{describe(point)} is off the grid, where a prime field has no powers. Give a grid point."
            )
        given = list(map(to_sympy, point))
        self._require_bounded_powers([x / step for x, (_, step) in zip(given, self.axes)])
        unknowns = [sympy.Dummy() for _ in point]  # a variable named z would also be replaced inside a CRootOf
        return plus(summand(term, unknowns, given) for term in self.terms())


def _stored(orbit: Orbit) -> _Stored:
    numbers = (
        orbit.extension.coordinates(x) if orbit.extension else [x] for x in (*orbit.node, *orbit.weights.values())
    )
    return orbit.extension, list(map(integers, numbers)), list(orbit.weights), orbit.multiplicity


def _restored(field: Field, stored: list[_Stored], grid: Grid, sort: bool) -> ExactSum:
    orbits = []
    for extension, coordinates, orders, multiplicity in stored:
        numbers = [extension.element(x) if extension else field(*x) for x in coordinates]
        orbits.append(
            Orbit(extension, tuple(numbers[: grid.dim]), dict(zip(orders, numbers[grid.dim :])), multiplicity)
        )
    return ExactSum(field, orbits, grid, sort)
