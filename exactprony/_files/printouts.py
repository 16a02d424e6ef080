"""Vectors and tables as programs print them: Python, NumPy, SymPy, PARI, Mathematica, MATLAB, Octave and R."""

from __future__ import annotations

import re

from .._base.limits import enforce
from .._samples.shape import may_be_table
from ..errors import InvalidSamples
from .sheet import SPACES
from .splitting import split_cells, without_comments

Nested = list["str | Nested"]

_NAME = r"(?:(?:%[0-9]++|Out\[[0-9]++\](?://\w++)?|[^\W\d]\w*+) *+[=:]=?)"
_CALL = r"(?:\w++\.)?(?:array|tensor|Matrix|Mat|Vec|Vecsmall|List)\("
_KEYWORDS = r"(?:,\s*+\w++=(?:[\w.'<>]++|\([0-9, ]*+\)))*+"
_LIST = re.compile(rf"\s*+{_NAME}?\s*+(?:{_CALL}(\[.*\]){_KEYWORDS}\)|([\[{{(].*[\]}})])[~']?);?\s*+", re.DOTALL)
_SCALAR = re.compile(r"np\.\w++\(([^()]*+)\)")
_IMAGINARY_PART = re.compile(r"(\.[0-9e+-]*+) ++(?=[+-][0-9]++\.[0-9e+-]*+j)")  # NumPy pads the real part
_COLUMNS = re.compile(r"^ *+Columns? [0-9]++(?: (?:through|and) [0-9]++)?:? *+$", re.MULTILINE)
_FACTOR = re.compile(r"^ *+1(?:\.0++)?(e[-+][0-9]++) ++\* *+$", re.MULTILINE)
_COUNTER = re.compile(r"^ *+\[[0-9]++\] ++(?=\S)", re.MULTILINE)
_LAST_WORDS = re.compile(r"\n(?:(?:(?:Freq|Name|Length): .*, )?dtype: \w++|Freq: \w++|>> *+)\s*+\Z")


def unwrapped(text: str) -> str:
    """Undo what fits a printout to a terminal: a common factor, blocks of columns, R's counters, a last remark."""
    if remark := _LAST_WORDS.search(text, max(0, len(text) - 200)):
        text = text[: remark.start()]
    text = re.sub(r"\A\s*+>> .*", "", text, count=1) if ">>" in text[:100] else text
    start = text[:1000]
    if re.match(r"\s*+\[1\] ++[-0-9]", start):
        return " ".join(_COUNTER.sub("", text).split())
    if re.match(rf"\s*+{_NAME} *+\n", start):
        text = re.sub(_NAME, "", text, count=1) if "=" in start.lstrip().partition("\n")[0] else text
    if factor := _FACTOR.search(start):
        text = re.sub(r"[0-9]*+\.[0-9]++", rf"\g<0>{factor[1]}", _FACTOR.sub("", text, count=1))
    if _COLUMNS.search(start) and len(_COLUMNS.findall(text)) > 1:
        blocks = [list(filter(str.strip, block.split("\n"))) for block in _COLUMNS.split(text)[1:]]
        if len(set(map(len, blocks))) > 1:
            raise InvalidSamples("the blocks of columns differ in their number of rows. Copy the whole printout.")
        return "\n".join(map("  ".join, zip(*blocks)))
    return text


def list_body(text: str) -> str | None:
    """What stands in the outer brackets, if the text is one list or a row of brackets for each line."""
    if not (match := _LIST.fullmatch(text)) or ":" in (whole := match[1] or match[2]):
        return None
    lists = split_cells(" ".join(whole.split()), SPACES)
    if len(lists) == 1:
        return whole[1:-1] if _is_list(lists[0]) else None
    return whole.replace("\n", " ") if all(_is_list(entry) and entry[0] != "(" for entry in lists) else None


def _is_list(text: str) -> bool:
    """Round brackets make a list only with a comma, and [1]*[2] is none."""
    if text[:1] + text[-1:] not in ("[]", "{}", "()") or (text[0] == "(" and len(split_cells(text[1:-1], ",")) < 2):
        return False
    depth = 0
    for bracket in re.findall(r"[\[\]{}()]", text[1:-1]):
        if (depth := depth + (1 if bracket in "[{(" else -1)) < 0:
            return False
    return depth == 0


def parse_list(body: str, depth: int = 1) -> Nested:
    """Semicolons part rows, and commas, or else spaces, part entries."""
    enforce("variables", depth, "the samples have {} variables")
    if depth == 1:
        body = _SCALAR.sub(r"\1", without_comments(body).replace("\\\n", ""))
    flat = " ".join(body.split()).rstrip(",;")
    if ";" in flat and len(rows := split_cells(flat, ";")) > 1:
        return [parse_list(row, depth + 1) for row in rows]
    if len(split_cells(flat, ",")) > 1:
        separator = ","
    else:
        separator, body = SPACES, _IMAGINARY_PART.sub(r"\1", body)
    # Without brackets of their own, lines are either rows or the parts of one wrapped sequence.
    lines = [body] if re.search(r"[\[{]|[-+*/^(] *+\n", body) else body.strip().split("\n")
    table = [split_cells(" ".join(line.split()).removesuffix(","), separator) for line in filter(str.strip, lines)]
    if len(set(map(len, table))) == 1 and not re.search(", *+\n", body) and may_be_table(list(zip(*table))):
        return [list(row) for row in table]
    entries = [entry.strip(" \"'") for row in table for entry in row]
    if entries and entries[-1] in ("...", "…"):
        entries.pop()
    if "..." in entries:
        raise InvalidSamples("the printout leaves values out at '...'. Print them all, as with numpy.savetxt.")
    return [parse_list(entry[1:-1], depth + 1) if _is_list(entry) else entry for entry in entries]
