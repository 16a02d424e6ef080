"""Algebraic numbers between FLINT and SymPy: rigorous balls for constants, and names for roots.

Balls only tell the roots of an exact polynomial apart; what they decide is proved.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache, reduce
from operator import add, mul
from typing import Any

import flint
import sympy

from ..._base.limits import enforce
from ..._base.precision import working_bits
from .rationals import RATIONALS

ROOT = sympy.Symbol("z")  # the variable inside CRootOf

_FUNCTIONS = {
    sympy.exp: "exp",
    sympy.log: "log",
    sympy.cos: "cos",
    sympy.sin: "sin",
    sympy.tan: "tan",
    sympy.conjugate: "conjugate",
}


def rising_bits(start: int = 128) -> Iterator[int]:
    """Precisions to try in turn, until balls are small enough."""
    bits = start
    while True:
        yield bits
        bits *= 2
        enforce("precision", bits // 4, "telling algebraic numbers apart takes {} digits")


def ball(constant: Any) -> Any:
    """An acb that holds this SymPy constant, at FLINT's current precision."""
    if constant.is_Rational:
        return flint.acb(RATIONALS(constant))
    if constant is sympy.I:
        return flint.acb(0, 1)
    if constant is sympy.E:
        return flint.acb(1).exp()
    if constant is sympy.pi:
        return flint.acb.pi()
    if constant.is_Add or constant.is_Mul:
        return reduce(add if constant.is_Add else mul, map(ball, constant.args))
    if constant.is_Pow:
        exponent = int(constant.exp) if constant.exp.is_Integer else ball(constant.exp)
        return ball(constant.base) ** exponent
    if constant.func in _FUNCTIONS:
        return getattr(ball(constant.args[0]), _FUNCTIONS[constant.func])()
    if isinstance(constant, sympy.CRootOf):
        coefficients = tuple(int(c) for c in reversed(constant.poly.all_coeffs()))
        return _indexed_roots(coefficients, flint.ctx.prec)[constant.index]
    digits = flint.ctx.dps + 5  # other constants rest on SymPy's own error control
    parts = constant.evalf(digits + 5, strict=True).as_real_imag()
    value = flint.acb(*(RATIONALS(sympy.Rational(part)) for part in parts))
    radius = flint.arb(0, abs(value).upper() * flint.arb(10) ** -digits)
    return value + flint.acb(radius, 0 if parts[1] == 0 and constant.is_real else radius)


@lru_cache(maxsize=64)
def _indexed_roots(coefficients: tuple[int, ...], bits: int) -> list[Any]:
    """The roots of an irreducible integer polynomial, in the order of CRootOf's index.

    SymPy lists the real roots in rising order. It then bisects a rectangle until each root of the upper half
    plane has a cell, and sorts by the cells' corners. The same bisection on FLINT's balls is far faster.
    """
    polynomial = flint.fmpz_poly(list(coefficients))
    size = 2 * flint.fmpq(max(map(abs, coefficients)), abs(coefficients[-1]))
    with working_bits(max(bits, 256)):
        roots = [root for root, _ in polynomial.complex_roots()]
        reals = sorted((root for root in roots if root.imag == 0), key=lambda root: root.real.mid())
        upper = [root for root in roots if root.imag > 0]
        cells = _bisect(upper, (-size, flint.fmpq(0)), (size, size))
        ordered = [root for _, root in sorted(cells, key=lambda cell: cell[0])]
        return reals + [member for root in ordered for member in (root.conjugate(), root)]


def _bisect(roots: list[Any], low: tuple[Any, Any], high: tuple[Any, Any]) -> list[tuple[Any, Any]]:
    cells, pending = [], [(roots, low, high)]
    while pending:
        roots, (left, bottom), (right, top) = pending.pop()
        if right - left > top - bottom:
            cut = (left + right) / 2
            first = [bool(root.real < cut) for root in roots]  # a root on the cut goes to the right
            halves = ((left, bottom), (cut, top)), ((cut, bottom), (right, top))
        else:
            cut = (bottom + top) / 2
            first = [not root.imag > cut for root in roots]  # and below
            halves = ((left, bottom), (right, cut)), ((left, cut), (right, top))
        for side, (corner, opposite) in zip((True, False), halves):
            inside = [root for root, goes in zip(roots, first) if goes == side]
            if len(inside) == 1:
                cells.append((corner, inside[0]))
            elif inside:
                pending.append((inside, corner, opposite))
    return cells


def named_roots(polynomial: Any) -> list[Any]:
    """All roots of a monic irreducible rational polynomial: radicals, roots of unity, or CRootOf."""
    return list(_named_roots(tuple(int(c) for c in polynomial.numer().coeffs())))


@lru_cache(maxsize=256)
def _named_roots(coefficients: tuple[int, ...]) -> tuple[Any, ...]:
    degree = len(coefficients) - 1
    if degree == 1:
        return (sympy.Rational(-coefficients[0], coefficients[1]),)
    if degree == 2:
        c, b, a = coefficients
        centre, offset = sympy.Rational(-b, 2 * a), sympy.sqrt(b * b - 4 * a * c) / (2 * a)
        return centre - offset, centre + offset
    if order := int(flint.fmpz_poly(list(coefficients)).is_cyclotomic()):
        turns = (sympy.Rational(k, order) for k in range(-(order // 2), order // 2 + 1))
        return tuple(sympy.exp(2 * sympy.pi * sympy.I * turn) for turn in turns if turn.q == order)
    # The public constructor would factor again for every index, and rescale the polynomial.
    polynomial = sympy.PurePoly(coefficients[::-1], ROOT)
    return tuple(sympy.CRootOf._new(polynomial, index) for index in range(degree))


def select_root(polynomial: Any, enclosure: Callable[[], Any]) -> Any:
    """The named root that `enclosure` holds. It is called at rising precision until only one fits."""
    candidates = named_roots(polynomial)
    for bits in rising_bits():
        with working_bits(bits):
            target = enclosure()
            candidates = [root for root in candidates if ball(root).overlaps(target)]
        if len(candidates) <= 1:
            break
    return candidates[0]
