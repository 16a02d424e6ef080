"""pandas and xarray objects. They are known by their members, so that neither library is imported."""

from __future__ import annotations

import numbers
from decimal import Decimal
from typing import Any

import numpy as np
import sympy

from ..errors import PronyError
from .assembly import Measurements, complex_values, convert, convert_coordinates
from .containers import plain_array
from .roles import Role
from .samples import SampleSet, Source, Values
from .shape import Entries
from .table import Plan, Table, plan_by_header, samples_with_doubt
from .times import is_time

Labelled = Any  # a Series, DataFrame, Index, DataArray or Dataset
_TALL = 4  # rows for each column, from which a frame with an evenly spaced first column is hardly a matrix


def is_series(given: object) -> bool:
    return hasattr(type(given), "iloc") and not is_frame(given)


def is_frame(given: object) -> bool:
    return hasattr(type(given), "iloc") and hasattr(type(given), "columns")


def is_data_array(given: object) -> bool:
    return hasattr(type(given), "coords") and hasattr(type(given), "dims") and not is_dataset(given)


def is_dataset(given: object) -> bool:
    return hasattr(type(given), "data_vars")


def levels_of(index: Labelled) -> list[Labelled]:
    """The levels of a pandas index, if they are coordinates. Names only count, as do row numbers."""
    levels = [index.get_level_values(k) for k in range(index.nlevels)]
    if len(levels) == 1 and index.name is None and index.dtype.kind in "iu":
        return [] if np.array_equal(index, np.arange(len(index))) else levels
    return levels if all(map(holds_coordinates, levels)) else []


def holds_coordinates(labels: Labelled) -> bool:
    if labels.dtype.kind != "O":
        return labels.dtype.kind in "iufmM"
    entries = np.asarray(labels).tolist()
    is_number = (isinstance(x, (numbers.Real, Decimal, sympy.Expr)) and not isinstance(x, bool) for x in entries)
    return all(is_number) or all(map(is_time, entries))


class FrameTable(Table):
    """The columns of a data frame, after those of its index."""

    choose = (
        "Choose the columns, as in prony(frame['y'], at=frame['t']). For several signals use joint_prony(frame), "
        "and for a matrix of values frame.to_numpy()."
    )
    otherwise = choose

    def __init__(self, frame: Labelled, with_index: bool) -> None:
        levels = levels_of(frame.index) if with_index else []
        self.labels = frame.index
        self.columns = [*levels, *(frame.iloc[:, k] for k in range(frame.shape[1]))]
        self.names = ["" if column.name is None else str(column.name) for column in self.columns]
        self.width, self.levels = len(self.columns), len(levels)

    def cells(self, column: int) -> Entries:
        return plain_array(self.columns[column])

    def roles(self, aside: int | None = None) -> dict[int, Role | None]:
        roles = super().roles(aside)
        return roles | {k: Role.COORDINATE for k in range(self.levels) if self.names[k] and k in roles}

    def read(self, plan: Plan) -> Measurements:
        def locate(place: int) -> str:
            return f"row {self.labels[place]}"

        def values(column: int) -> Values:
            cells = plain_array(self.columns[column])
            if cells.dtype.kind in "fc" and (gaps := np.isnan(cells)).any():  # pandas' empty cells
                return convert([None if is_gap else x for x, is_gap in zip(cells, gaps)], locate)
            return convert(cells, locate)

        parts = list(map(values, plan.values))
        axes = [convert_coordinates(self.columns[k], locate) for k in plan.coordinates]
        return Measurements(
            parts[0] if len(parts) == 1 else complex_values(parts[0], parts[1], locate),
            locate,
            [column for column, _ in axes],
            [epoch for _, epoch in axes],
            plan.coordinate_names,
            sigma=None if plan.sigma is None else values(plan.sigma),
            source=Source.of_rows(len(self.labels), self.labels),
        )


def frame_as_table(frame: Labelled, origin: object, step: object, sigma: str | None) -> SampleSet | None:
    """The samples of a frame with one sample a row, or None if it holds values alone."""
    table = FrameTable(frame, with_index=origin is None and step is None)
    plan = plan_by_header(table, table.sigma_column(sigma))
    may_be_values = plan.is_guess and plan.coordinates and sigma is None and not _starts_with_coordinate(table, plan)
    if may_be_values and len(frame) < 3:  # two rows lie on some grid
        return None
    try:
        return samples_with_doubt(table, plan, origin, step)
    except PronyError:
        if may_be_values:
            return None
        raise


def _starts_with_coordinate(table: FrameTable, plan: Plan) -> bool:
    """Whether names or numbers show that the frame is a table, even if it is a faulty one."""
    first, value, roles = plan.coordinates[0], plan.values[0], table.roles()
    if plan.coordinates[-1] < table.levels or table.is_time(first):
        return True
    if roles[first] is Role.COORDINATE and (first < table.levels or roles[value] is not Role.COORDINATE):
        return True
    if plan.coordinates[-1] == table.levels and table.names[value] == "y":
        return True
    return first >= table.levels and table.is_axis(first) and len(table.labels) > _TALL * table.width
