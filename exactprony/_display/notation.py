"""Mathematics in two spellings at once: plain text and LaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy

from .._base.indices import Index
from .._base.spelling import spell_value
from .._base.values import ComplexDecimal, is_exact, to_sympy
from .._formulas.formula import is_implicit
from .decimals import rounded, spell
from .escaping import GREEK
from .printers import TexPrinter, TextPrinter, latex_decimal


@dataclass(frozen=True)
class Math:
    text: str
    latex: str

    def __add__(self, other: Math) -> Math:
        return Math(self.text + other.text, self.latex + other.latex)


DOTS, DOTS_DOWN = Math("...", r"\cdots"), Math(":", r"\vdots")
ZERO, ONE = Math("0", "0"), Math("1", "1")
ABOUT = Math("~ ", r"\approx ")
_TIMES = Math("*", r"\,")
_SIGNS = {
    **{letter: f"\\{name} " for letter, name in GREEK.items()},
    **{"Σ": r"\sum ", "≤": r"\le ", "×": r"\times ", "·": r"\,", "|": r"\vert "},
}


def math(source: str) -> Math:
    """Our own notation, such as ``F_{n,k}`` or ``Σ c_k·z_k^α``. Never for text from outside."""
    text = re.sub(r"_\{(\w+,[^}]*)\}", r"[\1]", source)
    text = re.sub(r"_\{?(\d+)\}?", r"\1", text).replace("{", "(").replace("}", ")").replace("·", "*")
    latex = re.sub(r"\b(det|exp|log)\b", r"\\\1", source).translate(str.maketrans(_SIGNS))
    return Math(text, latex.strip())


def joined(items: Iterable[Math]) -> Math:
    listed = list(items)
    return Math(", ".join(x.text for x in listed), ", ".join(x.latex for x in listed))


def bracketed(inner: Math) -> Math:
    return Math("(", r"\left(") + inner + Math(")", r"\right)")


def point(coordinates: Sequence[Math]) -> Math:
    return coordinates[0] if len(coordinates) == 1 else bracketed(joined(coordinates))


def product(factors: Iterable[Math]) -> Math:
    kept = [factor for factor in factors if factor != ONE] or [ONE]
    return sum((_TIMES + factor for factor in kept[1:]), kept[0])


def monomial(variables: Sequence[Math], index: Index) -> Math:
    return product(z + Math(f"**{k}", f"^{{{k}}}") if k > 1 else z for z, k in zip(variables, index) if k)


def signed(summands: Sequence[Math]) -> list[Math]:
    """The summands with their signs in front, so that a line can break before each."""
    pieces = list(summands[:1]) or [ZERO]
    for term in summands[1:]:
        if term.text.startswith("-") and term.latex.startswith("-"):
            pieces.append(Math("- " + term.text[1:], "- " + term.latex[1:].lstrip()))
        else:
            latex = rf"\left({term.latex}\right)" if term.latex.startswith("-") else term.latex
            pieces.append(Math("+ " + term.text, "+ " + latex))
    return pieces


def spaced(pieces: Sequence[Math]) -> Math:
    return Math(" ".join(x.text for x in pieces), " ".join(x.latex for x in pieces))


def _complex(real: str, imag: str) -> Math:
    parts = [Math(real, latex_decimal(real))] if real != "0" else []
    parts += [Math(f"{imag}*I", latex_decimal(imag) + r"\,i")] if imag != "0" else []
    return spaced(signed(parts))


def decimal(number: Any, digits: int, padded: bool = False) -> Math:
    return _complex(*(spell(part, padded) for part in rounded(number, digits)))


class Notation:
    """Spells floats with `digits` digits, and rounds exact numbers that are implicit or over `longest` long.

    Afterwards `shortened` tells whether an exact value was rounded or left out.
    """

    def __init__(self, digits: int, longest: float, variables: Sequence[Any] = ()) -> None:
        self.digits, self.longest, self.shortened = digits, longest, False
        self._text, self._latex = TextPrinter(digits), TexPrinter(digits)
        self._text.variables = self._latex.variables = variables

    def expression(self, expression: Any) -> Math:
        """In full."""
        return Math(self._text.doprint(expression), self._latex.doprint(expression))

    def value(self, value: Any) -> Math:
        """A sample, a coordinate, or a number of a result."""
        if isinstance(value, (Decimal, ComplexDecimal)):
            parts = [spell_value(part) if part else "0" for part in (value.real, value.imag)]
            if max(map(len, parts)) <= self.digits + 6:
                return _complex(*parts)
        if not is_exact(value):
            return decimal(value, self.digits)
        value = to_sympy(value)
        if value.is_number and value.has(sympy.Float):
            return decimal(value, self.digits)
        if not is_implicit(value) and len(text := self._text.doprint(value)) <= self.longest:
            return Math(text, self._latex.doprint(value))
        self.shortened = True
        if value.is_number:
            return ABOUT + decimal(value, self.digits)
        roots = value.atoms(sympy.CRootOf)
        if len(roots) == 1 and len(text := self._text.doprint(value)) <= min(self.longest, 400):
            return Math(text, self._latex.doprint(value))
        return bracketed(DOTS)

    def coordinate(self, value: Any, as_decimal: bool) -> Math:
        """Files give 3.9 as 39/10. With `as_decimal` it is 3.9 again."""
        if as_decimal and isinstance(value, Fraction) and value.denominator > 1 and 10**9 % value.denominator == 0:
            return decimal(value, 30)
        return self.value(value)

    def combination(self, terms: Iterable[tuple[Any, Math]], most: int = 8) -> list[Math]:
        """Σ coefficient·name, as signed pieces. Past `most` terms, the middle is left out."""
        kept = [(c, name) for c, name in terms if not c.is_Number or not c.is_zero]
        if len(kept) <= most:
            return signed([self._multiple(*term) for term in kept])
        return signed([*(self._multiple(*term) for term in kept[: most - 2]), DOTS, self._multiple(*kept[-1])])

    def polynomial(self, polynomial: sympy.Poly, variables: Sequence[Math]) -> list[Math]:
        """Highest degree first."""
        terms = sorted(polynomial.terms(), key=lambda term: -sum(term[0]))
        return self.combination((c, monomial(variables, index)) for index, c in terms)

    def _multiple(self, coefficient: Any, name: Math) -> Math:
        factor = self.value(coefficient)
        if factor.text in ("1.0", "-1", "-1.0"):
            return Math("-", "-") + name if factor.text.startswith("-") else name
        if name == ONE and not factor.text.startswith(ABOUT.text):
            return factor
        needs_brackets = factor.text.startswith(ABOUT.text) or (
            " " in factor.text and (coefficient.is_Add or coefficient.has(sympy.Float))
        )
        return product([bracketed(factor) if needs_brackets else factor, name])
