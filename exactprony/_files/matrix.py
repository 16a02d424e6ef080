"""Samples from cells that all hold values: lists and matrices."""

from __future__ import annotations

from .._base.limits import enforce
from .._base.values import Value
from .._samples.assembly import Measurements, at_points
from .._samples.inputs import as_samples
from .._samples.samples import SampleSet
from .cells import Cells
from .codec import as_declared, declared_grid
from .declaration import Declaration
from .sheet import SPACES, Row


def read_counted(values: list[Value], declaration: Declaration, dim: int | None = None) -> SampleSet:
    """Samples whose places in nested lists are their points."""
    origin, step = declared_grid(declaration)
    return as_declared(as_samples(values, dim=dim, origin=origin, step=step), declaration)


def read_list(cells: Cells) -> SampleSet:
    """All cells in reading order, as one variable."""
    texts = [(row, text) for row in cells.sheet.rows for text in row.cells]
    if texts and texts[-1][1] in ("...", "…"):
        texts.pop()
    enforce("samples", len(texts), "there are {} samples")
    return read_counted([cells.read(row, text) for row, text in texts], cells.declaration)


def read_matrix(cells: Cells) -> SampleSet:
    """Rows along the first variable and columns along the second. A row of empty cells counts."""
    sheet = cells.sheet
    filled = sheet.filled
    rows = [row for row in sheet.rows if (row.cells or row.is_open) and filled[0].line <= row.line <= filled[-1].line]
    width = sheet.width
    enforce("samples", len(rows) * width, "the matrix has {} cells")
    values = [[cells.read(row, row.cell(j)) for j in range(width if row.is_open else len(row.cells))] for row in rows]
    return read_counted(values, cells.declaration, 2)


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
    across = cells.coordinates([(top, text) for text in top.cells[1:]])
    down = cells.coordinates([(row, row.cells[0]) for row in rows])
    values = [cells.read(row, row.cell(k)) for row in rows for k in range(1, width)]
    names = [name.strip() for name in top.cells[0].replace("/", "\\").split("\\")]
    measured = Measurements(
        values,
        lambda place: f"{sheet.place(rows[place // len(across)])}, column {place % len(across) + 2}",
        [[x for x in down for _ in across], list(across) * len(down)],
        names=names if len(set(names)) == len(names) == 2 and all(names) else None,
    )
    return at_points(measured, *declared_grid(cells.declaration), sort=True)


def with_corner(top: Row, rows: list[Row], separator: str | None) -> Row:
    """Between spaces, an empty corner leaves the top row one cell short."""
    if separator == SPACES and rows and len(top.cells) == len(rows[0].cells) - 1:
        return top._replace(cells=["", *top.cells])
    return top
