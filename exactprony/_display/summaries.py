"""Results, ideals and comparisons in brief: as a repr, as text, and for a notebook."""

from __future__ import annotations

from collections.abc import Iterator

from . import markdown, plain
from .answer import Answer
from .comparisons import comparison_bundle, comparison_repr, comparison_text  # noqa: F401
from .document import Block, Equations, Table, counted, say, shown
from .notation import DOTS, Math, Notation, joined
from .notation import math as notated
from .records import IdealOutline, Solved


def result_repr(result: Solved) -> str:
    result = Solved.of(result)
    standing = f"{result.outcome.status}, {result.sum.backend.name}"
    standing += "" if result.exact or not result.sum.multiplicities else f", {result.digits:.1f} digits"
    answer = Answer(result)
    if len(result.sum.multiplicities) <= 8 and (pieces := answer.formula(longest=plain.WIDTH)):
        formula = " ".join(piece.text for piece in pieces)
        if len(text := f"<Reconstruction: {formula}; {standing}>") <= plain.WIDTH:
            return text
    names = joined(answer.variables).text
    names = names if len(names) < 20 else counted(len(result.variables), "variable")
    standing += ", in a prime field" * bool(result.modulus)
    return f"<Reconstruction: {counted(len(result.sum.multiplicities), 'term')} in {names}; {standing}>"


def _result_blocks(answer: Answer, table: Table | None, real: bool, longest: float) -> Iterator[Block]:
    yield from [table] if table else []
    yield answer.equation(real, longest)
    yield from answer.minimal_polynomials()
    if answer.notation.shortened:
        yield say("All values are exact; those shown with %s or (...) are shortened here.", Math("~", r"\approx"))
    yield from answer.remarks()
    yield answer.status()


def result_text(result: Solved, real: bool = False) -> str:
    """Every term with all its correct digits, in 80 columns."""
    result = Solved.of(result)
    answer = Answer(result)
    table = answer.narrow_table() if result.sum.multiplicities else None
    return plain.render(_result_blocks(answer, table, real, 100_000 if real else 800))


def result_latex(result: Solved, real: bool = False) -> str:
    """The whole formula, for math mode."""
    result = Solved.of(result)
    answer = Answer(result)
    return f"{answer.function().latex} = {' '.join(piece.latex for piece in answer.formula(real) or ())}"


def result_caveats(result: Solved) -> str:
    result = Solved.of(result)
    answer = Answer(result)
    return plain.render([*answer.remarks(), answer.status()])


def result_bundle(result: Solved) -> dict[str, str]:
    result = Solved.of(result)
    answer = Answer(result, most_digits=20, longest=60)
    table = answer.table(most_rows=20) if result.sum.multiplicities else None
    blocks = _result_blocks(answer, table, False, 600)
    return {"text/plain": result_repr(result), "text/markdown": markdown.render(blocks)}


def ideal_markdown(ideal: IdealOutline) -> str:
    notation, ranks = Notation(6, 30), ideal.hilbert_function
    variables = list(map(notation.expression, ideal.variables))
    listed = joined(DOTS if k is None else notated(str(ranks[k])) for k in shown(len(ranks), 12))
    zeros = counted(ranks[-1], "zero")
    blocks: list[Block] = [say("Ideal in %s with %s and Hilbert function %s.", joined(variables), zeros, listed)]
    if members := ideal.members:
        lines = [(notated(f"h_{{{k}}}"), notation.polynomial(p, variables)) for k, p in enumerate(members[:8], 1)]
        blocks += [say("A minimal H-basis has %s:", counted(len(members), "member")), Equations(lines)]
    return markdown.render(blocks)


def ideal_bundle(ideal):
    from .._public.explanation import ideal_bundle

    return ideal_bundle(ideal)
