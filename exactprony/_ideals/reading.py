"""A caller's polynomials, read into a coefficient for each monomial."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

import sympy

from .._base.indices import Index
from .._base.values import to_sympy, to_value
from ..errors import PronyError

_LIKE_A_VARIABLE = re.compile(r"([t-z]|zeta)_?\d*", re.IGNORECASE)  # since Descartes, a, b, c are coefficients


def as_expression(given: object) -> sympy.Expr:
    if isinstance(given, sympy.Equality):
        return given.lhs - given.rhs
    return given.as_expr() if isinstance(given, (sympy.Poly, sympy.Expr)) else to_sympy(to_value(given))


def in_variables(expression: sympy.Expr, variables: Sequence[sympy.Symbol]) -> sympy.Expr:
    """Symbols are matched by name, whatever their assumptions."""
    named = {symbol.name: symbol for symbol in variables}
    return expression.xreplace({s: named[s.name] for s in expression.free_symbols - {*variables} if s.name in named})


def terms_of(expression: sympy.Expr, variables: Sequence[sympy.Symbol]) -> dict[Index, sympy.Expr]:
    """Term by term, since a Poly is dense and would round long Floats to the shortest."""
    parts: dict[Index, list[sympy.Expr]] = {}
    for term in sympy.Add.make_args(sympy.expand(in_variables(expression, variables), power_exp=False, log=False)):
        coefficient, monomial = term.as_independent(*variables, as_Add=False)
        powers = {} if monomial == 1 or term == 0 else monomial.as_powers_dict()
        if not all(base in variables and sympy.S(k).is_Integer and k > 0 for base, k in powers.items()):
            raise PronyError(
                f"{expression} is no polynomial in {_listed(variables)}. Give a sum of multiples of their powers."
            )
        parts.setdefault(tuple(int(powers.get(symbol, 0)) for symbol in variables), []).append(coefficient)
    return {index: sympy.Add(*coefficients) for index, coefficients in parts.items()}


def require_known_symbols(
    expression: sympy.Expr, variables: Sequence[sympy.Symbol], parameters: Iterable[sympy.Symbol]
) -> None:
    """A foreign symbol may be a coefficient, as in a·z1, but not where it could be meant for a variable."""
    foreign = expression.free_symbols - {*variables, *parameters}
    if expression.has(*variables):
        foreign = {symbol for symbol in foreign if _LIKE_A_VARIABLE.fullmatch(symbol.name)}
    if foreign:
        raise PronyError(
            f"the ideal is in {_listed(variables)}, and does not know {_listed(sorted(foreign, key=str))}. "
            "Write the polynomial in ideal.variables; name a free coefficient a, b or c."
        )


def symbols_in(polynomials: Sequence[object]) -> tuple[sympy.Symbol, ...]:
    """The generators that Polys share, or else all symbols, with x2 before x10."""
    generators = {p.gens if isinstance(p, sympy.Poly) else () for p in polynomials}
    if len(generators) == 1 and (shared := generators.pop()) and all(g.is_Symbol for g in shared):
        return tuple(shared)
    symbols = {symbol.name: symbol for p in polynomials for symbol in as_expression(p).free_symbols}
    order = sorted(symbols, key=lambda name: [int(x) if x.isdecimal() else x for x in re.split(r"(\d+)", name)])
    return tuple(symbols[name] for name in order)


def _listed(symbols: Iterable[sympy.Symbol]) -> str:
    return ", ".join(map(str, symbols))
