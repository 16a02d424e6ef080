"""A homogeneous polynomial as moments. If it is Σ c·(ℓ·x)^d, its moment at α is Σ c·ℓ^α."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import sympy

from ..._arithmetic.protocol import Matrix
from ..._base.indices import Index, homogeneous, shifted, simplex_size
from ..._base.limits import enforce
from ..._base.values import Value, to_value
from ..._samples.blackbox import as_symbols
from ...errors import InvalidSamples


@dataclass(frozen=True)
class Form:
    """`coefficients` go with `indices`. A form in one variable gets a second, since `prony` needs an axis."""

    variables: tuple[Any, ...]
    degree: int
    indices: tuple[Index, ...]
    coefficients: tuple[Value, ...]

    @classmethod
    def of(cls, given: Any, variables: Any) -> Form:
        symbols = None if variables is None else as_symbols(variables)
        if isinstance(given, sympy.Poly):
            if given.domain.is_FiniteField:
                raise InvalidSamples(f"the form is over {given.domain}. Give one over the complex numbers.")
            given, symbols = given.as_expr(), symbols or as_symbols(given.gens)
        if isinstance(given, int):
            given = sympy.Integer(given)
        if not isinstance(given, sympy.Expr) or given.is_Matrix:
            raise InvalidSamples(f"the form has the type {type(given).__name__}. Give a SymPy expression or Poly.")
        if given.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
            raise InvalidSamples("the form has an infinite or undefined coefficient. Give finite ones.")
        named = {symbol.name: symbol for symbol in given.free_symbols}
        if len(named) < len(given.free_symbols):
            raise InvalidSamples("two different symbols in the form have one name. Rename one of them.")
        if symbols is None:
            symbols = as_symbols(sorted(named, key=lambda name: (len(name), name)) or "x")
        symbols = tuple(named.get(symbol.name, symbol) for symbol in symbols)
        enforce("variables", len(symbols), "the form has {} variables")
        if not given.is_polynomial(*symbols):
            raise InvalidSamples(
                f"the form is no polynomial in {', '.join(map(str, symbols))}. Give one, or pass variables=."
            )
        dim = max(len(symbols), 2)
        enforce("evaluations", simplex_size(dim - 1, _degree_bound(given, symbols)), "the form has {} moments")
        terms = _terms(given, symbols)
        degrees = {sum(index) for index in terms} or {1}
        if len(degrees) > 1:
            raise InvalidSamples(
                f"the polynomial has terms of degree {min(degrees)} and {max(degrees)}. Make it homogeneous "
                "with one more variable, or pass variables= if some symbols are parameters."
            )
        if degrees == {0}:
            raise InvalidSamples("the form is a constant. Give one of degree 1 or more.")
        indices = homogeneous(dim, degree := degrees.pop())
        padded = {(*index, 0)[:dim]: coefficient for index, coefficient in terms.items()}
        return cls(symbols, degree, indices, tuple(to_value(padded.get(index, 0)) for index in indices))

    @property
    def dim(self) -> int:
        return len(self.indices[0])

    @property
    def multinomials(self) -> list[int]:
        """Each coefficient is its moment times this."""
        return [math.factorial(self.degree) // math.prod(map(math.factorial, index)) for index in self.indices]

    def in_chart(self, moments: Matrix, chart: Sequence[Any]) -> dict[Index, Any]:
        """Samples of Σ c·(ℓ·u)^d·z^β up to degree d, for u = `chart` and the nodes z = ℓ[1:] / (ℓ·u).

        They are the moments in coordinates where only forms with ℓ·u = 0 lie at infinity. u[0] is 1.
        """
        level, samples = dict(zip(self.indices, moments)), {}
        steps = [(axis, u) for axis, u in enumerate(chart) if axis and u]
        for degree in range(self.degree, -1, -1):
            samples.update({index[1:]: moment for index, moment in level.items() if not index[0]})
            level = {
                index: sum((level[shifted(index, axis)] * u for axis, u in steps), level[shifted(index, 0)])
                for index in (homogeneous(self.dim, degree - 1) if degree else ())
            }
        return dict(reversed(samples.items()))


def from_chart(node: Sequence[Any] | Matrix, chart: Sequence[Any]) -> list[Any]:
    """The linear form with ℓ·u = 1 that has this node."""
    return [1 - sum(z * u for z, u in zip(node, chart[1:])), *node]


def _degree_bound(expression: Any, symbols: Sequence[Any]) -> int:
    """Without expanding, which a huge power would never finish."""
    if expression.is_Add or expression.is_Mul:
        bounds = [_degree_bound(argument, symbols) for argument in expression.args]
        return max(bounds) if expression.is_Add else sum(bounds)
    if expression.is_Pow and expression.exp.is_Integer:
        return abs(int(expression.exp)) * _degree_bound(expression.base, symbols)
    return int(expression in symbols)


def _terms(expression: Any, symbols: Sequence[Any]) -> dict[Index, Any]:
    """The nonzero coefficients. A `Poly` would cut floats to one length, and simplify radicals slowly."""
    shares: dict[Index, list[Any]] = {}
    for term in sympy.Add.make_args(sympy.expand(expression)):
        coefficient, monomial = term.as_independent(*symbols, as_Add=False)
        powers = monomial.as_powers_dict()
        shares.setdefault(tuple(int(powers.get(symbol, 0)) for symbol in symbols), []).append(coefficient)
    return {index: total for index, parts in shares.items() if not (total := sympy.Add(*parts)).is_zero}
