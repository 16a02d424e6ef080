"""From cells to values: decimal commas, grouped thousands, and text that only looks like a number."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace
from fractions import Fraction

import sympy

from .._base.digits import excerpt
from .._base.limits import enforce
from .._base.parser import free_names, is_not_finite, names_in, plain
from .._base.values import Value
from .._samples.assembly import real_coordinates
from .._samples.inference import Column, located
from .._samples.times import is_time
from ..errors import InvalidSamples, PronyError
from .codec import decode_value
from .declaration import Declaration
from .sheet import Row, Sheet

_SIMPLE = re.compile(r"[-+]?[0-9]++(?:\.[0-9]*+)?(?:[eE][-+]?[0-9]++)?")
_SIGNS = re.compile(r"[\w\s.,'’+\-*/^()\[\]]++")
_NO_VALUE = re.compile(r"n/?a|n\.a\.|none|null|missing|\?++|-++|#[A-Z/0]++[!?]?|#++", re.IGNORECASE)
# As arithmetic these would give a number, but they are dates, ranges or Fortran's 1.5-100 for 1.5E-100.
_NO_ARITHMETIC = re.compile(r"[-+]?[0-9.]++(?: ?- ?[0-9.]++)++|[-+]?[0-9]*+\.[0-9]++\+[0-9]{3}|[0-9]++/[0-9]++/[0-9]++")
_PAIR = re.compile(r"\([-+0-9.eEdD ]++,[-+0-9.eEdD ]++\)")
_GROUPED = {
    decimal: re.compile(rf"[-+]?[1-9][0-9]{{0,2}}([{group}'’\s])[0-9]{{3}}(?:\1[0-9]{{3}})*+(?:[{decimal}][0-9]*+)?")
    for decimal, group in (".,", ",.")
}


def is_numeric(cell: str, symbols: Collection[str] = ()) -> bool:
    """Whether the cell stands for a sample, be it a bad one such as NaN. Nothing is evaluated."""
    if _SIMPLE.fullmatch(cell):
        return True
    text = plain(cell)
    if is_not_finite(text) or _NO_VALUE.fullmatch(text):
        return True
    if not _SIGNS.fullmatch(text) or _NO_ARITHMETIC.fullmatch(text) or free_names(text) - set(symbols):
        return False
    if re.search("[0-9]", text):
        return True
    # A letter alone, as in the header i,j,value, is a name until the table shows otherwise.
    names = names_in(text)
    return bool(names & {*symbols, "pi", "Pi"} or (names & set("eEiIjJ") and text[0] in "+-"))


class Cells:
    """Reads the cells of one sheet, all with the same decimal mark."""

    def __init__(
        self, sheet: Sheet, decimal: str | None, declaration: Declaration, columns: Collection[int] | None = None
    ) -> None:
        self.sheet = sheet
        self.declaration = declaration
        self.decimal = decimal or _find_decimal(sheet, columns)
        self.computed = 0.0  # the digits that expressions have grown to

    def read(self, row: Row, text: str) -> Value:
        """The value of a cell, or None if it is empty."""
        if not text:
            return None
        try:
            if self.decimal == "." and _SIMPLE.fullmatch(text):
                return decode_value(text, self.declaration)
            value = decode_value(self._standard(text), self.declaration)
            self.computed += _digits(value)
            enforce("file_bytes", self.computed, "written out, the values would take over {} bytes")
            return value
        except PronyError as error:
            raise located(error, self.sheet.place(row)) from None

    def coordinates(self, texts: list[tuple[Row, str]]) -> Column:
        """A file's type is that of its values; coordinates are read as they are printed."""
        reader = Cells(self.sheet, self.decimal, replace(self.declaration, type="text"))
        known: dict[str, Value] = {}
        for row, text in texts:
            if not text:
                raise self.sheet.error(row, "a coordinate is empty. Fill it in, or delete the row.")
            if text not in known:
                known[text] = reader.read(row, text)
        return real_coordinates([known[text] for _, text in texts], lambda place: self.sheet.place(texts[place][0]))

    def _standard(self, cell: str) -> str:
        text = plain(cell)
        if grouped := _GROUPED[self.decimal].fullmatch(text):
            text = text.replace(grouped[1], "")
        if re.search("(?<![0-9a-z])[0-9]{1,2}:[0-9]{2}", text):  # unlike float32:10
            raise InvalidSamples(
                f"{excerpt(cell)} is no number. If it is a time, write it like 2024-03-01T12:00:02.5 or 12:00:02.5."
            )
        if _PAIR.fullmatch(text):
            raise InvalidSamples(f"{excerpt(cell)} is a pair. Write a complex number as 2+3i, or in two columns.")
        if re.fullmatch(r"\( *+[0-9.,]++ *+\)", text):
            raise InvalidSamples(
                f"{excerpt(cell)} may be a negative number, as accounts show it. Write it with its sign."
            )
        if self.decimal == ",":
            if "." in text:
                raise InvalidSamples(
                    f"{excerpt(cell)} has a point, but the decimal mark is a comma. Correct it or --decimal."
                )
            text = text.replace(",", ".")
        if _NO_ARITHMETIC.fullmatch(text):
            raise InvalidSamples(
                f"{excerpt(cell)} looks like a date, a range or an exponent without its E. "
                "Write it as one number, or in brackets if it is arithmetic."
            )
        if not is_numeric(text, self.declaration.symbols) and not self.declaration.is_stored:
            names = free_names(text) - set(self.declaration.symbols)
            if names and re.search(r"[-+*^]", text) and "(" not in text:
                raise InvalidSamples(
                    f"{excerpt(cell)} is text among the values. Correct it, or, if it holds symbols, start "
                    f"the file with the line: # exactprony symbols={'|'.join(sorted(names)):.60}"
                )
        if _NO_VALUE.fullmatch(text) and text not in self.declaration.symbols:
            raise InvalidSamples(
                f"{excerpt(cell)} is text among the values. Leave the cell empty if the sample is missing."
            )
        return text


