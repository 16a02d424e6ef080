"""The sum as a SymPy formula in the true coordinates x = origin + α·step.

A term is Σ_γ amplitude[γ]·Π_j φ_j. For a coordinate z_j ≠ 0, φ_j is C(α_j, γ_j)·exp(ω_j·x_j); for z_j = 0 it is
the Kronecker delta at α_j = γ_j.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import flint
import sympy

from .._arithmetic.exact.rationals import RATIONALS
from .._base.indices import Index
from .delta import KroneckerDelta
from .polar import logarithm
from .unevaluated import is_implicit, plus, times

__all__ = ["Axis", "Term", "by_monomial", "coefficient", "is_implicit", "plus", "power", "summand", "support", "times"]

Axis = tuple[sympy.Expr, sympy.Expr]  # origin and step
Monomials = list[tuple[sympy.Expr, sympy.Expr]]  # each after its factor
_HIGH_ORDER = 1000  # for a root of a composite number, SymPy raises its primes to powers as high as the order


@dataclass(frozen=True)
class Term:
    node: tuple[sympy.Expr, ...]
    amplitudes: dict[Index, sympy.Expr]
    axes: tuple[Axis, ...]
    frequency: tuple[sympy.Expr | None, ...] | None = None  # in floating point only: exact terms are powers of the node
    modulus: int = 0
    counted_from: tuple[Axis, ...] | None = None  # (a, b) if the node's exponent is (x − a)/b, and not x/step

    @property
    def is_multiple(self) -> bool:
        return any(map(any, self.amplitudes))


def _delta(x: sympy.Expr, origin: sympy.Expr, step: sympy.Expr, order: int) -> sympy.Expr:
    point = origin + order * step
    # A Float equals no integer in SymPy, and whole coordinates are substituted as integers.
    return KroneckerDelta(x, sympy.Integer(int(point)) if point.is_Float and point % 1 == 0 else point)


def _binomial(x: sympy.Expr, axis: Axis, order: int, prime: int) -> Monomials:
    """C(α, order), multiplied out unless the prime would divide a denominator."""
    origin, step = axis
    rational = origin.is_Rational and step.is_Rational
    if prime and order and not (order < prime and rational and origin.q * step.p * step.q % prime):
        return [(sympy.S.One, sympy.binomial((x - origin) / step, order, evaluate=False))]
    falling = math.prod((flint.fmpq_poly([-k, 1]) for k in range(order)), start=flint.fmpq_poly([1]))
    if rational:  # FLINT substitutes, where SymPy would take minutes at a high order
        falling = falling(flint.fmpq_poly([RATIONALS(-origin / step), RATIONALS(1 / step)]))
    numbers = enumerate(map(RATIONALS.to_sympy, (falling / math.factorial(order)).coeffs()))
    if rational:
        return [(c, x**k) for k, c in numbers if c != 0]
    summands = sympy.Add.make_args(sympy.expand(sum(c * ((x - origin) / step) ** k for k, c in numbers)))
    return [summand.as_independent(x, as_Add=False) for summand in summands]


def reduced_modulo(expression: sympy.Expr, prime: int) -> sympy.Expr:
    pairs = expression.as_coefficients_dict().items()
    return sympy.Add(*(c.p * pow(c.q, -1, prime) % prime * rest for rest, c in pairs))


def by_monomial(term: Term, variables: Sequence[sympy.Symbol]) -> dict[sympy.Expr, sympy.Expr]:
    """The coefficient as a factor for each monomial; at a multiple node these include its deltas."""
    if not term.is_multiple:
        return {sympy.S.One: next(iter(term.amplitudes.values()))}
    parts: dict[sympy.Expr, list[sympy.Expr]] = {}
    for order, amplitude in term.amplitudes.items():
        shapes = (
            [(sympy.S.One, _delta(x, *axis, k))] if z == 0 else _binomial(x, axis, k, term.modulus)
            for x, z, k, axis in zip(variables, term.node, order, term.axes)
        )
        for numbers, monomials in (zip(*chosen) for chosen in itertools.product(*shapes)):
            product = times(math.prod(numbers), amplitude)
            is_final = product.is_Number or is_implicit(product)
            parts.setdefault(math.prod(monomials), []).append(product if is_final else sympy.expand_mul(product))
    totals = {monomial: plus(numbers) for monomial, numbers in parts.items()}
    if term.modulus:
        totals = {monomial: reduced_modulo(c, term.modulus) for monomial, c in totals.items()}
    return {monomial: c for monomial, c in totals.items() if c != 0}


def coefficient(term: Term, variables: Sequence[sympy.Symbol]) -> sympy.Expr:
    return plus([times(c, monomial) for monomial, c in by_monomial(term, variables).items()])


def support(term: Term, point: Sequence[sympy.Expr]) -> list[sympy.Expr]:
    """The deltas of a simple node, whose coefficient is a bare number."""
    axes = zip(point, term.node, term.axes)
    return [] if term.is_multiple else [_delta(x, *axis, 0) for x, z, axis in axes if z == 0]


def power(z: sympy.Expr, exponent: sympy.Expr) -> sympy.Expr:
    """exp(exponent·log z), with the logarithm of `frequencies`."""
    if z == 1:
        return sympy.S.One
    if isinstance(z, sympy.exp):
        return sympy.exp((logarithm(z) if z.is_number else z.exp) * exponent)
    if z.is_Mul and z.is_number and all(isinstance(x, sympy.exp) or x is sympy.E for x in z.args):
        return sympy.exp(logarithm(z) * exponent)
    share, rest = exponent.as_coeff_Mul(rational=True)
    size, unit = z.as_coeff_Mul(rational=True)
    if share.q > _HIGH_ORDER and rest == 1 and abs(size) != 1:
        primes = sympy.factorrat(abs(size), limit=2**15).items()
        return times(*(sympy.Pow(p, k * share) for p, k in primes), power(times(sympy.sign(size), unit), share))
    if unit == 1 and z > 0 and share.p == 1 and (root := z**share).is_Rational:  # 2**x, not 4**(x/2)
        return root**rest
    return sympy.Pow(z, exponent, evaluate=not is_implicit(z))


def summand(term: Term, variables: Sequence[sympy.Symbol], point: Sequence[sympy.Expr] | None = None) -> sympy.Expr:
    """The term in `variables`, or its value where these are `point`."""
    amplitude = coefficient(term, variables)
    if point is not None and term.is_multiple:
        amplitude = amplitude.xreplace(dict(zip(variables, point)))
    point = variables if point is None else point
    if term.frequency is None:
        lines = term.counted_from or [(sympy.S.Zero, step) for _, step in term.axes]
        growth = [power(z, (x - a) / b) for x, z, (a, b) in zip(point, term.node, lines) if z != 0]
    else:
        growth = [sympy.exp(sympy.Add(*(w * x for w, x in zip(term.frequency, point) if w is not None)))]
    return times(amplitude, *growth, *support(term, point))
