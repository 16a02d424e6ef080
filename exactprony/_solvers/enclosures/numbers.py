"""A result in floating-point numbers. Those of an exact one are the midpoints of narrow balls."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

import flint
import mpmath
import sympy

from ..._algebra.vandermonde import Monomials
from ..._arithmetic.exact.roots import rising_bits
from ..._arithmetic.inexact.arb import Arb
from ..._arithmetic.inexact.balls import to_ball
from ..._arithmetic.inexact.float64 import Float64
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.protocol import Element
from ..._base.binary import make_complex
from ..._base.precision import bits_for, working_bits
from ..._base.values import midpoint
from ..._formulas.nodes import NamedNodes
from ...errors import PrecisionError, PronyError
from ..exact.exact_sum import ExactSum
from ..inexact.floating_sum import FloatingSum
from ..sums import Outcome

MACHINE_DIGITS = 15
_GUARD_BITS = 64
Number: TypeAlias = mpmath.mpf | mpmath.mpc


def in_numbers(outcome: Outcome, digits: int) -> Outcome:
    """The same terms in the same order, rounded once from the result that the solver gave."""
    source = outcome.source
    backend = Float64() if digits <= MACHINE_DIGITS else Arb(bits_for(digits))
    long = _with_guard_digits(source.sum, backend.bits) if isinstance(source.sum, ExactSum) else source.sum
    assert isinstance(long, FloatingSum)
    if isinstance(backend, Float64):
        _require_machine_range(long)
    found = _cast(long, backend, min(digits, source.sum.digits))
    return replace(source.portable(), sum=found, residual=_residual(found, source), rounded_from=source)


def rounded_sum(outcome: Outcome) -> FloatingSum:
    """The sum itself if it is rounded, and else in float64."""
    found = (in_numbers(outcome, MACHINE_DIGITS) if outcome.sum.exact else outcome).sum
    assert isinstance(found, FloatingSum)
    return found


def by_residue_class(outcome: Outcome, variables: Sequence[sympy.Symbol]) -> sympy.Expr:
    """Only exact nodes have a period, so a result of `evalf` rounds the formula of its source."""
    formula = outcome.source.sum.by_residue_class(variables)
    return formula if outcome.sum.exact else formula.evalf(int(outcome.sum.digits))


def _cast(found: FloatingSum, backend: Floating, digits: float) -> FloatingSum:
    terms = found.nodes, found.weights, found.multiplicities
    return FloatingSum.of_terms(
        backend, found.grid, *terms, real=found.is_real, digits=digits, amplitudes=found.amplitudes
    )


def _with_guard_digits(found: ExactSum, bits: int) -> FloatingSum:
    offsets = found.grid.position((0,) * found.grid.dim)
    if found.modulus:
        raise PronyError(f"residues modulo {found.modulus} are no complex numbers. Use the exact result as it is.")
    if symbols := found.parameters.union(*(x.free_symbols for axis in found.axes for x in axis)):
        names = ", ".join(sorted(map(str, symbols)))
        raise PronyError(f"the result holds the symbols {names}. Give them values in the samples, or in as_expr().")
    # A coefficient is a weight times a power of its node, which multiplies the node's error.
    bits += _GUARD_BITS + max(int(abs(offset)).bit_length() for offset in offsets)
    named, dim, nodes, weights = found.named_nodes, found.grid.dim, [], []
    for place, orbit in enumerate(found.orbits):
        rows = _conjugates(named, place, [*orbit.node, *orbit.weights.values()], bits)
        nodes.append([row[:dim] for row in rows])
        weights.append([dict(zip(orbit.weights, row[dim:])) for row in rows])
    terms = named.in_order(nodes), named.in_order(weights), found.multiplicities
    return FloatingSum.of_terms(Arb(bits), found.grid, *terms, real=found.is_real)


def _conjugates(named: NamedNodes, place: int, numbers: list[Element], bits: int) -> list[tuple[Number, ...]]:
    """These numbers at each node of an orbit, to this many correct bits."""
    for working in rising_bits(bits + _GUARD_BITS):
        with working_bits(working):
            columns = [named.balls(place, number) for number in numbers]
        if all(ball.rel_accuracy_bits() >= bits for column in columns for ball in column):
            break
    return list(zip(*(map(_middle, column) for column in columns)))


def _middle(ball: flint.acb) -> Number:
    """A part that the ball cannot tell from zero is far below the last digit, and is zero more often than not."""
    real, imag = (mpmath.mpf(0) if part.contains(0) else midpoint(part) for part in (ball.real, ball.imag))
    return make_complex(real, imag) if imag else real


def _require_machine_range(found: FloatingSum) -> None:
    numbers = [z for node in found.nodes for z in node]
    for number in numbers + [c for term in (*found.weights, *found.amplitudes) for c in term.values()]:
        if number and not sys.float_info.min <= abs(number) <= sys.float_info.max:
            raise PrecisionError(
                f"a node or a coefficient is about {mpmath.nstr(abs(number), 2)}, outside the range of float64. "
                f"Ask for more than {MACHINE_DIGITS} digits."
            )


def _residual(found: FloatingSum, source: Outcome) -> float | mpmath.mpf:
    """The largest misfit of the rounded terms. It stays an mpf if no float holds it."""
    samples, backend = source.samples, Arb(found.backend.bits + _GUARD_BITS)
    if not source.sum.exact and found.digits == source.sum.digits:
        residual = mpmath.mpmathify(source.residual)  # no correct digit was cut, and a long record is spared
    else:
        with backend.context():
            values = _cast(found, backend, found.digits).quotient.values(Monomials(samples.indices))
            residual = max(midpoint(abs(value - to_ball(given))) for value, given in zip(values, samples.data))
    return float(residual) if isinstance(found.backend, Float64) and residual <= sys.float_info.max else residual
