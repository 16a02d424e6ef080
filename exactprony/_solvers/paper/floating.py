"""The paper's route in floating point, where each rank of F_{n,k} is a decision."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..._algebra.quotient import degree_of
from ..._algebra.vandermonde import Monomials
from ..._arithmetic.inexact.floating import Scaling
from ..._arithmetic.protocol import Logs, Matrix, identity
from ..._base.indices import IndexSet, least_degree
from ..._theory.algorithm import Steps
from ..._theory.hankel import hankel_places
from ..inexact.floating_sum import FloatingSum
from ..inexact.observations import Observations
from ..inexact.pencil import noise_floor
from ..sums import Spectrum
from .transition import algorithm_2, completed, row_degree


def paper_steps(observations: Observations, rank: int, promised: int | None, found: Callable[[], FloatingSum]) -> Steps:
    """Algorithm 2 for a sum of `rank` terms.

    deg N is not known beforehand, so each value that the samples allow is tried until the ranks repeat at `rank`.
    Only if none does is `found` asked for a sum, to continue samples that fill no large enough simplex.
    """
    points, values, errors = observations.points, observations.values, observations.errors
    least = least_degree(points.dim, rank)
    for degree in range(least, min(max(rank, 1), (points.simplex_degree() + 1) // 2)):
        with suppress(ZeroDivisionError):
            return _with_degree(observations, points, values, errors, rank, promised, degree)
    known = found()
    degree = max(0, degree_of(known.hilbert_function))
    if points.simplex_degree() > 2 * degree:
        raise ZeroDivisionError(f"the ranks of F[n,k] do not repeat at {rank}")
    points, values = completed(
        points, values, 2 * degree + 1, lambda at: known.model.values(Monomials(at), known.backend)
    )
    supplied = points.indices[len(errors) :]
    sizes = known.model.column_sizes(supplied, known.backend) + known.backend.log2abs(known.model.weights)
    errors = np.concatenate([errors, np.maximum(sizes.max(axis=1, initial=-np.inf) + known.node_error, errors.min())])
    return replace(_with_degree(observations, points, values, errors, rank, promised, degree), supplied=len(supplied))


def _with_degree(
    observations: Observations,
    points: IndexSet,
    values: Matrix,
    errors: Logs,
    rank: int,
    promised: int | None,
    degree: int,
) -> Steps:
    backend, n = observations.backend, row_degree(points, degree, promised)
    places = hankel_places(points, n, degree + 1)
    if len(places) < rank:
        raise ZeroDivisionError("too few rows")
    scaling = Scaling.of(errors[places])
    matrix = backend.scaled(values[places], scaling)
    widest = backend.svd(matrix)
    # By interlacing, errors give no leading block a larger singular value than they give the whole matrix.
    floor = noise_floor(scaling, observations, widest.logs[0])
    cut = max(floor + 2, widest.logs[rank] + 1 if rank < len(widest.logs) else floor)
    if rank:
        cut = min(cut, widest.logs[rank - 1] - 1e-6)
    spectra: list[Spectrum] = []

    def kernel(block: NDArray[np.intp]) -> Matrix:
        width = block.shape[1]
        if width > matrix.shape[1]:
            raise ZeroDivisionError("deg N is larger")
        svd = widest if width == matrix.shape[1] else backend.svd(matrix[:, :width])
        found = min(rank, int((svd.logs > cut).sum()))
        logs = np.maximum(svd.logs, floor - 12) * math.log10(2)
        spectra.append(Spectrum((len(block), width), tuple(logs.tolist()), cut * math.log10(2), found))
        if found in (0, width):
            return identity(width, backend)[:, found:]
        return backend.unscaled_kernel(svd, found, scaling.columns[:width])

    steps = algorithm_2(points, values, backend, n, kernel)
    if len(steps.block.one) != rank:
        raise ZeroDivisionError("the ranks repeat too early")
    return replace(steps, spectra=tuple(spectra))
