"""The progress bar of one call, reachable from every layer without being passed down."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

_bar: ContextVar[Any] = ContextVar("exactprony_progress", default=None)


@contextmanager
def progress_bar(wanted: bool | str) -> Iterator[None]:
    """Show a bar inside the block. With "auto", only on a terminal and once a second has passed."""
    if not wanted or _bar.get() is not None or (wanted == "auto" and not sys.stderr.isatty()):
        yield
        return
    from tqdm.auto import tqdm

    patient = wanted == "auto"
    with tqdm(desc="prony", unit=" steps", delay=1.0 * patient, leave=not patient, miniters=0) as bar:
        token = _bar.set(bar)
        try:
            yield
        finally:
            _bar.reset(token)


def report(stage: str, steps: int = 1, *, ahead: int = 0) -> None:
    """Count finished steps. `ahead` says how many more are known to come."""
    if (bar := _bar.get()) is not None:
        bar.total = bar.n + steps + ahead if ahead else None
        bar.set_description_str(stage, refresh=False)
        bar.update(steps)
