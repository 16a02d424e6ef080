"""Fractions in factors, through FLINT. SymPy takes seconds for what a worked solution holds dozens of."""

from __future__ import annotations

import math
from functools import lru_cache

import flint
import sympy

from .._arithmetic.exact.functions import FunctionField, RationalFunction
from .._arithmetic.exact.rationals import RATIONALS


def _is_arithmetic(expression: sympy.Expr) -> bool:
    return bool(expression.is_Add or expression.is_Mul or (expression.is_Pow and expression.exp.is_Integer))


def leaves(expression: sympy.Expr) -> list[sympy.Expr]:
    """The outermost parts that are no rational numbers, sums, products or whole powers, each once."""
    if _is_arithmetic(expression):
        return list(dict.fromkeys(leaf for argument in expression.args for leaf in leaves(argument)))
    return [] if expression.is_Rational else [expression]


@lru_cache(maxsize=64)  # conjugate terms share their fractions
def factored(expression: sympy.Expr) -> sympy.Expr:
    """As a rational function of its leaves. Relations among those are not used, so it keeps its value."""
    generators = sorted(leaves(expression), key=str)
    field = FunctionField(generators)

    def element(part: sympy.Expr) -> RationalFunction:
        if not _is_arithmetic(part):
            return field(part) if part.is_Rational else field.generator(generators.index(part))
        if part.is_Pow:
            return field(element(part.base) ** int(part.exp))
        parts = map(element, part.args)
        return field(sum(parts, field.zero) if part.is_Add else math.prod(parts, start=field.one))

    def written(polynomial: flint.fmpq_mpoly) -> sympy.Expr:
        return field.to_sympy(RationalFunction(field, polynomial, polynomial**0))

    whole = element(expression)
    (top, above), (bottom, below) = map(flint.fmpq_mpoly.factor, (whole.numerator, whole.denominator))
    powers = [written(part) ** (sign * int(k)) for sign, parts in ((1, above), (-1, below)) for part, k in parts]
    return sympy.Mul(RATIONALS.to_sympy(top / bottom), *powers)
