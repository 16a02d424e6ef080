"""Exact arithmetic for the parser, which bounds the size of each result before it is computed.

SymPy evaluates as it builds, and the solver later multiplies out, so both costs are estimated here.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import flint
import sympy

from .limits import enforce, exceeded, limit

FUNCTION_NESTING = 12  # SymPy's time is exponential in the depth of functions, unlike that of brackets
_HUGE = 1e300


class NotFinite(Exception):
    """An operation divides by zero or meets a pole."""


@dataclass(frozen=True)
class Operand:
    """An fmpq or a SymPy expression, with bounds on what it is when multiplied out."""

    value: flint.fmpq | sympy.Expr
    digits: float = 0.3  # of each term
    terms: float = 1
    root: int = 1  # the common denominator of constant exponents
    radicand: float = 0  # the digits under roots, which SymPy tries to factor
    depth: int = 0  # of functions and irrational powers

    @property
    def is_rational(self) -> bool:
        return isinstance(self.value, flint.fmpq)

    @property
    def expr(self) -> sympy.Expr:
        if self.is_rational:
            return sympy.Rational.from_coprime_ints(int(self.value.p), int(self.value.q))
        return self.value


def rational(value: flint.fmpq) -> Operand:
    digits = math.log10(max(abs(int(value.p)), int(value.q)))
    enforce("digits", digits, "a number has {} digits")
    return Operand(value, digits)


def _bounded(parts: Sequence[Operand], digits: float, terms: float, root: int = 1, nested: int = 0) -> Operand:
    """The bounds of a result that is yet to be computed; past a limit, an error."""
    enforce("digits", terms * max(digits, 1), "multiplied out, an expression would have {} digits")
    root *= math.lcm(*(part.root for part in parts))
    enforce("field_degree", root, "an expression takes a root of order {}")
    radicand = sum(part.radicand for part in parts)
    enforce_argument(radicand * max(root - 1, 1))
    depth = nested + max(part.depth for part in parts)
    if depth * FUNCTION_NESTING > limit("nesting"):
        raise exceeded("nesting", f"{depth} nested functions and powers count as {depth * FUNCTION_NESTING} levels")
    return Operand(None, digits, terms, root, radicand, depth)


def _filled(bounds: Operand, expr: sympy.Expr) -> Operand:
    if expr.is_Rational:
        return rational(flint.fmpq(int(expr.p), int(expr.q)))
    if expr.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.AccumBounds):
        raise NotFinite
    return Operand(expr, bounds.digits, bounds.terms, bounds.root, bounds.radicand, bounds.depth)


def enforce_argument(digits: float) -> None:
    """Roots and functions take time quadratic in the digits of their argument."""
    if digits * digits > limit("digits"):
        raise exceeded(
            "digits", f"{min(digits, _HUGE):,.0f} digits under a root or function count as the square of that"
        )


def add(parts: Sequence[Operand]) -> Operand:
    if len(parts) == 1:
        return parts[0]
    if all(part.is_rational for part in parts):
        return reduce(lambda a, b: rational(a.value + b.value), parts)
    digits = max(part.digits for part in parts) + math.log10(len(parts))
    bounds = _bounded(parts, digits, sum(part.terms for part in parts))
    return _filled(bounds, sympy.Add(*(part.expr for part in parts)))


def multiply(parts: Sequence[Operand]) -> Operand:
    if len(parts) == 1:
        return parts[0]
    if all(part.is_rational for part in parts):
        return reduce(lambda a, b: rational(a.value * b.value), parts)
    bounds = _bounded(parts, sum(part.digits for part in parts), math.prod(float(part.terms) for part in parts))
    return _filled(bounds, sympy.Mul(*(part.expr for part in parts)))


def negate(part: Operand) -> Operand:
    return multiply([Operand(flint.fmpq(-1), 0), part])


def invert(part: Operand) -> Operand:
    if part.value == 0:
        raise NotFinite
    return rational(1 / part.value) if part.is_rational else _filled(part, 1 / part.value)


def power(base: Operand, exponent: Operand) -> Operand:
    if base.value is sympy.E:
        return apply(sympy.exp, exponent)
    whole = exponent.is_rational and exponent.value.q == 1
    if whole and base.is_rational and base.value in (1, -1):
        return rational(base.value ** int(exponent.value.p % 2))
    enforce_argument(exponent.digits)
    size = _magnitude(exponent.expr)
    enforce("digits", size * max(base.digits, 0.3), "a power would have {} digits")
    if whole and base.is_rational:
        if base.value == 0 and exponent.value < 0:
            raise NotFinite
        return rational(base.value ** int(exponent.value.p))
    constant = not exponent.expr.free_symbols
    terms = _terms_of_power(base.terms, size) if constant else base.terms
    if whole:
        bounds = _bounded([base], size * base.digits, terms)
    else:
        enforce_argument(base.digits)
        under_root = Operand(None, root=base.root, radicand=base.digits * constant, depth=base.depth)
        root = _denominator(exponent.expr) if constant else 1
        bounds = _bounded([under_root, exponent], max(size, 1) * base.digits, terms, root, nested=1)
    return _filled(bounds, sympy.Pow(base.expr, exponent.expr))


def enforce_power(base: sympy.Expr, exponent: sympy.Expr) -> None:
    """Refuse a power whose rational numbers would grow past the limit when it is multiplied out."""
    constant = exponent.as_coeff_Add()[0]
    if constant.is_Rational:
        bits = max((max(abs(x.p), x.q).bit_length() - 1 for x in base.atoms(sympy.Rational)), default=0)
        enforce("digits", int(abs(constant)) * max(bits, base.is_Add) * 3 // 10, "a power has {} digits")


def apply(function: sympy.FunctionClass, argument: Operand) -> Operand:
    expr = argument.expr
    enforce_argument(argument.digits)
    digits, root = 1.0, 1
    if function is not sympy.log:
        constant = expr.as_independent(*expr.free_symbols, as_Add=True)[0] if expr.free_symbols else expr
        if expr.has(sympy.log):  # exp(n·log(2)) turns into 2**n
            digits = max(_magnitude(expr), 1) * max(argument.digits, 1)
            root = _denominator(constant) if constant.has(sympy.log) else 1
        elif function in (sympy.exp, sympy.sinh, sympy.cosh) or not _is_plainly_real(constant):
            enforce("exponent", _magnitude(constant) / math.log(10), "a number would have the exponent {}")
    if function is sympy.log or expr.has(sympy.asin, sympy.acos, sympy.atan):
        digits = max(digits, 2 * argument.digits)  # the inverse function may give the argument back
    bounds = _bounded([argument], digits, argument.terms, root, nested=_levels(function, argument))
    return _filled(bounds, function(expr))


def apply_special(function: sympy.FunctionClass, arguments: Sequence[Operand]) -> Operand:
    """At a number n, such a function may become a factorial, or take n steps to evaluate."""
    size = max(_magnitude(argument.expr) for argument in arguments)
    if not any(argument.expr.free_symbols for argument in arguments):
        enforce_argument(size)
    nested = max(_levels(function, argument) for argument in arguments)
    bounds = _bounded(arguments, max(1, min(size, 1e4)), max(argument.terms for argument in arguments), nested=nested)
    return _filled(bounds, function(*(argument.expr for argument in arguments)))


def _levels(function: sympy.FunctionClass, argument: Operand) -> int:
    """What a call counts as in nesting. For most functions SymPy expands into real and imaginary parts."""
    expr = argument.expr
    if function in (sympy.exp, sympy.log):
        return 1
    powers = [x.exp for x in expr.atoms(sympy.Pow) if x.base.free_symbols and x.exp.is_number]
    roots = [_denominator(x.exp) for x in expr.atoms(sympy.Pow) if x.exp.free_symbols]
    degree = min(max([*map(_magnitude, powers), *roots], default=0), 1e6)
    is_complex = expr.has(sympy.I) or (function in (sympy.asin, sympy.acos) and _is_past_one(expr))
    return (7 if is_complex and (argument.depth or function in (sympy.asin, sympy.acos)) else 1) + int(degree) // 2


def _is_past_one(expr: sympy.Expr) -> bool:
    return bool(expr.is_number and abs(expr.evalf(15)) > 1)


def _is_plainly_real(expr: sympy.Expr) -> bool:
    return bool(expr.as_coeff_Mul()[1] in (1, sympy.pi))


def _denominator(expr: sympy.Expr) -> int:
    """The order of the root that this exponent takes, or may take once irrational factors cancel."""
    return math.lcm(*(int(term.as_coeff_Mul()[0].q) for term in sympy.Add.make_args(expr)))


def _terms_of_power(terms: float, exponent: float) -> float:
    if terms == 1:
        return 1
    count = math.ceil(exponent)
    logarithm = math.lgamma(count + terms) - math.lgamma(count + 1) - math.lgamma(terms)
    return math.exp(logarithm) if logarithm < 600 else math.inf


def _magnitude(expr: sympy.Expr) -> float:
    """About |expr| with each symbol at 1, and with no credit for cancellation."""
    if expr.is_Rational:
        return abs(int(expr.p)) / int(expr.q) if abs(expr.p) < int(_HUGE) * expr.q else math.inf
    if expr.is_Add:
        return math.fsum(min(_magnitude(term), _HUGE) for term in expr.args)
    if expr.is_Mul:
        return math.prod(max(_magnitude(factor), 1 / _HUGE) for factor in expr.args)
    if expr.free_symbols:
        if expr.is_Pow and expr.exp.is_Rational and expr.exp.p > 0:
            logarithm = _magnitude(expr.exp) * math.log(max(_magnitude(expr.base), 1))
            return math.exp(logarithm) if logarithm < 600 else math.inf
        return 1
    size = abs(complex(expr.evalf(5)))
    return size if math.isfinite(size) else math.inf
