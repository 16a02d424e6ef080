"""Recognise how a sheet is laid out, and refuse where two readings are plausible."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

from ..._limits import enforce
from ...errors import InvalidSamples, PronyError
from ..digits import excerpt
from ..samples import Samples
from ..values import Value
from .cells import Cells, is_numeric
from .columns import CHOOSE, Plan, counts_rows, plan_by_header, plan_by_option, plan_stored
from .declaration import Declaration
from .matrix import read_labelled, read_list, read_matrix, with_corner
from .options import Options
from .preamble import without_preamble
from .roles import Role, key_of, role_of
from .shape import is_dense, is_even, repeats
from .sheet import SPACES, Row, Sheet
from .table import read_table

_READERS = {"list": read_list, "matrix": read_matrix, "labelled": read_labelled}
_OTHERWISE = (
    "If the columns are not coordinates and then a value, name them with --columns "
    "(as in value,x or x,re,im), or pass --layout matrix or --layout list."
)


def read_sheet(sheet: Sheet, options: Options, declaration: Declaration) -> Samples:
    """Read rows that may start with titles and a header."""
    if declaration.is_stored and sheet.filled and not options.columns:
        header, *rows = sheet.filled
        stored = replace(sheet, rows=rows, header=header)
        if plan := plan_stored(stored, len(declaration.origin)):
            return read_table(stored, plan, options, declaration)
    return read_data(
        without_preamble(sheet, declaration.symbols, options.columns or ()), options, declaration
    )


def read_data(sheet: Sheet, options: Options, declaration: Declaration) -> Samples:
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
        layout = _recognise(Cells(sheet, options.decimal, declaration))
    if layout in _READERS:
        return _READERS[layout](Cells(sheet, options.decimal, declaration))
    if options.columns:
        return read_table(sheet, plan_by_option(sheet, options.columns), options, declaration)
    last = sheet.width - 1
    plan = plan_by_header(sheet) if sheet.header else Plan(list(range(last)), [last], is_guess=True)
    if options.layout == "table":
        return read_table(sheet, plan, options, declaration)
    return _read_with_doubt(sheet, plan, options, declaration)


def _read_with_doubt(sheet: Sheet, plan: Plan, options: Options, declaration: Declaration) -> Samples:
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
    except InvalidSamples as error:
        if plan.is_guess and plan.coordinates and ("uneven" in str(error) or "two values" in str(error)):
            raise InvalidSamples(f"{error} {_OTHERWISE}") from None
        raise
    if sheet.header and not plan.coordinates:
        name = sheet.header.cells[plan.values[0]]
        if role_of(name) is Role.COORDINATE and key_of(name) not in "yz" and is_even(list(samples.values())):
            raise InvalidSamples(
                f"the only column, {excerpt(name)}, looks like a coordinate. Add the values, "
                f"or pass --columns {plan.values[0] + 1} if these are the values."
            )
    is_sparse = not is_dense(samples) or 5 * (len(samples) + len(samples.missing)) < 3 * len(rows)
    if plan.is_guess and is_sparse:
        raise InvalidSamples(
            "read as coordinates and then a value, the rows would repeat or leave most of the grid empty. "
            f"Pass --layout table if that is right. {_OTHERWISE}"
        )
    return samples


def _has_named_rows(sheet: Sheet, declaration: Declaration) -> bool:
    rows = sheet.filled
    if sheet.header or not 1 < len(rows) < sheet.width - 1:
        return False
    return all(
        row.cells[0][:1].isalpha() and not is_numeric(row.cells[0], declaration.symbols) for row in rows
    )


def _transposed(sheet: Sheet, declaration: Declaration) -> Sheet:
    filled = sheet.filled
    enforce("matrix_entries", len(filled) * sheet.width, "there are {} cells")
    rows = [Row.of(k + 1, [row.cell(k) for row in filled]) for k in range(sheet.width)]
    is_named = not any(is_numeric(cell, declaration.symbols) for cell in rows[0].cells)
    separator = None if sheet.separator == SPACES else sheet.separator
    return Sheet(rows[is_named:], "column", separator, rows[0] if is_named else None)


def _with_index_header(sheet: Sheet) -> Sheet:
    """pandas heads a series with ",0", and R leaves the header of its row numbers out."""
    header, first = sheet.header, sheet.filled[0]
    if header is None and first.cells == ["", "0"] and sheet.width == 2 and len(sheet.filled) > 1:
        return replace(sheet, rows=sheet.filled[1:], header=first._replace(cells=["", "value"]))
    if (
        header
        and sheet.separator == SPACES
        and len(header.cells) == sheet.width - 1
        and counts_rows(sheet, 0)
    ):
        return replace(sheet, header=header._replace(cells=["", *header.cells]))
    return sheet


def _recognise(cells: Cells) -> str:
    """The layout of a sheet without a header."""
    sheet = cells.sheet
    rows, width = sheet.filled, sheet.width
    if len(rows) == 1:
        return "list"
    if width == 1:
        return "table"

    def numbers(texts: list[str]) -> list[Value]:
        try:
            return [cells.read(rows[0], text) for text in texts]
        except PronyError:  # it is reported with its line once the layout is known
            return []

    top = with_corner(rows[0], rows[1:], sheet.separator).cells
    left = sheet.column(0)
    if len(top) == width > 2 and not is_numeric(top[0], cells.declaration.symbols) and all(top[1:]):
        if is_even(numbers(top[1:])) and is_even(numbers(left[1:])) and not repeats(left[1:]):
            return "labelled"
        if top is rows[0].cells and "\\" in top[0]:
            return "labelled"
        if not top[0] and top is rows[0].cells:
            raise sheet.error(
                rows[0],
                "the first cell is empty. Pass --layout labelled if the first row and column hold "
                "coordinates, or --layout matrix if a sample is missing.",
            )
    usual = sorted(len(row.cells) for row in rows)[len(rows) // 2]
    if len(rows) > usual > 2 and all(repeats(sheet.column(k)) for k in range(usual - 1)):
        return "table"
    is_wrapped = all(row.is_open and all(row.cells) for row in rows[:-1])
    is_triangle = all(len(a.cells) == len(b.cells) + 1 for a, b in pairwise(rows)) and len(rows) > 2
    is_even_left = is_even(numbers(left))
    if is_wrapped and sheet.separator == "," and not rows[-1].is_open and not is_even_left:
        return "list"
    if width == 2 or (usual == 2 and is_even_left):
        return "table"
    for row in rows:  # a bad cell is a plainer cause than an unknown layout
        for text in row.cells:
            if text and not is_numeric(text, cells.declaration.symbols):
                cells.read(row, text)
    is_full = all(len(row.cells) == width or (row.is_open and not is_wrapped) for row in rows)
    has_gap = any(
        row.is_open and not row.cells for row in sheet.rows if rows[0].line < row.line < rows[-1].line
    )
    if (is_full or is_triangle) and 2 < len(rows) <= 4 * width and not has_gap:
        enforce("samples", len(rows) * width, "the matrix has {} cells")
        has_axis = is_even_left or is_even(numbers(top)) or is_even(numbers(sheet.column(width - 1)))
        repeating = sum(repeats(list(filter(None, sheet.column(k)))) for k in range(width))
        if not has_axis and repeating < 2:
            return "matrix"
    raise InvalidSamples(
        f"{len(rows)} rows of up to {width} cells without a header can be read in several ways. Name the "
        "columns with --columns (as in x,re,im), or pass --layout table (coordinates, then a value), "
        "rows (the same, turned), matrix (two variables), labelled (with coordinates at its edges) or list."
    )
