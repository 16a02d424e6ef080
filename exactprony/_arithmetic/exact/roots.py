"""Algebraic numbers between FLINT and SymPy: rigorous balls for constants, and names for roots.

Balls only tell the roots of an exact polynomial apart; what they decide is proved.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache, reduce
from operator import add, mul

import flint
import sympy
from sympy.core.function import AppliedUndef
from sympy.printing.codeprinter import CodePrinter
from sympy.printing.precedence import PRECEDENCE

from ..._base.binary import binary_parts
from ..._base.limits import enforce
from ..._base.precision import working_bits
from ..._base.values import midpoint
from ...errors import PrecisionError, PronyError
from .functions_in_arb import CONSTANTS, FUNCTIONS
from .rationals import RATIONALS

ROOT = sympy.Symbol("z")  # the variable inside CRootOf
_ISOLATION_BITS = 256  # roots are first found to this length, which serves most later calls from the cache
_FACTORED_BITS = 160  # FLINT factors an integer of this length within a second
_FLOAT64_DIGITS = 17

Corner = tuple[flint.fmpq, flint.fmpq]
Unknowns = Callable[[sympy.Expr, list[flint.acb]], flint.acb]  # the value of a symbol, or of f at arguments


class SymbolicRoot(sympy.Function):  # type: ignore[misc]
    """SymbolicRoot(k, a0, a1, ...): root k of a0 + a1·z + ..., whose coefficients CRootOf cannot hold."""

    is_number = False

    def _eval_evalf(self, bits: int) -> sympy.Expr | None:
        if not all(argument.is_number for argument in self.args):
            return None
        return _as_floats(self, bits)


class ComplexRootOf(sympy.CRootOf):  # type: ignore[misc]
    """SymPy's CRootOf, and equal to it, but evaluated by Arb. SymPy bisects for seconds on each complex root."""

    __slots__ = ()
    __hash__ = sympy.CRootOf.__hash__  # which rests on the name of the class

    def __eq__(self, other: object) -> bool:
        return isinstance(other, sympy.CRootOf) and (self.index, self.poly) == (other.index, other.poly)

    @classmethod
    def of_irreducible(cls, polynomial: sympy.PurePoly, index: int) -> ComplexRootOf:
        """The constructor would factor the polynomial again for every index."""
        return cls._new(polynomial, index)  # type: ignore[no-any-return]

    def _eval_evalf(self, bits: int) -> sympy.Expr:
        return _as_floats(self, bits)

    def _eval_subs(self, old: sympy.Expr, new: sympy.Expr) -> sympy.Expr:
        return new if self == old else self  # `subs` itself would compare the classes

    def _pythoncode(self, printer: CodePrinter) -> str:
        return float_code(self, printer)

    _numpycode = _pythoncode

    def _eval_is_real(self) -> bool:
        return bool(ball(self).imag.is_zero())

    def _eval_is_imaginary(self) -> bool | None:
        return None if ball(self).real.contains(0) else False


def _as_floats(root: sympy.Expr, bits: int) -> sympy.Expr:
    value = accurate_ball(root, bits, estimate=True)
    parts = (0 if x.contains(0) else sympy.Float(midpoint(x), precision=bits) for x in (value.real, value.imag))
    return sympy.Add(*(part * unit for part, unit in zip(parts, (1, sympy.I))))


def float_code(expression: sympy.Expr, printer: CodePrinter) -> str:
    """What `lambdify` makes of an implicit root, or of a sum over such roots: their values in float64."""
    if (numbers := expression.evalf(_FLOAT64_DIGITS)) == expression:
        raise PronyError(f"the roots of {expression.poly.as_expr()} depend on symbols. Substitute values first.")
    return str(printer.parenthesize(numbers, PRECEDENCE["Atom"]))


