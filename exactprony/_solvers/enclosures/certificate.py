"""Chooses the proof for a result, and widens its balls until they hold the result's own numbers too."""

from __future__ import annotations

from collections.abc import Sequence

import flint
import sympy

from ..._arithmetic.exact.roots import accurate_ball
from ..._arithmetic.inexact.balls import enclosure_of
from ..._base.precision import ambient, working_bits
from ..._base.values import Value, is_exact
from ..._formulas.formula import by_monomial
from ..._samples.grid import Grid, exactly
from ...errors import PrecisionError, PronyError
from ..sums import ExponentialSum, Outcome
from .proof import of_rounded
from .record import Coefficient, Enclosures

_LEAST_BITS = 128  # of an exact result's balls; more if FLINT's precision is higher


def certify(outcome: Outcome, variables: Sequence[sympy.Symbol]) -> Enclosures:
    source, found = outcome.source, outcome.sum
    bits = max(ambient()[1], _LEAST_BITS, 0 if found.exact else found.backend.bits + 64)
    balls = _of_exact(source.sum, variables, bits) if source.sum.exact else of_rounded(source)
    if found.exact and all(map(is_exact, (*found.grid.origin, *found.grid.step))):
        return balls
    with working_bits(bits):
        nodes = tuple(tuple(map(_hull, *pair)) for pair in zip(balls.nodes, found.nodes))
        coefficients: list[Coefficient] = []
        for ball, number, term in zip(balls.coefficients, found.coefficients(variables), found.terms()):
            if isinstance(ball, dict):
                own = by_monomial(term, variables)
                coefficients.append({key: _hull(part, own[key]) if key in own else part for key, part in ball.items()})
            else:  # the number itself, which may be longer than its SymPy float
                coefficients.append(_hull(ball, number))
        return Enclosures(nodes, tuple(coefficients))


def _exact_grid(grid: Grid) -> Grid:
    return Grid(tuple(map(exactly, grid.origin)), tuple(map(exactly, grid.step)))


def _of_exact(found: ExponentialSum, variables: Sequence[sympy.Symbol], bits: int) -> Enclosures:
    def enclose(number: sympy.Expr) -> flint.acb:
        if found.modulus or number.free_symbols:
            raise PronyError(f"{number} is no complex number, so no ball holds it. The result is exact as it is.")
        if not (enclosure := accurate_ball(number, bits)).is_finite():
            raise PrecisionError(f"Arb finds no finite bound for {number}. The result is exact as it is.")
        return enclosure

    nodes = tuple(tuple(map(enclose, node)) for node in found.nodes)
    coefficients = []
    for term in found.on_grid(_exact_grid(found.grid)).terms():  # a float coordinate counts at its binary value
        parts = {monomial: enclose(c) for monomial, c in by_monomial(term, variables).items()}
        coefficients.append(parts if term.is_multiple else parts[1])
    return Enclosures(nodes, tuple(coefficients))


def _hull(ball: flint.acb, number: Value) -> flint.acb:
    own = enclosure_of(number)
    return ball if ball.contains(own) else ball.union(own)
