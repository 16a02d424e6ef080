"""Picks the arithmetic for a form, and holds the answer to the caller's bounds."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ..._solvers.options import Options
from ...errors import InvalidSamples, NotEnoughSamples
from ..arithmetic import in_numbers
from . import exact, reasons
from .form import Form
from .records import Powers


def simple_powers(form: Form, options: Options, unique: bool) -> Powers:
    with _within_bound(options):
        if form.is_exact and options.may_be_exact:
            return _counted(exact.decompose(form, options, unique), options)
        if options.must_be_exact:
            raise InvalidSamples(
                "the form has a float, but the back end is exact. Use sympy.Rational, or another back end."
            )
        if form.values.dtype == object and any(getattr(c, "free_symbols", None) for c in form.values):
            raise InvalidSamples("a form with parameters has no floating-point value. Give them values, or stay exact.")
        from . import rounded  # brings in SciPy, which the exact route never needs

        found = in_numbers(lambda backend: rounded.decompose(form, options, unique, backend), options, form.bits)
        return _counted(found, options)


def powers_with_factors(form: Form, options: Options, unique: bool) -> Powers:
    if not form.is_exact:
        raise InvalidSamples(
            "the form has a float, and rounding splits a power with a polynomial factor into simple ones. "
            "Give exact coefficients, as sympy.nsimplify(form, rational=True) does."
        )
    with _within_bound(options):
        return _counted(exact.decompose(form, options, unique, factors=True), options)


@contextmanager
def _within_bound(options: Options) -> Iterator[None]:
    """A lower bound beyond the caller's own is the plainer reason for a refusal."""
    try:
        yield
    except NotEnoughSamples as failure:
        if options.bound is not None and failure.least_terms > options.bound:
            raise reasons.too_long(failure.least_terms, options) from None
        raise


def _counted(found: Powers, options: Options) -> Powers:
    count = sum(power.multiplicity for power in found.terms)
    if options.bound is not None and count > options.bound:
        raise reasons.too_long(count, options)
    if count < (options.terms or 0):
        raise reasons.too_short(count, options)
    return found
