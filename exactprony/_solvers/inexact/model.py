"""A floating-point exponential sum in the multi-indices, and how well it fits."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..._algebra.vandermonde import Monomials
from ..._arithmetic.inexact.float64 import FLOAT64
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.protocol import Logs, Matrix
from ..._base.indices import Indices
from ..._base.lazy import cached_property
from .layout import confluent_sum
from .problem import Problem

# Least squares leaves no more than the true sum would in the mean, but somewhat more at single samples.
_MEAN_SQUARE_MISFIT = 1.1
_WORST_MISFIT = 3
GREATEST_GROWTH = 900  # bits over all samples; float64 can still weigh such a term


def log_norm(logs: Logs) -> float:
    """log2 of the Euclidean norm of numbers given by their logarithms."""
    top = float(logs.max(initial=-np.inf))
    return top if not math.isfinite(top) else top + math.log2(np.exp2(2 * (logs - top)).sum()) / 2


def log_rms(logs: Logs) -> float:
    return log_norm(logs) - math.log2(len(logs)) / 2


@dataclass(frozen=True)
class Model:
    """Σ_k weights[k]·Π C(α_j, γ_j)·z_j^(α_j − γ_j), with z = nodes[owners[k]] and γ = orders[k].

    Several signals share all but the weights, which follow one another signal by signal.
    """

    nodes: Matrix
    multiplicities: NDArray[np.int64]
    fixed: NDArray[np.bool_]  # for each coordinate: known beforehand, or exactly zero
    owners: NDArray[np.intp]
    orders: Indices
    weights: Matrix
    partners: NDArray[np.intp] | None = None  # for real data, the conjugate of each node

    @classmethod
    def of_simple(cls, nodes: Matrix, backend: Floating, fixed: NDArray[np.bool_] | None = None) -> Model:
        """Simple nodes with zero weights."""
        fixed = np.zeros(nodes.shape, dtype=bool) if fixed is None else fixed
        orders, ones = np.zeros(nodes.shape, dtype=np.int64), np.ones(len(nodes), dtype=np.int64)
        return cls(nodes, ones, fixed, np.arange(len(nodes)), orders, backend.zeros(1, len(nodes))[0])

    @property
    def terms(self) -> int:
        return int(self.multiplicities.sum())

    @property
    def parameters(self) -> int:
        return len(self.weights) + int((~self.fixed).sum())

    @property
    def starts(self) -> NDArray[np.intp]:
        """The first column of each node."""
        return np.searchsorted(self.owners, np.arange(len(self.nodes)))

    @property
    def by_signal(self) -> Matrix:
        return self.weights.reshape(-1 if len(self.owners) else 1, len(self.owners))

    @property
    def mirror(self) -> NDArray[np.intp]:
        """For real data, the conjugate of each column."""
        assert self.partners is not None
        return self.starts[self.partners[self.owners]] + np.arange(len(self.owners)) - self.starts[self.owners]

    def signal(self, number: int) -> Model:
        return replace(self, weights=self.weights[number * len(self.owners) : (number + 1) * len(self.owners)])

    def values(self, monomials: Monomials, backend: Floating) -> Matrix:
        """Of a single signal."""
        return confluent_sum(monomials, self.nodes[self.owners], self.orders, self.weights, backend)

    def column_sizes(self, indices: Indices, backend: Floating, moduli: Logs | None = None) -> Logs:
        """About log2 of the entries of the design matrix, without their binomials. `moduli` are log2 |z|."""
        moduli = np.maximum(backend.log2abs(self.nodes), -backend.bits) if moduli is None else moduli
        moduli = moduli[self.owners]
        lowered = (np.where(moduli > -backend.bits, moduli, 0) * self.orders).sum(axis=1)
        return np.asarray(indices @ moduli.T - lowered, dtype=np.float64)

    def paired(self, backend: Floating) -> Model:
        """Make the sum real, as real data demands."""
        return replace(self, partners=self.conjugates(backend)).symmetric(backend)

    def conjugates(self, backend: Floating) -> NDArray[np.intp]:
        """Match each node with its nearest conjugate, which may be itself."""
        count = len(self.nodes)
        gaps = backend.log2abs(self.nodes[:, None] - backend.conjugate(self.nodes)[None])
        sizes = np.maximum(backend.log2abs(self.nodes).max(axis=0, initial=-np.inf), -backend.bits)
        distances = (gaps - sizes).max(axis=2, initial=-np.inf)
        kinds = [
            (m, *self.fixed[t], self.orders[self.owners == t].tobytes()) for t, m in enumerate(self.multiplicities)
        ]
        partners = np.full(count, -1)
        for place in np.argsort(distances, axis=None, kind="stable").tolist():
            first, second = divmod(place, count)
            if partners[first] < 0 and partners[second] < 0 and kinds[first] == kinds[second]:
                partners[first], partners[second] = second, first
                if partners.min() >= 0:
                    break
        return partners

    def symmetric(self, backend: Floating) -> Model:
        """Round to the back end's numbers, and make conjugate nodes and weights exactly so."""
        if self.partners is None:
            return self.converted(backend.cast)
        if (self.partners == np.arange(len(self.partners))).all():
            return self.converted(lambda numbers: backend.cast(backend.real(numbers)))
        nodes = (self.nodes + backend.conjugate(self.nodes)[self.partners]) / 2
        weights = (self.by_signal + backend.conjugate(self.by_signal)[:, self.mirror]) / 2
        return replace(self, nodes=backend.cast(nodes), weights=backend.cast(weights.ravel()))

    def converted(self, convert: Callable[[Matrix], Matrix]) -> Model:
        return replace(self, nodes=convert(self.nodes), weights=convert(self.weights))


