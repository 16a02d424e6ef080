"""Rational functions in symbols and transcendental constants, on FLINT's sparse polynomials."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import reduce
from operator import add, mul
from typing import TypeAlias

import flint
import sympy
from sympy.polys.domains import Domain

from ..._base.limits import enforce
from ..breakdown import Breakdown, Impossible, Undecided
from ..protocol import Element, Matrix, Univariate, identity, objects
from .arithmetic import FieldElement
from .field import Factors, Field, Reduction
from .fraction_free import Rows, eliminate, reduced_rows
from .polynomial import monic
from .prime_field import PrimeField
from .rationals import RATIONALS

Sparse: TypeAlias = flint.fmpq_mpoly
Coefficients = dict[tuple[int, ...], flint.fmpq]


class RationalFunction(FieldElement):
    """A quotient in lowest terms, with a monic denominator."""

    __slots__ = ("denominator", "field", "numerator")
    field: FunctionField

    def __init__(self, field: FunctionField, numerator: Sparse, denominator: Sparse, coprime: bool = False) -> None:
        if not denominator.is_one():
            common = (1 if coprime else numerator.gcd(denominator)) * denominator.leading_coefficient()
            numerator, denominator = numerator / common, denominator / common
        self.field, self.numerator, self.denominator = field, numerator, denominator

    def __reduce__(self) -> tuple[Callable[..., object], tuple[object, ...]]:
        return FunctionField.from_terms, (self.field, self.numerator.to_dict(), self.denominator.to_dict())

    def _add(self, other: RationalFunction) -> RationalFunction:
        if self.denominator == other.denominator:
            return RationalFunction(self.field, self.numerator + other.numerator, self.denominator)
        # Only a common factor of the denominators can cancel (Henrici).
        common = self.denominator.gcd(other.denominator)
        first, second = self.denominator / common, other.denominator / common
        part = RationalFunction(self.field, self.numerator * second + other.numerator * first, common)
        return RationalFunction(self.field, part.numerator, part.denominator * first * second, coprime=True)

    def _multiply(self, other: RationalFunction) -> RationalFunction:
        # Cancelling crosswise takes the divisors of small factors, not of their products.
        first, second = self.numerator.gcd(other.denominator), other.numerator.gcd(self.denominator)
        numerator = (self.numerator / first) * (other.numerator / second)
        return RationalFunction(
            self.field, numerator, (self.denominator / second) * (other.denominator / first), coprime=True
        )

    def _equals(self, other: RationalFunction) -> bool:
        return bool(self.numerator == other.numerator and self.denominator == other.denominator)

    def __neg__(self) -> RationalFunction:
        return RationalFunction(self.field, -self.numerator, self.denominator, coprime=True)

    def inverse(self) -> RationalFunction:
        if self.numerator.is_zero():
            raise Impossible("division by zero")
        return RationalFunction(self.field, self.denominator, self.numerator, coprime=True)


class FunctionField(Field):
    """Q(g1, ..., gn), the generators being SymPy expressions taken as algebraically independent."""

    depth = 1

    def __init__(self, generators: Sequence[sympy.Expr]) -> None:
        self.generators = tuple(generators)
        self.symbols = frozenset(symbol for g in generators for symbol in g.free_symbols)
        # The last variable serves for polynomials over the field, when they are factored.
        self._ring = flint.fmpq_mpoly_ctx.get(("g", len(generators) + 1), "lex")
        self._one = self._ring.constant(1)
        self._factored: dict[str, list[sympy.Expr]] = {}

    def __reduce__(self) -> tuple[Callable[..., object], tuple[object, ...]]:
        return FunctionField, (self.generators,)

    def __call__(self, number: object) -> RationalFunction:
        if isinstance(number, RationalFunction):
            return number
        return RationalFunction(self, self._ring.constant(RATIONALS(number)), self._one)

    def generator(self, place: int) -> RationalFunction:
        return RationalFunction(self, self._ring.gen(place), self._one)

    def from_terms(self, numerator: Coefficients, denominator: Coefficients) -> RationalFunction:
        return RationalFunction(self, self._ring.from_dict(numerator), self._ring.from_dict(denominator))

    def _cleared(self, polynomial: Univariate) -> Sparse:
        variable = self.generator(len(self.generators))
        return self(polynomial(variable)).numerator

    def is_squarefree(self, polynomial: Univariate) -> bool:
        cleared = self._cleared(polynomial)
        return bool(cleared.gcd(cleared.derivative(len(self.generators))).degrees()[-1] == 0)

    def factor(self, polynomial: Univariate) -> Factors:
        factors = []
        for factor, power in self._cleared(polynomial).factor()[1]:
            parts: list[Coefficients] = [{} for _ in range(factor.degrees()[-1] + 1)]
            for (*exponents, degree), coefficient in factor.terms():
                parts[degree][(*exponents, 0)] = coefficient
            if len(parts) > 1:
                coefficients = [self.from_terms(part, self._one.to_dict()) for part in parts]
                factors.append((monic(self.polynomial(coefficients)), power))
        return factors

    def reduction(self, rng: random.Random) -> Reduction:
        residues = PrimeField.at_random(rng)
        point = [residues(rng.randrange(residues.characteristic)) for _ in self.generators]

        def at_point(polynomial: Sparse) -> Element:
            total = residues.zero
            for exponents, coefficient in polynomial.terms():
                term = residues(coefficient)
                for value, exponent in zip(point, exponents):
                    if exponent:
                        term *= value ** int(exponent)
                total += term
            return total

        def image(number: Element) -> Element:
            if (denominator := at_point(self(number).denominator)) == 0:
                raise Undecided("a denominator vanishes at the random point")
            return at_point(self(number).numerator) / denominator

        return residues, image

    def _over_one_denominator(self, numbers: Iterable[RationalFunction]) -> tuple[list[Sparse], Sparse]:
        listed, common = list(numbers), self._one
        for number in listed:
            if number.denominator != common and not number.denominator.is_one():
                common = common * (number.denominator / common.gcd(number.denominator))
        return [number.numerator * (common / number.denominator) for number in listed], common

    def _polynomial_rows(self, matrix: Matrix) -> tuple[Rows, list[Sparse], list[Sparse]]:
        """The matrix with its rows or its columns cleared of denominators, whichever is cheaper, and their factors."""
        rows, row_factors = zip(*map(self._over_one_denominator, matrix))
        columns, column_factors = zip(*map(self._over_one_denominator, matrix.T))
        if sum(len(x) for row in rows for x in row) <= sum(len(x) for column in columns for x in column):
            return rows, list(row_factors), [self._one] * len(columns)
        return list(zip(*columns)), [self._one] * len(rows), list(column_factors)

    def matmul(self, left: Matrix, right: Matrix) -> Matrix:
        if not (left.size and right.size):
            return self.zeros(len(left), right.shape[1])
        rows, columns = (list(map(self._over_one_denominator, vectors)) for vectors in (left, right.T))
        entries = (
            RationalFunction(self, sum(a * b for a, b in zip(row, column)), first * second)
            for row, first in rows
            for column, second in columns
        )
        return objects(entries).reshape(len(rows), len(columns))

    def _evident_pivots(self, matrix: Matrix) -> list[int] | None:
        """The first columns, if they have full rank at a random point. That is a proof, and costs no elimination."""
        size = min(matrix.shape)
        with suppress(Breakdown):
            residues, image = self.reduction(random.Random(0))
            first = objects(map(image, matrix[:, :size].flat)).reshape(len(matrix), size)
            if len(residues.pivots(first)) == size:
                return list(range(size))
        return None

    def echelon(self, matrix: Matrix) -> tuple[Matrix, list[int]]:
        if not matrix.size:
            return matrix[:0], []
        if len(matrix) >= matrix.shape[1] and (pivots := self._evident_pivots(matrix)):
            return identity(len(pivots), self), pivots
        rows, _, factors = self._polynomial_rows(matrix)
        found = eliminate(rows, self._one)
        entries = (
            RationalFunction(self, entry * factors[pivot], found.minor * factor)
            for row, pivot in zip(reduced_rows(found), found.pivots)
            for entry, factor in zip(row, factors)
        )
        return objects(entries).reshape(len(found.pivots), len(factors)), found.pivots

    def pivots(self, matrix: Matrix) -> list[int]:
        if not matrix.size:
            return []
        return self._evident_pivots(matrix) or eliminate(self._polynomial_rows(matrix)[0], self._one).pivots

    def determinant(self, matrix: Matrix) -> Element:
        if not matrix.size:
            return self.one
        rows, row_factors, column_factors = self._polynomial_rows(matrix)
        found = eliminate(rows, self._one)
        if len(found.pivots) < len(matrix):
            return self.zero
        return RationalFunction(self, found.minor, math.prod(row_factors + column_factors))

    def _expression(self, polynomial: Sparse) -> sympy.Expr:
        return sympy.Add(
            *(
                sympy.Mul(RATIONALS.to_sympy(c), *(g ** int(k) for g, k in zip(self.generators, exponents)))
                for exponents, c in polynomial.terms()
            )
        )

    def _factors_of(self, polynomial: Sparse) -> list[sympy.Expr]:
        """Remembered, since the entries of a matrix mostly share their denominators."""
        if (key := str(polynomial)) not in self._factored:
            self._factored[key] = [self._expression(factor) for factor, _ in polynomial.factor()[1]]
        return list(self._factored[key])

    def nonzero_factors(self, number: Element) -> list[sympy.Expr]:
        return self._factors_of(self(number).numerator) + self.pole_factors(number)

    def pole_factors(self, number: Element) -> list[sympy.Expr]:
        return self._factors_of(self(number).denominator)

    def to_sympy(self, number: Element) -> sympy.Expr:
        return self._expression(self(number).numerator) / self._expression(self(number).denominator)

    def from_sympy(self, expression: sympy.Expr) -> RationalFunction | None:
        """The element that a rational expression in the generators stands for; None for any other expression."""
        if expression.is_Rational:
            return self(expression)
        if expression in self.generators:
            return self.generator(self.generators.index(expression))
        if expression.is_Pow and expression.exp.is_Integer:
            base = self.from_sympy(expression.base)
            enforce("symbol_degree", abs(int(expression.exp)), "a coefficient has degree {} in a symbol or constant")
            return None if base is None else base ** int(expression.exp)
        if not (expression.is_Add or expression.is_Mul):
            return None
        parts = [part for part in map(self.from_sympy, expression.args) if part is not None]
        return reduce(add if expression.is_Add else mul, parts) if len(parts) == len(expression.args) else None

    def to_domain(self, numbers: Sequence[Element]) -> tuple[list[object], Domain] | None:
        """The numbers in the domain that SymPy would choose for them, without its slow cancelling of each.

        None unless they hold some generators, all of them plain symbols.
        """
        fractions = [(self(number).numerator, self(number).denominator) for number in numbers]
        degrees = [part.degrees() for fraction in fractions for part in fraction]
        used = {g: k for k, g in enumerate(self.generators) if any(degree[k] > 0 for degree in degrees)}
        if not used or not all(g.is_Symbol for g in used):
            return None
        symbols = sympy.Poly(sympy.Add(*used)).gens  # in SymPy's order

        def terms(polynomial: Sparse, ground: Domain) -> dict[tuple[int, ...], object]:
            return {
                tuple(int(exponents[used[g]]) for g in symbols): ground(*map(int, (c.p, c.q)[: 1 + ground.is_Field]))
                for exponents, c in polynomial.terms()
            }

        scales = [math.lcm(*(int(c.q) for part in fraction for c in part.coeffs())) for fraction in fractions]
        if all(denominator.is_one() for _, denominator in fractions):
            domain = (sympy.ZZ if max(scales) == 1 else sympy.QQ).poly_ring(*symbols)
            return [domain.ring.from_dict(terms(numerator, domain.domain)) for numerator, _ in fractions], domain
        domain = sympy.ZZ.frac_field(*symbols)
        elements = []
        for fraction, scale in zip(fractions, scales):
            numerator, denominator = (domain.field.ring.from_dict(terms(part * scale, sympy.ZZ)) for part in fraction)
            sign = 1 if denominator.LC > 0 else -1
            elements.append(domain.field.raw_new(numerator * sign, denominator * sign))
        return elements, domain
