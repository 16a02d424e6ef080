"""The ways to give an ideal: by its points, by generators, or as the annihilator of polynomials."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import numpy as np

from .._algebra.decomposition import decompose_jointly
from .._algebra.orbits import Orbit
from .._algebra.quotient import Block, Quotient, block_of_conditions
from .._arithmetic.breakdown import Undecided
from .._arithmetic.exact.construction import field_of
from .._arithmetic.exact.field import Field
from .._arithmetic.exact.rationals import RATIONALS
from .._arithmetic.inexact.arb import Arb
from .._arithmetic.inexact.floating import Floating, Scaling
from .._arithmetic.protocol import Backend, Logs, Matrix, identity
from .._base.indices import Index, IndexSet, as_array, graded_key
from .._base.values import Value
from .._formulas.nodes import NamedNodes
from .._samples.grid import describe
from ..errors import InvalidSamples, PronyError
from .clusters import clustered_zeros, converted
from .dual import DualSpace, derivatives
from .generators import tables_of_generators
from .ideal import computing
from .scheme import Scheme
from .tables import Terms, rank_conditions
from .zeros import AlgebraicZeros, EvaluatedZeros, PlainZeros, rounded

Given = Mapping[Index, Value]  # a polynomial with the caller's values for coefficients


@dataclass(frozen=True)
class Arithmetic:
    """What a caller's values are computed in. Errors are binary logarithms."""

    floating: Floating | None = None
    modulus: int | None = None
    rounding: float = -math.inf  # relative to each value
    noise: float = -math.inf  # absolute

    @property
    def has_exact_values(self) -> bool:
        return max(self.rounding, self.noise) == -math.inf

    def compute(self, construction: Callable[..., Scheme], *given: object) -> Scheme:
        with computing(self.floating or RATIONALS):
            return construction(*given, self)

    def read(self, values: Sequence[Value]) -> tuple[Backend, Matrix]:
        if self.floating is None:
            return field_of(values, self.modulus)
        return self.floating, self.floating.array(values)

    def read_polynomials(self, polynomials: Sequence[Given]) -> tuple[Backend, list[Terms]]:
        backend, elements = self.read([c for terms in polynomials for c in terms.values()])
        entries = iter(elements)
        read = (dict(zip(terms, islice(entries, len(terms)))) for terms in polynomials)
        return backend, [kept for terms in read if (kept := {index: c for index, c in terms.items() if c != 0})]

    def error(self, numbers: Matrix) -> float:
        """Relative to the largest of them."""
        if self.floating is None:
            return -math.inf
        size = self.floating.log2abs(numbers).max(initial=-self.floating.bits)
        return float(max(3 + self.rounding, 3 - self.floating.bits, self.noise + 1 - size))


def _in_units(space: DualSpace, nodes: Matrix, backend: Backend) -> Matrix:
    """The functionals, with derivatives in units of the nodes' spread, so that rounded ranks ignore the scale."""
    if not isinstance(backend, Floating):
        return space.functionals
    spreads = backend.log2abs(nodes - nodes[:1]).max(axis=0)
    units = np.where(np.isfinite(spreads), spreads, backend.log2abs(nodes[0]))
    leading = as_array(space.orders, nodes.shape[1])[list(space.pivots)]
    functionals: Matrix = space.functionals * backend.exp2(leading @ np.nan_to_num(units, neginf=0).round())[:, None]
    return functionals


def _of_dual_spaces(backend: Backend, nodes: Matrix, spaces: Mapping[int, DualSpace], error: float) -> Scheme:
    """`spaces` has those of the multiple nodes, by their places."""
    simple = np.delete(nodes, list(spaces), axis=0)
    blocks = [
        block_of_conditions(nodes[k], space.orders, _in_units(space, nodes, backend), backend)
        for k, space in spaces.items()
    ]
    multiplicities = [len(spaces[k].functionals) if k in spaces else 1 for k in range(len(nodes))]
    zeros = partial(PlainZeros, backend, nodes, multiplicities, spaces.__getitem__)
    return Scheme(Quotient(backend, simple, backend.array([1] * len(simple)), blocks), zeros, error)


