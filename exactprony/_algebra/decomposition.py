"""Joint eigenvalues and coefficients over an exact field: the split of a quotient into its Jordan blocks.

The generating function of the values λ(t^k), for a form t in the variables, has a pole at t(z) for each node z. The
residue there solves the Vandermonde system, and that of λ(z_j·t^k) gives the coordinate z_j.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from operator import add

import numpy as np

from .._arithmetic.breakdown import Impossible, Undecided
from .._arithmetic.exact.field import Factors, Field
from .._arithmetic.exact.finite_field import extension_of
from .._arithmetic.exact.packed import Packed
from .._arithmetic.exact.prime_field import PrimeField
from .._arithmetic.exact.rationals import RATIONALS
from .._arithmetic.exact.remaindering import guesses
from .._arithmetic.protocol import Element, Matrix, Univariate, identity, objects
from .._base.indices import shifted
from .._base.limits import enforce
from .._base.progress import report
from .orbits import Orbit
from .quotient import Block
from .sequences import Recurrence, multiple_pole, numerator

# For one functional, the numerators of the series of λ(t^k), λ(z_1·t^k), ...; None where z_j is t itself.
Numerators = Sequence[Univariate | None]

_FORMS = 200  # each separates two given nodes with a chance of a half or more, even in the field of two elements


class OutsideField(Impossible):
    """Some node does not lie in the prime field."""


def decompose_jointly(
    quotient: Block | Recurrence, field: Field, rng: random.Random, in_field: bool = False
) -> list[list[Orbit]]:
    """Split commuting tables into orbits of nodes, and give for each an `Orbit` for each of the functionals.

    The multiplicities are those that the tables have, and weights may be 0. With `in_field`, raise `OutsideField`
    before any work on an extension of a prime field.
    """
    if isinstance(quotient, Block):
        return _split(quotient, field, rng, in_field)
    return _partial_fractions([numerator(quotient.charpoly, quotient.start, field)], quotient.charpoly, field, in_field)


def decompose_by_primes(over: Callable[[PrimeField], Block], rng: random.Random) -> list[Orbit] | None:
    """A guess at the orbits of rational tables with one functional, from their images. None if a node is multiple.

    The generating functions of a form are about as long as the nodes together; the tables are many times longer.
    """

    def series(field: PrimeField, block: Block, factors: Sequence[int]) -> list[Univariate]:
        tables = block.packed(field)
        charpoly, [tops] = _generating_functions(block, tables, _combination(tables, factors, field), None, field)
        return [charpoly, *(top for top in tops if top is not None)]

    block = over(first := PrimeField.at_random(rng))
    dim, length = len(block.tables), len(block.one) + 1
    forms = ([base**axis for axis in range(dim)] for base in (0, length, length**2))
    if (factors := next((f for f in forms if first.is_squarefree(series(first, block, f)[0])), None)) is None:
        return None

    def image(field: PrimeField) -> list[Element]:
        return [part[k] for part in series(field, over(field), factors) for k in range(length)]

    joined = next(guesses(image, rng, lambda digits: enforce("digits", digits, "the nodes have {} digits or more")))
    charpoly, *tops = (joined.right_shift(k * length).truncate(length) for k in range(dim + 2))
    irreducibles = [factor for factor, _ in _factors(charpoly, RATIONALS, False)]
    return [orbit for [orbit] in _simple_orbits(irreducibles, charpoly, [tops], RATIONALS)[0]]


def _partial_fractions(tops: list[Univariate], charpoly: Univariate, field: Field, in_field: bool) -> list[list[Orbit]]:
    """In one variable the generating functions say it all, also at multiple nodes."""
    factors = _factors(charpoly, field, in_field)
    simple = [factor for factor, power in factors if power == 1]
    orbits = _simple_orbits(simple, charpoly, [(top, None) for top in tops], field)[0]
    return orbits + [multiple_pole(tops, charpoly, factor, power, field) for factor, power in factors if power > 1]


def _factors(polynomial: Univariate, field: Field, in_field: bool) -> Factors:
    report("finding the nodes")
    if in_field:
        assert isinstance(field, PrimeField)
        factors = field.linear_factors(polynomial)
        if sum(power for _, power in factors) < polynomial.degree():
            raise OutsideField("a node lies outside the prime field")
        return factors
    factors = field.factor(polynomial)
    enforce_conjugates(max((factor.degree() for factor, _ in factors), default=0))
    return factors


def enforce_conjugates(degree: int) -> None:
    enforce("terms", degree, "at least {} irrational nodes are conjugate (for rounded values, pass noise=)")


def _split(block: Block, field: Field, rng: random.Random, in_field: bool) -> list[list[Orbit]]:
    if not len(block.one):
        return []
    tables = block.packed(field)
    for form, axis in _forms(tables, field, rng):
        charpoly, numerators = _generating_functions(block, tables, form, axis, field)
        if len(tables) == 1:
            return _partial_fractions([own[0] for own in numerators if own[0] is not None], charpoly, field, in_field)
        factors = _factors(charpoly, field, in_field)
        simple = [factor for factor, power in factors if power == 1]
        orbits, unseen = _simple_orbits(simple, charpoly, numerators, field)
        rest = [(factor, 1) for factor in unseen] + [(factor, power) for factor, power in factors if power > 1]
        if len(factors) == len(rest) == 1:
            if only := _only_orbit(block, form, *rest[0], field):
                return [only]
            continue  # the form takes one value at several nodes
        for part in _components(block, form, charpoly, [factor**power for factor, power in rest], field):
            orbits += _split(part, field, rng, in_field)
        return orbits
    raise Undecided("no form separates the nodes")


def _forms(tables: list[Packed], field: Field, rng: random.Random) -> Iterator[tuple[Packed, int | None]]:
    """The tables of forms t, and the variable that t is, if it is one.

    Single variables keep exact numbers small. In a prime field size is free, and chance separates at once; but in
    a small one, no linear form need tell conjugate nodes from others.
    """
    prime, combination = field.characteristic, partial(_combination, tables, field=field)
    if prime and len(tables) > 1:
        yield combination([1 + rng.randrange(prime - 1) for _ in tables]), None
    yield from ((table, axis) for axis, table in enumerate(tables))
    form = tables[0]
    for base in range(1, _FORMS):
        if prime:
            first, second = (combination([rng.randrange(prime) for _ in tables]) for _ in range(2))
            form = form @ rng.choice(tables) + form * field(rng.randrange(prime)) + first @ second + second
        else:
            form = combination([base**axis for axis in range(len(tables))])
        yield form, None


def _combination(tables: list[Packed], factors: Sequence[int], field: Field) -> Packed:
    return reduce(add, (table * field(factor) for table, factor in zip(tables, factors)))


def _generating_functions(
    block: Block, tables: list[Packed], form: Packed, axis: int | None, field: Field
) -> tuple[Univariate, list[Numerators]]:
    """The characteristic polynomial χ of a form, and each functional's numerators over it."""
    size, functionals = len(block.one), field.pack(block.functional)
    raised = [(functionals @ table).unpack() for j, table in enumerate(tables) if j != axis]
    rows, vector = field.pack(np.vstack([block.functional, *raised])), field.pack(block.one)
    # Modulo a prime, twice the terms give χ by Berlekamp–Massey, which is cheaper than an elimination.
    count, terms = 2 * size if isinstance(field, PrimeField) else size, []
    for k in range(count):
        vector = form @ vector if k else vector
        terms.append((rows @ vector).unpack())
        report("finding the nodes", ahead=count - k - 1)
    series = np.hstack(terms).reshape(-1, len(block.functional), count)
    if not isinstance(field, PrimeField) or (charpoly := field.recurrence(series[0, 0].tolist())).degree() < size:
        charpoly = form.charpoly()
    numerators: list[Numerators] = []
    for own in series.swapaxes(0, 1):
        found = [numerator(charpoly, values.tolist(), field) for values in own]
        numerators.append(found if axis is None else [*found[: axis + 1], None, *found[axis + 1 :]])
    return charpoly, numerators


