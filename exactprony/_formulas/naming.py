"""SymPy names for the conjugates of an element of an extension field."""

from __future__ import annotations

import math
from collections.abc import Sequence

import flint
import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from .._arithmetic.exact.extension import Extension
from .._arithmetic.exact.field import Field
from .._arithmetic.exact.finite_field import FiniteField
from .._arithmetic.exact.functions import FunctionField, RationalFunction
from .._arithmetic.exact.number_field import minimal_polynomial
from .._arithmetic.exact.polynomial import horner
from .._arithmetic.exact.prime_field import PrimeField, integers
from .._arithmetic.exact.rationals import RATIONALS
from .._arithmetic.exact.roots import ROOT, SymbolicRoot, Unknowns, ball, named_roots, rising_bits, select_root
from .._arithmetic.protocol import Element, objects
from .._base.lazy import cached_property
from .._base.precision import working_bits
from .cyclotomic import root_of_unity, turn_of
from .root_sum import RootSum
from .unevaluated import is_implicit

__all__ = ["Conjugates", "ModularRoot", "SymbolicRoot", "free_root_symbol", "has_symbols", "name_of", "polynomial_in"]

_SMALL_DEGREE = 12  # up to here, minimal polynomials cost nothing worth saving


class ModularRoot(sympy.Function):  # type: ignore[misc]
    """θ^(p^index), for a root θ of an irreducible polynomial modulo p. The arguments are p, a0, a1, ..., index."""

    is_number = False

    @property
    def modulus(self) -> int:
        return int(self.args[0])

    @property
    def poly(self) -> sympy.Poly:
        """The minimal polynomial, with coefficients from 0 to p − 1."""
        return sympy.Poly(self.args[-2:0:-1], ROOT)

    @property
    def index(self) -> int:
        return int(self.args[-1])

    def _eval_power(self, exponent: sympy.Expr) -> sympy.Expr | None:
        degree = len(self.args) - 3
        if not exponent.is_Integer or 0 <= exponent < degree:
            return None
        field = FiniteField(PrimeField(self.modulus), integers(self.args[1:-1]))
        coordinates = field.coordinates(field.power(field.generator, int(exponent)))
        return sympy.Add(*(c * self**k for k, c in enumerate(integers(coordinates))))

    def _sympystr(self, printer: StrPrinter) -> str:
        return f"ModularRoot({printer.doprint(self.poly.as_expr())}, {self.index}, {self.modulus})"

    def _latex(self, printer: LatexPrinter, exp: str | None = None) -> str:
        polynomial = printer.doprint(self.poly.as_expr())
        name = rf"\operatorname{{Root}}_{{{self.index}}}\left({polynomial} \bmod {self.modulus}\right)"
        return name if exp is None else f"{name}^{{{exp}}}"


def has_symbols(field: Field) -> bool:
    return has_symbols(field.base) if isinstance(field, Extension) else isinstance(field, FunctionField)


def name_of(number: Element, field: Field, own_name: bool = False) -> sympy.Expr:
    """An element of the samples' field, as a quadratic radical or with `own_name` a root of unity if it is one."""
    name = field.to_sympy(number)
    if isinstance(field, Extension) and field.degree > 2 and not has_symbols(field) and not name.is_Rational:
        on_circle = own_name and field.conjugate(objects([number]))[0] * number == 1
        polynomial = minimal_polynomial(number, None if on_circle else 2)
        if polynomial is not None and not _is_implicit(polynomial):
            return select_root(polynomial, lambda: ball(name))
    return name


