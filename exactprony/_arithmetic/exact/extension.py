"""Finite extensions k[t]/(q) of a field. Factoring over one needs characteristic zero."""

from __future__ import annotations

import random
from collections.abc import Sequence
from itertools import count

import numpy as np
import sympy

from ..breakdown import Impossible
from ..protocol import Element, Matrix, Univariate, objects
from .arithmetic import FieldElement
from .field import Factors, Field, Reduction
from .polynomial import horner
from .rationals import Rationals
from .remaindering import quotient_modulo


class Algebraic(FieldElement):
    __slots__ = ("field", "residue")
    field: Extension

    def __init__(self, field: Extension, residue: Univariate) -> None:
        self.field = field
        self.residue = residue

    def __reduce__(self) -> tuple[object, ...]:
        return Extension.element, (self.field, self.residue.coeffs())

    def _add(self, other: Algebraic) -> Algebraic:
        return Algebraic(self.field, self.residue + other.residue)

    def _multiply(self, other: Algebraic) -> Algebraic:
        return self.field.reduce(self.residue * other.residue)

    def _equals(self, other: Algebraic) -> bool:
        return bool(self.residue == other.residue)

    def __neg__(self) -> Algebraic:
        return Algebraic(self.field, -self.residue)

    def inverse(self) -> Algebraic:
        return self.field.quotients([self.field.one], self)[0]

    def __truediv__(self, other: Element | int) -> Algebraic:
        if isinstance(other, Algebraic) and other.field.depth == self.field.depth:
            return self.field.quotients([self], other)[0]
        return super().__truediv__(other)


