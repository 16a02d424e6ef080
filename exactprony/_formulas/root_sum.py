"""Sums over the roots of a polynomial that are quick to evaluate."""

from __future__ import annotations

import sympy
from sympy.printing.codeprinter import CodePrinter

from .._arithmetic.exact.roots import float_code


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
        parts = (poly.as_expr(root), *func.expr.as_numer_denom())
        (modulus, numerator, denominator), _ = sympy.parallel_poly_from_expr(parts, root, field=True)
        # By Euler's lemma, Σ g(θ) is the coefficient of z^(n−1) in g·p' modulo the monic p.
        residue = (numerator.rem(modulus) * denominator.invert(modulus) * modulus.diff()).rem(modulus)
        return sympy.expand_mul(residue.nth(modulus.degree() - 1) / modulus.LC())
