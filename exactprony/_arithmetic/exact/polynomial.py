"""Polynomials in one variable over any field, with the methods of FLINT's that this package uses."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .field import Field


class Polynomial:
    __slots__ = ("_coefficients", "field")

    def __init__(self, field: Field, coefficients: Iterable[Any]) -> None:
        self.field = field
        self._coefficients = list(coefficients)
        while self._coefficients and self._coefficients[-1] == 0:
            self._coefficients.pop()

    def coeffs(self) -> list[Any]:
        return list(self._coefficients)

    def degree(self) -> int:
        return len(self._coefficients) - 1

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self._coefficients == other._coefficients

    def __neg__(self) -> Polynomial:
        return Polynomial(self.field, (-c for c in self._coefficients))

    def __add__(self, other: Polynomial) -> Polynomial:
        pairs = zip_longest(self._coefficients, other._coefficients, fillvalue=self.field.zero)
        return Polynomial(self.field, (a + b for a, b in pairs))

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + -other

    def __mul__(self, other: Any) -> Polynomial:
        if not isinstance(other, Polynomial):
            return Polynomial(self.field, (c * other for c in self._coefficients))
        product = [self.field.zero] * (self.degree() + other.degree() + 1)
        for i, a in enumerate(self._coefficients):
            if a != 0:
                for j, b in enumerate(other._coefficients):
                    product[i + j] += a * b
        return Polynomial(self.field, product)

    def __divmod__(self, divisor: Polynomial) -> tuple[Polynomial, Polynomial]:
        rest, quotient = self.coeffs(), []
        *lower, leading = divisor._coefficients
        inverse = self.field.one / leading
        while len(rest) > len(lower):
            quotient.append(rest.pop() * inverse)
            for place, c in enumerate(lower, len(rest) - len(lower)):
                rest[place] -= quotient[-1] * c
        return Polynomial(self.field, reversed(quotient)), Polynomial(self.field, rest)

    def __floordiv__(self, divisor: Polynomial) -> Polynomial:
        return divmod(self, divisor)[0]

    def __mod__(self, divisor: Polynomial) -> Polynomial:
        return divmod(self, divisor)[1]

    def __call__(self, point: Any) -> Any:
        return horner(self._coefficients, point, self.field.zero)

    def derivative(self) -> Polynomial:
        return Polynomial(self.field, (c * k for k, c in enumerate(self._coefficients) if k))

    def gcd(self, other: Polynomial) -> Polynomial:
        first, second = self, other
        while second.degree() >= 0:
            second = monic(second)
            first, second = second, first % second
        return monic(first)  # type: ignore[no-any-return]

    def xgcd(self, other: Polynomial) -> tuple[Polynomial, Polynomial, Polynomial]:
        """The monic g, and u and v, with g = u·self + v·other."""
        first, second = self, other
        u, next_u = Polynomial(self.field, [self.field.one]), Polynomial(self.field, [])
        while second.degree() >= 0:
            quotient, remainder = divmod(first, second)
            first, second, u, next_u = second, remainder, next_u, u - quotient * next_u
        scale = self.field.one / first._coefficients[-1]
        return first * scale, u * scale, ((first - u * self) // other) * scale


def monic(polynomial: Any) -> Any:
    leading = polynomial.coeffs()[-1]
    if leading == 1:
        return polynomial
    if isinstance(polynomial, Polynomial):
        return Polynomial(polynomial.field, polynomial.field.quotients(polynomial.coeffs(), leading))
    return polynomial / leading


def horner(coefficients: Iterable[Any], point: Any, zero: Any) -> Any:
    """Evaluate a polynomial given by its coefficients, lowest first, in any ring."""
    value = zero
    for coefficient in reversed(list(coefficients)):
        value = value * point + coefficient
    return value
