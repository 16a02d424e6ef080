"""A document as a list of blocks. `plain`, `markdown` and `latex` render it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from .notation import ABOUT, DOTS, DOTS_DOWN, Math, math

Inline = str | Math  # a str is always text, whatever signs it holds


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    parts: Sequence[Inline]


@dataclass(frozen=True)
class Equations:
    """For each equation its left side, and its right side in pieces between which a line may break."""

    lines: Sequence[tuple[Math, Sequence[Math]]]

    def aligned(self, width: int = 76) -> str:
        """In LaTeX, which cannot break displayed lines itself. Their length is judged by the plain text."""
        rows = []
        for left, pieces in self.lines:
            rows.append(f"{left.latex} &" + "=" * (not pieces[0].latex.startswith(ABOUT.latex)))
            used = len(left.text)
            for place, piece in enumerate(pieces):
                size = len(re.sub(r"\*|sqrt|KroneckerDelta", "", piece.text))
                if place and used + size > width:
                    rows.append(r"&\quad {}")
                    used = len(left.text)
                rows[-1] += f" {piece.latex}"
                used += size
        return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"


@dataclass(frozen=True)
class Table:
    """The first column names the rows. In a `matrix` a rule sets it off."""

    head: Sequence[Inline]
    rows: Sequence[Sequence[Inline]]
    matrix: bool = False


Block = Heading | Paragraph | Equations | Table


def say(template: str, *values: Inline | int) -> Paragraph:
    """A paragraph of our own words, with mathematics between dollars and a ``%s`` for each value."""
    remaining = iter(values)
    parts: list[Inline] = []
    for part in re.split(r"(\$[^$]*\$|%s)", template):
        if part == "%s":
            value = next(remaining)
            parts.append(f"{value:,}" if isinstance(value, int) else value)
        elif part:
            parts.append(math(part[1:-1]) if part.startswith("$") else part)
    return Paragraph(parts)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def shown(count: int, most: float) -> Sequence[int | None]:
    """The places to show of so many: all, or the first ones and the last with None for the gap."""
    return range(count) if count <= most else [*range(int(most) - 2), None, count - 1]


def elided(count: int, most: float, row: Callable[[int], Sequence[Inline]]) -> Iterator[Sequence[Inline]]:
    """The rows to show of so many. The others are never computed."""
    cells: Sequence[Inline] = ()
    for place in shown(count, most):
        cells = [DOTS_DOWN] * len(cells) if place is None else row(place)
        yield cells


def matrix(
    corner: Inline,
    shape: tuple[int, int],
    row_label: Callable[[int], Inline],
    column_label: Callable[[int], Inline],
    entry: Callable[[int, int], Math],
) -> Table:
    """A labelled matrix, elided if it is large."""
    columns = shown(shape[1], 10 if shape[1] <= 10 else 6)

    def row(i: int) -> list[Inline]:
        return [row_label(i), *(DOTS if j is None else entry(i, j) for j in columns)]

    head = [corner, *(DOTS if j is None else column_label(j) for j in columns)]
    return Table(head, list(elided(shape[0], 10 if shape[0] <= 10 else 7, row)), matrix=True)
