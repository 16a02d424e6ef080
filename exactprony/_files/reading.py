"""Samples from a file, from bytes or from a command-line argument."""

from __future__ import annotations

import io
import json
import os
import re
from collections.abc import Callable
from dataclasses import replace
from typing import IO, TypeVar, Unpack

from .._base.limits import enforce, limit
from .._base.parser import free_names, is_not_finite
from .._base.values import Value
from .._samples.inference import located
from .._samples.samples import LONG, SampleSet
from ..errors import InvalidSamples, PronyError
from . import npy_files, xlsx_files
from .block import BlockTable, split_block
from .cells import Cells
from .columns import plan_of, samples_of, signals_in
from .declaration import Declaration, find_declaration
from .decoding import decode, lines_of
from .json_files import parse_json, read_json, read_nested
from .layout import Content, read_sheet
from .matrix import read_list
from .options import Columns, Keywords, Options
from .printouts import list_body, parse_list, unwrapped
from .sheet import SPACES, Row, Sheet
from .splitting import split_cells, split_lines
from .table import SheetTable

File = str | os.PathLike[str] | IO[str] | IO[bytes]
Result = TypeVar("Result")

_FOREIGN = {
    b"\x1f\x8b": "compressed with gzip. Unpack it first.",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook. Save it as plain .xlsx or CSV.",
    b"\x89HDF": "HDF5. Load the array with h5py and pass that.",
    b"MATLAB ": "a MATLAB file. Load the array with scipy.io.loadmat and pass that.",
    b"%PDF-": "a PDF. Copy its table into a text file.",
}


def read_samples(
    path: File,
    *,
    columns: Columns | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    layout: str | None = None,
    sheet: str | int | None = None,
    sigma: str | int | None = None,
) -> SampleSet:
    """Read samples from a text table or list, or from JSON, ``.npy`` or ``.xlsx``.

    The content decides the format. Numbers in text keep every digit, and no text is run as code.
    The options are needed only where a file can be read in several ways; the error then names one,
    as the command line spells it (``--layout`` is ``layout=``).

    Parameters
    ----------
    path : str, path-like or file object
        The file, or an open stream of text or bytes, which is read to its end.
    columns : str or sequence, optional
        The coordinates and then the value, by header name or by number from 1: ``"t,ch2"``, ``[2, 1]``,
        ``"1,re=3,im=4"``. Or a name for each column, with ``-`` to skip one: ``"value,x"``, ``"x,re,im,-"``.
    encoding : str, optional
        By default UTF-8, UTF-16 or UTF-32, and else Windows-1252.
    decimal : {".", ",", "point", "comma"}, optional
        The decimal mark. The other mark then groups thousands.
    layout : {"table", "rows", "list", "matrix", "labelled"}, optional
        One sample a row; one sample a column; all cells as one sequence; a matrix of values whose rows
        follow the first variable; or such a matrix with coordinates in its first row and column.
    sheet : str or int, optional
        The name of a workbook's sheet, or its number from 1.
    sigma : str or int, optional
        The column, by name or by number from 1, that holds each sample's standard deviation. `prony` uses it.

    Returns
    -------
    Samples
        With the header's names in ``names``, and the points of empty cells in ``missing``.

    Raises
    ------
    InvalidSamples
        If the file is ambiguous or holds something other than samples on a grid.
    LimitExceeded
        If the file or a number in it is too large.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> import io
    >>> samples = read_samples(io.StringIO("t;signal\\n0;2,50\\n0,5;1,25\\n1;\\n"))
    >>> samples.names, samples.step, samples[0], samples.missing
    (('t',), (Fraction(1, 2),), Decimal('2.50'), ((1,),))
    """
    return _read_file(path, Options.of(columns, encoding, decimal, layout, sheet, sigma), _one_signal)


def read_signals(path: File, **options: Unpack[Keywords]) -> dict[str, SampleSet]:
    """Read a table with several value columns, as signals for `joint_prony`.

    A file that `read_samples` opens gives its one signal. In any other, the coordinates are the fewest leading
    columns that tell the rows apart, and every other column is a signal, except for remarks and error bars.

    Parameters
    ----------
    path : str, path-like or file object
        The file.
    **options
        Those of `read_samples`. ``columns="t,value=ch1,value=ch3"`` chooses the signals.

    Returns
    -------
    dict
        The `Samples` of each column by its name, or without a header by its number from 1, as text.

    Examples
    --------
    >>> import io
    >>> signals = read_signals(io.StringIO("t,ch1,ch2\\n0,1,5\\n1,2,15\\n2,4,45\\n"))
    >>> {name: list(samples.values()) for name, samples in signals.items()}
    {'ch1': [1, 2, 4], 'ch2': [5, 15, 45]}
    """
    return _read_file(path, Options.of(**options), _all_signals)


def read_scattered(path: File, **options: Unpack[Keywords]) -> dict[Value, Value]:
    """The values by their coordinate in one variable, which need lie on no grid."""
    given = Options.of(**options)
    return _read_file(path, replace(given, layout=given.layout or "table"), _scattered)


def read_bytes(data: bytes, *, name: str = "standard input", **options: Unpack[Keywords]) -> SampleSet:
    """Read the content of a file, as `read_samples` does. Errors start with `name`."""
    return _read_file(io.BytesIO(data), Options.of(**options), _one_signal, name)


