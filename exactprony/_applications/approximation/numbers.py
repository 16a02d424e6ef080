"""Vectors of Arb numbers: their sizes, their float64 images, and linear systems in FLINT's matrices."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TypeAlias

import mpmath
import numpy as np
from flint import acb, acb_mat, arb, arb_mat
from numpy.typing import NDArray

from ..._arithmetic.breakdown import Undecided

Number: TypeAlias = arb | acb
Native: TypeAlias = arb_mat | acb_mat
Floats: TypeAlias = NDArray[np.float64]
Machine: TypeAlias = NDArray[np.float64] | NDArray[np.complex128]
Places: TypeAlias = NDArray[np.intp]


def size_of(number: Number) -> float:
    """log2 of the modulus, also beyond the range of float64."""
    mantissa, exponent = abs(number.mid()).mid().man_exp()
    return math.log2(int(mantissa)) + int(exponent) if mantissa else -math.inf


def largest(numbers: Iterable[Number]) -> float:
    """log2 of the largest modulus."""
    return size_of(max((abs(number.mid()).mid() for number in numbers), default=arb(0)))


def power_of_two(size: float) -> arb:
    return (arb(2) ** arb(size)).mid() if size > -math.inf else arb(0)


def spelled(size: float) -> str:
    """The number of this size, for a message."""
    return str(mpmath.nstr(mpmath.mpf(2) ** size, 3, min_fixed=-3, max_fixed=4))


def has_complex(numbers: Iterable[Number]) -> bool:
    return acb in map(type, numbers)


def scaled(numbers: Sequence[Number]) -> tuple[Machine, int]:
    """Floats of modulus at most 1, and the exponent of the power of two that they were divided by."""
    exponent = math.ceil(size) if (size := largest(numbers)) > -math.inf else 0
    factor = arb(2) ** -exponent
    return np.array([number * factor for number in numbers], complex if has_complex(numbers) else float), exponent


def from_rows(rows: Sequence[Sequence[Number]], real: bool) -> Native:
    return (arb_mat if real else acb_mat)([list(row) for row in rows]).mid()


def solved(matrix: Native, right: Native) -> Native:
    """Solve a square system in floating point."""
    try:
        found = matrix.solve(right, algorithm="approx").mid()
    except ZeroDivisionError:
        raise Undecided("the matrix is singular at this precision") from None
    if not all(entry.is_finite() for entry in found.entries()):
        raise Undecided("the matrix is not finite")
    return found


def solution(matrix: Native, right: Sequence[Number]) -> list[Number]:
    return list(solved(matrix, type(matrix)(len(right), 1, right)).entries()) if right else []
