"""The fit of Σ c·exp(ω·x) to values at any real points, where the unknowns are the frequencies themselves."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..._arithmetic.breakdown import Breakdown
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.protocol import Logs, Matrix
from ..._base.indices import Indices
from .fit import refined, with_nodes
from .layout import Layout
from .problem import Problem
from .reading import Reading


@dataclass(frozen=True)
class ExponentialFit:
    frequencies: Matrix
    coefficients: Matrix
    residuals: Matrix


class _Scattered(Layout):
    def __init__(self, points: Matrix, backend: Floating) -> None:
        super().__init__([backend.machine(points)[:, None]])
        self._exact = points[:, None]

    def exponents(self, rows: slice, backend: Floating) -> Matrix:
        return self._exact[rows] if backend.zeros(0, 0).dtype == object else self.indices[rows]

    def design(self, rows: slice, nodes: Matrix, orders: Indices, backend: Floating) -> Matrix:
        return backend.exp(self.exponents(rows, backend) * nodes.T)

    def combined(self, rows: slice, nodes: Matrix, orders: Indices, weights: Matrix, backend: Floating) -> Matrix:
        return backend.matmul(self.design(rows, nodes, orders, backend), weights[:, None])[:, 0]

    def log_moduli(self, nodes: Matrix, backend: Floating) -> Logs:
        return np.asarray(backend.machine(nodes).real / math.log(2))

    def moved(self, coordinates: Matrix, changes: Matrix) -> Matrix:
        return np.asarray(coordinates + changes)


def fit_exponentials(
    points: Matrix, values: Matrix, frequencies: Matrix, backend: Floating, steps: int | None = None
) -> ExponentialFit:
    """Lessen |values − sum| from these frequencies, in at most `steps` steps.

    For real values, real frequencies stay real and pairs conjugate. If the start itself has no coefficients, as when
    two frequencies are equal or a term overflows, they are all zero. Call it inside the back end's context.
    """
    errors, nothing = np.zeros(len(values)), np.full(len(values), -np.inf)
    layout, real, reading = _Scattered(points, backend), not backend.is_complex(values), Reading(math.inf, None, 0)
    problem = Problem((), layout, backend, values, 0, real, "estimated", errors, nothing, nothing, reading)
    try:
        fit = with_nodes(problem, frequencies[:, None])
    except Breakdown:
        return ExponentialFit(frequencies, backend.zeros(1, len(frequencies))[0], values)
    fit = refined(fit, steps=steps)
    return ExponentialFit(fit.model.nodes[:, 0], fit.model.weights, fit.residuals)
