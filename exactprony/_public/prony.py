"""`prony`: reads the input, picks the arithmetic, and wraps the answer."""

from __future__ import annotations

from concurrent.futures import Executor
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
from .._base.progress import progress_bar
from .._base.values import Residue, is_exact, is_printed
from .._samples.blackbox import BlackBox, Formula, arity, as_function, as_symbols, clashing_names, is_black_box
from .._samples.grid import Grid
from .._samples.inputs import as_samples
from .._samples.samples import Samples
from .._solvers.exact import solve as exact
from .._solvers.exact.adaptive import NotExact
from .._solvers.exact.exact_sum import ExactSum
from .._solvers.options import Options
from .._solvers.sums import Outcome
from ..errors import InconsistentSamples, InvalidSamples, LimitExceeded, NotEnoughSamples, PronyError
from .reconstruction import Reconstruction


def prony(
    samples: Any,
    *,
    dim: int | None = None,
    variables: Any = None,
    degree: int | None = None,
    terms: int | None = None,
    max_terms: int | None = None,
    backend: str = "auto",
    precision: int | None = None,
    digits: int | None = None,
    noise: Any = None,
    method: str = "auto",
    step: Any = None,
    origin: Any = None,
    modulus: int | None = None,
    refine: bool = True,
    known_nodes: Any = None,
    seed: int | None = 0,
    executor: Executor | None = None,
    progress: bool | str = False,
) -> Reconstruction:
    """Recover f(x) = Σ c·exp(ω·x) from its values on a grid. The answer is checked against every sample.

    Parameters
    ----------
    samples
        A sequence, nested sequence, array or matrix with one axis for each variable; a mapping from points to
        values; a callable ``f(x1, ..., xs)``; a SymPy expression; or `Samples`.
    dim, variables
        The number of variables, if a callable's signature does not tell; the symbols for x.
    degree
        The paper's n: a promise that the normal forms have at most this degree.
    terms, max_terms
        The number of terms, or a bound on it, counted with multiplicity.
    backend : {"auto", "exact", "mpmath", "arb", "numpy"}
        By default "exact" for exact values, "numpy" for machine floats, and "arb" for longer floats or when
        `precision` or `digits` is given.
    precision
        A fixed working precision, in decimal digits. By default that of the data, plus ten.
    digits
        Correct digits wanted. The precision is raised, and a callable sampled again, at most five times.
    noise
        A bound on each sample's absolute error. By default the rounding of its type or its printed digits.
    method : {"auto", "hbasis"}
        The fastest route, or the paper's Algorithm 2 step by step.
    step, origin
        The grid is origin + α·step, for each axis or for all.
    modulus
        A prime: work in that field.
    refine, known_nodes
        Whether to polish inexact results by nonlinear least squares; nodes to hold fixed, counted in `terms`.
    seed, executor, progress
        The seed of all random choices; a `concurrent.futures.Executor` that evaluates a callable; whether to
        show a progress bar ("auto": on a terminal, after a second).

    Raises
    ------
    PronyError
        One of its subclasses, with the cause, a remedy, and the samples gathered so far as ``.samples``.

    Examples
    --------
    >>> prony([2, 5, 13, 35, 97]).as_expr()
    2**x + 3**x
    >>> result = prony(lambda x, y: (x*y + 1) * 2**x * 3**y + 5**y, max_terms=5)
    >>> result.nodes, result.coefficients, result.status
    (((1, 5), (2, 3)), (1, x*y + 1), 'proved')
    """
    options = Options(
        dim,
        degree,
        terms,
        max_terms,
        backend,
        precision,
        digits,
        noise,
        method,
        modulus,
        refine,
        known_nodes,
        seed,
        executor,
    )
    symbols = None if variables is None else as_symbols(variables)
    if symbols and options.dim not in (None, len(symbols)):
        raise PronyError(f"dim is {dim}, but there are {len(symbols)} variables. Omit dim.")
    dim = len(symbols) if symbols else options.dim
    source: BlackBox | Samples | None = None
    try:
        with progress_bar(progress):
            if is_black_box(samples):
                function = as_function(samples, symbols)
                symbols = function.variables if isinstance(function, Formula) else symbols
                source = BlackBox(function, Grid.of(dim or arity(function), origin, step), executor)
                if symbols and source.dim != len(symbols):
                    raise PronyError(f"dim is {dim}, but the expression has {len(symbols)} variables. Pass variables=.")
                symbols = symbols or clashing_names(function, source.dim)
                outcome = _from_black_box(source, options)
            else:
                source = as_samples(samples, dim=dim, origin=origin, step=step)
                outcome = _from_samples(source, options)
            return Reconstruction(outcome, symbols, options.degree)
    except (PronyError, KeyboardInterrupt) as error:
        if getattr(error, "samples", None) is None:
            gathered = (source.samples() if source.values else None) if isinstance(source, BlackBox) else source
            error.samples = gathered  # type: ignore[union-attr]
        raise


def _with_own_modulus(value: Any, options: Options) -> Options:
    return replace(options, modulus=value.modulus) if isinstance(value, Residue) and not options.modulus else options


def _from_samples(samples: Samples, options: Options) -> Outcome:
    values = samples._values
    options = _with_own_modulus(values[0], options)
    if options.must_be_exact:
        return exact.solve_samples(samples, options)
    if options.may_be_exact and not isinstance(values, np.ndarray):
        if all(map(is_exact, values)):
            return exact.solve_samples(samples, options)
        if all(is_exact(value) or is_printed(value) for value in values):
            return _from_decimals(samples, options)
    return _rounded(samples, options)


def _rounded(samples: Samples, options: Options) -> Outcome:
    from .._solvers.inexact.precision import solve_samples  # brings in SciPy, which the exact route never needs

    return solve_samples(samples, options)


def _from_decimals(samples: Samples, options: Options) -> Outcome:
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


def _from_black_box(box: BlackBox, options: Options) -> Outcome:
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
    from .._solvers.inexact.adaptive import solve_black_box

    long_values = any(isinstance(value, (mpmath.mpf, mpmath.mpc)) for value in box.values.values())
    if isinstance(box.function, Formula):
        long_values = any(number._prec > 53 for number in box.function.expression.atoms(sympy.Float))
    by_default = options.backend == "auto" and options.precision is None and options.digits is None
    return solve_black_box(box, options, options.backend == "numpy" or (by_default and not (long_grid or long_values)))
