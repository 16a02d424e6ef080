"""Names for the conjugates of a node such as (√a, √b), whose coordinates are shorter than any primitive element."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import sympy

from .._arithmetic.exact.extension import Extension
from .._arithmetic.protocol import Element
from .._base.lazy import cached_property
from .naming import Conjugates, a_square_root, has_symbols
from .orbit_values import columns_of


def conjugates_of(extension: Extension, node: Sequence[Element]) -> Conjugates:
    """By the signs of square roots if the quadratic coordinates generate the field, and else by its generator."""
    field, degree, radicals = extension.base, extension.degree, list[Element]()
    # A single quadratic number has a name of its own, which may be a root of unity.
    if degree.bit_count() == 1 and not field.characteristic and (degree > 2 or has_symbols(field)):
        for z in map(extension, node):
            polynomial = field.dependence(columns_of([extension.one, z, z * z], extension))
            if polynomial is not None and polynomial.degree() == 2:
                longer = [*radicals, z + z + extension(polynomial.coeffs()[1])]
                if len(field.pivots(columns_of(_products(longer, extension.one), extension))) == 2 ** len(longer):
                    radicals = longer
    return SquareRoots(extension, radicals) if 2 ** len(radicals) == degree > 1 else Conjugates(extension)


def _products(factors: Sequence[Element], one: Element) -> list[Element]:
    """Those of all subsets."""
    products = [one]
    for factor in factors:
        products += [other * factor for other in products]
    return products


class SquareRoots(Conjugates):
    """The `radicals` are independent and have their squares in the samples' field, so any signs give an embedding."""

    explicit = True

    def __init__(self, extension: Extension, radicals: Sequence[Element]) -> None:
        super().__init__(extension)
        self._basis = columns_of(_products(radicals, extension.one), extension)
        named = (a_square_root(extension.coordinates(x * x)[0], self.base) for x in radicals)
        self._named_bases = [_products(signed, sympy.S.One) for signed in product(*((-x, x) for x in named))]

    @cached_property
    def roots(self) -> list[sympy.Expr]:
        return self.names(self.extension.generator)

    def names(self, number: Element, own_name: bool = False) -> list[sympy.Expr]:
        column = self.base.solve(self._basis, columns_of([number], self.extension))
        factors = list(map(self.base.to_sympy, column.flat))
        return [sympy.Add(*(c * name for c, name in zip(factors, basis))) for basis in self._named_bases]
