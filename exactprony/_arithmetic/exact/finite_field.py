"""Extensions of prime fields, on FLINT's finite fields."""

from __future__ import annotations

from collections.abc import Sequence

import flint

from ..._base.lazy import cached_property
from ..protocol import Element, Univariate
from .extension import Algebraic, Extension
from .field import Factors, Field
from .prime_field import integers


class FiniteField(Extension):
    """GF(p)(θ). Its elements are those of any extension; FLINT takes the powers and factors the polynomials."""

    def __reduce__(self) -> tuple[type[FiniteField], tuple[Field, list[int]]]:
        return FiniteField, (self.base, integers(self.modulus.coeffs()))

    @cached_property
    def _context(self) -> flint.fq_default_ctx:
        modulus = flint.fmpz_mod_poly_ctx(self.characteristic)(integers(self.modulus.coeffs()))
        # The default type for small fields has tables of logarithms, which need a primitive modulus.
        kind = "FQ_NMOD" if self.characteristic < 2**63 else "FQ"
        return flint.fq_default_ctx(modulus=modulus, fq_type=kind, check_prime=False, check_modulus=False)

    def _native(self, number: Element) -> flint.fq_default:
        return self._context(integers(self.coordinates(number)))

    def _own(self, native: flint.fq_default) -> Algebraic:
        return self.element(integers(native.to_list()))

    def power(self, number: Algebraic, exponent: int) -> Algebraic:
        return self._own(self._native(number) ** exponent)

    def factor(self, polynomial: Univariate) -> Factors:
        native = flint.fq_default_poly_ctx(self._context)(list(map(self._native, polynomial.coeffs())))
        return [(self.polynomial(list(map(self._own, part.coeffs()))), power) for part, power in native.factor()[1]]


def extension_of(base: Field, coefficients: Sequence[Element]) -> Extension:
    """The field that a root of this monic irreducible polynomial generates."""
    return FiniteField(base, coefficients) if base.characteristic else Extension(base, coefficients)
