"""The sum as a SymPy formula in the true coordinates x = origin + α·step.

A term is Σ_γ amplitude[γ]·Π_j φ_j. For a coordinate z_j ≠ 0, φ_j is C(α_j, γ_j)·exp(ω_j·x_j); for z_j = 0 it is
the Kronecker delta at α_j = γ_j.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import flint
import sympy

from .._arithmetic.exact.construction import field_of
from .._arithmetic.inexact.balls import to_ball
from .._arithmetic.protocol import objects
from .._base.indices import Index
from .._base.precision import working_bits
from ..errors import PronyError
from .naming import has_symbols


@dataclass(frozen=True)
class Term:
    node: tuple[Any, ...]
    amplitudes: dict[Index, Any]
    axes: tuple[tuple[Any, Any], ...]  # origin and step
    frequency: tuple[Any, ...] | None = None  # in floating point only: exact terms are powers of the node
    modulus: int = 0

    @property
    def is_multiple(self) -> bool:
        return any(map(any, self.amplitudes))


def is_implicit(expression: Any) -> bool:
    """Whether SymPy's automatic evaluation would isolate roots, which takes it minutes at high degree."""
    return bool(expression.has(sympy.CRootOf))


def times(*factors: Any) -> Any:
    kept = [factor for factor in factors if factor != 1]
    if any(factor == 0 for factor in kept):
        return sympy.S.Zero
    return sympy.Mul(*kept, evaluate=not any(map(is_implicit, kept)))


def plus(terms: Sequence[Any]) -> Any:
    kept = [term for term in terms if term != 0]
    return sympy.Add(*kept, evaluate=not any(map(is_implicit, kept)))


def _delta(x: Any, origin: Any, step: Any, order: int) -> Any:
    point = origin + order * step
    # A Float equals no integer in SymPy, and whole coordinates are substituted as integers.
    return sympy.KroneckerDelta(x, sympy.Integer(int(point)) if point.is_Float and point % 1 == 0 else point)


def by_monomial(term: Term, variables: Sequence[Any]) -> dict[Any, Any]:
    """The coefficient as a factor for each monomial; at a multiple node these include its deltas."""
    if not term.is_multiple:
        return {sympy.S.One: next(iter(term.amplitudes.values()))}
    parts: dict[Any, list[Any]] = {}
    for order, amplitude in term.amplitudes.items():
        shape = sympy.S.One
        for x, z, k, (origin, step) in zip(variables, term.node, order, term.axes):
            binomial = sympy.binomial((x - origin) / step, k, evaluate=False)
            if z == 0:
                shape *= _delta(x, origin, step, k)
            else:
                shape *= binomial if 0 < term.modulus <= k else sympy.expand_func(binomial)
        for summand in sympy.Add.make_args(sympy.expand_mul(shape)):
            number, monomial = summand.as_independent(*variables, as_Add=False)
            product = times(number, amplitude)
            parts.setdefault(monomial, []).append(product if is_implicit(product) else sympy.expand_mul(product))
    totals = {monomial: plus(numbers) for monomial, numbers in parts.items()}
    if prime := term.modulus:
        totals = {monomial: sympy.Integer(c.p * pow(c.q, -1, prime) % prime) for monomial, c in totals.items()}
    return {monomial: c for monomial, c in totals.items() if c != 0}


def coefficient(term: Term, variables: Sequence[Any]) -> Any:
    return plus([times(c, monomial) for monomial, c in by_monomial(term, variables).items()])


def _support(term: Term, variables: Sequence[Any]) -> list[Any]:
    """The deltas of a simple node, whose coefficient is a bare number."""
    axes = zip(variables, term.node, term.axes)
    return [] if term.is_multiple else [_delta(x, *axis, 0) for x, z, axis in axes if z == 0]


def _power(z: Any, exponent: Any) -> Any:
    if z == 1:
        return sympy.S.One
    if isinstance(z, sympy.exp):
        return sympy.exp((sympy.log(z) if z.is_number else z.exp) * exponent)
    share, rest = exponent.as_coeff_Mul(rational=True)
    if z.is_Rational and z > 0 and share.p == 1 and (root := z**share).is_Rational:  # 2**x, not 4**(x/2)
        return root**rest
    return sympy.Pow(z, exponent, evaluate=not is_implicit(z))


def summand(term: Term, variables: Sequence[Any]) -> Any:
    if term.frequency is None:
        growth = [_power(z, x / step) for x, z, (_, step) in zip(variables, term.node, term.axes) if z != 0]
    else:
        growth = [sympy.exp(sympy.Add(*(w * x for w, x in zip(term.frequency, variables) if w is not None)))]
    return times(coefficient(term, variables), *growth, *_support(term, variables))