class Conjugates:
    """The embeddings of an extension that fix the samples' field, numbered like `roots`."""

    def __init__(self, extension: Extension) -> None:
        self.extension, self.base = extension, extension.base
        self.coefficients = [self.base.to_sympy(c) for c in extension.modulus.coeffs()]

    @cached_property
    def roots(self) -> list[sympy.Expr]:
        degree, (constant, *middle, _) = self.extension.degree, self.coefficients
        if prime := self.base.characteristic:
            return [ModularRoot(prime, *self.coefficients, k) for k in range(degree)]
        if all(c.is_Rational for c in self.coefficients):
            return named_roots(RATIONALS.polynomial(list(map(RATIONALS, self.coefficients))))
        if not has_symbols(self.base):
            candidates = named_roots(minimal_polynomial(self.extension.generator))
            if degree > 2 or not is_implicit(candidates[0]):
                return self._among(candidates)
        if degree == 2:
            c, b, _ = self.extension.modulus.coeffs()
            offset = a_square_root(b * b - c * 4, self.base) / 2
            return [-middle[0] / 2 - offset, -middle[0] / 2 + offset]
        if not any(c != 0 for c in middle):
            turns = (sympy.exp(2 * sympy.pi * sympy.I * sympy.Rational(k, degree)) for k in range(degree))
            return [sympy.root(-constant, degree) * turn for turn in turns]
        return [SymbolicRoot(k, *self.coefficients) for k in range(degree)]

    def _among(self, candidates: list[sympy.Expr]) -> list[sympy.Expr]:
        precisions = rising_bits()
        while len(candidates) > self.extension.degree:
            with working_bits(next(precisions)):
                polynomial = flint.acb_poly([ball(c) for c in self.coefficients])
                candidates = [root for root in candidates if polynomial(ball(root)).contains(0)]
        return candidates

    @property
    def explicit(self) -> bool:
        """Whether the roots have names short enough to write the terms out."""
        return not (isinstance(self.roots[0], (SymbolicRoot, ModularRoot)) or is_implicit(self.roots[0]))

    def _coordinates(self, number: Element) -> list[Element]:
        return self.extension(number).residue.coeffs()

    def names(self, number: Element, own_name: bool = False) -> list[sympy.Expr]:
        """The conjugates of a number. With `own_name`, as roots of its own polynomial where that is cheap."""
        coefficients = [self.base.to_sympy(c) for c in self._coordinates(number)]
        if len(coefficients) < 2:
            return [
                name_of(self.extension.coordinates(self.extension(number))[0], self.base, own_name)
            ] * self.extension.degree
        if coefficients == [0, 1]:
            return self.roots
        if self.base.characteristic:
            return [sympy.Add(*(c * root**k for k, c in enumerate(coefficients))) for root in self.roots]
        if not has_symbols(self.base) and self.extension.degree * (1 + self.base.depth) > 2:
            small = own_name and self.extension.degree <= _SMALL_DEGREE
            polynomial = minimal_polynomial(number, None if small else 2)
            if polynomial is not None and not (self.explicit and _is_implicit(polynomial)):
                return [self._select(polynomial, coefficients, root) for root in self.roots]
        return [polynomial_in(root, coefficients, expand=self.explicit) for root in self.roots]

    def balls(self, number: Element, unknowns: Unknowns | None = None) -> list[flint.acb]:
        """The conjugates of a number at FLINT's current precision, which spares their long names."""
        polynomial = flint.acb_poly([ball(self.base.to_sympy(c), True, unknowns) for c in self._coordinates(number)])
        return [polynomial(ball(root, True, unknowns)) for root in self.roots]

    @staticmethod
    def _select(polynomial: flint.fmpq_poly, coefficients: Sequence[sympy.Expr], root: sympy.Expr) -> sympy.Expr:
        return select_root(polynomial, lambda: horner(map(ball, coefficients), ball(root), flint.acb(0)))

    def root_sum(self, variable: sympy.Expr, summand: sympy.Expr) -> sympy.Expr:
        polynomial = sympy.PurePoly(self.coefficients[::-1], variable)
        if polynomial.domain.is_QQ:
            polynomial = polynomial.clear_denoms(convert=True)[1]
        return RootSum.of_irreducible(polynomial, sympy.Lambda(variable, summand))


def a_square_root(number: Element, field: Field) -> sympy.Expr:
    """Either of the two, so that squares leave the radical: i·b for sqrt(−b²)."""
    outside = field.one
    if isinstance(number, RationalFunction):
        outside = RationalFunction(number.field, _square_part(number.numerator), _square_part(number.denominator))
    return field.to_sympy(outside) * sympy.sqrt(sympy.factor_terms(field.to_sympy(number / outside**2)))


def _square_part(polynomial: flint.fmpq_mpoly) -> flint.fmpq_mpoly:
    """The largest polynomial whose square divides it."""
    return math.prod((factor ** (k // 2) for factor, k in polynomial.factor_squarefree()[1]), start=polynomial**0)


def _is_implicit(polynomial: flint.fmpq_poly) -> bool:
    return is_implicit(named_roots(polynomial)[0])


def polynomial_in(root: sympy.Expr, coefficients: Sequence[sympy.Expr], expand: bool = False) -> sympy.Expr:
    if turn := turn_of(root):
        return sympy.Add(
            *(sympy.expand_mul(c * root_of_unity(k * turn % 1)) for k, c in enumerate(coefficients) if c != 0)
        )
    if expand:
        return sympy.Add(*(sympy.expand_mul(c * sympy.expand(root**k)) for k, c in enumerate(coefficients)))
    # Evaluation would ask for signs, which SymPy finds for a CRootOf by slow bisection.
    scale, root = root.as_coeff_Mul(rational=True)
    terms = []
    for k, c in enumerate(coefficients):
        power = sympy.Pow(root, k, evaluate=False) if k > 1 else root
        if (c := c * scale**k if scale != 1 else c) != 0:
            terms.append(c if k == 0 else power if c == 1 else sympy.Mul(c, power, evaluate=False))
    return sympy.Add(*terms, evaluate=False)


def free_root_symbol(taken: set[str]) -> sympy.Expr:
    name = ROOT.name
    while name in taken:
        name = "w" if name == ROOT.name else name + "_"
    return sympy.Symbol(name)
