"""Polynomials in one variable over any field, with the methods of FLINT's that this package uses."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import zip_longest
from typing import Any, Protocol, TypeVar

from ..protocol import Element, Univariate

T = TypeVar("T")


class Scalars(Protocol):
    """What a polynomial asks of its field."""

    @property
    def zero(self) -> Element: ...

    @property
    def one(self) -> Element: ...

    def quotients(self, numbers: Sequence[Element], divisor: Element) -> Sequence[Element]: ...


class Polynomial:
    __slots__ = ("coefficients", "field")

    def __init__(self, field: Scalars, coefficients: Iterable[Element]) -> None:
        self.field = field
        self.coefficients = list(coefficients)
        while self.coefficients and self.coefficients[-1] == 0:
            self.coefficients.pop()

    def coeffs(self) -> list[Element]:
        return list(self.coefficients)

    def degree(self) -> int:
        return len(self.coefficients) - 1

    def __getitem__(self, power: int) -> Element:
        return self.coefficients[power] if 0 <= power <= self.degree() else self.field.zero

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.coefficients == other.coefficients

    def __neg__(self) -> Polynomial:
        return Polynomial(self.field, (-c for c in self.coefficients))

    def __add__(self, other: Polynomial) -> Polynomial:
        pairs = zip_longest(self.coefficients, other.coefficients, fillvalue=self.field.zero)
        return Polynomial(self.field, (a + b for a, b in pairs))

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + -other

    def __mul__(self, other: Polynomial | Element | int) -> Polynomial:
        if not isinstance(other, Polynomial):
            return Polynomial(self.field, (c * other for c in self.coefficients))
        return self.mul_low(other, self.degree() + other.degree() + 1)

    def mul_low(self, other: Polynomial, length: int) -> Polynomial:
        """The product's first `length` coefficients."""
        product = [self.field.zero] * length
        for i, a in enumerate(self.coefficients[:length]):
            if a != 0:
                for j, b in enumerate(other.coefficients[: length - i]):
                    product[i + j] += a * b
        return Polynomial(self.field, product)

    def __pow__(self, exponent: int) -> Polynomial:
        return balanced([self] * exponent or [Polynomial(self.field, [self.field.one])], Polynomial.__mul__)

    def right_shift(self, places: int) -> Polynomial:
        return Polynomial(self.field, self.coefficients[places:])

    def truncate(self, length: int) -> Polynomial:
        return Polynomial(self.field, self.coefficients[:length])

    def __divmod__(self, divisor: Polynomial) -> tuple[Polynomial, Polynomial]:
        rest, quotient = self.coeffs(), []
        *lower, leading = divisor.coefficients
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

    def __call__(self, point: Element) -> Element:
        return horner(self.coefficients, point, self.field.zero)

    def derivative(self) -> Polynomial:
        return Polynomial(self.field, (c * k for k, c in enumerate(self.coefficients) if k))

    def gcd(self, other: Polynomial) -> Polynomial:
        first, second = self, other
        while second.degree() >= 0:
            second = second.monic()
            first, second = second, first % second
        return first.monic()

    def xgcd(self, other: Polynomial) -> tuple[Polynomial, Polynomial, Polynomial]:
        """The monic g, and u and v, with g = u·self + v·other."""
        first, second = self, other
        u, next_u = Polynomial(self.field, [self.field.one]), Polynomial(self.field, [])
        while second.degree() >= 0:
            quotient, remainder = divmod(first, second)
            first, second, u, next_u = second, remainder, next_u, u - quotient * next_u
        scale = self.field.one / first.coefficients[-1]
        return first * scale, u * scale, ((first - u * self) // other) * scale

    def monic(self) -> Polynomial:
        leading = self.coefficients[-1]
        return self if leading == 1 else Polynomial(self.field, self.field.quotients(self.coefficients, leading))


def monic(polynomial: Univariate) -> Univariate:
    if isinstance(polynomial, Polynomial):
        return polynomial.monic()
    return polynomial * (1 / polynomial[polynomial.degree()])


def horner(coefficients: Iterable[object], point: object, zero: T) -> T:
    """Evaluate a polynomial given by its coefficients, lowest first, in the ring of `zero`."""
    value: Any = zero  # the three rings may differ, as long as they mix
    for coefficient in reversed(list(coefficients)):
        value = value * point + coefficient
    return value  # type: ignore[no-any-return]


def balanced(items: Sequence[T], combine: Callable[[T, T], T]) -> T:
    """Combine neighbours round by round. Operands of equal size are what makes fast multiplication pay."""
    while len(items) > 1:
        items = [*map(combine, items[::2], items[1::2]), *items[len(items) // 2 * 2 :]]
    return items[0]
