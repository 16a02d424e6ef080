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
    """The nonzero rows of an echelon form, and the determinant of the given matrix in the pivots' rows and columns."""

    rows: Rows
    pivots: list[int]
    minor: flint.fmpq_mpoly


def eliminate(matrix: Rows, one: flint.fmpq_mpoly) -> Elimination:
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
        pivot, *others = rows[top][column:]
        for row in rows[top + 1 :]:
            factor, *entries = row[column:]
            row[column:] = [0 * one, *((a * pivot - factor * b) / previous for a, b in zip(entries, others))]
        pivots.append(column)
        previous = pivot
    return Elimination(rows[: len(pivots)], pivots, previous)


def reduced_rows(found: Elimination) -> Rows:
    """The reduced echelon form times the minor, by substituting backwards. By Cramer's rule it is polynomial."""
    minor, solved = found.minor, list(found.rows[-1:])
    for k in reversed(range(len(found.pivots) - 1)):
        row, later = found.rows[k], list(zip(found.pivots[k + 1 :], solved))
        entries = [
            minor * int(j == found.pivots[k])
            if j in found.pivots
            else (minor * entry - sum(row[pivot] * below[j] for pivot, below in later)) / row[found.pivots[k]]
            for j, entry in enumerate(row)
        ]
        solved.insert(0, entries)
    return solved
