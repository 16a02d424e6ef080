"""Names for expressions that are too long to stand in a matrix or a polynomial."""

from __future__ import annotations

import math
from collections.abc import Collection

import sympy

from .._formulas.naming import ModularRoot
from .._formulas.unevaluated import is_implicit
from .factoring import factored, leaves
from .printers import TextPrinter

_STEMS = ("A", "B", "C", "D", "K", "Q")
_LONGEST_PART = 12  # characters; a part this short, such as p - 1, says more than a name
_MOST_TO_FACTOR = 2000  # terms; more take long, and their factors could hardly be printed


def count_terms(expression: sympy.Expr) -> int:
    """The terms of all sums in it."""
    return sum(len(part.args) for part in expression.atoms(sympy.Add))


def may_fit(expression: sympy.Expr, room: float) -> bool:
    """False if it surely has more characters, which is quicker to see than to print it."""
    for part in sympy.preorder_traversal(expression) if room < math.inf else ():
        if part.is_Add and (room := room - len(" + x") * (len(part.args) - 1)) < 0:
            return False
    return True


class Glossary:
    """Gives each long expression one name. A name is defined after the block that first uses it."""

    def __init__(self, taken: Collection[str] = ()) -> None:
        used = {name.rstrip("0123456789").rstrip("_") for name in taken}
        self._stem = next((stem for stem in _STEMS if stem not in used), "name")
        self._root_stem = "xi" if "theta" in used else "theta"
        self._roots: dict[sympy.Poly, list[sympy.Symbol]] = {}
        self._roots_defined = 0
        self._names: dict[sympy.Expr, sympy.Symbol] = {}
        self._short_forms: dict[sympy.Expr, sympy.Expr] = {}
        self._defined = 0
        self._printer = TextPrinter(6)

    def fits(self, expression: sympy.Expr, room: float) -> bool:
        return may_fit(expression, room) and len(self._printer.doprint(expression)) <= room

    def shortened(self, expression: sympy.Expr, room: float) -> sympy.Expr:
        """The same value in about `room` characters."""
        if expression not in self._short_forms:
            short = expression if is_implicit(expression) else self._with_named_parts(expression, room)
            # A name for a product of names would only make the reader look twice.
            fits = not is_implicit(short) and self.fits(short, 2 * room if short.is_Mul else room)
            self._short_forms[expression] = short if fits else self._name(short)
        return self._short_forms[expression]

    def _with_named_parts(self, expression: sympy.Expr, room: float) -> sympy.Expr:
        """Name what entries share: first roots and other functions, then the factors of fractions."""
        functions = {part: self._function(part) for part in leaves(expression) if not part.is_Atom}
        if named := {name for part in functions.values() for name in part.free_symbols} - expression.free_symbols:
            terms = sympy.collect(expression.xreplace(functions), sorted(named, key=str), evaluate=False)
            return sympy.Add(*(self._fraction(factor, _LONGEST_PART) * power for power, factor in terms.items()))
        return self._fraction(expression, room)

    def _function(self, part: sympy.Expr) -> sympy.Expr:
        if self.fits(part, 2 * _LONGEST_PART):
            return part
        if part.is_Pow and part.exp.is_Rational:
            return self._name(sympy.root(self._with_named_parts(part.base, _LONGEST_PART), part.exp.q)) ** part.exp.p
        return self._name(part.func(*(self._with_named_parts(argument, _LONGEST_PART) for argument in part.args)))

    def _fraction(self, expression: sympy.Expr, room: float) -> sympy.Expr:
        if self.fits(expression, room):
            return expression
        product = factored(expression) if count_terms(expression) <= _MOST_TO_FACTOR else expression
        if self.fits(product, room):
            return product
        if expression.is_polynomial():  # such as a sample: it is known by its terms, not by its factors
            return self._name(expression)
        powers = (factor.as_base_exp() for factor in sympy.Mul.make_args(product))
        return sympy.Mul(
            *((self._name(x) if x.is_Add and not self.fits(x, _LONGEST_PART) else x) ** k for x, k in powers)
        )

    def _name(self, expression: sympy.Expr) -> sympy.Expr:
        if expression.is_Add and not is_implicit(expression) and -expression in self._names:
            return -self._names[-expression]
        return self._names.setdefault(expression, sympy.Symbol(f"{self._stem}{len(self._names) + 1}"))

    def with_named_roots(self, expression: sympy.Expr) -> sympy.Expr:
        """Roots in an extension of a prime field get names, all of one polynomial at once."""
        roots = sorted(expression.atoms(ModularRoot), key=lambda root: root.args)
        return expression.xreplace({root: self._conjugates(root)[root.index] for root in roots})

    def _conjugates(self, root: ModularRoot) -> list[sympy.Symbol]:
        if (polynomial := root.poly) not in self._roots:
            first = sum(map(len, self._roots.values())) + 1
            numbers = range(first, first + polynomial.degree())
            self._roots[polynomial] = [sympy.Symbol(f"{self._root_stem}{k}") for k in numbers]
        return self._roots[polynomial]

    def undefined_roots(self) -> list[tuple[sympy.Poly, list[sympy.Symbol]]]:
        """The polynomials whose roots were named since the last call."""
        fresh = list(self._roots.items())[self._roots_defined :]
        self._roots_defined = len(self._roots)
        return fresh

    def undefined(self) -> list[tuple[sympy.Symbol, sympy.Expr]]:
        """The names given since the last call, with what they stand for."""
        fresh = [(name, expression) for expression, name in self._names.items()][self._defined :]
        self._defined = len(self._names)
        return fresh
