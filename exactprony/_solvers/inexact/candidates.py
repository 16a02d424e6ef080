"""The best sum of a given rank, by the pencil or by the paper's route, and its check on every sample."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..._algebra.eigenvalues import has_repeats, joint_eigenvalues
from ..._arithmetic.protocol import Matrix
from ..._base.progress import report
from ..._theory.hbasis import GradedBasis
from ...errors import PronyError
from ..options import Options, as_points
from ..paper.floating import paper_steps
from ..sums import Outcome, has_spare_samples
from . import refusals
from .clusters import with_multiple_nodes, with_zeros
from .floating_sum import FloatingSum
from .model import Fit, Model
from .observations import Observations
from .pencil import Pencil
from .refine import refined, with_best_weights


@dataclass(frozen=True)
class Candidate:
    fit: Fit
    pencil: Pencil
    rank: int  # without the known nodes
    cancellation: float
    basis: GradedBasis | None


class Fitter:
    def __init__(self, observations: Observations, options: Options) -> None:
        self.observations, self.options = observations, options
        self.backend, self.dim = observations.backend, observations.points.dim
        self.rng = np.random.default_rng(options.seed)
        self.known = self._known_nodes()
        most = options.most_terms(self.dim)  # like every rank here, these two leave out the known nodes
        self.most = math.inf if most is None else most - len(self.known)
        self.wanted = None if options.terms is None else options.terms - len(self.known)

    def _known_nodes(self) -> Matrix:
        given = [] if self.options.known_nodes is None else self.options.known_nodes
        points = as_points(given, self.dim, "known_nodes")
        if len(set(points)) < len(points):
            raise PronyError("known_nodes lists a node twice. List it once; its multiplicity is found.")
        if (most := self.options.most_terms(self.dim)) is not None and len(points) > most:
            raise PronyError(f"{len(points)} known nodes are more than {self.options.promise} allows. Count them in.")
        return self.backend.array(z for point in points for z in point).reshape(len(points), self.dim)

    def _start(self, observations: Observations, unknown: Matrix) -> Fit:
        model = Model.of_simple(self.backend.cast(np.vstack([self.known, unknown])), self.backend, len(self.known))
        if observations.real and self._closed_under_conjugation():
            found, model = model.nodes, model.paired(self.backend)
            if has_repeats(model.nodes, self.backend):  # a cluster whose members differ only in their imaginary parts
                turned = model.nodes + (found - model.nodes) * self.backend.number(1j)
                model = replace(model, nodes=turned).symmetric(self.backend)
        return Fit(observations, with_best_weights(observations, model))

    def _by_pencil(self, pencil: Pencil, rank: int) -> Fit:
        report("eigenvalues")
        if not rank:
            return self._start(pencil.observations, self.known[:0])
        unit, tables = pencil.tables(rank)
        return self._start(pencil.observations, joint_eigenvalues(tables, self.backend, self.rng, unit))

    def _by_h_basis(self, pencil: Pencil, rank: int) -> tuple[Fit, GradedBasis]:
        observations = pencil.observations

        def continuation() -> FloatingSum:
            model = with_multiple_nodes(self._by_pencil(pencil, rank), True)[0].model
            return FloatingSum(model, self.backend, observations.samples.grid, observations)

        steps = paper_steps(observations, rank + len(self.known), self.options.degree, continuation)
        nodes = joint_eigenvalues(steps.block.tables, self.backend, self.rng) if len(steps.block.one) else self.known
        for node in self.known:
            nodes = np.delete(nodes, self.backend.log2abs(nodes - node).max(axis=1).argmin(), axis=0)
        return self._start(observations, nodes), steps.basis

    def candidate(self, pencil: Pencil, rank: int, worthwhile: float = math.inf) -> Candidate | None:
        """The best sum of this rank, or None if it cannot be computed or misses by `worthwhile` bits at first."""
        by_paper, polish, observations = (self.options.method == "hbasis", self.options.refine, pencil.observations)
        try:
            start, basis = self._by_h_basis(pencil, rank) if by_paper else (self._by_pencil(pencil, rank), None)
        except (ZeroDivisionError, OverflowError):
            return None
        if not start.rms < worthwhile:
            return None
        # Unless the caller wants the best fit of this rank, one that stays far above the errors is of no use.
        expected = max(0.0, pencil.implied_error(rank)) + math.log2(len(observations)) / 2 + 2
        fit, cancellation = with_multiple_nodes(start, polish, expected if self.options.terms is None else math.inf)
        if self.options.terms is not None or fit.cost < expected + observations.bits / 2:
            fit = with_zeros(fit, polish)
        return Candidate(fit, pencil, rank, cancellation, basis)

    def _closed_under_conjugation(self) -> bool:
        known = [tuple(map(self.backend.public, node)) for node in self.known]
        return {tuple(z.conjugate() for z in node) for node in known} == set(known)

    def status(self, candidate: Candidate) -> str | None:
        fit = candidate.fit
        if fit.observations is not self.observations:
            fit = Fit(self.observations, fit.model)
        terms = int(fit.model.multiplicities.sum())
        spare = has_spare_samples(len(self.observations) + self.dim * len(self.known), terms, self.dim)
        status = "checked" if spare else "unchecked"
        if fit.fits:
            return status
        if self.options.refine:
            return None
        # Unpolished nodes amplify the rounding. Half the gap is still far less than a missed term would leave.
        amplified = self.observations.errors + min(candidate.pencil.drop(candidate.rank), self.observations.bits) / 2
        if not self.observations.stated and candidate.pencil.certain <= candidate.rank and fit.within(amplified):
            return status
        return "fitted" if refined(fit).fits else None

    def outcome(self, candidate: Candidate, status: str) -> Outcome:
        fit, samples = candidate.fit, self.observations.samples
        found = FloatingSum(
            fit.model, self.backend, samples.grid, fit.observations, self.options.refine, candidate.cancellation
        )
        residual = found.unscaled(abs(self.backend.public(fit.residuals[fit.sizes.argmax()])))
        spectrum = candidate.pencil.spectrum(candidate.rank)
        return Outcome(found, samples, status, residual, spectrum=spectrum, basis=candidate.basis)

    def refuted(self, pencil: Pencil) -> PronyError:
        rank = int(min(self.most, pencil.capacity))
        candidate = self.candidate(pencil, rank)
        return refusals.refuted(candidate.fit if candidate else None, self.options)


def error_of(outcome: Outcome) -> float:
    """log2 of the estimated relative error of the worst node or coefficient."""
    assert isinstance(outcome.sum, FloatingSum)
    return outcome.sum.accuracy.overall