class Fit:
    """A model beside all samples: the check that every floating-point answer passes."""

    def __init__(self, problem: Problem, model: Model, residuals: Matrix | None = None) -> None:
        self.problem, self.model = problem, model
        if residuals is None:
            layout, nodes = problem.layout, model.nodes[model.owners]
            sums = [
                layout.combined(part, nodes, model.orders, weights, problem.backend)
                for part, weights in zip(layout.parts, model.by_signal if len(nodes) else ())
            ]
            residuals = problem.values - np.concatenate(sums) if sums else problem.values
        self.residuals = residuals
        self.sizes = problem.backend.log2abs(residuals)
        self.sizes[np.isnan(self.sizes)] = np.inf
        self.cost = log_norm(self.sizes - problem.errors)  # what least squares minimises

    def under(self, problem: Problem) -> Fit:
        """The same sum beside the same samples, with other errors."""
        return Fit(problem, self.model, self.residuals)

    @property
    def rms(self) -> float:
        """log2 of the root mean square of the residuals, in units of their errors."""
        return self.cost - math.log2(len(self.problem)) / 2

    @property
    def spare(self) -> int:
        return len(self.problem) - self.model.parameters

    @property
    def worst(self) -> int:
        return int((self.sizes - self.problem.errors).argmax())

    @property
    def normalised(self) -> Matrix:
        """The weighted residuals in float64, scaled to norm 1."""
        backend, logs = self.problem.backend, self.cost + self.problem.errors
        residuals = backend.machine(self.residuals * backend.exp2(-np.round(logs))) * np.exp2(np.round(logs) - logs)
        return np.asarray(residuals.real if self.problem.real and self.model.partners is not None else residuals)

    def column_sizes(self, rows: slice) -> Logs:
        layout, backend = self.problem.layout, self.problem.backend
        return self.model.column_sizes(layout.indices[rows], backend, layout.log_moduli(self.model.nodes, backend))

    def within(self, bounds: Logs) -> bool:
        misfits = self.sizes - bounds
        return log_rms(misfits) <= math.log2(_MEAN_SQUARE_MISFIT) / 2 and misfits.max() <= math.log2(_WORST_MISFIT)

    @cached_property
    def term_sizes(self) -> Logs:
        """log2 of about Σ |c·z^α| at each sample, and no less."""
        layout, backend = self.problem.layout, self.problem.backend
        totals = []
        for part, weights in zip(layout.parts, self.model.by_signal):
            for rows in layout.chunks(part):
                sizes = self.column_sizes(rows) + backend.log2abs(weights)
                largest = np.maximum(sizes.max(axis=1), -1e300)
                totals.append(largest + np.log2(np.exp2(sizes - largest[:, None]).sum(axis=1) + 0.5))
        return np.concatenate(totals)

    @cached_property
    def bounds(self) -> Logs:
        """The errors, raised where the terms are larger than their sum and so rounded more coarsely."""
        problem = self.problem
        reach = problem.bits / 2  # terms that cancel more than half the digits are an artefact of the fit
        if not len(self.model.weights) or problem.errors.min() > problem.rounding.max() + reach:
            return problem.errors
        return np.clip(self.term_sizes + 1 + problem.rounding, problem.errors, problem.errors + reach)

    @cached_property
    def fits(self) -> bool:
        """Whether the residuals are within the errors, taken as bounds."""
        errors = self.problem.errors
        return self.within(errors) or (self.within(errors + self.problem.bits / 2) and self.within(self.bounds))

    @property
    def runs_away(self) -> bool:
        """Whether a growing term shows at the top degree alone, so that its node may be anywhere out to infinity."""
        problem, model = self.problem, self.model
        far = (problem.backend.log2abs(model.nodes) > 1) & ~model.fixed
        far = far[model.owners].any(axis=1) & (model.multiplicities == 1)[model.owners]
        if not far.any():
            return False
        degrees, shown = problem.layout.indices.sum(axis=1), np.zeros(len(far), dtype=bool)
        errors = problem.errors + (0 if problem.bounded else max(self.rms, 0) + 1)
        for part, weights in zip(problem.layout.parts, model.by_signal):
            sizes = self.column_sizes(part) + problem.backend.log2abs(weights)
            shown |= (sizes > errors[part, None] + 1)[degrees[part] < degrees.max()].any(axis=0)
        if not problem.bounded and problem.backend is FLOAT64:  # there the range stops it short of infinity
            shown &= self.column_sizes(slice(None)).max(axis=0) < GREATEST_GROWTH - 1
        return bool((far & ~shown).any())
