"""From lines of text to rows of cells: comments, the separator, quotes and brackets."""

from __future__ import annotations

import csv
import re
from collections import Counter
from itertools import pairwise

from .._base.digits import excerpt
from .._base.parser import joined_exponents, plain
from .._samples.roles import Role, role_of
from .._samples.times import CLOCK, DATE, TIME
from ..errors import InvalidSamples
from .sheet import SPACES, Row, Sheet

# A spreadsheet's #N/A or #DIV/0! is a bad value, and dropping it as a comment would shift those after it.
_HASH = r"#(?![A-Z][A-Z/0]++[!?]|N/A|NV\b)"
_COMMENT = re.compile(rf'\s*+"?(?:{_HASH}#*+|%++|//++|!++)')
_REMARK = re.compile(rf"(?<=[\s,;])(?:{_HASH}(?!#)|//|%\s).*")
_RULE = re.compile(r"```\w*+\s*+|[\s|+:,;]*+[-=_*~─]{3}[-=_*~─\s|+:,;]*+")
_STARTS_NUMBER = re.compile(r"\s*+[-+−(.]*+[0-9]")
_WORD = re.compile(r"[^\W\d_]{2}")
_ENCLOSED = re.compile(rf'"[^"]*+"|\([^()]*+\)|{TIME.pattern}')  # what holds separators without being cut
_GAP = re.compile(r"[0-9.] ++[-+−]?\.?[0-9]")
_TAB_GAP = re.compile(r"[0-9.] ++(?![0-9]{3}(?![0-9]))[-+−]?\.?[0-9]")
_COMMA_NUMBER = re.compile(r"([-+]?[0-9]++)(?:,([0-9]++)(?:[eEdD][-+]?[0-9]++)?)?")
_WIDE_SPACE = re.compile(r"(?<![0-9])[^\S \t]|[^\S \t](?![0-9]{3}(?![0-9]))")
_PIECE = re.compile(rf'"[^"]*+"|(?:{DATE} (?={CLOCK}))?[^ \t]++')
_OPERATORS = frozenset(["+", "-", "−", "*", "/", "**", "^", "×", "±", "+/-"])
_LINES_IN_A_CELL = 20


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def split_lines(lines: list[str], decimal: str | None, separator: str | None = None) -> Sheet:
    if hint := re.fullmatch(r'"?sep=(.)"?\W*', lines[0], re.IGNORECASE):  # as Excel reads it
        separator, lines = hint[1], ["", *lines[1:]]
    lines = [_REMARK.sub("", x) if _may_have_remark(x) else x for x in lines]
    separator = separator or _find_separator(lines, decimal)
    rows, comments = [], []
    done = 0
    for number, line in enumerate(lines, 1):
        if number <= done or _RULE.fullmatch(line):
            continue
        if mark := _COMMENT.match(line):
            comments.append(Row.of(number, split_cells(line[mark.end() :], separator)))
        elif '"' in line and separator != SPACES:
            cells, count = _quoted_cells(lines[number - 1 : number + _LINES_IN_A_CELL], separator)
            rows.append(Row.of(number, cells))
            done = number + count - 1
        else:
            rows.append(Row.of(number, split_cells(line, separator)))
    return Sheet(rows, separator=separator, comments=comments)


def without_comments(text: str) -> str:
    return "\n".join(_REMARK.sub("", x) if _may_have_remark(x) else x for x in text.split("\n") if not is_comment(x))


def _may_have_remark(line: str) -> bool:
    return ("#" in line or "//" in line or "%" in line) and bool(_STARTS_NUMBER.match(line)) and '"' not in line


def split_cells(line: str, separator: str) -> list[str]:
    if separator != SPACES:
        return _rejoined(line.split(separator), separator) if line.strip(" ") else []
    if not line.isascii():  # a no-break space stays only where it may group thousands
        line = _WIDE_SPACE.sub(" ", line)
    pieces: list[list[str]] = []
    for piece in _PIECE.findall(joined_exponents(line)):
        if pieces and (piece in _OPERATORS or pieces[-1][-1] in _OPERATORS):
            pieces[-1].append(piece)
        else:
            pieces.append([piece])
    cells = _rejoined(list(map(" ".join, pieces)), " ")
    return [cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell for cell in cells]


def _rejoined(pieces: list[str], separator: str) -> list[str]:
    """Undo the cuts inside brackets, as in f(x,y)."""
    if not any("(" in piece or "[" in piece or "{" in piece for piece in pieces):
        return pieces
    cells, start, depth = [], 0, 0
    for end, piece in enumerate(pieces, 1):
        depth += sum(map(piece.count, "([{")) - sum(map(piece.count, ")]}"))
        if depth <= 0:
            cells.append(separator.join(pieces[start:end]))
            start, depth = end, 0
    return cells + pieces[start:]


