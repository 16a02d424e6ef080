"""A fitted model as a result's terms: in the true coordinates, in order, and in public numbers."""

from __future__ import annotations

import cmath
import math
import sys
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any

import mpmath
import numpy as np
import sympy

from ..._algebra.quotient import Quotient, local_block
from ..._arithmetic.inexact.balls import sympy_float, to_ball
from ..._arithmetic.inexact.float64 import Float64
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.protocol import Matrix, objects
from ..._base.indices import Index, as_tuples
from ..._base.precision import working_bits
from ..._base.values import midpoint, to_sympy
from ..._formulas.formula import Term, plus, real_form, summand
from ..._samples.grid import Grid, Point
from ...errors import PrecisionError
from ..sums import ExponentialSum
from .accuracy import Accuracy, accuracy
from .model import Fit, Model
from .observations import Observations


class FloatingSum(ExponentialSum):
    """`observations` is None for bare points, which keep their order and count as correct to the last bits."""

    backend: Floating

    def __init__(
        self,
        model: Model,
        backend: Floating,
        grid: Grid,
        observations: Observations | None = None,
        polished: bool = True,
        cancellation: float = math.inf,
    ) -> None:
        self.model, self.backend, self.grid, self.observations = model, backend, grid, observations
        self._polished, self._cancellation = polished, cancellation

    def __getstate__(self) -> dict[str, Any]:
        kept = ("backend", "grid", "observations", "_polished", "_cancellation", "accuracy")
        state = {name: self.__dict__[name] for name in kept if name in self.__dict__}
        return {**state, "model": self.model.converted(self._published)}  # FLINT's balls do not pickle

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        with self.backend.context():
            self.model = self.model.converted(self.backend.cast)

    def _published(self, numbers: Matrix) -> Matrix:
        return objects(map(self.backend.public, numbers.flat)).reshape(numbers.shape)

    @cached_property
    def accuracy(self) -> Accuracy:
        assert self.observations is not None
        with self.backend.context():
            return accuracy(Fit(self.observations, self.model), self._polished, self._cancellation)

    @property
    def node_error(self) -> float:  # type: ignore[override]
        return self.accuracy.nodes

    @cached_property
    def order(self) -> list[int]:
        """By real and imaginary parts, taking those as equal that differ by little more than noise could."""
        if self.observations is None or not len(self.model.nodes):
            return list(range(len(self.model.nodes)))
        nodes = self.backend.machine(self.model.nodes)
        tolerance = float(np.clip(2.0 ** (self.observations.errors.max() / 2), 1e-12, 1e-3))
        keys = []
        for coordinate in nodes.T:
            for part in (coordinate.real, coordinate.imag):
                rising = np.argsort(part, kind="stable")
                with np.errstate(invalid="ignore"):
                    jumps = np.diff(part[rising]) > tolerance * np.abs(coordinate[rising][1:])
                keys.append(np.cumsum([0, *jumps])[np.argsort(rising)])
        ranks, public = np.array(keys).T.tolist(), self._nodes.tolist()
        if len(set(map(tuple, ranks))) < len(ranks):
            ranks = [[*rank, *(x for z in node for x in (z.real, z.imag))] for rank, node in zip(ranks, public)]
        return sorted(range(len(ranks)), key=ranks.__getitem__)

    @cached_property
    def _nodes(self) -> Matrix:
        return self._published(self.model.nodes)

    @cached_property
    def nodes(self) -> tuple[tuple[Any, ...], ...]:  # type: ignore[override]
        return tuple(map(tuple, self._nodes[self.order].tolist()))

    @cached_property
    def multiplicities(self) -> tuple[int, ...]:  # type: ignore[override]
        return tuple(self.model.multiplicities[self.order].tolist())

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
        assert self.observations is not None
        with self._precisely():
            return self._rounded(number * mpmath.ldexp(1, self.observations.scale), "the residual")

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
    def _weights(self) -> list[dict[Index, Any]]:
        """For each term, in order, its weights in mpmath and in the samples' own scale."""
        scale = self.observations.scale if self.observations else 0
        weights: list[dict[Index, Any]] = [{} for _ in self.model.nodes]
        columns = zip(self.model.owners, as_tuples(self.model.orders), self._published(self.model.weights))
        with self._precisely():
            for owner, order, weight in columns:
                weights[owner][order] = weight * mpmath.ldexp(1, scale)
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
        with self._precisely():
            shifts = self._position((0,) * self.grid.dim)

            def amplitude(node: Sequence[Any], order: Index, weight: Any) -> Any:
                for z, k, shift in zip(node, order, shifts):
                    if shift != k and z:
                        weight *= mpmath.power(z, shift - k)
                return self._rounded(weight, "a coefficient")

            return [
                {order: amplitude(node, order, weight) for order, weight in weights.items()}
                for node, weights in zip(self.nodes, self._weights)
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

    def expression(self, variables: Sequence[Any], real: bool) -> Any:
        if real:
            places = [[(z.real, z.imag) for z in node] for node in self.nodes]
            terms = self.terms()
            with self._precisely():  # negation rounds in mpmath
                return real_form(terms, places, variables, self.model.partners is not None)
        return plus([summand(term, variables) for term in self.terms()])

    def value(self, point: Point, variables: Sequence[Any]) -> Any:
        if any(isinstance(x, sympy.Expr) and not x.is_number for x in point):
            return self.expression(variables, False).xreplace(dict(zip(variables, map(to_sympy, point))))
        with self._precisely():
            position, total = self._position(point), mpmath.mpf(0)
            real = self.model.partners is not None and not any(a.imag for a in position)
            for node, weights in zip(self.nodes, self._weights):
                real &= all(z.imag or z.real >= 0 or isinstance(a, int) for z, a in zip(node, position))
                for order, term in weights.items():
                    for z, a, k in zip(node, position, order):
                        term *= (mpmath.binomial(a, k) if k else 1) * mpmath.power(z, a - k) if z else a == k
                    total += term
            return self._rounded(total.real if real else total, "the value")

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

    def at_nodes(self, columns: Matrix) -> list[list[Any]]:
        self.require_simple_nodes("a Lagrange basis", "Use normal_form, which also matches derivatives.")
        return [list(map(self.backend.to_sympy, column)) for column in columns.T]