def _polar(term: Term, axis: int, x: Any) -> tuple[Any, Any]:
    """exp(ω·x) as its modulus and its angle."""
    z, step = term.node[axis], term.axes[axis][1]
    if term.frequency is not None:
        decay, speed = term.frequency[axis].as_real_imag()
        return sympy.exp(decay * x), speed * x
    if is_implicit(z):
        return _power(sympy.Abs(z, evaluate=False), x / step), times(sympy.arg(z, evaluate=False), x / step)
    if z.is_number:
        decay, angle = sympy.log(z).as_real_imag()
        if angle.has(sympy.atan) and (turns := _rational_angle(z)) is not None:
            angle = turns * sympy.pi
        return _power(sympy.exp(decay), x / step), angle * x / step
    radius, turn = z.as_independent(sympy.I, as_Add=False)
    return _power(radius, x / step), sympy.log(turn).expand(force=True) / sympy.I * x / step


def _rational_angle(z: Any) -> Any | None:
    """arg(z)/π if it is a small fraction: guessed from a ball, then proved in the number field."""
    with working_bits(128):
        angle = float(flint.acb(to_ball(z)).arg()) / math.pi
    guess = Fraction(angle).limit_denominator(60)
    if abs(guess - angle) > 1e-14:
        return None
    with suppress(PronyError):
        field, [number] = field_of([z])
        if field.conjugate(objects([number**guess.denominator]))[0] == number**guess.denominator and not has_symbols(
            field
        ):
            return sympy.Rational(guess)
    return None


def _parts(number: Any) -> tuple[Any, Any]:
    if is_implicit(number):
        return sympy.re(number, evaluate=False), sympy.im(number, evaluate=False)
    real, imag = number.as_real_imag()
    return sympy.expand_mul(real), sympy.expand_mul(imag)


def real_summand(term: Term, partner: Term | None, signs: Sequence[int], variables: Sequence[Any], real: bool) -> Any:
    """A term in cosines and sines, together with the term of the conjugate node if there is one.

    `signs` has 1 or −1 for each real coordinate, and 0 for the others. `real` says that the sum is real.
    """
    envelope, angles, phase = _support(term, variables), [], sympy.S.One
    for axis, (x, z, sign, (origin, step)) in enumerate(zip(variables, term.node, signs, term.axes)):
        if z == 0:
            continue
        if sign and term.frequency is None:
            envelope.append(_power(times(sympy.Integer(sign), z), x / step))
        else:
            modulus, angle = _polar(term, axis, x)
            envelope.append(modulus)
            angles += [] if sign else [angle]
        if sign < 0:  # on the grid, exp(iπ·x/step) is a constant times ±1
            envelope.append(sympy.cos(sympy.expand_mul(sympy.pi * (x - origin) / step)))
            phase *= sympy.exp(sympy.I * sympy.pi * origin / step)

    def turned(source: Term) -> dict[Any, Any]:
        if phase != 1:
            source = replace(source, amplitudes={k: sympy.expand(c * phase) for k, c in source.amplitudes.items()})
        return by_monomial(source, variables)

    own, other = turned(term), turned(partner) if partner else {}
    cosine, sine = [], []
    for monomial in {**own, **other}:
        c, d = own.get(monomial, sympy.S.Zero), other.get(monomial, sympy.S.Zero)
        if not angles:
            even, odd = _parts(c)[0] if real and phase != 1 else c, sympy.S.Zero
        elif real and partner:
            even, odd = (times(sympy.Integer(k), part) for k, part in zip((2, -2), _parts(c)))
        else:
            even, odd = sympy.expand(c + d), sympy.expand(sympy.I * (c - d))
        cosine.append(times(even, monomial))
        sine.append(times(odd, monomial))
    angle = plus(angles)
    waves = (wave(angle, evaluate=not is_implicit(angle)) for wave in (sympy.cos, sympy.sin))
    return plus([times(plus(amplitude), *envelope, wave) for amplitude, wave in zip((cosine, sine), waves)])


def real_form(
    terms: Sequence[Term], places: Sequence[Sequence[tuple[Any, Any]]], variables: Sequence[Any], real: bool
) -> Any:
    """The sum in cosines and sines.

    `places` has the real and imaginary part of every coordinate; a symbolic one has an expression that it shares
    with its conjugate, and a sign.
    """
    by_place = {tuple(place): term for term, place in zip(terms, places)}
    summands = []
    for term, place in zip(terms, places):
        signs = [0 if imag != 0 else -1 if not isinstance(re, sympy.Expr) and re < 0 else 1 for re, imag in place]
        first = next((imag for _, imag in place if imag != 0), None)
        partner = None if first is None else by_place.get(tuple((re, -imag) for re, imag in place))
        if partner is None or first > 0:  # type: ignore[operator]
            summands.append(real_summand(term, partner, signs, variables, real))
    return plus(summands)
