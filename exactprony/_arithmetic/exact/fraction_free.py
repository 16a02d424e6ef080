"""Elimination on matrices of polynomials, in which every division is exact (Bareiss).

Each entry on the way is a minor of the given matrix, so nothing swells and no greatest common divisor is needed.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import flint

from ..._base.progress import report

Rows = Sequence[Sequence[flint.fmpq_mpoly]]


@dataclass(frozen=True)
class Elimination:
    """`rows` divided by `minor` are the echelon form. `minor` is the determinant of the pivots' rows and columns."""

    rows: Rows
    pivots: list[int]
    minor: flint.fmpq_mpoly


def eliminate(matrix: Rows, one: flint.fmpq_mpoly, reduced: bool = True) -> Elimination:
    """Gauss–Jordan; without `reduced` only downwards, which is enough for the pivots and the minor."""
    rows, previous = [list(row) for row in matrix], one
    pivots: list[int] = []
    for column in range(len(rows[0]) if rows else 0):
        top = len(pivots)
        if not (nonzero := [k for k in range(top, len(rows)) if not rows[k][column].is_zero()]):
            continue
        report("elimination")
        chosen = min(nonzero, key=lambda k: len(rows[k][column]))
        if chosen != top:  # with a sign, so that the minor keeps its own
            rows[top], rows[chosen] = rows[chosen], [-entry for entry in rows[top]]
        pivot_row, pivot = rows[top], rows[top][column]
        for k in range(0 if reduced else top, len(rows)):
            if k != top:
                factor = rows[k][column]
                rows[k] = [
                    0 * one if j == column or j in pivots else (entry * pivot - factor * other) / previous
                    for j, (entry, other) in enumerate(zip(rows[k], pivot_row))
                ]
        pivots.append(column)
        previous = pivot
    for row, column in zip(rows, pivots):
        row[column] = previous
    return Elimination(rows[: len(pivots)], pivots, previous)
