"""Linear forms beside a measured form: the inexact solver's least squares, on the moments of one degree."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..._arithmetic.breakdown import Breakdown
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.protocol import Logs, Matrix
from ..._base.lazy import cached_property
from ..._samples.grid import Grid
from ..._samples.samples import SampleSet
from ..._solvers.inexact.fit import refined, with_nodes
from ..._solvers.inexact.linearisation import Linearisation
from ..._solvers.inexact.model import Fit, log_norm
from ..._solvers.inexact.problem import Problem, posed
from ..._solvers.inexact.reading import Reading
from ..._solvers.options import Options
from .measured import Measured
from .moments import monomial_count

DEVIATIONS = math.log2(3)  # errors are put at this many standard deviations
_STEPS, _ROUNDS = 8, 12  # a good start converges in one round
_LEAST_GAIN = 1e-6  # bits of the cost, for a round to be worth another
_STEADY = 2  # bits: twice the misfit, and as much again for the curvature
_EDGE = 1.2  # times the limit of a white matrix's largest singular value, which a finite one may pass a little


def _unit(measured: Measured) -> float:
    """The error of a weighted moment as the solver is told it, so that it works down to the rounding."""
    return measured.rounding if math.isfinite(measured.rounding) else 0.0


def problem_for(measured: Measured) -> Problem:
    """The moments as samples in all variables. No chart is needed, so the norm stays what it is."""
    backend, moments = measured.backend, measured.moments
    values = moments.values if moments.values.dtype != object else list(map(backend.public, moments.values))
    samples = SampleSet(Grid.of(moments.dim, None, None), moments.indices, values)
    problem = posed([samples], backend, Reading(backend.bits, None, backend.bits), Options())
    errors = _unit(measured) - measured.weights(moments.degree) - problem.scale
    # A bound on the rounding allows for d + 1 of them; the fit may stop once it is well below one.
    return replace(problem, errors=errors, only_rounded=True, slack=math.log2(moments.degree + 1) + 1)


@dataclass(frozen=True)
class Candidate:
    """Sizes are binary logarithms. Without `free`, the linear forms are a choice and only weights were fitted."""

    measured: Measured
    fit: Fit
    free: bool = True

    @classmethod
    def of(cls, measured: Measured, problem: Problem, vectors: Matrix, free: bool = True) -> Candidate:
        """With the best weights. Each form's scale is its weight's to give, so its largest entry is held at 1."""
        backend, rows = measured.backend, np.arange(len(vectors))
        pivots = _pivots(vectors, backend, problem.real)
        vectors = backend.cast(vectors / vectors[rows, pivots][:, None])
        vectors[rows, pivots] = backend.number(1)
        fixed = backend.log2abs(vectors) < -backend.bits
        vectors[fixed] = backend.number(0)
        fixed[rows, pivots] = True
        return cls(measured, with_nodes(problem, vectors, fixed), free)

    def refined(self, goal: float = math.inf) -> Candidate:
        """It gives up once a `goal` for the cost looks out of reach.

        A form that turns away from the entry held at 1 would have to grow without end, so those are chosen anew.
        """
        best = start = self
        for _ in range(_ROUNDS if self.free else 0):
            fit = refined(start.fit, goal=goal - _unit(self.measured), steps=_STEPS)
            if fit.cost < best.fit.cost:
                best = Candidate(self.measured, fit)
            if not fit.cost < start.fit.cost - _LEAST_GAIN:
                break
            try:
                start = Candidate.of(self.measured, fit.problem, fit.model.nodes)
            except Breakdown:
                break
        return best

    @property
    def vectors(self) -> Matrix:
        return self.fit.model.nodes

    @property
    def weights(self) -> Matrix:
        return self.fit.problem.rescaled(self.fit.model.weights, 1)

    @property
    def misfits(self) -> Matrix:
        return self.fit.problem.rescaled(self.fit.residuals, 1)

    @property
    def cost(self) -> float:
        """The norm of the misfits."""
        return self.fit.cost + _unit(self.measured)

    @cached_property
    def fits(self) -> bool:
        return replace(self.measured, slack=max(self.measured.slack, self.cancellation)).explains(self.misfits)

    @property
    def sizes(self) -> Logs:
        """Of each power, at its largest moment."""
        backend = self.measured.backend
        largest = backend.log2abs(self.vectors).max(axis=1)
        return np.asarray(backend.log2abs(self.weights) + self.measured.moments.degree * largest)

    @cached_property
    def gains(self) -> tuple[Logs, Logs]:
        """How much errors of size 1 in the moments move each weight, relative to it, and each entry of a form."""
        backend, model, unit = self.measured.backend, self.fit.model, _unit(self.measured)
        # The solver's unknowns are logarithms, so an entry that is zero is moved off it by less than a rounding.
        tiny = backend.log2abs(model.nodes) < -backend.bits
        nodes = np.where(tiny, backend.exp2(np.array([-float(backend.bits)])), model.nodes)
        moved = Fit(self.fit.problem, replace(model, nodes=nodes, fixed=model.fixed & ~tiny), self.fit.residuals * 0)
        try:
            weights, entries = Linearisation(moved, nodes=self.free).deviations()
        except Breakdown:
            return np.full(len(nodes), np.inf), np.full(nodes.shape, np.inf)
        relative = np.nan_to_num(weights - backend.log2abs(model.weights), nan=np.inf, posinf=np.inf)
        return relative - unit, entries + backend.log2abs(nodes) - unit

    @property
    def level(self) -> float:
        """The error of a moment: as stated, or as the misfits show it if that is more."""
        shown = self.cost - math.log2(max(self.fit.spare, 1)) / 2
        return max(self.measured.rounding + max(self.cancellation, 0), float(self.measured.noise.max()), shown)

    def is_determined(self, level: float = -math.inf) -> bool:
        """Whether rounding and errors of this size leave each weight apart from zero, and the forms from each other.

        A relative error e splits a double node into powers of size 1/√e, where the Jacobian is too poor to tell.
        """
        rounding = self.measured.rounding + self.measured.slack
        merging = self.cancellation > (self.measured.norm - rounding) / 2
        return not merging and bool(self.gains[0].max() + max(level, rounding) + DEVIATIONS < 0)

    @property
    def rest(self) -> Measured:
        """The form less the sum."""
        return replace(self.measured, moments=replace(self.measured.moments, values=self.misfits))

    @property
    def is_final(self) -> bool:
        """Whether other starts are not worth trying, for one of two reasons.

        A better sum lies within twice the misfit, and no power can move far for that. Or each power stands out from
        the misfit, which is white: one left out would lift a singular value above Marchenko and Pastur's edge.
        """
        if self.is_determined(self.cost + _STEADY):
            return True
        dim, degree = self.measured.moments.dim, self.measured.moments.degree
        edge = _EDGE * sum(monomial_count(dim, k) ** -0.5 for k in (degree // 2, degree - degree // 2))
        if edge > 1 / 2 or not self.is_determined(self.level):  # a small matrix shows too little
            return False
        logs = self.rest.spectrum(degree // 2)[0].logs
        return bool(logs[0] < log_norm(logs) + math.log2(edge))

    @property
    def cancellation(self) -> float:
        """How much larger the powers are than their sum."""
        return float(self.sizes.max() - self.measured.backend.log2abs(self.measured.moments.values).max())


def _pivots(vectors: Matrix, backend: Floating, real: bool) -> NDArray[np.intp]:
    """The place of each form's largest entry. Conjugate forms get the same one, so that they can stay conjugate."""
    units = backend.machine(backend.unit_columns(vectors.T)[0]).T
    units = units / np.linalg.norm(units, axis=1)[:, None]
    sizes = np.abs(units)
    if real:
        partners = np.abs(units @ units.T).argmax(axis=1)
        mutual = partners[partners] == np.arange(len(units))
        sizes = np.where(mutual[:, None], sizes + sizes[partners], sizes)
    return np.asarray(sizes.argmax(axis=1))
