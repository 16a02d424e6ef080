"""From a quotient to its orbits of nodes, by the cheapest arithmetic that works."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence

import flint

from ..._algebra.decomposition import OutsideField, decompose_by_primes, decompose_jointly
from ..._algebra.orbits import Orbit
from ..._algebra.quotient import Block
from ..._algebra.sequences import Recurrence
from ..._arithmetic.breakdown import Breakdown, Undecided
from ..._arithmetic.exact.field import Field
from ..._arithmetic.exact.prime_field import PrimeField
from ..._arithmetic.exact.rationals import Rationals
from ..._arithmetic.protocol import Element
from ..._base.progress import report
from ..._formulas.orbit_values import descended
from .profile import SHORT

Orbits = list[list[Orbit]]  # for each node, an orbit for each signal

# Roots are found fastest where p − 1 is a power of two times a small number. Fractions of 8, 40 and 195 digits lift
# from these primes, and integers of twice as many.
LIFTING_PRIMES = (PrimeField(69 * 2**55 + 1), PrimeField(3 * 2**276 + 1), PrimeField(9 * 2**1305 + 1))
FIRST_PRIME = LIFTING_PRIMES[0]
_SLOW = 60  # terms, from which an exact elimination or factoring may take a second
_WORTH_LIFTING = 12  # below this many terms, solving over the rationals is as fast as a larger prime


class Splitter:
    """Offers candidates for the orbits, which the caller checks. `over` gives the quotient over `field` or a prime."""

    def __init__(
        self, over: Callable[[Field], Block | Recurrence], field: Field, size: int, rng: random.Random
    ) -> None:
        self.over, self.field, self.size, self.rng = over, field, size, rng
        self._may_be_rational = isinstance(field, (Rationals, PrimeField))
        self._image: Block | Recurrence | None = None  # modulo the last prime

    def quick(self, residues: PrimeField) -> Iterator[Orbits]:
        """Nodes that lie in a prime field, or lift from this one to the rationals. Nothing swells on the way."""
        if not self._may_be_rational:
            return

        def lifted(residue: Element) -> flint.fmpq:
            if (fraction := residues.lift(residue)) is None:
                raise Undecided("the prime is too small")
            return fraction

        try:
            self._image = self.over(residues)
            orbits = decompose_jointly(self._image, residues, self.rng, in_field=True)
            yield orbits if residues is self.field else [[orbit.mapped(lifted) for orbit in own] for own in orbits]
        except Breakdown as failure:
            self._may_be_rational = not isinstance(failure, OutsideField)

    def taller(self, primes: Sequence[PrimeField] = LIFTING_PRIMES[1:]) -> Iterator[Orbits]:
        """Rational nodes and weights of greater height."""
        if isinstance(self.field, Rationals) and self.size >= _WORTH_LIFTING:
            for residues in primes:
                yield from self.quick(residues)

    def thorough(self) -> Iterator[Orbits]:
        """Those, and last the true orbits over the field itself."""
        # A sequence's exact recurrence costs less than roots modulo the longest prime.
        yield from self.taller(LIFTING_PRIMES[1 : -1 if isinstance(self._image, Recurrence) else None])
        if self.size > SHORT:
            yield from self._by_primes()
        report("solving exactly", slow=self.size > _SLOW)
        yield decompose_jointly(self.over(self.field), self.field, self.rng)

    def _by_primes(self) -> Iterator[Orbits]:
        """Simple algebraic nodes of one rational signal. Each orbit is then written in a coordinate again."""

        def block(residues: PrimeField) -> Block:
            found = self.over(residues)
            return found.block(residues) if isinstance(found, Recurrence) else found

        if not (isinstance(self.field, Rationals) and isinstance(self._image, Block)):
            return
        if len(self._image.functional) == 1 and (orbits := decompose_by_primes(block, self.rng)):
            yield [[descended(o.extension, o.node, o.weights, 1) if o.extension else o] for o in orbits]
