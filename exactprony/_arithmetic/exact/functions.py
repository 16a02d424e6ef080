"""Rational functions in symbols and transcendental constants, on FLINT's sparse polynomials."""

from __future__ import annotations

import random
from collections.abc import Sequence
from typing import Any

import flint
import sympy

from .arithmetic import FieldElement
from .field import Element, Field, Reduction
from .polynomial import monic
from .prime_field import PrimeField
from .rationals import RATIONALS


class RationalFunction(FieldElement):
    """A quotient in lowest terms, with a monic denominator."""

    __slots__ = ("denominator", "field", "numerator")
    field: FunctionField

    def __init__(self, field: FunctionField, numerator: Any, denominator: Any) -> None:
        if not denominator.is_one():
            common = numerator.gcd(denominator) * denominator.leading_coefficient()
            numerator, denominator = numerator / common, denominator / common
        self.field, self.numerator, self.denominator = field, numerator, denominator

    def __reduce__(self) -> tuple[Any, ...]:
        return FunctionField.from_terms, (self.field, self.numerator.to_dict(), self.denominator.to_dict())

    def _add(self, other: RationalFunction) -> RationalFunction:
        if self.denominator == other.denominator:
            return RationalFunction(self.field, self.numerator + other.numerator, self.denominator)
        numerator = self.numerator * other.denominator + other.numerator * self.denominator
        return RationalFunction(self.field, numerator, self.denominator * other.denominator)

    def _multiply(self, other: RationalFunction) -> RationalFunction:
        return RationalFunction(self.field, self.numerator * other.numerator, self.denominator * other.denominator)

    def _equals(self, other: RationalFunction) -> bool:
        return bool(self.numerator == other.numerator and self.denominator == other.denominator)

    def __neg__(self) -> RationalFunction:
        return RationalFunction(self.field, -self.numerator, self.denominator)

    def inverse(self) -> RationalFunction:
        if self.numerator.is_zero():
            raise ZeroDivisionError("division by zero")
        return RationalFunction(self.field, self.denominator, self.numerator)


class FunctionField(Field):
    """Q(g1, ..., gn), the generators being SymPy expressions taken as algebraically independent."""

    depth = 1

    def __init__(self, generators: Sequence[Any]) -> None:
        self.generators = tuple(generators)
        self.symbols = frozenset(symbol for g in generators for symbol in g.free_symbols)
        # The last variable serves for polynomials over the field, when they are factored.
        self._ring = flint.fmpq_mpoly_ctx.get(("g", len(generators) + 1), "lex")
        self._one = self._ring.constant(1)

    def __reduce__(self) -> tuple[Any, ...]:
        return FunctionField, (self.generators,)

    def __call__(self, number: Any) -> Element:
        if isinstance(number, RationalFunction):
            return number
        return RationalFunction(self, self._ring.constant(RATIONALS(number)), self._one)

    def generator(self, place: int) -> RationalFunction:
        return RationalFunction(self, self._ring.gen(place), self._one)

    def from_terms(self, numerator: dict[Any, Any], denominator: dict[Any, Any]) -> RationalFunction:
        return RationalFunction(self, self._ring.from_dict(numerator), self._ring.from_dict(denominator))

    def _cleared(self, polynomial: Any) -> Any:
        variable = self.generator(len(self.generators))
        return polynomial(variable).numerator

    def is_squarefree(self, polynomial: Any) -> bool:
        cleared = self._cleared(polynomial)
        return bool(cleared.gcd(cleared.derivative(len(self.generators))).degrees()[-1] == 0)

    def factor(self, polynomial: Any) -> list[tuple[Any, int]]:
        factors = []
        for factor, power in self._cleared(polynomial).factor()[1]:
            parts: list[dict[Any, Any]] = [{} for _ in range(factor.degrees()[-1] + 1)]
            for (*exponents, degree), coefficient in factor.terms():
                parts[degree][(*exponents, 0)] = coefficient
            if len(parts) > 1:
                coefficients = [self.from_terms(part, self._one.to_dict()) for part in parts]
                factors.append((monic(self.polynomial(coefficients)), power))
        return factors

    def reduction(self, rng: random.Random) -> Reduction:
        residues = PrimeField.at_random(rng)
        point = [residues(rng.randrange(residues.characteristic)) for _ in self.generators]

        def at_point(polynomial: Any) -> Element:
            total = residues.zero
            for exponents, coefficient in polynomial.terms():
                term = residues(coefficient)
                for value, exponent in zip(point, exponents):
                    if exponent:
                        term *= value ** int(exponent)
                total += term
            return total

        return residues, lambda x: at_point(x.numerator) / at_point(x.denominator)

    def _expression(self, polynomial: Any) -> Any:
        return sympy.Add(
            *(
                sympy.Mul(RATIONALS.to_sympy(c), *(g ** int(k) for g, k in zip(self.generators, exponents)))
                for exponents, c in polynomial.terms()
            )
        )

    def nonzero_factors(self, number: Element) -> list[Any]:
        parts = (number.numerator, number.denominator)
        return [self._expression(factor) for part in parts for factor, _ in part.factor()[1]]

    def pole_factors(self, number: Element) -> list[Any]:
        return [self._expression(factor) for factor, _ in number.denominator.factor()[1]]

    def to_sympy(self, number: Element) -> Any:
        return self._expression(number.numerator) / self._expression(number.denominator)
