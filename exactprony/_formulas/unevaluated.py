"""Sums and products that leave implicit roots alone."""

from __future__ import annotations

from collections.abc import Iterable

import sympy


def is_implicit(expression: sympy.Expr) -> bool:
    """Whether SymPy's automatic evaluation would isolate roots, which takes it minutes at high degree."""
    # `has` would search a CRootOf by its polynomial, and rebuild that for each one.
    return isinstance(expression, sympy.CRootOf) or any(map(is_implicit, expression.args))


def times(*factors: sympy.Expr) -> sympy.Expr:
    kept = [factor for factor in factors if factor != 1]
    if any(factor == 0 for factor in kept):
        return sympy.S.Zero
    if not any(map(is_implicit, kept)):
        return sympy.Mul(*kept)
    flat = [part for factor in kept for part in sympy.Mul.make_args(factor)]
    number = sympy.Mul(*(part for part in flat if part.is_Number))
    return sympy.Mul(*[number] * (number != 1), *(part for part in flat if not part.is_Number), evaluate=False)


def plus(terms: Iterable[sympy.Expr]) -> sympy.Expr:
    kept = [term for term in terms if term != 0]
    return sympy.Add(*kept, evaluate=not any(map(is_implicit, kept)))
