"""Sets the global precisions of mpmath and FLINT for a while, safely between threads.

Both are shared by the whole process. Threads that want the same precision run together, others take turns,
and the last to leave restores what the caller had. A callable may start threads that want another precision
and wait for them, so threads that are all waiting lend their turn.
"""

from __future__ import annotations

import math
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import flint
import mpmath

Precisions = tuple[int, int]  # bits of mpmath and of FLINT

BITS_PER_DIGIT = math.log2(10)
_POLL_SECONDS = 0.005  # nothing signals that a thread has begun to wait
_STUCK_SECONDS = 3.0  # at one instruction of a caller's code, which may be a bare lock; a shorter pause may be a sleep
_COMPUTING = ("exactprony", "mpmath", "numpy", "scipy", "sympy")  # these wait for no thread, however long they take


def bits_for(digits: float) -> int:
    """The bits that mpmath uses for this many decimal digits."""
    return round((digits + 1) * BITS_PER_DIGIT)


def digits_of(bits: int) -> int:
    return max(1, round(bits / BITS_PER_DIGIT) - 1)


class _Turn(NamedTuple):
    precisions: Precisions
    threads: set[int]


class _Gate:
    """The last of `turns` is running, and each one before it has been lent."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.changed = threading.Condition()
        self.turns: list[_Turn] = []
        self.saved = (0, 0)

    def ambient(self) -> Precisions:
        with self.changed:
            if not self.turns or threading.get_ident() in self.turns[-1].threads:
                return mpmath.mp.prec, flint.ctx.prec
            return self.saved

    def hold(self, wanted: Precisions | None) -> None:
        """Give up this thread's hold, and take one at `wanted` unless that is None."""
        thread = threading.get_ident()
        with self.changed:
            self._leave(thread)
            if wanted is None:
                return
            seen: dict[tuple[int, int, int], float] = {}
            while self.turns and self.turns[-1].precisions != wanted and not _all_wait(self.turns[-1].threads, seen):
                self.changed.wait(_POLL_SECONDS)
            if not self.turns:
                self.saved = (mpmath.mp.prec, flint.ctx.prec)
            if not self.turns or self.turns[-1].precisions != wanted:
                self.turns.append(_Turn(wanted, set()))
            self.turns[-1].threads.add(thread)
            mpmath.mp.prec, flint.ctx.prec = wanted

    def _leave(self, thread: int) -> None:
        for place, turn in enumerate(self.turns):
            if thread in turn.threads:
                turn.threads.remove(thread)
                if not turn.threads:
                    del self.turns[place]
                    if place == len(self.turns):
                        mpmath.mp.prec, flint.ctx.prec = self.turns[-1].precisions if self.turns else self.saved
                    self.changed.notify_all()
                return


def _all_wait(threads: set[int], seen: dict[tuple[int, int, int], float]) -> bool:
    """Whether each thread waits for another. `seen` remembers since when each has stood where it stands."""
    frames, now = sys._current_frames(), time.monotonic()  # noqa: SLF001 - documented, despite its name
    earlier = seen.copy()
    seen.clear()
    waiting = 0
    for thread in threads & frames.keys():
        frame = frames[thread]
        package = str(frame.f_globals.get("__name__")).partition(".")[0]
        position = (thread, id(frame), frame.f_lasti)
        seen[position] = earlier.get(position, now)
        if package not in _COMPUTING:
            waiting += now - seen[position] > (0 if package == "threading" else _STUCK_SECONDS)
    return waiting == len(threads)


_gate = _Gate()
_thread = threading.local()


def _forget_parent() -> None:
    _gate.reset()
    _thread.held = None


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_parent)


def ambient() -> Precisions:
    """The caller's own precisions, even while another thread has changed them."""
    return _gate.ambient()


@contextmanager
def precisions(wanted: Precisions | None) -> Iterator[None]:
    """Run a block at these precisions; with None, step aside so that other threads can run."""
    outer = getattr(_thread, "held", None)
    try:
        _thread.held = wanted
        _gate.hold(wanted)
        yield
    finally:
        _thread.held = outer
        _gate.hold(outer)


@contextmanager
def working_bits(bits: int) -> Iterator[None]:
    with precisions((bits, bits)):
        yield
