"""Real and imaginary parts of sums of roots of unity. Between their cosines hold relations that SymPy does not see."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import lru_cache

import flint
import sympy

from .._arithmetic.exact.rationals import RATIONALS

Combination = dict[sympy.Rational, sympy.Rational]  # the factor of exp(2πi·turn) for each turn

HIGHEST_ORDER = 10_000  # roots of unity of a higher order have a degree above 2,000


def by_cofactor(number: sympy.Expr) -> dict[sympy.Expr, Combination]:
    """A sum that is multiplied out, as Σ cofactor·combination."""
    groups: dict[sympy.Expr, Combination] = {}
    for summand in sympy.Add.make_args(number):
        size, product = summand.as_coeff_Mul(rational=True)
        turns = {factor: turn_of(factor) for factor in sympy.Mul.make_args(product)}
        group = groups.setdefault(sympy.Mul(*(factor for factor, turn in turns.items() if not turn)), {})
        turn = sympy.Add(*turns.values()) % 1
        group[turn] = group.get(turn, sympy.S.Zero) + size
    return groups


@lru_cache(maxsize=4096)
def root_of_unity(turn: sympy.Rational) -> sympy.Expr:
    return sympy.exp(2 * sympy.pi * sympy.I * turn)


def turn_of(factor: sympy.Expr) -> sympy.Rational:
    """The angle of a root of unity as a fraction of the full turn, and 0 for anything else."""
    if factor is sympy.I:
        return sympy.Rational(1, 4)
    turn = factor.exp / (2 * sympy.pi * sympy.I) if isinstance(factor, sympy.exp) else None
    return turn if turn is not None and turn.is_Rational else sympy.S.Zero


def parts_of_combination(combination: Combination) -> tuple[sympy.Expr, sympy.Expr]:
    """Each part term by term, or in a basis of cosines or sines if that takes fewer."""
    real = imag = combination
    if 2 < (order := math.lcm(*(turn.q for turn in combination))) <= HIGHEST_ORDER and len(combination) > 1:
        powers = {int(turn * order): RATIONALS(size) for turn, size in combination.items()}
        real, imag = (min(combination, _in_basis(powers, order, sign), key=len) for sign in (1, -1))
    return _added(sympy.cos, real), _added(sympy.sin, imag)


def _added(wave: type[sympy.Function], combination: Combination) -> sympy.Expr:
    return sympy.Add(*(size * wave(2 * sympy.pi * turn) for turn, size in combination.items()))


def _in_basis(powers: Mapping[int, flint.fmpq], order: int, sign: int) -> Combination:
    """Σ size·(ζ^k + sign·ζ^−k)/2 with the least k, which are at most half the degree h of ζ.

    Times ζ^h that is a polynomial of degree 2h at most, so it is its own remainder but for a multiple of the modulus.
    """
    modulus = flint.fmpq_poly(flint.fmpz_poly.cyclotomic(order))
    half, shifted = modulus.degree() // 2, [flint.fmpq(0)] * order
    for k, size in powers.items():
        shifted[(half + k) % order] += size
        shifted[(half - k) % order] += sign * size
    remainder = flint.fmpq_poly(shifted) % modulus
    if sign < 0:  # the first and the last coefficient are opposite; of cosines, both are zero
        remainder -= modulus * remainder[0] / 2
    sizes = ((k, remainder[half + k] / (1 if k else 2)) for k in range(half + 1))
    return {sympy.Rational(k, order): RATIONALS.to_sympy(size) for k, size in sizes if size != 0}
