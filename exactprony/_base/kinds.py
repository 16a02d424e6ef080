"""The few number types that samples are stored in."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import mpmath

# int, Fraction or a SymPy expression (exact); Decimal or ComplexDecimal (printed digits); float, complex,
# a shorter NumPy float, mpf or mpc (binary rounding); Ball (stated error); Residue (prime field).
Value = Any


@dataclass(frozen=True)
class ComplexDecimal:
    """A complex number from text."""

    real: int | Fraction | Decimal
    imag: int | Fraction | Decimal

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))


@dataclass(frozen=True)
class Ball:
    """A number that lies within `radius` of `mid`; it is real if `mid` is an mpf.

    `radii` bound the real and the imaginary part separately, where more is known than the disc.
    """

    mid: mpmath.mpf | mpmath.mpc
    radius: mpmath.mpf
    radii: tuple[mpmath.mpf, mpmath.mpf] | None = None

    def __complex__(self) -> complex:
        return complex(self.mid)


@dataclass(frozen=True)
class Residue:
    """An element of a prime field."""

    value: int
    modulus: int
