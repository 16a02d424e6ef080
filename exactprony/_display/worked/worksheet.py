"""What the sections of a worked solution share: its letters, its notation, and the order of the monomials."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from math import inf

import sympy

from ..._base.indices import Index, homogeneous, least_degree, simplex_size
from ..glossary import Glossary
from ..notation import Math, Notation, Terms, math, monomial, point

EXACT_DIGITS, ROUNDED_DIGITS = 6, 5  # of a long exact number, and of a floating one
LONGEST_ENTRY = 36  # characters: two such entries fit a line


class Worksheet:
    """`error` is the decimal logarithm of the nodes' relative error; −∞ if they are exact.

    No letter that it chooses is one of the names in `taken`.
    """

    def __init__(
        self,
        ranks: Sequence[int],
        variables: Sequence[sympy.Symbol],
        taken: Collection[str],
        modulus: int = 0,
        error: float = -inf,
        node: str = "node",
    ) -> None:
        self.ranks, self.modulus, self.error, self.node = tuple(ranks), modulus, error, node
        self.dim, self.rank, self.exact = len(variables), ranks[-1], error == -inf
        self.m = self.ranks.index(self.rank)  # the degree of the inverse system
        self._taken = {*taken, *(z.name for z in variables)}
        self.glossary = Glossary(self._taken)
        self.notation = Notation(EXACT_DIGITS if self.exact else ROUNDED_DIGITS, LONGEST_ENTRY, (), self.glossary)
        self.z = list(map(self.notation.expression, variables))
        self.tables = [self.letter("M", "T")] if self.dim == 1 else self.names(self.dim, "M", "T")
        self.eigenvalue = math("μ" if self._taken & {"λ", "lambda", "lamda"} else "λ")

    def letter(self, *choices: str) -> Math:
        return math(next((letter for letter in choices if letter not in self._taken), choices[0]))

    def names(self, count: int, *stems: str) -> list[Math]:
        numbered = {name.rstrip("0123456789").rstrip("_") for name in self._taken if name[-1].isdigit()}
        stem = next((stem for stem in stems if stem not in numbered), stems[0])
        return [math(f"{stem}_{{{k}}}") for k in range(1, count + 1)]

    def index(self, place: int) -> Index:
        """The multi-index at this place of the graded order."""
        degree = least_degree(self.dim, place + 1)
        return homogeneous(self.dim, degree)[place - simplex_size(self.dim, degree - 1)]

    def monomial(self, place: int) -> Math:
        return monomial(self.z, self.index(place))

    def terms(self, polynomial: sympy.Poly) -> Terms:
        """SymPy gives residues between −p/2 and p/2, but samples and tables have them from 0."""
        return {index: c % self.modulus if self.modulus and c.is_Integer else c for index, c in polynomial.terms()}

    def polynomial(self, terms: Terms) -> list[Math]:
        return self.notation.polynomial(terms, self.z)


def label(index: Sequence[int]) -> Math:
    return point([math(str(k)) for k in index])
