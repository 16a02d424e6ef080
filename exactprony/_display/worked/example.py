"""Which members of the bases a page has room for, and an example of a reduction that needs no others."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate, islice

import sympy

from ..._ideals.records import ReductionStep
from .records import Reduction

_MOST_TERMS = 240  # in all listed members: about a page
_MOST_MEMBERS = 24
_MOST_IN_EXAMPLE = 8  # members that a reader can subtract by hand
_MOST_TRIALS = 6


def listed(members: Sequence[sympy.Poly]) -> int:
    """How many members of a basis, from the first, are written out."""
    lengths = accumulate(member.length() for member in members[:_MOST_MEMBERS])
    return _whole_degrees(members, max(1, sum(length <= _MOST_TERMS for length in lengths)))


def _whole_degrees(members: Sequence[sympy.Poly], count: int) -> int:
    """At most `count`, so that a degree is cut only if it is the lowest."""
    if count >= len(members):
        return len(members)
    cut_degree = members[count].total_degree()
    return sum(member.total_degree() < cut_degree for member in members[:count]) or count


def used_members(reduction: Reduction) -> set[int]:
    """The places in the H-basis of the members that it subtracts."""
    return {place for step in reduction.steps for place, quotient in enumerate(step.quotients) if not quotient.is_zero}


def example(
    h_basis: Sequence[sympy.Poly],
    inverse_system: Sequence[sympy.Poly],
    steps_of: Callable[[sympy.Poly], Sequence[ReductionStep]],
) -> Reduction:
    """A product z_j·b_k, which also gives a table's column, of as high a degree as a few members reach."""
    count, variables = listed(h_basis), h_basis[0].gens
    degree = h_basis[_whole_degrees(h_basis, min(count, _MOST_IN_EXAMPLE)) - 1].total_degree()
    places = [k for k, member in enumerate(inverse_system) if member.total_degree() == degree - 1]
    trials = []
    for axis, place in islice(((j, k) for k in reversed(places) for j in range(len(variables))), _MOST_TRIALS):
        polynomial = inverse_system[place] * sympy.Poly(
            variables[axis], *variables, domain=inverse_system[place].domain
        )
        trials.append(Reduction(tuple(steps_of(polynomial)), (axis, place)))
        if (used := used_members(trials[-1])) and max(used) < count:
            return trials[-1]
    # The members that it needs beyond the listed ones are then written out too.
    return min(trials, key=lambda trial: len(used_members(trial) - set(range(count))) or len(h_basis))
