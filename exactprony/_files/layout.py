"""Send a sheet to the reader of its layout, and refuse a reading that nothing supports."""

from __future__ import annotations

import re
from dataclasses import replace

from .._base.digits import excerpt
from .._base.limits import enforce
from .._samples.roles import Role, key_of, role_of
from .._samples.samples import SampleSet
from .._samples.shape import is_compact, is_even, repeats
from ..errors import InvalidSamples, PronyError
from .cells import Cells, is_numeric
from .columns import CHOOSE, Plan, counts_rows, plan_by_header, plan_by_option, plan_stored
from .declaration import Declaration
from .matrix import read_labelled, read_list, read_matrix
from .options import Options
from .preamble import without_preamble
from .recognition import recognise
from .sheet import SPACES, Row, Sheet
from .table import read_table

_READERS = {"list": read_list, "matrix": read_matrix, "labelled": read_labelled}
_OTHERWISE = (
    "If the columns are not coordinates and then a value, name them with --columns "
    "(as in value,x or x,re,im), or pass --layout matrix or --layout list."
)


def read_sheet(sheet: Sheet, options: Options, declaration: Declaration) -> SampleSet:
    """Read rows that may start with titles and a header."""
    if declaration.is_stored and sheet.filled and not options.columns:
        header, *rows = sheet.filled
        stored = replace(sheet, rows=rows, header=header)
        if plan := plan_stored(stored, len(declaration.origin)):
            return read_table(stored, plan, options, declaration)
    return read_data(without_preamble(sheet, declaration.symbols, options.columns or ()), options, declaration)


def read_data(sheet: Sheet, options: Options, declaration: Declaration) -> SampleSet:
    """Read rows that are all data."""
    if not sheet.filled:
        raise InvalidSamples("there are no samples. Give at least one number.")
    if options.layout == "rows" or (options.layout is None and _has_named_rows(sheet, declaration)):
        sheet = _transposed(sheet, declaration)
        options = replace(options, layout="table")
        if not sheet.filled:
            raise InvalidSamples("there are no samples. Give at least one number.")
    sheet = _with_index_header(sheet)
    layout = options.layout
    if layout is None and options.columns is None and sheet.header is None:
        layout = recognise(Cells(sheet, options.decimal, declaration))
    if layout in _READERS:
        return _READERS[layout](Cells(sheet, options.decimal, declaration))
    if options.columns:
        return read_table(sheet, plan_by_option(sheet, options.columns), options, declaration)
    last = sheet.width - 1
    plan = plan_by_header(sheet) if sheet.header else Plan(list(range(last)), [last], is_guess=True)
    if options.layout == "table":
        return read_table(sheet, plan, options, declaration)
    return _read_with_doubt(sheet, plan, options, declaration)


def _read_with_doubt(sheet: Sheet, plan: Plan, options: Options, declaration: Declaration) -> SampleSet:
    """Read a table whose columns nobody vouched for, and check that its coordinates look the part."""
    rows = sheet.filled
    if len(plan.coordinates) > 1 and len(rows) > 2:
        enforce("variables", len(plan.coordinates), "the samples have {} variables")
        for column in plan.coordinates:
            if not repeats(sheet.column(column)):
                raise InvalidSamples(
                    f"column {column + 1} differs in every row, so it is hardly one of "
                    f"{len(plan.coordinates)} coordinates. {CHOOSE} For a matrix, pass --layout matrix."
                )
    try:
        samples = read_table(sheet, plan, options, declaration)
    except PronyError as error:
        if plan.is_guess and re.search("uneven|two values|coordinates span", str(error)):
            raise type(error)(f"{error} {_OTHERWISE}") from None
        raise
    if sheet.header and not plan.coordinates:
        name = sheet.header.cells[plan.values[0]]
        if role_of(name) is Role.COORDINATE and key_of(name) not in "yz" and is_even(list(samples.values())):
            raise InvalidSamples(
                f"the only column, {excerpt(name)}, looks like a coordinate. Add the values, "
                f"or pass --columns {plan.values[0] + 1} if these are the values."
            )
    is_sparse = not is_compact(samples) or 5 * (len(samples) + len(samples.missing)) < 3 * len(rows)
    if plan.is_guess and is_sparse:
        raise InvalidSamples(
            "read as coordinates and then a value, the rows would repeat or leave gaps in the grid. "
            f"Pass --layout table if that is right. {_OTHERWISE}"
        )
    return samples


def _has_named_rows(sheet: Sheet, declaration: Declaration) -> bool:
    rows = sheet.filled
    if sheet.header or not 1 < len(rows) < sheet.width - 1:
        return False
    return all(row.cells[0][:1].isalpha() and not is_numeric(row.cells[0], declaration.symbols) for row in rows)


def _transposed(sheet: Sheet, declaration: Declaration) -> Sheet:
    filled = sheet.filled
    enforce("matrix_entries", len(filled) * sheet.width, "there are {} cells")
    rows = [Row.of(k + 1, [row.cell(k) for row in filled]) for k in range(sheet.width)]
    is_named = not any(is_numeric(cell, declaration.symbols) for cell in rows[0].cells)
    separator = None if sheet.separator == SPACES else sheet.separator
    return Sheet(rows[is_named:], "column", separator, rows[0] if is_named and rows[0].cells else None)


def _with_index_header(sheet: Sheet) -> Sheet:
    """pandas heads a series with ",0", and R leaves the header of its row numbers out."""
    header, first = sheet.header, sheet.filled[0]
    if header is None and first.cells == ["", "0"] and sheet.width == 2 and len(sheet.filled) > 1:
        return replace(sheet, rows=sheet.filled[1:], header=first._replace(cells=["", "value"]))
    if header and sheet.separator == SPACES and len(header.cells) == sheet.width - 1 and counts_rows(sheet, 0):
        return replace(sheet, header=header._replace(cells=["", *header.cells]))
    return sheet
