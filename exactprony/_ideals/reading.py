"""A caller's polynomials, read into a coefficient for each monomial."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from functools import reduce
from itertools import repeat

import sympy

from .._base.indices import Index, add, shifted, simplex_size
from .._base.limits import enforce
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
    """Multiplied out in the variables alone. A Poly is dense, slow on fractions, and rounds Floats to the shortest."""
    one = (0,) * len(variables)

    def collected(terms: Iterable[tuple[Index, sympy.Expr]]) -> dict[Index, sympy.Expr]:
        parts: dict[Index, list[sympy.Expr]] = {}
        for index, coefficient in terms:
            parts.setdefault(index, []).append(coefficient)
        sums = ((index, sympy.Add(*coefficients)) for index, coefficients in parts.items())
        return {index: sympy.expand_mul(c) if c.is_number else c for index, c in sums}

    def times(first: dict[Index, sympy.Expr], second: dict[Index, sympy.Expr]) -> dict[Index, sympy.Expr]:
        enforce("samples", len(first) * len(second), "multiplying out the polynomial takes {} products")
        return collected((add(i, j), a * b) for i, a in first.items() for j, b in second.items())

    def read(part: sympy.Expr) -> dict[Index, sympy.Expr]:
        if not part.has(*variables):
            return {one: part}
        if part.is_Add:
            return collected(term for summand in part.args for term in read(summand).items())
        if part.is_Mul:
            return reduce(times, map(read, part.args))
        base, power = part.as_base_exp()
        if not (power.is_Integer and power > 0 and (base in variables or power > 1)):
            raise PronyError(
                f"{expression} is no polynomial in {_listed(variables)}. Give a sum of multiples of their powers."
            )
        if base in variables:
            return {shifted(one, variables.index(base), int(power)): sympy.S.One}
        terms = read(base)
        # Its terms are at most the choices among those of the base, and at most all of its degree.
        most = min(
            math.comb(int(power) + len(terms) - 1, int(power)),
            simplex_size(len(one), int(power) * max(map(sum, terms))),
        )
        enforce("samples", most * int(power), "multiplying out a power takes {} products")
        return reduce(times, repeat(terms, int(power)))

    return {index: c for index, c in read(in_variables(expression, variables)).items() if c != 0} or {one: sympy.S.Zero}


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
            "Write the polynomial in ideal.variables. Beside those, it may have free coefficients named a to s."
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
