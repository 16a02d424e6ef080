"""The term of a zero coordinate."""

from __future__ import annotations

import sympy
from sympy.printing.codeprinter import CodePrinter
from sympy.printing.precedence import PRECEDENCE


class KroneckerDelta(sympy.KroneckerDelta):  # type: ignore[misc]
    """SymPy's KroneckerDelta, and equal to it, but lambdified for arrays too. SymPy's becomes an ``if``."""

    __hash__ = sympy.KroneckerDelta.__hash__  # which rests on the name of the class

    def __eq__(self, other: object) -> bool:
        return isinstance(other, sympy.KroneckerDelta) and self.args == other.args

    def _eval_subs(self, old: sympy.Expr, new: sympy.Expr) -> sympy.Expr | None:
        return new if self == old else None  # `subs` itself would compare the classes

    def _pythoncode(self, printer: CodePrinter) -> str:
        first, second = (printer.parenthesize(x, PRECEDENCE["Relational"]) for x in self.args)
        return f"(1*({first} == {second}))"

    _numpycode = _pythoncode
