"""Prony's own method, for one variable in Arb: quadratic time where an SVD in long numbers takes cubic.

It is unstable, so it runs with more digits, and its answer counts only if it fits.
"""

from __future__ import annotations

from dataclasses import replace

import flint
import numpy as np

from ..._arithmetic.breakdown import Undecided
from ..._arithmetic.inexact.arb import Arb
from ..._arithmetic.protocol import Matrix, adjoint, objects
from .model import Fit, Model
from .problem import Problem

_GUARD = 1.5  # times the working bits
_GAP = 0.25  # of the samples' bits: a fall of the recurrence's misfit that no further term would cause
_MOST_SPARE = 400  # samples; with more, their normal equations cost as much as the SVD


def by_recurrence(problem: Problem, most: int) -> Fit | None:
    """The least-squares sum to first order, if the samples obey a recurrence of order at most `most`."""
    layout, backend = problem.layout, problem.backend
    if not isinstance(backend, Arb) or layout.dim > 1 or layout.density < 1 or len(layout.parts) > 1:
        return None
    order, wide = np.argsort(layout.indices[:, 0]), Arb(int(_GUARD * backend.bits))
    values, gap = problem.values[order], _GAP * -float(np.median(problem.errors))
    with wide.context():
        polynomial = _recurrence(values, most, max(gap, 32), wide)
        if polynomial is None or len(values) - 2 * polynomial.degree() > _MOST_SPARE:
            return None
        try:
            values = _nearest_sum(values, wide.exp2(2 * np.round(problem.errors[order])), polynomial, wide)
            polynomial = _recurrence(values[: 2 * polynomial.degree()], most, np.inf, wide)
            if polynomial is None:
                return None
            nodes, weights = _terms(values, polynomial, backend.bits)
        except Undecided:
            return None
    model = replace(Model.of_simple(nodes[:, None], backend), weights=weights)
    model = model.converted(lambda numbers: backend.cast(numbers * 1))
    return Fit(problem, model.paired(backend) if problem.real else model)


def _recurrence(values: Matrix, most: int, gap: float, backend: Arb) -> flint.acb_poly | None:
    """The orthogonal polynomials of these moments, up to the first whose misfit falls by `gap` bits, or the last.

    The misfits of the k-th polynomial q are Σ_i q_i·f(l + i), of which the first k vanish and are not kept.
    """
    x = flint.acb_poly([0, 1])
    polynomial, earlier, misfits, before = flint.acb_poly([1]), flint.acb_poly([]), values, None
    for _ in range(most):
        pivot = misfits[0].mid()
        if len(misfits) < 2 or pivot == 0:
            return None
        ratio = 0 if before is None else (pivot / before[0].mid()).mid()
        rest = misfits[1:] if before is None else misfits[1:] - before[1 : len(misfits)] * ratio
        shift = (rest[0].mid() / pivot).mid()
        polynomial, earlier = (x - shift) * polynomial - earlier * ratio, polynomial
        misfits, before = rest[1:] - misfits[1:-1] * shift, misfits
        sizes = backend.log2abs(objects(z.mid() for z in (pivot, *misfits[:2])))
        if sizes[1:].max() < sizes[0] - gap if len(misfits) else gap == np.inf:
            return flint.acb_poly([c.mid() for c in polynomial.coeffs()])
        if not len(misfits):
            break
    return None


def _nearest_sum(values: Matrix, variances: Matrix, polynomial: flint.acb_poly, backend: Arb) -> Matrix:
    """The squared polynomial annihilates a sum and all its small changes, so its shifts span the residuals."""
    square = backend.array((polynomial * polynomial).coeffs())
    shifts = backend.zeros(len(values) - len(square) + 1, len(values))
    for row in range(len(shifts)):
        shifts[row, row : row + len(square)] = square
    weighted = adjoint(shifts * variances, backend)
    factors = backend.solve(backend.matmul(shifts, weighted), backend.matmul(shifts, values[:, None]))
    return np.asarray(values - backend.matmul(weighted, factors)[:, 0])


def _terms(values: Matrix, polynomial: flint.acb_poly, bits: int) -> tuple[Matrix, Matrix]:
    """The roots, and the residues of the generating function at them."""
    rank, slope = polynomial.degree(), polynomial.derivative()
    try:
        nodes = [z.mid() for z in polynomial.roots(tol=flint.arb(2) ** -bits, maxprec=2 * flint.ctx.prec)]
    except ValueError:
        raise Undecided("the roots cannot be told apart") from None
    product = polynomial * flint.acb_poly([z.mid() for z in values[:rank][::-1]])
    numerator = flint.acb_poly(product.coeffs()[rank:])
    return objects(nodes), objects((numerator(z).mid() / slope(z).mid()).mid() for z in nodes)
