"""The bases as they are printed.

Floating bases are orthonormal, with rounding errors in place of zeros. A reader is better served by a leading
coefficient of 1 and true zeros, so each member is scaled, and the quotients and tables with it.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TypeVar

import sympy

from ..._ideals.records import ReductionStep
from ..decimals import magnitude
from ..notation import Terms
from .records import Bases
from .worksheet import ROUNDED_DIGITS, Worksheet

Key = TypeVar("Key")

_GROWTH = 3  # decimal digits by which the bases' errors may exceed the nodes'
_INVISIBLE = -ROUNDED_DIGITS - 3  # nothing above this relative size is dropped, however large the errors are


class ScaledBases:
    def __init__(self, bases: Bases, sheet: Worksheet) -> None:
        self.bases, self._sheet = bases, sheet
        self.h, self.b = sheet.names(len(bases.h_basis), "h", "g", "w"), sheet.names(sheet.rank, "b", "e", "v")
        self._h_scales, self._b_scales = (
            list(map(self._scale, part)) for part in (bases.h_basis, bases.inverse_system)
        )

    def _scale(self, member: sympy.Poly) -> sympy.Expr:
        if self._sheet.exact:
            return sympy.S.One
        degree = member.total_degree()
        return max((c for index, c in member.terms() if sum(index) == degree), key=magnitude)

    def _times(self, number: sympy.Expr, factor: sympy.Expr, divisor: sympy.Expr = sympy.S.One) -> sympy.Expr:
        return number if self._sheet.exact else sympy.expand(number * factor * sympy.expand(1 / divisor, complex=True))

    def size(self, numbers: Iterable[sympy.Expr]) -> float:
        """The decimal logarithm of the largest, if they are floating."""
        return 0 if self._sheet.exact else max((magnitude(x) for x in numbers if x.is_number), default=0)

    def _cleaned(self, numbers: Mapping[Key, sympy.Expr], size: float | None = None) -> dict[Key, sympy.Expr]:
        """Without zeros, and without what is only an error beside numbers of this size, by default their own."""
        kept = {key: x for key, x in numbers.items() if x != 0}
        if self._sheet.exact:
            return kept
        floor = (self.size(kept.values()) if size is None else size) + min(_INVISIBLE, self._sheet.error + _GROWTH)
        return {key: x for key, x in kept.items() if not x.is_number or magnitude(x) > floor}

    def terms(self, polynomial: sympy.Poly, size: float | None = None) -> Terms:
        return self._cleaned(self._sheet.terms(polynomial), size)

    def _member(self, member: sympy.Poly, scale: sympy.Expr) -> Terms:
        return self._cleaned({i: self._times(c, sympy.S.One, scale) for i, c in self._sheet.terms(member).items()})

    def h_member(self, place: int) -> Terms:
        return self._member(self.bases.h_basis[place], self._h_scales[place])

    def b_member(self, place: int) -> Terms:
        return self._member(self.bases.inverse_system[place], self._b_scales[place])

    def column(self, axis: int, place: int) -> dict[int, sympy.Expr]:
        """The entries of a table's column that are not zero, by row."""
        entries = zip(self.bases.tables[axis][:, place], self._b_scales)
        return self._cleaned({row: self._times(x, s, self._b_scales[place]) for row, (x, s) in enumerate(entries)})

    def table(self, axis: int) -> list[list[sympy.Expr]]:
        columns = [self.column(axis, place) for place in range(self._sheet.rank)]
        return [[column.get(row, sympy.S.Zero) for column in columns] for row in range(self._sheet.rank)]

    @property
    def _subject_scale(self) -> sympy.Expr:
        """If the polynomial that is reduced is z_j·b_k, it is scaled with b_k."""
        product = self.bases.reduction.product
        return self._b_scales[product[1]] if product else sympy.S.One

    def subject(self) -> Terms:
        return self._member(self.bases.reduction.steps[0].polynomial, self._subject_scale)

    def step(self, step: ReductionStep) -> tuple[dict[int, Terms], dict[int, sympy.Expr], Terms]:
        """The quotients and the coordinates along N, each by the place of its member, and the rest."""
        sheet, divisor, size = self._sheet, self._subject_scale, self.size(self.subject().values())

        def scaled(polynomial: sympy.Poly, factor: sympy.Expr) -> Terms:
            return self._cleaned({i: self._times(c, factor, divisor) for i, c in sheet.terms(polynomial).items()}, size)

        quotients = {k: terms for k, q in enumerate(step.quotients) if (terms := scaled(q, self._h_scales[k]))}
        first = sheet.ranks[min(step.degree, sheet.m + 1) - 1] if step.degree else 0
        along_n = {k: self._times(x, self._b_scales[k], divisor) for k, x in enumerate(step.coordinates, first)}
        return quotients, self._cleaned(along_n, size), scaled(step.rest, sympy.S.One)
