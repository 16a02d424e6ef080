"""Fractions from their residues modulo many primes. The cost follows the length of the answer, not that of a bound."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator, Sequence

import flint

from ..._base.limits import enforce
from ..._base.progress import report
from ..breakdown import Undecided
from .euclid import short_fraction
from .polynomial import balanced
from .prime_field import PrimeField, Residue

# The limit on digits is on one number. A polynomial may hold as much as this many such numbers.
NUMBERS_IN_A_POLYNOMIAL = 8

Image = tuple[list[flint.fmpz], flint.fmpz]  # residues, and their modulus


def guesses(
    image: Callable[[PrimeField], Sequence[Residue]], rng: random.Random, allow: Callable[[float], None]
) -> Iterator[flint.fmpq_poly]:
    """Polynomials whose coefficients have these images modulo more and more primes, for the caller to check.

    `allow` is told how many digits those have at least, and ends the search by raising.
    """

    def modulo_next_prime() -> Image:
        report("lifting from primes")
        field = PrimeField.at_random(rng)
        return [flint.fmpz(int(x)) for x in image(field)], flint.fmpz(field.characteristic)

    known, count = modulo_next_prime(), 1
    while True:
        if (fractions := _fractions(*known)) is not None:
            yield fractions
        allow(known[1].bit_length() * math.log10(2) / 2)
        more = 1 + count // 2
        known, count = _joined(known, balanced([modulo_next_prime() for _ in range(more)], _joined)), count + more


def quotient_modulo(top: flint.fmpq_poly, bottom: flint.fmpq_poly, modulus: flint.fmpq_poly) -> flint.fmpq_poly:
    """top/bottom modulo an irreducible polynomial. That is often far shorter than the inverse of `bottom`."""
    degree, parts = modulus.degree(), (top.numer(), bottom.numer(), modulus.numer())

    def image(field: PrimeField) -> list[Residue]:
        a, b, m = (flint.nmod_poly(part, field.characteristic) for part in parts)
        common, inverse, _ = b.xgcd(m)
        if common.degree() or m.degree() < degree:
            raise Undecided("the prime divides a resultant")
        quotient = a * inverse % m * field(scale)
        return [quotient[k] for k in range(degree)]

    def allow(digits: float) -> None:
        cause = f"an algebraic number of degree {degree} is too long (is a sample wrong or rounded?): it counts as {{}}"
        enforce("digits", digits * degree / NUMBERS_IN_A_POLYNOMIAL, f"{cause} digits or more")

    scale, seed = flint.fmpq(bottom.denom(), top.denom()), hash(tuple(c for part in parts for c in part.coeffs()))
    candidates = guesses(image, random.Random(seed), allow)
    return next(found for found in candidates if not (found * bottom - top) % modulus)


def _joined(first: Image, second: Image) -> Image:
    (old, m), (new, n) = first, second
    inverse = pow(m, -1, n)
    return [a + m * ((b - a) * inverse % n) for a, b in zip(old, new)], m * n


def _fractions(residues: list[flint.fmpz], modulus: flint.fmpz) -> flint.fmpq_poly | None:
    """The denominators have much in common, so after the first few, each takes one product."""
    common, numerators = flint.fmpz(1), list[flint.fmpz]()
    for residue in residues:
        report("lifting from primes")
        fraction = short_fraction(residue * common % modulus, modulus)
        if fraction is None or (common := common * fraction.q).bit_length() > modulus.bit_length() // 2:
            return None
        numerators = [*(numerators if fraction.q == 1 else (p * fraction.q for p in numerators)), fraction.p]
    return flint.fmpq_poly(flint.fmpz_poly(numerators), common)
