"""A sum by residue class, on which its roots of unity are constant.

Any period gives a true formula, so balls may guess which one removes the roots of unity.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import sympy

from .._algebra.orbits import Orbit
from .._arithmetic.exact.field import Field
from .._arithmetic.exact.powers import bounded_power
from .._arithmetic.exact.relations import GenericPoint
from .._arithmetic.protocol import Element
from .._base.indices import Index
from .._base.limits import exceeded, limit
from .._base.precision import working_bits
from .exact_terms import ExactTerms
from .formula import Axis, Term, summand
from .naming import Conjugates
from .nodes import NamedNodes
from .orbit_values import descended, minimal_polynomial_over, shifted_weights
from .polar import GUESS_BITS, polar, rational_turn
from .unevaluated import plus

Periodic = Sequence[tuple[Orbit, Index]]  # orbits, each with its period along every axis


def periods_of(orbit: Orbit, field: Field) -> Index:
    return tuple(1 if z == 0 else _period(z, orbit, field) for z in orbit.node)


def _period(z: Element, orbit: Orbit, field: Field) -> int:
    """The least m such that z^m has no root of unity as a factor, nor as its quotient by a conjugate."""
    if field.characteristic:
        return _order(z)
    period = 1
    if orbit.extension:
        with working_bits(4 * GUESS_BITS):
            places = Conjugates(orbit.extension).balls(z, GenericPoint(0))
            squares = [place**2 for place in places]
            quotients = [a / next(b for b in places if abs(a).overlaps(abs(b))) for a in places]
        period = math.lcm(*(turn.denominator for turn in map(rational_turn, squares + quotients) if turn))
    polynomial = minimal_polynomial_over(field, bounded_power(z, period), orbit.extension)
    if polynomial.degree() > 1:
        return period
    raised = field.to_sympy(-polynomial.coeffs()[0])
    turn = polar(raised)[1] / (2 * sympy.pi)
    shows_no_sign = raised.is_Add and turn == sympy.S.Half  # as 1 − √2
    return period * int(turn.q) if turn.is_Rational and not shows_no_sign else period


def _order(z: Element) -> int:
    power = z
    for order in range(1, limit("terms") + 1):
        if power == 1:
            return order
        power *= z
    raise exceeded("terms", "modulo a prime, every node is a root of unity, and one has too long a period for a table")


def by_residue_class(
    periodic: Periodic, field: Field, axes: tuple[Axis, ...], variables: Sequence[sympy.Symbol]
) -> sympy.Expr:
    """One `Piecewise`. If that took too many classes, a sum of one for each period."""
    common = tuple(math.lcm(*column) for column in zip(*(periods for _, periods in periodic)))
    groups: dict[Index, list[tuple[Orbit, Index]]] = {}
    for orbit, periods in periodic:
        groups.setdefault(common if math.prod(common) <= limit("terms") else periods, []).append((orbit, periods))
    return plus(_piecewise(group, periods, field, axes, variables) for periods, group in groups.items())


def _piecewise(
    periodic: Periodic, common: Index, field: Field, axes: tuple[Axis, ...], variables: Sequence[sympy.Symbol]
) -> sympy.Expr:
    if math.prod(common) > limit("terms") ** 2:
        raise exceeded("terms", f"{math.prod(common):,} residue classes count as the square root of that")
    known: dict[tuple[int, Index], Term | sympy.Expr] = {}
    pieces = []
    positions = [sympy.expand_mul((x - origin) / step) for x, (origin, step) in zip(variables, axes)]
    for residues in product(*map(range, common)):
        parts = []
        for place, (orbit, periods) in enumerate(periodic):
            own = tuple(r % m for r, m in zip(residues, periods))
            if (place, own) not in known:
                known[place, own] = _on_class(orbit, periods, own, field, axes, variables)
            parts.append(known[place, own])
        tests = (
            sympy.Eq(sympy.Mod(alpha, m, evaluate=False), r, evaluate=False)
            for alpha, m, r in zip(positions, common, residues)
            if m > 1
        )
        pieces.append((_joined(parts, variables), sympy.And(*tests)))
    return pieces[0][0] if len(pieces) == 1 else sympy.Piecewise(*pieces, evaluate=False)


def _on_class(
    orbit: Orbit,
    periods: Index,
    residues: Index,
    field: Field,
    axes: tuple[Axis, ...],
    variables: Sequence[sympy.Symbol],
) -> Term | sympy.Expr:
    """At α = ρ + m·k, a node's power is z^ρ·(z^m)^k, and conjugates with the same z^m become one term."""
    node = tuple(bounded_power(z, m) for z, m in zip(orbit.node, periods))
    raised = Orbit(None, node, shifted_weights(orbit, residues), orbit.multiplicity)
    if orbit.extension:
        raised = descended(orbit.extension, node, raised.weights, orbit.multiplicity)
    lines = tuple((origin + r * step, m * step) for (origin, step), r, m in zip(axes, residues, periods))
    terms = ExactTerms(NamedNodes(field, [raised], sort=False), [raised.weights], axes, counted_from=lines)
    return terms.expression(variables) if raised.extension else _unwound(terms.terms[0], periods)


def _unwound(term: Term, periods: Index) -> Term:
    """Write 4^((x − 1)/2) as 2^x/2, so that it can be joined with its like."""
    assert term.counted_from is not None
    node, lines, factor = [], [], sympy.S.One
    for w, m, (start, stride) in zip(term.node, periods, term.counted_from):
        root, step = sympy.powdenest(w ** sympy.Rational(1, m), force=True) if m > 1 else w, stride / m
        whole = root**m == w and all(x.exp.is_Integer for x in root.atoms(sympy.Pow)) and not root.has(sympy.I)
        if w in (0, 1):
            line = (sympy.S.Zero, step)
        elif whole and start / step in range(m + 1):
            w, line, factor = root, (sympy.S.Zero, step), factor / root ** (start / step)
        else:
            line = (start, stride)
        node.append(w)
        lines.append(line)
    amplitudes = {order: c * factor for order, c in term.amplitudes.items()}
    return replace(term, node=tuple(node), amplitudes=amplitudes, counted_from=tuple(lines))


def _joined(parts: Sequence[Term | sympy.Expr], variables: Sequence[sympy.Symbol]) -> sympy.Expr:
    terms: dict[object, Term] = {}
    for term in (part for part in parts if isinstance(part, Term)):
        like = terms.get((term.node, term.counted_from), replace(term, amplitudes={}))
        sums = {order: c + like.amplitudes.get(order, 0) for order, c in term.amplitudes.items()}
        sums = {order: c % term.modulus for order, c in sums.items()} if term.modulus else sums
        terms[term.node, term.counted_from] = replace(term, amplitudes={**like.amplitudes, **sums})
    others = [part for part in parts if not isinstance(part, Term)]
    return plus([*(summand(term, variables) for term in terms.values()), *others])
