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
    sigma: Any = None,
    method: str = "auto",
    step: Any = None,
    origin: Any = None,
    at: Any = None,
    modulus: int | None = None,
    refine: bool = True,
    known_nodes: Any = None,
    seed: int | None = 0,
    executor: Executor | None = None,
    progress: bool | str = "auto",
) -> Reconstruction:
    """Recover f(x) = Σ c·exp(ω·x) from its values on a grid.

    Exact values give an exact answer, and floats a fit with its uncertainties. The answer is checked against every
    sample, and its ``status`` says what that shows.

    Parameters
    ----------
    samples
        A sequence, nested sequence, array or matrix with one axis for each variable; a mapping from points to
        values; a pandas or xarray object; a callable ``f(x1, ..., xs)``; a SymPy expression or sequence; or `Samples`.
    dim : int, optional
        The number of variables, if a callable's signature does not tell.
    variables : optional
        The symbols for x.
    degree : int, optional
        The paper's n: a promise that the normal forms have at most this degree.
    terms, max_terms : int, optional
        The number of terms, or a bound on it, counted with multiplicity. By default it is found.
    backend : {"auto", "exact", "mpmath", "arb", "numpy"}
        By default "exact" for exact values, "numpy" for machine floats, and "arb" for longer floats or when
        `precision` or `digits` is given.
    precision : int, optional
        A fixed working precision, in decimal digits. By default that of the data, plus ten.
    digits : int, optional
        Correct digits wanted. The precision is raised, and a callable sampled again, until they are reached.
    noise : optional
        A bound on the samples' absolute errors: one number, or one for each sample in the samples' own shape.
    sigma : optional
        The standard deviation of their errors instead, given in the same way or as the name of a column. With neither,
        the errors are those of rounding if a sum fits within them, and are estimated if none does.
    method : {"auto", "hbasis"}
        The fastest route, or the paper's Algorithm 2 step by step.
    step, origin : optional
        The grid is origin + α·step. Each is one number, or one for each axis.
    at : optional
        The samples' coordinates instead, in their order. In several variables, a point for each value, or a vector
        for each axis of an array. They must lie on a grid, which may have holes.
    modulus : int, optional
        A prime: work in the field of that many elements.
    refine : bool
        Whether to polish an inexact result by nonlinear least squares.
    known_nodes : optional
        Nodes that the sum is known to have. They count in `terms`, and each saves samples.
    seed : int or None
        The seed of all random choices, so that runs repeat.
    executor : optional
        A `concurrent.futures.Executor` or a Dask client, which evaluates a callable in parallel.
    progress : bool or "auto"
        Whether to show a progress bar. With "auto", on a terminal after a second.

    Returns
    -------
    Reconstruction
        The terms, their status, and the ideal behind them.

    Raises
    ------
    PronyError
        One of its subclasses, with the cause, a remedy, and the samples gathered so far as ``samples``.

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
        messages = request.accept(outcome)
        result = Reconstruction(outcome, request.symbols, request.options.degree)
    warn(messages)
    return result
