"""Samples from a file, from bytes or from a command-line argument."""

from __future__ import annotations

import json
import os
import re

from .._base.limits import enforce, exceeded, limit
from .._base.parser import free_names, is_not_finite
from .._samples.inference import located
from .._samples.samples import SampleSet
from ..errors import InvalidSamples, PronyError
from . import npy_files, xlsx_files
from .cells import Cells
from .declaration import Declaration, find_declaration
from .decoding import decode, lines_of
from .json_files import parse_json, read_json
from .layout import read_sheet
from .matrix import read_list
from .options import Columns, Options
from .sheet import SPACES, Row, Sheet
from .splitting import split_cells, split_lines

_FOREIGN = {
    b"\x1f\x8b": "compressed with gzip. Unpack it first.",
    b"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook. Save it as plain .xlsx or CSV.",
    b"\x89HDF": "HDF5. Load the array with h5py and pass that.",
    b"MATLAB ": "a MATLAB file. Load the array with scipy.io.loadmat and pass that.",
    b"%PDF-": "a PDF. Copy its table into a text file.",
}
_BRACKETED = re.compile(r"(\s*+)(?:\[([^\[\]{}]*+)\]|\{([^{}:]*+)\}|\(([^(),]*+,[^()]*+)\));?\s*+")


def read_samples(
    path: str | os.PathLike[str],
    *,
    columns: Columns | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    layout: str | None = None,
    sheet: str | int | None = None,
) -> SampleSet:
    """Read samples from a text table or list, or from JSON, ``.npy`` or ``.xlsx``.

    The content decides the format. Numbers in text keep every digit, and no text is run as code.
    The options are needed only where a file can be read in several ways; the error then names one,
    as the command line spells it (``--layout`` is ``layout=``).

    Parameters
    ----------
    path : str or path-like
        The file.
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
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "decay.csv")
    ...     _ = path.write_text("t;signal\\n0;2,50\\n0,5;1,25\\n1;\\n")
    ...     samples = read_samples(path)
    >>> samples.names, samples.step, samples[0], samples.missing
    (('t',), (Fraction(1, 2),), Decimal('2.50'), ((1,),))
    """
    name = os.fsdecode(path)
    with open(path, "rb") as file:
        size = os.fstat(file.fileno()).st_size
        if size > limit("file_bytes"):
            raise exceeded("file_bytes", f"{name} has {size:,} bytes")
        data = bytearray()
        while len(data) <= limit("file_bytes") and (chunk := file.read(2**20)):  # a pipe states no size
            data += chunk
    return read_bytes(
        bytes(data), name=name, columns=columns, encoding=encoding, decimal=decimal, layout=layout, sheet=sheet
    )


def read_bytes(
    data: bytes,
    *,
    name: str = "standard input",
    columns: Columns | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    layout: str | None = None,
    sheet: str | int | None = None,
) -> SampleSet:
    """Read the content of a file, as `read_samples` does. Errors start with `name`."""
    options = Options.of(columns, encoding, decimal, layout, sheet)
    try:
        enforce("file_bytes", len(data), "there are at least {} bytes")
        return _read(data, options, name.lower().endswith(".json"))
    except PronyError as error:
        raise located(error, name) from None


def _read(data: bytes, options: Options, is_json: bool) -> SampleSet:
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
    if text.lstrip().startswith(("[", "{")) or is_json:
        try:
            return read_json(parse_json(text), options)
        except json.JSONDecodeError as error:
            if not _unbracketed(text) and (is_json or re.match(r'\s*+(?:\[\s*+[\[{"0-9-]|\{\s*+")', text)):
                raise InvalidSamples(
                    f"line {error.lineno}, column {error.colno}: this is not JSON ({error.msg}). Correct it."
                ) from None
    if listed := _unbracketed(text):  # as Python, NumPy or Mathematica print a list
        rows = split_lines(lines_of(listed), ".", "," if "," in listed else SPACES)
        return read_list(Cells(rows, ".", Declaration()))
    return read_text(text, options)


def read_text(text: str, options: Options) -> SampleSet:
    lines = lines_of(text)
    declaration = find_declaration(lines)
    # Whoever speaks of several columns has said what the comma in 2,5 is.
    has_columns = options.layout in ("matrix", "labelled", "rows") or len(options.columns or ()) > 1
    decimal = options.decimal or ("." if has_columns else None)
    return read_sheet(split_lines(lines, decimal), options, declaration)


def _unbracketed(text: str) -> str | None:
    match = _BRACKETED.fullmatch(text)
    return match and match[1] + (match[2] or match[3] or match[4] or "")


def read_values(text: str) -> SampleSet:
    """Read a sequence such as ``0,1,1,2,3,5``, separated by commas, semicolons or spaces.

    Between semicolons a comma is a decimal mark. Names in expressions are symbols.

    Examples
    --------
    >>> list(read_values("1, -1/2, (1+sqrt(5))/2").values())
    [1, Fraction(-1, 2), 1/2 + sqrt(5)/2]
    """
    text = " ".join((_unbracketed(text) or text).split())
    separator = next((mark for mark in ";," if mark in text.rstrip(",;")), SPACES)
    texts = split_cells(text.rstrip(",; "), separator)
    # A word alone is a slip, unless an expression shows it to be a symbol.
    symbols = {name for cell in texts if re.search(r"[-+*^]", cell) for name in free_names(cell)}
    symbols = {name for name in symbols if not is_not_finite(name)}
    sheet = Sheet([Row(k, [cell.strip()]) for k, cell in enumerate(texts, 1)], "value", separator)
    return read_list(Cells(sheet, None, Declaration(symbols=tuple(sorted(symbols)))))