def _simple_orbits(
    factors: list[Univariate], charpoly: Univariate, numerators: Sequence[Numerators], field: Field
) -> tuple[list[list[Orbit]], list[Univariate]]:
    """The orbits of simple factors of χ, and the factors at which no functional shows the coordinates."""
    linear = [factor for factor in factors if factor.degree() == 1]
    others = [factor for factor in factors if factor.degree() > 1]
    extensions = [extension_of(field, factor.coeffs()) for factor in others]
    rational = [-factor[0] for factor in linear]
    roots = [*rational, *(extension.generator for extension in extensions)]

    def at_roots(polynomial: Univariate) -> list[Element]:
        return [*field.evaluate(polynomial, rational), *(extension.reduce(polynomial) for extension in extensions)]

    slopes = at_roots(charpoly.derivative())
    values = [[at_roots(part) for part in own if part is not None] for own in numerators]
    variable = next((j for j, part in enumerate(numerators[0][1:]) if part is None), None)
    constant, orbits, unseen = (0,) * (len(numerators[0]) - 1), [], []
    for k, (factor, extension) in enumerate(zip(linear + others, [*[None] * len(linear), *extensions])):
        node: list[Element] = []
        if len(values[0]) > 1:
            if (guide := next((own for own in values if own[0][k] != 0), None)) is None:
                unseen.append(factor)
                continue
            node += (extension or field).quotients([moments[k] for moments in guide[1:]], guide[0][k])
        if variable is not None:
            node.insert(variable, roots[k])
        orbits.append([Orbit(extension, tuple(node), {constant: own[0][k] / slopes[k]}) for own in values])
    return orbits, unseen


