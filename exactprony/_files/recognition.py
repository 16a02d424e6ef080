"""The layout of a sheet that has no header, as far as its numbers show it."""

from __future__ import annotations

import re
from itertools import pairwise

from .._base.digits import excerpt
from .._base.limits import enforce
from .._samples.shape import is_even, repeats
from ..errors import InvalidSamples, PronyError
from .cells import Cells, is_numeric
from .matrix import with_corner
from .sheet import SPACES, Sheet


def recognise(cells: Cells) -> str:
    """The one plausible layout, or an error that lists them all."""
    sheet = cells.sheet
    rows, width = sheet.filled, sheet.width
    if len(rows) == 1:
        return "list"
    if width == 1:
        return "table"
    if sheet.separator == SPACES:
        _refuse_spaced_thousands(sheet)
    if _is_labelled(cells):
        return "labelled"
    usual = sorted(len(row.cells) for row in rows)[len(rows) // 2]
    if len(rows) > usual > 2 and all(repeats(sheet.column(k)) for k in range(usual - 1)):
        return "table"
    is_wrapped = all(row.is_open and all(row.cells) for row in rows[:-1])
    is_even_left = _is_axis(cells, sheet.column(0))
    if is_wrapped and sheet.separator == "," and not rows[-1].is_open and not is_even_left:
        return "list"
    if width == 2 or (usual == 2 and is_even_left):
        return "table"
    for row in rows:  # a bad cell is a plainer cause than an unknown layout
        for text in row.cells:
            if text and not is_numeric(text, cells.declaration.symbols):
                cells.read(row, text)
    is_box = all(len(row.cells) == width or (row.is_open and not is_wrapped) for row in rows)
    is_triangle = all(len(a.cells) == len(b.cells) + 1 for a, b in pairwise(rows))
    if (is_box or is_triangle) and not is_even_left and _holds_only_values(cells):
        return "matrix"
    raise InvalidSamples(
        f"{len(rows)} rows of up to {width} cells without a header can be read in several ways. Name the "
        "columns with --columns (as in x,re,im), or pass --layout table (coordinates, then a value), "
        "rows (the same, turned), matrix (two variables), labelled (with coordinates at its edges) or list."
    )


def ambiguous_array() -> InvalidSamples:
    return InvalidSamples(
        "the first columns of this array look like coordinates. Pass --layout table if each row is a point "
        "and its value, or --layout matrix if all entries are values of two variables."
    )


def _is_axis(cells: Cells, texts: list[str]) -> bool:
    try:
        return is_even([cells.read(cells.sheet.rows[0], text) for text in texts])
    except PronyError:  # it is reported with its line once the layout is known
        return False


def _is_labelled(cells: Cells) -> bool:
    sheet = cells.sheet
    first, *rows = sheet.filled
    corner, *across = with_corner(first, rows, sheet.separator).cells
    if not len(across) + 1 == sheet.width > 2 or not all(across) or is_numeric(corner, cells.declaration.symbols):
        return False
    down = sheet.column(0)[1:]
    if "\\" in corner or (_is_axis(cells, across) and _is_axis(cells, down) and not repeats(down)):
        return True
    if not first.cells[0]:
        raise sheet.error(
            first,
            "the first cell is empty. Pass --layout labelled if the first row and column hold "
            "coordinates, or --layout matrix if a sample is missing. Under a header of numbers, choose columns as in "
            "--columns 2,3.",
        )
    return False


def _holds_only_values(cells: Cells) -> bool:
    """Whether nothing hints at coordinates, as a tall shape, an even edge or repeating columns would."""
    sheet = cells.sheet
    rows, width = sheet.filled, sheet.width
    if not 2 < len(rows) <= 4 * width:
        return False
    if any(row.is_open and not row.cells for row in sheet.rows if rows[0].line < row.line < rows[-1].line):
        return False
    enforce("samples", len(rows) * width, "the matrix has {} cells")
    if _is_axis(cells, rows[0].cells) or _is_axis(cells, sheet.column(width - 1)):
        return False
    return sum(repeats(list(filter(None, sheet.column(k)))) for k in range(width)) < 2


def _refuse_spaced_thousands(sheet: Sheet) -> None:
    lines = {" ".join(row.cells): row for row in sheet.filled}
    if not all(re.fullmatch(r"-?[0-9]{1,3}(?: [0-9]{3})*+(?:[.,][0-9]++)?", line) for line in lines):
        return
    is_ragged = len({len(row.cells) for row in lines.values()}) > 1
    for line, row in lines.items():
        if " 0" in line or (is_ragged and " " in line):
            raise sheet.error(
                row,
                f"{excerpt(line)} may be one number with its thousands set apart. Remove the spaces, "
                "or, if these are cells, pass --layout table or --layout list.",
            )
