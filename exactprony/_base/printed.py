"""Long columns of decimals, kept as arrays: a million `Decimal` objects would take seconds and 100 MB."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from .kinds import Value
from .lazy import cached_property
from .parser import complex_value

_PLAIN = b"0123456789.+-\0"
_LARGEST_EXPONENT = 280  # with it, neither a number nor its last digit leaves the normal range of float64


@dataclass(frozen=True, eq=False)
class PrintedColumn(Sequence[Value]):
    """The values that a text reader would give one by one: an int, a Decimal, or a complex pair of these.

    `texts` has a row of bytes for the real parts, and one for the imaginary parts if there are any.
    `floats` are the nearest float64 or complex128 numbers.
    """

    texts: NDArray[np.bytes_]
    floats: NDArray[Any]

    @classmethod
    def of(cls, texts: NDArray[np.bytes_]) -> PrintedColumn | None:
        """The column, if each text is a plain number well within the range of float64."""
        texts = texts.astype(f"S{np.strings.str_len(texts).max(initial=1)}", copy=False)
        letters = texts.tobytes().translate(None, _PLAIN)
        if letters.translate(None, b"eE"):
            return None
        try:
            with np.errstate(over="ignore"):
                floats = texts.astype(np.float64)
        except ValueError:
            return None
        column = cls(texts[None], floats)
        may_be_far = letters or 2 * texts.itemsize > _LARGEST_EXPONENT
        return None if may_be_far and (np.abs(column.exponents) + column.lengths).max() > _LARGEST_EXPONENT else column

    def with_imaginary(self, other: PrintedColumn) -> PrintedColumn:
        return PrintedColumn(np.concatenate([self.texts, other.texts]), self.floats + 1j * other.floats)

    @cached_property
    def parts(self) -> tuple[PrintedColumn, ...]:
        """The real parts, and the imaginary parts if there are any."""
        if len(self.texts) == 1:
            return (self,)
        return PrintedColumn(self.texts[:1], self.floats.real), PrintedColumn(self.texts[1:], self.floats.imag)

    @property
    def exponents(self) -> NDArray[np.int32]:
        """Of a real column: the power of ten of each last digit."""
        return self._digits[0]

    @property
    def lengths(self) -> NDArray[np.int32]:
        """Of a real column: the number of digits, without leading zeros."""
        return self._digits[1]

    @property
    def is_integer(self) -> NDArray[np.bool_]:
        """Where no part has a point or an exponent, so that the value is exact."""
        return self._digits[2] if len(self.texts) == 1 else self.parts[0].is_integer & self.parts[1].is_integer

    @cached_property
    def _digits(self) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.bool_]]:
        texts = self.texts[0]
        end = np.strings.str_len(texts)
        mark = np.maximum(np.strings.find(texts, b"e"), np.strings.find(texts, b"E"))
        point = np.strings.find(texts, b".")
        first = end - np.strings.str_len(np.strings.lstrip(texts, b"+-0."))
        last = np.where(mark < 0, end, mark)
        exponents = np.where(point < 0, 0, point + 1 - last)
        if (scaled := mark >= 0).any():
            powers = np.strings.lstrip(np.strings.lstrip(texts[scaled], b"+-.0123456789"), b"eE")
            exponents[scaled] += np.clip(powers.astype(np.float64), -1e6, 1e6).astype(np.int64)
        lengths = np.maximum(last - first - (point > first), 1)
        return exponents.astype(np.int32), lengths.astype(np.int32), (point < 0) & ~scaled

    def __len__(self) -> int:
        return len(self.floats)

    @overload
    def __getitem__(self, place: int) -> Value: ...

    @overload
    def __getitem__(self, place: slice | NDArray[np.intp]) -> PrintedColumn: ...

    def __getitem__(self, place: int | slice | NDArray[np.intp]) -> Value:
        if isinstance(place, (slice, np.ndarray)):
            return PrintedColumn(self.texts[:, place], self.floats[place])
        return _value(*self.texts[:, place].tolist())

    def __iter__(self) -> Iterator[Value]:
        return map(_value, *self.texts)


def _value(real: bytes, imag: bytes | None = None) -> Value:
    if imag is not None:
        return complex_value(_value(real), _value(imag))
    return int(real) if real.lstrip(b"+-").isdigit() else Decimal(real.decode())
