"""Mathematics in two spellings at once: plain text and LaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import inf

import sympy

from .._base.digits import spell_integer
from .._base.indices import Index
from .._base.spelling import spell_value
from .._base.values import ComplexDecimal, Value, is_exact, to_sympy
from .._formulas.unevaluated import is_implicit
from .decimals import rounded, spell
from .escaping import GREEK
from .glossary import Glossary
from .printers import TexPrinter, TextPrinter, latex_decimal

Terms = Mapping[Index, sympy.Expr]  # a polynomial, as the coefficient of each monomial


@dataclass(frozen=True)
class Math:
    text: str
    latex: str

    def __add__(self, other: Math) -> Math:
        return Math(self.text + other.text, self.latex + other.latex)


DOTS, DOTS_DOWN = Math("...", r"\cdots"), Math(":", r"\vdots")
ZERO, ONE = Math("0", "0"), Math("1", "1")
ABOUT = Math("~ ", r"\approx ")
_TIMES, _MINUS = Math("*", r"\,"), Math("-", "-")
_LONGEST_WITH_ROOTS = 400  # characters, of an expression that repeats the polynomial of its CRootOf
_SIGNS = {
    **{letter: f"\\{name} " for letter, name in GREEK.items()},
    **{
        "Σ": r"\sum ",
        "≤": r"\le ",
        "∂": r"\partial ",
        "ℓ": r"\ell ",
        "±": r"\pm ",
        "×": r"\times ",
        "·": r"\,",
        "|": r"\vert ",
    },
}


def math(source: str) -> Math:
    """Our own notation, such as ``F_{n,k}`` or ``Σ c_k·z_k^α``. Never for text from outside."""
    text = re.sub(r"_\{(\w+,[^}]*)\}", r"[\1]", source)
    text = re.sub(r"_\{?(\d+)\}?", r"\1", text).replace("{", "(").replace("}", ")").replace("·", "*")
    latex = re.sub(r"\b(cos|det|exp|log)\b", r"\\\1", source).translate(str.maketrans(_SIGNS))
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
    dot = Math("*", r" \cdot ")  # numbers side by side would read as one
    return sum(((dot if re.match(r"\d|\\frac", x.latex) else _TIMES) + x for x in kept[1:]), kept[0])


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


def is_sum(spelled: Math) -> bool:
    """Whether it needs brackets as a factor."""
    text = spelled.text
    while (outer := re.sub(r"\([^()]*\)", "", text)) != text:
        text = outer
    return " + " in text or " - " in text


def _complex(real: str, imag: str) -> Math:
    parts = [Math(real, latex_decimal(real))] if real != "0" else []
    parts += [Math(f"{imag}*I", latex_decimal(imag) + r"\,i")] if imag != "0" else []
    return spaced(signed(parts))


def decimal(number: Value, digits: int, padded: bool = False) -> Math:
    return _complex(*(spell(part, padded) for part in rounded(number, digits)))


class Notation:
    """Spells floats with `digits` digits, and shortens exact values that are implicit or over `longest` long.

    Numbers are rounded, which `rounded` then tells. Expressions get names from the `glossary`.
    """

    def __init__(
        self,
        digits: int,
        longest: float = inf,
        variables: Sequence[sympy.Symbol] = (),
        glossary: Glossary | None = None,
    ) -> None:
        self.digits, self.longest, self.rounded = digits, longest, False
        self.glossary = glossary or Glossary()
        self._text, self._latex = TextPrinter(digits), TexPrinter(digits)
        self._text.variables = self._latex.variables = variables
        self._text.by_hand = self._latex.by_hand = True

    def expression(self, expression: sympy.Expr) -> Math:
        """In full."""
        if expression.is_Integer:  # tables of ten thousand residues are printed
            return Math(text := spell_integer(int(expression)), text)
        return Math(self._text.doprint(expression), self._latex.doprint(expression))

    def summands(self, total: sympy.Expr) -> list[Math]:
        """In full, as signed pieces."""
        return signed([self.expression(term) for term in self._text.terms_of(total)])

    def value(self, value: Value) -> Math:
        """A sample, a coordinate, or a number of a result."""
        if isinstance(value, (Decimal, ComplexDecimal)):
            parts = [spell_value(part) if part else "0" for part in (value.real, value.imag)]
            if max(map(len, parts)) <= self.digits + 6:
                return _complex(*parts)
        if not is_exact(value):
            return decimal(value, self.digits)
        exact = to_sympy(value)
        if not exact.is_number:
            return self.expression(self._fitted(self.glossary.with_named_roots(exact)))
        if exact.has(sympy.Float):
            return decimal(exact, self.digits)
        if not is_implicit(exact) and len((spelled := self.expression(exact)).text) <= self.longest:
            return spelled
        self.rounded = True
        return ABOUT + decimal(exact, self.digits)

    def _fitted(self, expression: sympy.Expr) -> sympy.Expr:
        room = min(self.longest, _LONGEST_WITH_ROOTS) if is_implicit(expression) else self.longest
        if expression.is_Symbol or room == inf or self.glossary.fits(expression, room):
            return expression
        return self.glossary.shortened(expression, room)

    def coordinate(self, value: Value, as_decimal: bool) -> Math:
        """Files give 3.9 as 39/10. With `as_decimal` it is 3.9 again."""
        if as_decimal and isinstance(value, Fraction) and value.denominator > 1 and 10**9 % value.denominator == 0:
            return decimal(value, 30)
        return self.value(value)

    def combination(self, terms: Iterable[tuple[sympy.Expr, Math]], most: float = inf) -> list[Math]:
        """Σ coefficient·name, as signed pieces. Past `most` terms, the middle is left out."""
        kept = [(c, name) for c, name in terms if not c.is_Number or not c.is_zero]
        if len(kept) <= most:
            return signed([self.multiple(*term) for term in kept])
        return signed([*(self.multiple(*term) for term in kept[: int(most) - 2]), DOTS, self.multiple(*kept[-1])])

    def polynomial(self, terms: Terms, variables: Sequence[Math], most: float = inf) -> list[Math]:
        """Highest degree first."""
        ordered = sorted(terms, key=lambda index: (sum(index), index), reverse=True)
        return self.combination(((terms[index], monomial(variables, index)) for index in ordered), most)

    def multiple(self, coefficient: sympy.Expr, name: Math) -> Math:
        if name != ONE and coefficient.is_Add and all(x.as_coeff_Mul()[0].is_negative for x in coefficient.args):
            negated = sympy.Add(*(-x for x in coefficient.args), evaluate=not is_implicit(coefficient))
            if not (positive := self.multiple(negated, name)).text.startswith("-"):
                return _MINUS + positive
        factor = self.value(coefficient)
        if factor.text in ("1.0", "-1", "-1.0"):
            return _MINUS + name if factor.text.startswith("-") else name
        is_rounded = factor.text.startswith(ABOUT.text)
        if name == ONE and not is_rounded:
            return factor
        return product([bracketed(factor) if is_rounded or is_sum(factor) else factor, name])