def _components(
    block: Block, form: Packed, charpoly: Univariate, primaries: list[Univariate], field: Field
) -> Iterator[Block]:
    """Restrict to the parts of the quotient on which these factors of χ, each prime to the rest, vanish."""
    if not primaries:
        return
    size, tables = len(block.one), block.packed(field)
    powers = field.pack(field.krylov(form, block.one, size))
    for primary in primaries:
        cofactor = charpoly // primary
        common, inverse, _ = (cofactor % primary).xgcd(primary)
        idempotent = (inverse * cofactor // common) % charpoly
        unit = powers @ field.pack(objects(idempotent[k] for k in range(size))[:, None])
        span = _generated(unit, tables, field, primary.degree())
        rows, packed = field.pivots(span.T), field.pack(span)
        own = [field.solve(span[rows], (table @ packed).unpack()[rows]) for table in tables]
        yield Block(own, identity(len(rows), field)[:, :1], field.matmul(block.functional, span))


def _generated(vector: Packed, tables: list[Packed], field: Field, size: int) -> Matrix:
    """A basis of the space that the tables generate from a vector, which comes first. It must have this size."""
    span = newest = vector.unpack()
    while span.shape[1] < size:
        report("finding the nodes")
        packed = field.pack(newest)
        candidates = np.hstack([span, *((table @ packed).unpack() for table in tables)])
        newest = candidates[:, field.pivots(candidates)[span.shape[1] :]]
        if not newest.size:
            raise Impossible("the polynomial 1 does not generate the quotient")
        span = np.hstack([span, newest])
    if span.shape[1] > size:  # they were tested only modulo a prime
        raise Impossible("the tables do not commute")
    return span


def _only_orbit(block: Block, form: Packed, factor: Univariate, power: int, field: Field) -> list[Orbit] | None:
    """The one orbit that a block with χ = factor^power holds, or None if it has more."""
    extension = extension_of(field, factor.coeffs()) if factor.degree() > 1 else None
    home = extension or field
    if extension:
        [block] = _components(
            block.mapped(home.array),
            home.pack(home.array(form.unpack().flat).reshape(form.shape)),
            home.polynomial((factor**power).coeffs()),
            [home.polynomial([-extension.generator, 1]) ** power],
            home,
        )
    node = tuple(_only_eigenvalue(table, home) for table in block.tables)
    nilpotents = [table - identity(power, home) * x for table, x in zip(block.tables, node)]
    if any((home.krylov(table, block.one, power + 1)[:, -1] != 0).any() for table in nilpotents):
        return None
    packed, constant = list(map(home.pack, nilpotents)), (0,) * len(node)
    images, layer = {}, {constant: block.one}
    for _ in range(power):  # commuting nilpotents leave nothing of a higher order
        images.update(layer)
        sources = {shifted(order, j): (j, v) for order, v in layer.items() for j in range(len(node))}
        raised = {order: (packed[j] @ home.pack(v)).unpack() for order, (j, v) in sources.items()}
        layer = {order: v for order, v in raised.items() if (v != 0).any()}
    rows = home.matmul(block.functional, np.hstack(list(images.values())))
    weights = ({order: w for order, w in zip(images, row) if w != 0} for row in rows)
    return [Orbit(extension, node, own or {constant: home.zero}, power) for own in weights]


def _only_eigenvalue(table: Matrix, field: Field) -> Element:
    """The eigenvalue, if there is only one."""
    if field(len(table)) != 0:
        mean: Element = np.trace(table) / len(table)
        return mean
    return -field.factor(field.charpoly(table))[0][0][0]