def _digits(value: Value) -> float:
    if isinstance(value, sympy.Expr):
        return sum(_digits(Fraction(int(x.p))) + _digits(Fraction(int(x.q))) for x in value.atoms(sympy.Rational))
    if isinstance(value, (int, Fraction)):
        return 0.3 * (value.numerator.bit_length() + value.denominator.bit_length())
    return 0


def _find_decimal(sheet: Sheet, columns: Collection[int] | None) -> str:
    """The decimal mark that the cells show. 1,234 and 1.234 show none: they may group thousands."""
    shown: dict[str, tuple[Row, str]] = {}
    doubtful: dict[str, tuple[Row, str]] = {}
    grouping = False
    for row in sheet.rows:
        for cell in row.cells if columns is None else map(row.cell, columns):
            if "," not in cell and ("." not in cell or "." in shown):
                continue
            if is_time(cell) or not is_numeric(cell):
                continue
            text = plain(cell)
            marks = re.findall("[.,]", text)
            fits = [mark for mark, pattern in _GROUPED.items() if pattern.fullmatch(text)]
            if len(marks) == 1 and fits and not re.search(r"['’\s]", text):
                doubtful.setdefault(marks[0], (row, cell))
            else:
                shown.setdefault(fits[0] if fits else marks[-1], (row, cell))
                grouping |= bool(fits) and len(marks) > 1
    if len(shown) == 2:
        (first, early), (row, cell) = sorted(shown.values(), key=lambda pair: pair[0].line)
        raise sheet.error(
            row,
            f"{excerpt(cell)} has another decimal mark than {excerpt(early)} at {sheet.place(first)}. "
            "Use one mark in all cells.",
        )
    # Semicolons are the separator of places that write decimal commas.
    usual = "," if sheet.separator == ";" else "."
    decimal = next(iter(shown), usual if doubtful else ".")
    other = doubtful.get("." if decimal == "," else ",")
    if other and not grouping and not (shown and decimal == "." and sheet.separator == ","):
        raise sheet.error(
            other[0],
            f"the mark in {excerpt(other[1])} may group thousands or start the decimals. "
            "Name the decimal mark with --decimal point or --decimal comma.",
        )
    return decimal
