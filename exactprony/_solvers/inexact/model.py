"""A floating-point exponential sum in the multi-indices, and how well it fits."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._algebra.vandermonde import Monomials
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.protocol import Logs, Matrix
from ..._base.indices import Indices
from .observations import Observations


def log_norm(logs: Logs) -> float:
    """log2 of the Euclidean norm of numbers given by their logarithms."""
    top = float(logs.max(initial=-np.inf))
    return top if not np.isfinite(top) else top + math.log2(np.exp2(2 * (logs - top)).sum()) / 2


@dataclass(frozen=True)
class Model:
    """Σ_k weights[k]·Π C(α_j, γ_j)·z_j^(α_j − γ_j), with z = nodes[owners[k]] and γ = orders[k]."""

    nodes: Matrix
    multiplicities: NDArray[np.int64]
    fixed: NDArray[np.bool_]  # for each coordinate: known beforehand, or exactly zero
    owners: NDArray[np.intp]
    orders: Indices
    weights: Matrix
    partners: NDArray[np.intp] | None = None  # for real data, the conjugate of each node

    @classmethod
    def of_simple(cls, nodes: Matrix, backend: Floating, known: int = 0) -> Model:
        """Simple nodes with zero weights. The first `known` are fixed."""
        fixed = np.repeat((np.arange(len(nodes)) < known)[:, None], nodes.shape[1], axis=1)
        orders, ones = np.zeros(nodes.shape, dtype=np.int64), np.ones(len(nodes), dtype=np.int64)
        return cls(nodes, ones, fixed, np.arange(len(nodes)), orders, backend.zeros(1, len(nodes))[0])

    @property
    def parameters(self) -> int:
        return len(self.weights) + int((~self.fixed).sum())

    def design(self, monomials: Monomials) -> Matrix:
        return monomials.confluent(self.nodes[self.owners], self.orders)

    def values(self, monomials: Monomials, backend: Floating) -> Matrix:
        plain = ~self.orders.any(axis=1)
        total = monomials.combine(self.nodes[self.owners[plain]], self.weights[plain], backend)
        if not plain.all():
            rest = monomials.confluent(self.nodes[self.owners[~plain]], self.orders[~plain])
            total = total + backend.matmul(rest, self.weights[~plain, None])[:, 0]
        return total

    def column_sizes(self, indices: Indices, backend: Floating) -> Logs:
        """About log2 of the entries of the design matrix, without their binomials."""
        moduli = np.maximum(backend.log2abs(self.nodes), -backend.bits)[self.owners]
        lowered = (np.where(moduli > -backend.bits, moduli, 0) * self.orders).sum(axis=1)
        return np.asarray(indices @ moduli.T - lowered, dtype=np.float64)

    def paired(self, backend: Floating) -> Model:
        """Match each node with its nearest conjugate, which may be itself, as real data demands."""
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
        return replace(self, partners=partners).symmetric(backend)

    def symmetric(self, backend: Floating) -> Model:
        """Round to the back end's numbers, and make conjugate nodes and weights exactly so."""
        if self.partners is None:
            return replace(self, nodes=backend.cast(self.nodes), weights=backend.cast(self.weights))
        starts = np.searchsorted(self.owners, np.arange(len(self.nodes)))
        columns = starts[self.partners[self.owners]] + np.arange(len(self.owners)) - starts[self.owners]

        def averaged(numbers: Matrix, mirror: NDArray[np.intp]) -> Matrix:
            if (mirror == np.arange(len(mirror))).all():
                return backend.cast(backend.real(numbers))
            return backend.cast((numbers + backend.conjugate(numbers)[mirror]) / 2)

        return replace(self, nodes=averaged(self.nodes, self.partners), weights=averaged(self.weights, columns))

    def converted(self, convert: Any) -> Model:
        return replace(self, nodes=convert(self.nodes), weights=convert(self.weights))


class Fit:
    """A model beside all samples: the check that every floating-point answer passes."""

    def __init__(self, observations: Observations, model: Model) -> None:
        backend = observations.backend
        self.observations, self.model = observations, model
        self.residuals = observations.values - model.values(observations.monomials, backend)
        self.sizes = np.nan_to_num(backend.log2abs(self.residuals), nan=np.inf, posinf=np.inf, neginf=-np.inf)
        self.cost = log_norm(self.sizes - observations.errors)  # what least squares minimises

    @property
    def rms(self) -> float:
        """log2 of the root mean square of the residuals, in units of their bounds."""
        return self.cost - math.log2(len(self.observations)) / 2

    def within(self, errors: Logs) -> bool:
        """Least squares leaves no more than the true sum would in the mean, but somewhat more at single samples."""
        misfits = self.sizes - errors
        return bool(log_norm(misfits) <= math.log2(1.1 * len(errors)) / 2 and misfits.max() <= math.log2(3))

    @cached_property
    def bounds(self) -> Logs:
        """The error bounds, raised where the terms are larger than their sum and so rounded more coarsely."""
        observations, model = self.observations, self.model
        if not len(model.weights) or observations.errors.min() > observations.rounding.max() + observations.bits / 2:
            return observations.errors
        sizes = model.column_sizes(observations.points.indices, observations.backend)
        sizes += observations.backend.log2abs(model.weights)
        largest = np.maximum(sizes.max(axis=1), -1e300)
        terms = largest + np.log2(np.exp2(sizes - largest[:, None]).sum(axis=1) + 0.5) + 1
        bounds: Logs = np.clip(
            terms + observations.rounding, observations.errors, observations.errors + observations.bits / 2
        )
        return bounds

    @cached_property
    def fits(self) -> bool:
        errors = self.observations.errors
        return self.within(errors) or (self.within(errors + self.observations.bits / 2) and self.within(self.bounds))

    @property
    def fits_closely(self) -> bool:
        """Whether no more samples are missed by more than their bound than the true sum's best fit would miss."""
        count, parameters = len(self.sizes), self.model.parameters
        excess = self.sizes - self.bounds - math.log2(1 + 2 * math.sqrt(parameters / count))
        return bool((excess > 0).sum() <= min(parameters, count // 8))

    @property
    def worst(self) -> int:
        return int((self.sizes - self.observations.errors).argmax())
