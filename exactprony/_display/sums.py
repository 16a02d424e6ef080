"""Short forms of a sum, for `repr` and for notebooks."""

from __future__ import annotations

import re
from collections.abc import Sequence

import sympy

_WIDTH = 100
_LATEX_TERMS = 12


def _is_printable(term: sympy.Expr) -> bool:
    """Python refuses to print very long integers, and nobody reads them."""
    return all(max(abs(x.p), x.q) < 10**200 for x in term.atoms(sympy.Rational))


def _shortened(term: sympy.Expr) -> sympy.Expr:
    return term.xreplace({x: sympy.Float(x, 6) for x in term.atoms(sympy.Float)})


def _joined(parts: Sequence[str]) -> str:
    return re.sub(r" \+ - ?", " - ", " + ".join(parts)) or "0"


def abridged(terms: Sequence[sympy.Expr], otherwise: str) -> str:
    """The sum as text if it fits a line."""
    if len(terms) > _WIDTH // 4 or not all(map(_is_printable, terms)):
        return otherwise
    text = _joined([sympy.sstr(_shortened(term), full_prec=False) for term in terms])
    return text if len(text) <= _WIDTH else otherwise


def latex_sum(terms: Sequence[sympy.Expr]) -> str:
    shown = [sympy.latex(_shortened(term)) for term in terms[:_LATEX_TERMS] if _is_printable(term)]
    if len(shown) < len(terms):
        shown.append(rf"\dots \quad ({len(terms)}\text{{ terms}})")
    return _joined(shown)
