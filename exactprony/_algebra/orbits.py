"""Joint eigenvalues and coefficients over an exact field.

Conjugate nodes are found together, as one node over an extension field. The generating function of the
values λ(t^k), for a linear form t, has a pole at t(z) for each node z, and the residue there solves the
Vandermonde system.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
import sympy

from .._arithmetic.exact.extension import Extension
from .._arithmetic.exact.field import Element, Field
from .._arithmetic.protocol import Matrix, identity, objects
from .._base.indices import Index, shifted
from .._base.limits import enforce
from .._base.progress import report
from .quotient import Block, Quotient, local_block


class OutsideField(ArithmeticError):
    """The nodes do not lie in the prime field: `args[0]` is an irreducible polynomial that they satisfy."""


@dataclass(frozen=True)
class Orbit:
    """The term Σ_γ weights[γ]·Π C(α_j, γ_j)·z_j^(α_j − γ_j), and its conjugates if there is an extension."""

    extension: Extension | None
    node: tuple[Element, ...]
    weights: dict[Index, Element]
    multiplicity: int = 1

    @property
    def degree(self) -> int:
        return self.extension.degree if self.extension else 1

    def mapped(self, convert: Callable[[Element], Any]) -> Orbit:
        """The same orbit with each number converted, as from one field to another."""
        weights = {order: convert(weight) for order, weight in self.weights.items()}
        return Orbit(self.extension, tuple(map(convert, self.node)), weights, self.multiplicity)

    def value(self, index: Index) -> Element:
        """The orbit's part of the sum at one multi-index, whose entries may be negative."""
        total = 0 * self.node[0]
        for order, term in self.weights.items():
            for z, a, k in zip(self.node, index, order):
                term = term * int(a == k) if z == 0 else term * int(sympy.binomial(a, k)) * z ** (a - k)
            total += term
        return self.extension.traces(total)[0] if self.extension else total

    def block(self, field: Field) -> Block:
        """This orbit's part of the quotient, over the samples' field."""
        home = self.extension or field
        local = local_block(self.node, self.weights, lambda hankel: home.echelon(hankel)[0], home)
        if (extension := self.extension) is None:
            return local
        tables = [np.block([[extension.multiplication(x) for x in row] for row in t]) for t in local.tables]
        one = objects(c for x in local.one.flat for c in extension.coordinates(x))
        functional = objects(trace for x in local.functional.flat for trace in extension.traces(x))
        return Block(tables, one[:, None], functional[None, :])


def is_plain(orbit: Orbit) -> bool:
    return orbit.extension is None and orbit.multiplicity == 1


def quotient_of(orbits: Sequence[Orbit], field: Field, dim: int) -> Quotient:
    plain = [orbit for orbit in orbits if is_plain(orbit)]
    nodes = objects(x for orbit in plain for x in orbit.node).reshape(len(plain), dim)
    weights = objects(orbit.weights[(0,) * dim] for orbit in plain)
    return Quotient(field, nodes, weights, [orbit.block(field) for orbit in orbits if not is_plain(orbit)])


def numerator(denominator: Any, series: Sequence[Element], field: Field) -> Any:
    """N with N/χ = Σ series[k] / t^(k+1)."""
    degree = denominator.degree()
    product = denominator * field.polynomial(list(series[:degree])[::-1])
    return field.polynomial(product.coeffs()[degree:])


def factors_of(polynomial: Any, field: Field) -> list[tuple[Any, int]]:
    report("factoring")
    factors = field.factor(polynomial)
    for factor, _ in factors:
        if field.characteristic and factor.degree() > 1:
            raise OutsideField(factor)
        enforce("terms", factor.degree(), "{} irrational nodes are conjugate (for rounded values, pass noise=)")
    return factors


def simple_orbit(factor: Any, derivative: Any, residues: Any, coordinates: Sequence[Any | None], field: Field) -> Orbit:
    """The orbit of a simple factor of χ, from the numerators for 1 and for each z_j (None if z_j is t)."""
    extension = Extension(field, factor.coeffs()) if factor.degree() > 1 else None
    root = extension.generator if extension else -factor.coeffs()[0]

    def at_root(polynomial: Any) -> Element:
        return extension.reduce(polynomial) if extension else polynomial(root)

    weight = at_root(residues)
    moments = [at_root(c) for c in coordinates if c is not None]
    others = iter((extension or field).quotients(moments, weight) if moments else ())
    node = tuple(root if c is None else next(others) for c in coordinates)
    return Orbit(extension, node, {(0,) * len(node): weight / at_root(derivative)})


