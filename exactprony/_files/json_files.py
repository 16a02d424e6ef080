"""JSON: the stored format, and the shapes that other programs write."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from .._base.digits import excerpt
from .._base.indices import as_array
from .._base.limits import enforce, exceeded
from .._base.values import Value
from .._samples.assembly import Measurements, enforce_shape, on_grid
from .._samples.grid import Grid
from .._samples.samples import SampleSet
from .._samples.shape import may_be_table
from .._samples.times import is_time
from ..errors import InvalidSamples
from .cells import Cells, is_numeric
from .codec import as_declared, declared_grid
from .declaration import Declaration, check_format
from .layout import Content, read_data
from .matrix import read_counted
from .options import Options
from .recognition import ambiguous_array
from .sheet import Row, Sheet

Json = Any  # lists and objects, with text in place of numbers
_PAIRS = 4  # from this many on, an evenly spaced first column is no accident
_SHAPES = "Give a list of values, a list of records, an object of columns, or a file from write_samples."


def parse_json(text: str) -> Json:
    """The document with its numbers as text, so that none passes through a float."""
    enforce("matrix_entries", text.count(","), "there are {} entries")
    decoder = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_object)
    try:
        try:
            return decoder.decode(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data" or not text.lstrip().startswith("{"):
                raise
            # One record a line.
            return decoder.decode("[" + re.sub(r"(?<=\})(?=[ \t]*+\n\s*+\{)", ",", text) + "]")
    except RecursionError:
        raise exceeded("nesting", "the JSON is nested more deeply than Python can follow") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, entry in pairs:
        if key in found:
            raise InvalidSamples(f"the key {excerpt(key)} occurs twice in one object. Keep one of them.")
        found[key] = entry
    return found


def read_json(document: Json, options: Options) -> Content:
    options = replace(options, decimal=options.decimal or ".")
    declaration = Declaration()
    if isinstance(document, dict):
        fields = {key.casefold(): entry for key, entry in document.items()}
        if "format" in fields:
            check_format(fields["format"])
            return _read_stored(fields)
        if fields.keys() - {"index"} == {"columns", "data"}:
            return _read_split(fields, options)
        bodies = fields.keys() & {"samples", "values", "data"}
        others = fields.keys() - bodies - {"origin", "step", "symbols", "schema"}
        if len(bodies) == 1 and not any(isinstance(fields[key], (list, dict)) for key in others):
            document, declaration = fields[bodies.pop()], _declaration(fields)
    if isinstance(document, dict):
        return read_data(_from_object(document), options, declaration)
    if not isinstance(document, list):
        raise InvalidSamples(f"the JSON holds no list. {_SHAPES}")
    if document and all(isinstance(entry, dict) for entry in document):
        names = list(dict.fromkeys(key for entry in document for key in entry))
        enforce("matrix_entries", len(names) * len(document), "there are {} cells")
        rows = [[entry.get(name) for name in names] for entry in document]
        return read_data(_sheet(rows, names), options, declaration)
    return read_nested(document, options, declaration, is_json=True)


def _declaration(fields: dict[str, Any]) -> Declaration:
    symbols, origin, step = (_texts(fields, key) for key in ("symbols", "origin", "step"))
    epochs = _texts(fields, "epochs") if "format" in fields else ()
    return Declaration(symbols=symbols, origin=origin, step=step, epochs=epochs)


def _texts(fields: dict[str, Any], key: str) -> tuple[str, ...]:
    given = fields.get(key)
    entries = [] if given is None else given if isinstance(given, list) else [given]
    if not all(isinstance(entry, str) for entry in entries):
        raise InvalidSamples(f'"{key}" has the wrong shape. Give a list of numbers or strings.')
    return tuple(entries)


def _cell(entry: Any, number: int) -> str:
    if entry is not None and not isinstance(entry, str):
        kind = {bool: "true or false", list: "a list", dict: "an object"}[type(entry)]
        raise InvalidSamples(f"entry {number}: {kind} stands where a number belongs. {_SHAPES}")
    return entry or ""


def _sheet(rows: list[list[Any]], names: list[str] | None) -> Sheet:
    cells = [Row.of(number, [_cell(entry, number) for entry in row]) for number, row in enumerate(rows, 1)]
    header = Row(0, ["value"] if names == ["0"] else ["", "value"] if names == ["", "0"] else names or [])
    return Sheet(cells, "entry", header=header if names else None)


def _read_split(fields: dict[str, Any], options: Options) -> Content:
    """pandas' split form. Columns that have only numbers are those of a matrix."""
    names, rows, index = list(_texts(fields, "columns")), fields["data"], fields.get("index")
    if not isinstance(rows, list) or any(not isinstance(row, list) or len(row) != len(names) for row in rows):
        raise InvalidSamples(f'"data" needs a list for each row, with an entry for each of "columns". {_SHAPES}')
    index = index if isinstance(index, list) and len(index) == len(rows) else []
    if len(names) < 2 or not all(map(is_numeric, names)):
        return read_data(_at_labels(index, rows, names), options, Declaration())
    is_counted = all(labels == list(map(str, range(len(labels)))) for labels in (index, names))
    if is_counted or options.columns or options.layout or not _points(index):
        return read_nested(rows, options, Declaration(), is_json=True)
    edged = [["", *names], *([label, *row] for label, row in zip(index, rows))]
    return read_data(_sheet(edged, None), replace(options, layout="labelled"), Declaration())


