"""Points in a prime field: powers of a primitive root, whose logarithms are the exponents."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from operator import call, mul, truediv

import sympy

from ..._algebra.sequences import numerator
from ..._arithmetic.exact.construction import field_of
from ..._arithmetic.protocol import Element
from ..._base.indices import Index, add
from ..._base.values import Value, is_exact
from ..._samples.grid import Point
from ...errors import PronyError
from .domain import Pairs, Terms, exact_values
from .lattices import from_digits, place_values
from .logarithms import SEARCH, Logarithms, representative
from .oracle import Oracle
from .recurrence import simple_terms
from .request import Request


def _joined(first: list[Index], second: list[Index]) -> list[Index]:
    return [head + tail for head, tail in zip(first, second)]


def _grid_point(start: Sequence[int], base: int, prime: int, index: Index) -> Point:
    return tuple(x * pow(base, k, prime) % prime for x, k in zip(start, index))


class ModularDomain:
    remedy = "Exponents must stay within max_degree, and below modulus − 1."

    def __init__(self, request: Request, prime: int) -> None:
        self.prime = prime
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
        # On the line, monomials must have different nodes. A proof needs to know that; else it is only very likely.
        room = self.log.order if request.options.bound is not None else prime - 1
        room = room if self.bounded else self.log.reach
        self.fits_line = math.prod(self.spans) <= room
        if request.scheme == "line":
            self._require(math.prod(self.spans), room)
        self._require(max(self.spans), self.log.reach)
        self._base = self.log.field(self.log.base)
        self.start = tuple(rng.randrange(1, prime) for _ in degrees)
        self.ratios, self._line = self._packing(self.spans), [self.start]
        count = 2 if prime > 2**40 else 6 if prime > 2**20 else 40
        self.fresh = [tuple(rng.randrange(1, prime) for _ in degrees) for _ in range(count)]

    @property
    def grid(self) -> Callable[[Index], Point]:
        return partial(_grid_point, self.start, self.log.base, self.prime)

    def separates(self, scheme: str) -> bool:
        # The line packs all exponents into one, which is safe only within the caller's own max_degree.
        unpacked = scheme == "grid" or len(self.spans) == 1
        return not self.poles and (self.bounded or (unpacked and self.log.order == self.prime - 1))

    def _require(self, span: int, reach: int) -> None:
        if span > reach:
            raise PronyError(
                f"2^{math.log2(span):.1f} exponents must be told apart, but logarithms modulo {self.prime} "
                f"reach 2^{math.log2(reach):.1f}. Pass a lower max_degree= or scheme='grid', or use "
                "a larger prime p for which p − 1 has only small factors."
            )

    def _residues(self, values: list[Value]) -> list[Element]:
        return list(field_of(values, self.prime)[1])

    def _monomials(self, point: Sequence[int], exponents: Iterable[Index]) -> list[Element]:
        powers = [cache(self.log.field(x).__pow__) for x in point]
        return [math.prod(map(call, powers, exponent)) for exponent in exponents]

    def _terms(self, exponents: list[Index], weights: Iterable[Element]) -> Terms:
        """The weights refer to the first point, not to (1, ..., 1)."""
        shifts = self._monomials(self.start, exponents)
        return {
            k: sympy.Integer(representative(weight / shift)) for k, weight, shift in zip(exponents, weights, shifts)
        }

    def _unpacked(self, powers: Sequence[Element], axes: slice) -> list[Index] | None:
        """The exponents of these variables, from the powers of the base that hold them as digits."""
        spans, lowest = self.spans[axes], tuple(self.lowest[axes])
        zero = -sum(map(mul, lowest, place_values(spans)))
        for least in (zero, 0):  # most polynomials have no negative exponent, which halves the search
            lift = self._base ** (zero - least)
            if (codes := self.log([int(lift * power) for power in powers], math.prod(spans) - least)) is not None:
                return [add(tuple(from_digits(least + code, spans)), lowest) for code in codes]
        return None

    def line_point(self, k: int) -> Point:
        while len(self._line) <= k:
            self._line.append(tuple([x * ratio % self.prime for x, ratio in zip(self._line[-1], self.ratios)]))
        return self._line[k]

    def line_terms(self, sequence: list[Value], order: int, oracle: Oracle) -> Terms | None:
        """A node holds all exponents. Where that is too much for a logarithm, parallel lines give the later ones."""
        if (found := simple_terms(residues := self._residues(sequence), self.log.field)) is None:
            return None
        nodes, weights = found
        first, *others = self._groups(len(nodes))
        later: list[Index] = [()] * len(nodes)
        for axes in others:
            if (part := self._unpacked(self._gains(nodes, residues, axes, oracle), axes)) is None:
                return None
            later = _joined(later, part)
        if others:
            nodes = list(map(truediv, nodes, self._monomials(self.ratios[first.stop :], later)))
        part = self._unpacked(nodes, first)
        return None if part is None else self._terms(_joined(part, later), weights)

    def _groups(self, terms: int) -> Iterator[slice]:
        """Runs of variables whose exponents one logarithm gives quickly."""
        start, reach = 0, self.log.quick_reach(terms)
        for axis in range(1, len(self.spans)):
            if math.prod(self.spans[start : axis + 1]) > reach:
                yield slice(start, axis)
                start = axis
        yield slice(start, len(self.spans))

    def _gains(self, nodes: list[Element], sequence: list[Element], axes: slice, oracle: Oracle) -> list[Element]:
        """The factor by which each weight grows when the line moves along these variables. Its nodes stay."""
        field, factors = self.log.field, [1] * len(self.spans)
        factors[axes] = self._packing(self.spans[axes])
        moved = [tuple([x * c % self.prime for x, c in zip(self.line_point(k), factors)]) for k in range(len(nodes))]
        denominator = field.product([field.polynomial([-node, 1]) for node in nodes])
        before, after = (
            field.evaluate(numerator(denominator, values, field), nodes)
            for values in (sequence, self._residues(exact_values(oracle, moved)))
        )
        return list(map(truediv, after, before))

    def _packing(self, spans: Sequence[int]) -> list[int]:
        """The point at which a monomial is the power of the base that has its exponents as digits."""
        return [int(self._base**place) for place in place_values(spans)]

    def grid_readings(self, pairs: Pairs) -> list[Terms]:
        exponents: list[Index] = [()] * len(pairs)
        for axis in range(len(self.spans)):
            if (
                part := self._unpacked([self.log.field(int(node[axis])) for node, _ in pairs], slice(axis, axis + 1))
            ) is None:
                return []
            exponents = _joined(exponents, part)
        return [self._terms(exponents, [self.log.field(int(weight)) for _, weight in pairs])]

    def _agrees(self, terms: Terms, point: Point, value: Value) -> bool:
        predicted = sum(monomial * int(c) for c, monomial in zip(terms.values(), self._monomials(point, terms)))
        return bool(self._residues([value])[0] == predicted)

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
