"""Euclid's algorithm, stopped halfway: the recurrence of a sequence, and the fraction of a residue.

FLINT has the first only for long residues. On those of one word this is twice as fast, and Ctrl-C gets in.
"""

from __future__ import annotations

import math

import flint

from ..._base.progress import report
from .modular_roots import Modular

Steps = tuple[Modular, Modular, Modular, Modular]  # the matrix, row by row, that takes two remainders to later ones

_CHUNK = 2000  # bits by which long integers shrink in one of Lehmer's rounds
_PLAIN = 128  # below this degree, single divisions are faster than halving
_NOTICEABLE = 2000  # the degree from which a half takes some hundredths of a second


def annihilator(digits: Modular, count: int) -> Modular:
    """A χ of least degree for which χ·digits modulo t^count has a lower degree than χ.

    It annihilates the sequence of the `count` coefficients of `digits`, read from the top.
    """
    power = (digits**0).left_shift(count)
    p, q, r, s = _half(power, digits)
    remainder = r * power + s * digits
    if remainder.degree() >= s.degree():
        s = q - (p * power + q * digits) // remainder * s
    return s * (1 / s.leading_coefficient())


def _half(a: Modular, b: Modular) -> Steps:
    """The divisions that bring b below half the degree of a. Their quotients depend on the upper halves alone."""
    middle, one = (a.degree() + 1) // 2, a**0
    p, q, r, s = one, one * 0, one * 0, one
    if a.degree() >= _NOTICEABLE:
        report("finding the rank")
    if a.degree() >= _PLAIN and b.degree() >= middle:
        p, q, r, s = _half(a.right_shift(middle), b.right_shift(middle))
        a, b = p * a + q * b, r * a + s * b
    while b.degree() >= middle:
        (quotient, b), a = divmod(a, b), b
        p, q, r, s = r, s, p - quotient * r, q - quotient * s
        if a.degree() >= _PLAIN and b.degree() >= middle:
            shift = 2 * middle - a.degree()
            w, x, y, z = _half(a.right_shift(shift), b.right_shift(shift))
            return w * p + x * r, w * q + x * s, y * p + z * r, y * q + z * s
    return p, q, r, s


def short_fraction(residue: int | flint.fmpz, modulus: int | flint.fmpz) -> flint.fmpq | None:
    """Rational reconstruction. It leaves bits to spare, so that most chance residues have no fraction."""
    if abs(integer := (residue + modulus // 2) % modulus - modulus // 2) < modulus >> 24:
        return flint.fmpq(integer)
    bound = math.isqrt(modulus >> 5) if isinstance(modulus, int) else (modulus >> 5).isqrt()
    (a, u), (b, v) = (modulus, 0), (residue, 1)  # a ≡ u·residue and b ≡ v·residue
    while b.bit_length() > bound.bit_length() + 2 * _CHUNK:
        shift = b.bit_length() - 2 * _CHUNK  # Lehmer: the leading bits give the first quotients
        p, q, r, s = _divisions(int(a >> shift), int(b >> shift), 1 << _CHUNK + 64)
        pairs = ((p * a + q * b, p * u + q * v), (r * a + s * b, r * u + s * v))
        (b, v), (a, u) = sorted((x, y) if x >= 0 else (-x, -y) for x, y in pairs)
    _, _, r, s = _divisions(int(a), int(b), int(bound))
    return flint.fmpq(r * a + s * b, r * u + s * v) if abs(r * u + s * v) <= bound else None


def _divisions(a: int, b: int, bound: int) -> tuple[int, int, int, int]:
    """The matrix of the steps that bring b down to the bound."""
    p, q, r, s = 1, 0, 0, 1
    while b > bound:
        (quotient, b), a = divmod(a, b), b
        p, q, r, s = r, s, p - quotient * r, q - quotient * s
    return p, q, r, s
