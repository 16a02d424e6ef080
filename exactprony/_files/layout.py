"""Send a sheet to the reader of its layout."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

from .._base.limits import enforce
from .._samples.samples import SampleSet
from .._samples.times import is_time
from ..errors import InvalidSamples
from .cells import Cells, is_numeric
from .declaration import Declaration
from .matrix import read_labelled, read_list, read_matrix
from .options import Options
from .preamble import without_preamble, without_settings, without_side_notes
from .recognition import recognise
from .sheet import SPACES, Row, Sheet
from .table import SheetTable

Content = SheetTable | SampleSet  # the columns of a table are yet to be chosen
_READERS = {"list": read_list, "matrix": read_matrix, "labelled": read_labelled}


def read_sheet(sheet: Sheet, options: Options, declaration: Declaration) -> Content:
    """Read rows that may start with titles and a header."""
    if declaration.is_stored and sheet.filled:
        header, *rows = sheet.filled
        if (table := SheetTable(replace(sheet, rows=rows, header=header), options, declaration)).stored:
            return table
    sheet, scale = without_settings(without_side_notes(sheet), declaration.symbols)
    sheet = without_preamble(sheet, declaration.symbols, options.columns or ())
    return read_data(_with_pandas_header(sheet, options), options, replace(declaration, scale=scale))


def read_data(sheet: Sheet, options: Options, declaration: Declaration) -> Content:
    """Read rows that are all data."""
    if sheet.filled and (options.layout == "rows" or (options.layout is None and _has_named_rows(sheet, declaration))):
        sheet, options = _transposed(sheet, declaration), replace(options, layout="table")
    if not sheet.filled:
        raise InvalidSamples("there are no samples. Give at least one number.")
    first = sheet.filled[0]
    if (
        sheet.header is None and first.cells == ["", "0"] and sheet.width == 2 and len(sheet.filled) > 1
    ):  # a pandas Series
        sheet = replace(sheet, rows=sheet.filled[1:], header=first._replace(cells=["", "value"]))
    layout = options.layout
    if not (layout or options.columns or options.sigma or sheet.header or any(map(is_time, first.cells))):
        layout = recognise(Cells(sheet, options.decimal, declaration))
    if layout in _READERS:
        return _READERS[layout](Cells(sheet, options.decimal, declaration))
    return SheetTable(sheet, options, declaration)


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


def _with_pandas_header(sheet: Sheet, options: Options) -> Sheet:
    """pandas heads unnamed columns with 0, 1. Above floats as Python prints them, that may be no sample."""
    first, *rows = sheet.filled
    has_index = not first.cells[0]
    if sheet.header or first.cells[has_index:] != list(map(str, range(sheet.width - has_index))):
        return sheet
    if options.columns and (has_index or "0" in options.columns):
        return replace(sheet, rows=[row for row in sheet.rows if row.line > first.line], header=first)
    if has_index or sheet.width > 2:
        return sheet
    texts = [text for row in rows for text in row.cells]
    if options.layout or options.columns or len(rows) < 3 or not all(map(_is_python_float, texts)):
        return sheet
    # Programs that write 0 for zero rarely write 17 digits, never 2.0, and their samples start without a jump.
    lines = [[complex(row.cell(k) or 0) for row in (first, *rows)] for k in range(sheet.width)]
    bends = [[abs(b - a) for a, b in pairwise(b - a for a, b in pairwise(line))] for line in lines]
    if any(text.endswith((".0", ")")) or len(text) > 17 for text in texts) or any(x[0] > 2 * max(x[1:]) for x in bends):
        names = ",".join(first.cells)
        raise sheet.error(
            first,
            f"{names} may be the header that pandas writes, or the first sample. "
            f"Pass --columns {names} for a header, or --layout table for a sample.",
        )
    return sheet


def _is_python_float(text: str) -> bool:
    try:
        return repr(complex(text) if "j" in text else float(text)) == text
    except ValueError:
        return False
