"""Worked solutions."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from .._base.indices import simplex_size
from .._display import latex, markdown, plain
from .._display.document import Block
from .._display.records import IdealOutline
from .._display.summaries import ideal_markdown
from ..errors import PronyError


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


def ideal_bundle(ideal: Any) -> dict[str, str]:
    ranks, members = ideal.hilbert_function, ()
    if ranks[-1] <= 12 and simplex_size(len(ideal.variables), len(ranks) - 1) <= 100:
        with suppress(PronyError):
            members = ideal.minimal_h_basis
    return {"text/plain": repr(ideal), "text/markdown": ideal_markdown(IdealOutline(ideal.variables, ranks, members))}


def explain_ideal(ideal: Any, reduce: Any = None, inner_product: str = "standard", generators: Any = ()) -> Explanation:
    raise NotImplementedError
