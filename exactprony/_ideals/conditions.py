"""What the bases of an ideal with parameters assume to be nonzero."""

from __future__ import annotations

import numpy as np
import sympy

from .._arithmetic.exact.field import Field
from .._base.indices import simplex
from .._theory.hbasis import GradedBasis
from .._theory.interpolation import leading_forms
from .scheme import Scheme
from .tables import rank_conditions


def assumed_by_bases(scheme: Scheme, basis: GradedBasis) -> tuple[sympy.Expr, ...]:
    """Irreducible expressions such that, for values at which none vanishes, the bases are those of that ideal.

    The H-basis then lies in the ideal, fills each degree together with N, and N is independent modulo the ideal.
    """
    field = basis.backend
    assert isinstance(field, Field)
    matrices = [field.matmul(scheme.images(simplex(basis.dim, basis.degree)), basis.inverse_system())]
    for k, (h_block, n_block) in enumerate(zip(basis.h_blocks, basis.n_blocks)):
        matrices.append(np.hstack([leading_forms(h_block, basis.dim, k), n_block]))
    factors = {factor for matrix in matrices for factor in rank_conditions(matrix, field)}
    entries = [*(c for block in basis.h_blocks for c in block.flat), *scheme.images(simplex(basis.dim, 1)).flat]
    factors.update(scheme.conditions, *map(field.pole_factors, entries))
    varying = (factor for factor in factors if not factor.is_number and not isinstance(factor, sympy.exp))
    return tuple(sorted(varying, key=sympy.default_sort_key))
