"""Why a form's catalecticant matrices give no decomposition."""

from __future__ import annotations

from ..._solvers.options import Options
from ...errors import InconsistentSamples, NotEnoughSamples, PronyError
from .form import Form


def undetermined(form: Form, least: int) -> NotEnoughSamples:
    """The catalecticant matrices have rank `least`, and too small a kernel."""
    if form.degree == 2:
        cause = "a quadric of rank 2 or more is a shortest sum of squares in infinitely many ways"
        remedy = "Diagonalise its symmetric matrix to pick one."
    elif form.dim == 2:
        least = form.degree // 2 + 1
        cause = f"this binary form of degree {form.degree} is a sum of {least} powers in infinitely many ways"
        remedy = "To pick one, subtract a multiple of a power that lowers the rank of its middle catalecticant."
    else:
        cause = (
            "the catalecticant matrices determine no decomposition: their rank shows that at least "
            f"{least} powers are needed, but their kernels do not single out {least} linear forms"
        )
        remedy = "The shortest sum may not be unique; subtract the powers that you know, and try again."
    return NotEnoughSamples(f"{cause}. {remedy}", least_terms=least)


def only_a_limit(form: Form, multiplicities: tuple[int, ...]) -> NotEnoughSamples:
    """`prony` has found a multiple node, as for x·y², and that is the only sum of its length."""
    length = sum(multiplicities)
    if form.dim == 2:  # Sylvester: the other generator of the apolar ideal has this degree
        least = form.degree + 2 - length
        shortest = f"The shortest sums have {least} powers and are not unique"
    else:
        least = length + 1
        shortest = f"Any sum has at least {least} powers, and the matrices do not determine one"
    return NotEnoughSamples(
        f"the catalecticant matrices have rank {length}, but the form is no sum of {length} powers: "
        f"{max(multiplicities)} of the linear forms merge, as in x*y**2. {shortest}. "
        "Subtract a power of your choice, and try again.",
        least_terms=least,
    )


def too_long(least: int, options: Options) -> PronyError:
    return InconsistentSamples(
        f"the form needs at least {least} powers, more than {options.promise} allows. Raise the bound."
    )
