"""The ideal of an exponential sum, and the factors of its Hankel matrices."""

from __future__ import annotations

import math
from functools import partial

import numpy as np
import sympy

from ..._algebra.orbits import Orbit
from ..._arithmetic.exact.field import Field
from ..._arithmetic.protocol import Backend, Matrix, objects
from ..._base.indices import simplex_size
from ..._ideals.dual import DualSpace, derivatives
from ..._ideals.ideal import Ideal
from ..._ideals.scheme import Scheme
from ..._ideals.tables import Terms
from ..._ideals.zeros import AlgebraicZeros, PlainZeros, Zeros
from ..._theory.hbasis import GradedBasis
from ..._theory.vandermonde import confluent_rows
from ..exact.exact_sum import ExactSum
from ..sums import ExponentialSum


def ideal_of_sum(found: ExponentialSum, basis: GradedBasis | None = None) -> Ideal:
    """With `basis`, the bases that Algorithm 2 found are used, and not computed from the nodes."""
    return Ideal(partial(_scheme, found), basis=basis)


def _scheme(found: ExponentialSum) -> Scheme:
    return Scheme(found.quotient, partial(_zeros, found), found.node_error, find_ranks=lambda: found.hilbert_function)


def _dual_space(weights: Terms, multiplicity: int, backend: Backend, error: float) -> DualSpace:
    return DualSpace.spanned_by(*derivatives([weights], backend), backend, error, multiplicity)


def _of_orbit(field: Field, orbit: Orbit) -> DualSpace:
    return _dual_space(orbit.weights, orbit.multiplicity, orbit.extension or field, -math.inf)


def _at_node(found: ExponentialSum, place: int) -> tuple[Terms, DualSpace]:
    """The weights of a rounded sum's node, and its dual space."""
    from ..inexact.floating_sum import FloatingSum  # brings in SciPy

    assert isinstance(found, FloatingSum)
    weights = found.weights[place]
    return weights, _dual_space(weights, found.multiplicities[place], found.backend, found.node_error)


def _nodes(found: ExponentialSum) -> Matrix:
    nodes: Matrix = found.backend.array(z for node in found.nodes for z in node).reshape(-1, found.grid.dim)
    return nodes


def _zeros(found: ExponentialSum) -> Zeros:
    if isinstance(found, ExactSum):
        return AlgebraicZeros(found.backend, found.grid.dim, found.named_nodes, partial(_of_orbit, found.backend))

    return PlainZeros(found.backend, _nodes(found), found.multiplicities, lambda place: _at_node(found, place)[1])


def _local_factors(node: Matrix, weights: Terms, space: DualSpace, degree: int, backend: Backend) -> Matrix:
    """One node's rows of V beside its block of C. The Hankel matrix of its weights is Eᵀ·C·E for the functionals E."""
    block = derivatives([weights], backend)[1][np.ix_(space.pivots, space.pivots)]
    return np.hstack([confluent_rows(node, space.orders, space.functionals, degree, backend), block])


def factors_of_hankel(found: ExponentialSum, n: int, k: int) -> tuple[sympy.Matrix, sympy.Matrix, sympy.Matrix]:
    """V_n, C and V_k, with the rows of each node together, in the order of the nodes."""
    backend, dim, degree = found.backend, found.grid.dim, max(n, k)
    if isinstance(found, ExactSum):
        parts = [
            _local_factors(
                objects(orbit.node), orbit.weights, _of_orbit(backend, orbit), degree, orbit.extension or backend
            )
            for orbit in found.named_nodes.orbits
        ]
        entries = found.named_nodes.named([part.ravel().tolist() for part in parts])
    else:
        with backend.context():
            parts = [
                _local_factors(node, *_at_node(found, place), degree, backend)
                for place, node in enumerate(_nodes(found))
            ]
            entries = [list(map(backend.to_sympy, part.flat)) for part in parts]
    width = simplex_size(dim, degree)
    local = [sympy.Matrix(size, width + size, flat) for size, flat in zip(found.multiplicities, entries)]
    vandermonde = sympy.Matrix.vstack(sympy.zeros(0, width), *(part[:, :width] for part in local))
    middle = sympy.diag(*(part[:, width:] for part in local))
    return vandermonde[:, : simplex_size(dim, n)], middle, vandermonde[:, : simplex_size(dim, k)]
