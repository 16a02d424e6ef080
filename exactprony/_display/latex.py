"""A document as LaTeX for pdflatex, with packages that every installation has."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from .document import TYPESET_LINE, Block, Cell, Equations, Heading, Paragraph, Table, aligned, typeset_width
from .escaping import latex_text

_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage[a4paper,margin=25mm]{geometry}
\usepackage{amsmath,amssymb,graphicx}
\providecommand{\mathscr}{\mathcal}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5em}
\sloppy
\raggedbottom
\interlinepenalty=10000
\renewcommand{\arraystretch}{1.4}
\setlength{\jot}{5pt}
% Indents its argument, and shrinks it if it is larger than the page.
\newsavebox{\fitted}
\newcommand{\fit}[1]{\par\medskip\sbox{\fitted}{\quad#1}%
  \ifdim\dimexpr\ht\fitted+\dp\fitted>.85\textheight
    \sbox{\fitted}{\resizebox*{!}{.85\textheight}{\usebox{\fitted}}}\fi
  \leftline{\ifdim\wd\fitted>\linewidth\resizebox{\linewidth}{!}{\usebox{\fitted}}\else\usebox{\fitted}\fi}%
  \medskip}
\begin{document}"""
_COLUMN_GAP = 2.2  # in digits
_LEAST_SCALE = 0.8  # a table that would shrink further continues below
_MOST_ROWS = 12  # of equations in one box, inside which a page cannot break


def render(blocks: Iterable[Block]) -> str:
    return "\n\n".join([_PREAMBLE, *map(_block, blocks), "\\end{document}\n"])


def _row(cells: Sequence[Cell]) -> str:
    """Fractions keep their full size, and a strut gives them room."""
    row = " & ".join(map(_inline, cells))
    return (r"\rule[-2.6ex]{0pt}{6.6ex}" + row.replace(r"\frac", r"\dfrac") if r"\frac" in row else row) + r" \\"


def tabular(table: Table) -> str:
    head, *rows = map(_row, (table.head, *table.rows))
    columns = "r" + "|" * table.matrix + "r" * (len(table.head) - 1)
    if table.prose:
        columns = "l" * (len(table.head) - 1) + r"p{.55\linewidth}"
    return "\n".join([rf"\begin{{tabular}}{{{columns}}}", head, r"\hline", *rows, r"\end{tabular}"])


def _inline(part: Cell) -> str:
    if isinstance(part, Paragraph):
        return "".join(map(_inline, part.parts))
    return latex_text(part) if isinstance(part, str) else f"${part.latex}$"


def _boxes(equations: Equations) -> Iterator[str]:
    rows: list[str] = []
    for more in equations.rows():
        if rows and len(rows) + len(more) > _MOST_ROWS and not more[0].startswith(" &"):
            yield f"${aligned(rows)}$"
            rows = []
        rows += more
    yield f"${aligned(rows)}$"


def _parts(table: Table) -> Iterator[str]:
    if table.prose:
        yield tabular(table)
        return
    widths = [max(map(typeset_width, column)) + _COLUMN_GAP for column in zip(table.head, *table.rows)]
    for group in table.groups(widths, TYPESET_LINE / _LEAST_SCALE - widths[0]):
        yield tabular(table.part(group))


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"\\{'sub' * (level - 1)}section*{{{latex_text(text)}}}"
        case Paragraph():
            return _inline(block)
    boxes = _boxes(block) if isinstance(block, Equations) else _parts(block)
    return "\\nopagebreak\n" + "\n".join(f"\\fit{{{box}}}" for box in boxes)
