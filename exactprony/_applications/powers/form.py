"""Reads a homogeneous polynomial, or a symmetric array."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import sympy

from ..._arithmetic.protocol import Matrix, objects
from ..._base.binary import float_bits
from ..._base.indices import Index, homogeneous
from ..._base.limits import enforce
from ..._base.values import is_exact, to_value
from ..._samples.blackbox import as_symbols
from ...errors import InvalidSamples
from ..numbers import expanded, numbered_symbols
from .arrays import Precision, as_cube, symmetric_entries
from .moments import monomial_count, multinomials


@dataclass(frozen=True)
class Form:
    """`values` go with the monomials of its degree: a polynomial's coefficients, or an array's entries."""

    variables: tuple[sympy.Symbol, ...]
    degree: int
    values: Matrix
    is_array: bool
    precision: Precision

    @property
    def dim(self) -> int:
        return len(self.variables)

    @property
    def is_exact(self) -> bool:
        return self.values.dtype == object and all(map(is_exact, self.values))

    @property
    def bits(self) -> int:
        """Those of its floats; for exact values, those of the default arithmetic."""
        return int(self.precision.bits) if self.precision.bits < math.inf else 53

    @property
    def divisors(self) -> Sequence[int]:
        """Each value is its moment times this."""
        return [1] * len(self.values) if self.is_array else multinomials(self.dim, self.degree)


def read_form(given: object, variables: object, log_noise: float = -math.inf) -> Form:
    """`log_noise` says how far from symmetric an array may be."""
    if isinstance(given, (list, tuple, sympy.MatrixBase, sympy.NDimArray)) or hasattr(given, "__array__"):
        return _from_array(as_cube(given), variables, log_noise)
    return _from_polynomial(given, variables)


def _enforce_size(dim: int, degree: int) -> None:
    enforce("variables", dim, "the form has {} variables")
    enforce("evaluations", monomial_count(max(dim, 2), degree), "the form has {} moments")


def _from_array(cube: Matrix, variables: object, log_noise: float) -> Form:
    dim = len(cube)
    _enforce_size(dim, cube.ndim)
    values, precision = symmetric_entries(cube, log_noise)
    held = {symbol.name for value in values for symbol in getattr(value, "free_symbols", ())}
    symbols = numbered_symbols(dim) if variables is None else as_symbols(variables)
    if len(symbols) != dim:
        raise InvalidSamples(f"the array's axes have length {dim}, but there are {len(symbols)} variables. Give {dim}.")
    if shared := held & {symbol.name for symbol in symbols}:
        raise InvalidSamples(f"the variable {min(shared)} occurs in the array's entries. Give other variables=.")
    return Form(symbols, cube.ndim, values, True, precision)


def _from_polynomial(given: object, variables: object) -> Form:
    symbols = None if variables is None else as_symbols(variables)
    if isinstance(given, sympy.Poly):
        if given.domain.is_FiniteField:
            raise InvalidSamples(f"the form is over {given.domain}. Give one over the complex numbers.")
        symbols, given = symbols or as_symbols(given.gens), given.as_expr()
    if isinstance(given, int):
        given = sympy.Integer(given)
    if not isinstance(given, sympy.Expr) or given.is_Matrix:
        raise InvalidSamples(
            f"the form has the type {type(given).__name__}. Give a SymPy expression, a Poly or a symmetric array."
        )
    if given.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo):
        raise InvalidSamples("the form has an infinite or undefined coefficient. Give finite ones.")
    named = {symbol.name: symbol for symbol in given.free_symbols}
    if len(named) < len(given.free_symbols):
        raise InvalidSamples("two different symbols in the form have one name. Rename one of them.")
    if symbols is None:
        symbols = as_symbols(sorted(named, key=lambda name: (len(name), name)) or "x")
    symbols = tuple(named.get(symbol.name, symbol) for symbol in symbols)
    if not given.is_polynomial(*symbols):
        raise InvalidSamples(
            f"the form is no polynomial in {', '.join(map(str, symbols))}. Give one, or pass variables=."
        )
    _enforce_size(len(symbols), _degree_bound(given, symbols))
    terms = _terms(given, symbols)
    degrees = {sum(index) for index in terms} or {1}
    if len(degrees) > 1:
        raise InvalidSamples(
            f"the polynomial has terms of degree {min(degrees)} and {max(degrees)}. Make it homogeneous "
            "with one more variable, or pass variables= if some symbols are parameters."
        )
    if degrees == {0}:
        raise InvalidSamples("the form is a constant. Give one of degree 1 or more.")
    values = objects(to_value(terms.get(index, 0)) for index in homogeneous(len(symbols), max(degrees)))
    bits = min(map(float_bits, given.atoms(sympy.Float)), default=math.inf)
    return Form(symbols, max(degrees), values, False, Precision(bits))


def _degree_bound(expression: sympy.Expr, symbols: Sequence[sympy.Symbol]) -> int:
    """Without expanding, which a huge power would never finish."""
    if expression.is_Add or expression.is_Mul:
        bounds = [_degree_bound(argument, symbols) for argument in expression.args]
        return max(bounds) if expression.is_Add else sum(bounds)
    if expression.is_Pow and expression.exp.is_Integer:
        return abs(int(expression.exp)) * _degree_bound(expression.base, symbols)
    return int(expression in symbols)


def _is_flat(term: sympy.Expr) -> bool:
    """Whether it is a product of powers of atoms. SymPy takes far longer to see that there is nothing to expand."""
    return all(part.is_Atom for factor in sympy.Mul.make_args(term) for part in factor.as_base_exp())


def _terms(expression: sympy.Expr, symbols: Sequence[sympy.Symbol]) -> dict[Index, sympy.Expr]:
    """The nonzero coefficients. A `Poly` would cut floats to one length, and simplify radicals slowly."""
    shares: dict[Index, list[sympy.Expr]] = {}
    places = {symbol: place for place, symbol in enumerate(symbols)}
    for summand in sympy.Add.make_args(expression):
        for term in sympy.Add.make_args(summand if _is_flat(summand) else expanded(summand)):
            index, constants = [0] * len(symbols), []
            for factor in sympy.Mul.make_args(term):
                base, exponent = factor.as_base_exp()
                if base in places:
                    index[places[base]] += int(exponent)
                else:
                    constants.append(factor)
            shares.setdefault(tuple(index), []).append(sympy.Mul(*constants))
    return {index: total for index, parts in shares.items() if not (total := sympy.Add(*parts)).is_zero}
