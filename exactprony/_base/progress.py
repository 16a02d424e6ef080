"""The progress bar of one call, reachable from every layer without being passed down."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tqdm import tqdm

_bar: ContextVar[tqdm | None] = ContextVar("exactprony_progress", default=None)


@contextmanager
def progress_bar(wanted: bool | str) -> Iterator[None]:
    """Show a bar inside the block. With "auto", only on a terminal and once a second has passed."""
    if not wanted or _bar.get() is not None or not _can_show(wanted):
        yield
        return
    from tqdm import auto  # slow to import

    patient = wanted == "auto"
    with auto.tqdm(desc="prony", unit=" steps", delay=1.0 * patient, leave=not patient, miniters=0) as bar:
        token = _bar.set(bar)
        try:
            yield
        finally:
            _bar.reset(token)


def _can_show(wanted: bool | str) -> bool:
    """A program without a console has no error stream, or a closed one."""
    stream = sys.stderr
    if stream is None or getattr(stream, "closed", False):
        return False
    return wanted != "auto" or (hasattr(stream, "isatty") and stream.isatty())


def report(stage: str, steps: int = 1, *, ahead: int = 0, slow: bool = False) -> None:
    """Count finished steps. `ahead` says how many more are known to come.

    `slow` announces a long call into a library, during which no bar could appear.
    """
    if (bar := _bar.get()) is not None:
        bar.total = bar.n + steps + ahead if ahead else None
        bar.set_description_str(stage, refresh=False)
        bar.update(steps)
        if slow:
            bar.delay = 0
            bar.refresh()
