"""Roots of a polynomial in a prime field, using the small factors of p − 1.

Both methods shift the roots at random and raise them to a power that leaves them in a small subgroup, where they
can be told apart. The shifts decide only how long it takes.
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from itertools import accumulate, repeat
from operator import mul
from typing import TypeAlias

import flint

from ..._base.progress import report
from ..protocol import Element
from .field import Field
from .polynomial import horner

Modular: TypeAlias = flint.nmod_poly | flint.fmpz_mod_poly

_ROOM = 4  # subgroup elements for each root, at least: then about 1 − exp(−1/4), a fifth of the roots, collide
_ODD_PART = 256  # of p − 1 at most: the subgroup is searched in that many pieces
_LEAF = 32  # points; at so few, Horner's rule is faster than halving
_FEW = 40  # roots; for fewer, one modular power is cheaper than 50 transforms driven from Python
_TINY = 10  # roots; FLINT's own search is faster for so few, unless its square roots meet a long power of 2 in p − 1
_WORD = 64  # bits
_LONG = 4000  # the degree from which a modular power takes a quarter of a second
_SMALL_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23)  # an ℓ-way split takes ℓ gcds, and a modular power as long as 30


class RootFinder:
    def __init__(self, field: Field) -> None:
        self.field, self.order = field, field.characteristic - 1
        self.odd_part = self.order // (self.order & -self.order)
        self._is_short = self.order.bit_length() <= _WORD
        self._tiny = _TINY if self._is_short else 0
        self.rng = random.Random(0)
        self.t: Modular = field.polynomial([0, 1])
        self._unities: dict[int, Element] = {}

    def split(self, polynomial: Modular) -> tuple[list[tuple[Element, int]], list[tuple[Modular, int]]]:
        """The roots, and squarefree factors that have none, each with its multiplicity."""
        # Modulo a short prime, the gcd that shows multiple roots is no small part of the work: so it comes second.
        simple = self._by_graeffe(polynomial) if self._is_short and self._suits(polynomial) else []
        roots, rests = [(root, 1) for root in simple], []
        for part, power in (polynomial // self._vanishing_at(simple)).factor_squarefree()[1]:
            found, rest = self._of_squarefree(part)
            roots += [(root, power) for root in found]
            rests.append((rest, power))
        return roots, rests

    def _suits(self, polynomial: Modular) -> bool:
        return bool(polynomial.degree() > _FEW and self.odd_part <= _ODD_PART)

    def _of_squarefree(self, polynomial: Modular) -> tuple[list[Element], Modular]:
        roots: list[Element] = []
        while self._suits(polynomial):
            degree, found = polynomial.degree(), self._by_graeffe(polynomial)
            roots, polynomial = roots + found, polynomial // self._vanishing_at(found)
            if 2 * len(found) < degree:  # mostly higher factors, which only gcds can tell
                break
        found = self._by_gcds(polynomial)
        return roots + found, polynomial // self._vanishing_at(found)

    def _vanishing_at(self, roots: list[Element]) -> Modular:
        return self.field.product([self.t - root for root in roots])

    def _random(self) -> Element:
        return self.field(self.rng.randrange(self.order + 1))

    def _root_of_unity(self, order: int) -> Element:
        while order not in self._unities:
            candidate, primes = self._random() ** (self.order // order), flint.fmpz(order).factor()
            if candidate != 0 and all(candidate ** (order // int(prime)) != 1 for prime, _ in primes):
                self._unities[order] = candidate
        return self._unities[order]

    def _by_graeffe(self, polynomial: Modular) -> list[Element]:
        """Most simple roots, by tangent Graeffe transforms.

        Each transform squares the roots ρ − ε of A + εB, where ε² = 0. At the end a simple root β of A lies in the
        subgroup, and the ε-part remembers where it came from: ρ = β·A′(β)/B(β), the factors 2 being left out of B.
        """
        size = self.odd_part
        while size < min(_ROOM * polynomial.degree(), self.order):
            size *= 2
        shift = self._random()
        value = polynomial.compose(self.t + shift)
        tangent = value.derivative()
        steps = (self.order // size).bit_length() - 1
        for step in range(1, steps + 1):
            (even, odd), (tangent_even, tangent_odd) = self._halves(value), self._halves(tangent)
            value = even * even - (odd * odd).left_shift(1)
            tangent = even * tangent_even - (odd * tangent_odd).left_shift(1)
            report("finding the nodes", ahead=steps - step)
        return [
            shift + power * slope(power) / tangent(power)
            for power, (_, slope, tangent) in self._roots_in_subgroup([value, value.derivative(), tangent], size)
            if slope(power) != 0
        ]

    def _halves(self, polynomial: Modular) -> tuple[Modular, Modular]:
        """2E and 2O, for the polynomial E(t²) + t·O(t²)."""
        mirrored = polynomial.compose(-self.t)
        return self._halved(polynomial + mirrored), self._halved((polynomial - mirrored).right_shift(1))

    def _halved(self, even: Modular) -> Modular:
        if even.degree() <= 0:
            return even
        deflated, gap = even.deflation()
        return deflated if gap == 2 else self.field.polynomial(even.coeffs()[::2])

    def _roots_in_subgroup(self, polynomials: list[Modular], size: int) -> Iterator[tuple[Element, list[Modular]]]:
        """Each root of the first polynomial, with short polynomials that have the values of all of them there.

        This is a Fourier transform on whole polynomials: on a coset c·μ_m, t^m is the constant c^m.
        """
        generator, length, zero = self._root_of_unity(size), size // self.odd_part, self.field.polynomial([])
        leaf = self._powers(generator ** (size // min(length, _LEAF)), min(length, _LEAF))
        cosets = [(start, length, polynomials) for start in self._powers(generator, self.odd_part)]
        if length > _LEAF:
            chunks = [[p.right_shift(k).truncate(length) for k in range(0, len(p), length)] for p in polynomials]
            cosets = [(c, length, [horner(own, c**length, zero) for own in chunks]) for c, _, _ in cosets]
        while cosets:
            start, length, short = cosets.pop()
            if length <= _LEAF:
                value = short[0]
                yield from ((point, short) for unit in leaf if not value(point := start * unit))
                continue
            half = length // 2
            constant = start**half
            parts = [(p.truncate(half), p.right_shift(half) * constant) for p in short]
            cosets.append((start, half, [low + high for low, high in parts]))
            cosets.append((start * generator ** (size // length), half, [low - high for low, high in parts]))

    def _powers(self, base: Element, count: int) -> list[Element]:
        return list(accumulate(repeat(base, count - 1), mul, initial=self.field.one))

    def _by_gcds(self, polynomial: Modular) -> list[Element]:
        """All roots of a squarefree polynomial, sorted by the value of (t − a)^((p − 1)/m) there, for a smooth m.

        With m = 2 this is Rabin's method. Further factors of m give further splits for the price of one power.
        """
        if polynomial.degree() == 1:
            return [-polynomial[0] / polynomial[1]]
        if polynomial.degree() <= self._tiny:
            return [root for root, _ in polynomial.roots()]
        shift, primes = self._random(), self._smooth_part(_ROOM * polynomial.degree())
        classes, moved = math.prod(primes), polynomial.compose(self.t + shift)
        powers = [self._power_of_t(self.order // classes, moved)]  # which is twice as fast as a power of t − a
        for prime in reversed(primes):
            powers.append(powers[-1].pow_mod(prime, moved))
        linear = moved.gcd(powers.pop() - 1)  # Fermat: the roots in this field, except 0
        parts = self._classes(linear, powers[::-1], primes, self._root_of_unity(classes), 0, classes)
        return [shift] * (moved[0] == 0) + [shift + root for part in parts for root in self._by_gcds(part)]

    def _power_of_t(self, exponent: int, modulus: Modular) -> Modular:
        """For a long modulus byte by byte, since nothing interrupts FLINT."""
        if modulus.degree() < _LONG:
            report("finding the nodes")
            return self.t.pow_mod(exponent, modulus)
        inverse, power = modulus.reverse().inverse_series_trunc(len(modulus)), self.t**0
        for byte in exponent.to_bytes(-(-exponent.bit_length() // 8)):
            report("finding the nodes")
            power = power.pow_mod(256, modulus, inverse).left_shift(byte) % modulus
        return power

    def _smooth_part(self, enough: int) -> list[int]:
        primes: list[int] = []
        for prime in _SMALL_PRIMES:
            while math.prod(primes) < enough and self.order % (math.prod(primes) * prime) == 0:
                primes.append(prime)
        return primes

    def _classes(
        self, polynomial: Modular, powers: list[Modular], primes: list[int], unity: Element, log: int, classes: int
    ) -> list[Modular]:
        """Split by the values of each power in turn. At all these roots, powers[0]^primes[0] is unity^log."""
        if polynomial.degree() <= min(2, self._tiny + 1) or not primes:
            return [polynomial]
        first, *later = (power % polynomial for power in powers)
        parts = []
        for branch in range(primes[0]):
            exponent = (log + branch * classes) // primes[0]
            part = polynomial if branch == primes[0] - 1 else polynomial.gcd(first - unity**exponent)
            parts += self._classes(part, later, primes[1:], unity, exponent, classes)
            polynomial //= part
        return parts