def _coordinates(label: Json) -> list[Any]:
    if not isinstance(label, str):
        return label if isinstance(label, list) else [label]
    return [label] if is_time(label) else re.findall(r"[^,;\s]++", label.strip("()[] "))


def _points(labels: Iterable[Json]) -> list[list[str]]:
    """The labels as points of one length; none if they are only names."""
    points = list(map(_coordinates, labels))
    are_numbers = all(isinstance(x, str) and (is_numeric(x) or is_time(x)) for point in points for x in point)
    return points if are_numbers and len(set(map(len, points))) == 1 and points[0] else []


def _at_labels(labels: list[Json], rows: list[list[Any]], names: list[str]) -> Sheet:
    points = _points(labels) or [[]] * len(rows)
    return _sheet([point + row for point, row in zip(points, rows)], [""] * len(points[0] if rows else ()) + names)


def _from_object(document: dict[str, Any]) -> Sheet:
    """Columns by name, as lists or by the labels of their rows; rows by label; or values by point."""
    if document and all(isinstance(entry, dict) for entry in document.values()):
        outer, inner = list(document), list(dict.fromkeys(key for entry in document.values() for key in entry))
        enforce("matrix_entries", len(outer) * len(inner), "there are {} cells")
        if len(outer) > 1 < len(inner) and bool(_points(outer)) == bool(_points(inner)):
            raise InvalidSamples("the keys do not tell rows from columns. Name the columns, or use orient='split'.")
        rows = [[entry.get(key) for key in inner] for entry in document.values()]
        if len(outer) == 1 or not _points(outer):
            outer, inner, rows = inner, outer, list(map(list, zip(*rows)))
        return _at_labels(outer, rows, inner)
    columns = {name: entry for name, entry in document.items() if isinstance(entry, list)}
    if columns:
        if len(set(map(len, columns.values()))) > 1:
            raise InvalidSamples("the lists differ in length. Give each column one entry for each sample.")
        return _sheet(list(map(list, zip(*columns.values()))), list(columns))
    points = list(map(_coordinates, document))
    if len(set(map(len, points))) != 1 or not points[0]:
        raise InvalidSamples(f"the keys of the object are not points of one length. {_SHAPES}")
    rows = [[*point, entry] for point, entry in zip(points, document.values())]
    return _sheet(rows, [*[""] * len(points[0]), "value"])


def read_nested(document: list[Any], options: Options, declaration: Declaration, *, is_json: bool = False) -> Content:
    """Lists with one level for each variable, unless their rows are points with their values."""
    has_rows = all(isinstance(row, list) and not any(isinstance(x, list) for x in row) for row in document)
    has_times = has_rows and any(is_time(x) for row in document[:1] for x in row)
    if has_times or (has_rows and (options.layout or options.columns or options.sigma)):
        return read_data(_sheet(document, None), options, declaration)
    cells, count = Cells(Sheet([], "entry"), options.decimal, declaration), 0

    def read(entry: Json, number: int, depth: int) -> Value:
        nonlocal count
        if isinstance(entry, list):
            count += sum(not isinstance(inner, list) for inner in entry)
            enforce_shape(max(count, 1), depth)
            return [read(inner, number or k, depth + 1) for k, inner in enumerate(entry, 1)]
        return cells.read(Row(number, []), _cell(entry, number).strip())

    values = read(document, 0, 1)
    if not (has_rows and may_be_table(list(zip(*values)))):
        return read_counted(values, declaration)
    if is_json and (len(document) < _PAIRS or len(document[0]) > 2):
        raise ambiguous_array()
    return read_data(_sheet(document, None), options, declaration)


def _read_stored(fields: dict[str, Any]) -> SampleSet:
    declaration = replace(_declaration(fields), is_stored=True, type=str(fields.get("type", "text")))
    entries, names, dim = fields.get("samples"), _texts(fields, "names"), len(declaration.origin)
    if not isinstance(entries, list) or not dim or len(declaration.step) != dim or len(names) not in (0, dim):
        raise InvalidSamples(
            'a file of format 1 needs "samples", and an "origin" and a "step" for each variable. '
            "Write it with write_samples."
        )
    enforce_shape(len(entries), dim)
    grid = Grid.of(dim, *declared_grid(declaration))
    cells = Cells(Sheet([], "sample"), ".", declaration)
    values = {}
    for number, entry in enumerate(entries, 1):
        index = entry.get("index") if isinstance(entry, dict) and "value" in entry else None
        if not (isinstance(index, list) and len(index) == dim and all(map(_is_index, index))):
            raise InvalidSamples(
                f'sample {number}: it needs a "value", and an "index" of {dim} integers from 0. Correct it.'
            )
        key = tuple(map(int, index))
        if key in values:
            raise InvalidSamples(f"sample {number}: two values for the index {list(key)}. Keep one of them.")
        enforce("samples", max(key) + 1, "the indices span {} grid points")
        values[key] = cells.read(Row(number, []), _cell(entry["value"], number))
    measured = Measurements(list(values.values()), lambda place: f"sample {place + 1}", names=names or None)
    return as_declared(on_grid(grid, as_array(values, dim), measured), declaration)


def _is_index(entry: Any) -> bool:
    return isinstance(entry, str) and entry.isascii() and entry.isdigit() and len(entry) < 19
