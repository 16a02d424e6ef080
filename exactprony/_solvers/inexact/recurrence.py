"""Prony's own method, for one variable in Arb: quadratic time where an SVD in long numbers takes cubic.

It is unstable, so it runs with more digits, and its answer counts only if it fits.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import flint
import numpy as np

from ..._arithmetic.breakdown import Undecided
from ..._arithmetic.inexact.arb import Arb
from ..._arithmetic.inexact.float64 import finite
from ..._arithmetic.protocol import Matrix, adjoint, objects
from .elimination import Covariance
from .model import Fit, Model
from .problem import Problem

_LOSS = 2  # bits for each sample; the moments of an interval lose 1.3
_FLOAT64_RANGE = 900  # bits
_GAP = 0.25  # of the samples' bits: a fall of the recurrence's misfit that no further term would cause
_LEAST_GAP = 32  # bits
_MOST_SPARE = 400  # samples; with more, their normal equations cost as much as the SVD


def _applies(problem: Problem) -> bool:
    layout = problem.layout
    return isinstance(problem.backend, Arb) and layout.dim == len(layout.parts) == 1 and layout.density == 1


def by_recurrence(problem: Problem, most: int, interpolate: bool) -> Fit | None:
    """The least-squares sum to first order, if the samples obey a recurrence of order at most `most`.

    With `interpolate`, that order may be half their number.
    """
    layout, backend = problem.layout, problem.backend
    if not _applies(problem):
        return None
    order, wide = np.argsort(layout.indices[:, 0]), _wide(problem)
    values, gap = problem.values[order], max(_GAP * -float(np.median(problem.errors)), _LEAST_GAP)
    with wide.context():
        try:
            found = _recurrence(values, most, gap, interpolate, wide)
            rank = len(found.shifts)
            if len(values) - 2 * rank > _MOST_SPARE:
                return None
            if len(values) > 2 * rank:
                values = _nearest_sum(values, wide.exp2(2 * np.round(problem.errors[order])), found.polynomial, wide)
                found = _recurrence(values[: 2 * rank], most, np.inf, True, wide)
            nodes = _roots(found, backend.bits)
        except Undecided:
            return None
        product = found.polynomial * flint.acb_poly([z.mid() for z in values[:rank][::-1]])
        numerator, slope = flint.acb_poly(product.coeffs()[rank:]), found.polynomial.derivative()
        weights = objects(numerator(z).mid() / slope(z).mid() for z in nodes)  # the generating function's residues
    model = replace(Model.of_simple(nodes[:, None], backend), weights=weights)
    model = model.converted(lambda numbers: backend.cast(numbers * 1))
    return Fit(problem, model.paired(backend) if problem.real else model)


def _wide(problem: Problem) -> Arb:
    return Arb(problem.backend.bits + _LOSS * len(problem))


@dataclass(frozen=True)
class _Recurrence:
    """The last of the polynomials q_(k+1) = (x − shifts[k])·q_k − ratios[k]·q_(k−1)."""

    polynomial: flint.acb_poly
    shifts: list[complex]
    ratios: list[complex]


def _recurrence(values: Matrix, most: int, gap: float, interpolate: bool, backend: Arb) -> _Recurrence:
    """The orthogonal polynomials of these moments, up to the first whose misfit falls by `gap` bits, or the last.

    The misfits of the k-th polynomial q are Σ_i q_i·f(l + i), of which the first k vanish and are not kept.
    """
    x, shifts, ratios = flint.acb_poly([0, 1]), list[complex](), list[complex]()
    polynomial, earlier, misfits, before = flint.acb_poly([1]), flint.acb_poly([]), values, None
    while len(shifts) < most and len(misfits) >= 2 and (pivot := misfits[0].mid()) != 0:
        ratio = 0 if before is None else (pivot / before[0].mid()).mid()
        rest = misfits[1:] if before is None else misfits[1:] - before[1 : len(misfits)] * ratio
        shift = (rest[0].mid() / pivot).mid()
        polynomial, earlier = (x - shift) * polynomial - earlier * ratio, polynomial
        misfits, before = rest[1:] - misfits[1:-1] * shift, misfits
        shifts.append(complex(shift))
        ratios.append(complex(ratio))
        sizes = backend.log2abs(objects(z.mid() for z in (pivot, *misfits[:2])))
        if sizes[1:].max() < sizes[0] - gap if len(misfits) else interpolate:
            return _Recurrence(flint.acb_poly([c.mid() for c in polynomial.coeffs()]), shifts, ratios)
    raise Undecided("no recurrence shows")


def _nearest_sum(values: Matrix, variances: Matrix, polynomial: flint.acb_poly, backend: Arb) -> Matrix:
    """The squared polynomial annihilates a sum and all its small changes, so its shifts span the residuals."""
    square = backend.array((polynomial * polynomial).coeffs())
    shifts = backend.zeros(len(values) - len(square) + 1, len(values))
    for row in range(len(shifts)):
        shifts[row, row : row + len(square)] = square
    weighted = adjoint(shifts * variances, backend)
    factors = backend.solve(backend.matmul(shifts, weighted), backend.matmul(shifts, values[:, None]))
    return np.asarray(values - backend.matmul(weighted, factors)[:, 0])


def _roots(found: _Recurrence, bits: int) -> Matrix:
    """Newton steps from the eigenvalues of the Jacobi matrix, which float64 often resolves; else FLINT's own search."""
    polynomial, slope, beside = found.polynomial, found.polynomial.derivative(), np.sqrt(np.array(found.ratios[1:]))
    rough = np.linalg.eigvals(finite(np.diag(found.shifts) + np.diag(beside, 1) + np.diag(beside, -1)))
    room = (np.abs(rough - rough[:, None]) + np.diag(np.full(len(rough), np.inf))).min(axis=1)
    nodes = objects(map(flint.acb, rough.tolist()))
    for _ in range(bits.bit_length()):
        steps = objects((polynomial(z).mid() / slope(z).mid()).mid() for z in nodes)
        lengths = Arb(bits).log2abs(steps / nodes)
        if not (np.exp2(lengths) * np.abs(rough) < room / len(rough)).all():
            break
        nodes = objects(z.mid() for z in nodes - steps)
        if lengths.max() < -0.75 * bits:
            return nodes
    try:
        return objects(z.mid() for z in polynomial.roots(tol=flint.arb(2) ** -bits, maxprec=2 * flint.ctx.prec))
    except ValueError:
        raise Undecided("the roots cannot be told apart") from None


