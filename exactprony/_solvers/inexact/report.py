"""The last step: a chosen sum as a checked outcome."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..._algebra.eigenvalues import joint_eigenvalues
from ..._arithmetic.breakdown import Breakdown, Undecided
from ..._arithmetic.protocol import Matrix
from ..options import Options
from ..spare import nodes_from_other_signals
from ..sums import Outcome
from ..verdict import verdict
from . import refusals
from .accuracy import accuracies
from .bounds import Choice, meets_bounds
from .clusters import structured
from .doubts import within_bounds
from .fit import refined
from .floating_sum import FloatingSum
from .likelihood import agrees_with_sigma
from .measured import Accuracy
from .model import Fit
from .order import term_order
from .problem import Problem
from .start import Request, Starts


def outcomes(choice: Choice, request: Request) -> tuple[Outcome, ...]:
    """One for each signal."""
    fit, options = choice.fit, request.options
    problem, lengths = fit.problem, list(map(len, fit.problem.signals))
    estimate = partial(accuracies, fit, options.refine, choice.cancellation, choice.doubtful)
    shared = estimate() if len(problem.signals) > 1 else None  # else it waits until it is asked for
    independent = _independent_signals(fit) if shared else 1
    order, found = term_order(fit.model.nodes, problem), []
    for number, (samples, rows) in enumerate(zip(problem.signals, problem.layout.parts)):
        total = FloatingSum(
            fit.model.signal(number),
            problem.backend,
            samples.grid,
            problem.signal(number),
            order,
            partial(_first, estimate) if shared is None else shared[number],
            None if isinstance(options.sigma, np.ndarray) else options.sigma,
        )
        worst = abs(problem.backend.public(fit.residuals[rows][fit.sizes[rows].argmax()]))
        others = sorted(lengths[:number] + lengths[number + 1 :])[: independent - 1]
        known = len(request.known) + nodes_from_other_signals(others, fit.model.terms, samples.dim)
        outcome = verdict(total, samples, total.unscaled(worst), fits=choice.fits, known=min(known, fit.model.terms))
        noise = options.noise[rows] if isinstance(options.noise, np.ndarray) else [options.noise]
        found.append(
            replace(
                outcome,
                spectrum=choice.spectrum,
                warnings=(choice.warning,) if choice.warning and not number else (),
                noise=None if options.noise is None else list(noise),
                bounded=problem.bounded,
                sample_bits=problem.reading.bits,
            )
        )
    return tuple(found)


def _independent_signals(fit: Fit) -> int:
    """The rank of the weights. A signal that is a combination of others tests nothing that they do not."""
    problem, backend = fit.problem, fit.problem.backend
    if not len(fit.model.weights):
        return 1
    logs = backend.svd(backend.unit_columns(backend.unit_columns(fit.model.by_signal)[0].T)[0]).logs
    return max(1, int((logs > logs[0] + problem.errors.max() / 2).sum()))


def _first(estimate: partial[list[Accuracy]]) -> Accuracy:
    return estimate()[0]


def unrefined(choice: Choice, problem: Problem, request: Request) -> Choice:
    """The pencil's own nodes in place of the fit, for a caller who wants no refinement."""
    fit, pencil = choice.fit, choice.pencil
    if fit.model.multiplicities.max(initial=1) > 1 or not choice.polished:
        return choice
    starts = Starts(fit.problem, request)
    if pencil is None or pencil.problem.backend is not problem.backend:
        pencil = next(starts.pencils(), None)
    if pencil is None or (start := starts.of_rank(pencil, request.rank(fit))) is None:
        return choice
    if starts.has_holes and start.cost > fit.cost + 1:  # no window gave this sum
        return choice
    start = structured(start, polish=False)[0]
    return replace(choice, fit=start, fits=choice.fits and _fits_unrefined(start))


def _fits(fit: Fit) -> bool:
    return agrees_with_sigma(fit) if fit.problem.kind == "sigma" else fit.fits


def _fits_unrefined(fit: Fit) -> bool:
    """Unrefined nodes amplify the rounding. Half the digits are still far less than a missed term would leave."""
    return _fits(fit) or (fit.problem.kind == "rounding" and fit.within(fit.problem.errors + fit.problem.bits / 2))


def outcome_from_nodes(problem: Problem, nodes: Matrix, options: Options) -> Outcome:
    """The checked sum from rough nodes, a row each, which include the known ones. A misfit is "fitted"."""
    backend = problem.backend
    with backend.context():
        request, nodes = Request.of(problem, options), backend.cast(nodes)
        for node in request.known[: len(nodes)]:
            nodes = np.delete(nodes, backend.log2abs(nodes - node).max(axis=1).argmin(), axis=0)
        starts = Starts(problem, request)
        if (start := starts.with_nodes(nodes)) is None:
            raise refusals.broke_down(Undecided("the nodes cannot be told apart"), problem, options)
        fit, cancellation = structured(start, options.refine)
        choice = Choice(fit, None, cancellation)
        judged = choice if options.refine or _fits(fit) or not _fits_unrefined(fit) else Choice(refined(fit), None)
        fits = meets_bounds(judged, starts) if problem.bounded else _fits(judged.fit)
        return outcomes(within_bounds(choice) if fits else replace(choice, fits=False), request)[0]


def outcome_from_tables(problem: Problem, tables: Sequence[Matrix], options: Options) -> Outcome:
    """The same from multiplication tables. Their Jordan blocks show as clusters, which are merged."""
    backend, nodes = problem.backend, problem.backend.zeros(0, len(tables))
    with backend.context():
        try:
            nodes = joint_eigenvalues(tables, backend, np.random.default_rng(options.seed)) if len(tables[0]) else nodes
        except Breakdown as cause:
            raise refusals.broke_down(cause, problem, options) from cause
    return outcome_from_nodes(problem, nodes, options)
