"""A document as LaTeX for pdflatex, with packages that every installation has."""

from __future__ import annotations

from collections.abc import Iterable

from .document import Block, Equations, Heading, Inline, Paragraph, Table
from .escaping import latex_text

_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage[a4paper,margin=25mm]{geometry}
\usepackage{amsmath,graphicx}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5em}
\sloppy
\renewcommand{\arraystretch}{1.4}
\setlength{\jot}{5pt}
% Centres its argument, and shrinks it if it is larger than the page.
\newsavebox{\fitted}
\newcommand{\fit}[1]{\par\nopagebreak\medskip\sbox{\fitted}{#1}%
  \ifdim\dimexpr\ht\fitted+\dp\fitted>.85\textheight
    \sbox{\fitted}{\resizebox*{!}{.85\textheight}{\usebox{\fitted}}}\fi
  \centerline{\ifdim\wd\fitted>\linewidth\resizebox{\linewidth}{!}{\usebox{\fitted}}\else\usebox{\fitted}\fi}%
  \smallskip}
\begin{document}"""


def render(blocks: Iterable[Block]) -> str:
    return "\n\n".join([_PREAMBLE, *map(_block, blocks), "\\end{document}\n"])


def tabular(table: Table) -> str:
    head, *rows = (" & ".join(map(_inline, row)) + r" \\" for row in (table.head, *table.rows))
    columns = "r" + "|" * table.matrix + "r" * (len(table.head) - 1)
    return "\n".join([rf"\begin{{tabular}}{{{columns}}}", head, r"\hline", *rows, r"\end{tabular}"])


def _inline(part: Inline) -> str:
    return latex_text(part) if isinstance(part, str) else f"${part.latex}$"


def _block(block: Block) -> str:
    match block:
        case Heading(text, level):
            return f"\\{'sub' * (level - 1)}section*{{{latex_text(text)}}}"
        case Paragraph(parts):
            return "".join(map(_inline, parts))
        case Equations():
            return f"\\fit{{${block.aligned()}$}}"
        case Table():
            return f"\\fit{{{tabular(block)}}}"
