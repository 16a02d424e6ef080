"""A result in machine numbers, scaled so that it can be drawn whatever its size."""

from __future__ import annotations

import math

import flint
import numpy as np
from numpy.typing import NDArray

from .._base.indices import graded_order
from .._base.precision import working_bits
from .._base.values import Value
from .._samples.grid import Grid
from ..errors import PronyError
from .decimals import as_ball
from .records import Solved

Positions = NDArray[np.int64] | NDArray[np.float64]  # multi-indices, which need not be whole

_MOST_POINTS = 4000  # more would not be told apart in a picture
CLOSE_VIEW = 400
_MACHINE_RANGE = 250.0  # in natural logarithms


def _log(number: Value) -> complex:
    ball = as_ball(number).mid()
    return complex(-math.inf) if ball == 0 else complex(flint.acb(ball).log())


def _exp(logs: NDArray[np.complex128], shift: float = 0.0) -> NDArray[np.complex128]:
    with np.errstate(all="ignore"):
        return np.exp(logs.real - shift) * np.exp(1j * logs.imag)  # type: ignore[no-any-return]


def _is_real(numbers: NDArray[np.complex128]) -> bool:
    return bool((np.abs(numbers.imag) <= 1e-13 * np.abs(numbers)).all())


class Curves:
    """All values are divided by 10**`decades`. `indices` are those of the samples that are drawn."""

    def __init__(self, solved: Solved) -> None:
        samples, found = solved.samples, solved.sum
        if found.modulus:
            raise PronyError("residues modulo a prime cannot be drawn. The worked solution (explain) shows them.")
        if found.parameters or any(getattr(x, "free_symbols", ()) for x in (*samples.origin, *samples.step)):
            raise PronyError("a sum with symbols cannot be drawn. Give the symbols values.")
        self.solved, self.dim = solved, samples.dim
        self.places = graded_order(samples.indices)
        if len(samples) > _MOST_POINTS:  # the start stays whole, for a close view of fast waves
            spread = np.linspace(CLOSE_VIEW, len(samples) - 1, _MOST_POINTS - CLOSE_VIEW).astype(int)
            self.places = np.concatenate([self.places[:CLOSE_VIEW], self.places[spread]])
        self.indices = samples.indices[self.places]
        with working_bits(64):
            self.origin, self.step = (
                np.array([float(as_ball(x).real) for x in axes]) for axes in (samples.origin, samples.step)
            )
            logs = np.array([_log(samples.data[place]) for place in self.places])
            terms = found.on_grid(Grid.of(self.dim)).terms()
            self.node_logs = np.array([list(map(_log, term.node)) for term in terms], complex)
            self.node_logs = self.node_logs.reshape(len(terms), self.dim)
            self._summands = [
                (node, order, _log(amplitude))
                for node, term in zip(self.node_logs, terms)
                for order, amplitude in term.amplitudes.items()
            ]
        largest = logs.real.max()
        self.decades = round(largest / math.log(10)) if _MACHINE_RANGE < abs(largest) < math.inf else 0
        self.values = _exp(logs, self.decades * math.log(10))
        self.nodes = _exp(self.node_logs)
        self.real, self.real_nodes = _is_real(self.values), _is_real(self.nodes)

    def coordinates(self, positions: Positions, axis: int) -> NDArray[np.float64]:
        return self.origin[axis] + positions * self.step[axis]  # type: ignore[no-any-return]

    def at(self, positions: Positions) -> NDArray[np.complex128]:
        """The sum at each row α, which need not be whole."""
        total = np.zeros(len(positions), complex)
        with np.errstate(all="ignore"):
            for node, order, amplitude in self._summands:
                zero = np.isinf(node.real)
                term = _exp(amplitude + positions[:, ~zero] @ node[~zero], self.decades * math.log(10))
                for alpha, k, is_zero in zip(positions.T, order, zero):
                    if is_zero:
                        term = np.where(alpha == k, term, 0)
                    for j in range(0 if is_zero else k):
                        term *= (alpha - j) / (j + 1)
                total += term
        return total

    def misfits(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """log10 of each residual and of its sample's error bound, in the result's own precision."""
        found = self.solved.fitted
        assert found is not None
        return found.log_residuals[self.places] * math.log10(2), found.log_errors[self.places] * math.log10(2)
