"""Generating functions Σ f(origin + α·step)·t^α, as rational functions."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import sympy

from .._algebra.orbits import Orbit
from .._arithmetic.exact.construction import field_of
from .._arithmetic.exact.field import Field
from .._arithmetic.protocol import Element, Matrix, Univariate, objects
from .._base.indices import Index
from .._base.limits import enforce
from .formula import Term
from .orbit_values import minimal_polynomial_over, orbit_value
from .polar import hides_real_form, mirrored, parts

Factor = tuple[Univariate, int]  # a minimal polynomial, and its power


@dataclass(frozen=True)
class _Fraction:
    top: sympy.Expr
    factors: list[tuple[sympy.Expr, int]]  # of the denominator, with their powers

    def expression(self) -> sympy.Expr:
        return sympy.Mul(self.top, *(factor**-power for factor, power in self.factors))


def of_orbits(
    orbits: Sequence[Orbit], field: Field, symbols: Sequence[sympy.Symbol], is_real: Callable[[], bool]
) -> sympy.Expr:
    """In one variable one fraction in lowest terms; in several a fraction for each orbit, whose sum would be vast."""
    fractions = _fractions(orbits, field, symbols)
    if hides_real_form(x for own in fractions for x in (own.top, *dict(own.factors))) and is_real():
        fractions = [_real_fraction(fraction, symbols) for fraction in fractions]
    return sympy.Add(*(fraction.expression() for fraction in fractions))


def _fractions(orbits: Sequence[Orbit], field: Field, symbols: Sequence[sympy.Symbol]) -> list[_Fraction]:
    fractions = []
    for orbit in orbits:
        if orders := [order for order, weight in orbit.weights.items() if weight != 0]:
            polynomials = (minimal_polynomial_over(field, z, orbit.extension) for z in orbit.node)
            factors = [(p, 1 + max(column)) for p, column in zip(polynomials, zip(*orders))]
            fractions.append((_numerator(orbit, factors, field), factors))
    if len(symbols) > 1 or not fractions:
        return [_fraction(top, zip(factors, symbols), field, symbols) for top, factors in fractions]
    pairs = [(field.polynomial(top.tolist()), _reversed(*factor, field)) for top, [factor] in fractions]
    top = objects(_added(pairs)[0].coeffs())
    return [_fraction(top, ((factor, symbols[0]) for _, [factor] in fractions), field, symbols)]


def _reversed(polynomial: Univariate, power: int, field: Field) -> Univariate:
    """Π (1 − z·t)^power over the roots z."""
    return field.polynomial(polynomial.coeffs()[::-1]) ** power


def _numerator(orbit: Orbit, factors: Sequence[Factor], field: Field) -> Matrix:
    """The series times its denominator. Along each axis that ends below the order of the axis's recurrence."""
    shape = [polynomial.degree() * power for polynomial, power in factors]
    enforce("samples", math.prod(shape), "the generating function's numerator has {} terms")
    series = objects(orbit_value(orbit, index) for index in product(*map(range, shape))).reshape(shape)
    for axis, (factor, length) in enumerate(zip(factors, shape)):
        denominator = _reversed(*factor, field)
        series = np.moveaxis(series, axis, -1).copy()
        for line in np.ndindex(series.shape[:-1]):
            head = field.polynomial(series[line].tolist()).mul_low(denominator, length)
            series[line] = objects(head[k] for k in range(length))
        series = np.moveaxis(series, -1, axis)
    return series


def _added(fractions: Sequence[tuple[Univariate, Univariate]]) -> tuple[Univariate, Univariate]:
    if len(fractions) == 1:
        return fractions[0]
    (a, b), (c, d) = _added(fractions[: len(fractions) // 2]), _added(fractions[len(fractions) // 2 :])
    return a * d + c * b, b * d


def _fraction(
    top: Matrix, factors: Iterable[tuple[Factor, sympy.Symbol]], field: Field, symbols: Sequence[sympy.Symbol]
) -> _Fraction:
    def written(terms: Iterable[tuple[Index, Element]], variables: Sequence[sympy.Symbol]) -> sympy.Expr:
        return sympy.Add(*(field.to_sympy(c) * sympy.Mul(*map(pow, variables, index)) for index, c in terms if c != 0))

    bottom = [(written(np.ndenumerate(objects(p.coeffs()[::-1])), [t]), power) for (p, power), t in factors]
    return _Fraction(written(np.ndenumerate(top), symbols), bottom)


def _real_fraction(fraction: _Fraction, symbols: Sequence[sympy.Symbol]) -> _Fraction:
    """The real part. A complex factor is joined with its conjugate, by which the fraction is extended if need be."""
    top, pending, bottom = fraction.top, dict(fraction.factors), []
    while pending:
        factor, power = pending.popitem()
        if not _are_equal(mirror := mirrored(factor), factor):
            partner = next((other for other, k in pending.items() if k == power and _are_equal(mirror, other)), None)
            if pending.pop(partner, None) is None:
                top *= mirror**power
            factor *= mirror
        bottom.append((_real_coefficients(factor, symbols), power))
    return _Fraction(_real_coefficients(top, symbols), bottom)


def _are_equal(first: sympy.Expr, second: sympy.Expr) -> bool:
    return bool(first == second or field_of([first - second])[1][0] == 0)


def _real_coefficients(polynomial: sympy.Expr, symbols: Sequence[sympy.Symbol]) -> sympy.Expr:
    ring, [element] = sympy.sring([polynomial], *symbols, domain=sympy.EXRAW)
    terms = ((parts(c)[0], index) for index, c in element.terms())
    return sympy.Add(*(c * sympy.Mul(*map(pow, ring.symbols, index)) for c, index in terms))


def of_rounded_terms(terms: Sequence[Term], symbols: Sequence[sympy.Symbol], is_real: bool) -> sympy.Expr:
    """Partial fractions, which rounding disturbs least. The terms are those of the grid with origin 0 and step 1."""
    fractions = []
    for term in terms:
        side = next((imag for z in term.node if (imag := sympy.im(z)) != 0), 0) if is_real else 0
        for order, top in term.amplitudes.items() if side >= 0 else ():
            # Σ C(α, k)·(z·t)^α = (z·t)^k / (1 − z·t)^(k + 1), and a zero coordinate gives t^k.
            top *= sympy.Mul(*((z * t if z != 0 else t) ** k for z, t, k in zip(term.node, symbols, order)))
            bottom = sympy.S.One
            for z, t, k in zip(term.node, symbols, order):
                factor = 1 - z * t
                if side and sympy.im(z) != 0:  # twice the real part stands for the conjugate pair
                    mirror = 1 - sympy.conjugate(z) * t
                    top, factor = top * mirror ** (k + 1), _real_part(factor * mirror)
                bottom *= factor ** (k + 1)
            fractions.append((_real_part(2 * top) if side else top) / bottom)
    return sympy.Add(*fractions)


def _real_part(polynomial: sympy.Expr) -> sympy.Expr:
    return sympy.expand(polynomial).xreplace({sympy.I: sympy.S.Zero})
