"""`sparse_interpolate`: a polynomial with few terms from its values."""

from __future__ import annotations

from concurrent.futures import Executor

from .._applications.interpolation.arguments import black_box, modulus_of
from .._applications.interpolation.choice import interpolate
from .._applications.interpolation.oracle import Oracle
from .._applications.interpolation.request import Request
from .._base.progress import progress_bar
from .._solvers.options import Options
from ..errors import PronyError
from .sparse_polynomial import SparsePolynomial

__all__ = ["SparsePolynomial", "sparse_interpolate"]


def sparse_interpolate(
    f: object,
    variables: object = None,
    *,
    scheme: str = "auto",
    matrix: object = None,
    max_degree: object = None,
    terms: int | None = None,
    max_terms: int | None = None,
    backend: str = "auto",
    precision: int | None = None,
    digits: int | None = None,
    noise: object = None,
    modulus: int | None = None,
    seed: int | None = 0,
    executor: Executor | None = None,
    progress: bool | str = "auto",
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
            found = interpolate(oracle, request)
        request.hold_to_promises(found.terms)
    except (PronyError, KeyboardInterrupt) as error:
        if getattr(error, "samples", None) is None:
            error.samples = oracle.samples()  # type: ignore[union-attr]
        raise
    exponents = tuple(sorted(found.terms, reverse=True))
    return SparsePolynomial(
        variables=symbols,
        exponents=exponents,
        coefficients=tuple(found.terms[exponent] for exponent in exponents),
        status="proved" if found.proved else "checked",
        evaluations=oracle.evaluations,
        scheme=found.scheme,
        backend=found.backend,
        modulus=found.modulus,
        digits=found.digits,
    )
