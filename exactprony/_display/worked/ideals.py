"""The start and the end of an ideal's worked solution."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import ge

import sympy
from sympy.polys.orderings import grevlex

from ..._base.indices import simplex, simplex_size
from ..._base.values import to_sympy
from ..document import Block, Equations, Inline, Table, counted, elided, leading, matrix, say
from ..notation import Math, joined, math, monomial, point
from .example import listed
from .hankel import rank_list, rank_table
from .nodes import MOST_NODES
from .records import WorkedIdeal
from .weights import power_product
from .worksheet import Worksheet

_MOST_COLUMNS = 10


def _members(sheet: Worksheet, members: Sequence[sympy.Poly], *stems: str) -> Iterator[Block]:
    count = listed(members)
    yield Equations([(name, sheet.polynomial(sheet.terms(p))) for name, p in zip(sheet.names(count, *stems), members)])
    if count < len(members):
        yield say("These are %s of the %s.", count, len(members))


def zero(sheet: Worksheet, ideal: WorkedIdeal, place: int) -> list[Math]:
    return list(map(sheet.notation.value, ideal.zeros[place]))


def _is_of_points(ideal: WorkedIdeal) -> bool:
    return not ideal.generators and set(ideal.multiplicities) == {1}


def given(sheet: Worksheet, ideal: WorkedIdeal) -> Iterator[Block]:
    variables = joined(sheet.z)
    if ideal.generators:
        yield say("The ideal consists of all sums of multiples of these polynomials in %s:", variables)
        yield from _members(sheet, ideal.generators, "f", "u", "q")
    elif ideal.zeros:
        yield say(
            "The ideal consists of the polynomials in %s that vanish at %s, its zeros"
            + (":" if _is_of_points(ideal) else ", with some of their derivatives:"),
            *(variables, counted(len(ideal.zeros), "point")),
        )

        def row(k: int) -> list[Inline]:
            return [str(k + 1), point(zero(sheet, ideal, k))]

        yield Table(["point", point(sheet.z)], list(elided(len(ideal.zeros), MOST_NODES, row)))
        if not _is_of_points(ideal):
            yield from dual_spaces(sheet, ideal)
    if sheet.modulus:
        yield say("All arithmetic is modulo %s.", sheet.notation.value(sheet.modulus))


def dual_spaces(sheet: Worksheet, ideal: WorkedIdeal) -> Iterator[Block]:
    if not ideal.dual_basis:
        return
    derivatives = [Math(f"∂{z.text}", rf"\partial_{{{z.latex}}}") for z in sheet.z]
    yield say(
        "A polynomial lies in the ideal if and only if these operators, taken at their point, all give 0. Here %s is "
        "the derivative by %s, and 1 takes the value. A zero counts as often as it has operators.",
        *(derivatives[0], sheet.z[0]),
    )
    lines = []
    for place, operators in enumerate(ideal.dual_basis[:MOST_NODES], 1):
        for number, operator in enumerate(operators, 1):
            terms = sheet.terms(sympy.Poly(operator, *ideal.variables))
            lines.append((math(f"D_{{{place},{number}}}"), sheet.notation.polynomial(terms, derivatives)))
    yield Equations(lines)
    yield say("The first index is the number of the point.")


def hilbert_function(sheet: Worksheet, ideal: WorkedIdeal) -> Iterator[Block]:
    if _is_of_points(ideal):
        top = sheet.m + 1
        width, name = simplex_size(sheet.dim, top), math(f"V_{{{top}}}")
        yield say(
            "The Vandermonde matrix $V_k$ has a row for each point, and a column for each monomial of degree up to "
            "$k$. Applied to the coefficients of a polynomial, it gives its values. So its kernel holds the ideal's "
            "members of degree up to $k$. The matrices for smaller $k$ are the first columns of %s:",
            name,
        )
        yield matrix(
            name,
            leading(sheet.rank, MOST_NODES),
            leading(width, _MOST_COLUMNS),
            (lambda i: math(str(i + 1)), sheet.monomial),
            lambda i, j: power_product(sheet, list(map(to_sympy, ideal.zeros[i])), sheet.index(j)),
        )
    elif ideal.generators:
        yield from _groebner_basis(sheet, ideal)
    else:
        yield say(
            "Each operator is a linear condition on the coefficients of a polynomial. On the polynomials of degree up "
            "to $k$, the kernel of these conditions holds the ideal's members of that degree or less."
        )
    yield say("The rank counts the polynomials that are independent modulo the ideal. This is the Hilbert function.")
    yield rank_table(sheet, ("monomials", "rank", "dimension of the kernel"))
    yield say(
        "The ranks are %s. Once a rank repeats it stays, so there %s, counted with multiplicity.",
        *(rank_list(sheet), f"{'is' if sheet.rank == 1 else 'are'} {counted(sheet.rank, 'zero')}"),
    )


def _groebner_basis(sheet: Worksheet, ideal: WorkedIdeal) -> Iterator[Block]:
    yield say(
        "We need the ideal's members of degree up to $k$, for each $k$. Multiples of the generators of that degree "
        "need not give them all, since terms of higher degree can cancel."
        + " A Gröbner basis for an order by degree, here grevlex, has no such gaps:"
        * bool(ideal.groebner_basis)
    )
    if ideal.groebner_basis:
        members = sorted(ideal.groebner_basis, key=sympy.Poly.total_degree)
        yield from _members(sheet, members, "g", "k", "d")
        corners = [max(member.monoms(), key=grevlex) for member in members]
        standard = [a for a in simplex(sheet.dim, sheet.m) if not any(all(map(ge, a, corner)) for corner in corners)]
        yield say(
            "Its leading monomials are %s. Division by it leaves only the monomials that are no multiple of these: %s.",
            *(joined(monomial(sheet.z, index) for index in indices) for indices in (corners, standard)),
        )
    yield say(
        "Division with remainder is a linear map on the polynomials of degree up to $k$, and its kernel holds the "
        "ideal's members among them."
    )
