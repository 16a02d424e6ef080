"""Steps, ideals and sums of powers, as the command line prints them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import inf

import sympy
from sympy.core.function import AppliedUndef

from .._ideals.records import PronyStep
from .document import Block, Equations, Heading, Table, counted, say
from .notation import Math, Notation, math, signed
from .remarks import minimal_polynomials

_DIGITS = 10  # of floats, and of exact numbers that have no short name


def polynomials(members: Sequence[sympy.Poly], stem: str, notation: Notation, first: int = 1) -> Block:
    variables = list(map(notation.expression, members[0].gens))
    sides = (notation.polynomial(dict(member.terms()), variables) for member in members)
    return Equations([(math(f"{stem}_{{{k}}}"), side) for k, side in enumerate(sides, first)])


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
    rows = ([str(k), *map(notation.value, zero), str(m)] for k, (zero, m) in enumerate(zip(zeros, multiplicities), 1))
    yield Table(["zero", *names, "multiplicity"], list(rows))
    yield from minimal_polynomials(zeros, "zeros")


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
            when = Math("if ", r"\quad\text{if } ") + notation.expression(condition)
        lines.append((left, [*notation.summands(value), when]))
    return Equations(lines)
