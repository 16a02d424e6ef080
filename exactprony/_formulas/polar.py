"""Real and imaginary parts, moduli and angles, in closed form where there is one. Symbols count as real."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache, reduce

import flint
import sympy

from .._arithmetic.exact.construction import field_of
from .._arithmetic.exact.extension import Extension
from .._arithmetic.exact.number_field import minimal_polynomial
from .._arithmetic.exact.rationals import RATIONALS
from .._arithmetic.exact.roots import accurate_ball, ball, conjugate_root, select_root
from .._arithmetic.protocol import objects
from .._base.precision import working_bits
from ..errors import PronyError
from .cyclotomic import HIGHEST_ORDER, by_cofactor, parts_of_combination
from .naming import has_symbols
from .unevaluated import is_implicit, plus, times

Pair = tuple[sympy.Expr, sympy.Expr]
_ZERO, _ONE = sympy.S.Zero, sympy.S.One
GUESS_BITS = 128


def sign_of(part: flint.arb) -> int:
    """0 if the ball cannot tell."""
    return int(part > 0) - int(part < 0)


def guide(number: sympy.Expr) -> flint.acb:
    """A ball to steer by: where a number lies, and which closed form to try."""
    return accurate_ball(number, GUESS_BITS, estimate=True)


def _is_real(leaf: sympy.Expr) -> bool:
    if not leaf.is_number:
        return not leaf.has(sympy.I) and not leaf.is_imaginary
    try:
        return bool(guide(leaf).imag.is_zero() or (not is_implicit(leaf) and leaf.is_real))
    except PronyError:
        return bool(leaf.is_real)


def mirrored(expression: sympy.Expr) -> sympy.Expr:
    """The complex conjugate."""
    if expression.is_Add or expression.is_Mul or isinstance(expression, sympy.exp):
        return expression.func(*map(mirrored, expression.args))
    if expression.is_Pow and (expression.exp.is_Integer or (expression.base.is_Rational and expression.base > 0)):
        return mirrored(expression.base) ** mirrored(expression.exp)
    if expression.is_Number or _is_real(expression):
        return expression
    return sympy.conjugate(expression, evaluate=not is_implicit(expression))


def hides_real_form(numbers: Iterable[sympy.Expr]) -> bool:
    """Whether some hold i, as exact samples of a cosine do, and `parts` can write all without it."""
    numbers = list(numbers)
    return not any(map(is_implicit, numbers)) and any(number.has(sympy.I) for number in numbers)


def over_real_denominator(number: sympy.Expr) -> Pair:
    """A numerator, multiplied out, and a real denominator."""
    top, bottom = sympy.fraction(sympy.together(number)) if _divides_by_complex(number) else (number, _ONE)
    if bottom != 1:
        # 1 − exp(i) is a multiple of sin(1/2), which is shorter than its product with the conjugate.
        phases = list(by_phase(bottom))
        centring = sympy.exp(-sympy.I * sympy.Add(*phases) / len(phases))
        for other in (centring, sympy.I * centring, mirrored(bottom)):
            real, imag = _parts(_multiplied_out(bottom * other))
            if imag == 0:
                break
        top, bottom = top * other, sympy.factor_terms(real)
    return _multiplied_out(top), bottom


def _multiplied_out(number: sympy.Expr) -> sympy.Expr:
    return sympy.expand(number, power_exp=False, power_base=False, log=False)


def by_phase(number: sympy.Expr) -> dict[sympy.Expr, sympy.Expr]:
    """The number as Σ a·exp(iφ): a for each φ."""
    groups: dict[sympy.Expr, sympy.Expr] = {}
    for summand in sympy.Add.make_args(_multiplied_out(number)):
        rest, phase = _ONE, _ZERO
        for factor in sympy.Mul.make_args(summand):
            size, angle = _polar_of_factor(factor) if isinstance(factor, sympy.exp) else (factor, _ZERO)
            rest, phase = rest * size, phase + angle
        groups[phase] = groups.get(phase, _ZERO) + rest
    return groups


def _divides_by_complex(number: sympy.Expr) -> bool:
    sums = (x.base for x in number.atoms(sympy.Pow) if x.base.is_Add and x.exp.is_Integer and x.exp < 0)
    return any(base.has(sympy.I) for base in sums)


def parts(number: sympy.Expr) -> Pair:
    """The real and the imaginary part."""
    if is_implicit(number):
        if (number.is_Add or number.is_Mul) and number.has(sympy.I):  # so that no i is left inside re and im
            return reduce(_sum if number.is_Add else _product, map(parts, number.args))
        roots = number.atoms(sympy.CRootOf)
        if not all(map(_is_real, roots)):
            return sympy.re(number, evaluate=False), sympy.im(number, evaluate=False)
        if number.is_number and not number.has(sympy.I) and guide(number).imag.is_zero():
            return number, _ZERO
    top, bottom = over_real_denominator(number)
    products = (_product(_parts(rest), parts_of_combination(own)) for rest, own in by_cofactor(top).items())
    real, imag = (sympy.Add(*summands) for summands in zip(*products))
    return real / bottom, imag / bottom


def _sum(first: Pair, second: Pair) -> Pair:
    return plus([first[0], second[0]]), plus([first[1], second[1]])


def _product(first: Pair, second: Pair) -> Pair:
    (a, b), (c, d) = first, second
    if any(map(is_implicit, (a, b, c, d))):
        return plus([times(a, c), times(-_ONE, b, d)]), plus([times(a, d), times(b, c)])
    return sympy.expand_mul(a * c - b * d, deep=False), sympy.expand_mul(a * d + b * c, deep=False)


def _parts(number: sympy.Expr) -> Pair:
    if number.is_Number:
        return number, _ZERO
    if number is sympy.I:
        return _ZERO, _ONE
    if number.is_Add:
        reals, imags = zip(*map(_parts, number.args))
        return sympy.Add(*reals), sympy.Add(*imags)
    if number.is_Mul:
        return reduce(_product, map(_parts, number.args))
    if _is_real(number):
        return number, _ZERO
    if isinstance(number, sympy.exp) or (number.is_Pow and _parts(number.exp)[1] == 0):
        modulus, angle = _polar_of_factor(number)
        return modulus * sympy.cos(angle), modulus * sympy.sin(angle)
    if number.is_number or isinstance(number, sympy.conjugate):
        return number.as_real_imag()  # type: ignore[no-any-return]
    return sympy.re(number), sympy.im(number)


@lru_cache(maxsize=1024)
def polar(z: sympy.Expr) -> Pair:
    """(r, φ) with z = r·exp(iφ). For a number, r is positive and φ is the principal angle."""
    if is_implicit(z) and z.is_number:
        return _polar_of_implicit(z)
    factors = sympy.Mul.make_args(sympy.factor_terms(z) if z.is_Add and z.has(sympy.exp, sympy.E) else z)
    moduli, angles = zip(*map(_polar_of_factor, factors))
    modulus, angle = times(*moduli), sympy.Add(*angles)
    if angle.is_number and angle != 0:
        # Whole turns to take off, so that the angle lies in (−π, π].
        excess = (angle - sympy.pi) / (2 * sympy.pi)
        turns = sympy.ceiling(excess) if excess.is_Rational else int(guide(excess).real.mid().ceil().unique_fmpz())
        angle -= 2 * sympy.pi * turns
    return modulus, angle


def _polar_of_factor(z: sympy.Expr) -> Pair:
    if isinstance(z, sympy.exp):
        decay, angle = _parts(z.exp)
        return sympy.exp(decay), angle
    if z.is_Pow and not _is_real(z):
        (modulus, angle), (real, imag) = polar(z.base), _parts(z.exp)
        return modulus**real * sympy.exp(-angle * imag), angle * real + sympy.log(modulus) * imag
    real, imag = parts(z)
    if not z.is_number:
        return (z, _ZERO) if imag == 0 else (sympy.sqrt(sympy.expand(real**2 + imag**2)), sympy.atan2(imag, real))
    place = guide(z)
    if imag == 0 or not sign_of(place.imag):
        return (-real, sympy.pi) if place.real < 0 else (real, _ZERO)
    norm, turn = sympy.expand(real**2 + imag**2), rational_turn(place)
    with suppress(PronyError):
        field, [number] = field_of([z])
        if not has_symbols(field):
            norm = field.to_sympy(number * field.conjugate(objects([number]))[0])
            raised = number ** (turn or Fraction(1)).denominator
            if turn and field.conjugate(objects([raised]))[0] == raised:
                return _square_root(norm), 2 * sympy.pi * sympy.Rational(turn)
    modulus = _square_root(norm)
    if (cosine := real / modulus).is_Rational and not (imag / real).is_Rational:
        return modulus, sign_of(place.imag) * sympy.acos(cosine)
    return modulus, sympy.atan2(imag, real)


def _square_root(number: sympy.Expr) -> sympy.Expr:
    return sympy.sqrtdenest(sympy.sqrt(number)) if number.is_Add else sympy.sqrt(number)


def rational_turn(place: flint.acb) -> Fraction | None:
    """The angle as a fraction of the full turn, if it seems to be one. That is a guess, yet to be proved."""
    with working_bits(GUESS_BITS):
        if place.real < 0 and place.imag.contains(0):
            return Fraction(1, 2)
        turn = place.arg() / (2 * flint.arb.pi())
        guess = Fraction(float(turn) if turn.is_finite() else 0).limit_denominator(HIGHEST_ORDER)
        return guess if abs(turn - RATIONALS(guess)) < flint.arb(2) ** (-GUESS_BITS // 2) else None


def _polar_of_implicit(z: sympy.Expr) -> Pair:
    place, roots = guide(z), z.atoms(sympy.CRootOf)
    if len(roots) == 1 and (closed := _closed_polar(z, place, *roots)):
        return closed
    if place.imag.is_zero():
        return (times(-_ONE, z), sympy.pi) if place.real < 0 else (z, _ZERO)
    scale, root = z.as_coeff_Mul(rational=True)
    if place.imag < 0 and root in roots:  # in terms of the conjugate, so that the two terms can be joined
        modulus, angle = polar(times(scale, conjugate_root(root)))
        return modulus, times(-_ONE, angle)
    return sympy.Abs(z, evaluate=False), sympy.arg(z, evaluate=False)


def _closed_polar(z: sympy.Expr, place: flint.acb, root: sympy.CRootOf) -> Pair | None:
    """Balls suggest a power of z, or z + |z|²/z, that is real or quadratic. Its minimal polynomial proves it."""
    coefficients = [RATIONALS(c) for c in root.poly.monic().all_coeffs()[::-1]]
    turn = None if place.imag.is_zero() else rational_turn(place)
    order = (2 * turn).denominator if turn else flint.fmpq_poly(coefficients).numer().deflation()[1]
    norm = None if place.imag.is_zero() else _rational_norm(place, root)
    if not (turn or norm or len(coefficients) - 1 <= 2 * order):
        return None
    unknown = sympy.Dummy()
    polynomial = z.xreplace({root: unknown}).as_poly(unknown)
    if polynomial is None or not (polynomial.domain.is_ZZ or polynomial.domain.is_QQ):
        return None
    number = Extension(RATIONALS, coefficients).element(list(map(RATIONALS, polynomial.all_coeffs()[::-1])))
    if norm and not turn:
        twice = select_root(minimal_polynomial(number + number**-1 * norm), lambda: ball(z) + norm / ball(z))
        modulus = sympy.sqrt(RATIONALS.to_sympy(norm))
        cosine = times(twice, 1 / (2 * modulus))
        angle = times(sympy.Integer(sign_of(place.imag)), sympy.acos(cosine, evaluate=False))
        return (modulus, angle) if guide(twice).imag.is_zero() else None
    radicand = select_root(minimal_polynomial(number**order), lambda: ball(z) ** order)
    if is_implicit(radicand) and not (turn and guide(radicand).imag.is_zero()):
        return None
    modulus, angle = polar(radicand)
    with working_bits(GUESS_BITS):
        own = flint.arb.pi() if place.imag.is_zero() and place.real < 0 else place.arg()
        branch = round(float((order * own - guide(angle).real) / (2 * flint.arb.pi())))
    modulus = sympy.Pow(modulus, sympy.Rational(1, order), evaluate=not is_implicit(modulus))
    return modulus, (angle + 2 * sympy.pi * branch) / order


def _rational_norm(place: flint.acb, root: sympy.CRootOf) -> flint.fmpq | None:
    """|z|², if it seems to be rational. Times the square of the leading coefficient it is then an integer."""
    scale = int(root.poly.LC()) ** 2
    with working_bits(GUESS_BITS):
        scaled = abs(place) ** 2 * scale
        whole = scaled.unique_fmpz() if scaled.rad() < 2 ** (-GUESS_BITS // 4) else None
    return flint.fmpq(whole, scale) if whole else None


def in_radicals(root: sympy.CRootOf) -> sympy.Expr | None:
    """The root without a CRootOf, if its polar form is closed."""
    modulus, angle = polar(root)
    if is_implicit(modulus) or is_implicit(angle):
        return None
    if angle.has(sympy.acos):
        return modulus * (sympy.cos(angle) + sympy.I * sympy.sin(angle))
    return modulus * sympy.exp(sympy.I * angle)


def logarithm(z: sympy.Expr) -> sympy.Expr:
    """The principal logarithm. That of a product of exponentials is written as a sum."""
    if is_implicit(z):
        return sympy.log(z, evaluate=False)
    if z.is_number and not z.is_Add and z.has(sympy.exp) and z.has(sympy.I):
        modulus, angle = polar(z)
        return sympy.expand_log(sympy.log(modulus)) + sympy.I * angle
    return sympy.log(z)
