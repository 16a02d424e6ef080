"""The operators that follow from +, ×, negation and inversion in a field."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Self, TypeVar

import numpy as np

from ..protocol import Element
from .field import Field

T = TypeVar("T")


class FieldElement(ABC):
    __slots__ = ()
    field: Field

    @abstractmethod
    def _add(self, other: Self) -> Self: ...

    @abstractmethod
    def _multiply(self, other: Self) -> Self: ...

    @abstractmethod
    def _equals(self, other: Self) -> bool: ...

    @abstractmethod
    def __neg__(self) -> Self: ...

    @abstractmethod
    def inverse(self) -> Self: ...

    def _converted(self, number: object) -> Self:
        return self.field(number)  # type: ignore[return-value]

    def _combine(self, other: object, method: Callable[[Self], T], symmetric: Callable[..., T]) -> T:
        if isinstance(other, np.ndarray):
            return NotImplemented  # type: ignore[no-any-return]
        if isinstance(other, FieldElement) and other.field.depth > self.field.depth:
            return symmetric(other, self)  # the larger field converts
        return method(self._converted(other))

    def __add__(self, other: Element | int) -> Self:
        return self._combine(other, self._add, operator.add)

    def __mul__(self, other: Element | int) -> Self:
        return self._combine(other, self._multiply, operator.mul)

    def __eq__(self, other: object) -> bool:
        return self._combine(other, self._equals, operator.eq)

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: Element | int) -> Self:
        return self + -other

    def __rsub__(self, other: Element | int) -> Self:
        return -self + other

    def __truediv__(self, other: Element | int) -> Self:
        return self * (other if isinstance(other, FieldElement) else self._converted(other)).inverse()

    def __rtruediv__(self, other: Element | int) -> Self:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Self:
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent < 2:
            return self if exponent else self._converted(1)
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half
