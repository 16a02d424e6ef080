"""Text from outside, such as a file's header, made inert in Markdown and in LaTeX."""

from __future__ import annotations

import re
import unicodedata

GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        re.findall(
            r"\w+",
            "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
            "upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega",
        ),
    )
)
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc"))
_LATEX = {
    **{sign: "\\" + sign for sign in "#$%&_{}"},
    **{letter: f"\\ensuremath{{\\{name}}}" for letter, name in GREEK.items()},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': "''",
    "`": "{`}",
    "[": "{[}",  # after a table's line break, these two would be read as its options
    "*": "{*}",
    "ß": r"\ss{}",
    "°": r"\ensuremath{^\circ}",
}
# MathJax looks for dollars after Markdown has removed the escapes, but never across elements.
_MARKDOWN = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "$": "<span>&#36;</span>", "\\": "<span>&#92;</span>"}


def printable(text: str) -> str:
    return "".join(sign if sign.isprintable() else " " for sign in text)


def markdown_text(text: str) -> str:
    special = r"[\\`*_\[\]|~#&<>$]|:(?=//)"
    return re.sub(special, lambda sign: _MARKDOWN.get(sign[0], "\\" + sign[0]), printable(text))


def latex_text(text: str) -> str:
    """pdflatex stops at a character that its fonts lack, so those are given by their code."""
    return "".join(map(_latex_sign, unicodedata.normalize("NFKC", printable(text))))


def _latex_sign(sign: str) -> str:
    if sign in _LATEX or sign.isascii():
        return _LATEX.get(sign, sign)
    decomposed = unicodedata.normalize("NFD", sign)
    letter, mark = decomposed[0], decomposed[1:]
    if letter.isascii() and letter.isalpha() and mark in _ACCENTS:
        return f"\\{_ACCENTS[mark]}{{{letter}}}"
    return f"(U+{ord(sign):04X})"


def latex_symbol(name: str) -> str:
    """A symbol's name in math mode. SymPy's own printer passes any LaTeX in it through."""
    if match := re.fullmatch(r"([^\W\d_]+)_?([0-9]*)", name):
        stem: str = GREEK.get(match[1]) or match[1]
        if stem in GREEK.values() or (len(stem) == 1 and stem.isascii()):
            return "\\" * (len(stem) > 1) + stem + (f"_{{{match[2]}}}" if match[2] else "")
    spelled = re.sub(r"[^A-Za-z0-9_]", lambda sign: f"(U{ord(sign[0]):04X})", name)
    return r"\mathit{" + spelled.replace("_", r"\_") + "}"
