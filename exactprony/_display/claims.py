"""The paper's results, tested on an example, as a table."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence

import sympy

from . import markdown, plain
from .document import Block, Inline, Paragraph, Table, counted, say
from .notation import Math, Notation, math
from .records import ClaimRow

_VERDICTS = {True: "holds", False: "FAILS", None: "not tested"}


def _witness(witness: object) -> Iterator[Inline]:
    if isinstance(witness, Mapping):
        for place, (name, value) in enumerate(witness.items()):
            yield f"{', ' * bool(place)}{name} = "
            yield from _witness(value)
    elif isinstance(witness, (tuple, list)):
        yield "("
        for place, entry in enumerate(witness):
            yield ", " * bool(place)
            yield from _witness(entry)
        yield ")"
    elif isinstance(witness, sympy.MatrixBase):
        yield from _witness(witness.tolist())
    elif isinstance(witness, (sympy.Poly, sympy.Expr)):
        yield Notation(6, 200).expression(witness.as_expr())
    else:
        yield str(witness)


def _statement(text: str) -> Paragraph:
    """A sentence of ours, in which F[n,k], P_{k+1} and a raised T are mathematics."""

    def typeset(name: str) -> Math:
        return Math(name, math(name.replace("[", "_{").replace("]", "}").replace("ᵀ", "^T")).latex)

    parts = re.split(r"(\w\[[\w,]+\]ᵀ?|\w_\{[^}]*\}|\w_\w)", text)
    return Paragraph([typeset(part) if place % 2 else part for place, part in enumerate(parts)])


def _tally(claims: Sequence[ClaimRow]) -> str:
    verdicts = [claim.holds for claim in claims]
    held, failed, untested = map(verdicts.count, (True, False, None))
    counts = [f"{held} hold{'s' * (held == 1)}", f"{failed or 'none'} fail{'s' * (failed <= 1)}"]
    return f"{counted(len(claims), 'claim')}: {', '.join(counts + [f'{untested} not tested'] * bool(untested))}"


def claims_table(claims: Sequence[ClaimRow]) -> Table:
    return Table(
        ["claim", "verdict", "statement"],
        [[c.name, _VERDICTS[c.holds], _statement(c.statement)] for c in claims],
        prose=True,
    )


def claims_blocks(claims: Sequence[ClaimRow]) -> Iterator[Block]:
    yield claims_table(claims)
    yield say("%s.", _tally(claims))
    if any(claim.holds is False and claim.name.startswith("Hypothesis") for claim in claims):
        yield say("The results assume the hypothesis, so they may fail with it. That does not contradict the paper.")
    for claim in claims:
        if claim.holds is None:
            yield say("%s was not tested: %s", claim.name, claim.detail or str(claim.witness))
        elif not claim.holds:
            yield Paragraph([f"{claim.name} fails. {claim.detail} Counterexample: ", *_witness(claim.witness)])


def claims_repr(claims: Sequence[ClaimRow]) -> str:
    return f"<{_tally(claims)}; print them for the table>"


def claims_text(claims: Sequence[ClaimRow]) -> str:
    return plain.render(claims_blocks(claims))


def claims_bundle(claims: Sequence[ClaimRow]) -> dict[str, str]:
    return {"text/plain": claims_text(claims), "text/markdown": markdown.render(claims_blocks(claims))}
