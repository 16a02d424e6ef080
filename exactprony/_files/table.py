"""The table of a file, with one sample a row."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from .._base.digits import excerpt
from .._base.limits import enforce
from .._samples.assembly import Measurements, complex_values
from .._samples.roles import unescape_name
from .._samples.samples import SampleSet, Source
from .._samples.shape import Entries
from .._samples.table import Plan, Table
from .._samples.times import in_seconds
from .cells import Cells
from .codec import as_declared, declared_grid
from .declaration import Declaration
from .options import Options
from .sheet import SPACES, Row, Sheet


class SheetTable(Table):
    choose = (
        "Choose the coordinates and then the value with --columns, as in 1,3 or 1,re=2,im=3. "
        "For a matrix, pass --layout matrix."
    )
    otherwise = (
        "Pass --layout table to take the columns as they stand. If they are not coordinates and then a value, "
        "name them with --columns (as in value,x or x,re,im), or pass --layout matrix or --layout list."
    )

    def __init__(self, sheet: Sheet, options: Options, declaration: Declaration) -> None:
        self.sheet, self.options, self.declaration = sheet, options, declaration
        self.names = list(map(unescape_name, sheet.header.cells)) if sheet.header else []
        self.width = sheet.width

    @property
    def stored(self) -> Plan | None:
        """The columns as `write_samples` left them, whatever their names; None if they were rearranged."""
        dim = len(self.declaration.origin) * self.declaration.is_stored
        if not dim or self.options.columns or self.options.sigma or self.names[dim:] not in (["value"], ["re", "im"]):
            return None
        return Plan(list(range(dim)), list(range(dim, len(self.names))), self.names)

    def cells(self, column: int) -> Entries:
        return self.sheet.column(column)

    def samples(self, plan: Plan, origin: object = None, step: object = None) -> SampleSet:
        return as_declared(super().samples(plan, *declared_grid(self.declaration)), self.declaration)

    def reader(self, plan: Plan) -> Cells:
        columns = [k for k in (*plan.coordinates, *plan.values, plan.sigma) if k is not None]
        return Cells(self.sheet, self.options.decimal, self.declaration, columns)

    def read(self, plan: Plan) -> Measurements:
        sheet = self.sheet
        rows = sheet.filled if plan.coordinates else self._counted_rows()
        enforce("samples", len(rows), "there are {} samples")
        cells = self.reader(plan)
        _check_widths(sheet, rows)

        def locate(place: int) -> str:
            return sheet.place(rows[place])

        parts = [[cells.read(row, row.cell(k)) for row in rows] for k in plan.values]
        axes = [
            in_seconds(sheet.column(k), locate)
            if self.is_time(k)
            else (cells.coordinates([(row, row.cell(k)) for row in rows]), None)
            for k in plan.coordinates
        ]
        printed = Cells(sheet, cells.decimal, replace(self.declaration, type="text"))
        return Measurements(
            parts[0] if len(parts) == 1 else complex_values(parts[0], parts[1], locate),
            locate,
            [column for column, _ in axes],
            [epoch for _, epoch in axes],
            plan.coordinate_names,
            sigma=None if plan.sigma is None else [printed.read(row, row.cell(plan.sigma)) for row in rows],
            source=Source.of_rows(len(rows), is_keyed=True, is_hidden=True),
        )

    def _counted_rows(self) -> list[Row]:
        """Without coordinates a row's place is its point, so an empty row shifts all that follow."""
        sheet = self.sheet
        filled = [place for place, row in enumerate(sheet.rows) if row.cells]
        rows = sheet.rows[: filled[-1] + 1] if filled else []
        if self.options.layout == "table":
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