def decompose(block: Block, field: Field, rng: random.Random) -> list[Orbit]:
    """Split commuting tables into orbits. The functional must not vanish on any part of the quotient."""
    size = len(block.one)
    if not size:
        return []
    for form in _forms(field, len(block.tables), rng):
        matrix = reduce(np.add, (table if a == 1 else table * field(a) for table, a in zip(block.tables, form) if a))
        charpoly = field.charpoly(matrix)
        factors = factors_of(charpoly, field)
        if len(factors) == 1 and factors[0][1] > 1:
            if orbit := _multiple_orbit(block, matrix, *factors[0], field):
                return [orbit]
            continue  # the form takes one value at several nodes
        powers = field.krylov(matrix, block.one, size)
        rows = np.vstack([block.functional, *(field.matmul(block.functional, t) for t in block.tables)])
        residues, *others = (numerator(charpoly, series, field) for series in field.matmul(rows, powers))
        coordinates = [None if a == 1 == sum(form) else other for a, other in zip(form, others)]
        orbits, derivative = [], charpoly.derivative()
        for factor, power in factors:
            if power == 1:
                orbits.append(simple_orbit(factor, derivative, residues, coordinates, field))
            else:
                part = _component(block, powers, charpoly, _power(factor, power), field)
                orbits += decompose(part, field, rng)
        return orbits
    raise ZeroDivisionError("no linear form separates the nodes")


def _forms(field: Field, dim: int, rng: random.Random) -> Iterator[list[int]]:
    """Coordinates keep exact numbers small; in a prime field, where size is free, chance separates at once."""
    if field.characteristic and dim > 1:
        yield [1 + rng.randrange(field.characteristic - 1) for _ in range(dim)]
    yield from np.eye(dim, dtype=int).tolist()
    for base in range(1, 200):
        yield [base**axis for axis in range(dim)]


def _power(polynomial: Any, exponent: int) -> Any:
    return polynomial if exponent == 1 else polynomial * _power(polynomial, exponent - 1)


def _component(block: Block, powers: Matrix, charpoly: Any, primary: Any, field: Field) -> Block:
    """Restrict to the part of the quotient on which `primary`, a factor of χ prime to the rest, vanishes."""
    cofactor = charpoly // primary
    common, inverse, _ = (cofactor % primary).xgcd(primary)
    idempotent = objects(((inverse * cofactor // common) % charpoly).coeffs())
    span = newest = field.matmul(powers[:, : len(idempotent)], idempotent[:, None])
    while span.shape[1] < primary.degree():
        candidates = np.hstack([span, *(field.matmul(table, newest) for table in block.tables)])
        newest = candidates[:, field.pivots(candidates)[span.shape[1] :]]
        if not newest.size:
            raise ZeroDivisionError("the polynomial 1 does not generate the quotient")
        span = np.hstack([span, newest])
    rows = field.pivots(span.T)
    tables = [field.solve(span[rows], field.matmul(table[rows], span)) for table in block.tables]
    return Block(tables, identity(len(rows), field)[:, :1], field.matmul(block.functional, span))


def _multiple_orbit(block: Block, matrix: Matrix, factor: Any, power: int, field: Field) -> Orbit | None:
    """The one orbit of multiple nodes that a block with χ = factor^power holds, or None if it has more."""
    extension = Extension(field, factor.coeffs()) if factor.degree() > 1 else None
    home = extension or field
    if extension:

        def lift(entries: Matrix) -> Matrix:
            return home.array(entries.flat).reshape(entries.shape)

        block = _component(
            Block(list(map(lift, block.tables)), lift(block.one), lift(block.functional)),
            lift(field.krylov(matrix, block.one, len(matrix))),
            home.polynomial(_power(factor, power).coeffs()),
            _power(home.polynomial([-extension.generator, 1]), power),
            home,
        )
    node = tuple(_only_eigenvalue(table, home) for table in block.tables)
    nilpotents = [table - identity(power, home) * x for table, x in zip(block.tables, node)]
    if any((home.krylov(table, block.one, power + 1)[:, -1] != 0).any() for table in nilpotents):
        return None
    weights, layer = {}, {(0,) * len(node): block.one}
    while layer:
        weights.update({order: home.matmul(block.functional, v)[0, 0] for order, v in layer.items()})
        sources = {shifted(order, j): (j, v) for order, v in layer.items() for j in range(len(node))}
        images = {order: home.matmul(nilpotents[j], v) for order, (j, v) in sources.items()}
        layer = {order: v for order, v in images.items() if (v != 0).any()}
    return Orbit(extension, node, {order: w for order, w in weights.items() if w != 0}, power)


def _only_eigenvalue(table: Matrix, field: Field) -> Element:
    if field(len(table)) != 0:
        return np.trace(table) / len(table)
    return -factors_of(field.charpoly(table), field)[0][0].coeffs()[0]
