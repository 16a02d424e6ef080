"""Points in a prime field: powers of a primitive root, whose logarithms are the exponents."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import sympy

from ..._arithmetic.exact.construction import field_of
from ..._arithmetic.exact.field import Element
from ..._base.indices import Index, add
from ..._base.values import Value, is_exact
from ..._samples.grid import Point
from ...errors import PronyError
from .domain import Pairs, Terms, exact_values, sequence_terms
from .lattices import from_digits, place_values
from .logarithms import SEARCH, Logarithms
from .oracle import Oracle
from .request import Request


def _grid_point(start: Sequence[int], base: int, prime: int, index: Index) -> Point:
    return tuple(x * pow(base, k, prime) % prime for x, k in zip(start, index))


class ModularDomain:
    remedy = "Exponents must stay within max_degree, and below modulus − 1."

    def __init__(self, request: Request, prime: int) -> None:
        self.prime, self.seed = prime, request.options.seed
        rng = random.Random(request.options.seed)
        self.log = Logarithms(prime, rng)
        degrees = request.degrees or (min(prime - 2, SEARCH // 2 - 1),) * request.dim
        if prime == 2 or max(degrees) > prime - 2:
            raise PronyError(
                f"modulo {prime}, x**{prime - 1} is 1 wherever x is not 0, so degrees must stay below "
                f"{prime - 1}. Use a larger prime, or omit modulus=."
            )
        # Where −D, ..., D do not fit the group, exponents are read from 0 up; `checked` settles their sign.
        self.spans = [min(2 * degree + 1, prime - 1) for degree in degrees]
        self.lowest = [-degree if 2 * degree < prime - 1 else 0 for degree in degrees]
        self.wraps = [2 * degree >= prime - 1 for degree in degrees]
        self.bounded = request.degrees is not None
        self.poles: set[int] = set()  # axes that wrap, and where f fails at 0
        self.fits_line = math.prod(self.spans) <= self.log.reach
        self._require_reach(math.prod(self.spans) if request.scheme == "line" else max(self.spans))
        self.start = tuple(rng.randrange(1, prime) for _ in degrees)
        self.ratios = [self.log.field(self.log.base) ** place for place in place_values(self.spans)]
        count = 2 if prime > 2**40 else 6 if prime > 2**20 else 40
        self.fresh = [tuple(rng.randrange(1, prime) for _ in degrees) for _ in range(count)]

    @property
    def grid(self) -> Callable[[Index], Point]:
        return partial(_grid_point, self.start, self.log.base, self.prime)

    def separates(self, scheme: str) -> bool:
        # The line packs all exponents into one, which is safe only within the caller's own max_degree.
        unpacked = scheme == "grid" or len(self.spans) == 1
        return not self.poles and (self.bounded or (unpacked and self.log.order == self.prime - 1))

    def _require_reach(self, span: int) -> None:
        if span > self.log.reach:
            raise PronyError(
                f"2^{math.log2(span):.1f} exponents must be told apart, but logarithms modulo {self.prime} "
                f"reach 2^{math.log2(self.log.reach):.1f}. Pass a lower max_degree= or scheme='grid', or use "
                "a larger prime p for which p − 1 has only small factors."
            )

    def _monomials(self, point: Sequence[int], exponents: Iterable[Index]) -> list[Element]:
        coordinates = list(map(self.log.field, point))
        return [math.prod(map(pow, coordinates, exponent)) for exponent in exponents]

    def _terms(self, exponents: list[Index], pairs: Pairs) -> Terms:
        """The weights refer to the first point, not to (1, ..., 1)."""
        shifts = self._monomials(self.start, exponents)
        return {k: sympy.Integer(int(int(weight) / shift)) for k, (_, weight), shift in zip(exponents, pairs, shifts)}

    def line_point(self, k: int) -> Point:
        return tuple(int(ratio**k * x) for x, ratio in zip(self.start, self.ratios))

    def line_terms(self, sequence: list[Value], order: int) -> Terms | None:
        if (pairs := sequence_terms(sequence, self.prime, self.seed)) is None:
            return None
        (lift,) = self._monomials(list(map(int, self.ratios)), [tuple(-k for k in self.lowest)])
        exponents, span = [], math.prod(self.spans)
        for (node,), _ in pairs:
            if (code := self.log(int(lift * int(node)), span)) is None:
                return None
            exponents.append(add(tuple(from_digits(code, self.spans)), tuple(self.lowest)))
        return self._terms(exponents, pairs)

    def grid_readings(self, pairs: Pairs) -> list[Terms]:
        exponents = []
        for node, _ in pairs:
            exponent = []
            for z, low, span in zip(node, self.lowest, self.spans):
                if (k := self.log(int(z) * pow(self.log.base, -low, self.prime), span)) is None:
                    return []
                exponent.append(k + low)
            exponents.append(tuple(exponent))
        return [self._terms(exponents, pairs)]

    def _agrees(self, terms: Terms, point: Point, value: Value) -> bool:
        predicted = sum(monomial * int(c) for c, monomial in zip(terms.values(), self._monomials(point, terms)))
        return bool(field_of([value], self.prime)[1][0] == predicted)

    def checked(self, terms: Terms, oracle: Oracle) -> Terms | Point:
        for point, value in zip(self.fresh, exact_values(oracle, self.fresh)):
            if not self._agrees(terms, point, value):
                return point
        # Only x = 0 tells x**-1 from x**(p − 2), and 1 from x**(p − 1).
        for axis in (axis for axis, wraps in enumerate(self.wraps) if wraps):
            for fresh in self.fresh[:4]:
                point = (*fresh[:axis], 0, *fresh[axis + 1 :])
                if not is_exact(value := oracle.value_if_defined(point)):
                    self.poles.add(axis)
                    break
                if not self._agrees(terms, point, value):
                    return point
        order, poles = self.prime - 1, self.poles
        return {
            tuple(k - order if axis in poles and 2 * k >= order else k for axis, k in enumerate(exponent)): c
            for exponent, c in terms.items()
        }
