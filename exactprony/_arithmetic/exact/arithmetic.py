"""The operators that follow from +, ×, negation and inversion in a field."""

from __future__ import annotations

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, Self

import numpy as np

from .field import Field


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

    def _combine(self, other: Any, method: str, symmetric: Callable[[Any, Any], Any]) -> Any:
        if isinstance(other, np.ndarray):
            return NotImplemented
        if isinstance(other, FieldElement) and other.field.depth > self.field.depth:
            return symmetric(other, self)  # the larger field converts
        return getattr(self, method)(self.field(other))

    def __add__(self, other: Any) -> Any:
        return self._combine(other, "_add", operator.add)

    def __mul__(self, other: Any) -> Any:
        return self._combine(other, "_multiply", operator.mul)

    def __eq__(self, other: object) -> bool:
        return self._combine(other, "_equals", operator.eq)  # type: ignore[no-any-return]

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * (other if isinstance(other, FieldElement) else self.field(other)).inverse()

    def __rtruediv__(self, other: Any) -> Any:
        return self.inverse() * other

    def __pow__(self, exponent: int) -> Any:
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent < 2:
            return self if exponent else self.field.one
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half
