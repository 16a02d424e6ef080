"""A sum's terms as modes, and its deviations as uncertainties, in the result's own numbers."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, Protocol

import mpmath

from ..._arithmetic.inexact.balls import to_ball
from ..._base.indices import Index
from ..._base.precision import working_bits
from ..._base.values import midpoint
from ..._samples.grid import Grid
from ...errors import PronyError
from .measured import Deviations, Mode, Uncertainties

_BITS = 53  # of a deviation, which needs few


class Terms(Protocol):
    """What is read of a floating sum."""

    grid: Grid

    @property
    def nodes(self) -> tuple[tuple[Any, ...], ...]: ...
    @property
    def frequencies(self) -> tuple[tuple[Any, ...], ...]: ...
    @property
    def multiplicities(self) -> tuple[int, ...]: ...
    @property
    def amplitudes(self) -> list[dict[Index, Any]]: ...
    @property
    def weights(self) -> list[dict[Index, Any]]: ...
    @property
    def is_real(self) -> bool: ...


def power_of_two(log: float, floats: bool) -> float | mpmath.mpf:
    with working_bits(_BITS):
        return _number(_exp2(log), floats)


def _exp2(log: float) -> mpmath.mpf:
    return mpmath.mpf(2) ** float(log) if math.isfinite(log) else mpmath.mpf(0 if log < 0 else math.inf)


def _number(value: mpmath.mpf, floats: bool) -> float | mpmath.mpf:
    return float(value) + 0.0 if floats else +value


def _rows(found: Terms) -> Iterator[tuple[int, mpmath.mpc, mpmath.mpc]]:
    """The place of each mode's term, its ω, and its complex amplitude; by rising frequency, then decay."""
    rows = []
    for place, ((z,), (omega,), amplitudes) in enumerate(zip(found.nodes, found.frequencies, found.amplitudes)):
        omega, [c] = mpmath.mpc(-math.inf if omega is None else omega), map(mpmath.mpc, amplitudes.values())
        if found.is_real and omega.imag < 0:
            if z.imag:
                continue
            omega, c = omega.conjugate(), c.conjugate()  # a negative node under a negative step
        rows.append((place, omega, 2 * c if found.is_real and z.imag else c))
    yield from sorted(rows, key=lambda row: (row[1].imag, -row[1].real))


def _have_modes(found: Terms) -> bool:
    return found.grid.dim == 1 and max(found.multiplicities, default=1) == 1


def modes(found: Terms, floats: bool) -> tuple[Mode, ...]:
    """Call it at the sum's own precision."""
    if found.grid.dim > 1:
        raise PronyError(
            f"modes need one variable, but the sum has {found.grid.dim}. Use frequencies and coefficients."
        )
    if not _have_modes(found):
        raise PronyError("a multiple node has a polynomial in place of an amplitude, so no mode. Use coefficients.")
    rows = []
    for _, omega, c in _rows(found):
        ratio = mpmath.mpf(1) if mpmath.isinf(omega) else -omega.real / (abs(omega) or 1)
        numbers = omega.imag / (2 * mpmath.pi), -omega.real, ratio, abs(c), mpmath.arg(c)
        rows.append(Mode(*(_number(x, floats) for x in numbers)))
    return tuple(rows)


def uncertainties(found: Terms, deviations: Deviations, floats: bool) -> Uncertainties:
    """`deviations` are in the terms' public order and the samples' own scale."""
    with working_bits(_BITS):
        steps = [abs(midpoint(to_ball(step))) for step in found.grid.step]
        relative = [list(map(_exp2, row)) for row in deviations.coordinates]
        nodes = [
            [_number(abs(z) * e, floats) if z else _number(mpmath.mpf(0), floats) for z, e in zip(*both)]
            for both in zip(found.nodes, relative)
        ]
        frequencies = [
            [_number(e / h, floats) if z else None for z, e, h in zip(node, row, steps)]
            for node, row in zip(found.nodes, relative)
        ]
        logs, coefficients = iter(deviations.weights), []
        for multiplicity, amplitudes, weights in zip(found.multiplicities, found.amplitudes, found.weights):
            own = {
                k: _number(_exp2(next(logs)) * (abs(amplitudes[k] / w) if w else 1), floats) for k, w in weights.items()
            }
            coefficients.append(own if multiplicity > 1 else next(iter(own.values())))
        rows = []
        for place, omega, c in _rows(found) if _have_modes(found) else ():
            modulus, angle, turn, size, phase = map(_exp2, deviations.polar[place])
            length = abs(omega) * steps[0]
            ratio = abs(omega.imag) * steps[0] * turn / length**2 if omega.imag else mpmath.mpf(0)
            numbers = angle / (2 * mpmath.pi * steps[0]), modulus / steps[0], ratio, abs(c) * size, phase
            rows.append(Mode(*(_number(x, floats) for x in numbers)))
    return Uncertainties(tuple(map(tuple, nodes)), tuple(map(tuple, frequencies)), tuple(coefficients), tuple(rows))
