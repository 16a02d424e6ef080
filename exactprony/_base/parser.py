"""Numbers and expressions from text, by a small grammar. The text is never run as code.

::

    sum     = product {("+" | "-") product}
    product = signed {("*" | "/") signed}
    signed  = {"+" | "-"} atom [("**" | "^") signed]
    atom    = number ["i" | "j"] | name | function "(" sum ")" | "(" sum ")"
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from decimal import Decimal
from fractions import Fraction

import flint
import sympy

from ..errors import InvalidSamples, PronyError
from . import operands
from .digits import decimal_to_fmpq, excerpt, from_fmpq, read_integer
from .kinds import ComplexDecimal, Value
from .limits import enforce, exceeded
from .operands import NotFinite, Operand

_TYPOGRAPHY = str.maketrans(
    {**dict.fromkeys("−–‐‑‒﹣", "-"), **dict.fromkeys("×·⋅", "*"), "⁄": "/", "÷": "/", "π": "pi"}
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", "")
    | {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # full-width forms
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")

_MANTISSA = r"(?:[0-9]++(?:\.[0-9]*+)?|\.[0-9]++)"
_NUMBER = rf"{_MANTISSA}(?:(?:[eEdD]|\*\^)[+-]?[0-9]++)?"
_PART = rf"(?:[0-9]++/[0-9]++|{_NUMBER})"
_UNIT = r"\s*+(?:\*\s*+)?(?:im|[ijIJ])"
_REAL = re.compile(rf"([+-]?{_MANTISSA})(?:(?:[eEdD]|\*\^|\s*+[*x]\s*+10(?:\^|\*\*))([+-]?[0-9]++))?")
_FRACTION = re.compile(r"([+-]?[0-9]++)/([0-9]++)")
_COMPLEX = re.compile(rf"(?:([+-]?{_PART})\s*+(?=[+-]))?(\+\s*+-|[+-]?)\s*+(?:({_PART}){_UNIT}|[ijIJ])")
_IMAGINARY = re.compile(rf"{_NUMBER}\s*+[ijIJ]\b")
_NAME = re.compile(r"[^\W\d]\w*+")
_TOKEN = re.compile(rf"\s*+({_NUMBER}|{_NAME.pattern}|\*\*|\S)")
_PRECISION_MARK = re.compile(rf"({_MANTISSA})(``?)(?:([0-9]{{1,9}})(?:\.[0-9]*+)?)?")
_NOT_FINITE = re.compile(r"[+-]?(?:[sq]?nan|inf|infinity|z?oo|∞|1\.#(?:inf|ind|qnan)0*)", re.IGNORECASE)

_CONSTANTS = {"pi": sympy.pi, "Pi": sympy.pi, "PI": sympy.pi, "E": sympy.E, "e": sympy.E, "I": sympy.I}
_ROOTS = {"sqrt": 2, "cbrt": 3}
_FUNCTIONS = {"ln": sympy.log} | {
    name: getattr(sympy, name)
    for name in ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "asin", "acos", "atan")
}
# Only in formulas, and only before a bracket: elsewhere these names are symbols.
_SPECIAL = {"abs": sympy.Abs} | {
    name: getattr(sympy, name) for name in ("erf", "erfc", "gamma", "sinc", "besseli", "besselj", "besselk", "bessely")
}


def parse_value(text: str, symbols: Collection[str] | None = None) -> Value:
    """Read one value. Decimals keep their printed digits; inside an expression they are fractions.

    `symbols` lists the names that may occur. By default any may, but a word alone is not a value.
    """
    text = plain(text)
    value = parse_literal(text)
    if value is not None:
        return value
    if is_not_finite(text):
        raise InvalidSamples(f"{text} is not a finite number. Leave that sample out, or measure it again.")
    if symbols is None and (_NAME.fullmatch(text) or text.lower() in ("n/a", "n/d")):
        symbols = ()
    constants = {**_CONSTANTS, "i": sympy.I, "j": sympy.I}
    result = _Parser(text, constants, symbols or (), any_symbol=symbols is None).parse()
    return from_fmpq(result.value) if result.is_rational else result.value


def parse_expression(text: str, variables: Collection[str] = ()) -> sympy.Expr:
    """Read a formula. Decimals mean the fractions that they spell.

    `e` and `i` are constants unless `variables` lists them; `i` is also a variable where `j` occurs.
    """
    text = plain(text)
    constants = _CONSTANTS if re.search(r"(?<![\w.])j\b", text) else {**_CONSTANTS, "i": sympy.I}
    return _Parser(text, constants, variables, any_symbol=True, special=_SPECIAL).parse().expr


def plain(text: str) -> str:
    """Trim the text, and replace typographic signs by those of the grammar."""
    if not text.isascii():
        text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+", lambda run: "^" + run[0].translate(_SUPERSCRIPTS), text)
        text = text.translate(_TYPOGRAPHY)
    if "`" in text:
        text = _PRECISION_MARK.sub(_to_marked_digits, text)
    return joined_exponents(text).strip()


def joined_exponents(text: str) -> str:
    """PARI sets the exponent apart, as in 1.50 E-9."""
    return re.sub(r"(\.[0-9]*+) (?=E-?[0-9])", r"\1", text) if " E" in text else text


def _to_marked_digits(match: re.Match[str]) -> str:
    """Mathematica prints more digits than it knows: 1.5`20 has 20 digits, 1.5``20 has 20 places, 1.5` is a float."""
    number = Decimal(match[1])
    if not match[3]:
        return match[1] if "." in match[1] else f"{match[1]}."
    enforce("digits", count := int(match[3]), "a number has {} digits")
    places = count if match[2] == "``" else count - number.adjusted() - 1
    return f"{number:.{places}f}" if places > 0 else f"{number:.0f}."


def is_not_finite(text: str) -> bool:
    return _NOT_FINITE.fullmatch(text) is not None


def names_in(text: str) -> set[str]:
    return {token for token in _TOKEN.findall(plain(text)) if _NAME.fullmatch(token)}


def free_names(text: str) -> set[str]:
    """The names in the text that the grammar does not know."""
    known = {*_CONSTANTS, "i", "j", "J", "im"}
    return {name for name in names_in(text) - known if name.lower() not in _ROOTS | _FUNCTIONS}


def parse_literal(text: str) -> Value | None:
    """The real or complex number that plain text spells without arithmetic, or None."""
    if text.startswith("(") and text.endswith(")"):  # as Python prints complex numbers
        text = text[1:-1].strip()
    value = _real(text)
    if value is not None or not (match := _COMPLEX.fullmatch(text)):
        return value
    return complex_value(_real(match[1] or "0"), _real("-" * ("-" in match[2]) + (match[3] or "1")))


def complex_value(real: Value, imag: Value) -> Value:
    """real + i·imag, for parts that are exact or printed."""
    parts = (real, imag)
    if not any(isinstance(part, sympy.Expr) for part in parts) and Decimal in map(type, parts):
        return ComplexDecimal(real, imag)
    if type(imag) is int and imag == 0:
        return real
    real, imag = (part if isinstance(part, sympy.Expr) else operands.rational(_to_fmpq(part)).expr for part in parts)
    return real + sympy.I * imag


def _to_fmpq(number: int | Fraction | Decimal) -> flint.fmpq:
    return decimal_to_fmpq(number) if isinstance(number, Decimal) else flint.fmpq(*number.as_integer_ratio())


def _real(text: str) -> int | Fraction | Decimal | None:
    if match := _REAL.fullmatch(text):
        mantissa, exponent = match.groups()
        if exponent is None and "." not in mantissa:
            return read_integer(mantissa)
        if len(text) > 20:
            enforce("digits", len(mantissa.lstrip("+-").replace(".", "")), "a number has {} digits")
        if exponent is None:
            return Decimal(mantissa)
        power = read_integer(exponent)
        enforce("exponent", abs(power), "a number has the exponent {}")
        if abs(power) > 10**17:
            raise InvalidSamples(f"the exponent of {excerpt(text)} is more than a decimal holds. Rescale it.")
        return Decimal(f"{mantissa}e{power}")
    if match := _FRACTION.fullmatch(text):
        top, bottom = map(read_integer, match.groups())
        if bottom == 0:
            raise InvalidSamples(f"{excerpt(text)} divides by zero. Leave that sample out, or correct it.")
        return from_fmpq(flint.fmpq(top, bottom))
    return None


class _Parser:
    def __init__(
        self,
        text: str,
        constants: Mapping[str, sympy.Expr],
        symbols: Collection[str],
        any_symbol: bool,
        special: Mapping[str, sympy.FunctionClass] | None = None,
    ) -> None:
        self.text = text
        self.constants = constants
        self.symbols = symbols
        self.any_symbol = any_symbol
        self.special = special or {}
        self.tokens = _TOKEN.finditer(text)
        self.token = ""
        self.place = 0
        self.count = 0

    def parse(self) -> Operand:
        try:
            self.advance()
            result = self.sum(0)
        except PronyError:
            raise
        except NotFinite:
            raise InvalidSamples(
                f"{excerpt(self.text)} is not finite: it divides by zero or meets a pole. Correct it."
            ) from None
        except RecursionError:
            raise exceeded("nesting", "an expression is nested more deeply than Python can follow") from None
        except (ArithmeticError, AttributeError, TypeError, ValueError) as error:
            # SymPy fails in several ways where it cannot decide a sign, as at a hidden zero.
            raise self.error("SymPy cannot evaluate it", "Write it more simply.") from error
        if self.token:
            raise self.unexpected()
        return result

    def advance(self) -> str:
        match = next(self.tokens, None)
        taken, self.token = self.token, match[1] if match else ""
        self.place = match.start(1) if match else len(self.text)
        self.count += 1
        if self.count % 1000 == 0:
            enforce("digits", 20 * self.count, "the signs and numbers of an expression count as {} digits")
        return taken

    def error(self, cause: str, remedy: str) -> InvalidSamples:
        return InvalidSamples(f"cannot read {excerpt(self.text)}: {cause}. {remedy}")

    def unexpected(self) -> InvalidSamples:
        cause = f"{excerpt(self.token)} is out of place" if self.token else "it ends too soon"
        return self.error(cause, "Write it like 12, -3/4, 1.5e-3, 2+3i or 2*(1+sqrt(5)).")

    def sum(self, depth: int) -> Operand:
        parts = [self.product(depth)]
        while self.token in ("+", "-"):
            parts.append(self.product(depth))
        return operands.add(parts)

    def product(self, depth: int) -> Operand:
        parts = [self.signed(depth)]
        while self.token in ("*", "/"):
            divide = self.advance() == "/"
            if divide and _IMAGINARY.match(self.text, self.place):
                raise self.error("a/bi can be read in two ways", "Write (a/b)*i or a/(b*i).")
            factor = self.signed(depth)
            parts.append(operands.invert(factor) if divide else factor)
        return operands.multiply(parts)

    def signed(self, depth: int) -> Operand:
        enforce("nesting", depth, "an expression is nested {} deep")
        negative = False
        while self.token in ("+", "-"):
            negative ^= self.advance() == "-"
        result = self.atom(depth)
        if self.token in ("**", "^"):
            self.advance()
            result = operands.power(result, self.signed(depth + 1))
        return operands.negate(result) if negative else result

    def atom(self, depth: int) -> Operand:
        if self.token in ("(", "["):
            return self.bracket(depth)
        if _NAME.fullmatch(self.token):
            name = self.advance()
            return self.call(name, depth) if self.token in ("(", "[") else self.name(name)
        number = _real(self.token)
        if number is None:
            raise self.unexpected()
        self.advance()
        result = operands.rational(_to_fmpq(number))
        if self.token in ("i", "j", "I", "J") and self.token not in self.symbols:
            self.advance()
            return operands.multiply([result, Operand(sympy.I)])
        return result

    def bracket(self, depth: int) -> Operand:
        return self.arguments(depth, 1)[0]

    def arguments(self, depth: int, count: int) -> list[Operand]:
        closing = ")" if self.advance() == "(" else "]"
        results = []
        for end in [*"," * (count - 1), closing]:
            results.append(self.sum(depth + 1))
            if self.token != end:
                raise self.unexpected()
            self.advance()
        return results

    def call(self, name: str, depth: int) -> Operand:
        key = name.lower()
        if key in _ROOTS:
            return operands.power(self.bracket(depth), operands.rational(flint.fmpq(1, _ROOTS[key])))
        if key in self.special:
            return operands.apply_special(self.special[key], self.arguments(depth, 1 + key.startswith("bessel")))
        if key not in _FUNCTIONS:
            known = ", ".join(sorted([*_ROOTS, *_FUNCTIONS, *self.special]))
            raise self.error(f"{excerpt(name)} is no known function", f"Use * for a product, or one of {known}.")
        return operands.apply(_FUNCTIONS[key], self.bracket(depth))

    def name(self, name: str) -> Operand:
        if name in self.symbols:
            return Operand(sympy.Symbol(name))
        if name in self.constants:
            return Operand(self.constants[name], 0.5)
        if is_not_finite(name):
            raise self.error(f"{name} is not a finite number", "Leave that sample out, or measure it again.")
        if name.lower() in _FUNCTIONS or name.lower() in _ROOTS:
            raise self.error(f"{name} has no argument", f"Write {name}(...).")
        if not self.any_symbol:
            raise InvalidSamples(f"{excerpt(self.text)} is text among the values. Correct it, or leave the sample out.")
        return Operand(sympy.Symbol(name))
