"""Discrete logarithms that are known to lie in a range."""

from __future__ import annotations

import math
import random
from functools import cached_property

import sympy

_SMOOTH = 2**16
SEARCH = 2**32  # the longest range left to baby steps and giant steps


class Logarithms:
    """To a random base: Pohlig–Hellman for the small prime factors of p − 1, and a search for the rest."""

    def __init__(self, prime: int, rng: random.Random) -> None:
        self.prime = prime
        self.factors: dict[int, int] = {
            int(q): int(sympy.multiplicity(q, prime - 1))
            for q in sympy.sieve.primerange(min(_SMOOTH, prime))
            if (prime - 1) % q == 0
        }
        self.smooth: int = math.prod(q**k for q, k in self.factors.items())
        rough = (prime - 1) // self.smooth
        large = [int(q) for q in sympy.primefactors(rough)] if rough < 2**80 else [rough]
        while True:
            self.base = rng.randrange(1, prime)
            if all(pow(self.base, (prime - 1) // q, prime) != 1 for q in (*self.factors, *large)):
                break
        self._baby_steps: dict[int, dict[int, int]] = {}

    def __getstate__(self) -> dict[str, object]:
        return {**self.__dict__, "_baby_steps": {}}

    @cached_property
    def reach(self) -> int:
        """The longest range of exponents that can be told apart."""
        return min(self.prime - 1, self.smooth * SEARCH)

    def __call__(self, power: int, span: int) -> int | None:
        """The exponent in range(span) that gives this power, if there is one."""
        p, known, modulus = self.prime, 0, 1
        for q in (q for q, k in self.factors.items() for _ in range(k)):
            if modulus >= span:
                break
            rest = pow(power * pow(self.base, -known, p), (p - 1) // (modulus * q), p)
            digit = self._search(pow(self.base, (p - 1) // q, p), rest, q)
            if digit is None:
                return None
            known, modulus = known + digit * modulus, modulus * q
        rest = power * pow(self.base, -known, p) % p
        last = self._search(pow(self.base, modulus, p), rest, -(-span // modulus))
        return None if last is None or known + last * modulus >= span else known + last * modulus

    def _search(self, base: int, power: int, span: int) -> int | None:
        p = self.prime
        if base not in self._baby_steps:
            table, step = self._baby_steps.setdefault(base, {}), 1
            for k in range(min(span, 2 * math.isqrt(span))):
                table.setdefault(step, k)
                step = step * base % p
        table = self._baby_steps[base]
        giant = pow(base, -len(table), p)
        for start in range(0, span, len(table)):
            if power in table:
                return start + table[power]
            power = power * giant % p
        return None