class Extension(Field):
    """The field base(θ), with θ a root of a monic irreducible polynomial given by its coefficients."""

    def __init__(self, base: Field, coefficients: Sequence[Element | int]) -> None:
        self.base = base
        self.modulus = base.polynomial(coefficients)
        self.degree: int = self.modulus.degree()
        self.depth, self.symbols, self.characteristic = base.depth + 1, base.symbols, base.characteristic

    def __reduce__(self) -> tuple[object, ...]:
        return Extension, (self.base, self.modulus.coeffs())

    def __call__(self, number: object) -> Algebraic:
        if isinstance(number, Algebraic) and number.field.depth == self.depth:
            return number
        return Algebraic(self, self.base.polynomial([self.base(number)]))

    def reduce(self, polynomial: Univariate) -> Algebraic:
        """The value at θ of a polynomial over the base."""
        return Algebraic(self, polynomial % self.modulus if polynomial.degree() >= self.degree else polynomial)

    def element(self, coordinates: Sequence[Element | int]) -> Algebraic:
        return self.reduce(self.base.polynomial(coordinates))

    @property
    def generator(self) -> Algebraic:
        return self.element([0, 1])

    def coordinates(self, number: Element) -> list[Element]:
        """The coefficients of 1, θ, θ², ..."""
        known = self(number).residue.coeffs()
        return [*known, *[self.base.zero] * (self.degree - len(known))]

    def quotients(self, numbers: Sequence[Element], divisor: Element) -> list[Algebraic]:
        divisor = self(divisor)
        if divisor.residue.degree() < 0:
            raise Impossible("division by zero")
        if divisor.residue.degree() == 0:
            inverse = self(self.base.one / divisor.residue.coeffs()[0])
        elif isinstance(self.base, Rationals) and self.degree > 8:
            return [self.reduce(quotient_modulo(self(x).residue, divisor.residue, self.modulus)) for x in numbers]
        else:
            inverse = self.reduce(divisor.residue.xgcd(self.modulus)[1])
        return [inverse * number for number in numbers]

    def traces(self, number: Element) -> list[Element]:
        """The traces of the number times 1, θ, θ², ..., which are the coefficients of x·q'/q at infinity."""
        raised = (self.reduce(self.modulus.derivative()) * number).residue.coeffs()
        series = self.base.polynomial([*[0] * self.degree, *raised]) // self.modulus
        return [*series.coeffs(), *[self.base.zero] * (self.degree - series.degree() - 1)][::-1]

    def multiplication(self, number: Element) -> Matrix:
        """The matrix over the base of multiplication by `number`."""
        columns = [number]
        while len(columns) < self.degree:
            columns.append(columns[-1] * self.generator)
        return np.column_stack([objects(self.coordinates(column)) for column in columns])

    def tower_multiplication(self, polynomial: Univariate, shift: int) -> Matrix:
        """The matrix over the base of multiplication by y + shift·θ, modulo a monic polynomial in y."""
        size, step = polynomial.degree(), self.degree
        matrix = self.base.zeros(size * step, size * step)
        for power, coefficient in enumerate(polynomial.coeffs()[:-1]):
            here = slice(power * step, (power + 1) * step)
            matrix[here, here] = self.multiplication(self.generator * shift)
            matrix[here, -step:] -= self.multiplication(coefficient)
        for place in range((size - 1) * step):
            matrix[place + step, place] = self.base.one
        return matrix

    def squarefree_norm(self, polynomial: Univariate) -> tuple[int, Matrix, Univariate]:
        """The first shift for which y + shift·θ has distinct conjugates, its matrix, and their polynomial."""
        for shift in count():
            matrix = self.tower_multiplication(polynomial, shift)
            norm = self.base.charpoly(matrix)
            if self.base.is_squarefree(norm):
                return shift, matrix, norm
        raise AssertionError("only finitely many shifts fail")

    def factor(self, polynomial: Univariate) -> Factors:
        """Trager's method: the simple factors of a norm over the base cut out those over this field."""
        radical = polynomial // polynomial.gcd(polynomial.derivative())
        return [(factor, _valuation(polynomial, factor)) for factor in self._irreducibles(radical, 0)]

    def _irreducibles(self, radical: Univariate, shift: int) -> list[Univariate]:
        """Even a norm with repeated factors splits the work, and a small shift keeps the gcds cheap."""
        if radical.degree() <= 1:
            return [radical]
        moved, zero = self.polynomial([self.generator * shift, 1]), self.polynomial([])
        found = []
        for factor, power in self.base.factor(self.base.charpoly(self.tower_multiplication(radical, shift))):
            part = radical.gcd(horner((self.polynomial([c]) for c in factor.coeffs()), moved, zero))
            found += [part] if power == 1 else self._irreducibles(part, shift + 1)
        return found

    def reduction(self, rng: random.Random) -> Reduction:
        while True:
            residues, below = self.base.reduction(rng)
            factors = residues.factor(residues.polynomial([below(c) for c in self.modulus.coeffs()]))
            roots = [-factor.coeffs()[0] for factor, _ in factors if factor.degree() == 1]
            if roots:
                break
        return residues, lambda x: horner(map(below, self(x).residue.coeffs()), roots[0], residues.zero)

    def nonzero_factors(self, number: Element) -> list[sympy.Expr]:
        number = self(number)
        if number.residue.degree() == 0:
            return self.base.nonzero_factors(number.residue.coeffs()[0])
        return self.base.nonzero_factors(self.base.determinant(self.multiplication(number)))

    def pole_factors(self, number: Element) -> list[sympy.Expr]:
        return [factor for c in self(number).residue.coeffs() for factor in self.base.pole_factors(c)]

    def to_sympy(self, number: Element, root: sympy.Expr | None = None) -> sympy.Expr:
        """The number as a polynomial in `root`, which stands for θ."""
        return sympy.Add(
            *(self.base.to_sympy(c) * sympy.Pow(root, k) for k, c in enumerate(self(number).residue.coeffs()))
        )


def _valuation(polynomial: Univariate, factor: Univariate) -> int:
    power = 0
    while (division := divmod(polynomial, factor))[1].degree() < 0:
        polynomial, power = division[0], power + 1
    return power
