"""`sparse_interpolate`: reads the input, and picks the arithmetic and the scheme."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

from .._applications.arithmetic import at_rising_precision
from .._applications.interpolation.arguments import black_box, modulus_of
from .._applications.interpolation.exact import on_grid, on_line, require_exact
from .._applications.interpolation.modular import ModularDomain
from .._applications.interpolation.oracle import OVERFLOWS, Oracle
from .._applications.interpolation.polynomial import SparsePolynomial
from .._applications.interpolation.rational import RationalDomain
from .._applications.interpolation.request import Request
from .._applications.interpolation.rounded import RoundedScheme
from .._base.precision import ambient
from .._base.progress import progress_bar
from .._base.values import Residue, Value, is_exact
from .._samples.grid import Point
from .._solvers.inexact.reading import readings
from .._solvers.options import Options
from ..errors import InvalidSamples, PronyError

__all__ = ["SparsePolynomial", "sparse_interpolate"]


def sparse_interpolate(
    f: Any,
    variables: Any = None,
    *,
    scheme: str = "auto",
    matrix: Any = None,
    max_degree: Any = None,
    terms: int | None = None,
    max_terms: int | None = None,
    backend: str = "auto",
    precision: int | None = None,
    digits: int | None = None,
    noise: Any = None,
    modulus: int | None = None,
    seed: int | None = 0,
    executor: Executor | None = None,
    progress: bool | str = False,
) -> SparsePolynomial:
    """Recover a polynomial with few terms from its values. The answer is checked at fresh random points.

    Exponents may be large or negative. Exact coefficients may be rational, algebraic or symbolic.

    Parameters
    ----------
    f
        A callable ``f(x1, ..., xs)`` or a SymPy expression. In exact arithmetic it gets ints, or Fractions
        if ints make it round or wrap. In floating point it gets complex or mpc numbers near the unit circle.
    variables
        Symbols, names, or their number. By default f's parameters, or the expression's symbols.
    scheme : {"auto", "line", "grid"}
        "line" is Ben-Or and Tiwari's f(p1**k, ..., ps**k), which takes 2r + 3 evaluations for r terms and is
        the default for exact values. "grid" is the paper's f(exp(Xβ)), the default in floating point.
    matrix
        The nonsingular X of the grid. By default purely imaginary in floating point, and
        diag(log 2, log 3, ...) in exact arithmetic.
    max_degree
        A bound on the exponents' absolute values, for each variable or for all. In floating point 1000 by
        default.
    terms, max_terms
        The number of terms, or a bound on it. An exact answer is then "proved". Without either, the search
        ends at the limit "terms", 256 by default.
    backend : {"auto", "exact", "mpmath", "arb", "numpy"}
        By default the type of f's values decides, as in `prony`.
    precision, digits, noise
        A fixed working precision; correct digits wanted in each coefficient; a bound on each value's error.
    modulus
        An odd prime p: work in that field. Degrees must stay below p − 1.
    seed, executor, progress
        As in `prony`.

    Raises
    ------
    PronyError
        One of its subclasses, if no polynomial within the bounds fits, or its exponents are in doubt.

    Examples
    --------
    >>> result = sparse_interpolate(lambda x, y, z: 3*x**5*y - 7*y**2*z**3 + 2, "x y z")
    >>> result.as_expr(), result.status, result.evaluations
    (3*x**5*y - 7*y**2*z**3 + 2, 'checked', 9)
    >>> sparse_interpolate(lambda x, y: 0.5 * x**300 / y + 2.25, 2).exponents
    ((300, -1), (0, 0))
    """
    options = Options(
        terms=terms,
        max_terms=max_terms,
        backend=backend,
        precision=precision,
        digits=digits,
        noise=noise,
        modulus=modulus_of(f, modulus),
        seed=seed,
        executor=executor,
    )
    function, symbols = black_box(f, variables, options.modulus)
    request = Request.of(symbols, options, scheme, max_degree, matrix)
    oracle = Oracle(function, executor)
    try:
        with progress_bar(progress):
            return _interpolate(oracle, request)
    except (PronyError, KeyboardInterrupt) as error:
        if getattr(error, "samples", None) is None:
            error.samples = oracle.samples()  # type: ignore[union-attr]
        raise


def _first_value(oracle: Oracle, point: Point, options: Options) -> Value:
    try:
        return oracle.probe(point)
    except InvalidSamples as failure:
        if options.must_be_exact or not isinstance(failure.__cause__, OVERFLOWS):
            raise
        return 1.0  # floats that overflow here, as 0.5 * 2**2000 does, are fine on the unit circle


def _interpolate(oracle: Oracle, request: Request) -> SparsePolynomial:
    options, data_bits = request.options, 53
    if options.modulus:
        residues = ModularDomain(request, options.modulus)
        require_exact(oracle.probe(residues.start), residues.start)
        by_line = request.scheme != "grid" and residues.fits_line
        return (on_line if by_line else on_grid)(oracle, residues, request)
    if options.may_be_exact:
        domain = RationalDomain(request)
        if options.must_be_exact and not domain.bases:
            raise PronyError("matrix has a float, but the back end is exact. Give entries such as sympy.log(2).")
        value = _first_value(oracle, first := domain.line_point(0), options)
        if isinstance(value, Residue):
            oracle.restart()
            options = replace(options, modulus=value.modulus)
            request = Request.of(request.variables, options, request.scheme, request.degrees, request.matrix)
            return _interpolate(oracle, request)
        rational_points = domain.bases and all(x.is_Rational for row in domain.bases for x in row)
        if options.must_be_exact or (is_exact(value) and rational_points):
            require_exact(value, first)
            return (on_grid if request.scheme == "grid" else on_line)(oracle, domain, request)
        if not is_exact(value):
            data_bits = int(next(readings([value], ambient()[0])).length)
    return at_rising_precision(lambda backend: RoundedScheme(oracle, request, backend).solve(), options, data_bits)
