"""The end of a sum's worked solution: the Vandermonde system, and the formula with its check."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import comb

import sympy

from ..._base.indices import Index, graded_order
from ..._base.values import to_value
from ..._formulas.unevaluated import is_implicit
from ..._samples.grid import Grid
from ...errors import PronyError
from ..answer import Answer
from ..decimals import approximation
from ..document import Block, Equations, Inline, Table, leading, say
from ..formula import equation
from ..measured import uncertainties
from ..notation import ABOUT, DOTS, ONE, Math, bracketed, decimal, math, point, product, signed
from ..remarks import remarks, status
from .hankel import coordinates, sample
from .nodes import MOST_NODES
from .records import WorkedSum
from .worksheet import Worksheet, label

_MOST_ROWS = 20
_LONGEST_FORMULA = 800  # characters


@dataclass(frozen=True)
class _Unknown:
    """The weight of Π C(α_j, γ_j)·z_j^α_j, with a Kronecker delta at α_j = γ_j where z_j is 0."""

    node: Sequence[sympy.Expr]
    order: Index
    weight: sympy.Expr


def power_product(sheet: Worksheet, node: Sequence[sympy.Expr], index: Index, factor: int = 1) -> Math:
    """factor·z^α, an entry of a Vandermonde matrix."""
    rough = not sheet.modulus and any(map(is_implicit, node)) and all(z.is_number for z in node)
    value = factor * sympy.Mul(*((approximation(z) if rough else z) ** a for z, a in zip(node, index) if a))
    if value.has(sympy.Float) and value.is_number:
        number = decimal(value, sheet.notation.digits)
        return ABOUT + number if sheet.exact else number
    if sheet.modulus:
        value = sympy.Add(*(c % sheet.modulus * z for z, c in sympy.expand(value).as_coefficients_dict().items()))
    return sheet.notation.value(sympy.expand(value) if value.is_number and not is_implicit(value) else value)


def _entry(sheet: Worksheet, unknown: _Unknown, index: Index) -> Math:
    factor = 1
    for z, k, a in zip(unknown.node, unknown.order, index):
        factor *= int(a == k) if z == 0 else comb(a, k)
    return power_product(sheet, unknown.node, tuple(a * (z != 0) for z, a in zip(unknown.node, index)), factor)


def _shape(sheet: Worksheet, unknown: _Unknown) -> Math:
    """The function of α that the weight multiplies."""
    factors, powers = [], []
    for axis, (z, k) in enumerate(zip(unknown.node, unknown.order), 1):
        alpha = math("α" if sheet.dim == 1 else f"α_{axis}")
        if z == 0:
            factors.append(math("δ(") + alpha + math(f", {k})"))
            continue
        if k:
            factors.append(
                alpha if k == 1 else Math(f"binomial({alpha.text}, {k})", rf"\binom{{{alpha.latex}}}{{{k}}}")
            )
        if (base := sheet.notation.value(z)) != ONE:
            base = base if base.text.replace(".", "").isalnum() else bracketed(base)
            powers.append(base + Math(f"**{alpha.text}", f"^{{{alpha.latex}}}"))
    return product(factors + powers)


def vandermonde(sheet: Worksheet, worked: WorkedSum, answer: Answer) -> Iterator[Block]:
    samples, found = worked.solved.samples, worked.solved.sum
    terms = found.on_grid(Grid.of(sheet.dim)).terms()
    unknowns = [_Unknown(term.node, *pair) for term in terms for pair in sorted(term.amplitudes.items())]
    names, columns = sheet.names(len(unknowns), "c", "a", "d"), leading(len(unknowns), MOST_NODES)
    has_zero = any(z == 0 for term in terms for z in term.node)
    has_multiple = any(any(unknown.order) for unknown in unknowns)
    yield say(
        "With the nodes known, only the weights are missing."
        + " At a multiple node, the power is also multiplied by binomial coefficients in $α$, each with a weight of "
        "its own; those whose weight turns out to be 0 are left out."
        * has_multiple
        + " In several variables, that can give a node more weights than its multiplicity."
        * (len(unknowns) > sheet.rank)
        + " A coordinate 0 gives $δ(α, k)$, which is 1 if $α = k$ and else 0." * has_zero
    )
    shapes = [DOTS if j is None else product([names[j], _shape(sheet, unknowns[j])]) for j in columns]
    yield Equations([(math("f(α)"), signed(shapes))])
    places = graded_order(samples.indices)
    # The monomials up to deg N separate the nodes, so these rows determine the weights.
    needed = max(len(unknowns), int((samples.indices.sum(axis=1) < len(found.hilbert_function) - 1).sum()))
    how = "Each row below, times the weights, gives its sample."
    if not sheet.exact:
        how = "We solve all of them by least squares."
    yield say(
        f"Each sample is a linear equation for them, whose factors form a row of the Vandermonde matrix. {how}"
        + " These are the first rows:" * (not sheet.exact or has_multiple or needed > _MOST_ROWS)
    )

    def row(place: int) -> list[Inline]:
        index = tuple(samples.indices[place].tolist())
        entries = (DOTS if j is None else _entry(sheet, unknowns[j], index) for j in columns)
        return [label(index), *entries, sheet.notation.value(sample(worked, place))]

    head = [math("α"), *(DOTS if j is None else names[j] for j in columns), math("f(α)")]
    yield Table(head, [row(place) for place in places[: min(needed, _MOST_ROWS)].tolist()], matrix=True)
    yield say("The solution starts with" if None in columns else "The solution is")
    notation = answer.notation if sheet.exact else sheet.notation
    yield Equations([(names[j], [notation.value(unknowns[j].weight)]) for j in columns if j is not None])


def formula(sheet: Worksheet, worked: WorkedSum, answer: Answer, real: bool) -> Iterator[Block]:
    solved, samples = worked.solved, worked.solved.samples
    if solved.sum.multiplicities:
        if not sheet.modulus:
            moved = " The weights belong to the grid's first point, and are moved to 0." * any(samples.origin)
            law = "log(z)$" if all(h == 1 for h in samples.step) else "log(z)/h$, for the step $h$"
            yield say(f"Each node gives a frequency $ω = {law}.{moved}")
        yield answer.narrow_table(MOST_NODES)
    yield equation(answer, real, _LONGEST_FORMULA)
    place = int(graded_order(samples.indices)[-1])
    last = samples.grid.point(tuple(samples.indices[place].tolist()))
    with suppress(PronyError):
        value = solved.sum.value(tuple(map(to_value, last)), solved.variables)
        yield say(
            "The formula was compared with every sample. At the last, %s = %s, it gives %s and the sample is %s.",
            *(point(answer.variables), coordinates(sheet, last)),
            *map(sheet.notation.value, (value, sample(worked, place))),
        )
    yield from uncertainties(answer, MOST_NODES)
    yield from remarks(answer)
    yield status(answer)
