"""Proofs that no sum within the caller's bound fits.

A number that is nonzero modulo a prime is nonzero. A number that is zero there may not be, so a refutation may
take from the prime only which minors to name, and whatever has to vanish is computed in the samples' own field.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from ..._arithmetic.protocol import Matrix
from ..._base.indices import Index, add, graded_key
from ..._base.limits import exceeded, limit
from .table import Residues, Table

HOW_TO_FIT = "if the values are measured or rounded, give them as floats, or pass noise="


class Refuted(Exception):
    """The sample at `index` refutes the bound, as nonsingular matrices show, which `minors` builds from the samples."""

    def __init__(self, index: Index, minors: Callable[[Table], Iterable[Matrix]]) -> None:
        self.index, self.minors = index, minors


def enforce_rank(rank: int, most: int | None) -> None:
    """Without a caller's bound, stop samples that are no short sum from growing the basis for ever."""
    if most is None and rank > limit("terms"):
        raise exceeded("terms", f"no exponential sum with fewer than {rank} terms fits exactly ({HOW_TO_FIT})")


def refutation_by_minor(table: Residues, rows: Sequence[Index], columns: Sequence[Index]) -> Refuted:
    """For independent columns, one more than the bound: the last sample of their first nonzero minor."""
    rows = sorted(rows, key=graded_key)
    chosen = [rows[k] for k in table.field.pivots(table.hankel(rows, columns).T)]
    last = add(max(chosen, key=graded_key), max(columns, key=graded_key))
    return Refuted(last, lambda exact: [exact.hankel(chosen, columns)])
