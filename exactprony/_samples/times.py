"""Times as coordinates: timestamps count seconds from the earliest, and durations count seconds."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.digits import excerpt
from .._base.printed import PrintedColumn
from ..errors import InvalidSamples
from .inference import Column, Locate

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
DATE = (
    r"(?:[0-9]{4}[-/][0-9]{2}[-/][0-9]{2}|[0-9]{1,6} days"
    rf"|[0-9]{{1,2}}(?:[./][0-9]{{1,2}}[./]|[ -](?:{'|'.join(_MONTHS)})[ -])[0-9]{{4}}(?![0-9]))"
)
CLOCK = r"[0-9]{1,2}:[0-9]{2}:[0-9]{2}(?:\.[0-9]++)?"
_ZONE = r"Z| ?UTC| ?GMT| ?[+-][0-9]{2}(?::?[0-9]{2})?| ?[AP]M"  # or the half of the day
_DURATION = r"P([0-9]{1,6})DT([0-9]{1,2})H([0-9]{1,2})M([0-9]{1,2})(\.[0-9]++)?S"  # ISO 8601, as pandas writes it
TIME = re.compile(rf"(?:({DATE})(?:[T ]({CLOCK}|[0-9]{{1,2}}:[0-9]{{2}})({_ZONE})?)?|({CLOCK})|{_DURATION})")
_NANO = 10**9


def is_time(entry: object) -> bool:
    if isinstance(entry, bytes):
        entry = entry.decode("latin-1")
    if isinstance(entry, str):
        return TIME.fullmatch(entry) is not None
    return isinstance(entry, (datetime.date, datetime.time, datetime.timedelta, np.datetime64, np.timedelta64))


def in_seconds(times: Any, locate: Locate) -> tuple[Column, str | None]:
    """The coordinates of an array or a list of times, and the timestamp from which they count."""
    is_aware = getattr(getattr(times, "dtype", None), "tz", None) is not None
    array = np.asarray(times, dtype=times.dtype.base if is_aware else None)  # in UTC
    shown = slice(None)
    if array.dtype.kind in "OSU":
        entries = array.astype(str).tolist() if array.dtype.kind == "S" else array.tolist()
        entries = [str(entry) if isinstance(entry, datetime.time) else entry for entry in entries]
        if all(isinstance(entry, str) for entry in entries) and _is_one_doubtful_day(entries):
            entries = [entry.partition(" ")[2] for entry in entries]
        array, is_aware = _stamps(entries, locate)
        if isinstance(entries[0], str) and re.fullmatch(CLOCK, entries[0]):
            shown = slice(len("1970-01-01T"), None)
            if (back := np.diff(array) < -np.timedelta64(12, "h")).any():
                raise InvalidSamples(f"{locate(int(back.argmax()) + 1)}: the clock passes midnight. Add the dates.")
    if (unknown := np.isnat(array)).any():
        raise InvalidSamples(f"{locate(int(unknown.argmax()))}: the time is missing. Leave that sample out.")
    if array.dtype.kind == "m":
        return _seconds(array), None
    first = array.min()
    whole, _, fraction = np.datetime_as_string(first if array.dtype == "M8[ns]" else first.astype("M8[us]")).partition(
        "."
    )
    epoch = f"{whole}.{fraction}".rstrip("0").rstrip(".")[shown] + "Z" * is_aware
    return _seconds(array.astype(np.promote_types(array.dtype, "M8[s]")) - first), epoch


def _seconds(durations: NDArray[np.timedelta64]) -> Column:
    """Whole seconds as integers, and others as decimals, whose last digit may have been rounded."""
    if np.datetime_data(durations.dtype)[0] in ("Y", "M"):
        raise InvalidSamples("months and years have no fixed length in seconds. Give their numbers as coordinates.")
    second = np.timedelta64(1, "s")
    whole, rest = np.divmod(np.abs(durations), second)
    nanos = rest.astype("m8[ns]").astype(np.int64)
    gaps = np.diff(np.unique(durations))
    if len(gaps) and gaps.min() >= np.timedelta64(1, "ms"):  # timestamps made from floats are off by up to 120 ns
        carry, nanos = np.divmod((nanos + 500) // 1000 * 1000, _NANO)
        whole = whole + carry
    is_negative = durations < 0 * second
    places = next(k for k in range(10) if not (nanos % 10 ** (9 - k)).any())
    if not places:
        return np.where(is_negative, -whole, whole).astype(np.int64)
    fractions = np.strings.zfill((nanos // 10 ** (9 - places)).astype(f"S{places}"), places)
    texts = np.where(is_negative, b"-", b"") + whole.astype(f"S{len(str(whole.max()))}") + b"." + fractions
    return PrintedColumn(texts[None], texts.astype(np.float64))


def _stamps(entries: Sequence[Any], locate: Locate) -> tuple[NDArray[Any], bool]:
    """An array of datetime64 or timedelta64, and whether the entries had a time zone."""
    is_day_first = _is_day_first([entry for entry in entries if isinstance(entry, str)], locate)
    stamps, kinds = [], set()
    for place, entry in enumerate(entries):
        try:
            stamp, offset = _from_text(entry, is_day_first) if isinstance(entry, str) else _from_object(entry)
        except (TypeError, ValueError):
            raise InvalidSamples(
                f"{locate(place)}: {excerpt(str(entry))} is no time. Write it like 2024-03-01T12:00:02.5."
            ) from None
        stamps.append(stamp - np.timedelta64(offset, "s") if offset else stamp)
        kinds.add((type(stamp), offset is not None, isinstance(entry, str) and entry[:3].count(":")))
        if len(kinds) > 1:
            raise InvalidSamples(
                f"{locate(place)}: {excerpt(str(entry))} is another kind of time than the first. "
                "Give all with a date or none, and all with a time zone or none."
            )
    return np.array(stamps), kinds.pop()[1]


def _from_object(entry: Any) -> tuple[np.datetime64 | np.timedelta64, int | None]:
    """The local time or the duration, and the seconds by which its zone is ahead of UTC."""
    if not is_time(entry):
        raise TypeError
    offset = None
    if getattr(entry, "tzinfo", None) is not None:
        entry, offset = entry.replace(tzinfo=None), int(entry.utcoffset().total_seconds())
    entry = entry.to_numpy() if hasattr(entry, "to_numpy") else entry  # pandas has nanoseconds
    is_duration = isinstance(entry, (datetime.timedelta, np.timedelta64))
    return np.timedelta64(entry) if is_duration else np.datetime64(entry), offset


def _from_text(text: str, is_day_first: bool) -> tuple[np.datetime64 | np.timedelta64, int | None]:
    if duration := re.fullmatch(_DURATION, text):
        text = "{} days {:0>2}:{:0>2}:{:0>2}{}".format(*duration.groups(""))
    if not (match := TIME.fullmatch(text)):
        raise ValueError
    date, clock, zone = match[1] or "1970-01-01", match[2] or match[4] or "00:00", match[3]
    clock = "0" * (clock[1] == ":") + clock[:18]
    if zone and zone.strip() in ("AM", "PM"):
        clock, zone = f"{int(clock[:2]) % 12 + 12 * ('P' in zone):02}{clock[2:]}", None
    if date.endswith("days"):
        return np.datetime64(f"1970-01-01T{clock}") - np.datetime64(-int(date.split()[0]), "D"), None
    if not date[:4].isdigit():
        first, second, year = re.split("[./ -]", date)
        day, month = (first, second) if is_day_first or "/" not in date else (second, first)
        month = str(_MONTHS.index(month) + 1) if month in _MONTHS else month
        date = f"{year}-{month:0>2}-{day:0>2}"
    offset = None
    if zone is not None:
        digits = re.sub("[^0-9]", "", zone).ljust(4, "0")
        offset = (3600 * int(digits[:2]) + 60 * int(digits[2:])) * (-1 if "-" in zone else 1)
    return np.datetime64(f"{date.replace('/', '-')}T{clock}"), offset


def _is_one_doubtful_day(texts: list[str]) -> bool:
    """Within a day such as 01/02/2024 the clock suffices, whichever month it is in."""
    match = re.fullmatch(rf"(([0-9]{{1,2}})/([0-9]{{1,2}})/[0-9]{{4}} ){CLOCK}", texts[0])
    return bool(match and max(int(match[2]), int(match[3])) <= 12 and all(x.startswith(match[1]) for x in texts))


def _is_day_first(texts: list[str], locate: Locate) -> bool:
    """Whether 01/02/2024 is in February. Only a number above 12 tells."""
    pairs = [tuple(map(int, match.groups())) for text in texts if (match := re.match("([0-9]{1,2})/([0-9]+)/", text))]
    if any(first != second for first, second in pairs) and max(map(max, pairs)) <= 12:
        raise InvalidSamples(
            f"{locate(0)}: {excerpt(texts[0])} may start with the day or the month. Write dates like 2024-03-01."
        )
    return any(first > 12 for first, _ in pairs)
