"""Number fields inside the complex numbers, built up one radical or root at a time."""

from __future__ import annotations

from collections.abc import Sequence

import flint
import numpy as np
import sympy

from ..._base.lazy import cached_property
from ..._base.limits import enforce
from ..._base.precision import working_bits
from ..protocol import Element, Matrix, Univariate, objects
from .extension import Algebraic, Extension
from .field import Field
from .polynomial import horner
from .rationals import RATIONALS
from .roots import ball, rising_bits


class NumberField(Extension):
    """base(θ) for an algebraic number θ, over the rationals or over rational functions.

    `primitive` is θ in SymPy. `names` pairs SymPy numbers that generate the field with their coordinates,
    and `mirror` has the coordinates of θ's complex conjugate.
    """

    def __init__(
        self,
        base: Field,
        coefficients: Sequence[Element],
        primitive: sympy.Expr,
        names: Sequence[tuple[sympy.Expr, Sequence[Element]]],
        mirror: Sequence[Element] = (),
    ) -> None:
        super().__init__(base, coefficients)
        self.rational_modulus = list(coefficients)
        self.primitive, self.names, self.mirror = primitive, tuple(names), tuple(mirror)

    def __reduce__(self) -> tuple[object, ...]:
        return NumberField, (self.base, self.rational_modulus, self.primitive, self.names, self.mirror)

    def conjugate(self, matrix: Matrix) -> Matrix:
        mirror = self.element(self.mirror)
        conjugates = (horner(entry.residue.coeffs(), mirror, self.zero) for entry in matrix.flat)
        return objects(conjugates).reshape(matrix.shape)

    @cached_property
    def _named_basis(self) -> tuple[list[sympy.Expr], Matrix]:
        """A basis of products of the given names, and the matrix that converts coordinates to it."""
        field = Extension(RATIONALS, self.rational_modulus)
        generators = [(name, field.element(coordinates)) for name, coordinates in self.names]
        basis = [(sympy.S.One, field.one)]
        while True:
            products = [(a * b, x * y) for a, x in basis for b, y in generators]
            candidates = basis + products
            columns = np.column_stack([objects(field.coordinates(x)) for _, x in candidates])
            pivots = RATIONALS.pivots(columns)
            basis = [candidates[place] for place in pivots]
            if len(basis) == self.degree:
                break
        inverse = RATIONALS.solve(columns[:, pivots], field.multiplication(field.one))
        return [name for name, _ in basis], self.base.array(inverse.flat).reshape(inverse.shape)

    def to_sympy(self, number: Element, root: sympy.Expr | None = None) -> sympy.Expr:
        names, inverse = self._named_basis
        weights = self.base.matmul(inverse, objects(self.coordinates(number))[:, None])
        return sympy.Add(*(self.base.to_sympy(weight) * name for weight, name in zip(weights.flat, names)))


class Tower:
    """A number field under construction, with the elements that its SymPy names stand for."""

    def __init__(self) -> None:
        self.field = Extension(RATIONALS, [0, 1])
        self.primitive = sympy.S.Zero
        self.known: dict[sympy.Expr, Algebraic] = {}

    def adjoin(self, name: sympy.Expr, coefficients: Sequence[object]) -> None:
        """Add the number `name`, a root of the monic squarefree polynomial with these coefficients."""
        old, polynomial = self.field, self.field.polynomial(coefficients)
        size = old.degree * polynomial.degree()
        enforce("field_degree", size / 4, "the samples need a number field of degree {} or more")
        shift, matrix, norm = old.squarefree_norm(polynomial)
        primitive = name + shift * self.primitive
        modulus = _vanishing_factor(norm, primitive)
        enforce(
            "field_degree", modulus.degree(), "the radicals and roots of unity in the samples span a field of degree {}"
        )

        # The powers of γ = name + shift·θ are a basis, so θ is a polynomial in γ.
        new = Extension(RATIONALS, modulus.coeffs())
        one, theta = RATIONALS.zeros(size, 1), RATIONALS.zeros(size, 1)
        one[0, 0], theta[: old.degree, 0] = RATIONALS.one, old.coordinates(old.generator)
        image = new.element(RATIONALS.solve(RATIONALS.krylov(matrix, one, size), theta)[:, 0].tolist())
        root = new.generator - image * shift
        if new.degree == old.degree:  # nothing new: keep the smaller generator
            powers = RATIONALS.krylov(new.multiplication(image), one[: new.degree], new.degree)
            target = objects(new.coordinates(root))[:, None]
            self.known[name] = old.element(RATIONALS.solve(powers, target)[:, 0].tolist())
            return
        self.known = {key: horner(x.residue.coeffs(), image, new(0)) for key, x in self.known.items()}
        self.known[name] = root
        self.field, self.primitive = new, primitive


def _vanishing_factor(polynomial: Univariate, root: sympy.Expr) -> Univariate:
    factors = [factor for factor, _ in RATIONALS.factor(polynomial)]
    precisions = rising_bits()
    while len(factors) > 1:
        with working_bits(next(precisions)):
            point = ball(root)
            factors = [f for f in factors if flint.acb_poly(f)(point).contains(0)]
    return factors[0]


def rational_coordinates(number: Element) -> list[flint.fmpq]:
    """The coordinates over the rationals of an element of a tower of extensions."""
    if not isinstance(number, Algebraic):
        return [number]
    return [entry for part in number.field.coordinates(number) for entry in rational_coordinates(part)]


def minimal_polynomial(number: Element, most: int | None = None) -> Univariate | None:
    """The minimal polynomial over the rationals, or None if its degree is above `most`."""
    degree = len(rational_coordinates(number))
    powers = [number**0]
    while len(powers) <= min(degree, most or degree):
        powers.append(powers[-1] * number)
    return RATIONALS.dependence(np.column_stack([objects(rational_coordinates(x)) for x in powers]))
