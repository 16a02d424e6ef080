"""What a result says of measured data, as plain records."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._arithmetic.protocol import Logs
from .model import Model


@dataclass(frozen=True)
class Mode:
    """One oscillation or decay, amplitude·exp(−decay·x)·cos(2π·frequency·x + phase).

    In real data a mode is a real term or a conjugate pair, and its frequency is not negative. In complex data it is
    one term, amplitude·exp(−decay·x)·exp(i·(2π·frequency·x + phase)). The numbers are floats or mpf, like the result's.

    Attributes
    ----------
    frequency
        In cycles per unit of x, at most half a cycle per step.
    decay
        Per unit of x; negative for a growth, and infinite for a node at 0.
    damping_ratio
        decay / √(decay² + (2π·frequency)²): 0 if undamped or constant, 1 for a pure decay.
    amplitude, phase
        At x = 0. The amplitude is not negative, and the phase is in radians, from −π to π.

    Examples
    --------
    >>> import numpy as np
    >>> from exactprony import prony
    >>> t = np.arange(50) / 100
    >>> [mode] = prony(3 * np.exp(-2 * t) * np.cos(2 * np.pi * 5 * t), step=0.01).modes
    >>> round(mode.frequency, 9), round(mode.decay, 9), round(mode.amplitude, 9)
    (5.0, 2.0, 3.0)
    """

    frequency: Any
    decay: Any
    damping_ratio: Any
    amplitude: Any
    phase: Any


@dataclass(frozen=True)
class Uncertainties:
    """One standard deviation of each parameter of an inexact result, in the result's own shapes.

    For a complex parameter that is √E|error|². They come from the fit's Jacobian, so they assume that the number of
    terms is right, that the samples' errors are independent, and that they are small against the parameters.

    Attributes
    ----------
    nodes, frequencies : tuple of tuple
        0 for a known node. A coordinate that is 0 has None for its frequency.
    coefficients : tuple
        At a multiple node, a dict from each order γ to the deviation of the factor of Π C(α_j, γ_j), where α counts
        the steps from the grid's origin.
    modes : tuple of Mode
        The deviations of `modes`, row by row; empty where a result has no modes.

    Examples
    --------
    >>> import numpy as np
    >>> from exactprony import prony
    >>> values = 0.9 ** np.arange(30) + np.random.default_rng(0).normal(0, 0.01, 30)
    >>> round(prony(values, sigma=0.01).uncertainties.nodes[0][0], 4)
    0.0009
    """

    nodes: tuple[tuple[Any, ...], ...]
    frequencies: tuple[tuple[Any, ...], ...]
    coefficients: tuple[Any, ...]
    modes: tuple[Mode, ...]


@dataclass(frozen=True)
class Deviations:
    """Binary logarithms of standard deviations, in the model's order and the problem's scale."""

    sigma: float  # of the samples
    coordinates: Logs  # relative, a row for each node
    weights: Logs  # of the coefficients at x = 0, carried back to the grid's origin like the weights
    polar: Logs  # for simple nodes in one variable, relative: |z|, arg z, arg log z, |c| and arg c

    def in_order(self, model: Model, order: list[int], scale: int) -> Deviations:
        """With the terms in this order, and in the samples' own scale."""
        columns = np.argsort(np.argsort(order)[model.owners], kind="stable")
        return Deviations(self.sigma + scale, self.coordinates[order], self.weights[columns] + scale, self.polar[order])


@dataclass(frozen=True)
class Accuracy:
    """Binary logarithms of the worst relative errors."""

    nodes: float
    overall: float
    deviations: Deviations | None = None

    @property
    def digits(self) -> float:
        return max(0.0, math.floor(-10 * self.overall * math.log10(2)) / 10) if self.overall < 0 else 0.0
