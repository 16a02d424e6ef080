"""Results, ideals and comparisons in brief: as a repr, as text, and for a notebook."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from ..errors import PronyError
from . import markdown, plain
from .answer import Answer
from .document import Block, Equations, Inline, Paragraph, Table, counted, say, shown
from .notation import DOTS, Math, Notation, joined
from .notation import math as notated

if TYPE_CHECKING:
    from .._public.compare import Comparison, Row
    from .._public.ideal import PronyIdeal
    from .._public.reconstruction import Reconstruction

_SMALL_IDEAL = 12  # zeros; a larger ideal is not computed just to be displayed


def result_repr(result: Reconstruction) -> str:
    standing = f"{result.status}, {result.backend}"
    standing += "" if result._is_exact or not result.multiplicities else f", {result.digits:.1f} digits"
    answer = Answer(result)
    if len(result.multiplicities) <= 8 and (pieces := answer.formula(longest=plain.WIDTH)):
        formula = " ".join(piece.text for piece in pieces)
        if len(text := f"<Reconstruction: {formula}; {standing}>") <= plain.WIDTH:
            return text
    names = joined(answer.variables).text
    names = names if len(names) < 20 else counted(len(result.variables), "variable")
    standing += ", in a prime field" * bool(result.modulus)
    return f"<Reconstruction: {counted(len(result.multiplicities), 'term')} in {names}; {standing}>"


def _result_blocks(answer: Answer, table: Table | None, real: bool, longest: float) -> Iterator[Block]:
    yield from [table] if table else []
    yield answer.equation(real, longest)
    yield from answer.minimal_polynomials()
    if answer.notation.shortened:
        yield say("All values are exact; those shown with %s or (...) are shortened here.", Math("~", r"\approx"))
    yield from answer.remarks()
    yield answer.status()


def result_text(result: Reconstruction, real: bool = False) -> str:
    """Every term with all its correct digits, in 80 columns."""
    answer = Answer(result)
    table = answer.narrow_table() if result.multiplicities else None
    return plain.render(_result_blocks(answer, table, real, 100_000 if real else 800))


def result_latex(result: Reconstruction, real: bool = False) -> str:
    """The whole formula, for math mode."""
    answer = Answer(result)
    return f"{answer.function().latex} = {' '.join(piece.latex for piece in answer.formula(real) or ())}"


def result_caveats(result: Reconstruction) -> str:
    answer = Answer(result)
    return plain.render([*answer.remarks(), answer.status()])


def result_bundle(result: Reconstruction) -> dict[str, str]:
    answer = Answer(result, most_digits=20, longest=60)
    table = answer.table(most_rows=20) if result.multiplicities else None
    blocks = _result_blocks(answer, table, False, 600)
    return {"text/plain": result_repr(result), "text/markdown": markdown.render(blocks)}


def ideal_bundle(ideal: PronyIdeal) -> dict[str, str]:
    notation, ranks = Notation(6, 30), ideal.hilbert_function
    variables = list(map(notation.expression, ideal.variables))
    listed = joined(DOTS if k is None else notated(str(ranks[k])) for k in shown(len(ranks), 12))
    zeros = counted(ranks[-1], "zero")
    blocks: list[Block] = [say("Ideal in %s with %s and Hilbert function %s.", joined(variables), zeros, listed)]
    if ranks[-1] <= _SMALL_IDEAL and math.comb(len(variables) + len(ranks) - 1, len(variables)) <= 100:
        with suppress(PronyError):
            members = ideal.minimal_h_basis
            lines = [(notated(f"h_{{{k}}}"), notation.polynomial(p, variables)) for k, p in enumerate(members[:8], 1)]
            blocks += [say("A minimal H-basis has %s:", counted(len(members), "member")), Equations(lines)]
    return {"text/plain": repr(ideal), "text/markdown": markdown.render(blocks)}


def _digits(row: Row) -> str:
    if row.digits is None:
        return "-"
    return "exact" if row.digits == math.inf else f"{row.digits:.1f}" + " (est.)" * (not row.measured)


def comparison_table(comparison: Comparison) -> Table:
    rows: list[list[Inline]] = [
        [
            row.backend,
            str(row.precision or ("16" if row.backend == "numpy" else "-")),
            "-" if row.terms is None else str(row.terms),
            _digits(row),
            f"{row.seconds:.3f}",
            type(row.error).__name__ if row.result is None else row.result.status,
        ]
        for row in comparison
    ]
    return Table(["back end", "precision", "terms", "correct digits", "seconds", "status"], rows)


def _comparison_blocks(comparison: Comparison) -> Iterator[Block]:
    yield comparison_table(comparison)
    if any(row.digits not in (None, math.inf) and not row.measured for row in comparison):
        yield say("(est.): the back end's own estimate, as there is no exact answer to measure against.")
    failures: dict[str, list[str]] = {}
    for row in comparison:
        if row.error is not None:
            name = row.backend + (f" at {row.precision} digits" if row.precision else "")
            failures.setdefault(str(row.error), []).append(name)
    for message, names in failures.items():
        yield Paragraph([f"{', '.join(names)}: {message}"])


def comparison_repr(comparison: Comparison) -> str:
    failed = sum(row.error is not None for row in comparison)
    return f"<Comparison: {counted(len(comparison), 'run')}, {failed or 'none'} failed; print it for the table>"


def comparison_text(comparison: Comparison) -> str:
    return plain.render(_comparison_blocks(comparison))


def comparison_bundle(comparison: Comparison) -> dict[str, str]:
    rich = markdown.render(_comparison_blocks(comparison))
    return {"text/plain": comparison_text(comparison), "text/markdown": rich}
