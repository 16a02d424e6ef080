"""JSON: the stored format, and the shapes that other programs write."""

from __future__ import annotations

import json
import re
from dataclasses import replace
from typing import Any

from .._base.digits import excerpt
from .._base.indices import as_array
from .._base.limits import enforce, exceeded
from .._samples.assembly import enforce_shape, on_grid
from .._samples.grid import Grid
from .._samples.inputs import as_samples
from .._samples.samples import SampleSet
from .._samples.shape import ambiguous_array, may_be_table
from ..errors import InvalidSamples
from .cells import Cells
from .codec import decode_point
from .declaration import Declaration, check_format
from .layout import read_data
from .options import Options
from .sheet import Row, Sheet

_SHAPES = "Give a list of values, a list of records, an object of columns, or a file from write_samples."


def parse_json(text: str) -> Any:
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


def read_json(document: Any, options: Options) -> SampleSet:
    options = replace(options, decimal=options.decimal or ".")
    declaration = Declaration()
    if isinstance(document, dict):
        fields = {key.casefold(): entry for key, entry in document.items()}
        if "format" in fields:
            check_format(fields["format"])
            return _read_stored(fields)
        bodies = fields.keys() & {"samples", "values", "data"}
        others = fields.keys() - bodies - {"origin", "step", "symbols"}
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
    return _read_nested(document, options, declaration)


def _declaration(fields: dict[str, Any]) -> Declaration:
    symbols, origin, step = (_texts(fields, key) for key in ("symbols", "origin", "step"))
    return Declaration(symbols=symbols, origin=origin, step=step)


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
    return Sheet(cells, "entry", header=Row(0, names) if names else None)


def _from_object(document: dict[str, Any]) -> Sheet:
    """Either columns by name, or values by point."""
    columns = {name: entry for name, entry in document.items() if isinstance(entry, list)}
    if columns:
        if len(set(map(len, columns.values()))) > 1:
            raise InvalidSamples("the lists differ in length. Give each column one entry for each sample.")
        return _sheet(list(map(list, zip(*columns.values()))), list(columns))
    points = [re.findall(r"[^,;\s]++", key.strip("()[] ")) for key in document]
    if len(set(map(len, points))) != 1 or not points[0]:
        raise InvalidSamples(f"the keys of the object are not points of one length. {_SHAPES}")
    rows = [[*point, entry] for point, entry in zip(points, document.values())]
    return _sheet(rows, [*[""] * len(points[0]), "value"])


def _read_nested(document: list[Any], options: Options, declaration: Declaration) -> SampleSet:
    is_flat = not any(isinstance(entry, list) for entry in document)
    has_rows = all(isinstance(row, list) and not any(isinstance(x, list) for x in row) for row in document)
    if (options.layout or options.columns) and has_rows:
        return read_data(_sheet(document, None), options, declaration)
    cells = Cells(Sheet([], "entry"), options.decimal, declaration)

    def read(entry: Any, number: int, depth: int) -> Any:
        if isinstance(entry, list):
            enforce("variables", depth + 1, "the samples have {} variables")
            return [read(inner, number, depth + 1) for inner in entry]
        return cells.read(Row(number, []), _cell(entry, number).strip())

    values = [read(entry, number, 1) for number, entry in enumerate(document, 1)]
    if has_rows and not is_flat and may_be_table(list(zip(*values))):
        raise ambiguous_array()
    origin, step = (decode_point(texts, declaration) for texts in (declaration.origin, declaration.step))
    return as_samples(values, origin=origin, step=step)


def _read_stored(fields: dict[str, Any]) -> SampleSet:
    declaration = replace(_declaration(fields), is_stored=True, type=str(fields.get("type", "text")))
    entries, names, dim = fields.get("samples"), _texts(fields, "names"), len(declaration.origin)
    if not isinstance(entries, list) or not dim or len(declaration.step) != dim or len(names) not in (0, dim):
        raise InvalidSamples(
            'a file of format 1 needs "samples", and an "origin" and a "step" for each variable. '
            "Write it with write_samples."
        )
    enforce_shape(len(entries), dim)
    grid = Grid.of(dim, *(decode_point(texts, declaration) for texts in (declaration.origin, declaration.step)))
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
    return on_grid(grid, as_array(values, dim), list(values.values()), names=names or None)


def _is_index(entry: Any) -> bool:
    return isinstance(entry, str) and entry.isascii() and entry.isdigit() and len(entry) < 19
