"""SymPy's printers, for integers of any length and without SymPy's sorting.

That sorting evaluates the terms, which takes SymPy minutes on a CRootOf of high degree.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.printer import Printer
from sympy.printing.str import StrPrinter

from .._base.digits import spell_integer
from .._base.spelling import spell_float
from .decimals import rounded, spell
from .escaping import latex_symbol
from .order import alphabetical, falling_terms, is_parameter_polynomial, ordered_factors, ordered_terms


def latex_decimal(text: str) -> str:
    mantissa, _, exponent = text.partition("e")
    return rf"{mantissa} \cdot 10^{{{int(exponent)}}}" if exponent else mantissa


class _Ordered(Printer):  # type: ignore[misc]
    """Writes a term as constant, polynomial, exponentials and waves, if it knows the `variables`."""

    variables: Sequence[sympy.Symbol] = ()
    by_hand = False  # whether parameters are put in order too

    def _as_ordered_terms(self, total: sympy.Expr, order: str | None = None) -> Sequence[sympy.Expr]:
        return list(super()._as_ordered_terms(total, order)) if order == "lex" else self.terms_of(total)

    def terms_of(self, total: sympy.Expr) -> list[sympy.Expr]:
        if self.by_hand and total.is_Add and is_parameter_polynomial(total, self.variables):
            return falling_terms(total)
        return ordered_terms(total, self.variables)

    def _times(self, left: str, right: str) -> str:
        return f"{left}*{right}"

    def _print_Mul(self, product: sympy.Expr) -> str:
        if not (parts := ordered_factors(product, self.variables)):
            return str(super()._print_Mul(alphabetical(product) if self.by_hand else product))
        constant, factors = parts
        first, *rest = (
            self.parenthesize(x, PRECEDENCE["Mul"]) if x.is_Add else self._print(x)
            for x in (*[constant] * (constant not in (1, -1)), *factors)
        )
        return ("-" if constant == -1 else "") + reduce(self._times, rest, str(first))


class TextPrinter(_Ordered, StrPrinter):  # type: ignore[misc]
    """SymPy's syntax. Floats get `digits` digits at most, or else all that they have."""

    def __init__(self, digits: int | None = None) -> None:
        super().__init__({"order": "none"})
        self.digits = digits
        self._polynomials: dict[sympy.Poly, str] = {}

    def _print_Rational(self, number: sympy.Expr) -> str:
        top = spell_integer(int(number.p))
        return top if number.q == 1 else f"{top}/{spell_integer(int(number.q))}"

    _print_Integer = _print_Rational

    def _print_Float(self, number: sympy.Expr) -> str:
        if self.digits is None:
            return spell_float(number)
        return spell(rounded(number, self.digits)[0], padded=False)

    def _print_ComplexRootOf(self, root: sympy.CRootOf) -> str:
        if root.poly not in self._polynomials:  # it recurs in every power of every root
            self._polynomials[root.poly] = self._print_Add(root.expr, order="lex")
        return f"CRootOf({self._polynomials[root.poly]}, {root.index})"


class TexPrinter(_Ordered, LatexPrinter):  # type: ignore[misc]
    def __init__(self, digits: int | None = None) -> None:
        super().__init__({"order": "none"})
        self._text = TextPrinter(digits)

    def _times(self, left: str, right: str) -> str:
        return left + (r" \cdot " if right[0].isdigit() else r"\,") + right

    def _print_Rational(self, number: sympy.Expr) -> str:
        if number.q == 1:
            return spell_integer(int(number.p))
        top, bottom = spell_integer(abs(int(number.p))), spell_integer(int(number.q))
        return ("- " if number.p < 0 else "") + rf"\frac{{{top}}}{{{bottom}}}"

    def _print_Float(self, number: sympy.Expr) -> str:
        return latex_decimal(self._text.doprint(number))

    def _print_Symbol(self, symbol: sympy.Symbol, style: str = "plain") -> str:
        return latex_symbol(symbol.name)

    def _print_Abs(self, value: sympy.Expr, exp: str | None = None) -> str:
        """Without bars, which would end a cell of a Markdown table."""
        return rf"\left\vert {self._print(value.args[0])} \right\vert" + (f"^{{{exp}}}" if exp else "")

    def _print_RootSum(self, total: sympy.RootSum) -> str:
        root = total.fun.variables[0]
        polynomial = self._print_Add(total.poly.as_expr(root), order="lex")
        summand = self.parenthesize(total.fun.expr, PRECEDENCE["Mul"], strict=True)
        return rf"\sum_{{{self._print(root)} \,:\, {polynomial} = 0}} {summand}"
