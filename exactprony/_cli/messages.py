"""The library's errors in the words of the command line."""

from __future__ import annotations

import re
import sys

from ..errors import NotEnoughSamples, PronyError

_OPTIONS = (
    "at|backend|degree|digits|dim|error|interval|known_nodes|max_terms|method|modulus|noise|orders|origin|precisions?|"
    "reduce|seed|sigma|step|terms|variables"
)
_VALUE = r"'[^'\s]+'|-?\d(?:[\w./+-]*\w)?"
# Not inside quoted text or a file's "# exactprony step=..." line, and not the name of a limit.
_KEYWORD = re.compile(
    rf"(?<![^\s(])(?<!--limit )(?<!# exactprony )({_OPTIONS})=({_VALUE}|\((?:{_VALUE})(?:, (?:{_VALUE}))+\))?"
)
_PHRASES = {
    r"`with exactprony\.limits\(\w+=N\):`, or | on the command line| \(see \.missing\)| in \.missing": "",
    r"\bgive them as floats\b": "pass --backend numpy",
    r"\b(unique|refine)=False": r"--no-\1",
    r"\bas_expr\(real=True\)|\breal=True": "--real",
    r"\b(?:exactprony\.)?approximate\(\)": "`exactprony approximate`",
    r"\badditive_decomposition\b(?:\(\))?": "--additive",
    r"\bgroebner_basis\(\)": "--groebner",
    r"\bevalf\(\)": "--evalf",
    r"\bideal\.variables\b": "those variables",
}


def in_flags(message: str) -> str:
    """Name options as flags.

    Examples
    --------
    >>> in_flags("terms=3 is above max_terms=2. Pass noise=, or use backend='arb'.")
    '--terms 3 is above --max-terms 2. Pass --noise, or use --backend arb.'
    >>> in_flags("Pass step=('1/2', 1), or unique=False.")
    'Pass --step 1/2,1, or --no-unique.'
    """

    def flag(match: re.Match[str]) -> str:
        value = match[2] or ""
        value = (value[1:-1] if value.startswith("(") else value).replace("'", "").replace(" ", "")
        quoted = f'"{value}"' if re.search(r"[*()]", value) else value  # for the shell
        return f"--{match[1].replace('_', '-')} {quoted}".rstrip()

    for phrase, replacement in _PHRASES.items():
        message = re.sub(phrase, replacement, message)
    return _KEYWORD.sub(flag, message)


def tell(message: str) -> None:
    """On standard error. Without one, `print` would fall back on the output."""
    if sys.stderr is not None:
        print(message, file=sys.stderr)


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
