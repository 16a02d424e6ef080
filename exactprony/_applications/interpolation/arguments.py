"""Reads the black box and its variables."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from numbers import Integral

import sympy

from ..._base.limits import enforce
from ..._samples.blackbox import Formula, arity, as_symbols
from ..._solvers.options import whole_number
from ...errors import InvalidSamples, PronyError
from ..numbers import numbered_symbols
from .expression import Expression


def modulus_of(f: object, modulus: int | None) -> int | None:
    """A `Poly` over a prime field brings its own."""
    if not (isinstance(f, sympy.Poly) and f.domain.is_FiniteField):
        return modulus
    if modulus not in (None, f.get_modulus()):
        raise PronyError(f"f is over {f.domain}, but modulus is {modulus}. Omit modulus=.")
    return int(f.get_modulus())


def black_box(
    f: object, variables: object, modulus: int | None
) -> tuple[Callable[..., object], tuple[sympy.Symbol, ...]]:
    count = whole_number("variables", variables, 1) if isinstance(variables, Integral) else None
    enforce("variables", count or 0, "there are {} variables")
    symbols = None if count or variables is None else as_symbols(variables)
    if isinstance(f, sympy.Poly):
        symbols, f = symbols or as_symbols(f.gens), f.as_expr()
    if isinstance(f, sympy.Expr) and not isinstance(f, (sympy.Lambda, sympy.MatrixExpr)):
        formula = Formula.of(f, symbols or (numbered_symbols(count) if count and f.is_number else None))
        if count not in (None, len(formula.variables)):
            raise PronyError(
                f"variables is {count}, but the expression has {len(formula.variables)}. Give the symbols."
            )
        f, symbols = Expression(formula, modulus), formula.variables
    elif not callable(f):
        raise InvalidSamples(f"f has the type {type(f).__name__}. Give a callable or a SymPy expression.")
    else:
        own = _own_variables(f, len(symbols) if symbols else count or _arity(f))
        symbols = symbols or own
    enforce("variables", len(symbols), "there are {} variables")
    return f, symbols


def _arity(f: Callable[..., object]) -> int:
    try:
        return arity(f)
    except InvalidSamples:
        raise InvalidSamples("f's signature does not tell the number of variables. Pass variables=.") from None


def _own_variables(f: Callable[..., object], count: int) -> tuple[sympy.Symbol, ...]:
    """The parameters' names, so that the answer for ``lambda y, x`` does not swap them."""
    if isinstance(f, sympy.Lambda) and len(f.variables) == count:
        return as_symbols(f.variables)
    try:
        signature = inspect.signature(f)
    except (TypeError, ValueError):
        return numbered_symbols(count)
    try:
        names = list(signature.bind(*range(count)).arguments)
    except TypeError:
        raise InvalidSamples(
            f"there are {count} variables, but f takes {signature}. Give f one argument for each variable."
        ) from None
    named = all(signature.parameters[name].kind is not inspect.Parameter.VAR_POSITIONAL for name in names)
    return as_symbols(names) if named else numbered_symbols(count)
