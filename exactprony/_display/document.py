"""A document as a list of blocks. `plain`, `markdown` and `latex` render it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import sympy

from .glossary import Glossary, count_terms
from .notation import ABOUT, DOTS, DOTS_DOWN, Math, Notation, joined, math, spaced

_LONGEST_DEFINITION = 2000  # characters: half a page
TYPESET_LINE = 80  # digits that fit a line of an A4 page at 11 points

Inline = str | Math  # a str is always text, whatever signs it holds


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    parts: Sequence[Inline]


Cell = Inline | Paragraph


@dataclass(frozen=True)
class Equations:
    """For each equation its left side, and its right side in pieces between which a line may break."""

    lines: Sequence[tuple[Math, Sequence[Math]]]

    def aligned(self) -> str:
        return aligned([row for rows in self.rows() for row in rows])

    def rows(self) -> Iterator[list[str]]:
        """For each equation its rows in LaTeX, which cannot break displayed lines itself."""
        indent = max(typeset_width(left) for left, _ in self.lines)
        for left, pieces in self.lines:
            rows, used = [f"{left.latex} &" + "=" * (not pieces[0].latex.startswith(ABOUT.latex))], indent
            for place, piece in enumerate(pieces):
                size = typeset_width(piece)
                if place and used + size > TYPESET_LINE:
                    rows.append(r"&\quad {}")
                    used = indent
                rows[-1] += f" {piece.latex}"
                used += size
            yield rows


def aligned(rows: Sequence[str]) -> str:
    return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"


def typeset_width(part: Cell) -> float:
    """About how many digits wide it is in print."""
    if isinstance(part, Paragraph):
        return sum(map(typeset_width, part.parts))
    if isinstance(part, str):
        return len(part)
    flat = re.sub(r"[_^]\{([^{}]*)\}", lambda script: "0" * len(script[1]), part.latex)
    flat = re.sub(r"\\(?:left|right|,)|\\(?!frac)[A-Za-z]+(\s*)| ", lambda word: "" if word[1] is None else "0", flat)
    flat = re.sub(r"[+=-]", "00", flat)
    fraction = r"\\frac\{([^{}]*)\}\{([^{}]*)\}|(?<![}c])\{([^{}]*)\}"
    while (outer := re.sub(fraction, lambda found: max(found.groups(""), key=len), flat)) != flat:
        flat = outer
    return len(flat)


@dataclass(frozen=True)
class Table:
    """The first column names the rows. In a `matrix` a rule sets it off. With `prose`, the last holds sentences."""

    head: Sequence[Cell]
    rows: Sequence[Sequence[Cell]]
    matrix: bool = False
    prose: bool = False

    def groups(self, widths: Sequence[float], room: float) -> list[list[int]]:
        """The columns after the first, in groups that fit into `room`."""
        groups = _packed(widths, room)
        # The least room that takes no more groups evens them out, and leaves no column alone in the last.
        tighter = (_packed(widths, tight) for tight in range(int(sum(widths[1:]) / len(groups)), int(room)))
        return next((even for even in tighter if len(even) == len(groups)), groups) if len(groups) > 1 else groups

    def part(self, columns: Sequence[int]) -> Table:
        head, *rows = ([row[j] for j in (0, *columns)] for row in (self.head, *self.rows))
        return Table(head, rows, self.matrix, self.prose)


def _packed(widths: Sequence[float], room: float) -> list[list[int]]:
    groups: list[list[int]] = [[]]
    used = 0.0
    for place, width in list(enumerate(widths))[1:]:
        if groups[-1] and used + width > room:
            groups.append([])
            used = 0
        groups[-1].append(place)
        used += width
    return groups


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


def leading(count: int, most: int) -> list[int | None]:
    """The first places of so many, and None for the rest."""
    return [*range(min(count, most)), *[None] * (count > most)]


def matrix(
    corner: Inline,
    rows: Sequence[int | None],
    columns: Sequence[int | None],
    labels: tuple[Callable[[int], Inline], Callable[[int], Inline]],
    entry: Callable[[int, int], Math],
) -> Table:
    """These rows and columns of a labelled matrix, with dots for None."""

    def row(i: int | None) -> list[Inline]:
        if i is None:
            return [DOTS_DOWN] * (len(columns) + 1)
        return [labels[0](i), *(DOTS if j is None else entry(i, j) for j in columns)]

    return Table([corner, *(DOTS if j is None else labels[1](j) for j in columns)], list(map(row, rows)), matrix=True)


def listing(items: Sequence[Inline]) -> list[Inline]:
    """The end of a sentence: the items, with commas and a full stop."""
    parts: list[Inline] = [part for item in items for part in (" ", item, ",")]
    return [*parts[:-1], "."]


def with_definitions(blocks: Iterable[Block], glossary: Glossary) -> Iterator[Block]:
    """After each block, the names that it is the first to use. The blocks must be made one at a time."""
    notation = Notation(6)

    def right_side(expression: sympy.Expr) -> list[Math]:
        if glossary.fits(expression, _LONGEST_DEFINITION):
            return notation.summands(expression)
        words = f"an expression of {counted(max(count_terms(expression), 1), 'term')}, too long to print"
        return [Math(words, rf"\text{{{words}}}")]

    for block in blocks:
        yield block
        if names := glossary.undefined():
            yield say("where")
            yield Equations([(notation.expression(name), right_side(expression)) for name, expression in names])
        for polynomial, roots in glossary.undefined_roots():
            listed = joined(DOTS if k is None else notation.expression(roots[k]) for k in shown(len(roots), 4))
            yield say(
                "%s are the roots of %s, their minimal polynomial over the prime field. Each is the one before, "
                "raised to the power of the prime.",
                *(listed, spaced(notation.polynomial(dict(polynomial.terms()), [math("z")]))),
            )
