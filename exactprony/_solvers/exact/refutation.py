"""Proofs that no sum within the caller's bound fits.

A number that is nonzero modulo a prime is nonzero. A number that is zero there may not be, so a refutation may
take from the prime only which minors to name, and whatever has to vanish is computed in the samples' own field.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..._base.indices import Index, add, graded_key
from ..._base.limits import exceeded, limit
from .conditions import require_nonsingular
from .table import Residues

HOW_TO_FIT = "if the values are measured or rounded, give them as floats, or pass noise="


class Refuted(Exception):
    """No sum within the bound fits, as the sample at `index` shows."""

    def __init__(self, index: Index) -> None:
        self.index = index


def enforce_rank(rank: int, most: int | None) -> None:
    """Without a caller's bound, stop samples that are no short sum from growing the basis for ever."""
    if most is None and rank > limit("terms"):
        raise exceeded("terms", f"no exponential sum with fewer than {rank} terms fits exactly ({HOW_TO_FIT})")


def refutation_by_minor(table: Residues, rows: Sequence[Index], columns: Sequence[Index]) -> Refuted:
    """For independent columns, one more than the bound: the last sample of their first nonzero minor."""
    rows = sorted(rows, key=graded_key)
    chosen = [rows[k] for k in table.field.pivots(table.hankel(rows, columns).T)]
    require_nonsingular(table.source.field, [table.source.hankel(chosen, columns)])
    return Refuted(add(max(chosen, key=graded_key), max(columns, key=graded_key)))
