"""The second step: nodes from which a fit can start."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import tee

import numpy as np
from numpy.typing import NDArray

from ..._algebra.eigenvalues import joint_eigenvalues
from ..._arithmetic.breakdown import Breakdown
from ..._arithmetic.inexact.float64 import Float64
from ..._arithmetic.protocol import Logs, Matrix
from ..._base.limits import limit
from ..._base.progress import report
from ...errors import PronyError
from ..options import Options, as_points
from .fit import with_nodes
from .layout import Layout
from .linearisation import Linearisation
from .model import GREATEST_GROWTH, Fit
from .peaks import Peak
from .pencil import Pencil
from .problem import Problem
from .window import Window, of_box, windows

_AFFORDABLE = 1.5e8  # multiplications in float64 for the SVD of a whole window: 1,000 samples in one variable
AFFORDABLE_WIDTH = 40  # the same in long numbers, as columns
_FIRST_WIDTH = 32  # columns; they cost time squared, and a few more than the rank show it
_FIRST_VECTORS = 12  # the same for singular vectors by FFT
_SPARE_VALUES = 4  # past the rank, to see a drop after it
_SPARE_VECTORS = 2  # the same by FFT, where the samples' energy tells of the values that are left out
_LEAST_HEIGHT = 512  # rows of a thinned window


@dataclass(frozen=True)
class Request:
    """What the caller asks of the number of terms. Like every rank here, `most` and `wanted` omit the known nodes.

    With `growing`, more samples or more digits can be had, so nothing is guessed from too few.
    """

    options: Options
    known: Matrix
    most: int | None
    wanted: int | None
    growing: bool = False

    @classmethod
    def of(cls, problem: Problem, options: Options, growing: bool = False) -> Request:
        dim = problem.layout.dim
        points = as_points([] if options.known_nodes is None else options.known_nodes, dim, "known_nodes")
        if len(set(points)) < len(points):
            raise PronyError("known_nodes lists a node twice. List it once; its multiplicity is found.")
        if (most := options.most_terms(dim)) is not None and len(points) > most:
            raise PronyError(f"{len(points)} known nodes are more than {options.promise} allows. Count them in.")
        known = problem.backend.array(z for point in points for z in point).reshape(len(points), dim)
        most, wanted = (None if count is None else count - len(points) for count in (most, options.terms))
        return cls(options, known, most, wanted, growing)

    def allows(self, rank: int) -> bool:
        return self.most is None or rank <= self.most

    def rank(self, fit: Fit) -> int:
        return fit.model.terms - len(self.known)


class Starts:
    """Each start is a `Fit` with the best weights for its nodes, or None if those cannot be computed."""

    def __init__(self, problem: Problem, request: Request) -> None:
        self.problem, self.request, self.backend = problem, request, problem.backend
        self.rng = np.random.default_rng(request.options.seed)
        found = windows(problem.points, len(request.known), request.growing, len(problem.signals))
        self._pencils: Iterator[Pencil] = (
            self._widened(window) for window in found if window.capacity or request.most == 0
        )

    def pencils(self) -> Iterator[Pencil]:
        """One for each window, each computed once, and only when it is reached."""
        self._pencils, copy = tee(self._pencils)
        return copy

    def evenly_weighted_plateau(self) -> int | None:
        """The rank above noise of one size on all samples, if the singular values show such noise."""
        even = self.problem.with_errors(np.full(len(self.problem), self.problem.errors.max()), "estimated")
        return next((pencil.plateau for pencil in Starts(even, self.request).pencils()), None)

    def _by_fourier(self, window: Window) -> bool:
        """Noise is averaged over the whole window. Rounding needs no averaging, and may be too uneven for FFTs."""
        problem = self.problem
        whole = problem.layout.density == 1 and isinstance(self.backend, Float64) and not self._is_affordable(window)
        return whole and problem.kind != "rounding" and not any(np.ptp(problem.errors[p]) for p in problem.layout.parts)

    def _is_affordable(self, window: Window) -> bool:
        rows, columns = len(window.rows), len(window.columns)
        if isinstance(self.backend, Float64):
            return rows * columns * min(rows, columns) <= _AFFORDABLE
        return columns <= AFFORDABLE_WIDTH and rows <= _LEAST_HEIGHT

    def _widened(self, window: Window) -> Pencil:
        """Double the width until the rank shows."""
        problem, known, wanted = self.problem, self.request.known, self.request.wanted
        columns, taken = len(window.columns), len(known) * len(problem.signals)
        widest = (limit("terms") if self.request.most is None else self.request.most) * 2 + _FIRST_WIDTH + taken
        if fourier := self._by_fourier(window):
            box, width = (
                problem.layout.on_box(problem.values * np.exp2(problem.errors.min() - problem.errors)),
                _FIRST_VECTORS if wanted is None else wanted + _SPARE_VECTORS,
            )
        elif self._is_affordable(window):
            width = columns
        else:
            share = 4 if isinstance(self.backend, Float64) else 1.25
            width = max(_FIRST_WIDTH, int(share * (wanted or 0)) + _SPARE_VALUES) + taken
        while True:
            if fourier:
                pencil = Pencil.of_box(problem, window, box, known, width, wanted, self.rng)
            else:
                width = columns if width * 5 // 4 >= columns else width
                part = window.thinned(max(_LEAST_HEIGHT, 2 * width), width, self.rng)
                pencil = Pencil.dense(problem, part, known, width == columns)
            if pencil.complete or width >= widest or wanted is not None or self._shows_rank(pencil, fourier):
                return pencil
            del pencil  # its vectors are most of the memory
            width = min(2 * width, widest)

    def _shows_rank(self, pencil: Pencil, fourier: bool) -> bool:
        """On few columns, many weak terms look like noise; so there noise is believed only at the greatest width."""
        if fourier:
            return pencil.standing <= len(pencil.logs) - _SPARE_VECTORS
        room = len(pencil.logs) - _SPARE_VALUES
        return pencil.certain <= room if self.problem.bounded else 0 < 2 * pencil.standing <= room

    def with_nodes(self, unknown: Matrix) -> Fit | None:
        """These nodes and the known ones."""
        known = self.request.known
        nodes = np.vstack([known, self._weighable(unknown)])
        with suppress(Breakdown):
            fit = with_nodes(self.problem, nodes, np.indices(nodes.shape)[0] < len(known))
            return fit if fit.cost < np.inf else None
        return None

    def _weighable(self, nodes: Matrix) -> Matrix:
        """Nodes of noise may lie so far out that their powers overflow."""
        if not isinstance(self.backend, Float64):
            return self.backend.cast(nodes)
        reach = self.problem.points.extent[: nodes.shape[1]] - 1
        growth = np.maximum(self.backend.log2abs(nodes), 0)
        allowed = GREATEST_GROWTH / np.maximum((growth * reach).max(axis=1, initial=0), GREATEST_GROWTH)
        return np.asarray(nodes * np.exp2(growth * (allowed[:, None] - 1)))

    def empty(self) -> Fit | None:
        return self.with_nodes(self.request.known[:0])

    def of_rank(self, pencil: Pencil, rank: int) -> Fit | None:
        """The nodes of the pencil's leading singular vectors."""
        if not 0 < rank <= pencil.capacity:
            return None if rank else self.empty()
        report("eigenvalues")
        try:
            unit, tables = pencil.tables(rank)
            return self.with_nodes(joint_eigenvalues(tables, self.backend, self.rng, unit))
        except Breakdown:
            return None

    @property
    def has_holes(self) -> bool:
        """Whether FFTs apply and a window does not weigh all samples rightly: some are missing, or far worse."""
        problem = self.problem
        missing = problem.layout.density < 1 and not problem.layout.is_simplex and not self.request.growing
        uneven = missing or (problem.stated and not problem.evenly_weighted)
        return uneven and problem.layout.suits_fourier and isinstance(self.backend, Float64)

    def filled(self, fit: Fit, rank: int) -> Pencil | None:
        """The whole box's pencil, with the fit's values in the holes and its residual raised to make up for them."""
        problem, model, layout = self.problem, fit.model, self.problem.layout
        extent, signals = problem.points.extent[: layout.dim], len(problem.signals)
        weights = np.exp2(2 * np.minimum(np.median(problem.errors) - problem.errors, 0))
        box = layout.on_box(fit.residuals * weights / (weights.mean() * layout.density))
        everywhere = Layout([np.indices(extent.tolist()).reshape(layout.dim, -1).T])
        for number in range(signals if len(model.nodes) else 0):
            sums = model.signal(number).values(everywhere.monomials(everywhere.parts[0]), self.backend)
            box = box + np.eye(signals)[number].reshape(-1, *[1] * layout.dim) * sums.reshape(extent)
        window, known = of_box(extent, len(self.request.known), signals), self.request.known
        even = problem.with_errors(np.full(len(problem), problem.errors.min()), "estimated")
        with suppress(Breakdown):
            if 0 < rank <= window.capacity - len(known):
                return Pencil.of_box(
                    even, window, box.real if problem.real else box, known, rank + _SPARE_VECTORS, rank, self.rng
                )
        return None

    def _unknown(self, fit: Fit) -> Matrix:
        return fit.model.nodes[len(self.request.known) :]

    def grown(self, fit: Fit, peak: Peak) -> Fit | None:
        """With the node of a peak of the residual."""
        added = self.backend.cast(np.array([peak.node, peak.node.conj()][: peak.terms]))
        return self.with_nodes(np.vstack([self._unknown(fit), added]))

    def strengths(self, fit: Fit, nodes: bool = False) -> Logs:
        """log2 of each unknown term's weight in its standard deviations, if the nodes are exact or else fitted too."""
        if not self.request.rank(fit):
            return np.zeros(0)
        try:
            linear = Linearisation(fit, nodes)
            deviations = np.array([linear.deviations(k)[0] for k in range(len(self.problem.signals))])
        except Breakdown:
            return np.full(self.request.rank(fit), -np.inf)
        ratios = np.logaddexp2.reduce(2 * (self.backend.log2abs(fit.model.by_signal) - deviations), axis=0) / 2
        return np.asarray(ratios[len(self.request.known) :])

    def pruned(self, fit: Fit, count: int) -> Fit | None:
        """Without the weakest `count` terms. Conjugates leave together, or become one real node."""
        nodes, known = self._unknown(fit).copy(), len(self.request.known)
        if count > len(nodes):
            return None
        partners: NDArray[np.intp] = np.arange(len(nodes))
        if fit.model.partners is not None:
            partners = fit.model.partners[known:] - known
        dropped: list[int] = []
        for place in np.argsort(self.strengths(fit), kind="stable").tolist():
            if len(dropped) < count and place not in dropped:
                pair = {place, int(partners[place])}
                if len(dropped) + len(pair) > count:
                    nodes[partners[place]] = self.backend.real(nodes[place])
                    pair = {place}
                dropped += pair
        return self.with_nodes(np.delete(nodes, dropped, axis=0))
