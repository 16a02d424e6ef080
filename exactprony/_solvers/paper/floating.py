"""Algorithm 2 in floating point, where each rank of F_{n,k} is a decision. Sizes are binary logarithms."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..._algebra.quotient import degree_of
from ..._algebra.vandermonde import Monomials
from ..._arithmetic.breakdown import Breakdown
from ..._arithmetic.inexact.floating import Scaling
from ..._arithmetic.protocol import Logs, Matrix
from ..._base.indices import IndexSet, Indices, least_degree, simplex_size
from ..._base.limits import limit
from ..._samples.samples import SampleSet
from ..._theory.algorithm import Measurements, Run, algorithm_2
from ..._theory.hankel import Places, hankel_places
from ..._theory.perturbation import Spectrum, thresholded_kernel
from ...errors import InconsistentSamples, NotEnoughSamples, PrecisionError, PronyError
from ..inexact.floating_sum import FloatingSum
from ..inexact.problem import Problem, problem_of
from ..inexact.report import outcome_from_tables
from ..options import Options
from ..sums import ExponentialSum, Outcome
from .guesses import rising, widest_guess

_MOST_ROWS = 512  # more rows average more noise away, but slowly, and the fit to all samples does the rest
_GAP = 3  # a fall by a factor of 8, which neighbouring singular values of noise show only at their very end
_FEW_SAMPLES = 12  # so few can only be meant for interpolation


@dataclass(frozen=True)
class Rounded:
    """A problem's samples, perhaps with more beside them, and their errors."""

    problem: Problem
    points: IndexSet
    values: Matrix
    errors: Logs

    @classmethod
    def of(cls, problem: Problem) -> Rounded:
        return cls(problem, problem.points, problem.values, problem.errors)

    def measurements(self, most: float = math.inf, common: Scaling | None = None) -> Measurements:
        """Each matrix is judged by its own errors, or else by the scaling and threshold of a wider one."""

        def kernel(places: Places) -> tuple[Matrix, Spectrum]:
            within = common is not None and places.shape[1] <= len(common.columns)
            scaling = common if common and within else Scaling.of(self.errors[places])
            scaling = replace(scaling, columns=scaling.columns[: places.shape[1]])
            return thresholded_kernel(self.values[places], scaling, self.problem.backend, most)

        return Measurements(self.points, self.problem.rescaled(self.values, 1), self.problem.backend, kernel)


def measurements(samples: SampleSet, options: Options, bits: int) -> Measurements:
    problem = problem_of(samples, options, context_bits=bits)
    with problem.backend.context():
        return Rounded.of(problem).measurements(math.inf if options.bound is None else options.bound)


