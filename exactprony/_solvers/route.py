"""Chooses the arithmetic and the route for given samples or a black box."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import mpmath
import numpy as np
import sympy

from .._base.indices import simplex_size
from .._base.limits import enforce
from .._base.precision import ambient, precisions
from .._base.values import Residue, is_exact, is_printed
from .._samples.blackbox import BlackBox, Formula
from .._samples.samples import SampleSet
from ..errors import InconsistentSamples, InvalidSamples, LimitExceeded, NotEnoughSamples, PronyError
from .exact import solve as exact
from .exact.adaptive import NotExact
from .exact.exact_sum import ExactSum
from .options import Options
from .sums import Outcome


def solve(source: BlackBox | SampleSet, options: Options) -> Outcome:
    return solve_black_box(source, options) if isinstance(source, BlackBox) else solve_samples(source, options)


def _with_own_modulus(value: Any, options: Options) -> Options:
    return replace(options, modulus=value.modulus) if isinstance(value, Residue) and not options.modulus else options


def solve_samples(samples: SampleSet, options: Options) -> Outcome:
    values = samples.data
    options = _with_own_modulus(values[0], options)
    if options.must_be_exact:
        return exact.solve_samples(samples, options)
    if options.may_be_exact and not isinstance(values, np.ndarray):
        if all(map(is_exact, values)):
            return exact.solve_samples(samples, options)
        if all(is_exact(value) or is_printed(value) for value in values):
            return _from_decimals(samples, options)
    return _rounded(samples, options)


def _rounded(samples: SampleSet, options: Options) -> Outcome:
    from .inexact import precision  # brings in SciPy, which the exact route never needs

    return precision.solve_samples(samples, options)


def _from_decimals(samples: SampleSet, options: Options) -> Outcome:
    """Decimals are exact if they fit exactly with samples to spare, and else rounded to their printed digits."""
    try:
        outcome = exact.solve_samples(samples, options, need_spare=True)
    except (NotEnoughSamples, InconsistentSamples, LimitExceeded):
        return _rounded(samples, options)
    # A decay that is rounded to a constant fits exactly too, with a delta for each sample before that.
    assert isinstance(outcome.sum, ExactSum)
    if any(orbit.multiplicity > 1 and any(z == 0 for z in orbit.node) for orbit in outcome.sum.orbits):
        with suppress(PronyError):
            if (
                rounded := _rounded(samples, options)
            ).status == "checked" and rounded.sum.quotient.size < outcome.sum.size:
                return rounded
    return outcome


def solve_black_box(box: BlackBox, options: Options) -> Outcome:
    enforce("variables", box.dim, "the callable has {} variables")
    if options.degree is not None:
        enforce("evaluations", simplex_size(box.dim, options.degree + 1), "degree= takes {} evaluations")
    box.setting = partial(precisions, ambient())
    coordinates = (*box.grid.origin, *box.grid.step)
    long_grid = any(isinstance(x, mpmath.mpf) for x in coordinates)
    if options.must_be_exact and not all(map(is_exact, coordinates)):
        raise PronyError("the grid has a float, but the back end is exact. Give origin and step as fractions.")
    if options.may_be_exact and all(map(is_exact, coordinates)):
        box.sample([(0,) * box.dim])
        try:
            return exact.solve_black_box(box, _with_own_modulus(box.values[(0,) * box.dim], options))
        except NotExact:
            if options.must_be_exact:
                raise InvalidSamples(
                    "the callable returned a rounded value, but the back end is exact. Compute with int, Fraction "
                    "or SymPy numbers (note that 2**-1 and 1/2 are floats), or use another back end."
                ) from None
    from .inexact import adaptive

    long_values = any(isinstance(value, (mpmath.mpf, mpmath.mpc)) for value in box.values.values())
    if isinstance(box.function, Formula):
        long_values = any(number._prec > 53 for number in box.function.expression.atoms(sympy.Float))
    by_default = options.backend == "auto" and options.precision is None and options.digits is None
    return adaptive.solve_black_box(
        box, options, options.backend == "numpy" or (by_default and not (long_grid or long_values))
    )
