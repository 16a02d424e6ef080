"""The order in which one writes terms and factors by hand, found from their shape alone."""

from __future__ import annotations

from collections.abc import Sequence

import sympy


def _is_negative(term: sympy.Expr) -> bool:
    return bool(term.as_coeff_Mul()[0].is_negative)


def _is_imaginary(term: sympy.Expr) -> bool:
    return sympy.I in sympy.Mul.make_args(term)


def _axes(expression: sympy.Expr, variables: Sequence[sympy.Symbol]) -> list[int]:
    return [axis for axis, x in enumerate(variables) if expression.has(x)]


def _degree(term: sympy.Expr) -> int:
    powers = (factor.as_base_exp() for factor in sympy.Mul.make_args(term))
    return sum(int(exponent) for base, exponent in powers if base.is_Symbol and exponent.is_Integer)


def ordered_terms(total: sympy.Expr, variables: Sequence[sympy.Symbol]) -> list[sympy.Expr]:
    """By rising degree, x before y, real before imaginary; and b - 1, not -1 + b."""
    terms = sorted(sympy.Add.make_args(total), key=lambda x: (_degree(x), _axes(x, variables), _is_imaginary(x)))
    if len(terms) != 2 or _axes(terms[0], variables) or _is_negative(terms[1]) or _is_imaginary(terms[1]):
        return terms
    parameter_last = terms[0].is_Rational and terms[1].free_symbols and not _axes(terms[1], variables)
    return terms[::-1] if _is_negative(terms[0]) or parameter_last else terms


def _kind(factor: sympy.Expr, variables: Sequence[sympy.Symbol]) -> int:
    """0 for a polynomial, 1 for an exponential, 2 for a wave or a delta."""
    if factor.is_Pow or isinstance(factor, sympy.exp):
        return int(factor.exp.has(*variables))
    return 2 if factor.is_Function else 0


def is_parameter_polynomial(total: sympy.Expr, variables: Sequence[sympy.Symbol]) -> bool:
    """Whether it reads best by falling degree, as p + q - 2 does. Samples such as a + b*p + c*q do not."""
    if len(total.args) < 3 or _axes(total, variables) or not all(map(_is_monomial, total.args)):
        return False
    return any(term.is_Number or _is_negative(term) for term in total.args)


def _is_monomial(term: sympy.Expr) -> bool:
    powers = (factor.as_base_exp() for factor in sympy.Mul.make_args(term) if not factor.is_Number)
    return all(base.is_Symbol and exponent.is_Integer for base, exponent in powers)


def falling_terms(total: sympy.Expr) -> list[sympy.Expr]:
    """By falling degree, then by the alphabet; backwards if that spares a sign in front."""
    symbols = sorted(total.free_symbols, key=lambda symbol: symbol.name)
    terms = sorted(total.args, key=lambda x: (-_degree(x), [-x.as_powers_dict()[symbol] for symbol in symbols]))
    return terms[::-1] if _is_negative(terms[0]) and not _is_negative(terms[-1]) else terms


def alphabetical(product: sympy.Expr) -> sympy.Expr:
    """b*p**2*q, where SymPy's own order of arguments has the powers last."""
    if not all(factor.as_base_exp()[0].is_Symbol or factor.is_Number for factor in product.args):
        return product
    return sympy.Mul(*sorted(product.args, key=lambda x: getattr(x.as_base_exp()[0], "name", "")), evaluate=False)


def ordered_factors(
    product: sympy.Expr, variables: Sequence[sympy.Symbol]
) -> tuple[sympy.Expr, list[sympy.Expr]] | None:
    """The constant and the factors that hold a variable, or None if SymPy's own order will do.

    SymPy would draw a whole exponential into the numerator of its coefficient.
    """
    constants = [factor for factor in product.args if not _axes(factor, variables)]
    factors = [factor for factor in product.args if _axes(factor, variables)]
    if not any(_kind(x, variables) for x in factors) and not (factors and any(x.is_Add for x in constants)):
        return None
    factors.sort(key=lambda factor: (_kind(factor, variables), _axes(factor, variables)))
    return sympy.Mul(*constants, evaluate=False), factors
