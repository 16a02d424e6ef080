"""A document as Markdown with LaTeX between dollars, as Jupyter and GitHub show it."""

from __future__ import annotations

from collections.abc import Iterable

from .document import Block, Cell, Equations, Heading, Paragraph, Table
from .escaping import markdown_text
from .notation import Math


def render(blocks: Iterable[Block]) -> str:
    return "\n\n".join(map(_block, blocks)) + "\n"


def _inline(part: Cell) -> str:
    if isinstance(part, Paragraph):
        return "".join(map(_inline, part.parts))
    return markdown_text(part) if isinstance(part, str) else f"${part.latex}$"


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"{'#' * (level + 1)} {markdown_text(text)}"
        case Paragraph():
            return _inline(block)
        case Equations():
            return f"$$\n{block.aligned()}\n$$"
        case Table(head, rows, matrix=True):
            # An array keeps the rule, and notebooks do not break lines inside its entries.
            first, *rest = (" & ".join(map(_in_array, row)) for row in (head, *rows))
            lines = f"{first} \\\\ \\hline\n" + " \\\\\n".join(rest)
            return f"$$\n\\begin{{array}}{{r|{'r' * (len(head) - 1)}}}\n{lines}\n\\end{{array}}\n$$"
        case Table(head, rows):
            cells = [
                list(map(_inline, head)),
                [":--" if block.prose else "--:"] * len(head),
                *(list(map(_inline, r)) for r in rows),
            ]
            return "\n".join(f"| {' | '.join(row)} |" for row in cells)


def _in_array(part: Cell) -> str:
    assert isinstance(part, Math), "a matrix holds mathematics only"
    return part.latex
