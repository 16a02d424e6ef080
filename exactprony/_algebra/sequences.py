"""Sums in one variable, where a recurrence stands in for the multiplication table and polynomials for matrices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._arithmetic.exact.field import Field
from .._arithmetic.exact.polynomial import balanced
from .._arithmetic.protocol import Element, Matrix, Univariate, identity, objects
from .quotient import Block

Ratio = tuple[Univariate, Univariate]  # a power series, as a numerator and a denominator that does not vanish at 0


def numerator(denominator: Univariate, series: Sequence[Element], field: Field) -> Univariate:
    """N with N/χ = Σ series[k] / t^(k+1)."""
    degree = denominator.degree()
    return (denominator * field.polynomial(list(series[:degree])[::-1])).right_shift(degree)


@dataclass(frozen=True)
class Recurrence:
    """The sequence that a monic polynomial annihilates, given by its first deg χ values."""

    charpoly: Univariate
    start: Sequence[Element]

    def block(self, field: Field) -> Block:
        """The companion matrix, in the basis 1, z, z², ..."""
        unit = identity(len(self.start), field)
        table = np.hstack([unit[:, 1:], -objects(self.charpoly.coeffs()[:-1])[:, None]]) if unit.size else unit
        return Block([table], unit[:, :1] if unit.size else field.zeros(0, 1), objects(self.start)[None, :])

    def values(self, count: int, field: Field) -> Matrix:
        """The first values, which are the digits of a long division."""
        raised = field.polynomial([*[0] * count, *numerator(self.charpoly, self.start, field).coeffs()])
        quotient = raised // self.charpoly
        return objects(quotient[count - 1 - k] for k in range(count))

    def generating_function(self, field: Field) -> Ratio:
        denominator = field.polynomial(self.charpoly.coeffs()[::-1])
        return denominator.mul_low(field.polynomial(self.start), len(self.start)), denominator


def geometric_series(nodes: Sequence[Element], weights: Sequence[Element], field: Field) -> Ratio:
    """Σ c/(1 − z·t), the generating function of Σ c·z^k."""

    def add(first: Ratio, second: Ratio) -> Ratio:
        return first[0] * second[1] + second[0] * first[1], first[1] * second[1]

    fractions = map(field.fraction, nodes)
    terms = [(field.polynomial([c * q]), field.polynomial([q, -p])) for (p, q), c in zip(fractions, weights)]
    return balanced(terms or [(field.polynomial([]), field.polynomial([1]))], add)


def first_deviation(sequence: Sequence[Element], series: Ratio, field: Field) -> int | None:
    """The first place where the sequence is not the series N/Q: all of it is compared by one product with Q."""
    top, bottom = series
    difference = field.polynomial(sequence).mul_low(bottom, len(sequence)) - top.truncate(len(sequence))
    return next((k for k in range(difference.degree() + 1) if difference[k] != 0), None)
