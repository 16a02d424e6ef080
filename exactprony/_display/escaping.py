"""Text from outside, such as a file's header, made inert in Markdown and in LaTeX."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

import sympy
from sympy.printing.latex import greek_letters_set, other_symbols, tex_greek_dictionary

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
_OPERATORS = {"≥": "ge", "≤": "le", "∩": "cap", "⊕": "oplus", "·": "cdot", "×": "times", "−": "mathord-", "±": "pm"}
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
    **{sign: f"\\ensuremath{{\\{name}}}" for sign, name in _OPERATORS.items()},
    "ß": r"\ss{}",
    "°": r"\ensuremath{^\circ}",
}
# MathJax looks for dollars after Markdown has removed the escapes, but never across elements.
_MARKDOWN = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "$": "<span>&#36;</span>", "\\": "<span>&#92;</span>"}
_LETTERS = {*greek_letters_set, *other_symbols, *GREEK.values(), "infty", "star"} - {"omicron"}
_LETTERS |= {name for name, typeset in tex_greek_dictionary.items() if typeset == "\\" + name}
_DECORATIONS = (
    "acute bar boldsymbol breve check dddot ddddot ddot dot grave hat mathbb mathbf mathcal mathfrak mathit mathring "
    "mathrm mathscr overline tilde vec widehat widetilde"
)
# What stands for a command when a name's shape is checked: a letter, or a sign that needs an argument.
_COMMANDS = dict.fromkeys(_LETTERS, "x") | dict.fromkeys(_DECORATIONS.split(), "@")
_PIECE = r"(?:@ ?)*[A-Za-z0-9,+()-]"
_SCRIPTED = rf"(?:{_PIECE}(?:'+(?:_{_PIECE})?|_{_PIECE}(?:\^{_PIECE})?|\^{_PIECE}(?:_{_PIECE})?)? *)+"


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


@lru_cache(maxsize=1024)
def latex_symbol(name: str) -> str:
    """A symbol as SymPy typesets it. That passes any LaTeX in the name through, so only harmless LaTeX may."""
    typeset = str(sympy.latex(sympy.Symbol(name)))
    typeset = "".join(f"\\{GREEK[sign]} " if sign in GREEK else sign for sign in typeset).strip()
    if name.isascii() and name.isalnum():  # all commands are SymPy's own, such as the bars of "xabs"
        return typeset.replace(r"\|", r"\Vert ").replace("|", r"\vert ")  # a bar would end a cell in Markdown
    if _is_harmless(typeset):
        return typeset
    spelled = re.sub(r"[^A-Za-z0-9_]", lambda sign: f"(U{ord(sign[0]):04X})", name)
    return r"\mathit{" + spelled.replace("_", r"\_") + "}"


def _is_harmless(typeset: str) -> bool:
    """Whether it has only known commands, matched braces, and no double subscript."""
    flat = re.sub(r"\\([A-Za-z]+)", lambda command: _COMMANDS.get(command[1], "?"), typeset)
    while (outer := re.sub(rf"\{{{_SCRIPTED}\}}", "x", flat)) != flat:
        flat = outer
    return bool(re.fullmatch(_SCRIPTED, flat))
