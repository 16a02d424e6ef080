"""A document as text for a terminal of 80 columns."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from .document import Block, Cell, Equations, Heading, Paragraph, Table
from .escaping import printable

WIDTH = 80
_WIDEST_LABEL = 36
_GAPS = (r"(?<=,) ", r" (?=[+-] )", " ")
_GLUE = "\0"  # a space inside a formula, at which a line breaks only if it must


def render(blocks: Iterable[Block]) -> str:
    return "\n\n".join("\n".join(line.rstrip() for line in _lines(block)) for block in blocks)


def _lines(block: Block) -> Iterator[str]:
    match block:
        case Heading(text, level):
            yield from (text, "=-"[level - 1] * len(text))
        case Paragraph(parts):
            text = "".join(x.text.replace(" ", _GLUE) if not isinstance(x, str) else _text(x) for x in parts)
            yield from _filled((word.replace(_GLUE, " ") for word in text.split()), WIDTH)
        case Equations(lines):
            widest = min(max(len(left.text) for left, _ in lines), 24)
            for left, pieces in lines:
                start = f"  {left.text:>{widest}} = "
                if len(start) > 32:
                    yield from (f"  {line}" for line in _filled([left.text, "="], WIDTH - 2))
                    start = " " * 6
                for line in _filled((piece.text for piece in pieces), WIDTH - len(start)):
                    yield start + line
                    start = " " * len(start)
        case Table():
            yield from _table(block)


def _text(part: Cell) -> str:
    if isinstance(part, Paragraph):
        return "".join(map(_text, part.parts))
    return printable(part) if isinstance(part, str) else part.text


def _filled(words: Iterable[str], width: int) -> list[str]:
    lines = [""]
    for word in words:
        for piece in _broken(word, width):
            if lines[-1] and len(lines[-1]) + 1 + len(piece) > width:
                lines.append("")
            lines[-1] += " " * bool(lines[-1]) + piece
    return lines


def _broken(word: str, width: int) -> Iterator[str]:
    """Break what is too long for a line: after commas, before signs, at spaces, or else with a backslash."""
    if len(word) <= width:
        yield word
    elif gap := next((gap for gap in _GAPS if re.search(gap, word)), None):
        for piece in re.split(gap, word):
            yield from _broken(piece, width)
    else:
        for start in range(0, len(word), width - 1):
            yield word[start : start + width - 1] + "\\" * (start + width - 1 < len(word))


def fits(table: Table) -> bool:
    widths = _widths(table)
    return _indent(widths, table) + sum(width + 2 for width in widths[1:]) <= WIDTH


def _widths(table: Table) -> list[int]:
    return [max(len(_text(cell)) for cell in column) for column in zip(table.head, *table.rows)]


def _indent(widths: Sequence[int], table: Table) -> int:
    return 2 + min(widths[0], _WIDEST_LABEL) + 2 * table.matrix


def _table(table: Table) -> Iterator[str]:
    """Columns that do not fit beside the first continue in a further table below."""
    natural = _widths(table)
    room = WIDTH - _indent(natural, table)
    if table.prose:
        natural[-1] = min(natural[-1], max(room - sum(width + 2 for width in natural[1:-1]) - 2, _WIDEST_LABEL))
    for number, group in enumerate(table.groups([width + 2 for width in natural], room)):
        widths = [min(natural[0], _WIDEST_LABEL), *(min(natural[j], room - 2) for j in group)]
        part = table.part(group)
        if number:
            yield ""
        yield from _row(part.head, widths, table)
        if table.matrix:
            yield "  " + "-" * widths[0] + "-+" + "-" * sum(width + 2 for width in widths[1:])
        else:
            yield "  " + "  ".join("-" * width for width in widths)
        for row in part.rows:
            yield from _row(row, widths, table)


def _row(cells: Sequence[Cell], widths: Sequence[int], table: Table) -> Iterator[str]:
    stacks = [_filled(_text(x).split() if table.prose else [_text(x)], width) for x, width in zip(cells, widths)]
    for line in zip_longest(*stacks, fillvalue=""):
        first, *rest = (
            text.ljust(width) if table.prose or len(stack) > 1 else text.rjust(width)
            for text, width, stack in zip(line, widths, stacks)
        )
        yield "  " + "  ".join([first + " |" * table.matrix, *rest])
