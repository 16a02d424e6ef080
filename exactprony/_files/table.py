"""Samples from a table with one sample a row."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import numpy as np
import sympy

from .._base.digits import excerpt
from .._base.indices import Indices
from .._base.limits import enforce
from .._base.parser import complex_value
from .._base.values import Value
from .._samples.assembly import at_points, on_grid
from .._samples.grid import Grid
from .._samples.samples import SampleSet
from ..errors import InvalidSamples
from .cells import Cells
from .codec import decode_point
from .columns import Plan
from .declaration import Declaration
from .options import Options
from .sheet import SPACES, Row, Sheet


def read_table(sheet: Sheet, plan: Plan, options: Options, declaration: Declaration) -> SampleSet:
    enforce("variables", len(plan.coordinates), "the samples have {} variables")
    cells = Cells(sheet, options.decimal, declaration, plan.coordinates + plan.values)
    rows = sheet.filled if plan.coordinates else _counted_rows(sheet, options)
    _check_widths(sheet, rows)
    values = [_value(cells, row, plan.values) for row in rows]
    columns = [read_coordinates(cells, [(row, row.cell(k)) for row in rows]) for k in plan.coordinates]
    names = plan.names if plan.names and all(plan.names) else None
    if names and len(set(names)) < len(names):
        raise InvalidSamples("two coordinates have one name. Rename one, or choose columns with --columns.")
    if not columns:
        return read_counted(np.arange(len(rows))[:, None], values, declaration)
    return at_points(
        columns,
        values,
        lambda place: sheet.place(rows[place]),
        origin=decode_point(declaration.origin, declaration),
        step=decode_point(declaration.step, declaration),
        names=names,
        sort=True,
    )


def read_counted(indices: Indices, values: list[Value], declaration: Declaration) -> SampleSet:
    """Samples whose places in the file are their points."""
    origin, step = (decode_point(texts, declaration) for texts in (declaration.origin, declaration.step))
    return on_grid(Grid.of(indices.shape[1], origin, step), indices, values)


def read_coordinates(cells: Cells, texts: list[tuple[Row, str]]) -> list[Value]:
    # A file's type is that of its values; coordinates are read as they are printed.
    reader = Cells(cells.sheet, cells.decimal, replace(cells.declaration, type="text"))
    known: dict[str, Value] = {}
    for row, text in texts:
        if not text:
            raise cells.sheet.error(row, "a coordinate is empty. Fill it in, or delete the row.")
        if text not in known:
            known[text] = reader.read(row, text)
    return [known[text] for _, text in texts]


def _counted_rows(sheet: Sheet, options: Options) -> list[Row]:
    """Without coordinates a row's place is its point, so an empty row shifts all that follow."""
    filled = [place for place, row in enumerate(sheet.rows) if row.cells]
    rows = sheet.rows[: filled[-1] + 1] if filled else []
    if options.layout == "table":
        return rows
    is_double_spaced = len(filled) > 2 and all(b - a == 2 for a, b in pairwise(filled))
    if is_double_spaced and not any(row.is_open for row in rows if not row.cells):
        return sheet.filled
    for row in rows:
        if not row.cells and not row.is_open:
            raise sheet.error(
                row,
                "this empty line may be a missing sample or mere spacing. Pass --layout table to count "
                "it as missing, or --layout list to skip it.",
            )
    return rows


def _check_widths(sheet: Sheet, rows: list[Row]) -> None:
    if sheet.header:
        width, source = len(sheet.header.cells), "the header"
    else:
        lengths = Counter(len(row.cells) for row in rows if row.cells)
        width, source = max(lengths, key=lambda n: (lengths[n], n), default=0), "most rows"
        if sheet.separator != SPACES and any(row.is_open and len(row.cells) == width for row in rows):
            width = max(lengths)
    for row in rows:
        # Between spaces, nothing shows which cell of a short row is the empty one.
        is_short = sheet.separator == SPACES and 0 < len(row.cells) < width > 2
        if len(row.cells) > width or is_short:
            raise sheet.error(
                row,
                f"{excerpt((sheet.separator or ', ').join(row.cells))} has {len(row.cells)} cells, against "
                f"{width} in {source}. Give each row one cell for each column, and quote decimal commas.",
            )


def _value(cells: Cells, row: Row, columns: list[int]) -> Value:
    if len(columns) == 1:
        return cells.read(row, row.cell(columns[0]))
    real, imag = (cells.read(row, row.cell(k)) for k in columns)
    if real is None and imag is None:
        return None
    if real is None or imag is None:
        raise cells.sheet.error(row, "one part of the value is empty. Write 0 there, or empty both.")
    if all(isinstance(part, (float, np.floating)) for part in (real, imag)):
        return real + 1j * imag if isinstance(real, np.floating) else complex(real, imag)
    if not all(isinstance(part, (int, Fraction, Decimal, sympy.Expr)) for part in (real, imag)):
        raise cells.sheet.error(row, "the parts of the value are not real numbers of one type. Correct them.")
    return complex_value(real, imag)
