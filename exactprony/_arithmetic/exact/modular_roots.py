"""Roots of a squarefree polynomial in a prime field, using the small factors of p − 1.

Both methods shift the roots at random and raise them to a power that leaves them in a small subgroup, where they
can be told apart. The shifts decide only how long it takes.
"""

from __future__ import annotations

import math
import random
from itertools import accumulate, repeat
from operator import mul

import flint

from ..._base.progress import report
from ..protocol import Element
from .field import Field

Modular = flint.nmod_poly | flint.fmpz_mod_poly

_ROOM = 4  # subgroup elements for each root: then about 1 − exp(−1/4), a fifth of the roots, collide
_WIDEST = 32  # elements for each root, above which searching the subgroup costs more than splitting by gcds
_FEW = 48  # roots; for fewer, one modular power is cheaper than 50 transforms driven from Python
_SMALL_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23)  # an ℓ-way split takes ℓ gcds, and a modular power as long as 30


class RootFinder:
    def __init__(self, field: Field) -> None:
        self.field, self.order = field, field.characteristic - 1
        self.rng = random.Random(0)
        self.minus_t: Modular = field.polynomial([0, -1])

    def split(self, polynomial: Modular) -> tuple[list[Element], Modular]:
        """The roots, and the factor that has none."""
        roots: list[Element] = []
        while (size := self._subgroup_size(polynomial.degree())) is not None:
            degree, found = polynomial.degree(), self._by_graeffe(polynomial, size)
            roots += found
            polynomial //= self._vanishing_at(found)
            if 2 * len(found) < degree:  # mostly factors of higher degree, which only gcds can rule out
                break
        found = self._by_gcds(polynomial)
        return roots + found, polynomial // self._vanishing_at(found)

    def _vanishing_at(self, roots: list[Element]) -> Modular:
        return self.field.product([self.field.polynomial([-root, 1]) for root in roots])

    def _random(self) -> Element:
        return self.field(self.rng.randrange(self.order + 1))

    def _root_of_unity(self, order: int) -> Element:
        primes = [int(prime) for prime, _ in flint.fmpz(order).factor()]
        while True:
            candidate = self._random() ** (self.order // order)
            if candidate != 0 and all(candidate ** (order // prime) != 1 for prime in primes):
                return candidate

    def _subgroup_size(self, degree: int) -> int | None:
        """The order of a subgroup that repeated squaring reaches and that suits so many roots, if there is one."""
        size = self.order
        while size % 2 == 0 and size >= 2 * _ROOM * degree:
            size //= 2
        return size if degree > _FEW and size <= _WIDEST * degree else None

    def _by_graeffe(self, polynomial: Modular, size: int) -> list[Element]:
        """Most roots, by tangent Graeffe transforms.

        Each transform squares the roots ρ − ε of A + εB, where ε² = 0. At the end a simple root β of A lies in the
        subgroup, and the ε-part remembers where it came from: ρ = β·A′(β)/B(β), the factors 2 being left out of B.
        """
        shift = self._random()
        value = polynomial.compose(self.field.polynomial([shift, 1]))
        tangent = value.derivative()
        steps = (self.order // size).bit_length() - 1
        for step in range(1, steps + 1):
            (even, odd), (tangent_even, tangent_odd) = self._halves(value), self._halves(tangent)
            value = even * even - (odd * odd).left_shift(1)
            tangent = even * tangent_even - (odd * tangent_odd).left_shift(1)
            report("finding the nodes", ahead=steps - step)
        powers = self._roots_in_subgroup(value, size)
        slopes, tangents = (self.field.evaluate(part, powers) for part in (value.derivative(), tangent))
        return [shift + power * slope / b for power, slope, b in zip(powers, slopes, tangents) if slope != 0]

    def _halves(self, polynomial: Modular) -> tuple[Modular, Modular]:
        """2E and 2O, for the polynomial E(t²) + t·O(t²)."""
        mirrored = polynomial.compose(self.minus_t)
        return self._halved(polynomial + mirrored), self._halved((polynomial - mirrored).right_shift(1))

    def _halved(self, even: Modular) -> Modular:
        if even.degree() <= 0:
            return even
        deflated, gap = even.deflation()
        return deflated if gap == 2 else self.field.polynomial(even.coeffs()[::2])

    def _roots_in_subgroup(self, polynomial: Modular, size: int) -> list[Element]:
        """Evaluate at all w^k by one product, since ik = C(i + k, 2) − C(i, 2) − C(k, 2) (Bluestein's chirp)."""
        generator, degree = self._root_of_unity(size), polynomial.degree()
        powers = self._powers(generator, size + degree)
        chirp = accumulate(powers[:-1], mul, initial=self.field.one)
        inverse_chirp = accumulate(self._powers(1 / generator, degree), mul, initial=self.field.one)
        scaled = self.field.polynomial(list(map(mul, polynomial.coeffs(), inverse_chirp))[::-1])
        values: Modular = scaled.mul_low(self.field.polynomial(list(chirp)), size + degree).right_shift(degree)
        return [power for power, value in zip(powers, values.coeffs()) if not value] + powers[len(values) : size]

    def _powers(self, base: Element, count: int) -> list[Element]:
        return list(accumulate(repeat(base, count - 1), mul, initial=self.field.one))

    def _by_gcds(self, polynomial: Modular) -> list[Element]:
        """All roots, sorted into classes by the value of (t − a)^((p − 1)/m) at them, for a smooth m.

        With m = 2 this is Rabin's method. Further factors of m give further splits for the price of one power.
        """
        if polynomial.degree() <= 1:
            return [-polynomial[0] / polynomial[1]] if polynomial.degree() == 1 else []
        report("finding the nodes")
        shift, primes = self._random(), self._smooth_part(_ROOM * polynomial.degree())
        classes = math.prod(primes)
        powers = [self.field.polynomial([-shift, 1]).pow_mod(self.order // classes, polynomial)]  # type: ignore[attr-defined]
        for prime in reversed(primes):
            powers.append(powers[-1].pow_mod(prime, polynomial))
        linear = polynomial.gcd(powers.pop() - 1)  # Fermat: the roots in this field, except the shift itself
        parts = self._classes(linear, powers[::-1], primes, self._root_of_unity(classes), 0, classes)
        return [shift] * (polynomial(shift) == 0) + [root for part in parts for root in self._by_gcds(part)]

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
        if polynomial.degree() <= 1 or not primes:
            return [polynomial]
        first, *later = (power % polynomial for power in powers)
        parts = []
        for branch in range(primes[0]):
            exponent = (log + branch * classes) // primes[0]
            part = polynomial if branch == primes[0] - 1 else polynomial.gcd(first - unity**exponent)
            parts += self._classes(part, later, primes[1:], unity, exponent, classes)
            polynomial //= part
        return parts
