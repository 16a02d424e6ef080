"""The end of a worked solution: eigenvalues, the Vandermonde system, and the formula with its check."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import comb
from typing import Any

import numpy as np
import sympy

from .._algebra.eigenvalues import joint_eigenvalues
from .._arithmetic.inexact.floating import Floating
from .._base.indices import Index, graded_order
from .._formulas.formula import is_implicit
from .._theory.algorithm import Steps
from ..errors import PronyError
from .answer import terms_in_indices
from .decimals import approximation
from .document import Block, Equations, Inline, Table, elided, say, shown
from .notation import ABOUT, DOTS, Math, decimal, math, monomial, point, spaced
from .worksheet import Worksheet

_SMALL = 6  # nodes, up to which characteristic and Lagrange polynomials are written out


def eigenvalues(sheet: Worksheet) -> Iterator[Block]:
    result, steps = sheet.result, sheet.steps
    simple = max(result.sum.multiplicities) == 1
    if sheet.dim == 1:
        yield say(
            "Take the polynomial in $N$ that is 1 at one node and 0 at the others. Multiplying it by %s only "
            "scales its values, by that node. So the nodes are the eigenvalues of $M$.",
            sheet.z[0],
        )
    else:
        yield say(
            "Take the polynomial in $N$ that is 1 at one node and 0 at the others. Multiplying it by a "
            "variable only scales its values, by that coordinate of the node. So it is an eigenvector of "
            "every table, and its eigenvalues are the node's coordinates. This tells which eigenvalues "
            "belong together."
        )
    if steps and sheet.exact and sheet.rank <= _SMALL:
        yield from _characteristic_polynomials(sheet, steps)
    if not simple:
        yield say(
            "A repeated eigenvalue with too few eigenvectors is a multiple node. The polynomials of the "
            "H-basis vanish there with some derivatives, and its coefficient is a polynomial, not a constant."
        )
    head: list[Inline] = ["node", point(sheet.z) if sheet.dim <= 4 else "coordinates"]
    extra = _lagrange_polynomials(sheet, steps) if steps and simple and sheet.exact else []
    unpolished = _computed_eigenvalues(sheet, steps) if steps and simple and not sheet.exact else []
    if unpolished:
        yield say(
            "The eigenvalues carry the samples' errors. The solver's nodes, which it finds from all samples "
            "and by default polishes by least squares, stand beside them and are used from here on."
        )
        head = ["node", "eigenvalues", "the solver's node"]

    def row(k: int) -> list[Inline]:
        cells: list[Inline] = [str(k + 1), *unpolished[k : k + 1], point(sheet.answer.node(k))]
        return [*cells, *extra[k : k + 1], *[str(result.sum.multiplicities[k])] * (not simple)]

    head += ["eigenvector"] * bool(extra) + ["multiplicity"] * (not simple)
    yield Table(head, list(elided(len(result.sum.nodes), 10, row)))
    yield from sheet.answer.minimal_polynomials()


def _characteristic_polynomials(sheet: Worksheet, steps: Steps) -> Iterator[Block]:
    """By Berkowitz's recurrence, which needs no division and so suits every field."""
    backend, lines = steps.basis.backend, []
    for name, table in list(zip(sheet.tables, steps.block.tables))[:4]:
        one = backend.array([1])[0]
        coefficients = [one]
        for k in range(len(table)):
            column, factors = table[:k, k], [one, -table[k, k]]
            for _ in range(k):
                factors.append(-np.dot(table[k, :k], column))
                column = np.dot(table[:k, :k], column)
            coefficients = [
                sum((factors[i - j] * c for j, c in enumerate(coefficients[: i + 1])), one - one) for i in range(k + 2)
            ]
        powers = (monomial([math("λ")], (k,)) for k in reversed(range(len(coefficients))))
        pieces = sheet.notation.combination(zip(map(backend.to_sympy, coefficients), powers))
        lines.append((math("det(λ - ") + name + math(")"), pieces))
    yield Equations(lines)


def _lagrange_polynomials(sheet: Worksheet, steps: Steps) -> list[Math]:
    """Only where they are short, and needed to match coordinates."""
    nodes = sheet.result.sum.nodes
    if sheet.dim == 1 or sheet.rank > 4 or not all(z.is_Rational for node in nodes for z in node):
        return []
    from .._public.ideal import PronyIdeal

    with suppress(PronyError):
        members = PronyIdeal(sheet.result.sum, steps.basis).lagrange_basis
        spelled = [spaced(sheet.notation.polynomial(p, sheet.z)) for p in members]
        return spelled if max(len(p.text) for p in spelled) <= 56 else []
    return []


