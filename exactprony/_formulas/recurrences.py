"""Members of the ideal as recurrences: z_j shifts the j-th coordinate by one step."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy

from .._base.indices import Index
from .polar import hides_real_form, parts
from .unevaluated import plus, times


def recurrence(
    member: sympy.Poly,
    f: Callable[..., sympy.Expr],
    variables: Sequence[sympy.Symbol],
    steps: Sequence[sympy.Expr],
    modulus: int,
    is_real: Callable[[], bool],
) -> sympy.Eq:
    """The equation of a polynomial that is monic in the graded lexicographic order, solved for its leading shift."""

    def shifted(index: Index) -> sympy.Expr:
        return f(*(x + k * step for x, k, step in zip(variables, index, steps)))

    (leading, _), *rest = sorted(member.terms(), key=lambda term: (sum(term[0]), term[0]), reverse=True)
    # For a real sum, the real part of a member is one too. It has cosines for exponentials, and no dust of rounding.
    if hides_real_form(c for _, c in rest) and is_real():
        rest = [(index, parts(c)[0]) for index, c in rest]
    right = plus(times(-c % modulus if modulus else -c, shifted(index)) for index, c in rest)
    return sympy.Eq(shifted(leading), right, evaluate=False)
