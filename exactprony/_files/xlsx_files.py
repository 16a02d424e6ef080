"""Excel workbooks, through openpyxl."""

from __future__ import annotations

import io
import warnings
import zipfile
from decimal import Decimal
from typing import Any

from .._base.digits import excerpt
from .._base.limits import enforce
from ..errors import InvalidSamples, PronyError
from .cells import is_numeric
from .options import Options
from .sheet import Row, Sheet
from .splitting import is_comment

MAGIC = b"PK\x03\x04"


def load_sheet(data: bytes, options: Options) -> Sheet:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            enforce("file_bytes", sum(x.file_size for x in archive.infolist()), "unpacked, it has {} bytes")
            if not any(name.startswith("xl/") for name in archive.namelist()):
                raise InvalidSamples(
                    "this archive is no .xlsx workbook. Unpack it, or save the samples as .xlsx, .npy or CSV."
                )
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            return _load(data, options)
    except PronyError:
        raise
    except Exception as error:  # zipfile, the XML parser and openpyxl each raise their own kinds
        raise InvalidSamples("this workbook is damaged. Save it again, or export it as CSV.") from error


def _load(data: bytes, options: Options) -> Sheet:
    try:
        import openpyxl
    except ImportError:
        raise PronyError(
            "reading .xlsx needs openpyxl, the extra xlsx. Run `pip install openpyxl`, or export the sheet as CSV."
        ) from None
    results, formulas = (
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)
    )
    page = _choose(results.worksheets, options.sheet)
    rows, comments, count = [], [], 0
    for number, (cells, sources) in enumerate(zip(_rows(page), _rows(formulas[page.title])), 1):
        count += len(cells) + 1
        enforce("samples", count // 2, "the sheet has over {} pairs of cells")
        if any(x.value is None and x.data_type == "n" and y.data_type == "f" for x, y in zip(cells, sources)):
            raise InvalidSamples(
                f"row {number}: a formula has no stored result. Open the file in a spreadsheet and save it."
            )
        row = Row.of(number, [_text(cell.value, options.decimal) for cell in cells] or [""])
        if row.cells and is_comment(row.cells[0]):
            comments.append(Row.of(number, [row.cells[0].lstrip("#%/!"), *row.cells[1:]]))
        else:
            rows.append(row)
    return Sheet(rows, "row", comments=comments)


def _rows(page: Any) -> Any:
    page.reset_dimensions()  # some programs state a wrong size, which would cut the data off
    return page.iter_rows()


def _choose(pages: list[Any], wanted: str | int | None) -> Any:
    listed = ", ".join(excerpt(page.title) for page in pages[:20])
    if wanted is None:
        visible = [page for page in pages if page.sheet_state == "visible"]
        filled = [page for page in visible if _has_numbers(page)] or visible
        if len(filled) > 1 and _has_numbers(filled[0]):
            raise InvalidSamples(f"several sheets hold numbers. Choose among {listed} with --sheet.")
        return filled[0]
    by_name = {page.title.casefold(): page for page in pages} if isinstance(wanted, str) else {}
    page = ({str(k): page for k, page in enumerate(pages, 1)} | by_name).get(str(wanted).casefold())
    if page is None:
        raise InvalidSamples(f"there is no sheet {wanted!r}. Give --sheet a number from 1, or one of {listed}.")
    return page


def _has_numbers(page: Any) -> bool:
    for number, row in enumerate(_rows(page)):
        if any(is_numeric(_text(cell.value, None)) for cell in row):
            return True
        if number > 2**20:  # Excel's last row
            break
    return False


def _text(entry: Any, decimal: str | None) -> str:
    if type(entry) is int and abs(entry) > 2**53:  # a spreadsheet has rounded it
        text = f"{Decimal(entry):e}"
    elif type(entry) is float:
        text = repr(entry)
    else:
        return "" if entry is None else str(entry)
    return text.replace(".", decimal or ".")
