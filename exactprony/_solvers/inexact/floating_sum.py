"""A fitted model as a result's terms: in the true coordinates, in order, and in public numbers."""

from __future__ import annotations

import cmath
import math
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import mpmath
import numpy as np
import sympy

from ..._algebra.quotient import Quotient, local_block
from ..._arithmetic.inexact.balls import sympy_float, to_ball
from ..._arithmetic.inexact.float64 import Float64
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.protocol import Logs, Matrix
from ..._base.indices import Index, as_array, as_tuples
from ..._base.lazy import cached_property
from ..._base.precision import BITS_PER_DIGIT, working_bits
from ..._base.values import midpoint, to_sympy
from ..._formulas.formula import Term
from ..._samples.grid import Grid, Point
from ...errors import PrecisionError
from ..sums import ExponentialSum
from . import arrays, readout
from .measured import Accuracy, Mode, Uncertainties
from .model import Fit, Model
from .order import term_order
from .problem import Problem


class FloatingSum(ExponentialSum):
    """`order` lists the model's nodes in their public order. `problem` is None for a sum that came from no samples.

    The accuracy may be a function, since it can cost as much as the fit and is often not asked for.
    """

    backend: Floating

    def __init__(
        self,
        model: Model,
        backend: Floating,
        grid: Grid,
        problem: Problem | None = None,
        order: list[int] | None = None,
        accuracy: Accuracy | Callable[[], Accuracy] | None = None,
        stated_sigma: mpmath.mpf | None = None,
    ) -> None:
        self.model, self.backend, self.grid, self.problem = model, backend, grid, problem
        self.order = order or (list(range(len(model.nodes))) if problem is None else term_order(model.nodes, problem))
        self._accuracy = accuracy or Accuracy(2.0 - backend.bits, 2.0 - backend.bits)
        self._stated_sigma = stated_sigma
        self._given_amplitudes: list[dict[Index, Any]] | None = None

    @classmethod
    def of_terms(
        cls,
        backend: Floating,
        grid: Grid,
        nodes: Sequence[Sequence[Any]],
        weights: Sequence[Mapping[Index, Any]],
        multiplicities: Sequence[int],
        *,
        real: bool = False,
        digits: float = math.inf,
        amplitudes: Sequence[Mapping[Index, Any]] | None = None,
    ) -> FloatingSum:
        """The sum of these terms, in this order and rounded to the back end. `real` says that they are conjugate.

        `amplitudes` replace those that the rounded nodes would give, which a far origin spoils.
        """
        with backend.context():
            coordinates = backend.array(z for node in nodes for z in node).reshape(len(nodes), grid.dim)
            model = Model(
                coordinates,
                np.array(multiplicities, dtype=np.int64),
                np.zeros(coordinates.shape, dtype=bool),
                np.repeat(np.arange(len(nodes)), np.array(list(map(len, weights)), dtype=np.intp)),
                as_array((order for own in weights for order in sorted(own)), grid.dim),
                backend.array(own[order] for own in weights for order in sorted(own)),
            )
            model = replace(model, partners=model.conjugates(backend)) if real else model
        error = max(2.0 - backend.bits, -digits * BITS_PER_DIGIT - 1e-9)
        found = cls(model, backend, grid, accuracy=Accuracy(error, error))
        if amplitudes is not None:
            with found._precisely():
                found._given_amplitudes = [
                    {order: found._rounded(c, "a coefficient") for order, c in own.items()} for own in amplitudes
                ]
        return found

    def __getstate__(self) -> dict[str, Any]:
        kept = ("backend", "grid", "problem", "order", "_stated_sigma", "_given_amplitudes")
        state = {name: self.__dict__[name] for name in kept}
        return state | {"model": self.model.converted(self.backend.portable), "_accuracy": self.accuracy}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        with self.backend.context():
            self.model = self.model.converted(self.backend.cast)

    def on_grid(self, grid: Grid) -> FloatingSum:
        return FloatingSum(self.model, self.backend, grid, self.problem, self.order, lambda: self.accuracy)

    @cached_property
    def accuracy(self) -> Accuracy:
        with self.backend.context():
            self._accuracy = self._accuracy() if callable(self._accuracy) else self._accuracy
        return self._accuracy

    @property
    def node_error(self) -> float:  # type: ignore[override]
        return self.accuracy.nodes

    @property
    def digits(self) -> float:  # type: ignore[override]
        return self.accuracy.digits

    @property
    def is_real(self) -> bool:  # type: ignore[override]
        return self.model.partners is not None

    @cached_property
    def nodes(self) -> tuple[tuple[Any, ...], ...]:  # type: ignore[override]
        return tuple(tuple(map(self.backend.public, node)) for node in self.model.nodes[self.order])

    @cached_property
    def multiplicities(self) -> tuple[int, ...]:  # type: ignore[override]
        return tuple(self.model.multiplicities[self.order].tolist())

    @property
    def sigma(self) -> Any:
        """√E|e|² of the samples' errors, as stated or as the residual shows it; None without samples."""
        if self._stated_sigma is not None:
            return float(self._stated_sigma) if isinstance(self.backend, Float64) else self._stated_sigma
        if self.problem is None or self.accuracy.deviations is None:
            return None
        return readout.power_of_two(self.accuracy.deviations.sigma + self.problem.scale, self._in_floats)

    @property
    def _in_floats(self) -> bool:
        return isinstance(self.backend, Float64)

    @cached_property
    def modes(self) -> tuple[Mode, ...]:
        with self.backend.context():
            return readout.modes(self, self._in_floats)

    @cached_property
    def uncertainties(self) -> Uncertainties | None:
        if self.problem is None or self.accuracy.deviations is None:
            return None
        deviations = self.accuracy.deviations.in_order(self.model, self.order, self.problem.scale)
        return readout.uncertainties(self, deviations, self._in_floats)

    @cached_property
    def log_residuals(self) -> Logs:
        """log2 of each sample's misfit."""
        assert self.problem is not None
        with self.backend.context():
            return Fit(self.problem, self.model).sizes + self.problem.scale

    @property
    def log_errors(self) -> Logs:
        """log2 of each sample's error: a bound or a standard deviation, as `problem.kind` says."""
        assert self.problem is not None
        return self.problem.errors + self.problem.scale

    def _precisely(self) -> Any:
        """Logarithms and far origins cost digits, so they are done in mpmath with some to spare."""
        return working_bits(self.backend.bits + 64)

    def _rounded(self, number: Any, what: str) -> Any:
        if isinstance(self.backend, Float64):
            machine = complex(number)
            if not cmath.isfinite(machine) or (
                number and abs(machine) < sys.float_info.min and what == "a coefficient"
            ):
                raise PrecisionError(
                    f"{what} is about {mpmath.nstr(abs(number), 2)}, outside the range of float64. "
                    "Count the coordinates from the first sample, or use backend='arb'."
                )
            return machine if machine.imag else machine.real
        rounded = mpmath.fadd(number, 0, prec=self.backend.bits)
        return rounded if rounded.imag else rounded.real

    def unscaled(self, number: Any) -> Any:
        """A public number in the samples' own scale."""
        assert self.problem is not None
        with self._precisely():
            return self._rounded(number * mpmath.ldexp(1, self.problem.scale), "the residual")

    @staticmethod
    def _real(coordinate: Any) -> Any:
        return midpoint(to_ball(coordinate))

    @cached_property
    def frequencies(self) -> tuple[tuple[Any, ...], ...]:  # type: ignore[override]
        with self._precisely():
            steps = list(map(self._real, self.grid.step))
            return tuple(
                tuple(self._rounded(mpmath.log(z) / h, "a frequency") if z else None for z, h in zip(node, steps))
                for node in self.nodes
            )

    @cached_property
    def weights(self) -> list[dict[Index, Any]]:
        """For each term, in order, its weights in mpmath and in the samples' own scale."""
        scale = self.problem.scale if self.problem is not None else 0
        weights: list[dict[Index, Any]] = [{} for _ in self.model.nodes]
        columns = zip(self.model.owners, as_tuples(self.model.orders), self.model.weights)
        with self._precisely():
            for owner, order, weight in columns:
                weights[owner][order] = mpmath.mpmathify(self.backend.public(weight)) * mpmath.ldexp(1, scale)
        return [weights[place] for place in self.order]

    def _position(self, point: Point) -> list[Any]:
        """The α of a point, whole if the point is on the grid up to the rounding of its coordinates."""
        positions: list[Any] = []
        for x, origin, step in zip(point, self.grid.origin, self.grid.step):
            position = (self._real(x) - self._real(origin)) / self._real(step)
            rounded = any(isinstance(given, float) for given in (x, origin, step))
            slack = mpmath.ldexp(abs(position) + abs(self._real(x) / self._real(step)), 2 - self.backend.bits)
            whole = int(mpmath.nint(position.real))
            close = abs(position - whole) <= slack or (
                rounded and self.grid.point((whole,) * len(point))[len(positions)] == x
            )
            positions.append(whole if close else position)
        return positions

    @cached_property
    def amplitudes(self) -> list[dict[Index, Any]]:  # type: ignore[override]
        if self._given_amplitudes is not None:
            return self._given_amplitudes
        with self._precisely():
            shifts = self._position((0,) * self.grid.dim)

            def amplitude(node: Sequence[Any], order: Index, weight: Any) -> Any:
                for z, k, shift in zip(node, order, shifts):
                    if shift != k and z:
                        weight *= mpmath.power(z, shift - k)
                return self._rounded(weight, "a coefficient")

            return [
                {order: amplitude(node, order, weight) for order, weight in weights.items()}
                for node, weights in zip(self.nodes, self.weights)
            ]

    def terms(self) -> list[Term]:
        def named(number: Any) -> Any:
            return None if number is None else sympy_float(number, self.backend.bits)

        def coordinate(x: Any) -> Any:
            return (
                sympy.Float(x, precision=self.backend.bits)
                if isinstance(x, (float, mpmath.mpf)) and x
                else to_sympy(x or 0)
            )

        axes = tuple((coordinate(origin), coordinate(step)) for origin, step in zip(self.grid.origin, self.grid.step))
        return [
            Term(tuple(map(named, node)), {k: named(c) for k, c in amplitudes.items()}, axes, tuple(map(named, w)))
            for node, amplitudes, w in zip(self.nodes, self.amplitudes, self.frequencies)
        ]

    def value(self, point: Point, variables: Sequence[Any]) -> Any:
        if any(isinstance(x, sympy.Expr) and not x.is_number for x in point):
            return self.expression(variables, False).xreplace(dict(zip(variables, map(to_sympy, point))))
        with self._precisely():
            position, total = self._position(point), mpmath.mpf(0)
            real = self.model.partners is not None and not any(a.imag for a in position)
            for node, weights in zip(self.nodes, self.weights):
                real &= all(z.imag or z.real >= 0 or isinstance(a, int) for z, a in zip(node, position))
                for order, term in weights.items():
                    for z, a, k in zip(node, position, order):
                        term *= (mpmath.binomial(a, k) if k else 1) * mpmath.power(z, a - k) if z else a == k
                    total += term
            return self._rounded(total.real if real else total, "the value")

    def values(self, coordinates: Sequence[Matrix]) -> Matrix:
        quick = (
            arrays.values(self.grid, self.nodes, self.weights, self.is_real, coordinates) if self._in_floats else None
        )
        return super().values(coordinates) if quick is None else quick

    @cached_property
    def quotient(self) -> Quotient:  # type: ignore[override]
        model, backend = self.model, self.backend
        simple = [t for t in self.order if model.multiplicities[t] == 1]
        blocks = []
        with backend.context():
            for t in np.flatnonzero(model.multiplicities > 1):
                own = model.owners == t
                weights = dict(zip(as_tuples(model.orders[own]), model.weights[own]))
                blocks.append(
                    local_block(
                        model.nodes[t], weights, partial(self._row_space, int(model.multiplicities[t])), backend
                    )
                )
        return Quotient(backend, model.nodes[simple], model.weights[np.searchsorted(model.owners, simple)], blocks)

    def _row_space(self, rank: int, hankel: Matrix) -> Matrix:
        return self.backend.svd(hankel).range(rank).T
