"""What the name of a column says about it."""

from __future__ import annotations

import re
from enum import Enum, auto


class Role(Enum):
    COORDINATE = auto()
    COUNTER = auto()  # a row number: a coordinate only if there is no other
    VALUE = auto()
    SIGNAL = auto()  # likely the value, unless a column is plainly so
    REAL = auto()
    IMAGINARY = auto()
    ASIDE = auto()  # a remark or an error bar


_NAMES = {
    Role.VALUE: r"values?|vals?|wert|valeur|valor",
    Role.REAL: r"(?:\w++ )?(?:re|real|realteil)(?: (?!time)\w++)?",
    Role.IMAGINARY: r"\w++ (?:im|imag|imaginary)(?: part)?|(?:im|imag|imaginary|imaginärteil)(?: \w++)?",
    Role.COORDINATE: r"(?:[xyztnkijm]|alpha) ?[0-9]*+|(?:time|t|x) \w++|(?:\w++ )?time|zeit|temps|delay",
    Role.COUNTER: r"index|idx|id|no|nr|row|unnamed 0|",
    Role.SIGNAL: r"f|fx|signal|samples?|data|amplitude|intensity|counts?|response|measurement|measured",
    Role.ASIDE: r"sigma|err|errors?|std|stdev|stderr|sd|uncertainty|comments?|notes?|remarks?|labels?|units?",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _NAMES.items()}
_CALL = re.compile(r"[^\W\d]\w?[(\[] *+[xyztnkij][0-9]*+(?: *+, *+[xyztnkij][0-9]*+)*+ *+[)\]]")


def key_of(name: str) -> str:
    """The name without its unit, letter case or punctuation."""
    bare = re.split(r"[(\[/]", name.casefold(), maxsplit=1)[0]
    return " ".join(re.findall(r"[^\W_]++", bare))


def role_of(name: str) -> Role | None:
    key = key_of(name)
    if name and not key and name != "#":
        return None
    if _CALL.fullmatch(name.casefold()) and key not in ("re", "im"):  # f(x, y) or a(n)
        return Role.VALUE
    return next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(key)), None)


def is_error_of(name: str, other: str) -> bool:
    """Whether a name is that of another column's error bar, as dy, yerr or sigma_y are for y."""
    word, base = "(?:err|error|sigma|std|stdev|sd|unc|uncertainty)", re.escape(key_of(other))
    return bool(base and re.fullmatch(f"(?:d|δ|delta ?|{word} ?){base}|{base} ?{word}", key_of(name)))


def escape_name(name: str) -> str:
    """A spreadsheet would run a cell that starts like a formula, and a reader would skip a comment."""
    name = " ".join("".join(x if x.isprintable() else " " for x in name).split())
    return "'" + name if re.match(r"[-=+@'#%!/]", name) else name


def unescape_name(cell: str) -> str:
    return cell[1:] if re.match(r"'[-=+@'#%!/]", cell) else cell
