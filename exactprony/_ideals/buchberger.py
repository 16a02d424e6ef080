"""From exact generators to tables, by a Gröbner basis in the graded reverse lexicographic order.

This is Buchberger's algorithm, with all pairs of one degree reduced at once as the rows of a matrix.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from operator import add, le, sub

import numpy as np
import sympy

from .._arithmetic.exact.field import Field
from .._arithmetic.protocol import Element, Matrix
from .._base.indices import Index, enforce_matrix, graded_key, shifted
from .._base.progress import report
from .tables import InfinitelyManyZeros, Tables, Terms, rank_conditions


@dataclass(frozen=True, eq=False)
class _Member:
    """The monic polynomial z^lead + tail."""

    lead: Index
    tail: Terms


@dataclass(frozen=True)
class _Pair:
    multiple: Index  # the least common one of the two leading monomials
    first: _Member
    second: _Member

    def s_polynomial(self) -> Terms:
        terms = _times(self.first.tail, self.multiple, self.first.lead)
        for index, c in _times(self.second.tail, self.multiple, self.second.lead).items():
            terms[index] = terms[index] - c if index in terms else -c
        return terms


def _falling(index: Index) -> tuple[int, Index]:
    """Sorts the largest monomial first."""
    return -sum(index), index[::-1]


def _divides(divisor: Index, index: Index) -> bool:
    return all(map(le, divisor, index))


def _lcm(first: Index, second: Index) -> Index:
    return tuple(map(max, first, second))


def _times(terms: Terms, numerator: Index, denominator: Index) -> dict[Index, Element]:
    cofactor = tuple(map(sub, numerator, denominator))
    return {tuple(map(add, index, cofactor)): c for index, c in terms.items()}


def _remainders(polynomials: Sequence[Terms], basis: Sequence[_Member], field: Field) -> dict[Index, Matrix]:
    """Divide all polynomials at once. For each monomial that is left, largest first, its coefficient in each."""
    rows: dict[Index, Matrix] = {}
    waiting: list[tuple[tuple[int, Index], Index]] = []

    def row_of(index: Index) -> Matrix:
        if index not in rows:
            enforce_matrix(len(rows) + 1, len(polynomials))
            rows[index] = field.zeros(1, len(polynomials))[0]
            heapq.heappush(waiting, (_falling(index), index))
        return rows[index]

    for place, terms in enumerate(polynomials):
        for index, c in terms.items():
            row_of(index)[place] = c
    left = {}
    while waiting:
        index = heapq.heappop(waiting)[1]
        if not len(places := np.flatnonzero(rows[index] != field.zero)):
            continue
        if divisors := [member for member in basis if _divides(member.lead, index)]:
            member, factors = min(divisors, key=lambda member: len(member.tail)), rows[index][places]
            for lower, c in _times(member.tail, index, member.lead).items():
                row_of(lower)[places] -= factors * c
        else:
            left[index] = rows[index]
    return left


def _updated(pairs: Iterable[_Pair], basis: Sequence[_Member], new: _Member) -> list[_Pair]:
    """The pairs that still need reducing once `new` joins the basis, by the criteria of Gebauer and Möller."""
    kept = [
        pair
        for pair in pairs
        if not _divides(new.lead, pair.multiple)
        or pair.multiple in (_lcm(new.lead, pair.first.lead), _lcm(new.lead, pair.second.lead))
    ]
    partners: dict[Index, list[_Member]] = {}
    for member in basis:
        partners.setdefault(_lcm(member.lead, new.lead), []).append(member)
    for multiple, members in partners.items():
        coprime = any(sum(multiple) == sum(member.lead) + sum(new.lead) for member in members)
        if not coprime and not any(other != multiple and _divides(other, multiple) for other in partners):
            kept.append(_Pair(multiple, members[0], new))
    return kept


def _groebner_basis(generators: Sequence[Terms], field: Field) -> tuple[list[_Member], list[sympy.Expr]]:
    """A basis with no leading monomial dividing another, and the factors of all that was divided by."""
    waiting = [(max(map(sum, terms)), terms) for terms in generators if terms]
    assumed = [factor for terms in generators for c in terms.values() for factor in field.pole_factors(c)]
    basis: list[_Member] = []
    pairs: list[_Pair] = []
    while waiting or pairs:
        report("Gröbner basis")
        degree = min([k for k, _ in waiting] + [sum(pair.multiple) for pair in pairs])
        batch = [terms for k, terms in waiting if k == degree]
        batch += [pair.s_polynomial() for pair in pairs if sum(pair.multiple) == degree]
        waiting = [(k, terms) for k, terms in waiting if k != degree]
        pairs = [pair for pair in pairs if sum(pair.multiple) != degree]
        if not (left := _remainders(batch, basis, field)):
            continue
        monomials, matrix = list(left), np.column_stack(list(left.values()))
        rows, pivots = field.echelon(matrix)
        assumed += rank_conditions(matrix, field)
        for row, pivot in zip(rows, pivots):
            tail = {index: c for index, c in zip(monomials[pivot + 1 :], row[pivot + 1 :]) if c != 0}
            new = _Member(monomials[pivot], tail)
            pairs = _updated(pairs, basis, new)
            basis = [member for member in basis if not _divides(new.lead, member.lead)] + [new]
    return basis, assumed


def _dimension(leads: Sequence[Index], dim: int) -> int:
    """The most variables of which no leading monomial is a product."""

    @cache
    def fewest_to_cancel(supports: frozenset[frozenset[int]]) -> int:
        if not supports:
            return 0
        choices = (frozenset(s for s in supports if axis not in s) for axis in min(supports, key=len))
        return 1 + min(map(fewest_to_cancel, choices), default=dim)

    return dim - fewest_to_cancel(frozenset(frozenset(np.flatnonzero(lead).tolist()) for lead in leads))


def _standard_monomials(leads: Sequence[Index], dim: int) -> list[Index]:
    standard: list[Index] = []
    layer = {(0,) * dim}
    while layer := {index for index in layer if not any(_divides(lead, index) for lead in leads)}:
        standard += sorted(layer, key=graded_key)
        enforce_matrix(len(standard), dim * len(standard))
        layer = {shifted(index, axis) for index in layer for axis in range(dim)}
    return standard


def exact_tables(generators: Sequence[Terms], dim: int, field: Field) -> Tables:
    basis, assumed = _groebner_basis([{k: c for k, c in terms.items() if c != 0} for terms in generators], field)
    leads = [member.lead for member in basis]
    if (dimension := _dimension(leads, dim)) > 0:
        raise InfinitelyManyZeros.of(dimension)
    standard = _standard_monomials(leads, dim)
    if not standard:
        return Tables([], [field.zeros(0, 0)] * dim, field.zeros(0, 1), conditions=tuple(assumed))
    products = [[shifted(index, axis) for index in standard] for axis in range(dim)]
    place = {index: k for k, index in enumerate({*standard}.union(*products))}
    left = _remainders([{index: field.one} for index in place], basis, field)
    forms = np.vstack([left[index] for index in standard])
    tables = [forms[:, [place[index] for index in column]] for column in products]
    return Tables(standard, tables, forms[:, [place[standard[0]]]], conditions=tuple(assumed))
