"""What an answer over rational functions assumes of its symbols and constants."""

from __future__ import annotations

from collections.abc import Iterable

import sympy

from ..._arithmetic.exact.field import Field
from ..._arithmetic.exact.relations import may_be_related, require_nonzero
from ..._arithmetic.protocol import Matrix
from ..._formulas.naming import has_symbols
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
    return tuple(sorted(conditions, key=sympy.default_sort_key))


def require_nonsingular(field: Field, minors: Iterable[Matrix], proof: bool = True) -> None:
    """Raise PrecisionError if these matrices may be nonsingular only because related constants count as independent."""
    if may_be_related(field):
        for minor in minors:
            require_nonzero(field, field.determinant(minor), proof)