def rising_bits(start: int = 128) -> Iterator[int]:
    """Precisions to try in turn, until balls are small enough."""
    bits = start
    while True:
        yield bits
        bits *= 2
        enforce("precision", bits // 4, "telling algebraic numbers apart takes {} digits")


def ball(constant: sympy.Expr, estimate: bool = False, unknowns: Unknowns | None = None) -> flint.acb:
    """An acb that holds this SymPy constant, at FLINT's current precision.

    A function that Arb lacks raises PrecisionError. With `estimate` it rests on SymPy's `evalf`, which is no proof.
    """
    if constant.is_Rational:
        return flint.acb(RATIONALS(constant))
    if constant.is_Float:
        return flint.acb(flint.arb(binary_parts(constant)))
    if constant in CONSTANTS:
        return flint.acb(CONSTANTS[constant]())
    if isinstance(constant, sympy.CRootOf):
        coefficients = tuple(int(c) for c in reversed(constant.poly.all_coeffs()))
        return _indexed_roots(coefficients, max(flint.ctx.prec, _ISOLATION_BITS))[constant.index]
    if isinstance(constant, sympy.AlgebraicNumber):
        return ball(constant.as_expr(), estimate, unknowns)
    arguments = (ball(x, estimate, unknowns) for x in constant.args if not isinstance(x, sympy.IndexedBase))
    if constant.is_Add or constant.is_Mul:
        return reduce(add if constant.is_Add else mul, arguments)
    if constant.is_Pow:
        base = next(arguments)
        if constant.exp.is_Integer:
            return base ** int(constant.exp)
        return base.sqrt() if constant.exp is sympy.S.Half else base ** next(arguments)
    if constant.func in FUNCTIONS:
        return flint.acb(FUNCTIONS[constant.func](*arguments))
    if isinstance(constant, SymbolicRoot):
        return roots_of_balls(list(arguments)[1:])[int(constant.args[0])]
    if unknowns and isinstance(constant, (sympy.Symbol, AppliedUndef, sympy.Indexed)):
        return unknowns(constant, list(arguments))
    if estimate and constant.is_number:
        return _estimate(constant)
    raise PrecisionError(
        f"Arb has no bound for {constant}, so nothing is proved with it. "
        "Write it in other functions, as a python-flint ball, or as a symbol."
    )


def _estimate(constant: sympy.Expr) -> flint.acb:
    digits = flint.ctx.dps + 5
    try:
        real, imag = constant.evalf(digits + 5, strict=True).as_real_imag()
    except ArithmeticError:
        real = imag = sympy.nan
    if not all(part.is_Float or part.is_Rational for part in (real, imag)):
        raise PrecisionError(f"SymPy cannot evaluate {constant}. Give its value as a number.")
    value = flint.acb(ball(real).real, ball(imag).real)
    radius = flint.arb(0, abs(value).upper() * flint.arb(10) ** -digits)
    return value + flint.acb(radius, 0 if imag == 0 else radius)


def refined(enclosure: Callable[[], flint.acb], bits: int, lost: int = 0) -> flint.acb:
    """Call at rising precision until the ball has this many correct bits, or cancellation has cost far more than
    these and the `lost` bits that the caller expects. A ball that is still wide then may well hold zero.
    """
    for working in rising_bits(bits + 32):
        with working_bits(working):
            value = enclosure()
        if value.rel_accuracy_bits() >= bits or working > 8 * (bits + lost) + 2000:
            break
    return value


def accurate_ball(constant: sympy.Expr, bits: int, estimate: bool = False) -> flint.acb:
    return refined(lambda: ball(constant, estimate), bits, height_bits(constant))


def height_bits(constant: sympy.Expr) -> int:
    """The length of the longest integer in an expression."""
    if constant.is_Rational:
        return int(max(abs(constant.p), constant.q).bit_length())
    parts = constant.poly.coeffs() if isinstance(constant, sympy.CRootOf) else constant.args
    return max(map(height_bits, parts), default=0)


def roots_of_balls(coefficients: list[flint.acb]) -> list[flint.acb]:
    """Balls for the simple roots of a polynomial, in an order that does not depend on the precision."""
    bits = flint.ctx.prec
    try:
        roots = flint.acb_poly(coefficients).roots(maxprec=4 * bits)
    except ValueError:
        return [flint.acb(flint.arb("nan"))] * (len(coefficients) - 1)
    for lost in (8, bits // 4, bits // 2):  # the coefficients' radii allow no more
        try:
            tolerance = max(abs(root).upper() for root in roots) * flint.arb(2) ** (lost - bits)
            roots = flint.acb_poly(coefficients).roots(tolerance, maxprec=4 * bits)
            break
        except ValueError:
            continue
    # Along a direction in which no symmetry makes two roots tie.
    return sorted(roots, key=lambda root: (root.real + root.imag * flint.arb(2) ** -20 * flint.arb.pi()).mid())


@lru_cache(maxsize=64)
def _indexed_roots(coefficients: tuple[int, ...], bits: int) -> list[flint.acb]:
    """The roots of an irreducible integer polynomial, in the order of CRootOf's index.

    SymPy lists the real roots in rising order. It then bisects a rectangle until each root of the upper half
    plane has a cell, and sorts by the cells' corners. The same bisection on FLINT's balls is far faster.
    """
    reals, upper = _isolated(coefficients, bits)
    if len(upper) > 1:
        # Whether a root lies on a cut is decided at one precision, which only the polynomial sets.
        deciding = _ISOLATION_BITS + 2 * max(abs(c).bit_length() for c in coefficients)
        size = 2 * flint.fmpq(max(map(abs, coefficients)), abs(coefficients[-1]))
        with working_bits(deciding):
            cells = _bisect(_isolated(coefficients, deciding)[1], (-size, flint.fmpq(0)), (size, size))
            ordered = [root for _, root in sorted(cells, key=lambda cell: cell[0])]
            upper = ordered if bits <= deciding else [next(filter(root.overlaps, upper)) for root in ordered]
    return reals + [member for root in upper for member in (root.conjugate(exact=True), root)]


@lru_cache(maxsize=64)
def _isolated(coefficients: tuple[int, ...], bits: int) -> tuple[list[flint.acb], list[flint.acb]]:
    """The real roots in rising order, and those of the upper half plane."""
    with working_bits(bits):
        roots = [root for root, _ in flint.fmpz_poly(list(coefficients)).complex_roots()]
    reals = sorted((root for root in roots if root.imag == 0), key=lambda root: root.real.mid())
    return reals, [root for root in roots if root.imag > 0]


def _bisect(roots: list[flint.acb], low: Corner, high: Corner) -> list[tuple[Corner, flint.acb]]:
    cells, pending = [], [(roots, low, high)]
    while pending:
        roots, (left, bottom), (right, top) = pending.pop()
        if right - left > top - bottom:
            cut = (left + right) / 2
            first = [bool(root.real < cut) for root in roots]  # a root on the cut goes to the right
            halves = ((left, bottom), (cut, top)), ((cut, bottom), (right, top))
        else:
            cut = (bottom + top) / 2
            first = [not root.imag > cut for root in roots]  # and below
            halves = ((left, bottom), (right, cut)), ((left, cut), (right, top))
        for side, (corner, opposite) in zip((True, False), halves):
            inside = [root for root, goes in zip(roots, first) if goes == side]
            if len(inside) == 1:
                cells.append((corner, inside[0]))
            elif inside:
                pending.append((inside, corner, opposite))
    return cells


def named_roots(polynomial: flint.fmpq_poly) -> list[sympy.Expr]:
    """All roots of a monic irreducible rational polynomial: radicals, roots of unity, or multiples of CRootOf."""
    return list(_named_roots(tuple(int(c) for c in polynomial.numer().coeffs())))


@lru_cache(maxsize=256)
def _named_roots(coefficients: tuple[int, ...]) -> tuple[sympy.Expr, ...]:
    degree = len(coefficients) - 1
    if degree == 1:
        return (sympy.Rational(-coefficients[0], coefficients[1]),)
    if degree == 2:
        c, b, a = coefficients
        centre, offset = sympy.Rational(-b, 2 * a), sympy.sqrt(b * b - 4 * a * c) / (2 * a)
        return centre - offset, centre + offset
    if order := int(flint.fmpz_poly(list(coefficients)).is_cyclotomic()):
        turns = (sympy.Rational(k, order) for k in range(-(order // 2), order // 2 + 1))
        return tuple(sympy.exp(2 * sympy.pi * sympy.I * turn) for turn in turns if turn.q == order)
    scale = _scale(coefficients)
    polynomial = sympy.PurePoly([c // scale**k for k, c in enumerate(reversed(coefficients))], ROOT)
    roots = (ComplexRootOf.of_irreducible(polynomial, index) for index in range(degree))
    return tuple(root if scale == 1 else sympy.Mul(scale, root, evaluate=False) for root in roots)


def conjugate_root(root: sympy.CRootOf) -> sympy.CRootOf:
    """Conjugates are neighbours, the lower one first."""
    imag = ball(root).imag
    return ComplexRootOf.of_irreducible(root.poly, root.index + int(imag < 0) - int(imag > 0))


def _scale(coefficients: tuple[int, ...]) -> int:
    """The factor that SymPy takes out of the roots whenever it rebuilds a CRootOf, which renumbers them.

    A CRootOf that has none left stays the same under `doit`, `simplify` and pickling.
    """
    *lower, leading = coefficients
    terms = [(flint.fmpz(abs(c)), len(lower) - k) for k, c in enumerate(lower) if c]
    if abs(leading) >= abs(lower[0]):
        return 1
    if len(terms) == 1:
        [(constant, degree)] = terms
        return int(root) if (root := constant.root(degree)) ** degree == constant else 1
    common, scale = reduce(flint.fmpz.gcd, (c for c, _ in terms)), 1
    for prime, _ in quick_factors(int(common)):
        while all(c % (scale * prime) ** weight == 0 for c, weight in terms):
            scale *= prime
    return scale


def quick_factors(number: int) -> list[tuple[int, int]]:
    """Primes and their exponents. Of a long number, the last factor may be composite."""
    integer = flint.fmpz(number)
    factors = integer.factor() if integer.bit_length() <= _FACTORED_BITS else integer.factor_smooth()
    return [(int(prime), int(exponent)) for prime, exponent in factors]


def select_root(polynomial: flint.fmpq_poly, enclosure: Callable[[], flint.acb]) -> sympy.Expr:
    """The named root that `enclosure` holds. It is called at rising precision until only one fits."""
    candidates = named_roots(polynomial)
    for bits in rising_bits():
        with working_bits(bits):
            target = enclosure()
            candidates = [root for root in candidates if ball(root).overlaps(target)]
        if len(candidates) <= 1:
            break
    return candidates[0]
