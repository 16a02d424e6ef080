"""`waring`: reads the form, and picks the arithmetic."""

from __future__ import annotations

import math
from typing import Any

import sympy

from .._applications.arithmetic import at_rising_precision
from .._applications.powers import exact, reasons
from .._applications.powers.form import Form
from .._applications.powers.rounded import RoundedForm
from .._base.progress import progress_bar
from .._base.values import is_exact
from .._solvers.options import Options
from ..errors import InconsistentSamples, InvalidSamples, NotEnoughSamples
from .waring_decomposition import WaringDecomposition

__all__ = ["WaringDecomposition", "waring"]


def waring(
    form: Any,
    variables: Any = None,
    *,
    terms: int | None = None,
    max_terms: int | None = None,
    backend: str = "auto",
    precision: int | None = None,
    digits: int | None = None,
    noise: Any = None,
    seed: int | None = 0,
    progress: bool | str = False,
) -> WaringDecomposition:
    """Write a homogeneous polynomial as a shortest sum of powers of linear forms, over the complex numbers.

    It succeeds when the ranks of the catalecticant (Hankel) matrices determine the sum, which is then unique.
    For degree d in n variables that allows up to C(n − 1 + k, k) powers in general position, with
    k = (d − 1) // 2, and some more at even degree. The answer is verified by expansion.

    Parameters
    ----------
    form
        A SymPy expression or `Poly`, with rational, algebraic, symbolic or floating-point coefficients.
    variables
        Symbols or names; by default all symbols. Others are parameters, and the answer holds for their
        generic values.
    terms, max_terms
        The number of powers, or a bound on it. It is an error if the form needs another number.
    backend : {"auto", "exact", "mpmath", "arb", "numpy"}
        By default the type of the coefficients decides, as in `prony`.
    precision, digits, noise
        A fixed working precision; correct digits wanted; a bound on each coefficient's absolute error.
    seed, progress
        As in `prony`.

    Raises
    ------
    NotEnoughSamples
        If the matrices determine no decomposition, as for x*y**2, x*y*z and most quadrics. The message says
        why, and no sum has fewer than ``.least_terms`` powers.
    PronyError
        Another subclass, if the input is no form or the precision does not suffice.

    Examples
    --------
    >>> from sympy import expand
    >>> from sympy.abc import x, y, z
    >>> result = waring(expand((x + 2*y - z)**5 - 3*(y + z)**5))
    >>> result.coefficients, result.linear_forms
    ((1, -3), (x + 2*y - z, y + z))
    """
    options = Options(
        terms=terms, max_terms=max_terms, backend=backend, precision=precision, digits=digits, noise=noise, seed=seed
    )
    parsed = Form.of(form, variables)
    try:
        with progress_bar(progress):
            result = _decompose(parsed, options, _shortest_float(form))
    except NotEnoughSamples as failure:
        if options.bound is not None and failure.least_terms > options.bound:
            raise reasons.too_long(failure.least_terms, options) from None
        raise
    if options.bound is not None and result.rank > options.bound:
        raise reasons.too_long(result.rank, options)
    if result.rank < (options.terms or 0):
        raise InconsistentSamples(
            f"the form is a sum of {result.rank} powers, fewer than terms={terms}. Pass max_terms= instead."
        )
    return result


def _shortest_float(form: Any) -> float:
    """The bits of the least precise float, which only SymPy's own numbers record."""
    floats = sympy.sympify(form, strict=True).as_expr().atoms(sympy.Float)
    return min((number._prec for number in floats), default=math.inf)


def _decompose(form: Form, options: Options, data_bits: float) -> WaringDecomposition:
    if all(map(is_exact, form.coefficients)):
        if options.may_be_exact:
            return exact.decompose(form, options)
    elif options.must_be_exact:
        raise InvalidSamples(
            "the form has a float, but the back end is exact. Use sympy.Rational, or another back end."
        )
    if any(getattr(c, "free_symbols", None) for c in form.coefficients):
        raise InvalidSamples("a form with parameters has no floating-point value. Give them values, or stay exact.")
    return at_rising_precision(
        lambda backend: RoundedForm(form, options, backend, data_bits).decompose(),
        options,
        int(data_bits) if data_bits < math.inf else 53,
    )
