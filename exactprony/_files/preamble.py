"""Where the data start, and which line above them is the header.

Only lines above the data are ever skipped, and none that may be a sample with a slip in it.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise

from .._base.digits import excerpt
from .._base.parser import names_in, plain
from .._samples.roles import Role, role_of
from .._samples.shape import are_row_numbers
from .._samples.times import is_time
from ..errors import InvalidSamples
from .cells import is_numeric
from .sheet import SPACES, Row, Sheet

_NUMBER_WITH_SLIP = re.compile(r"[^\w\s]*+[0-9]\S*+(?: \S{1,3})?")
_SETTING = re.compile(
    r"(?:^|(?<=[,;\t])) *+(?:(?P<start>start(?:\W?time)?|[tx]0|x\W?(?:zero|org|origin|start))"
    r"|(?P<step>(?:[tx]\W?)?inc(?:r|rement)?|sampl(?:e|ing)\W?(?:interval|period))|d[tx]|delta\W?[tx])"
    r"(?: *+[(\[](?P<named>[mµμunp]?)s[)\]])?[\s:=,;]++(?P<number>[-+]?[0-9]++(?:[.,][0-9]++)?(?:e[-+]?[0-9]++)?)"
    r"(?: ?(?P<prefix>[mµμunp]?)s)? *+(?=$|[,;\t])",
    re.IGNORECASE,
)
_PREFIXES = {"": 0, "m": -3, "u": -6, "μ": -6, "n": -9, "p": -12}


def without_settings(sheet: Sheet, symbols: Collection[str]) -> tuple[Sheet, tuple[str, str] | None]:
    """Take an instrument's start and increment from above the data, as text for a number of seconds.

    Each stands after its name, or below it in a column that has no data.
    """
    numbers = (k for k, row in enumerate(sheet.rows) if row.cells and _numeric_count(row, symbols) == len(row.cells))
    above = [list(row.cells) for row in sheet.rows[: next(numbers, 0)]]
    found, gap = [], " " if sheet.separator == SPACES else "\t"
    width = len(sheet.filled[-1].cells) if above else 0
    for names, below in pairwise(above):
        for k in range(width, min(len(names), len(below))):
            if match := _SETTING.fullmatch(f"{names[k]}={below[k]}"):
                found.append(match)
                names[k] = below[k] = ""
    for cells in [*above, *(list(row.cells) for row in sheet.comments[:100])]:
        if matches := list(_SETTING.finditer(gap.join(cells))):
            found += matches
            cells[:] = _SETTING.sub("", gap.join(cells)).split(gap)
    found.sort(key=lambda x: (x["start"] or "").casefold() == "start")  # beside an X origin, it numbers a sample
    start, step = (next((x for x in found if bool(x["start"]) == is_start), None) for is_start in (True, False))
    if not step or not (start or step["step"]):  # a lone dt may be anything
        return sheet, None
    rows = [Row.of(row.line, cells)._replace(is_open=False) for row, cells in zip(sheet.rows, above)]
    return replace(sheet, rows=rows + sheet.rows[len(rows) :]), (_seconds(start) if start else "0", _seconds(step))


def _seconds(setting: re.Match[str]) -> str:
    power = _PREFIXES[(setting["prefix"] or setting["named"] or "").casefold()]
    return f"{setting['number'].replace(',', '.')}*10**({power})"


def without_preamble(sheet: Sheet, symbols: Collection[str], named: Collection[str]) -> Sheet:
    """The rows of data, with their header if there is one. `named` are the names that --columns gives."""
    rows = _with_times_as_numbers(sheet.filled)
    start = _first_data(rows, symbols)
    width = Counter(len(row.cells) for row in rows[start : start + 1000]).most_common(1)[0][0]
    widths = {width, max(len(row.cells) for row in rows[start:])}
    # Rows that mix numbers and text are data if they lie under a header or have the shape of data.
    top = start
    while top and _numeric_count(rows[top - 1], symbols):
        top -= 1
    if top < start and _find_header(sheet, rows[:top], widths | {len(rows[top].cells)}, named):
        start, widths = top, widths | {len(rows[top].cells)}
    while start > top and _resembles_data(rows[start - 1], widths, symbols):
        start -= 1
    if widths == {1} and start and _is_first_value(sheet, rows[start - 1], rows[start:], named):
        start -= 1
    header = _find_header(sheet, rows[:start], widths, named) if start == top or widths == {1} else None
    first = rows[start].line
    if header and sheet.separator == SPACES and len(header.cells) > 2 and not named:
        is_apart = first > header.line + 1 or start + 1 == len(rows)
        if is_apart and not _is_known(header.cells):  # a title with as many words as there are columns
            header = None
    if header is None:
        header = _commented_header(sheet, first, widths, named)
    if start and sheet.separator == SPACES and _lacks_name_of_index(names := header or rows[start - 1], rows[start:]):
        header = names._replace(cells=["", *names.cells])
    # In one column, a quoted empty cell above the first number is a missing sample.
    above = rows[start - 1].line if start else 0
    kept = [row for row in sheet.rows if row.line >= first or (row.line > above and row.is_open and header)]
    return _without_margin(replace(sheet, rows=kept, header=header))


def _lacks_name_of_index(top: Row, rows: list[Row]) -> bool:
    """pandas and R number the rows of a table that they print, and give that column no name."""
    is_one_short = 1 < len(top.cells) == max(len(row.cells) for row in rows) - 1
    return is_one_short and not any(map(is_numeric, top.cells)) and are_row_numbers([row.cells[0] for row in rows])


def without_side_notes(sheet: Sheet) -> Sheet:
    """Some oscilloscopes write their settings to the left of the first rows, beyond an empty column."""
    rows = sheet.filled
    margin = next(k for k, cell in enumerate(rows[-1].cells) if cell) if rows else 0
    if margin < 2 or not rows[0].cells[0] or is_numeric(rows[0].cells[0]) or any(row.cell(margin - 1) for row in rows):
        return sheet
    return replace(sheet, rows=[row._replace(cells=row.cells[margin:]) for row in sheet.rows])


def _with_times_as_numbers(rows: list[Row]) -> list[Row]:
    """A date is a title, unless the last row has one in the same column."""
    columns = [k for k, cell in enumerate(rows[-1].cells) if is_time(cell)] if rows else []
    if not columns or len(rows[-1].cells) + rows[-1].is_open < 2:
        return rows
    return [r._replace(cells=["0" if k in columns and is_time(x) else x for k, x in enumerate(r.cells)]) for r in rows]


def _numeric_count(row: Row, symbols: Collection[str]) -> int:
    cells = [cell for cell in row.cells if cell]
    numeric = [cell for cell in cells if is_numeric(cell, symbols)]
    is_units = len(row.cells) > 1 and set(numeric) == {"-"}
    return 0 if is_units else len(numeric)


def _first_data(rows: list[Row], symbols: Collection[str]) -> int:
    """The first row of numbers alone, or else the last that has a number."""
    found = last = None
    for place, row in enumerate(rows):
        if found is not None and place > found + 50:
            break
        count = _numeric_count(row, symbols)
        if found is not None:
            # A lone number above a header, such as a year or a count, is a title.
            if not count and _is_known(row.cells) and len(row.cells) > 1 and place + 1 < len(rows):
                found = None
            elif count == len(row.cells) > 1:
                break
        elif count == sum(map(bool, row.cells)):
            found = place
            if len(row.cells) > 1:
                break
        last = place if count else last
    if found is None and last is None:
        where = f" {excerpt(' '.join(rows[-1].cells))} is text." if rows else ""
        raise InvalidSamples(f"there are no samples.{where} Give at least one number.")
    return found if found is not None else last or 0


def _resembles_data(row: Row, widths: set[int], symbols: Collection[str]) -> bool:
    if len(row.cells) in widths or is_numeric(row.cells[0], symbols):
        return True
    return max(widths) > 2 and 2 * _numeric_count(row, symbols) > len(row.cells)


def _is_first_value(sheet: Sheet, row: Row, data: list[Row], named: Collection[str]) -> bool:
    """In one column, no shape tells a header from the first value."""
    text = " ".join(row.cells)
    if text in named:
        return False
    if text in tuple("eEiIjJ"):
        if any(text in names_in(other.cells[0]) for other in data[:100]):
            return True
        raise sheet.error(
            row,
            f"{text} may be a header or the first value. Pass --columns {text} for a header, "
            f"or write the value as 1*{text}.",
        )
    return _NUMBER_WITH_SLIP.fullmatch(plain(text)) is not None


def _is_known(names: list[str]) -> bool:
    roles = [role_of(name) for name in names if name]
    return bool(roles) and 2 * sum(role is not None for role in roles) > len(roles)


def _find_header(sheet: Sheet, above: list[Row], widths: set[int], named: Collection[str]) -> Row | None:
    if not above:
        return None
    last = _fitted(sheet, above[-1], widths)
    if len(above) > 1 and not _is_known(last.cells) and not set(named) & set(last.cells):
        before = _fitted(sheet, above[-2], widths)
        if len(before.cells) in widths and (_is_known(before.cells) or set(named) & set(before.cells)):
            is_bracketed = all(cell[:1] in "([" for cell in last.cells)
            if is_bracketed or 1 < len(last.cells) <= len(before.cells):  # a row of units
                return before
            if len(before.cells) > 1 or role_of(before.cells[0]) is Role.VALUE:
                text = excerpt(" ".join(above[-1].cells))
                raise sheet.error(above[-1], f"{text} is text among the values. Correct it, or put # before a remark.")
    if len(last.cells) in widths:
        return last
    # A header that does not fit its rows is an error later on; a title is skipped.
    is_terse = sheet.separator != SPACES and not any(" " in cell for cell in last.cells)
    if sum(map(bool, last.cells)) > 1 and (_is_known(last.cells) or (is_terse and len(last.cells) < min(widths))):
        return last
    return None


def _fitted(sheet: Sheet, row: Row, widths: set[int]) -> Row:
    """Where spaces separate, a header such as "Data:  y  time (s)" has more words than columns."""
    if sheet.separator != SPACES:
        return row
    names: list[str] = []
    for word in row.cells[row.cells[0].endswith(":") and len(row.cells) > 1 :]:
        if names and len(row.cells) not in widths and (word[:1] in "([" or word.casefold() == "part"):
            names[-1] += f" {word}"
        else:
            names.append(word)
    return Row(row.line, names)


def _commented_header(sheet: Sheet, first: int, widths: set[int], named: Collection[str]) -> Row | None:
    """NumPy and gnuplot write the header as a comment."""
    above = [row for row in sheet.comments if row.line < first and row.cells]
    for row in reversed(above[-3:]):
        for cells in (row.cells, re.split(r"[\s,;]++", " ".join(row.cells))):
            names = _fitted(replace(sheet, separator=SPACES), Row(row.line, cells), widths)
            if len(names.cells) in widths and (_is_known(names.cells) or set(named) & set(names.cells)):
                return names
    return None


def _without_margin(sheet: Sheet) -> Sheet:
    """Drop empty columns on the left, as in a table that starts at cell C3."""
    rows = [*sheet.filled, *filter(None, [sheet.header])]
    margin = min(next((k for k, cell in enumerate(row.cells) if cell), 0) for row in rows)
    if margin == 0 or (len(rows) == 1 and sheet.separator not in (None, "|")):
        return sheet
    header = sheet.header and sheet.header._replace(cells=sheet.header.cells[margin:])
    return replace(sheet, rows=[row._replace(cells=row.cells[margin:]) for row in sheet.rows], header=header)