def _quoted_cells(lines: list[str], separator: str) -> tuple[list[str], int]:
    """The cells of the record that starts on the first line, and the number of lines it takes."""
    # The csv module refuses a long cell and spaces after a quote; its limit is global, so it stays.
    first = re.sub(rf'" ++(?={re.escape(separator)}|$)', '"', lines[0])
    if len(first) < csv.field_size_limit():
        record = (line + "\n" for line in (first, *lines[1:]))
        try:
            reader = csv.reader(record, delimiter=separator, skipinitialspace=True, strict=True)
            return next(reader), reader.line_num
        except (csv.Error, ValueError):
            pass
    return [re.sub(r'^\s*+"([^"]*+)"$', r"\1", cell) for cell in first.split(separator)], 1


def _find_separator(lines: list[str], decimal: str | None) -> str:
    """Judge by the last lines, which are data whatever stands above them."""
    content = [line for line in lines if line.strip() and not is_comment(line) and not _RULE.fullmatch(line)]
    last = [_ENCLOSED.sub("0", line[:100_000]).strip() for line in content[-200:]]
    numeric = [line for line in last if not _WORD.search(line)]
    numeric = numeric or [line for line in last if re.search("[0-9]", line)][-3:] or last[-1:]
    counts = Counter(mark for line in numeric for mark in ";|\t," if mark in line)
    if any(re.search(r"[,;] *+\t", line) for line in numeric):  # tabs that only align
        del counts["\t"]
    common = next((mark for mark in ";|\t" if counts[mark] and 2 * counts[mark] >= len(numeric)), None)
    if common is None and counts[","]:
        if any(", " in line or ",\t" in line for line in numeric):
            return ","
        if any(map(_GAP.search, numeric)):
            return SPACES
        if any('"' in line for line in content[-len(numeric) :] if not _WORD.search(line)):
            return ","
        if decimal is not None:
            return SPACES if decimal == "," else ","
        return SPACES if _is_one_column(lines) else ","
    common = common or next((mark for mark in ";|\t" if counts[mark]), None)
    if common == "\t" and any(map(_TAB_GAP.search, numeric)):
        return SPACES
    if common is None and not any(map(_GAP.search, numeric)):  # each row has one cell, or empty others
        return "\t" if any(line.endswith("\t") for line in content[-200:]) else SPACES
    return common or SPACES


def _is_one_column(lines: list[str]) -> bool:
    """Tell a column of numbers such as 2,5 from a table of integers."""
    numbers: list[tuple[int, re.Match[str]]] = []
    above = ""
    for number, line in enumerate(lines, 1):
        if match := _COMMA_NUMBER.fullmatch(plain(line)):
            numbers.append((number, match))
        elif line.strip() and not numbers:
            above = _COMMENT.sub("", line, count=1).strip()
            if is_comment(line) and not all(map(role_of, above.split(","))):
                above = ""
        elif line.strip() and not is_comment(line):
            return False
    if len(numbers) < 2 or re.fullmatch(r"[^,]*+,[^,]++,*+", _ENCLOSED.sub("0", above)):
        return False
    if _STARTS_NUMBER.match(above) and "," in above:
        return False
    if role_of(above.strip('" ')) in (Role.VALUE, Role.SIGNAL):
        return True
    if any(match[1] == "-0" or re.match("0.", match[2] or "") for _, match in numbers):
        return True
    seen: set[int] = set()
    for number, match in numbers:
        if len(match[1]) > 18 or int(match[1]) in seen:
            raise _comma_error(number, match[0], "there would be two values for one point")
        seen.add(int(match[1]))
    ordered = sorted(seen)
    step = min(b - a for a, b in pairwise(ordered))
    filled = len(seen) * step / (ordered[-1] - ordered[0] + step)
    number, match = next((pair for pair in reversed(numbers) if pair[1][2]), numbers[-1])
    if filled < (0.75 if ordered[0] == 0 else 1):
        raise _comma_error(number, match[0], "the grid would be uneven or have gaps")
    places = {len(match[2] or "") for _, match in numbers}
    if len(above.split()) == 1 and len(places) == 1 and (ordered[0] != 0 or filled < 1):
        raise _comma_error(number, match[0], "a column would lack its name")
    return False


def _comma_error(number: int, text: str, doubt: str) -> InvalidSamples:
    return InvalidSamples(
        f"line {number}: {excerpt(text)} may be one number with a decimal comma, or two cells; as "
        f"coordinate and value, {doubt}. Pass --decimal comma for one number, or --decimal point for two."
    )