def interpolation_covariance(fit: Fit) -> Covariance | None:
    """For a sum with no sample to spare, as a Gauss rule is: the Jacobian's inverse holds Hermite's polynomials."""
    problem, model = fit.problem, fit.model
    if not _applies(problem) or fit.spare or model.fixed.any() or model.terms > len(model.nodes) or not fit.fits:
        return None
    wide, x = _wide(problem), flint.acb_poly([0, 1])
    with wide.context():
        whole, of_weights, of_nodes = flint.acb_poly.from_roots(list(model.nodes[:, 0])), [], []
        for z, weight in zip(model.nodes[:, 0], model.weights):
            others = flint.acb_poly([c.mid() for c in (whole // (x - z)).coeffs()])
            height = others(z).mid()
            if height == 0 or z == 0 or weight == 0:
                raise Undecided("the terms cannot be told apart")
            square = others * others * (1 / height**2)
            of_weights.append((1 - (x - z) * (2 * others.derivative()(z).mid() / height)) * square)
            of_nodes.append((x - z) * square * (1 / (weight * z)))
        places = problem.layout.indices[:, 0].tolist()
        rows = np.array([[complex(row[k]) for k in places] for row in of_weights + of_nodes])
    with np.errstate(all="ignore"):
        rows = rows * np.exp2(problem.errors - problem.errors.max())
        tops = np.abs(rows).max(axis=1)
        norms = np.linalg.norm(rows / tops[:, None], axis=1) * tops
    if not (np.isfinite(norms) & (norms > 0)).all() or np.ptp(problem.errors) > _FLOAT64_RANGE:
        return None
    return Covariance(np.log2(norms) + problem.errors.max(), rows / norms[:, None])