def _one_signal(content: Content) -> SampleSet:
    return samples_of(content) if isinstance(content, SheetTable) else content


def _all_signals(content: Content) -> dict[str, SampleSet]:
    return signals_in(content) if isinstance(content, SheetTable) else {"1": content}


def _scattered(content: Content) -> dict[Value, Value]:
    if isinstance(content, SampleSet) and content.dim == 1:
        return {x: value for (x,), value in content.items()}
    if isinstance(content, SampleSet) or len((plan := plan_of(content)).coordinates) != 1:
        raise InvalidSamples("scattered points need one coordinate and a value. Choose them with --columns, as in 1,2.")
    return content.read(plan).by_point()


def _read_file(file: File, options: Options, finish: Callable[[Content], Result], name: str = "") -> Result:
    if isinstance(file, (str, bytes, os.PathLike)):
        with open(file, "rb") as stream:
            return _read_file(stream, options, finish, os.fsdecode(file))
    if not hasattr(file, "read"):
        raise PronyError(f"a {type(file).__name__} is no file. Give a path, or an open file.")
    name = name or str(getattr(file, "name", "the stream")).replace("<stdin>", "standard input")
    try:
        content = _content(_all_of(file), options, name.lower().endswith(".json"))
        if options.sigma is not None and isinstance(content, SampleSet):
            raise InvalidSamples("this file has no columns. Give --sigma a number.")
        return finish(content)
    except PronyError as error:
        raise located(error, name) from None


def _all_of(stream: IO[str] | IO[bytes]) -> bytes | str:
    chunks, size = [], 0
    try:
        while chunk := stream.read(min(2**20, limit("file_bytes") + 1)):  # a pipe states no size
            enforce("file_bytes", size := size + len(chunk), "there are at least {} bytes")
            chunks.append(chunk)
    except UnicodeError as error:
        raise InvalidSamples(f"it was opened in the wrong encoding ({error}). Give its path instead.") from None
    return chunks[0][:0].join(chunks) if chunks else b""  # type: ignore[arg-type]


def _content(data: bytes | str, options: Options, is_json: bool) -> Content:
    if isinstance(data, str):
        data, options = data.encode(errors="replace"), replace(options, encoding="utf-8")
    if data.startswith(xlsx_files.MAGIC):
        return read_sheet(xlsx_files.load_sheet(data, options), options, Declaration())
    if options.sheet is not None:
        raise InvalidSamples("only an .xlsx workbook has sheets. Omit --sheet.")
    if data.startswith(npy_files.MAGIC):
        return npy_files.read_npy(data, options)
    for magic, remedy in _FOREIGN.items():
        if data.startswith(magic):
            raise InvalidSamples(f"this file is {remedy}")
    text = decode(data, options.encoding)
    if re.match(r"\s*+[\[{]", text) or is_json:
        try:
            return read_json(parse_json(text), options)
        except json.JSONDecodeError as error:
            is_meant = is_json or re.match(r'\s*+(?:\[\s*+(?!1\] )[\[{"0-9-]|\{\s*+")', text)
            if is_meant and list_body(text) is None:
                raise InvalidSamples(
                    f"line {error.lineno}, column {error.colno}: this is not JSON ({error.msg}). Correct it."
                ) from None
    if (body := list_body(text)) is not None:
        return read_nested(parse_list(body), replace(options, decimal="."), Declaration())
    return _long_table(text := unwrapped(text), options) or _read_text(text, options)


def _read_text(text: str, options: Options) -> Content:
    lines = lines_of(text)
    # Whoever speaks of several columns has said what the comma in 2,5 is.
    has_columns = options.layout in ("matrix", "labelled", "rows") or len(options.columns or ()) > 1
    decimal = options.decimal or ("." if has_columns else None)
    declaration = find_declaration(lines)
    return read_sheet(split_lines(lines, decimal), options, declaration)


def _long_table(text: str, options: Options) -> BlockTable | None:
    lines = text.split("\n", LONG)[:-1]
    if len(lines) < LONG:
        return None
    try:
        head = _read_text("\n".join(lines), options)
    except PronyError:  # the whole file may show more than its start
        return None
    if not isinstance(head, SheetTable) or (block := split_block(text, head)) is None:
        return None
    return BlockTable(head, block, lambda: _read_text(text, options))


def read_values(text: str) -> SampleSet:
    """Read a sequence such as ``0,1,1,2,3,5``, separated by commas, semicolons or spaces.

    Between semicolons a comma is a decimal mark. Names in expressions are symbols.

    Examples
    --------
    >>> list(read_values("1, -1/2, (1+sqrt(5))/2").values())
    [1, Fraction(-1, 2), 1/2 + sqrt(5)/2]
    """
    text = " ".join((list_body(text) or text).split())
    separator = next((mark for mark in ";," if mark in text.rstrip(",;")), SPACES)
    texts = split_cells(text.rstrip(",; "), separator)
    # A word alone is a slip, unless an expression shows it to be a symbol.
    symbols = {name for cell in texts if re.search(r"[-+*^]", cell) for name in free_names(cell)}
    symbols = {name for name in symbols if not is_not_finite(name)}
    sheet = Sheet([Row(k, [cell.strip()]) for k, cell in enumerate(texts, 1)], "value", separator)
    return read_list(Cells(sheet, None, Declaration(symbols=tuple(sorted(symbols)))))