def _computed_eigenvalues(sheet: Worksheet, steps: Steps) -> list[Math]:
    """Those of the tables shown, in the order of the nodes that they are nearest to."""
    from scipy.optimize import linear_sum_assignment

    backend = steps.basis.backend
    assert isinstance(backend, Floating)
    with suppress(ArithmeticError, ValueError), np.errstate(all="ignore"):
        found = joint_eigenvalues(steps.block.tables, backend, np.random.default_rng(0))
        nodes = np.array([list(map(complex, node)) for node in sheet.result.sum.nodes])
        distances = np.abs(nodes[:, None] - found.astype(complex)[None]).sum(axis=2)
        digits = max(5, min(8, sheet.answer.node_digits))
        return [
            point([decimal(backend.public(z), digits, True) for z in found[k]])
            for k in linear_sum_assignment(distances)[1]
        ]
    return []


def _entry(sheet: Worksheet, node: Sequence[Any], order: Index, index: Index) -> Math:
    """Π C(α_j, γ_j)·z_j^α_j, with a Kronecker delta for a zero coordinate."""
    rough = any(map(is_implicit, node)) and all(z.is_number for z in node)
    prime, value = sheet.result.modulus, sympy.S.One
    for z, k, a in zip(node, order, index):
        if z == 0:
            value *= int(a == k)
        elif prime:
            value = value * comb(a, k) * pow(int(z), a, prime) % prime
        else:
            value *= comb(a, k) * (approximation(z) if rough else z) ** a
    if value.has(sympy.Float):
        number = decimal(value, sheet.notation.digits)
        return ABOUT + number if sheet.exact else number
    return sheet.notation.value(value if is_implicit(value) else sympy.expand(value))


def vandermonde(sheet: Worksheet) -> Iterator[Block]:
    result, samples = sheet.result, sheet.result.samples
    unknowns = [(term.node, *pair) for term in terms_in_indices(result) for pair in sorted(term.amplitudes.items())]
    names = sheet.names(len(unknowns), "c", "a", "d")
    yield say(
        "With the nodes known, each sample is a linear equation for the weights: a row of the Vandermonde "
        "matrix holds $z^α$ for each node. "
        + (
            "Each row below, times the weights, gives its sample:"
            if sheet.exact
            else "We solve them all by least squares. These are the first:"
        )
    )
    order = graded_order(samples.indices)
    needed = max(len(unknowns), int((samples.indices.sum(axis=1) <= sheet.m).sum()))
    columns = shown(len(unknowns), 6)

    def row(place: int) -> list[Inline]:
        index = tuple(samples.indices[place].tolist())
        entries = (DOTS if j is None else _entry(sheet, *unknowns[j][:2], index) for j in columns)
        return [sheet.label(index), *entries, Math("= ", "= ") + sheet.notation.value(sheet.sample(place))]

    head = [math("α"), *(DOTS if j is None else names[j] for j in columns), math("f(α)")]
    yield Table(head, [row(place) for place in order[: min(needed, 6)]], matrix=True)
    if any(any(order) for _, order, _ in unknowns):
        yield say(
            "A multiple node has further columns, in which $z^α$ is multiplied by binomial coefficients in "
            "$α$. Those whose weight is 0 are left out."
        )
    if any(z == 0 for node in result.sum.nodes for z in node):
        yield say("A coordinate 0 gives a column that is 1 at a single value of that index, and else 0.")
    yield say("The solution is" if len(unknowns) <= 8 else "The solution starts with")
    yield Equations([(c, [sheet.answer.notation.value(w)]) for c, (_, _, w) in list(zip(names, unknowns))[:8]])


def formula(sheet: Worksheet, real: bool) -> Iterator[Block]:
    result, answer, samples = sheet.result, sheet.answer, sheet.result.samples
    if not result.modulus and sheet.rank:
        moved = " The weights belong to the grid's first point, and are moved to 0." * any(samples.origin)
        plain = all(h == 1 for h in samples.step)
        yield say(
            f"Each node gives a frequency $ω = log(z){'' if plain else '/h'}$"
            f"{'' if plain else ', for the step $h$'}.{moved}"
        )
    if sheet.rank:
        yield answer.narrow_table(most_rows=10)
    yield answer.equation(real, 500)
    place = int(graded_order(samples.indices)[-1])
    last = samples.grid.point(tuple(samples.indices[place].tolist()))
    with suppress(PronyError):
        notation = sheet.notation if sheet.exact else answer.notation
        yield say(
            "The formula was compared with every sample. At the last, %s = %s, it gives %s and the sample is %s.",
            point(answer.variables),
            sheet.coordinates(last),
            *map(notation.value, (result.value(last), sheet.sample(place))),
        )
    yield from answer.remarks()
    yield answer.status()
