"""Which columns of a table hold the coordinates, and which the value."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from .._base.digits import excerpt
from .._samples.roles import Role, key_of, role_of, unescape_name
from ..errors import InvalidSamples
from .sheet import Sheet

_SKIPPED = ("", "-", "_", "skip")
_EXPLICIT = {"value": Role.VALUE, "re": Role.REAL, "im": Role.IMAGINARY}
CHOOSE = "Choose the coordinates and then the value with --columns, as in 1,3 or 1,re=2,im=3."


@dataclass(frozen=True)
class Plan:
    coordinates: list[int]
    values: list[int]  # one column, or the real and imaginary parts
    names: list[str] | None = None
    is_guess: bool = False  # only its place says that this is the value


def plan_stored(sheet: Sheet, dim: int) -> Plan | None:
    """The columns as `write_samples` left them, whatever their names; None if they were rearranged."""
    names = _names(sheet)
    if not dim or names[dim:] not in (["value"], ["re", "im"]):
        return None
    return Plan(list(range(dim)), list(range(dim, len(names))), names[:dim])


def plan_by_header(sheet: Sheet) -> Plan:
    names = _names(sheet)
    used = {k for row in sheet.rows for k, cell in enumerate(row.cells) if cell}
    roles = {k: role_of(name) for k, name in enumerate(names) if name or k in used}
    roles = {k: role for k, role in roles.items() if role is not Role.ASIDE} or roles
    values, is_guess = _value_columns(roles, names)
    if len(roles) == 1 < len(names) and role_of(names[values[0]]) in (Role.COORDINATE, Role.COUNTER):
        # As in t,error, where the second column may be what was measured.
        raise InvalidSamples(f"no column is plainly the value among {_listed(names)}. {CHOOSE}")
    coordinates = [k for k in roles if k not in values]
    if len(coordinates) > 1:
        coordinates = [
            k for k in coordinates if not (roles[k] in (Role.COUNTER, Role.SIGNAL) and counts_rows(sheet, k))
        ] or coordinates
    if all(re.fullmatch("[xyz]|x[0-9]", key_of(names[k])) for k in coordinates):
        coordinates.sort(key=lambda k: key_of(names[k]))
    return Plan(coordinates, values, [names[k] for k in coordinates], is_guess)


def plan_by_option(sheet: Sheet, entries: Sequence[str]) -> Plan:
    """--columns picks columns by name or number, or else gives a name to each."""
    names = _names(sheet)
    width = max(len(names), sheet.width)
    parts = [re.fullmatch(r"(?is)(?:(value|re|im)\s*=\s*)?(.*)", entry) for entry in entries]
    picks = [((part[1] or "").lower(), part[2]) for part in parts if part]
    found = [_find_column(target, names, width) for _, target in picks]
    roles: dict[int, Role | None]
    if None not in found:
        chosen = [k for k in found if k is not None]
        if len(set(chosen)) < len(chosen):
            raise InvalidSamples("--columns has one column twice. Name each once.")
        names += [""] * (width - len(names))
        if any(role for role, _ in picks):
            roles = {k: _EXPLICIT.get(role, Role.COORDINATE) for k, (role, _) in zip(chosen, picks)}
        else:
            roles = {k: None if name.isdigit() else role_of(name) for k, (_, name) in zip(chosen, picks)}
    elif len(entries) == width and _are_labels(entries, found):
        names = list(entries)
        roles = {k: role_of(name) for k, name in enumerate(names) if name.casefold() not in _SKIPPED}
    else:
        have = f"the columns are {_listed(names)}" if names else f"there are {width} without a header"
        raise InvalidSamples(
            f"--columns names {excerpt(picks[found.index(None)][1])}, but {have}. "
            "Give names from the header, numbers from 1, or a name for every column."
        )
    if not roles:
        raise InvalidSamples(f"--columns skips every column. {CHOOSE}")
    # The caller's order outranks a name that only hints at a role.
    plain = (Role.VALUE, Role.REAL, Role.IMAGINARY)
    last = list(roles)[-1]
    is_y_first = key_of(names[next(iter(roles))]) == "y" and roles[last] is Role.COORDINATE
    if not is_y_first and not any(role in plain for role in roles.values()):
        roles[last] = Role.VALUE
    values, _ = _value_columns(roles, names)
    coordinates = [k for k in roles if k not in values]
    return Plan(coordinates, values, [names[k] for k in coordinates])


def _are_labels(entries: Sequence[str], found: list[int | None]) -> bool:
    """Among names from the header, an unknown one is a slip and no new name."""
    new = [entry for entry, column in zip(entries, found) if column is None]
    if any(entry.isdigit() or "=" in entry for entry in entries):
        return False
    return len(new) == len(entries) or all(entry in _SKIPPED or role_of(entry) for entry in new)


def counts_rows(sheet: Sheet, column: int) -> bool:
    """Whether the column numbers the rows from 0 or 1, in any order."""
    cells = sheet.column(column)
    return any(set(cells) == set(map(str, range(start, start + len(cells)))) for start in (0, 1))


def _names(sheet: Sheet) -> list[str]:
    return list(map(unescape_name, sheet.header.cells)) if sheet.header else []


def _listed(names: Sequence[str]) -> str:
    return ", ".join(excerpt(name, 20) for name in names[:12]) + ", ..." * (len(names) > 12)


def _find_column(target: str, names: list[str], width: int) -> int | None:
    if re.fullmatch("[0-9]{1,9}", target):
        return int(target) - 1 if 1 <= int(target) <= width else None
    for fold in (str, str.casefold, key_of):
        matches = [k for k, name in enumerate(names) if fold(target) and fold(name) == fold(target)]
        if len(matches) > 1:
            raise InvalidSamples(f"several columns are named {excerpt(target)}. Give numbers in --columns.")
        if matches:
            return matches[0]
    return None


def _value_columns(roles: dict[int, Role | None], names: list[str]) -> tuple[list[int], bool]:
    """The columns of the value, and whether nothing but their place speaks for them."""

    def having(*wanted: Role | None) -> list[int]:
        return [k for k, role in roles.items() if role in wanted]

    real, imaginary, plain = having(Role.REAL), having(Role.IMAGINARY), having(Role.VALUE)
    if len(real + plain) > 1 or len(imaginary) > len(real):
        listed = _listed([names[k] or str(k + 1) for k in sorted(real + imaginary + plain)])
        raise InvalidSamples(f"the columns {listed} do not make one real or complex value. {CHOOSE}")
    if real or plain:
        return real + imaginary + plain, False
    others = having(Role.SIGNAL, None)
    if len(others) == 1 and (len(roles) == 2 or roles[others[0]] or others[0] == list(roles)[-1]):
        return others, roles[others[0]] is None
    keys = {key_of(names[k]): k for k in roles}
    if keys.keys() == {"x", "y", "z"}:
        return [keys["z"]], True
    predictor = "[xtnk]|time|x ?[0-9]+" if len(keys) == 2 else "x ?[0-9]+"
    if "y" in keys and all(re.fullmatch(predictor, key) for key in keys.keys() - {"y"}):
        return [keys["y"]], False
    return [list(roles)[-1]], True
