"""`prony`: reads the input, picks the arithmetic, and wraps the answer."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import Any

from .._solvers.route import solve
from .reconstruction import Reconstruction
from .request import Request, warn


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
    request = Request.read(**locals())
    with request.running():
        outcome = solve(request.source, request.options)
        result = Reconstruction(outcome, request.symbols, request.options.degree)
    warn(outcome.warnings)
    return result
