"""Finite extensions k[t]/(q) of a field of characteristic zero."""

from __future__ import annotations

import random
from collections.abc import Sequence
from itertools import count
from typing import Any

import numpy as np
import sympy

from ..protocol import Matrix, objects
from .arithmetic import FieldElement
from .field import Element, Field, FlintField, Reduction
from .polynomial import horner


class Algebraic(FieldElement):
    __slots__ = ("field", "residue")
    field: Extension

    def __init__(self, field: Extension, residue: Any) -> None:
        self.field = field
        self.residue = residue

    def __reduce__(self) -> tuple[Any, ...]:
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
        return self.field.quotients([self.field.one], self)[0]  # type: ignore[no-any-return]

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, Algebraic) and other.field.depth == self.field.depth:
            return self.field.quotients([self], other)[0]
        return super().__truediv__(other)


class Extension(Field):
    """The field base(θ), with θ a root of a monic irreducible polynomial given by its coefficients."""

    def __init__(self, base: Field, coefficients: Sequence[Element]) -> None:
        self.base = base
        self.modulus = base.polynomial(coefficients)
        self.degree: int = self.modulus.degree()
        self.depth, self.symbols = base.depth + 1, base.symbols

    def __reduce__(self) -> tuple[Any, ...]:
        return Extension, (self.base, self.modulus.coeffs())

    def __call__(self, number: Any) -> Element:
        if isinstance(number, Algebraic) and number.field.depth == self.depth:
            return number
        return Algebraic(self, self.base.polynomial([self.base(number)]))

    def reduce(self, polynomial: Any) -> Algebraic:
        """The value at θ of a polynomial over the base."""
        return Algebraic(self, polynomial % self.modulus if polynomial.degree() >= self.degree else polynomial)

    def element(self, coordinates: Sequence[Element]) -> Algebraic:
        return self.reduce(self.base.polynomial(coordinates))

    @property
    def generator(self) -> Algebraic:
        return self.element([0, 1])

    def coordinates(self, number: Algebraic) -> list[Element]:
        """The coefficients of 1, θ, θ², ..."""
        known = number.residue.coeffs()
        return [*known, *[self.base.zero] * (self.degree - len(known))]

    def quotients(self, numbers: Sequence[Element], divisor: Element) -> list[Element]:
        if divisor.residue.degree() < 0:
            raise ZeroDivisionError("division by zero")
        if divisor.residue.degree() == 0:
            inverse = self(self.base.one / divisor.residue.coeffs()[0])
        elif isinstance(self.base, FlintField) and self.degree > 8:
            # A quotient is often far shorter than the inverse, and lifting stops as soon as it has the answer.
            right = np.column_stack([objects(self.coordinates(number)) for number in numbers])
            return [self.element(column.tolist()) for column in self.base.solve(self.multiplication(divisor), right).T]
        else:
            inverse = self.reduce(divisor.residue.xgcd(self.modulus)[1])
        return [number * inverse for number in numbers]

    def traces(self, number: Algebraic) -> list[Element]:
        """The traces of the number times 1, θ, θ², ..., which are the coefficients of x·q'/q at infinity."""
        raised = (number * self.reduce(self.modulus.derivative())).residue.coeffs()
        series = self.base.polynomial([*[0] * self.degree, *raised]) // self.modulus
        return [*series.coeffs(), *[self.base.zero] * (self.degree - series.degree() - 1)][::-1]

    def multiplication(self, number: Algebraic) -> Matrix:
        """The matrix over the base of multiplication by `number`."""
        columns = [number]
        while len(columns) < self.degree:
            columns.append(columns[-1] * self.generator)
        return np.column_stack([objects(self.coordinates(column)) for column in columns])

    def tower_multiplication(self, polynomial: Any, shift: int) -> Matrix:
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

    def squarefree_norm(self, polynomial: Any) -> tuple[int, Matrix, Any]:
        """The first shift for which y + shift·θ has distinct conjugates, its matrix, and their polynomial."""
        for shift in count():
            matrix = self.tower_multiplication(polynomial, shift)
            norm = self.base.charpoly(matrix)
            if self.base.is_squarefree(norm):
                return shift, matrix, norm
        raise AssertionError("only finitely many shifts fail")

    def factor(self, polynomial: Any) -> list[tuple[Any, int]]:
        """Trager's method: the simple factors of a norm over the base cut out those over this field."""
        radical = polynomial // polynomial.gcd(polynomial.derivative())
        return [(factor, _valuation(polynomial, factor)) for factor in self._irreducibles(radical, 0)]

    def _irreducibles(self, radical: Any, shift: int) -> list[Any]:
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
        return residues, lambda x: horner(map(below, x.residue.coeffs()), roots[0], residues.zero)

    def nonzero_factors(self, number: Element) -> list[Any]:
        if number.residue.degree() == 0:
            return self.base.nonzero_factors(number.residue.coeffs()[0])
        norm = self.base.charpoly(self.multiplication(number)).coeffs()[0]
        return self.base.nonzero_factors(norm)

    def pole_factors(self, number: Element) -> list[Any]:
        return [factor for c in number.residue.coeffs() for factor in self.base.pole_factors(c)]

    def to_sympy(self, number: Element, root: Any = None) -> Any:
        """The number as a polynomial in `root`, which stands for θ."""
        return sympy.Add(*(self.base.to_sympy(c) * root**k for k, c in enumerate(number.residue.coeffs())))


def _valuation(polynomial: Any, factor: Any) -> int:
    power = 0
    while (division := divmod(polynomial, factor))[1].degree() < 0:
        polynomial, power = division[0], power + 1
    return power
