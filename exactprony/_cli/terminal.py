"""The process's side of a command: Ctrl-C, closed pipes, and terminals that lack a character."""

from __future__ import annotations

import codecs
import io
import os
import signal
import sys
import threading
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_STAND_INS = {"≤": "<=", "×": "x", "·": "*", "−": "-", "Σ": "sum"}


@contextmanager
def prompt_interrupts() -> Iterator[None]:
    """Let Ctrl-C end the process itself, which a shell reports as status 130.

    Python's handler would wait for a call into FLINT to return, and that can take minutes.
    """
    ours = threading.current_thread() is threading.main_thread()
    if not ours or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def follow_parent() -> None:
    """In a worker: end with the command, which `prompt_interrupts` leaves no time to shut a pool down."""
    from multiprocessing import parent_process

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=watch, daemon=True).start()


def _in_ascii(sign: str) -> str:
    name = unicodedata.name(sign, "")
    if sign not in _STAND_INS and name.startswith("GREEK"):
        return name.split()[-1].lower()
    return _STAND_INS.get(sign) or sign.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def tolerant_streams() -> None:
    """Write "alpha" where the encoding has no α."""
    codecs.register_error("exactprony.spell_out", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="exactprony.spell_out")


def discard_output() -> None:
    """After a failed write, keep Python from failing again when it flushes at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError, ValueError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
