"""The rank profile of a sequence without gaps: its shortest recurrence modulo a prime."""

from __future__ import annotations

from bisect import bisect_left

from ..._algebra.sequences import Recurrence, first_deviation
from ..._base.progress import report
from .profile import Profile
from .table import Residues

_GROWTH = 8  # from one prefix to the next, so that the shorter ones cost little beside the last
_SHORTEST = 256  # values; their recurrence takes a millisecond for so many


def shortest_recurrence(table: Residues, most: int | None, locate: bool = True) -> tuple[Profile, int | None]:
    """The shortest recurrence of the longest prefix that has one of order `most` at most, and that prefix's end.

    The end is None if the recurrence holds throughout. Without `locate`, any other end only says that it does not.
    A long sequence of low order is read by one product alone.
    """
    field, sequence = table.field, table.sequence()

    def of_prefix(length: int) -> Recurrence:
        report("finding the rank")
        charpoly = field.recurrence(sequence[:length])
        return Recurrence(charpoly, sequence[: charpoly.degree()])

    lengths = [len(sequence) if most is None else min(len(sequence), 2 * most + 2)]
    while lengths[-1] >= _GROWTH * _SHORTEST:
        lengths.append(lengths[-1] // _GROWTH)
    end = None
    for length in reversed(lengths):
        order = len((found := of_prefix(length)).start)
        if most is not None and order > most:
            if not locate:
                return Profile.of_recurrence(found, table), length
            end = bisect_left(range(length), True, key=lambda k: len(of_prefix(k + 1).start) > most)
            found = of_prefix(end)
            break
        if length < len(sequence) and (2 * order < length or length == lengths[0]):
            end = first_deviation(sequence, found.generating_function(field), field)
            # Massey: a recurrence that first fails at k makes way for one of order k + 1 − its own.
            if end is None or (most is not None and end + 1 - order > most):
                break
        end = None
    return Profile.of_recurrence(found, table), end
