"""Long integers to and from text. Python's own conversions are quadratic, and refuse 4,300 digits."""

from __future__ import annotations

import numbers
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, cast

import flint

from .limits import enforce


class _Coprime(NamedTuple):
    """`Fraction` trusts a Rational to be in lowest terms, which saves it a quadratic gcd."""

    numerator: int
    denominator: int


numbers.Rational.register(_Coprime)


def read_integer(text: str) -> int:
    """The integer that ASCII digits with an optional sign spell."""
    if len(text) < 600:  # under the least limit that Python can be set to
        return int(text)
    enforce("digits", len(text.lstrip("+-")), "a number has {} digits")
    return int(flint.fmpz(text.removeprefix("+")))


def spell_integer(number: int) -> str:
    return str(number if number.bit_length() < 1900 else flint.fmpz(number))


def from_fmpq(number: flint.fmpq) -> int | Fraction:
    return int(number.p) if number.q == 1 else Fraction(cast(Fraction, _Coprime(int(number.p), int(number.q))))


def decimal_to_fmpq(number: Decimal) -> flint.fmpq:
    mantissa, _, exponent = f"{number:e}".partition("e")
    whole, _, places = mantissa.partition(".")
    return flint.fmpq(read_integer(whole + places)) * flint.fmpq(10) ** (int(exponent) - len(places))


def excerpt(text: str, width: int = 40) -> str:
    """Quote text for a message: short, and with control characters escaped."""
    return repr(text if len(text) <= width else text[: width - 3] + "...")
