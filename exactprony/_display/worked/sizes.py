"""Up to which size the bases are computed just to be shown. Past it they take long, and little of them would fit."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

import sympy

from ..._base.indices import simplex_size
from ..records import Solved

TOO_LARGE = "they are too large to be worth writing out"
MOST_FOR_EIGENVECTORS = 8  # zeros, also for characteristic polynomials

_MOST_ZEROS, _MOST_COLUMNS = 20, 126
_MOST_IF_NOT_RATIONAL = 6  # zeros, where the numbers hold symbols or radicals
_MOST_DIGITS = 20_000  # of a minor of the Hankel matrix
_MOST_IN_SUMMARY = 12  # zeros
_INSPECTED = 500  # samples, from the first


def is_brief(ranks: Sequence[int], dim: int) -> bool:
    """Whether a notebook's summary of an ideal shows a basis."""
    return ranks[-1] <= _MOST_IN_SUMMARY and simplex_size(dim, len(ranks) - 1) <= _MOST_COLUMNS


def is_worth_computing(ranks: Sequence[int], dim: int, numbers: Iterable[object]) -> bool:
    """`numbers` are those that the bases are computed from."""
    if ranks[-1] > _MOST_ZEROS or simplex_size(dim, len(ranks) - 1) > _MOST_COLUMNS:
        return False
    bits = 0
    for number in numbers:
        if isinstance(number, (int, Fraction, sympy.Rational)):
            bits = max(bits, int(number.numerator).bit_length(), int(number.denominator).bit_length())
        elif isinstance(number, sympy.Expr) and not number.has(sympy.Float) and ranks[-1] > _MOST_IF_NOT_RATIONAL:
            return False
    return ranks[-1] <= 3 or bits * math.log10(2) * ranks[-1] <= _MOST_DIGITS


def is_sum_worth_computing(solved: Solved) -> bool:
    found = solved.sum
    if sum(found.multiplicities) > _MOST_ZEROS:
        return False
    numbers = solved.samples.data[:_INSPECTED] if found.exact and not found.modulus else ()
    return is_worth_computing(found.hilbert_function, solved.samples.dim, numbers)
