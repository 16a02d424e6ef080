"""Discrete logarithms that are known to lie in a range."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, compress, repeat
from operator import mul
from typing import cast

import flint
import sympy

from ..._arithmetic.exact.prime_field import PrimeField
from ..._arithmetic.protocol import Element

_SMOOTH = 2**16  # prime factors of p − 1 below this are found by trial division
_FACTORABLE = 2**80  # what they leave is factored up to this size
_RADIX = 2**8  # small factors are taken together up to this product, since a look-up is cheaper than a power
SEARCH = 2**32  # the longest range left to baby steps and giant steps
_QUICK = 2**34  # range times number of logarithms: the steps, about its square root, then take a twentieth of a second
_LONGEST_TABLE = 2**19  # baby steps; 50 MB

representative = cast("Callable[[Element], int]", int)  # of a residue; the elements of other fields have none


class _Search:
    """Baby steps and giant steps for about `count` exponents in range(span)."""

    def __init__(self, base: Element, span: int, count: int = 1) -> None:
        self.stride = min(span, max(_RADIX, math.isqrt(span * count // 2)), _LONGEST_TABLE)
        self.table = dict(zip(_geometric(base**0, base), range(self.stride)))
        self.giant, self.strides = base**-self.stride, range(-(-span // self.stride))

    def __call__(self, power: Element) -> int | None:
        for strides in compress(self.strides, map(self.table.__contains__, _geometric(power, self.giant))):
            return strides * self.stride + self.table[representative(power * self.giant**strides)]
        return None


def _geometric(first: Element, ratio: Element) -> Iterator[int]:
    """Built from iterators, so that no step runs in the interpreter."""
    return map(representative, accumulate(repeat(ratio), mul, initial=first))


class Logarithms:
    """To a random base: Pohlig–Hellman for the small prime factors of p − 1, and a search for the rest.

    `reach` is the longest range of exponents that can be told apart, and `order` a lower bound on the base's.
    """

    def __init__(self, prime: int, rng: random.Random) -> None:
        self.prime, self.field = prime, PrimeField(prime)
        small = [q for q in map(int, sympy.sieve.primerange(min(_SMOOTH, prime))) if (prime - 1) % q == 0]
        self.radices = _radices([q for q in small for _ in range(sympy.multiplicity(q, prime - 1))])
        self._smooth = smooth = math.prod(self.radices)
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

    def quick_reach(self, count: int) -> int:
        """The longest range in which so many logarithms take little time."""
        return min(self.reach, self._smooth * _QUICK // max(count, 1))

    def __call__(self, powers: Sequence[int], span: int) -> list[int] | None:
        """The exponents in range(span) that give these powers, if all have one."""
        found, distinct = {}, set(powers)
        for power in distinct:
            if (exponent := self._of(power, span, len(distinct))) is None:
                return None
            found[power] = exponent
        return [found[power] for power in powers]

    def _of(self, power: int, span: int, count: int) -> int | None:
        rest, known, place, order = self.field(power), 0, 1, self.prime - 1
        for radix in self.radices:
            if place >= span:
                break
            if (digit := self._search(order // radix, radix, count)(rest ** (order // (place * radix)))) is None:
                return None
            rest *= self._inverse ** (digit * place)
            known, place = known + digit * place, place * radix
        last = self._search(place, -(-span // place), count)(rest)
        return None if last is None or known + last * place >= span else known + last * place

    def _search(self, exponent: int, span: int, count: int) -> _Search:
        if (exponent, span) not in self._searches:
            self._searches[exponent, span] = _Search(self.field(self.base) ** exponent, span, count)
        return self._searches[exponent, span]


def _radices(factors: list[int]) -> list[int]:
    radices: list[int] = []
    for factor in factors:
        if radices and radices[-1] * factor <= _RADIX:
            radices[-1] *= factor
        else:
            radices.append(factor)
    return radices
