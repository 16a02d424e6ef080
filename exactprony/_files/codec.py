"""Stored values: text that gives back the same number in the same type.

A value is ``[type:]number[ +/- radius]``, and the prefix is left out where the file's type is meant.
Types say what decimals stand for: ``text`` (themselves), ``float16``, ``float32``, ``float64``, or
``binaryN`` (an mpmath number of N bits). With ``modP``, integers are residues.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

import flint
import mpmath
import numpy as np
import sympy

from .._base.binary import binary_parts, make_complex, make_real, mantissa_bits
from .._base.digits import decimal_to_fmpq, excerpt, read_integer, spell_integer
from .._base.limits import enforce
from .._base.parser import parse_value
from .._base.spelling import spell_briefly, spell_float, spell_value
from .._base.values import RADIUS_BITS, Ball, ComplexDecimal, Residue, Value, box, is_printed, to_sympy, to_value
from .._samples.assembly import regridded
from .._samples.grid import Point, to_coordinate
from .._samples.roles import key_of
from .._samples.samples import SampleSet
from ..errors import InvalidSamples, PronyError
from .declaration import Declaration

_TYPE = re.compile(r"text|float(?:16|32|64)|(binary|mod)([1-9][0-9]*+)")


def common_type(values: Sequence[Value]) -> str:
    """The type that spares most values their prefix."""
    types = Counter(filter(None, map(_type_of, values)))
    commonest = max(types, key=types.__getitem__, default="text")
    if commonest.startswith("binary"):
        return f"binary{max(int(name[6:]) for name in types if name.startswith('binary'))}"
    return commonest


def _type_of(value: Value) -> str | None:
    if isinstance(value, (float, complex)):
        return "float64"
    if isinstance(value, np.inexact):
        return str(value.real.dtype.name)
    if isinstance(value, Ball):
        return _type_of(value.mid)
    if isinstance(value, (mpmath.mpf, mpmath.mpc)):
        return f"binary{max(53, mantissa_bits(value))}"
    if isinstance(value, Residue):
        return f"mod{spell_integer(value.modulus)}"
    return "text" if is_printed(value) else None


def encode_value(value: Value, declaration: Declaration) -> str:
    usual = declaration.type
    own = _type_of(value) or ("text" if usual.startswith("mod") else usual)
    if own.startswith("binary") and usual.startswith("binary"):
        own = usual
    prefix = "" if own == usual else f"{own}:"
    if isinstance(value, Ball):
        bounds = (make_real(*binary_parts(x), RADIUS_BITS, "u") for x in value.radii or [value.radius])
        radii = [spell_float(bound, RADIUS_BITS) for bound in bounds]
        return f"{encode_value(value.mid, declaration)} +/- {join_parts(*radii) if value.radii else radii[0]}"
    if isinstance(value, (mpmath.mpf, mpmath.mpc)):
        real, imag = (spell_float(part, int(own[6:])) for part in (value.real, value.imag))
        return prefix + (real if isinstance(value, mpmath.mpf) else join_parts(real, imag))
    text = spell_value(value)
    if isinstance(value, sympy.Expr):
        _check_spelling(value, text, declaration)
    return prefix + text


def join_parts(real: str, imag: str) -> str:
    return f"{real} {'-' if imag.startswith('-') else '+'} {imag.lstrip('+-')}*I"


def _check_spelling(value: sympy.Expr, text: str, declaration: Declaration) -> None:
    """SymPy prints more than the grammar reads, and a file that cannot be opened must not be written."""
    bare = value.xreplace({symbol: sympy.Symbol(symbol.name) for symbol in value.atoms(sympy.Symbol)})
    try:
        read = to_sympy(parse_value(text, declaration.symbols))
        if len(bare.free_symbols) == len(value.free_symbols) and sympy.expand(read - bare) == 0:
            return
    except InvalidSamples:
        pass
    raise InvalidSamples(
        f"{spell_briefly(value)} could not be read back from a file. Write it with roots, elementary "
        "functions and plainly named symbols, or evaluate it with sympy.N."
    )


def decode_value(text: str, declaration: Declaration) -> Value:
    name = declaration.type
    if not declaration.is_stored and name == "text":
        return parse_value(text, declaration.symbols)
    if ":" in text:
        name, text = text.split(":", 1)
    if not (kind := _TYPE.fullmatch(name)):
        raise InvalidSamples(f"{excerpt(name)} is no type. Use text, float16/32/64, binaryN or modP.")
    text, has_radius, radius = text.partition("+/-")
    value = parse_value(text, declaration.symbols)
    if has_radius:
        bound = parse_value(radius, ())
        if kind[1] == "binary" and is_printed(value) and is_printed(bound) and min(bound.real, bound.imag) >= 0:
            mid, size = _binary(value, read_integer(kind[2])), _binary(bound, RADIUS_BITS)
            return Ball(mid, size) if isinstance(bound, Decimal) else box(mid, size.real, size.imag)
        raise InvalidSamples("+/- needs the type binaryN, and decimals on both sides. Correct the value.")
    if kind[1] == "mod":
        if type(value) is not int:
            raise InvalidSamples(f"{excerpt(text)} is no residue. Give an integer.")
        modulus = read_integer(kind[2])
        return Residue(value % modulus, modulus)
    if name == "text" or not is_printed(value):
        return value
    return _binary(value, read_integer(kind[2])) if kind[1] else _machine(value, name)


def _machine(value: Decimal | ComplexDecimal, name: str) -> Value:
    try:
        number = float(value) if isinstance(value, Decimal) else complex(value)
        if name != "float64":
            with np.errstate(over="ignore"):
                return to_value(np.dtype(name if isinstance(value, Decimal) else "complex64").type(number))
        return to_value(number)
    except (OverflowError, PronyError):
        raise InvalidSamples(f"{spell_briefly(value)} is too large for {name}. Correct the type.") from None


def _binary(value: Value, bits: int) -> mpmath.mpf | mpmath.mpc:
    enforce("digits", bits * 3 // 10, "a number has {} digits")
    if isinstance(value, ComplexDecimal):
        return make_complex(_binary(value.real, bits), _binary(value.imag, bits))
    ratio = decimal_to_fmpq(value) if isinstance(value, Decimal) else flint.fmpq(*value.as_integer_ratio())
    # mpmath's own division is quadratic in the exponent. The last bit only tells rounding of a remainder.
    shift = bits + 3 - ratio.p.bit_length() + ratio.q.bit_length()
    scaled = ratio * flint.fmpq(2) ** shift
    mantissa = 2 * int(scaled.floor()) + (scaled.q != 1)
    return make_real(mantissa, -shift - 1, bits)


def encode_point(point: Point, symbols: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(encode_value(x, Declaration(True, symbols=symbols)) for x in point)


def declared_grid(declaration: Declaration) -> tuple[Point | None, Point | None]:
    """The origin and the step, where the file gives them."""
    textual = replace(declaration, is_stored=True, type="text")
    origin, step = (
        tuple(to_coordinate(decode_value(text, textual)) for text in texts) or None
        for texts in (declaration.origin, declaration.step)
    )
    return origin, step


def as_declared(samples: SampleSet, declaration: Declaration) -> SampleSet:
    """The samples with the file's epochs, and on an instrument's scale if their coordinate only counts them."""
    if len(declaration.epochs) == samples.dim:
        samples = replace(samples, epochs=tuple(None if text == "-" else text for text in declaration.epochs))
    is_time = samples.epochs or (samples.names and key_of(samples.names[0]) in ("t", "time"))
    if declaration.scale and samples.step == (1,) and samples.origin in ((0,), (1,)) and not is_time:
        return regridded(samples, *declaration.scale)
    return samples
