"""From a file's table to samples: by the columns that the caller chose, or else by its header."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .._base.digits import excerpt
from .._samples.roles import Role, key_of, role_of
from .._samples.samples import SampleSet
from .._samples.shape import repeats
from .._samples.table import (
    Plan,
    Roles,
    by_name,
    plan_by_header,
    plan_signals,
    plans_for,
    samples_with_doubt,
    value_columns,
)
from ..errors import InvalidSamples, PronyError
from .table import SheetTable

_SKIPPED = ("", "-", "_", "skip")
_EXPLICIT = {"value": Role.VALUE, "re": Role.REAL, "im": Role.IMAGINARY}


def samples_of(table: SheetTable) -> SampleSet:
    plan = plan_of(table)
    is_vouched = table.stored or table.options.columns or table.options.layout
    return table.samples(plan) if is_vouched else samples_with_doubt(table, plan)


def plan_of(table: SheetTable) -> Plan:
    if not table.options.columns:
        return table.stored or plan_by_header(table, table.sigma_column(table.options.sigma))
    roles, names, sigma = _chosen(table)
    # The caller's order outranks a name that only hints at a role.
    first, last = next(iter(roles)), list(roles)[-1]
    is_y_first = key_of(names[first]) == "y" and roles[last] is Role.COORDINATE
    if not is_y_first and not set(roles.values()) & set(_EXPLICIT.values()):
        roles[last] = Role.VALUE
    values, _ = value_columns(table, roles, names)
    return Plan([k for k in roles if k not in values], values, names, sigma=sigma)


def signals_in(table: SheetTable) -> dict[str, SampleSet]:
    """One signal wherever that reading holds, and else one for each value column."""
    entries = table.options.columns or ()
    roles, names, sigma = _chosen(table)
    if any("=" in entry for entry in entries):
        values: Roles = {k: role for k, role in roles.items() if role is not Role.COORDINATE}
        plans = plans_for([k for k in roles if k not in values], values, names, sigma)
    else:
        plans = plan_signals(table, roles, names, sigma)
    if len(plans) > 1 and entries and plans[0].coordinates:
        return by_name(plans, table.samples)
    try:
        return by_name([plan_of(table)], lambda _: samples_of(table))
    except PronyError:
        # Without a coordinate, only names such as ch1, ch2 tell signals from scattered points.
        stems = {key_of(names[k]).rstrip("0123456789") for k in roles} if names else ()
        if len(plans) < 2 or not (plans[0].coordinates or len(stems) == 1 or any("=" in entry for entry in entries)):
            raise
    return by_name(plans, table.samples)


def _chosen(table: SheetTable) -> tuple[Roles, list[str], int | None]:
    """--columns picks columns by name or number, or else gives a name to each. With them comes that of sigma."""
    names, width, wanted = list(table.names), max(len(table.names), table.width), table.options.sigma
    if not (entries := table.options.columns):
        return table.roles(sigma := table.sigma_column(wanted)), names, sigma
    parts = [re.fullmatch(r"(?is)(?:(value|re|im)\s*=\s*)?(.*)", entry) for entry in entries]
    picks = [((part[1] or "").lower(), part[2]) for part in parts if part]
    is_from_zero = "0" in entries and "0" in names  # the header that pandas gives to columns without names
    found = [names.index(name) if is_from_zero and name in names else table.find(name) for _, name in picks]
    roles: Roles
    if None not in found:
        chosen = [k for k in found if k is not None]
        if repeats(chosen):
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
        raise InvalidSamples(
            f"--columns names {excerpt(picks[found.index(None)][1])}, but {table.listing}. "
            "Give names from the header, numbers from 1, or a name for every column."
        )
    sigma = names.index(wanted) if wanted is not None and wanted in names else table.sigma_column(wanted)
    if not (roles := {k: role for k, role in roles.items() if k != sigma}):
        raise InvalidSamples(f"--columns skips every column. {table.choose}")
    return roles, names, sigma


def _are_labels(entries: Sequence[str], found: list[int | None]) -> bool:
    """Among names from the header, an unknown one is a slip and no new name."""
    new = [entry for entry, column in zip(entries, found) if column is None]
    if any(entry.isdigit() or "=" in entry for entry in entries):
        return False
    return len(new) == len(entries) or all(entry in _SKIPPED or role_of(entry) for entry in new)
