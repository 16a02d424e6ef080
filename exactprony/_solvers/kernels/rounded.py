"""The route through generators in floating point. Sizes and errors are binary logarithms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..._algebra.eigenvalues import joint_eigenvalues
from ..._algebra.vandermonde import power_products
from ..._arithmetic.breakdown import Breakdown
from ..._arithmetic.inexact.floating import Scaling
from ..._arithmetic.protocol import Matrix
from ..._base.indices import Index, least_degree, simplex_size
from ..._ideals.generators import InfinitelyManyZeros, tables_of_generators
from ...errors import LimitExceeded, NotEnoughSamples, PrecisionError
from ..inexact.problem import Problem
from ..inexact.report import outcome_from_nodes
from ..options import Options
from ..spare import outnumber_parameters
from ..sums import Outcome
from ..verdict import verdict
from .windows import CLEAR_GAP, WIDEST, hankel_places, window_chains

_MOST_MONOMIALS = 300  # columns of a Macaulay matrix whose SVD takes a tenth of a second


def solve(problem: Problem, options: Options) -> Outcome:
    """The shortest sum on the zeros of a kernel that fits all samples. Raises NotEnoughSamples if there is none."""
    [chain] = window_chains([problem.points], WIDEST)
    # The kernel of the square window holds those of all narrower ones, and much wider ones have too few rows.
    square = min(problem.points.simplex_degree() // 2, len(chain) - 1)
    for window in chain[square : square + 2]:
        if (places := hankel_places(problem.points, window)).size:
            for reading in _with_each_error(problem, places):
                for rank, zeros in _zeros_of_kernel(reading, window, places, options.seed):
                    if outcome := _shortest_fit(reading, zeros, rank, options):
                        return outcome
    raise NotEnoughSamples("no kernel of the samples has finitely many zeros that fit. Measure a further degree.")


def _with_each_error(problem: Problem, places: NDArray[np.intp]) -> Iterator[Problem]:
    """The errors as they are known. If none were stated, also those that a clear gap in the singular values implies."""
    yield problem
    if not problem.stated:
        logs = np.maximum(problem.backend.svd(problem.values[places]).logs, problem.errors.max())
        drops = logs[:-1] - logs[1:]
        if drops.max(initial=0) > CLEAR_GAP and (level := logs[drops.argmax() + 1]) > problem.errors.max():
            # One singular value may lie well below the errors by chance: by a factor 16 in one case of twenty.
            yield problem.with_errors(np.full(len(problem), level + 4), "estimated")


def _zeros_of_kernel(
    problem: Problem, window: Sequence[Index], places: NDArray[np.intp], seed: int | None
) -> Iterator[tuple[int, Matrix]]:
    """The rank, and rough zeros: first as many as are to be expected, then as many as the errors let one count."""
    backend, scaling = problem.backend, Scaling.of(problem.errors[places])
    hankel = backend.scaled(problem.values[places], scaling)
    svd, dim, degree = backend.svd(hankel), len(window[0]), sum(window[-1])
    rank = int((svd.logs > scaling.threshold).sum())
    if not 0 < rank < min(places.shape) or svd.logs[rank - 1] - svd.logs[rank] < CLEAR_GAP:
        return  # values that fade into the errors leave no kernel whose zeros could be counted
    parts = (hankel[:, : simplex_size(dim, max(k, 0))] for k in (degree - 2, degree - 1))
    earlier, growth = np.diff([*((backend.svd(part).logs > scaling.threshold).sum() for part in parts), rank])
    # Without growth the moments are flat, and the pencil has seen their zeros. A steady growth below the degree
    # goes on for ever, by Gotzmann's persistence theorem: the zeros fill a curve.
    if not growth or growth == earlier < degree:
        return
    generators = [dict(zip(window, column)) for column in backend.unscaled_kernel(svd, rank, scaling.columns).T]
    error = svd.logs[rank] - svd.logs[rank - 1]  # as it is, not its bound: the fit to all samples judges the zeros
    expected = degree**dim if len(generators) == dim else rank  # Bézout's number, if they are so few
    last = dim * (degree - 1) + 2  # Macaulay's bound, and one more degree for the tables
    if len(generators) != dim:
        last = min(last, max(least_degree(dim, _MOST_MONOMIALS) - 1, degree + 1))
    for size in (expected, None):
        with suppress(InfinitelyManyZeros, PrecisionError, LimitExceeded, Breakdown):
            quotient = tables_of_generators(generators, dim, backend, error, size, last)
            if len(quotient.basis) >= rank:
                zeros = joint_eigenvalues(quotient.tables, backend, np.random.default_rng(seed))
                yield rank, _strongest_first(zeros, problem)


def _shortest_fit(problem: Problem, zeros: Matrix, rank: int, options: Options) -> Outcome | None:
    dim = problem.points.dim
    most = min(len(zeros), options.most_terms(dim) or len(zeros))
    for terms in range(max(rank, options.terms or 0), most + 1):  # a zero may carry no weight
        try:
            outcome = outcome_from_nodes(problem, zeros[:terms], options)
        except (PrecisionError, NotEnoughSamples):
            continue
        if outcome.status == "fitted":
            continue
        if problem.kind != "estimated":
            return outcome
        if outnumber_parameters(len(problem), terms, dim):
            return replace(outcome, status=verdict(outcome.sum, outcome.samples, outcome.residual, fits=False).status)
    return None


def _strongest_first(zeros: Matrix, problem: Problem) -> Matrix:
    """By the size of their terms in the sum that has them all."""
    backend = problem.backend
    columns = backend.unit_columns(power_products(zeros, problem.points.indices))[0]
    weights = backend.least_squares(columns, problem.values[:, None])[:, 0]
    return zeros[np.argsort(-backend.log2abs(weights))]