class Window:
    """F_{n,top}, whose singular values set one threshold for all of F_{n,0}, ..., F_{n,top}.

    By interlacing, errors give no leading block a larger singular value than they give the whole.
    """

    def __init__(self, samples: Rounded, n: int, top: int) -> None:
        self.samples, self.n, self.top = samples, n, top
        places, backend = hankel_places(samples.points, n, top), samples.problem.backend
        self.scaling = Scaling.of(samples.errors[places])
        logs = backend.svd(backend.scaled(samples.values[places], self.scaling)).logs
        # Errors of random signs have a norm near that of their longest row or column, and most are below their bounds.
        typical = self.scaling.threshold - math.log2(min(places.shape)) / 2 - samples.problem.slack
        self.floor = max(typical, logs[0] - backend.bits)
        self.logs = np.maximum(logs, self.floor)
        self.certain = int((logs > self.scaling.threshold).sum())

    def gap(self) -> int | None:
        """The rank before the steepest fall, if the values after it are as level as those of noise."""
        if len(self.logs) < 4:
            return None
        falls = -np.diff(self.logs[:-2])
        rank = int(falls.argmax()) + 1
        level = self.logs[rank] - self.logs[(rank + len(self.logs)) // 2] < falls[rank - 1] / 2 + 1
        return rank if falls[rank - 1] > _GAP and level else None

    def measurements(self, rank: int) -> Measurements:
        """With the threshold at which this matrix has that rank."""
        threshold = self.logs[rank:].max(initial=self.floor) + 1
        if 0 < rank <= len(self.logs):
            threshold = min(threshold, (self.logs[rank - 1] + threshold - 1) / 2)
        return self.samples.measurements(rank, replace(self.scaling, threshold=threshold))


def continued_window(found: ExponentialSum, n: int, indices: Indices) -> Window:
    """A continued value has the nodes' error, in proportion to its largest term."""
    assert isinstance(found, FloatingSum) and found.problem is not None
    problem, backend, model = found.problem, found.backend, found.model
    samples = Rounded.of(problem)
    if len(indices):
        sizes = (model.column_sizes(indices, backend) + backend.log2abs(model.weights)).max(axis=1, initial=-np.inf)
        samples = Rounded(
            problem,
            IndexSet(np.vstack([problem.points.indices, indices])),
            np.concatenate([problem.values, model.values(Monomials(indices), backend)]),
            np.concatenate([problem.errors, np.maximum(sizes + found.node_error, problem.errors.min())]),
        )
    return Window(samples, n, degree_of(found.hilbert_function) + 1)


def attempt(window: Window, rank: int, options: Options, seen: set[tuple[int, ...]] | None = None) -> Outcome | None:
    """The checked sum, if the ranks repeat at `rank` within the window, in a way that has not been `seen`."""
    with suppress(Breakdown, PrecisionError):
        run = Run.of(algorithm_2(window.measurements(rank), window.n, lambda block: block.tables))
        last, seen = run.steps[-1], set() if seen is None else seen
        if run.answer is not None and last.basis.ranks[-1] == rank and last.basis.ranks not in seen:
            seen.add(last.basis.ranks)
            outcome = outcome_from_tables(window.samples.problem, run.answer, options)
            return replace(outcome, basis=last.basis, spectrum=last.spectrum)
    return None


def _windows(samples: Rounded, options: Options, tall: bool) -> Iterator[Window]:
    """Wider and wider ones, with the caller's n, or the least n that could do, or with `tall` many rows."""
    dim, reach = samples.points.dim, samples.points.simplex_degree()
    bounds = (widest_guess(reach), options.degree, options.bound and options.bound - 1)
    last = min(bound for bound in bounds if bound is not None)
    for degree in rising(min(least_degree(dim, options.terms or 0), last), last, 1 / 8):
        n = max(degree + 1, least_degree(dim, _MOST_ROWS) - 1) if tall else degree + 1
        window = Window(samples, min(n if options.degree is None else options.degree, reach - degree - 1), degree + 1)
        yield window
        if window.certain > max(limit("terms"), options.most_terms(dim) or 0):
            return


def _is_possible(rank: int, window: Window, options: Options) -> bool:
    """Whether the ranks can repeat there, and the caller can want a sum so long."""
    problem, dim = window.samples.problem, window.samples.points.dim
    most = options.most_terms(dim)
    wanted = most is not None or len(problem) > rank * (dim + 1) or len(problem) <= _FEW_SAMPLES or problem.stated
    return wanted and rank <= min(simplex_size(dim, min(window.n, window.top - 1)), rank if most is None else most)


def solve(problem: Problem, options: Options) -> Outcome:
    """Raise n until the sum fits all samples within their errors.

    Where none does and no errors were stated, the samples are noisy: the best fit is returned that has the given
    number of terms, or as many as stand out from the noise in the widest window.
    """
    samples, window = Rounded.of(problem), None
    fitted: dict[int, Outcome] = {}
    for tall in (False, True) if options.degree is None else (False,):
        seen: set[tuple[int, ...]] = set()
        for window in _windows(samples, options, tall):
            ranks = [options.terms] if options.terms is not None else dict.fromkeys([window.certain, window.gap()])
            for rank in ranks:
                if rank is None or not _is_possible(rank, window, options):
                    continue
                if outcome := attempt(window, rank, options, seen):
                    if outcome.status != "fitted":
                        return outcome
                    # Where the window shows no noise, a fit without a correct digit has failed for another reason.
                    if window.certain > rank or outcome.sum.node_error < -1:
                        fitted[rank] = min(fitted.get(rank, outcome), outcome, key=lambda found: found.residual)
    if window and not problem.stated and (rank := options.terms or window.gap()) in fitted:
        return fitted[rank]
    raise _refusal(window, options)


def _refusal(window: Window | None, options: Options) -> PronyError:
    if window is None:
        return NotEnoughSamples("Algorithm 2 needs all samples of degree 0 and 1 at least. Measure those.")
    matrix, most = f"F[{window.n},{window.top}]", options.most_terms(window.samples.points.dim)
    if most is not None and window.certain > most:
        return InconsistentSamples(
            f"{matrix} has rank {window.certain} or more, above what {options.promise} allows. "
            "Raise that bound, or state the samples' errors with noise=."
        )
    if window.certain == len(window.logs) or (options.terms or 0) >= len(window.logs):
        return NotEnoughSamples(
            f"the ranks of the Hankel matrices have not repeated by {matrix}. Measure up to a higher degree, "
            "or use method='auto'.",
            least_terms=window.certain,
        )
    return PrecisionError(
        f"Algorithm 2 finds no sum that fits at this precision; {matrix} has rank {window.certain} or more. "
        "Give more digits, or use method='auto', which loses fewer."
    )
