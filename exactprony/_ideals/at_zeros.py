"""What an ideal gives at its zeros, in SymPy: Lagrange polynomials, eigenvectors, and dual bases."""

from __future__ import annotations

import math
from collections.abc import Sequence

import sympy

from .._arithmetic.protocol import Matrix, identity
from .._base.indices import Index, as_array, graded_key, simplex
from .._formulas.formula import times
from .._theory.interpolation import interpolants
from ..errors import PronyError
from .ideal import Ideal, computing


def _units(ideal: Ideal) -> Matrix:
    """Along N, the interpolant of each coordinate that `Zeros.at_zeros` understands."""
    if (most := max(ideal.zeros.multiplicities, default=1)) > 1:
        raise PronyError(
            f"a Lagrange basis needs simple nodes, but one has multiplicity {most}. "
            "Use normal_form, which also matches derivatives."
        )
    vandermonde = ideal.zeros.evaluation().images(as_array(simplex(ideal.dim, ideal.basis.degree), ideal.dim))
    values = identity(len(vandermonde), ideal.backend)
    return interpolants(ideal.basis.inverse_system(), vandermonde, values, ideal.backend)


def lagrange_basis(ideal: Ideal) -> tuple[sympy.Poly, ...]:
    with computing(ideal.backend):
        units = _units(ideal)
        columns = ideal.zeros.at_zeros(ideal.backend.matmul(ideal.basis.inverse_system(), units))
        monomials = simplex(ideal.dim, ideal.basis.degree)
        return tuple(ideal.ring.from_sympy(dict(zip(monomials, column))) for column in columns)


def eigenvectors(ideal: Ideal) -> sympy.ImmutableMatrix:
    with computing(ideal.backend):
        return sympy.ImmutableMatrix(ideal.zeros.at_zeros(_units(ideal))).T


def interpolant(ideal: Ideal, lagrange: Sequence[sympy.Poly], values: Sequence[sympy.Expr]) -> sympy.Poly:
    if any(value.has(*ideal.variables) for value in values):
        raise PronyError(f"a value holds one of the variables {ideal.variables}. Use other symbols.")
    if len(values) != len(lagrange):
        raise PronyError(f"{len(values)} values for {len(lagrange)} nodes. Give one for each node.")
    parts: dict[Index, list[tuple[sympy.Expr, sympy.Expr]]] = {}
    with computing(ideal.backend):
        for value, polynomial in zip(values, lagrange):
            for index, coefficient in polynomial.terms():
                parts.setdefault(index, []).append((value, coefficient))
        return ideal.ring.from_products(parts)


def dual_basis(ideal: Ideal) -> tuple[tuple[sympy.Poly, ...], ...]:
    """Each functional as the polynomial q of q(∂), scaled so that its lowest term keeps the coefficient 1."""
    ring = ideal.ring

    def operator(functional: dict[Index, sympy.Expr]) -> sympy.Poly:
        factorials = {order: math.prod(map(math.factorial, order)) for order, c in functional.items() if c != 0}
        if ring.modulus and any(factorial % ring.modulus == 0 for factorial in factorials.values()):
            raise PronyError(
                f"the dual space needs derivatives of order {ring.modulus} or more, which vanish modulo "
                f"{ring.modulus}. Choose a larger prime."
            )
        lowest = factorials[min(factorials, key=graded_key)]
        scales = {order: sympy.Rational(lowest, factorial) for order, factorial in factorials.items()}
        return ring.from_sympy({order: times(functional[order], scale) for order, scale in scales.items()})

    with computing(ideal.backend):
        return tuple(tuple(map(operator, space)) for space in ideal.zeros.dual_spaces())
