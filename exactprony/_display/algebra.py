"""Steps, ideals and sums of powers, as the command line prints them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import inf

import sympy
from sympy.core.function import AppliedUndef
from sympy.polys.orderings import monomial_key

from .._base.values import Value, to_sympy
from .._ideals.records import PronyStep
from .decimals import magnitude
from .document import Block, Equations, Heading, Inline, Table, counted, say
from .notation import Math, Notation, Terms, bracketed, joined, math, monomial, signed, spaced
from .remarks import minimal_polynomials

_DIGITS = 10  # of floats, and of exact numbers that have no short name


def _visible(member: sympy.Poly, digits: int) -> Terms:
    """Without the floats that vanish beside the largest, at so many digits."""
    sizes = {index: magnitude(c) for index, c in member.terms() if c.is_number and c.has(sympy.Float)}
    floor = max(sizes.values(), default=0) - digits
    return {index: c for index, c in member.terms() if sizes.get(index, inf) > floor}


def polynomials(
    members: Sequence[sympy.Poly], stem: str, notation: Notation, first: int = 1, order: str = "grlex"
) -> Block:
    """Each with its terms in this monomial order."""
    variables, key, lines = list(map(notation.expression, members[0].gens)), monomial_key(order), []
    for number, member in enumerate(members, first):
        terms = _visible(member, notation.digits)
        pieces = notation.combination((terms[i], monomial(variables, i)) for i in sorted(terms, key=key, reverse=True))
        lines.append((math(f"{stem}_{{{number}}}"), pieces))
    return Equations(lines)


def steps_blocks(steps: Sequence[PronyStep], n: int) -> Iterator[Block]:
    notation, counts = Notation(_DIGITS), {"h": 1, "b": 1}
    for step in steps:
        k, (rows, columns) = step.degree, step.hankel.shape
        yield Heading(f"Degree {k}")
        yield say("%s has the size %s and the rank %s.", math(f"F_{{{n},{k}}}"), math(f"{rows} × {columns}"), step.rank)
        for stem, name, block in (("h", "P", step.h_basis_block), ("b", "N", step.inverse_system_block)):
            role = "H-basis" if stem == "h" else "inverse system"
            size = f"has {counted(len(block), 'member')}:" if block else "is empty."
            yield say(f"The block %s of the {role} {size}", math(f"{name}_{{{k}}}"))
            if block:
                yield polynomials(block, stem, notation, counts[stem])
            counts[stem] += len(block)
    yield say("The rank has repeated. Whether %s was large enough has not been tested.", math(f"n = {n}"))


def zeros_blocks(
    variables: Sequence[sympy.Symbol],
    zeros: Sequence[Sequence[sympy.Expr]],
    multiplicities: Sequence[int],
    notation: Notation,
) -> Iterator[Block]:
    names = list(map(notation.expression, variables))
    if not zeros:
        yield say("The ideal has no zeros.")
        return
    rows: list[list[Inline]] = [
        [str(place + 1), *map(notation.value, zero), str(multiplicities[place])] for place, zero in enumerate(zeros)
    ]
    yield Table(["zero", *names, "multiplicity"], rows)
    yield from minimal_polynomials(zeros, "zeros")


def sum_of_powers(
    terms: Iterable[tuple[Value, Sequence[Value], int]], variables: Sequence[sympy.Symbol], notation: Notation
) -> list[Math]:
    """Σ q·ℓ^k, from each factor q, the coefficients of ℓ, and k."""
    names = list(map(notation.expression, variables))

    def power(vector: Sequence[Value], exponent: int) -> Math:
        pieces = notation.combination(zip(map(to_sympy, vector), names))
        return monomial([bracketed(spaced(pieces)) if len(pieces) > 1 else pieces[0]], (exponent,))

    return signed([notation.multiple(to_sympy(factor), power(vector, k)) for factor, vector, k in terms])


def _shift(term: sympy.Expr) -> tuple[sympy.Expr, ...]:
    """Of the value of f in a recurrence's term, in graded order."""
    offsets = [x.as_coeff_Add()[0] for value in term.atoms(AppliedUndef) for x in value.args]
    return sum(offsets), *offsets


def recurrences(rules: Sequence[sympy.Eq], digits: int) -> Equations:
    """The largest shift first. Floats get so many digits."""
    notation, lines = Notation(digits), []
    for rule in rules:
        terms = sorted(sympy.Add.make_args(rule.rhs), key=_shift, reverse=True)
        lines.append((notation.expression(rule.lhs), signed(list(map(notation.expression, terms)))))
    return Equations(lines)


def _condition(condition: sympy.Basic, notation: Notation) -> Math:
    """x mod 2 = 1, y = 0 for what SymPy writes Eq(Mod(x, 2), 1) & Eq(y, 0)."""
    if isinstance(condition, sympy.And):
        return joined(_condition(part, notation) for part in sorted(condition.args, key=str))
    if not isinstance(condition, sympy.Eq):
        return notation.expression(condition)
    left = notation.expression(condition.lhs)
    if isinstance(condition.lhs, sympy.Mod) and condition.lhs.args[0].is_Symbol:
        left = Math(" mod ".join(map(str, condition.lhs.args)), left.latex)
    return left + Math(" = ", " = ") + notation.expression(condition.rhs)


def definition(function: sympy.Expr, formula: sympy.Expr, digits: int) -> Equations:
    """f(x) = formula, with a line for each case if it has several."""
    notation = Notation(digits, inf, function.args)
    left = notation.expression(function)
    if not isinstance(formula, sympy.Piecewise):
        return Equations([(left, notation.summands(formula))])
    lines = []
    for value, condition in formula.args:
        when = Math("otherwise", r"\quad\text{otherwise}")
        if condition != sympy.true:
            when = Math("if ", r"\quad\text{if } ") + _condition(condition, notation)
        lines.append((left, [*notation.summands(value), when]))
    return Equations(lines)
