"""Signals that share their nodes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from .._samples.grid import describe
from .._samples.samples import SampleSet
from ..errors import InconsistentSamples, InvalidSamples, NotEnoughSamples, PronyError
from .exact.conclusion import judge
from .kernels.exact import Stack, shared_sums
from .options import Options
from .route import by_arithmetic
from .spare import nodes_from_other_signals
from .sums import Outcome
from .verdict import verdict


def solve_jointly(signals: Sequence[SampleSet], options: Options) -> tuple[Outcome, ...]:
    if options.method == "hbasis":
        raise PronyError("the paper's Algorithm 2 takes one signal. Omit method=, or pass each signal to prony().")
    for number, samples in enumerate(signals, 1):
        if samples.dim != signals[0].dim or samples.step != signals[0].step:
            raise InvalidSamples(
                f"signal {number} has the step {describe(samples.step)} and signal 1 has {describe(signals[0].step)}, "
                "but nodes are shared only between grids of one step. Give all the same variables and step=."
            )
    return by_arithmetic(signals, options, _exactly, _rounded)


def _rounded(signals: Sequence[SampleSet], options: Options) -> tuple[Outcome, ...]:
    from .inexact import solve  # brings in SciPy, which the exact route never needs

    return solve.solve_jointly(signals, options)


def _exactly(signals: Sequence[SampleSet], options: Options, need_spare: bool) -> tuple[Outcome, ...]:
    stack, dim = Stack.of(signals, options), signals[0].dim
    if (shared := shared_sums(stack, signals[0], options)) is None:
        raise NotEnoughSamples(
            f"the {len(signals)} signals do not determine nodes that they share. Give longer signals, each with at "
            "least as many samples as there are nodes, or more of them; or pass sigma= if the values are rounded."
        )
    size, most = max(len(shared.minor), *(found.size for found in shared.sums)), options.most_terms(dim)
    if (most is not None and size > most) or size < (options.terms or 0):
        raise InconsistentSamples(
            f"the signals share {size} nodes, counted with multiplicity, which {options.promise} does not allow. "
            "Correct that, or pass max_terms= for an upper bound."
        )
    unique = most is not None and (
        len(shared.minor) == most or all(samples.points.contains_cross(most + size) for samples in signals)
    )
    unbounded, outcomes = replace(options, terms=None, max_terms=None, degree=None), []
    for number, (found, table, samples) in enumerate(zip(shared.sums, stack.signals, signals)):
        found = found.on_grid(samples.grid)
        others = [len(signals[k]) for k in shared.independent if k != number]
        others = others if number in shared.independent else sorted(others)[:-1]
        known = min(size, len(stack.known) + nodes_from_other_signals(others, size, dim))
        outcome = judge(found, table, samples, unbounded)
        outcomes.append(replace(outcome, status=verdict(found, samples, 0, unique=unique, known=known).status))
    if need_spare and all(outcome.status == "unchecked" for outcome in outcomes):
        raise NotEnoughSamples("no sample is left to check the sums. Measure more.")
    return tuple(outcomes)
