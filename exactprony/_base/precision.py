"""Sets the global precisions of mpmath and FLINT for a while, safely between threads.

Both are shared by the whole process. Threads that want the same precision run together, others take turns,
and the last to leave restores what the caller had.
"""

from __future__ import annotations

import math
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import flint
import mpmath

Precisions = tuple[int, int]  # bits of mpmath and of FLINT

BITS_PER_DIGIT = math.log2(10)


def bits_for(digits: float) -> int:
    """The bits that mpmath uses for this many decimal digits."""
    return round((digits + 1) * BITS_PER_DIGIT)


def digits_of(bits: int) -> int:
    return max(1, round(bits / BITS_PER_DIGIT) - 1)


class _Gate:
    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.changed = threading.Condition()
        self.holders: set[int] = set()
        self.saved = self.current = (0, 0)

    def ambient(self) -> Precisions:
        with self.changed:
            others_hold = self.holders and threading.get_ident() not in self.holders
            return self.saved if others_hold else (mpmath.mp.prec, flint.ctx.prec)

    def hold(self, wanted: Precisions | None) -> None:
        """Give up this thread's hold, and take one at `wanted` unless that is None."""
        thread = threading.get_ident()
        with self.changed:
            if thread in self.holders:
                self.holders.remove(thread)
                if not self.holders:
                    mpmath.mp.prec, flint.ctx.prec = self.saved
                    self.changed.notify_all()
            if wanted is None:
                return
            self.changed.wait_for(lambda: not self.holders or self.current == wanted)
            if not self.holders:
                self.saved = (mpmath.mp.prec, flint.ctx.prec)
            self.holders.add(thread)
            self.current = wanted
            mpmath.mp.prec, flint.ctx.prec = wanted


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
