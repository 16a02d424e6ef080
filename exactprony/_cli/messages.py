"""The library's errors in the words of the command line."""

from __future__ import annotations

import re

from ..errors import NotEnoughSamples, PronyError

_OPTIONS = (
    "dim|variables|degree|terms|max_terms|backend|precisions?|digits|noise|method|step|origin|modulus|known_nodes|seed"
)
# Not inside quoted text or a file's "# exactprony step=..." line, and not the name of a limit.
_KEYWORD = re.compile(rf"(?<![^\s(])(?<!--limit )(?<!# exactprony )({_OPTIONS})=(?:'(\w+)'|(\d(?:[\w.+-]*\w)?))?")
_FOR_PYTHON = re.compile(
    r"`with exactprony\.limits\(\w+=N\):`, or | on the command line| \(see \.missing\)| in \.missing"
)


def in_flags(message: str) -> str:
    """Name options as flags.

    Examples
    --------
    >>> in_flags("terms=3 is above max_terms=2. Pass noise=, or use backend='arb'.")
    '--terms 3 is above --max-terms 2. Pass --noise, or use --backend arb.'
    """

    def flag(match: re.Match[str]) -> str:
        return f"--{match[1].replace('_', '-')} {match[2] or match[3] or ''}".rstrip()

    return _KEYWORD.sub(flag, _FOR_PYTHON.sub("", message))


def describe(error: BaseException) -> str:
    if isinstance(error, PronyError):
        text = f"{type(error).__name__}: {in_flags(str(error))}"
        if isinstance(error, NotEnoughSamples) and len(error.missing) > 1:
            from .._base.spelling import spell_briefly

            points = [",".join(map(spell_briefly, point)) for point in error.missing[:40]]
            rest = f" and {len(error.missing) - 40:,} more" if len(error.missing) > 40 else ""
            text += f"\nPoints to measure: {' '.join(points)}{rest}"
        return text
    if isinstance(error, OSError) and error.strerror:
        return error.strerror if error.filename is None else f"{error.filename}: {error.strerror}"
    if isinstance(error, MemoryError):
        return "out of memory. Give fewer samples, or a bound such as --max-terms."
    return str(error)
