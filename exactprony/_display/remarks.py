"""What a reader must know of a result besides its terms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy

from .._arithmetic.exact.roots import SymbolicRoot
from .answer import LEAST_DIGITS, Answer
from .document import Paragraph, counted, listing, say, shown
from .glossary import Glossary
from .notation import DOTS, Notation, decimal, math, point, spaced

_STATUS = {
    "proved": "no other sum within the given bound fits the %s",
    "checked": "fits all %s, with some to spare",
    "unchecked": "fits the %s, but none is left to test it",
    "fitted": "a least-squares fit that misses the %s by more than their rounding",
}
_MOST_POLYNOMIALS, _MOST_CONDITIONS, _MOST_CELLS = 3, 12, 6
_LONGEST_CONDITION = 200  # characters
_MOST_PLAUSIBLE = 5  # terms that an unchecked exact sum has without raising the suspicion of noise


def minimal_polynomials(nodes: Sequence[Sequence[object]], role: str = "nodes") -> Iterator[Paragraph]:
    """What the rounded nodes of an exact result are."""
    roots = (z for node in nodes for z in node if isinstance(z, sympy.CRootOf))
    for polynomial in list(dict.fromkeys(root.poly for root in roots))[:_MOST_POLYNOMIALS]:
        spelled = spaced(Notation(6, 30).polynomial(dict(polynomial.terms()), [math("z")], most=8))
        yield say("All roots of %s are %s.", spelled, role if len(nodes[0]) == 1 else f"coordinates of {role}")
    if any(isinstance(z, SymbolicRoot) for node in nodes for z in node):
        yield say("SymbolicRoot(k, a0, a1, ...) is root number k of the polynomial a0 + a1*z + ..., counted from 0.")


def assumptions(conditions: Sequence[sympy.Expr], glossary: Glossary) -> Iterator[Paragraph]:
    brief = Notation(6, _LONGEST_CONDITION, (), glossary)
    if conditions:
        listed = [DOTS if k is None else brief.value(conditions[k]) for k in shown(len(conditions), _MOST_CONDITIONS)]
        yield Paragraph(["Assumed to be nonzero:", *listing(listed)])


def remarks(answer: Answer) -> Iterator[Paragraph]:
    outcome, samples = answer.solved.outcome, answer.solved.samples
    for x, name in zip(answer.variables, samples.names or ()):
        if name and name != x.text:
            yield say("%s is the column '%s'.", x, name)
    for x, epoch in zip(answer.variables, samples.epochs):
        if epoch:
            yield say("%s counts seconds from %s.", x, epoch)
    if answer.exact and outcome.status == "unchecked" and len(answer.found.multiplicities) > _MOST_PLAUSIBLE:
        yield say("If the values are measured or counted, give their noise or the number of terms.")
    yield from assumptions(outcome.conditions, answer.glossary)
    if missing := samples.missing:
        brief = Notation(6)
        places = shown(len(missing), _MOST_CELLS)
        points = [DOTS if k is None else point(list(map(brief.value, missing[k]))) for k in places]
        yield Paragraph([f"Left out: {counted(len(missing), 'empty cell')}, at", *listing(points)])


def status(answer: Answer) -> Paragraph:
    outcome, found = answer.solved.outcome, answer.found
    start = f"Status: {outcome.status} ({_STATUS[outcome.status] % counted(len(outcome.samples), 'sample')})."
    if found.modulus:
        return say(f"{start} Exact modulo %s.", answer.notation.value(found.modulus))
    if answer.exact:
        return say(f"{start} Exact.")
    if outcome.rounded_from:
        return say(f"{start} Rounded to about {found.digits:.0f} digits.")
    accuracy = f"about {found.digits:.1f} correct digits"
    if found.digits < LEAST_DIGITS:
        accuracy += " in the worst node or coefficient, though more are shown"
    accuracy = f"{accuracy}; " * bool(found.multiplicities)
    return say(f"{start} Back end {found.backend.name}: {accuracy}largest residual %s.", decimal(outcome.residual, 2))
