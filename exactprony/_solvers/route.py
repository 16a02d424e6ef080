"""Chooses the arithmetic and the route for given samples or a black box."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import mpmath
import numpy as np
import sympy

from .._base.binary import float_bits
from .._base.indices import simplex_size
from .._base.limits import enforce
from .._base.precision import ambient, precisions
from .._base.printed import PrintedColumn
from .._base.values import Residue, Value, is_exact, is_printed
from .._samples.blackbox import BlackBox, Formula
from .._samples.samples import SampleSet
from ..errors import InconsistentSamples, InvalidSamples, LimitExceeded, NotEnoughSamples, PrecisionError, PronyError
from .exact import solve as exact
from .exact.table import NotExact
from .kernels import exact as kernels
from .kernels.windows import CLEAR_GAP
from .options import Options
from .paper import route as paper
from .sums import ExponentialSum, Outcome
from .top_degree import is_suspect, sound_degrees

Signals = Sequence[SampleSet]
Exactly = Callable[[Signals, Options, bool], tuple[Outcome, ...]]  # with True, only an answer with samples to spare
Rounded = Callable[[Signals, Options], tuple[Outcome, ...]]

_REFUSALS = (NotEnoughSamples, InconsistentSamples, PrecisionError)


def solve(source: BlackBox | SampleSet, options: Options) -> Outcome:
    """As the two functions below. Where samples give no clean answer, it says if their top degrees are to blame."""
    if isinstance(source, BlackBox):
        return solve_black_box(source, options)
    try:
        outcome = solve_samples(source, options)
    except _REFUSALS as refusal:
        if remark := sound_degrees(source, options, _solve_with_spare):
            refusal.args = (f"{refusal} {remark}",)
        raise
    if is_suspect(outcome) and (remark := sound_degrees(source, options, _solve_with_spare, outcome)):
        if options.terms is None:
            raise InconsistentSamples(f"no sum that all {len(source)} samples bear out was found. {remark}")
        return replace(outcome, warnings=(*outcome.warnings, remark))
    return outcome


def _with_own_modulus(value: Value, options: Options) -> Options:
    return replace(options, modulus=value.modulus) if isinstance(value, Residue) and not options.modulus else options


def solve_samples(samples: SampleSet, options: Options) -> Outcome:
    if options.method == "hbasis":
        return by_arithmetic([samples], options, _exactly_by_paper, _rounded_by_paper)[0]
    return by_arithmetic([samples], options, _exactly, _rounded)[0]


def _solve_with_spare(samples: SampleSet, options: Options) -> Outcome:
    """Gives up an exact answer that nothing would check, before its nodes of high degree are named."""
    return by_arithmetic([samples], options, lambda signals, own, _: _exactly(signals, own, True), _rounded)[0]


def by_arithmetic(signals: Signals, options: Options, exactly: Exactly, rounded: Rounded) -> tuple[Outcome, ...]:
    """Solve exactly if the values and the options allow it, and else in floating point."""
    options = _with_own_modulus(signals[0].data[0], options)
    if options.must_be_exact or (options.may_be_exact and all(_is_exact(samples) for samples in signals)):
        return exactly(signals, options, False)
    if not (options.may_be_exact and all(_is_exact_or_printed(samples) for samples in signals)):
        return rounded(signals, options)
    # Decimals are exact if they fit exactly with samples to spare, and else rounded to their printed digits.
    try:
        outcomes = exactly(signals, options, True)
    except (NotEnoughSamples, InconsistentSamples, LimitExceeded):
        return rounded(signals, options)
    if any(_has_deltas(outcome.sum) for outcome in outcomes):
        with suppress(PronyError):
            shorter = rounded(signals, options)
            if all(o.status == "checked" and o.sum.quotient.size < outcomes[0].sum.quotient.size for o in shorter):
                return shorter
    # Rounding makes deltas itself, by cutting a weak term off after some samples. So they prove nothing.
    return tuple(
        replace(o, status="checked") if o.status == "proved" and any(0 in node for node in o.sum.nodes) else o
        for o in outcomes
    )


def _is_exact(samples: SampleSet) -> bool:
    if isinstance(samples.data, PrintedColumn):
        return bool(samples.data.is_integer.all())
    return not isinstance(samples.data, np.ndarray) and all(map(is_exact, samples.data))


def _is_exact_or_printed(samples: SampleSet) -> bool:
    if isinstance(samples.data, (PrintedColumn, np.ndarray)):
        return isinstance(samples.data, PrintedColumn)
    return all(is_exact(value) or is_printed(value) for value in samples.data)


def _has_deltas(found: ExponentialSum) -> bool:
    """A decay that is rounded to a constant fits exactly too, with a delta for each sample before that."""
    return any(m > 1 and 0 in found.nodes[k] for k, m in enumerate(found.multiplicities))


def _exactly(signals: Signals, options: Options, need_spare: bool) -> tuple[Outcome]:
    [samples] = signals
    try:
        return (exact.solve_samples(samples, options, need_spare),)
    except (NotEnoughSamples, InconsistentSamples) as refusal:
        # With known nodes, the shortest sum may lack one that a longer sum has.
        if options.known_nodes is None and (samples.dim == 1 or isinstance(refusal, InconsistentSamples)):
            raise
        with suppress(NotEnoughSamples, InconsistentSamples, LimitExceeded):
            outcome = kernels.solve_samples(samples, options)
            if outcome and not (need_spare and outcome.status == "unchecked"):
                return (outcome,)
        raise


def _exactly_by_paper(signals: Signals, options: Options, need_spare: bool) -> tuple[Outcome]:
    fast = replace(options, method="auto")
    return (paper.exact_samples(signals[0], options, lambda: _exactly(signals, fast, need_spare)[0], need_spare),)


def _rounded(signals: Signals, options: Options) -> tuple[Outcome]:
    from .inexact import solve as inexact  # brings in SciPy, which the exact route never needs

    [samples] = signals
    try:
        outcome = inexact.solve_samples(samples, options)
    except _REFUSALS:
        if (atoms := _not_flat(samples, options)) is None:
            raise
        return (atoms,)
    if outcome.status == "fitted" and (atoms := _not_flat(samples, options)):
        return (atoms if atoms.status != "fitted" or atoms.residual * 2**CLEAR_GAP < outcome.residual else outcome,)
    return (outcome,)


def _not_flat(samples: SampleSet, options: Options) -> Outcome | None:
    from .inexact import solve as inexact
    from .kernels import rounded

    if samples.dim > 1 and samples.points.is_simplex:
        with suppress(*_REFUSALS):
            return inexact.solve_samples(samples, options, rounded.solve)
    return None


def _rounded_by_paper(signals: Signals, options: Options) -> tuple[Outcome]:
    return (paper.rounded_samples(signals[0], options, lambda: _rounded(signals, replace(options, method="auto"))[0]),)


def solve_black_box(box: BlackBox, options: Options) -> Outcome:
    enforce("variables", box.dim, "the callable has {} variables")
    if options.degree is not None:
        enforce("evaluations", simplex_size(box.dim, options.degree + 1), "degree= takes {} evaluations")
    box.setting = partial(precisions, ambient())
    coordinates = (*box.grid.origin, *box.grid.step)
    if options.must_be_exact and not all(map(is_exact, coordinates)):
        raise PronyError("the grid has a float, but the back end is exact. Give origin and step as fractions.")
    if options.may_be_exact and all(map(is_exact, coordinates)):
        box.sample([(0,) * box.dim])
        route = paper.exact_black_box if options.method == "hbasis" else exact.solve_black_box
        try:
            return route(box, _with_own_modulus(box.values[(0,) * box.dim], options))
        except NotExact:
            if options.must_be_exact:
                raise InvalidSamples(
                    "the callable returned a rounded value, but the back end is exact. Compute with int, Fraction "
                    "or SymPy numbers (note that 2**-1 and 1/2 are floats), or use another back end."
                ) from None
    machine = in_machine_floats(box, options)
    if options.method == "hbasis":
        return paper.rounded_black_box(box, options, machine)
    from .inexact import adaptive

    return adaptive.solve_black_box(box, options, machine)


def in_machine_floats(box: BlackBox, options: Options) -> bool:
    """Whether a callable's rounded values are solved in float64: by default, unless it or its grid has longer ones."""
    if options.backend != "auto" or options.precision is not None or options.digits is not None:
        return options.backend == "numpy"
    if any(isinstance(x, mpmath.mpf) for x in (*box.grid.origin, *box.grid.step)):
        return False
    if isinstance(box.function, Formula):
        return all(float_bits(number) <= 53 for number in box.function.expression.atoms(sympy.Float))
    return not any(isinstance(value, (mpmath.mpf, mpmath.mpc)) for value in box.values.values())