def of_points(points: Sequence[Sequence[Value]], orders: Sequence[int], dim: int, arithmetic: Arithmetic) -> Scheme:
    backend, coordinates = arithmetic.read([z for point in points for z in point])
    nodes, seen = coordinates.reshape(len(points), dim), set()
    name = backend.public if isinstance(backend, Floating) else backend.to_sympy
    for point, node in zip(points, nodes):
        if (key := tuple(map(name, node))) in seen:
            raise InvalidSamples(
                f"the point {describe(tuple(point))} occurs twice. List each point once; for derivatives, pass orders=."
            )
        seen.add(key)
    spaces = {k: DualSpace.of_order(order, dim, backend) for k, order in enumerate(orders) if order > 1}
    return _of_dual_spaces(backend, nodes, spaces, arithmetic.error(nodes))


def of_annihilator(polynomials: Sequence[Given], dim: int, arithmetic: Arithmetic) -> Scheme:
    """p(∂)·f = 0 says that f(∂) and all its derivatives kill p at the origin."""
    if arithmetic.floating and arithmetic.has_exact_values:
        return _in_numbers(of_annihilator(polynomials, dim, Arithmetic()), arithmetic.floating)
    backend, forms = arithmetic.read_polynomials(polynomials)
    if not forms:
        return _of_dual_spaces(backend, backend.zeros(0, dim), {}, arithmetic.error(backend.zeros(0, 0)))
    if arithmetic.modulus and arithmetic.modulus <= max(k for terms in forms for index in terms for k in index):
        raise PronyError(
            f"derivatives of order {arithmetic.modulus} vanish modulo {arithmetic.modulus}. "
            "Choose a prime above all exponents."
        )
    weights = [{index: c * math.prod(map(math.factorial, index)) for index, c in terms.items()} for terms in forms]
    orders, rows = derivatives(weights, backend)
    if isinstance(backend, Floating):
        coefficients = [backend.array(terms.values()) for terms in forms]
        bounds = [arithmetic.error(numbers) + backend.log2abs(numbers).max() for numbers in coefficients]
        return _of_rounded_derivatives(orders, rows, _errors_of_derivatives(orders, bounds), backend)
    space = DualSpace.spanned_by(orders, rows, backend, -math.inf, 0)
    scheme = _of_dual_spaces(backend, backend.zeros(1, dim), {0: space}, -math.inf)
    return replace(scheme, conditions=tuple(rank_conditions(rows, backend)))


def _errors_of_derivatives(orders: list[Index], bounds: Sequence[float]) -> Logs:
    """Those of the rows of `derivatives`, for polynomials whose coefficients have errors of these sizes."""
    indices = as_array(orders, len(orders[0]))
    factorials = np.array([*(math.log2(math.prod(map(math.factorial, order))) for order in orders), 0])
    return np.vstack([factorials[IndexSet(indices).find_sums(indices, indices)] + bound for bound in bounds])


def _of_rounded_derivatives(orders: list[Index], rows: Matrix, errors: Logs, backend: Floating) -> Scheme:
    """The Hilbert function counts the ranks of the columns up to each order, where the errors are still known."""
    scaling, degrees = Scaling.of(errors), np.array(list(map(sum, orders)))
    scaled, units = backend.scaled(rows, scaling), backend.exp2(scaling.columns)
    spectra = [backend.svd(scaled[:, degrees <= k]).logs for k in range(degrees[-1] + 1)]
    ranks = [int((logs > scaling.threshold).sum()) for logs in spectra]
    ranks = ranks[: ranks.index(size := ranks[-1]) + 1]
    if not ranks[0] or len(set(ranks)) < len(ranks):
        raise Undecided("the ranks of the derivatives are lost in the coefficients' errors")
    error = scaling.threshold - spectra[-1][size - 1]
    space = DualSpace.spanned_by(orders, scaled, backend, error, size)
    space = replace(space, functionals=space.functionals * units[list(space.pivots), None] / units)
    origin = backend.zeros(1, len(orders[0]))
    # The echelon form is for reading. Its first pivots may be weak, and tables from it would lose digits.
    independent = rows[backend.pivots(backend.svd(scaled).range(size).T)]
    block = block_of_conditions(origin[0], orders, backend.unit_columns(independent.T)[0].T, backend)
    zeros = partial(PlainZeros, backend, origin, [size], lambda _: space)
    return Scheme(Quotient.of_block(block, backend), zeros, error, find_ranks=lambda: (*ranks, size))


