"""Sums in one variable, where a recurrence stands in for the multiplication table and polynomials for matrices."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._arithmetic.exact.field import Field
from .._arithmetic.exact.finite_field import extension_of
from .._arithmetic.exact.polynomial import balanced
from .._arithmetic.protocol import Element, Matrix, Univariate, identity, objects
from .._base.indices import Index
from .._base.progress import report
from .orbits import Orbit
from .quotient import Block

Ratio = tuple[Univariate, Univariate]  # a power series, as a numerator and a denominator that does not vanish at 0
Run = tuple[Univariate, Univariate, Univariate]  # the ratio of some orders of a node, and the factor of the next ones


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


def multiple_pole(
    numerators: Sequence[Univariate], charpoly: Univariate, factor: Univariate, power: int, field: Field
) -> list[Orbit]:
    """For each N, the terms w_γ/(t − z)^(γ+1) of N/χ at a root z of a factor that χ has to this power."""
    report("finding the nodes")
    extension = extension_of(field, factor.coeffs()) if factor.degree() > 1 else None
    home, root = (extension, extension.generator) if extension else (field, -factor[0])
    linear, primary = home.polynomial([-root, 1]), factor**power

    def taylor(polynomial: Univariate, count: int) -> list[Element]:
        return _digits(home.polynomial(polynomial.coeffs()), linear, count)

    # A long division of the reversed series divides them, and leaves w_γ at the power γ.
    cofactor, orbits = home.polynomial(taylor(charpoly % primary**2, 2 * power)[power:][::-1]), []
    for top in numerators:
        quotient = home.polynomial([*[0] * (power - 1), *taylor(top % primary, power)[::-1]]) // cofactor
        weights: dict[Index, Element] = {(order,): w for order, w in enumerate(quotient.coeffs()) if w != 0}
        orbits.append(Orbit(extension, (root,), weights or {(0,): home.zero}, power))
    return orbits


def _digits(polynomial: Univariate, base: Univariate, count: int) -> list[Element]:
    """The first coefficients in powers of a linear polynomial."""
    if count == 1:
        return [(polynomial % base)[0]]
    high, low = divmod(polynomial, base ** (count // 2))
    return _digits(low, base, count // 2) + _digits(high, base, count - count // 2)


def generating_function(orbits: Sequence[Orbit], field: Field) -> Ratio:
    """Σ f(k)·t^k for the sum of these terms."""

    def add(first: Ratio, second: Ratio) -> Ratio:
        return first[0] * second[1] + second[0] * first[1], first[1] * second[1]

    terms = [_of_conjugates(orbit, field) if orbit.extension else _of_node(orbit, field) for orbit in orbits]
    return balanced(terms or [(field.polynomial([]), field.polynomial([1]))], add)


def _of_node(orbit: Orbit, field: Field) -> Ratio:
    """Σ w_γ·t^γ/(1 − z·t)^(γ+1), with the denominator of z multiplied out."""
    p, q = field.fraction(orbit.node[0])
    linear = field.polynomial([q, -p])
    if orbit.multiplicity == 1:
        return field.polynomial([orbit.weights[0,] * q]), linear
    tops = [field.polynomial([orbit.weights.get((order,), field.zero) * q]) for order in range(orbit.multiplicity)]

    def joined(low: Run, high: Run) -> Run:
        return low[0] * high[1] + low[2] * high[0], low[1] * high[1], low[2] * high[2]

    step = field.polynomial([0, q])
    top, bottom, _ = balanced([(top, linear, step) for top in tops], joined)
    return top, bottom


def _of_conjugates(orbit: Orbit, field: Field) -> Ratio:
    """From the first values Σ_γ C(k, γ)·Tr(w_γ·z^(k−γ)), for a node z that generates its extension."""
    extension, size = orbit.extension, orbit.degree * orbit.multiplicity
    assert extension is not None and orbit.node[0] == extension.generator
    start = field.zeros(1, size)[0]
    for (order,), weight in orbit.weights.items():
        traces = Recurrence(extension.modulus, extension.traces(weight)).values(size - order, field)
        start[order:] += traces * field.array(math.comb(k, order) for k in range(order, size))
    return Recurrence(extension.modulus**orbit.multiplicity, start.tolist()).generating_function(field)


def first_deviation(sequence: Sequence[Element], series: Ratio, field: Field) -> int | None:
    """The first place where the sequence is not the series N/Q: all of it is compared by one product with Q."""
    (top, bottom), (values, scale) = series, field.cleared(sequence)
    difference = values.mul_low(bottom, len(sequence)) - top.truncate(len(sequence)) * scale
    return next((k for k in range(difference.degree() + 1) if difference[k] != 0), None)
