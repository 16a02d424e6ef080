"""From the orbits of an exact sum to powers with polynomial factors, in the caller's variables."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..._algebra.orbits import Orbit
from ..._arithmetic.exact.field import Field
from ..._arithmetic.protocol import Element, Matrix, objects
from ..._base.indices import Index, shifted
from ..._formulas.nodes import NamedNodes
from .records import Power

Polynomial = dict[Index, Element]


def named_powers(orbits: Sequence[Orbit], matrix: Matrix, degree: int, field: Field) -> list[Power]:
    """Each node, times `matrix`, is a linear form. They are sorted by their first variable, then as nodes are."""
    nodes = NamedNodes(field, [_in_variables(orbit, matrix, degree, field) for orbit in orbits])
    factors = [
        [dict(zip(orbit.weights, named)) for named in nodes.names(place, list(orbit.weights.values()))]
        for place, orbit in enumerate(nodes.orbits)
    ]
    powers = map(Power, nodes.points, nodes.in_order(factors), nodes.multiplicities)
    return sorted(powers, key=lambda power: [entry == 0 for entry in power.vector].index(False))


def _in_variables(orbit: Orbit, matrix: Matrix, degree: int, field: Field) -> Orbit:
    """As its node ℓ, with 1 as the first nonzero entry, and as its weights the coefficients of q in q·ℓ^(d − deg q).

    A weight of order γ stands for ∂^γ/γ! of (z·t)^d by the node z, which is a multiple of t^γ·(z·t)^(d − |γ|).
    """
    home = orbit.extension or field
    rows = home.array(matrix.flat).reshape(matrix.shape)
    vector, top = np.dot(objects(orbit.node), rows), max(map(sum, orbit.weights))
    pivot = next(entry for entry in vector if entry != 0)
    factor: Polynomial = {}
    for order, weight in orbit.weights.items():
        count = math.perm(degree, sum(order)) // math.prod(map(math.factorial, order))
        term = {(0,) * len(vector): weight * count * pivot ** (degree - top)}
        for linear, power in [*zip(rows, order), (vector, top - sum(order))]:
            for _ in range(power):
                term = _times(term, linear, home)
        for index, c in term.items():
            factor[index] = factor.get(index, home.zero) + c
    node = tuple(home.quotients(list(vector), pivot))
    return Orbit(orbit.extension, node, {index: c for index, c in factor.items() if c != 0}, orbit.multiplicity)


def _times(polynomial: Polynomial, linear: Matrix, field: Field) -> Polynomial:
    product: Polynomial = {}
    for axis in np.flatnonzero(linear != 0).tolist():
        for index, c in polynomial.items():
            product[shifted(index, axis)] = product.get(shifted(index, axis), field.zero) + c * linear[axis]
    return product
