"""Results and ideals in brief: as a repr, as text, and for a notebook."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from math import inf

from . import markdown, plain
from .answer import Answer
from .comparisons import comparison_bundle, comparison_repr, comparison_text  # noqa: F401
from .document import Block, Equations, counted, say, shown, with_definitions
from .formula import equation, function, right_side
from .glossary import Glossary
from .measured import uncertainties
from .notation import DOTS, Math, Notation, joined, math, spaced
from .records import IdealOutline, Solved
from .remarks import minimal_polynomials, remarks, status

_MOST_IN_REPR = 8  # terms
_LONGEST_FORMULA, _LONGEST_ASKED_FOR = 800, 100_000  # characters; a longer one is left to the table
_NOTEBOOK_ROWS, _NOTEBOOK_DIGITS, _NOTEBOOK_ENTRY, _NOTEBOOK_FORMULA = 20, 20, 60, 600
_MOST_MEMBERS = 8  # of an ideal's basis, and terms of each


def result_repr(solved: Solved) -> str:
    answer, found = Answer(solved), solved.sum
    count = len(found.multiplicities)
    standing = f"{solved.outcome.status}, {found.backend.name}"
    standing += "" if found.exact or not count else f", {found.digits:.1f} digits"
    pieces = right_side(answer, longest=plain.WIDTH) if count <= _MOST_IN_REPR else None
    if pieces and len(text := f"<Reconstruction: {spaced(pieces).text}; {standing}>") <= plain.WIDTH:
        return text
    names = joined(answer.variables).text
    names = names if len(names) < 20 else counted(len(solved.variables), "variable")
    standing += ", in a prime field" * bool(found.modulus)
    return f"<Reconstruction: {counted(count, 'term')} in {names}; {standing}>"


def _blocks(
    answer: Answer, real: bool, longest: float, most_rows: float, more: Iterable[Block] = ()
) -> Iterator[Block]:
    if answer.found.multiplicities:
        yield answer.narrow_table() if most_rows == inf else answer.table(most_rows)
    yield equation(answer, real, longest)
    yield from minimal_polynomials(answer.found.nodes)
    if answer.notation.rounded:
        yield say("All values are exact; those after the sign %s are rounded here.", Math("~", r"\approx"))
    yield from uncertainties(answer, most_rows)
    yield from more
    yield from remarks(answer)
    yield status(answer)


def result_text(solved: Solved, real: bool = False, more: Iterable[Block] = ()) -> str:
    """Every term with all its correct digits, in 80 columns. `more` stands before the remarks."""
    answer = Answer(solved)
    blocks = _blocks(answer, real, _LONGEST_ASKED_FOR if real else _LONGEST_FORMULA, inf, more)
    return plain.render(with_definitions(blocks, answer.glossary))


def result_latex(solved: Solved, real: bool = False) -> str:
    """The whole formula, for math mode."""
    answer = Answer(solved)
    return f"{function(answer).latex} = {spaced(right_side(answer, real) or ()).latex}"


def result_caveats(solved: Solved) -> str:
    answer = Answer(solved)
    return plain.render(with_definitions([*remarks(answer), status(answer)], answer.glossary))


def result_bundle(solved: Solved) -> dict[str, str]:
    answer = Answer(solved, _NOTEBOOK_DIGITS, _NOTEBOOK_ENTRY)
    blocks = with_definitions(_blocks(answer, False, _NOTEBOOK_FORMULA, _NOTEBOOK_ROWS), answer.glossary)
    return {"text/plain": result_repr(solved), "text/markdown": markdown.render(blocks)}


def _ideal_blocks(ideal: IdealOutline, notation: Notation) -> Iterator[Block]:
    ranks, variables = ideal.hilbert_function, list(map(notation.expression, ideal.variables))
    listed = joined(DOTS if k is None else math(str(ranks[k])) for k in shown(len(ranks), 12))
    yield say("Ideal in %s with %s and Hilbert function %s.", joined(variables), counted(ranks[-1], "zero"), listed)
    if ideal.members:
        yield say("A minimal H-basis has %s:", counted(len(ideal.members), "member"))
        members = (
            notation.polynomial(dict(p.terms()), variables, _MOST_MEMBERS) for p in ideal.members[:_MOST_MEMBERS]
        )
        yield Equations([(math(f"h_{{{k}}}"), pieces) for k, pieces in enumerate(members, 1)])


def ideal_markdown(ideal: IdealOutline) -> str:
    glossary = Glossary([x.name for member in ideal.members for x in member.free_symbols])
    return markdown.render(with_definitions(_ideal_blocks(ideal, Notation(6, 30, (), glossary)), glossary))
