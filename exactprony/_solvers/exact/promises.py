"""What the caller promised of an exact sum: bounds, which may prove it, and known nodes."""

from __future__ import annotations

from collections.abc import Callable

import sympy

from ..._algebra.quotient import degree_of
from ..._arithmetic.exact.construction import field_of
from ..._base.indices import Index, IndexSet, hyperbolic_cross, simplex
from ..._base.values import Value, is_exact, is_printed, to_sympy
from ..._samples.grid import Grid, describe
from ...errors import InconsistentSamples, NotEnoughSamples
from ..options import Options, as_points
from ..plan import measure_next
from .exact_sum import ExactSum
from .refutation import HOW_TO_FIT
from .table import exact_value

UNCHECKED_DEGREE = 40  # with no sample to spare, more conjugate nodes take minutes and mean nothing


def not_enough(cause: str, terms: int, missing: list[Index], grid: Grid) -> NotEnoughSamples:
    message = f"{cause}. {measure_next(missing, grid)}; or, {HOW_TO_FIT}."
    return NotEnoughSamples(message, missing=map(grid.point, missing), least_terms=terms)


def is_unique(found: ExactSum, points: IndexSet, options: Options, is_shortest: Callable[[], bool]) -> bool:
    """Whether no other sum within the bounds has these samples. Raises if this one is outside them.

    `is_shortest` tells whether the samples have a nonzero minor of the sum's size.
    """
    dim, rank, most = points.dim, found.size, options.most_terms(points.dim)
    proved = most is not None and ((rank >= most and is_shortest()) or points.contains_cross(most + rank))
    if options.degree is not None:
        degree = degree_of(found.hilbert_function)
        needed = options.degree + degree + 1
        proved = proved or points.simplex_degree() >= needed
        if degree > options.degree:
            cause = f"the sum that fits the samples has deg N = {degree}, above degree={options.degree}"
            if proved:
                raise InconsistentSamples(f"{cause}. Raise degree=, or omit it.")
            missing = points.lacking(simplex(dim, needed))
            raise not_enough(f"{cause} (to accept it, raise degree= or omit it)", 0, missing, found.grid)
    if options.bound is not None and (rank > options.bound or rank < (options.terms or 0)):
        if rank > options.bound:
            cause, remedy = f"a sum of {rank} terms fits, more than {options.promise}", "Raise the bound"
        else:
            cause = f"a sum of {rank} terms fits, fewer than terms={options.terms}"
            remedy = "Pass max_terms= for an upper bound"
        if proved:
            raise InconsistentSamples(f"{cause}, and no other can. {remedy}.")
        missing = points.lacking(hyperbolic_cross(dim, options.bound + rank))
        raise not_enough(f"{cause} ({remedy.lower()})", rank if is_shortest() else 0, missing, found.grid)
    return proved


def require_known_nodes(found: ExactSum, options: Options) -> None:
    """Exact samples need no help from known nodes, but they must not contradict them."""
    if options.known_nodes is None:
        return
    for known in as_points(options.known_nodes, found.grid.dim, "known_nodes"):
        if not any(_same_point(known, node, options.modulus) for node in found.nodes):
            raise InconsistentSamples(
                f"the known node {describe(known)} is no node of the sum that fits the samples. "
                "Correct known_nodes=, or omit it."
            )


def _same_point(known: tuple[Value, ...], node: tuple[sympy.Expr, ...], modulus: int | None) -> bool:
    for given, z in zip(known, node):
        if not (is_exact(given) or is_printed(given)):
            if not z.is_number or abs(complex(z) - complex(given)) > 1e-14 * abs(complex(z)):
                return False
        elif to_sympy(given) != z:
            first, second = field_of([exact_value(given), int(z) if modulus else z], modulus)[1]
            if first != second:
                return False
    return True
