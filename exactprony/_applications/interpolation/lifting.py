"""Rational terms on the line of primes, from the sum modulo a short prime.

A node Π p_j^α_j has hundreds of digits, but α has few. Modulo a prime q whose logarithms are easy,
Σ α_j·log p_j = log node (mod q − 1), and α is the short solution that lattice reduction finds.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence

import flint

from ..._arithmetic.exact.prime_field import PrimeField
from ..._arithmetic.exact.rationals import RATIONALS
from ..._base.indices import Index
from ..._base.limits import enforce
from ..._base.values import Value
from .domain import Terms
from .logarithms import Logarithms, representative
from .recurrence import simple_terms

_PRIME_BITS = (120, 240, 480)


def monomial(point: Sequence[int], exponent: Index) -> flint.fmpq:
    digits = sum(abs(k) * (x.bit_length() - 1) for x, k in zip(point, exponent)) * 3 // 10
    enforce("digits", digits, "a monomial has {} digits")
    return math.prod(flint.fmpq(x) ** k for x, k in zip(point, exponent))


def lifted_terms(sequence: list[Value], primes: Sequence[int], seed: int | None) -> Terms | None:
    """The polynomial with these values at primes^1, primes^2, ..., checked exactly; None if none is found."""
    rng = random.Random(seed)
    values = RATIONALS.array(sequence).tolist()
    for bits in _PRIME_BITS:
        field = PrimeField(_smooth_prime(bits, rng))
        if (found := simple_terms(list(map(field, values)), field)) is None:
            return None
        coefficients = {representative(z): field.lift(c / z) for z, c in zip(*found) if z != 0}
        if any(c is None for c in coefficients.values()):
            continue
        knapsack = _Knapsack(primes, field.characteristic, rng)
        terms = {knapsack.exponent(z): c for z, c in coefficients.items()}
        if _fits_modulo(terms, primes, values, rng) and _fits(terms, primes, values):
            return {exponent: RATIONALS.to_sympy(c) for exponent, c in terms.items()}
    return None


def _smooth_prime(bits: int, rng: random.Random) -> int:
    while True:
        order = 2
        while order.bit_length() < bits:
            order *= rng.randrange(2, 1024)
        if flint.fmpz(order + 1).is_probable_prime():
            return order + 1


class _Knapsack:
    def __init__(self, primes: Sequence[int], modulus: int, rng: random.Random) -> None:
        self.log, self.order, dim = Logarithms(modulus, rng), modulus - 1, len(primes)
        # The last column is so heavy that a close vector must meet the congruence.
        self.weight = modulus << dim
        rows = [[int(i == j) for i in range(dim)] + [self._weighted(p)] for j, p in enumerate(primes)]
        self.basis = flint.fmpz_mat([*rows, [0] * dim + [self.weight * self.order]]).lll()
        self.last_row = flint.fmpq_mat(self.basis).inv().tolist()[-1]

    def _weighted(self, residue: int) -> int:
        return self.weight * (self.log([residue], self.order) or [0])[0]

    def exponent(self, node: int) -> Index:
        target, half = self._weighted(node), flint.fmpq(1, 2)
        closest = flint.fmpz_mat([[(target * x + half).floor() for x in self.last_row]]) * self.basis
        return tuple(map(int, closest.entries()[:-1]))


def _fits_modulo(
    terms: dict[Index, flint.fmpq], primes: Sequence[int], values: list[flint.fmpq], rng: random.Random
) -> bool:
    """A wrong exponent may be astronomical, so it must be found out before any exact power is taken."""
    field = PrimeField.at_random(rng)
    while any(field(x.q) == 0 for x in (values[-1], *terms.values())):
        field = PrimeField.at_random(rng)
    predicted = sum(
        field(c) * math.prod(field(p) ** (k * len(values)) for p, k in zip(primes, exponent))
        for exponent, c in terms.items()
    )
    return bool(field(values[-1]) == predicted)


def _fits(terms: dict[Index, flint.fmpq], primes: Sequence[int], values: list[flint.fmpq]) -> bool:
    """In integers, since fractions of this length would spend their time on common divisors."""
    nodes = flint.fmpq_poly([*(monomial(primes, exponent) for exponent in terms), 1])
    weights = flint.fmpq_poly([*terms.values(), 1])
    ratios, shares, denominator = nodes.numer().coeffs()[:-1], weights.numer().coeffs()[:-1], weights.denom()
    for value in values:
        shares, denominator = [c * z for c, z in zip(shares, ratios)], denominator * nodes.denom()
        if sum(shares) * value.q != value.p * denominator:
            return False
    return True
