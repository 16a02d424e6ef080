"""What an answer over rational functions assumes of its symbols and constants."""

from __future__ import annotations

from collections.abc import Iterable

import sympy

from ..._arithmetic.exact.roots import ball
from ..._arithmetic.protocol import Matrix
from ..._base.precision import working_bits
from ..._formulas.naming import has_symbols
from ...errors import PrecisionError
from .exact_sum import ExactSum


def assumed_nonzero(found: ExactSum, minors: Iterable[Matrix]) -> tuple[sympy.Expr, ...]:
    """Irreducible expressions such that the terms are defined, nonzero and distinct where none vanishes.

    `minors` are nonsingular Hankel matrices of the sum's size.
    """
    field = found.backend
    if not has_symbols(field):
        return ()
    factors = []
    for minor in minors:
        factors += field.nonzero_factors(field.determinant(minor))
    for orbit in found.orbits:
        home = orbit.extension or field
        for z, origin in zip(orbit.node, found.grid.origin):
            factors += home.pole_factors(z)
            if z != 0 and (origin != 0 or orbit.multiplicity > 1):  # the coefficient divides by it
                factors += home.nonzero_factors(z)
        for weight in orbit.weights.values():
            factors += home.pole_factors(weight)
    conditions = {factor for factor in factors if not factor.is_number and not isinstance(factor, sympy.exp)}
    for constant in set(factors) - conditions:
        if constant.is_number and not _is_nonzero(constant):
            raise PrecisionError(
                f"the constants in the samples are taken as independent, but {constant} seems to be zero. "
                "Simplify the samples, or pass digits= to work numerically."
            )
    return tuple(sorted(conditions, key=sympy.default_sort_key))


def _is_nonzero(constant: sympy.Expr) -> bool:
    for bits in (128, 4096):
        with working_bits(bits):
            if not ball(constant).contains(0):
                return True
    return False
