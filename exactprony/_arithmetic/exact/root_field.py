"""Roots of expressions in symbols or transcendental constants, such as sqrt(1 - a**2)."""

from __future__ import annotations

from collections.abc import Sequence

import sympy

from ..._base.limits import enforce
from ...errors import InvalidSamples
from ..protocol import Element, Matrix, objects
from .extension import Extension
from .field import Field


class RootField(Extension):
    """base(θ), where θ has the SymPy name `name`."""

    def __init__(self, base: Field, coefficients: Sequence[Element], name: sympy.Expr) -> None:
        super().__init__(base, coefficients)
        self.root = name

    @classmethod
    def of(cls, base: Field, radicand: Element, expression: sympy.Expr, order: int) -> RootField:
        name, coefficients = expression ** sympy.Rational(1, order), [-radicand, *[base.zero] * (order - 1), base.one]
        # The degree of a tower at least doubles with each root.
        enforce("field_degree", order * 2**base.depth, "the roots in the samples need a field of degree about {}")
        if [power for _, power in base.factor(base.polynomial(coefficients))] != [1]:
            raise InvalidSamples(
                f"{name} equals another expression in the samples up to a sign or a root of unity, which depends "
                "on the symbols' values. Write it in that form, or name it by a new symbol."
            )
        return cls(base, coefficients, name)

    def __reduce__(self) -> tuple[object, ...]:
        return RootField, (self.base, self.modulus.coeffs(), self.root)

    def conjugate(self, matrix: Matrix) -> Matrix:
        """The root is left as it is, like a symbol."""
        entries = (self.element(self.base.conjugate(objects(self.coordinates(x))).tolist()) for x in matrix.flat)
        return objects(entries).reshape(matrix.shape)

    def to_sympy(self, number: Element, root: sympy.Expr | None = None) -> sympy.Expr:
        return super().to_sympy(number, self.root)
