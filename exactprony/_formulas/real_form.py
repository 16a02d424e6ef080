"""The sum in cosines and sines, as a person would write it. It agrees with the complex form on the grid."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy

from .._base.binary import float_bits
from .._base.precision import digits_of
from .formula import Term, by_monomial, power, support
from .polar import by_phase, guide, in_radicals, mirrored, over_real_denominator, parts, polar, rational_turn, sign_of
from .unevaluated import is_implicit, plus, times

_ZERO, _ONE = sympy.S.Zero, sympy.S.One
Waves = dict[tuple[type[sympy.Function], sympy.Expr], sympy.Expr]  # the factor of cos or sin with each phase


@dataclass(frozen=True)
class _Oscillation:
    """On the grid, the growth of a term is Π envelope · factor · exp(side·i·angle), with a constant factor."""

    envelope: tuple[sympy.Expr, ...]
    factor: sympy.Expr
    angle: sympy.Expr
    side: int  # of the first coordinate that is not real: 1 above the axis, −1 below it; 0 if there is none


def real_form(terms: Sequence[Term], variables: Sequence[sympy.Symbol], is_real: bool) -> sympy.Expr:
    """A real sum is the real part of its terms, in which a conjugate pair counts as twice its upper term."""
    nodes = {tuple(map(_canonical, term.node)) for term in terms if _has_symbols(term)}
    amplitudes: dict[tuple[tuple[sympy.Expr, ...], sympy.Expr], dict[sympy.Expr, list[sympy.Expr]]] = {}
    for term in terms:
        oscillation = _oscillation(term, variables)
        paired = is_real and oscillation.side != 0
        if paired and _has_symbols(term):
            paired = tuple(_canonical(mirrored(z)) for z in term.node) in nodes
        if paired and oscillation.side < 0:
            continue
        collected = amplitudes.setdefault((oscillation.envelope, oscillation.angle), {})
        for monomial, c in by_monomial(_turned(term, oscillation.factor), variables).items():
            waves = _real_waves(c, oscillation, term) if is_real else _complex_waves(c, oscillation)
            for (wave, phase), amplitude in waves.items():
                angle = plus([oscillation.angle, phase])
                shape = wave(angle, evaluate=not is_implicit(angle))
                collected.setdefault(shape, []).append(times(sympy.Integer(1 + paired), amplitude, monomial))
    return plus(
        times(plus(summands), *envelope, shape)
        for (envelope, _), collected in amplitudes.items()
        for shape, summands in collected.items()
    )


def _has_symbols(term: Term) -> bool:
    return not all(z.is_number for z in term.node)


def _canonical(z: sympy.Expr) -> sympy.Expr:
    return z if is_implicit(z) else sympy.expand(z)


def _oscillation(term: Term, variables: Sequence[sympy.Symbol]) -> _Oscillation:
    envelope, angles, factor, side = support(term, variables), [], _ONE, 0
    for axis, (x, z, (origin, step)) in enumerate(zip(variables, term.node, term.axes)):
        if z == 0:
            continue
        if term.frequency is None:
            modulus, angle = polar(z)
            envelope.append(power(modulus, x / step))
            speed, negative = times(angle, 1 / step), angle == sympy.pi
        else:
            decay, speed = sympy.S(term.frequency[axis]).as_real_imag()
            envelope.append(sympy.exp(decay * x))
            angle = z.as_real_imag()[1]
            negative = angle == 0 and z < 0
        if negative:  # on the grid, exp(iπ·x/step) is a constant times ±1
            envelope.append(sympy.cos(sympy.expand_mul(sympy.pi * (x - origin) / step)))
            factor *= sympy.exp(sympy.I * sympy.pi * origin / step)
        elif angle != 0:
            side = side or _side(angle)
            angles.append(times(sympy.Integer(side), speed, x))
    return _Oscillation(tuple(envelope), factor, plus(angles), side)


def _side(angle: sympy.Expr) -> int:
    if angle.is_number:
        return sign_of(guide(angle).real) or 1
    if isinstance(angle, sympy.atan2):
        return _side(angle.args[0])
    return -1 if angle.as_independent(*angle.free_symbols, as_Add=True)[1].could_extract_minus_sign() else 1


def _turned(term: Term, factor: sympy.Expr) -> Term:
    """The amplitudes times a constant, with each implicit root in polar form if it has a closed one."""
    roots = {root for c in term.amplitudes.values() for root in c.atoms(sympy.CRootOf)}
    closed = {root: radicals for root in roots if (radicals := in_radicals(root)) is not None}

    def turned(c: sympy.Expr) -> sympy.Expr:
        c = times(sympy.expand(c.xreplace(closed)) if closed else c, factor)
        if term.frequency is not None and factor != 1:
            return sympy.expand(c.evalf(digits_of(max(map(float_bits, c.atoms(sympy.Float)), default=53))))
        return c

    return replace(term, amplitudes={order: turned(c) for order, c in term.amplitudes.items()})


def _complex_waves(c: sympy.Expr, oscillation: _Oscillation) -> Waves:
    if not oscillation.side:
        return {(sympy.cos, _ZERO): c}
    odd = times(oscillation.side * sympy.I, c)
    if not is_implicit(c):
        c, odd = sympy.expand_mul(c), sympy.expand_mul(odd)
    return {(sympy.cos, _ZERO): c, (sympy.sin, _ZERO): odd}


def _real_waves(c: sympy.Expr, oscillation: _Oscillation, term: Term) -> Waves:
    """Re(c·exp(side·i·angle)), with a phase inside the wave where that is shorter."""
    side = oscillation.side
    plain = _waves({_ZERO: c}, side)
    if not side or term.frequency is not None or is_implicit(c):
        return plain
    # The solution of a recurrence is written as a·cos + b·sin, unless a and b are cosines themselves.
    if all(z.is_algebraic for z in term.node) and not any(x.has(sympy.cos, sympy.sin) for x in plain.values()):
        return plain
    top, bottom = over_real_denominator(c)
    choices = [plain, _waves({phase: a / bottom for phase, a in by_phase(top).items()}, side)]
    if c.is_number and (turn := rational_turn(guide(c))):
        phase = 2 * sympy.pi * sympy.Rational(turn)
        # Products of cosines cancel only in their field. If the turn is a wrong guess, an imaginary part is left.
        size, phase = polar(c) if c.has(sympy.cos, sympy.sin) else (c * sympy.exp(-sympy.I * phase), phase)
        choices.append(_waves({phase: size}, side))
    return min(choices, key=lambda waves: _length(waves, oscillation.angle))


def _waves(amplitudes: dict[sympy.Expr, sympy.Expr], side: int) -> Waves:
    waves: Waves = {}
    for phase, c in amplitudes.items():
        real, imag = parts(c)
        waves[sympy.cos, side * phase], waves[sympy.sin, side * phase] = real, times(sympy.Integer(-side), imag)
    return {key: amplitude for key, amplitude in waves.items() if amplitude != 0}


def _length(waves: Waves, angle: sympy.Expr) -> int:
    """The operations that it takes to write them: those inside, the function and a plus sign."""
    return int(sum(sympy.count_ops([c, angle + phase]) + (c != 1) + 2 for (_, phase), c in waves.items()))
