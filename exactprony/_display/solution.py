"""The worked solution: the paper's algorithm on a result's own samples."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from . import hankel_sections, ideal_sections, node_sections
from .document import Block, Heading, say
from .records import Solved
from .worksheet import Worksheet


def _sections(sheet: Worksheet, real: bool) -> Iterator[tuple[str, Iterable[Block]]]:
    yield "Samples", hankel_sections.samples(sheet)
    if sheet.rank:
        yield "Hankel matrix", hankel_sections.hankel(sheet)
        yield "Ranks and Hilbert function", hankel_sections.ranks(sheet)
        if steps := sheet.steps:
            yield "H-basis", ideal_sections.h_basis(sheet, steps)
            yield "Inverse system", ideal_sections.inverse_system(sheet, steps)
            yield "One reduction", ideal_sections.reduction(sheet, steps)
            yield "Multiplication table" + "s" * (sheet.dim > 1), ideal_sections.tables(sheet, steps)
        else:
            yield "H-basis, inverse system and multiplication tables", ideal_sections.outline(sheet)
        yield "Eigenvalues", node_sections.eigenvalues(sheet)
        yield "Vandermonde system", node_sections.vandermonde(sheet)
    else:
        within = "" if sheet.exact else ", within its error"
        reason = "Every sample is zero%s. So every Hankel matrix has rank 0, and there are no nodes."
        yield "Ranks", [say(reason, within)]
    yield "Formula and check", node_sections.formula(sheet, real)


def worked_solution(result: Solved, real: bool = False) -> list[Block]:
    """With `real`, the final formula is in cosines and sines."""
    sheet = Worksheet(result)
    blocks: list[Block] = [Heading("Prony's method, step by step", 1)]
    with result.sum.backend.context():
        for number, (title, section) in enumerate(_sections(sheet, real), 1):
            blocks += [Heading(f"{number}. {title}"), *section]
    if sheet.exact and (sheet.notation.shortened or sheet.answer.notation.shortened):
        blocks.append(say("All steps were exact. Long values are shown rounded, or left out as (...)."))
    return blocks
