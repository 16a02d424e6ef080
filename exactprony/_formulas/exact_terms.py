"""The terms of an exact sum in SymPy: one by one, or an orbit at a time as a sum over roots."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy

from .._arithmetic.exact.extension import Algebraic
from .._arithmetic.protocol import Element
from .._base.indices import Index
from .._base.lazy import cached_property
from .formula import Axis, Term, power, summand
from .naming import Conjugates, free_root_symbol, polynomial_in
from .nodes import NamedNodes
from .polar import polar
from .unevaluated import is_implicit, plus, times


@dataclass(frozen=True)
class ExactTerms:
    """`amplitudes` has those of each orbit, in its field. Each is yet to be multiplied by Π z_j^offsets[j]."""

    nodes: NamedNodes
    amplitudes: Sequence[Mapping[Index, Element]]
    axes: tuple[Axis, ...]
    offsets: Sequence[sympy.Expr] = ()
    counted_from: tuple[Axis, ...] | None = None
    in_polar_form: bool = False  # of those powers, as the real form writes the nodes

    def _power(self, z: sympy.Expr, offset: sympy.Expr) -> sympy.Expr:
        if self.in_polar_form:  # SymPy cannot split a power of −sqrt(a), whose branch depends on a
            modulus, angle = polar(z)
            if not is_implicit(angle):
                return times(power(modulus, offset), sympy.exp(sympy.I * angle * offset))
        return power(z, offset)

    def _term(self, node: tuple[sympy.Expr, ...], amplitudes: dict[Index, sympy.Expr]) -> Term:
        if factors := [self._power(z, offset) for z, offset in zip(node, self.offsets) if offset != 0 and z != 0]:
            amplitudes = {order: times(c, *factors) for order, c in amplitudes.items()}
        return Term(node, amplitudes, self.axes, None, self.nodes.field.characteristic, self.counted_from)

    def _of_orbit(self, place: int) -> list[Term]:
        amplitudes = self.amplitudes[place]
        named = self.nodes.names(place, list(amplitudes.values()))
        return [self._term(node, dict(zip(amplitudes, row))) for node, row in zip(self.nodes.by_orbit[place], named)]

    @cached_property
    def terms(self) -> list[Term]:
        """In the public order."""
        return self.nodes.in_order([self._of_orbit(place) for place in range(len(self.amplitudes))])

    def expression(self, variables: Sequence[sympy.Symbol]) -> sympy.Expr:
        summands = []
        for place, conjugates in enumerate(self.nodes.conjugates):
            if conjugates and not conjugates.explicit:
                summands.append(self._root_sum(place, conjugates, variables))
            else:
                summands += [summand(term, variables) for term in self._of_orbit(place)]
        return plus(summands)

    def _root_sum(self, place: int, conjugates: Conjugates, variables: Sequence[sympy.Symbol]) -> sympy.Expr:
        field = self.nodes.field
        in_axes = {symbol for axis in self.axes for x in axis for symbol in x.free_symbols}
        root = free_root_symbol({symbol.name for symbol in (*variables, *field.symbols, *in_axes)})

        def in_root(number: Element) -> sympy.Expr:
            assert isinstance(number, Algebraic)
            return polynomial_in(root, list(map(field.to_sympy, number.residue.coeffs()))).doit()

        node = tuple(map(in_root, self.nodes.orbits[place].node))
        term = self._term(node, {order: in_root(c) for order, c in self.amplitudes[place].items()})
        return conjugates.root_sum(root, summand(term, variables))
