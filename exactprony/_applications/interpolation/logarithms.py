"""Discrete logarithms that are known to lie in a range."""

from __future__ import annotations

import math
import random

import flint
import sympy

from ..._arithmetic.exact.field import Element
from ..._arithmetic.exact.prime_field import PrimeField

_SMOOTH = 2**16  # prime factors of p − 1 below this are found by trial division
_FACTORABLE = 2**80  # what they leave is factored up to this size
_RADIX = 2**8  # small factors are taken together up to this product, since a look-up is cheaper than a power
SEARCH = 2**32  # the longest range left to baby steps and giant steps


class _Search:
    """Baby steps and giant steps for the exponents in range(span)."""

    def __init__(self, base: Element, span: int) -> None:
        self.span, self.table = span, dict[int, int]()
        self.stride, step = min(span, max(_RADIX, 2 * math.isqrt(span))), base**0
        for k in range(self.stride):
            self.table.setdefault(int(step), k)
            step *= base
        self.giant = step**-1

    def __call__(self, power: Element) -> int | None:
        for start in range(0, self.span, self.stride):
            if (k := self.table.get(int(power))) is not None:
                return start + k
            power *= self.giant
        return None


class Logarithms:
    """To a random base: Pohlig–Hellman for the small prime factors of p − 1, and a search for the rest.

    `reach` is the longest range of exponents that can be told apart, and `order` a lower bound on the base's.
    """

    def __init__(self, prime: int, rng: random.Random) -> None:
        self.prime, self.field = prime, PrimeField(prime)
        small = [q for q in map(int, sympy.sieve.primerange(min(_SMOOTH, prime))) if (prime - 1) % q == 0]
        self.radices = _radices([q for q in small for _ in range(sympy.multiplicity(q, prime - 1))])
        smooth = math.prod(self.radices)
        rough = (prime - 1) // smooth
        self.reach = min(prime - 1, smooth * SEARCH)
        factored = rough < _FACTORABLE or flint.fmpz(rough).is_probable_prime()
        large = [int(q) for q in sympy.primefactors(rough)] if factored else []
        self.order = prime - 1 if factored else self.reach
        while True:
            self.base = rng.randrange(1, prime)
            if all(pow(self.base, (prime - 1) // q, prime) != 1 for q in (*small, *large)):
                rest = self.field(self.base) ** smooth
                if factored or _Search(rest, SEARCH)(rest**-1) is None:
                    break
        self._inverse = self.field(self.base) ** -1
        self._searches: dict[tuple[int, int], _Search] = {}

    def __call__(self, power: int, span: int) -> int | None:
        """The exponent in range(span) that gives this power, if there is one."""
        rest, known, place, order = self.field(power), 0, 1, self.prime - 1
        for radix in self.radices:
            if place >= span:
                break
            if (digit := self._search(order // radix, radix)(rest ** (order // (place * radix)))) is None:
                return None
            rest *= self._inverse ** (digit * place)
            known, place = known + digit * place, place * radix
        last = self._search(place, -(-span // place))(rest)
        return None if last is None or known + last * place >= span else known + last * place

    def _search(self, exponent: int, span: int) -> _Search:
        if (exponent, span) not in self._searches:
            self._searches[exponent, span] = _Search(self.field(self.base) ** exponent, span)
        return self._searches[exponent, span]


def _radices(factors: list[int]) -> list[int]:
    radices: list[int] = []
    for factor in factors:
        if radices and radices[-1] * factor <= _RADIX:
            radices[-1] *= factor
        else:
            radices.append(factor)
    return radices
