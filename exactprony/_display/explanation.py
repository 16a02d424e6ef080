"""The worked solution: the paper's algorithm on a result's own samples."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from . import hankel_sections, ideal_sections, latex, markdown, node_sections, plain
from .document import Block, Heading, say
from .worksheet import Worksheet

if TYPE_CHECKING:
    from .._public.reconstruction import Reconstruction


class Explanation:
    """A worked solution, as `Reconstruction.explain` returns it. Print it, or show it in a notebook.

    Every number in it was computed from the samples. Large matrices are elided, and past 20 terms the bases
    and tables are described but not computed.

    Examples
    --------
    >>> from exactprony import prony
    >>> explanation = prony([0, 1, 1, 2, 3, 5, 8]).explain()
    >>> "h1 = z**2 - z - 1" in str(explanation)
    True
    >>> explanation.to_latex().splitlines()[-1]
    '\\\\end{document}'
    """

    def __init__(self, blocks: Iterable[Block]) -> None:
        self._blocks = tuple(blocks)

    def __str__(self) -> str:
        return plain.render(self._blocks)

    def __repr__(self) -> str:
        return str(self)

    def to_markdown(self) -> str:
        """Markdown with mathematics between dollars, as Jupyter and GitHub show it."""
        return markdown.render(self._blocks)

    def to_latex(self) -> str:
        """A whole document for pdflatex. It needs only amsmath, geometry and graphicx."""
        return latex.render(self._blocks)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        return {"text/plain": str(self), "text/markdown": self.to_markdown()}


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


def explain(result: Reconstruction, real: bool = False) -> Explanation:
    """With `real`, the final formula is in cosines and sines."""
    sheet = Worksheet(result)
    blocks: list[Block] = [Heading("Prony's method, step by step", 1)]
    with result._outcome.sum.backend.context():
        for number, (title, section) in enumerate(_sections(sheet, real), 1):
            blocks += [Heading(f"{number}. {title}"), *section]
    if sheet.exact and (sheet.notation.shortened or sheet.answer.notation.shortened):
        blocks.append(say("All steps were exact. Long values are shown rounded, or left out as (...)."))
    return Explanation(blocks)
