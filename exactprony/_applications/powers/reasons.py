"""Why a form gets no decomposition. `dim` counts the variables that it cannot do without."""

from __future__ import annotations

from ..._solvers.options import Options
from ...errors import InconsistentSamples, NotEnoughSamples

_PICK_ONE = "Pass unique=False to get one of them."


def has_many(dim: int, degree: int, least: int) -> bool:
    """Whether all forms that need `least` powers, but determine none, have infinitely many sums of that length."""
    return degree == 2 or dim == 2 or (dim, degree, least) == (3, 3, 4)


def many(dim: int, degree: int, least: int) -> NotEnoughSamples:
    kind = "quadric" if degree == 2 else "ternary cubic" if dim == 3 else f"binary form of degree {degree}"
    return NotEnoughSamples(
        f"this {kind} is a shortest sum of {least} powers in infinitely many ways, so its coefficients "
        f"do not single out the linear forms. {_PICK_ONE}",
        least_terms=least,
    )


def undetermined(least: int, remedy: str = "Subtract the powers that you know, and try again.") -> NotEnoughSamples:
    return NotEnoughSamples(
        f"the ranks of the form's flattenings show that at least {least} powers are needed, but their kernels "
        f"do not single out {least} linear forms: the shortest sums are longer, or many, or beyond this method. "
        + remedy,
        least_terms=least,
    )


def rank_beyond_limit(dim: int, degree: int, length: int) -> int:
    """A bound for a form that `length` merging powers tend to. For binary forms it is the rank (Sylvester)."""
    return degree + 2 - length if dim == 2 else length + 1


def only_a_limit(dim: int, degree: int, length: int) -> NotEnoughSamples:
    """The one sum of this length has a multiple node, as for x·y²."""
    least = rank_beyond_limit(dim, degree, length)
    if dim == 2:
        shortest = f"The shortest sums have {least} powers and are not unique. {_PICK_ONE}"
    else:
        shortest = f"Any sum has at least {least} powers, and the flattenings do not determine one."
    return NotEnoughSamples(
        f"the form is a limit of sums of {length} powers, but no such sum: some of the linear forms merge, as in "
        f"x*y**2. {shortest} For exact coefficients, additive_decomposition writes it with polynomial factors.",
        least_terms=least,
    )


def too_free(count: int, dim: int, degree: int, least: int) -> NotEnoughSamples:
    return NotEnoughSamples(
        f"{count} powers in {dim} variables have {count * dim} parameters, and a form of degree {degree} has too few "
        "coefficients to single them out. Pass fewer terms=.",
        least_terms=min(least, count),
    )


def no_best_fit(count: int, least: int) -> NotEnoughSamples:
    return NotEnoughSamples(
        f"the best fits of {count} powers do not single out their linear forms: some merge, vanish or can move "
        "freely. Pass another number as terms=.",
        least_terms=min(least, count),
    )


def too_long(least: int, options: Options) -> InconsistentSamples:
    return InconsistentSamples(
        f"the form needs at least {least} powers, more than {options.promise} allows. Raise the bound."
    )


def too_short(count: int, options: Options) -> InconsistentSamples:
    return InconsistentSamples(
        f"the form is a sum of {count} powers, fewer than terms={options.terms}. Pass max_terms= instead."
    )
