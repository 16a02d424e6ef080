"""Algorithm 2, step by step."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count, islice
from typing import Any

import numpy as np

from .._arithmetic.breakdown import Breakdown
from .._base.indices import Index, as_tuples
from .._base.values import Residue, is_exact, is_printed
from .._ideals.records import PronyStep
from .._ideals.ring import Ring
from .._samples.blackbox import BlackBox
from .._samples.samples import SampleSet
from .._solvers import route
from .._solvers.exact.table import table_of
from .._solvers.options import Options, whole_number
from .._solvers.paper import exact, retrace
from .._solvers.paper.ideal import ideal_of_sum
from .._solvers.precision import GUARD_DIGITS
from .._solvers.sums import Outcome
from .._theory.algorithm import Measurements, Step, algorithm_2
from ..errors import PrecisionError, PronyError
from .ideal import PronyIdeal
from .matrices import up_to_degree
from .request import Request


def prony_steps(samples: object, degree: int, **options: Any) -> Iterator[PronyStep]:
    """Watch the paper's Algorithm 2: yield a `PronyStep` for k = 0, 1, ..., up to the first repeated rank.

    Step k reads only the samples of degree n + k at most, when it is asked for. Nothing checks that n was large
    enough, so with too small an n the ranks repeat too early and the blocks are not those of the nodes' ideal.

    Parameters
    ----------
    samples
        As for `prony`.
    degree
        The paper's n, the degree of the rows of F_{n,k}.
    **options
        As for `prony`. For rounded samples, singular values that the errors could cause count as zero, and so do
        all after ``terms`` or ``max_terms``.

    Raises
    ------
    NotEnoughSamples
        At the step for which samples are lacking.

    Examples
    --------
    >>> for step in prony_steps([2, 5, 13, 35, 97], degree=2):
    ...     print(step.degree, step.rank, [p.as_expr() for p in step.h_basis_block])
    0 1 []
    1 2 []
    2 2 [z1**2 - 5*z1 + 6]
    """
    if (digits := options.pop("digits", None)) and not options.get("precision"):
        options["precision"] = whole_number("digits", digits, 1) + GUARD_DIGITS
    return _steps(Request.read(samples, **options), whole_number("degree", degree, 0))


def _steps(request: Request, n: int) -> Iterator[PronyStep]:
    steps: Iterator[Step] = iter(())
    with request.running():
        bits = _prepared(request.source, request.options) if isinstance(request.source, BlackBox) else 0
    for k in count():
        with request.running():
            given = up_to_degree(request, n, k)
            if not k or isinstance(request.source, BlackBox):  # a new value may need a larger field
                samples = _measurements(given, request.options, bits)
                steps = islice(algorithm_2(samples, n, lambda _: None), k, None)
            try:
                with samples.backend.context():
                    step = next(steps)
                    record = _record(step)
            except Breakdown as failure:
                if samples.backend.name == "exact":
                    raise exact.degenerate(request.options.modulus) from failure
                raise PrecisionError(
                    f"step {k} fails at this precision: {failure}. Give more digits, or their errors as noise=."
                ) from failure
        yield record
        if step.basis.is_complete:
            return


def _prepared(box: BlackBox, options: Options) -> int:
    """Let a callable compute as `prony` would have it. Returns the bits of mpmath at which it does, or 0 if exact."""
    if options.may_be_exact and all(map(is_exact, (*box.grid.origin, *box.grid.step))):
        box.sample([(0,) * box.dim])
        if is_exact(box.values[(0,) * box.dim]):
            return 0

    from .._solvers.inexact.adaptive import prepare  # brings in SciPy

    return prepare(box, options, route.in_machine_floats(box, options), options.precision)


def _measurements(samples: SampleSet, options: Options, bits: int) -> Measurements:
    """In the arithmetic that `prony` would choose."""
    values, taken_as_exact = samples.data, options.must_be_exact
    if options.may_be_exact and not taken_as_exact and not isinstance(values, np.ndarray):
        taken_as_exact = all(map(is_exact, values))
        if not taken_as_exact and all(is_exact(value) or is_printed(value) for value in values):
            with suppress(PronyError):
                taken_as_exact = route.solve(samples, replace(options, method="auto")).sum.exact
    if taken_as_exact:
        own = values[0].modulus if isinstance(values[0], Residue) else None
        return exact.measurements(table_of(samples, options.modulus or own))

    from .._solvers.paper.floating import measurements  # brings in SciPy

    return measurements(samples, options, bits)


def _record(step: Step) -> PronyStep:
    basis, k = step.basis, len(step.basis.h_blocks) - 1
    ring = Ring(basis.dim, basis.backend)
    blocks = ring.columns(basis.h_blocks[k], k), ring.forms(basis.n_blocks[k], k)
    return PronyStep(k, ring.matrix(step.hankel), basis.ranks[k], *blocks, step.spectrum)


@dataclass(frozen=True)
class Retraced:
    """Algorithm 2 on a result's samples, for its worked solution."""

    n: int
    steps: tuple[PronyStep, ...]
    ideal: PronyIdeal | None  # on the bases of these steps; None if n was too small
    supplied: tuple[Index, ...]  # not sampled, but continued from the result
    leaned: bool  # method="hbasis" was asked for, but needed a fast route for that


def retraced(outcome: Outcome, degree: int | None, apolar: bool, promised: int | None = None) -> Retraced:
    """`degree` is taken for n as it is; the `promised` one only as far as the samples reach."""
    outcome = outcome.rounded_from or outcome
    n = retrace.rows_for(outcome, promised) if degree is None else whole_number("degree", degree, 0)
    found, again = outcome.sum, retrace.retraced(outcome, n, apolar)
    basis = again.run.steps[-1].basis
    with basis.backend.context():
        steps = tuple(map(_record, again.run.steps))
    complete = basis.ranks[-1] == found.hilbert_function[-1]
    ideal = PronyIdeal(ideal_of_sum(found).under(apolar, basis)) if complete else None
    leaned = outcome.basis is not None and outcome.samples.points.simplex_degree() < 2 * outcome.basis.degree + 1
    return Retraced(again.n, steps, ideal, tuple(as_tuples(again.supplied)), leaned)
