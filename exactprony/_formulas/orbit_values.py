"""Values of an orbit's terms, and the orbit in the smallest field that holds it, all without finding a root."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from .._algebra.orbits import Orbit
from .._arithmetic.exact.extension import Extension
from .._arithmetic.exact.field import Field
from .._arithmetic.exact.finite_field import extension_of
from .._arithmetic.exact.powers import bounded_power
from .._arithmetic.protocol import Element, Matrix, Univariate, objects
from .._base.indices import Index


def trace(number: Element, extension: Extension | None) -> Element:
    """The sum of the conjugates."""
    return extension.traces(extension(number))[0] if extension else number


def shifted_weights(orbit: Orbit, index: Index) -> dict[Index, Element]:
    """For each order γ, the weight times Π z_j^(α_j − γ_j) over the coordinates that are not zero."""
    weights = dict(orbit.weights)
    for order in weights:
        for z, a, k in zip(orbit.node, index, order):
            if a != k and z != 0:
                weights[order] *= bounded_power(z, a - k)
    return weights


def orbit_value(orbit: Orbit, index: Index) -> Element:
    """The orbit's part of the sum at one multi-index, whose entries may be negative."""
    total = 0 * orbit.node[0]
    for order, term in shifted_weights(orbit, index).items():
        total += term * math.prod(
            int(a == k) if z == 0 else _binomial(a, k) for z, a, k in zip(orbit.node, index, order)
        )
    return trace(total, orbit.extension)


def _binomial(top: int, order: int) -> int:
    return math.comb(top, order) if top >= 0 else math.comb(order - top - 1, order) * (-1 if order % 2 else 1)


def _powers(number: Element, extension: Extension, length: int) -> list[Element]:
    powers = [extension.one]
    while len(powers) < length:
        powers.append(powers[-1] * number)
    return powers


def columns_of(numbers: Sequence[Element], extension: Extension) -> Matrix:
    """Their coordinates over the field below."""
    return np.column_stack([objects(extension.coordinates(extension(number))) for number in numbers])


def minimal_polynomial_over(field: Field, number: Element, extension: Extension | None) -> Univariate:
    if extension is None:
        return field.polynomial([-number, 1])
    if number == extension.generator:
        return extension.modulus
    polynomial = field.dependence(columns_of(_powers(number, extension, extension.degree + 1), extension))
    assert polynomial is not None
    return polynomial


def descended(
    extension: Extension, node: Sequence[Element], weights: Mapping[Index, Element], multiplicity: int
) -> Orbit:
    """Join the conjugate terms that share a node: the same sum as an orbit over the field that the node generates."""
    field = extension.base
    for primitive in _candidates(node, extension):
        polynomial = minimal_polynomial_over(field, primitive, extension)
        powers = _powers(primitive, extension, polynomial.degree())
        rows, pivots = field.echelon(columns_of([*powers, *node], extension))
        if len(pivots) == len(powers):
            break
    if len(powers) == 1:
        traces = {order: trace(weight, extension) for order, weight in weights.items()}
        return Orbit(None, tuple(rows[0, 1:]), traces, multiplicity)
    smaller = extension_of(field, polynomial.coeffs())
    # A relative trace is the element that has the same traces against the powers of the primitive element.
    gram = np.array([objects(smaller.traces(x)) for x in _powers(smaller.generator, smaller, len(powers))])
    moments = np.array([objects(trace(weight * x, extension) for weight in weights.values()) for x in powers])
    relative = [smaller.element(column.tolist()) for column in field.solve(gram, moments).T]
    coordinates = tuple(smaller.element(column.tolist()) for column in rows[:, len(powers) :].T)
    return Orbit(smaller, coordinates, dict(zip(weights, relative)), multiplicity)


def _candidates(node: Sequence[Element], extension: Extension) -> Iterator[Element]:
    """Elements of the field that the node generates, the simplest first. Nearly all generate it too."""
    yield from node
    for base in range(1, extension.degree**2 * len(node)):  # each pair of conjugates rules out few of these
        yield sum((z * base**axis for axis, z in enumerate(node)), extension.zero)
    rng, element = random.Random(0), extension.zero
    while True:  # a small prime field has too few linear forms
        element = element * rng.choice(node) + rng.choice([*node, extension.one])
        yield element