def of_generators(polynomials: Sequence[Given], dim: int, arithmetic: Arithmetic) -> Scheme:
    if arithmetic.floating and arithmetic.has_exact_values:
        return _in_numbers(of_generators(polynomials, dim, Arithmetic()), arithmetic.floating)
    backend, generators = arithmetic.read_polynomials(polynomials)
    if isinstance(backend, Field):
        found = tables_of_generators(generators, dim, backend)
        quotient = Quotient.of_block(found.block(), backend)
        return Scheme(quotient, partial(_algebraic_zeros, found.block(), backend), conditions=found.conditions)
    assert isinstance(backend, Floating)
    error = max((arithmetic.error(backend.array(terms.values())) for terms in generators), default=-math.inf)
    with (wide := Arb(2 * backend.bits + 32)).context():  # so that only the generators' own errors count
        generators = [dict(zip(terms, converted(backend.array(terms.values()), backend, wide))) for terms in generators]
        # Noise of one size is no longer so in other units.
        units = wide.exp2(_balancing(generators, dim, wide) if arithmetic.noise == -math.inf else np.zeros(dim))
        scaled = [{index: c * math.prod(map(pow, units, index)) for index, c in terms.items()} for terms in generators]
        found = tables_of_generators(scaled, dim, wide, error)
        # What is within the errors must be zero, or a table of zeros would pass for one in small units.
        dust = found.error + max(wide.log2abs(table).max(initial=0) for table in found.tables)
        one, *tables = (
            converted(np.where(wide.log2abs(matrix) < dust, wide.number(0), matrix) * unit, wide, backend)
            for matrix, unit in zip((found.one, *found.tables), (1, *units))
        )
    zeros = partial(clustered_zeros, found, scaled, units, error, wide, backend)
    return Scheme(Quotient.of_block(Block(tables, one, one.T), backend), zeros, found.error)


def _balancing(generators: Sequence[Terms], dim: int, backend: Floating) -> Matrix:
    """Whole binary logarithms of units for the variables, in which each generator's coefficients are most alike."""
    exponents, logs = [np.zeros((1, dim))], [np.zeros(1)]
    for terms in generators:
        indices, sizes = as_array(terms, dim), backend.log2abs(backend.array(terms.values()))
        exponents.append(indices - indices.mean(axis=0))
        logs.append(sizes.mean() - sizes)
    units: Matrix = np.linalg.lstsq(np.vstack(exponents), np.concatenate(logs))[0].round()
    return units


def _algebraic_zeros(block: Block, field: Field) -> AlgebraicZeros:
    """At a multiple zero, the weights of the coordinate functionals span the dual space."""
    rng, size = random.Random(0), len(block.one)
    generic = field.array(rng.randint(1, 8 * size) for _ in range(size))[None]
    families = decompose_jointly(replace(block, functional=generic), field, rng)
    if any(orbit.multiplicity > 1 for [orbit] in families):
        families = decompose_jointly(replace(block, functional=np.vstack([generic, identity(size, field)])), field, rng)
    by_orbit = {id(family[0]): family for family in families}

    def dual_space(orbit: Orbit) -> DualSpace:
        home, functionals = orbit.extension or field, [member.weights for member in by_orbit[id(orbit)]]
        orders = sorted({order for weights in functionals for order in weights}, key=graded_key)
        rows = home.array(weights.get(order, 0) for weights in functionals for order in orders)
        return DualSpace(orders, *home.echelon(rows.reshape(len(functionals), len(orders))))

    return AlgebraicZeros(field, len(block.tables), NamedNodes(field, [family[0] for family in families]), dual_space)


def _in_numbers(exact: Scheme, backend: Floating) -> Scheme:
    """Ranks and multiplicities stay those of the exact ideal."""
    field, dim = exact.quotient.backend, exact.quotient.dim

    def numbers(matrix: Matrix) -> Matrix:
        return rounded(list(map(field.to_sympy, matrix.flat)), backend).reshape(matrix.shape)

    blocks = [Block(list(map(numbers, b.tables)), numbers(b.one), numbers(b.one).T) for b in exact.quotient.blocks]
    quotient = Quotient(backend, backend.zeros(0, dim), backend.array([]), blocks)
    return Scheme(
        quotient,
        lambda: EvaluatedZeros(exact.zeros, dim, backend),
        3 - backend.bits,
        (),
        lambda: exact.hilbert_function,
    )
