"""Sums over the roots of a polynomial that are quick to evaluate."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import reduce
from operator import add, mul

import sympy
from sympy.printing.codeprinter import CodePrinter

from .._arithmetic.exact.construction import field_of
from .._arithmetic.exact.extension import Extension
from .._arithmetic.exact.powers import bounded_power
from .._arithmetic.exact.roots import float_code
from .._arithmetic.protocol import Element
from .orbit_values import trace


class RootSum(sympy.RootSum):  # type: ignore[misc]
    """SymPy's RootSum, and equal to it, but summed by a trace once the summand is rational.

    SymPy expands symmetric functions of the roots, which takes it 20 seconds for z**14 at degree 5.
    """

    __slots__ = ()
    __hash__ = sympy.RootSum.__hash__

    def __eq__(self, other: object) -> bool:
        return isinstance(other, sympy.RootSum) and self._hashable_content() == other._hashable_content()

    def _eval_subs(self, old: sympy.Expr, new: sympy.Expr) -> sympy.Expr | None:
        return new if self == old else None  # `subs` itself would compare the classes

    def _pythoncode(self, printer: CodePrinter) -> str:
        return float_code(self, printer)

    _numpycode = _pythoncode

    @classmethod
    def of_irreducible(cls, poly: sympy.PurePoly, func: sympy.Lambda) -> sympy.Expr:
        """The constructor would factor the polynomial again."""
        return cls._new(poly, func)

    @classmethod
    def _rational_case(cls, poly: sympy.PurePoly, func: sympy.Lambda) -> sympy.Expr:
        [root] = func.variables
        coefficients = [c / poly.LC() for c in reversed(poly.all_coeffs())]
        constants = [*coefficients, *_constants(func.expr, root)]
        names = {number: sympy.Dummy() for constant in constants for number in constant.atoms(sympy.Float)}
        field, elements = field_of([constant.xreplace(names) for constant in constants])
        extension = Extension(field, elements[: len(coefficients)].tolist())
        known = {root: extension.generator, **dict(zip(constants, map(extension, elements)))}
        total = field.to_sympy(trace(_value(func.expr, known), extension))
        return total.xreplace({name: number for number, name in names.items()})


def _constants(summand: sympy.Expr, root: sympy.Symbol) -> Iterator[sympy.Expr]:
    if root not in summand.free_symbols:
        yield summand
    else:
        for argument in summand.args:
            yield from _constants(argument, root)


def _value(summand: sympy.Expr, known: Mapping[sympy.Expr, Element]) -> Element:
    if summand in known:
        return known[summand]
    if summand.is_Pow:
        return bounded_power(_value(summand.base, known), int(summand.exp))
    return reduce(add if summand.is_Add else mul, (_value(argument, known) for argument in summand.args))
