"""Tables with one sample a row, from a file or a data frame, and which of their columns are what."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import permutations

from .._base.digits import excerpt
from .._base.limits import enforce
from ..errors import InvalidSamples, PronyError
from .assembly import Measurements, at_points
from .roles import Role, is_error_of, key_of, role_of
from .samples import LONG, SampleSet
from .shape import Entries, are_row_numbers, is_compact, is_even, repeats
from .times import is_time

Roles = dict[int, Role | None]
_WIDEST = 64  # columns whose names are compared in pairs


@dataclass(frozen=True)
class Plan:
    coordinates: list[int]
    values: list[int]  # one column, or the real and imaginary parts
    names: list[str]  # of all columns; empty without a header
    is_guess: bool = False  # only its place says that this is the value
    sigma: int | None = None

    @property
    def coordinate_names(self) -> list[str] | None:
        names = [self.names[k] if k < len(self.names) else "" for k in self.coordinates]
        if not (names and all(names)):
            return None
        if len(set(names)) < len(names):
            raise InvalidSamples("two coordinates have one name. Rename one.")
        return names


class Table(ABC):
    """Columns whose cells are read only once a plan says which of them matter."""

    names: list[str]  # empty without a header
    width: int
    choose: str  # the remedy that tells how to choose columns
    otherwise: str  # the remedy for a guess that proves wrong

    @abstractmethod
    def cells(self, column: int) -> Entries:
        """The cells of a column as they stand, one for each row that is not empty."""

    @abstractmethod
    def read(self, plan: Plan) -> Measurements: ...

    def samples(self, plan: Plan, origin: object = None, step: object = None) -> SampleSet:
        enforce("variables", len(plan.coordinates), "the samples have {} variables")
        return at_points(self.read(plan), origin, step, sort=True)

    def is_time(self, column: int) -> bool:
        return any(map(is_time, self.cells(column)[:1]))

    def is_axis(self, column: int) -> bool:
        """Whether the column holds times, or starts with evenly spaced numbers."""
        cells = (x.decode("latin-1") if isinstance(x, bytes) else x for x in self.cells(column)[:LONG])
        return self.is_time(column) or is_even(x.replace(",", ".") if isinstance(x, str) else x for x in cells)

    def roles(self, aside: int | None = None) -> Roles:
        """What the header says of the columns that hold coordinates or values."""
        if not self.names:
            return {k: None for k in range(self.width) if k != aside}
        used = [
            k for k, name in enumerate(self.names) if k != aside and (name or not all(map(_is_empty, self.cells(k))))
        ]
        roles = {k: role_of(self.names[k]) for k in used}
        roles |= {k: Role.COORDINATE for k, role in roles.items() if role is None and self.is_time(k)}
        measured = [k for k, role in roles.items() if role is not Role.COUNTER][1:_WIDEST]  # beside a coordinate
        for k, other in permutations(measured, 2):
            if is_error_of(self.names[k], self.names[other]) and not self.is_axis(other):
                roles[k] = Role.ASIDE
        return {k: role for k, role in roles.items() if role is not Role.ASIDE} or roles

    def find(self, target: str) -> int | None:
        """The column with this name, or with this number from 1."""
        if re.fullmatch("[0-9]{1,9}", target):
            return int(target) - 1 if 1 <= int(target) <= max(self.width, len(self.names)) else None
        for fold in (str, str.casefold, key_of):
            matches = [k for k, name in enumerate(self.names) if fold(target) and fold(name) == fold(target)]
            if len(matches) > 1:
                raise InvalidSamples(f"several columns are named {excerpt(target)}. Give its number from 1.")
            if matches:
                return matches[0]
        return None

    def sigma_column(self, target: str | None) -> int | None:
        column = None if target is None else self.find(target)
        if target is not None and column is None:
            raise InvalidSamples(f"sigma= names {excerpt(target)}, but {self.listing}. Name one of them.")
        return column

    @property
    def listing(self) -> str:
        return f"the columns are {listed(self.names)}" if self.names else f"there are {self.width} without a header"


def _is_empty(cell: object) -> bool:
    return isinstance(cell, (str, bytes)) and not cell


def listed(names: Sequence[str]) -> str:
    return ", ".join(excerpt(name, 20) for name in names[:12]) + ", ..." * (len(names) > 12)


def plan_by_header(table: Table, sigma: int | None = None) -> Plan:
    """Without a header, the last column is the value."""
    names, roles = table.names, table.roles(sigma)
    if not roles:
        raise InvalidSamples(f"no column is left for the values. {table.choose}")
    if not names:
        return Plan(list(roles)[:-1], list(roles)[-1:], names, True, sigma)
    values, is_guess = value_columns(table, roles, names)
    if len(roles) == 1 < len(names) - (sigma is not None) and roles[values[0]] in (Role.COORDINATE, Role.COUNTER):
        # As in t,error, where the second column may be what was measured.
        raise InvalidSamples(f"no column is plainly the value among {listed(names)}. {table.choose}")
    coordinates = without_row_numbers(table, roles, [k for k in roles if k not in values])
    if all(re.fullmatch("[xyz]|x[0-9]", key_of(names[k])) for k in coordinates):
        coordinates.sort(key=lambda k: key_of(names[k]))
    return Plan(coordinates, values, names, is_guess, sigma)


def without_row_numbers(table: Table, roles: Roles, columns: list[int]) -> list[int]:
    """Row numbers are a coordinate only where there is no other. Those of a selection of rows have gaps."""
    if len(columns) < 2:
        return columns
    kept = [
        k for k in columns if not (roles[k] in (Role.COUNTER, Role.SIGNAL) and are_row_numbers(table.cells(k)))
    ] or columns
    if len(kept) == 1 or len(table.cells(kept[0])) < 3:
        return kept
    others = [k for k in kept if roles[k] is not Role.COUNTER or repeats(table.cells(k)) or table.is_time(k)]
    return others if any(roles[k] is Role.COORDINATE or table.is_axis(k) for k in others) else kept


def value_columns(table: Table, roles: Roles, names: list[str]) -> tuple[list[int], bool]:
    """The columns of the value, and whether nothing but their place speaks for them."""

    def having(*wanted: Role | None) -> list[int]:
        return [k for k, role in roles.items() if role in wanted]

    real, imaginary, plain = having(Role.REAL), having(Role.IMAGINARY), having(Role.VALUE)
    if len(real + plain) > 1 or len(imaginary) > len(real):
        shown = listed([names[k] or str(k + 1) for k in sorted(real + imaginary + plain)])
        raise InvalidSamples(f"the columns {shown} do not make one real or complex value. {table.choose}")
    if real or plain:
        return real + imaginary + plain, False
    *_, last = roles
    others, keys = having(Role.SIGNAL, None), {key_of(names[k]): k for k in roles}
    if len(others) == 1:
        other, pair = others[0], list(roles) if len(roles) == 2 else without_row_numbers(table, roles, list(roles))
        letter = next((k for k in pair if k != other and len(key_of(names[k])) == 1), None)
        if len(pair) == 2 and letter is not None and (roles[other] is None or keys.get("y") == letter):
            # As in seconds,y or voltage,x: a letter may name either, so the evenly spaced column is the coordinate.
            evidence = table.is_axis(other) - table.is_axis(letter)
            if evidence > 0 or (evidence == 0 and roles[other] is None and keys.get("y") == letter == last):
                return [letter], True
        if roles[other] or other == last or len(roles) == 2:
            return others, roles[other] is None
    if keys.keys() == {"x", "t"} and table.is_axis(keys["t"]) and not table.is_axis(keys["x"]):  # a motion x(t)
        return [keys["x"]], True
    if keys.keys() == {"x", "y", "z"}:
        return [keys["z"]], True
    predictor = "[xtnk]|time|x ?[0-9]+" if len(keys) == 2 else "x ?[0-9]+"
    if "y" in keys and all(re.fullmatch(predictor, key) for key in keys.keys() - {"y"}):
        return [keys["y"]], False
    return [last], True


def samples_with_doubt(table: Table, plan: Plan, origin: object = None, step: object = None) -> SampleSet:
    """Read columns that nobody vouched for, and check that the coordinates look the part."""
    count = len(table.cells(plan.values[0]))
    if len(plan.coordinates) > 1 and count > 2:
        enforce("variables", len(plan.coordinates), "the samples have {} variables")
        for column in plan.coordinates:
            if not repeats(table.cells(column)):
                name = excerpt(plan.names[column]) if plan.names and plan.names[column] else column + 1
                raise InvalidSamples(
                    f"column {name} differs in every row, so it is hardly one of {len(plan.coordinates)} "
                    f"coordinates. {table.choose}"
                )
    try:
        samples = table.samples(plan, origin, step)
    except PronyError as error:
        if plan.is_guess and re.search("uneven|two values|coordinates span", str(error)):
            raise type(error)(f"{error} {table.otherwise}") from None
        raise
    if plan.names and not plan.coordinates:
        name = plan.names[plan.values[0]]
        if role_of(name) is Role.COORDINATE and key_of(name) not in "yz" and is_even(samples.data):
            raise InvalidSamples(
                f"the only column, {excerpt(name)}, looks like a coordinate. Add the values. {table.otherwise}"
            )
    if plan.is_guess and (not is_compact(samples) or 5 * (len(samples) + len(samples.missing)) < 3 * count):
        raise InvalidSamples(
            f"read as coordinates and then a value, the rows would repeat or leave gaps in the grid. {table.otherwise}"
        )
    return samples


def plan_signals(table: Table, roles: Roles, names: list[str], sigma: int | None = None) -> list[Plan]:
    """One plan for each signal. The coordinates are the fewest leading columns that tell the rows apart."""
    columns = list(roles)
    named = [k for k in columns if roles[k] in (Role.VALUE, Role.REAL, Role.IMAGINARY)]
    coordinates = without_row_numbers(table, roles, columns[:2])[:1] if len(columns) > 2 else columns[:-1]
    if coordinates and coordinates[0] not in named and _may_be_coordinate(table, roles, coordinates[0]):
        columns = columns[columns.index(coordinates[0]) :]
        leading = (columns[:count] for count in range(1, len(columns)))
        coordinates = next((group for group in leading if _tell_rows_apart(table, group)), coordinates)
    else:
        coordinates = []
    return plans_for(coordinates, {k: roles[k] for k in columns if k not in coordinates}, names, sigma)


def plans_for(coordinates: list[int], signals: Roles, names: list[str], sigma: int | None) -> list[Plan]:
    """Each column is a signal, but the n-th imaginary part belongs to the n-th real part."""
    real, imaginary = ([k for k, role in signals.items() if role is part] for part in (Role.REAL, Role.IMAGINARY))
    if imaginary and len(imaginary) != len(real):
        raise InvalidSamples("the real and imaginary parts do not pair up. Give one of each for every signal.")
    partner = {k: [j] for k, j in zip(real, imaginary)}
    return [Plan(coordinates, [k, *partner.get(k, [])], names, sigma=sigma) for k in signals if k not in imaginary]


def _may_be_coordinate(table: Table, roles: Roles, column: int) -> bool:
    return roles[column] in (Role.COORDINATE, Role.COUNTER) or table.is_axis(column)


def _tell_rows_apart(table: Table, columns: Iterable[int]) -> bool:
    return not repeats(list(zip(*map(table.cells, columns))))


def by_name(plans: Sequence[Plan], read: Callable[[Plan], SampleSet]) -> dict[str, SampleSet]:
    """The signals by their columns' names, or by their numbers from 1 where names do not tell them apart."""
    names = [plan.names[plan.values[0]] if plan.values[0] < len(plan.names) else "" for plan in plans]
    if not all(names) or repeats(names):
        names = [str(plan.values[0] + 1) for plan in plans]
    return {name: read(plan) for name, plan in zip(names, plans)}
