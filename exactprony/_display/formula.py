"""A result's formula, in the order of its table and in pieces between which a line may break."""

from __future__ import annotations

from collections.abc import Sequence
from math import inf

import sympy

from .._formulas.formula import summand
from .._formulas.real_form import real_form
from .._formulas.unevaluated import is_implicit
from .answer import Answer
from .decimals import approximation
from .document import Block, Equations, say
from .glossary import may_fit
from .notation import ABOUT, Math, Notation, bracketed, joined, math, signed
from .order import ordered_terms

_SHORTEST_TERM = 5  # characters, as in "+ 2**x"
_MOST_IMPLICIT = 24  # coordinates; with more, a formula in them is sure to be too long


def _summands(answer: Answer, real: bool) -> Sequence[sympy.Expr]:
    """In the order of the table, where terms stand alone."""
    found, variables = answer.found, answer.solved.variables
    if answer.exact:
        if real or any(is_implicit(z) or z.is_Function for node in found.nodes for z in node):
            return [found.expression(variables, real)]
        return [summand(term, variables) for term in found.terms()]
    terms = list(map(answer.rounded_term, range(len(found.nodes))))
    if not real:
        return [summand(term, variables) for term in terms]
    return [real_form(terms, variables, found.is_real)]


def _in_floats(total: sympy.Expr) -> sympy.Expr:
    constants = {number: approximation(number, 60) for number in total.atoms(sympy.CRootOf)}
    return total.xreplace(constants).xreplace({sympy.pi: approximation(sympy.pi, 60)}).evalf(30)


def function(answer: Answer) -> Math:
    return math("f") + bracketed(joined(answer.variables))


def right_side(answer: Answer, real: bool = False, longest: float = inf) -> list[Math] | None:
    """None if it has more than `longest` characters."""
    found, variables = answer.found, answer.solved.variables
    if len(found.multiplicities) * (_SHORTEST_TERM if answer.exact else 2 * answer.digits) > longest:
        return None
    if longest < inf and answer.exact and sum(is_implicit(z) for node in found.nodes for z in node) > _MOST_IMPLICIT:
        return None
    notation = Notation(answer.formula_digits, inf, variables)
    totals, pieces, length = _summands(answer, real), [], 0
    # The moduli and angles of implicit roots fill a page and tell a reader nothing.
    if rough := real and longest < inf and not found.modulus and any(map(is_implicit, totals)):
        totals, answer.notation.rounded = list(map(_in_floats, totals)), True
    for part in (part for total in totals for part in ordered_terms(total, variables) if part != 0):
        if not may_fit(part, longest):  # it would take seconds to print, only to be dropped
            return None
        pieces.append(notation.expression(part))
        if (length := length + len(pieces[-1].text)) > longest:
            return None
    pieces = signed(pieces)
    if rough:
        pieces[0] = ABOUT + pieces[0]
    if found.modulus:
        prime = notation.value(found.modulus)
        pieces.append(Math(f"(mod {prime.text})", rf"\pmod{{{prime.latex}}}"))
    return pieces


def equation(answer: Answer, real: bool, longest: float) -> Block:
    if pieces := right_side(answer, real, longest):
        return Equations([(function(answer), pieces)])
    if answer.found.modulus:
        return say("The sum of these terms is too long to write out.")
    if len(answer.variables) == 1:
        return say("%s is the sum of coefficient * exp(frequency * %s).", function(answer), *answer.variables)
    return say("%s is the sum of coefficient * exp(sum of frequency * variable).", function(answer))
