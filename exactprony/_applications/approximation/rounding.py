"""The answer: a sum in the caller's variable, with the digits that its error needs, and that error measured anew."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TypeAlias

import flint
import mpmath
import numpy as np
from flint import acb, arb

from ..._arithmetic.inexact.balls import to_ball
from ..._base.precision import BITS_PER_DIGIT, bits_for, working_bits
from ..._base.values import midpoint
from .domain import CURVE_BITS, EVENNESS, Domain, ErrorCurve
from .function import Span
from .numbers import Floats, Machine, Number, Places, power_of_two, size_of
from .sums import Rates, Sum, anchor, steepness

Public: TypeAlias = float | complex | mpmath.mpf | mpmath.mpc

NOISE_MARGIN = 6  # bits: an error this near to that of the values is mostly made of it

_FLOAT_ROUNDING = -52
_FLOAT_DIGITS = 17  # tell all floats apart
_FLOAT_RANGE = 900  # bits of exponent, with room for a product to stay normal
_SHOWN_POINTS = 4000


@dataclass(frozen=True)
class Trace:
    """An error curve to draw: shares of the interval, errors over 2**exponent, and the places that alternate."""

    positions: Floats
    errors: Machine
    exponent: int
    alternant: Places


@dataclass(frozen=True)
class Approximant:
    """Σ coefficient·exp(frequency·x). In a real sum, the members of a conjugate pair follow each other."""

    frequencies: tuple[Public, ...]
    coefficients: tuple[Public, ...]
    digits: int
    in_floats: bool
    real: bool
    interval: tuple[mpmath.mpf, mpmath.mpf]
    points: int | None  # of a table
    error: float | mpmath.mpf
    lower_bound: float | mpmath.mpf | None
    equioscillates: bool
    is_best: bool
    at_noise: bool
    trace: Trace


def rounded(domain: Domain, curve: ErrorCurve, terms: int, floor: float) -> Approximant:
    """Round so that the error curve does not change visibly. `terms` is the length that it competes with."""
    span, unseen = domain.span, max(curve.size - CURVE_BITS, floor)
    sensitivity = _sensitivity(curve.sum, span)
    digits = max(1, math.ceil(max(sensitivity - unseen, 0) / BITS_PER_DIGIT + math.log10(5)))
    with working_bits(flint.ctx.prec + span.offset_bits + bits_for(digits)):
        pairs = [_in_x(*term, curve.sum.rates, span, max(unseen, domain.noise)) for term in curve.sum.terms]
        pairs.sort(key=lambda pair: (-pair[0].real, abs(pair[0].imag)))
        in_floats = sensitivity + _FLOAT_ROUNDING <= max(unseen, domain.noise + 4) and all(map(_fits_floats, pairs))
        digits = min(digits, _FLOAT_DIGITS) if in_floats else digits
        stored = [(_public(rate, digits, in_floats), _public(weight, digits, in_floats)) for rate, weight in pairs]
        candidate = _in_t(stored, span, domain.real)
        listed = [term for pair in stored for term in (_both(*pair) if domain.real else [pair])]
    curve = domain.error_curve(candidate, curve.size)

    # The error also covers the sum as it is printed, and as float64 evaluates it.
    rounding = np.logaddexp2(math.log2(5) - digits * BITS_PER_DIGIT, _FLOAT_ROUNDING if in_floats else -math.inf)
    size = float(np.logaddexp2(curve.size, sensitivity + rounding)) if listed or curve.height else -math.inf
    # The difference to a better sum with real rates would have more zeros than such a sum can have.
    level = curve.level(terms + len(listed) + 1) if candidate.rates.all_real else 0.0
    return Approximant(
        frequencies=tuple(rate for rate, _ in listed),
        coefficients=tuple(weight for _, weight in listed),
        digits=digits,
        in_floats=in_floats,
        real=domain.real,
        interval=(midpoint(span.start), midpoint(span.end)),
        points=None if domain.continuous else len(curve.positions),
        error=_number(size + 1e-12),
        lower_bound=_number(curve.size + math.log2(level)) if level else None,
        equioscillates=curve.equioscillates,
        is_best=level >= 1 - EVENNESS,
        at_noise=curve.size < max(domain.noise, floor) + NOISE_MARGIN,
        trace=_trace(curve),
    )


def _sensitivity(candidate: Sum, span: Span) -> float:
    """The size of the change of the sum over the relative change of its coefficients and frequencies."""
    total = arb(0)
    for rate, weight in candidate.terms:
        total += abs(weight) * (1 + abs(rate) * (abs(span.at(arb(anchor(rate)))) / span.length + 1 / steepness(rate)))
    return size_of(total)


def _in_x(rate: Number, weight: Number, rates: Rates, span: Span, unseen: float) -> tuple[Number, Number]:
    """A term's frequency and coefficient. Parts that change no value are zero, as a constant's frequency is."""
    end, is_pair = span.at(arb(anchor(rate))), rates.is_pair(rate)
    share = power_of_two(min(unseen - size_of(weight), 0) - 2)
    tidy = _cleared(rate, share * steepness(rate))
    frequency = (rate if is_pair and tidy.imag == 0 else tidy) / span.length
    coefficient = (weight * (-frequency.mid() * end).exp() / (1 + is_pair)).mid()
    return frequency.mid(), _cleared(coefficient, share * abs(coefficient))


def _cleared(number: Number, least: arb) -> Number:
    real, imag = (arb(0) if abs(part) < least else part for part in (number.real, number.imag))
    return real if imag == 0 else acb(real, imag)


def _fits_floats(term: tuple[Number, Number]) -> bool:
    return all(number == 0 or abs(size_of(number)) < _FLOAT_RANGE / 2 for number in term)


def _public(number: Number, digits: int, in_floats: bool) -> Public:
    if in_floats:
        return complex(number) if isinstance(number, acb) else float(number)
    with working_bits(bits_for(digits + 2)):
        return +midpoint(number)


def _both(frequency: Public, coefficient: Public) -> list[tuple[Public, Public]]:
    if not frequency.imag:
        return [(frequency, coefficient)]
    pair = [(frequency, coefficient), (frequency.conjugate(), coefficient.conjugate())]
    return sorted(pair, key=lambda term: term[0].imag)


def _in_t(terms: list[tuple[Public, Public]], span: Span, real: bool) -> Sum:
    rates: list[Number] = []
    multipliers: list[Number] = []
    for frequency, coefficient in ((to_ball(rate), to_ball(weight)) for rate, weight in terms):
        rate = (frequency * span.length).mid()
        weight = (coefficient * (frequency * span.at(arb(anchor(rate)))).exp()).mid()
        rates.append(rate)
        multipliers += [2 * weight.real, 2 * weight.imag] if real and isinstance(rate, acb) else [weight]
    return Sum(Rates(tuple(rates), real), tuple(multipliers))


def _number(size: float) -> float | mpmath.mpf:
    return 2.0**size if abs(size) < _FLOAT_RANGE or size == -math.inf else midpoint(power_of_two(size))


def _trace(curve: ErrorCurve) -> Trace:
    found = curve.alternant(2 * len(curve.sum.rates) + 1) if curve.equioscillates else None
    alternant = np.zeros(0, np.intp) if found is None else found
    every = np.arange(0, len(curve.errors), 1 + len(curve.errors) // _SHOWN_POINTS)
    kept = np.unique(np.concatenate([every, curve.peaks(_SHOWN_POINTS // 4), alternant, [len(curve.errors) - 1]]))
    return Trace(curve.positions[kept], curve.errors[kept], curve.exponent, np.searchsorted(kept, alternant))
