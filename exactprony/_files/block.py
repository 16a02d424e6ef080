"""Long tables. Their first lines are read by the usual rules, and NumPy splits a regular body in the same way."""

from __future__ import annotations

import io
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._base.limits import enforce, limit
from .._base.printed import PrintedColumn
from .._samples.assembly import Measurements
from .._samples.samples import SampleSet, Source
from .._samples.table import Plan
from .._samples.times import in_seconds
from ..errors import PronyError
from .sheet import SPACES
from .splitting import is_comment
from .table import SheetTable

_TO_POINT = {".": bytes.maketrans(b"dD", b"ee"), ",": bytes.maketrans(b"dD,.", b"ee.?")}
_SPARE = 8  # characters by which a later cell may be longer than the first ones


class BlockTable(SheetTable):
    """`whole` reads the file cell by cell, for columns that turn out to hold more than plain numbers."""

    def __init__(
        self, head: SheetTable, block: NDArray[np.bytes_], whole: Callable[[], SheetTable | SampleSet]
    ) -> None:
        super().__init__(head.sheet, head.options, head.declaration)
        self.block, self.whole = block, whole

    def cells(self, column: int) -> NDArray[np.bytes_]:
        return self.block[:, column] if column < self.width else np.zeros(len(self.block), dtype="S1")

    def read(self, plan: Plan) -> Measurements:
        if measured := self._read_arrays(plan):
            return measured
        table = self.whole()
        assert isinstance(table, SheetTable)  # as its head is
        return table.read(plan)

    def _read_arrays(self, plan: Plan) -> Measurements | None:
        try:
            decimal = self.reader(plan).decimal
        except PronyError:  # a later line may settle the decimal mark
            return None

        def locate(place: int) -> str:
            return f"line {self.sheet.filled[0].line + place}"

        def numbers(column: int, may_be_empty: bool = False) -> PrintedColumn | None:
            texts = np.where(absent, b"0", self.cells(column)) if may_be_empty and absent.any() else self.cells(column)
            return PrintedColumn.of(np.frombuffer(texts.tobytes().translate(_TO_POINT[decimal]), texts.dtype))

        absent = np.all([self.cells(k) == b"" for k in plan.values], axis=0)
        real, *imag = parts = [numbers(k, True) for k in plan.values]
        sigma = None if plan.sigma is None else numbers(plan.sigma, True)
        axes = [in_seconds(self.cells(k), locate) if self.is_time(k) else (numbers(k), None) for k in plan.coordinates]
        columns = [column for column, _ in axes if column is not None]
        if real is None or None in parts or len(columns) < len(axes) or (sigma is None) != (plan.sigma is None):
            return None
        if absent[-1] and not columns:
            return None
        values = real.with_imaginary(imag[0]) if imag and imag[0] else real
        source = Source.of_rows(len(values), is_keyed=True, is_hidden=True)
        epochs = [epoch for _, epoch in axes]
        return Measurements(values, locate, columns, epochs, plan.coordinate_names, absent, sigma, source)


def split_block(text: str, head: SheetTable) -> NDArray[np.bytes_] | None:
    """The cells of all rows, if each line from the head's first row on is a row like it."""
    rows, separator = head.sheet.filled, head.sheet.separator
    if head.declaration.type != "text" or head.sheet.unit != "line" or head.sheet.rows[0] != rows[0]:
        return None
    body = text.split("\n", rows[0].line - 1)[-1].rstrip("\n ")
    while is_comment(body[(last := body.rfind("\n")) + 1 :]):
        body = body[:last].rstrip("\n ")
    count, delimiter = body.count("\n") + 1, None if separator == SPACES else separator
    enforce("samples", count - body.count("\n\n"), "there are {} samples")
    lines = [line.split(delimiter) for line in body[:100_000].split("\n")]
    length = max(len(cell) for line in lines for cell in line) + _SPARE
    if count * len(lines[0]) * length > 4 * limit("file_bytes") or any(mark in body for mark in ("#", "%", "!", "//")):
        return None
    try:
        stream = io.BytesIO(body.encode("ascii"))
        block = np.loadtxt(stream, f"S{length}", comments=None, delimiter=delimiter, quotechar='"', ndmin=2)
    except ValueError:
        return None
    longest = int(np.strings.str_len(block).max())
    block = block.astype(f"S{longest}")
    if delimiter and (" " in body or (delimiter != "\t" and "\t" in body)):
        block = np.strings.strip(block)
    if longest == length or len(block) != count or (block[:, head.width :] != b"").any():
        return None
    expected = [[row.cell(k) for k in range(head.width)] for row in rows]
    return block if block[: len(rows), : head.width].astype(str).tolist() == expected else None
