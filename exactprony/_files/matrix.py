"""Samples from cells that all hold values: lists and matrices."""

from __future__ import annotations

import numpy as np

from .._base.indices import as_array
from .._base.limits import enforce
from .._samples.assembly import at_points
from .._samples.samples import SampleSet
from .cells import Cells
from .codec import decode_point
from .sheet import SPACES, Row
from .table import read_coordinates, read_counted


def read_list(cells: Cells) -> SampleSet:
    """All cells in reading order, as one variable."""
    texts = [(row, text) for row in cells.sheet.rows for text in row.cells]
    if texts and texts[-1][1] in ("...", "…"):
        texts.pop()
    enforce("samples", len(texts), "there are {} samples")
    values = [cells.read(row, text) for row, text in texts]
    return read_counted(np.arange(len(values))[:, None], values, cells.declaration)


def read_matrix(cells: Cells) -> SampleSet:
    """Rows along the first variable and columns along the second. A row of empty cells counts."""
    sheet = cells.sheet
    filled = sheet.filled
    rows = [row for row in sheet.rows if (row.cells or row.is_open) and filled[0].line <= row.line <= filled[-1].line]
    width = sheet.width
    enforce("samples", len(rows) * width, "the matrix has {} cells")
    places = [(i, j) for i, row in enumerate(rows) for j in range(width if row.is_open else len(row.cells))]
    values = [cells.read(rows[i], rows[i].cell(j)) for i, j in places]
    return read_counted(as_array(places, 2), values, cells.declaration)


def read_labelled(cells: Cells) -> SampleSet:
    """A matrix with the first coordinate down its left side and the second along its top."""
    sheet = cells.sheet
    top, *rows = sheet.filled
    top = with_corner(top, rows, sheet.separator)
    width = len(top.cells)
    enforce("samples", len(rows) * width, "the matrix has {} cells")
    for row in rows:
        if len(row.cells) > width:
            raise sheet.error(row, f"there are more cells than labels at {sheet.place(top)}. Label each column.")
    across = read_coordinates(cells, [(top, text) for text in top.cells[1:]])
    down = read_coordinates(cells, [(row, row.cells[0]) for row in rows])
    values = [cells.read(row, row.cell(k)) for row in rows for k in range(1, width)]
    names = [name.strip() for name in top.cells[0].replace("/", "\\").split("\\")]
    return at_points(
        [[x for x in down for _ in across], across * len(down)],
        values,
        lambda place: f"{sheet.place(rows[place // len(across)])}, column {place % len(across) + 2}",
        origin=decode_point(cells.declaration.origin, cells.declaration),
        step=decode_point(cells.declaration.step, cells.declaration),
        names=names if len(set(names)) == len(names) == 2 and all(names) else None,
        sort=True,
    )


def with_corner(top: Row, rows: list[Row], separator: str | None) -> Row:
    """Between spaces, an empty corner leaves the top row one cell short."""
    if separator == SPACES and rows and len(top.cells) == len(rows[0].cells) - 1:
        return top._replace(cells=["", *top.cells])
    return top
