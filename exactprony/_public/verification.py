"""`verify`: the paper's results, tested on the caller's example."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from .._algebra.quotient import degree_of
from .._base.indices import simplex, simplex_size
from .._display.claims import claims_bundle, claims_repr, claims_text
from .._ideals.records import Claim
from .._samples.blackbox import BlackBox
from .._solvers import route
from .._solvers.options import whole_number
from .request import Request, warn

_CLASSROOM_SIZE = 100  # rows of F_{r,r}; a callable is not sampled for a larger one, which only one corollary needs


class Claims(tuple[Claim, ...]):
    """What `verify` returns: a tuple of `Claim` that prints as a table."""

    def __str__(self) -> str:
        return claims_text(self)

    def __repr__(self) -> str:
        return claims_repr(self)

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return claims_bundle(self)


def verify(samples: object, degree: int | None = None, **options: Any) -> Claims:
    """Test every lemma, corollary and theorem of the paper on this example.

    One side of each claim comes from the Hankel matrices of the samples, by Algorithm 2 with n = `degree`. The other
    comes from Vandermonde matrices of the nodes, which `prony` finds by its fast route and checks on all samples.
    A claim is its result's conclusion, so it can be false where the hypothesis n ≥ deg N fails.

    Parameters
    ----------
    samples
        As for `prony`. Given samples are never continued: a claim that needs more of them is not tested.
    degree
        The paper's n, which may be too small. By default deg N + 1, or deg N if the samples end before.
    **options
        As for `prony`. With rounded samples, a claim holds if it does so to half the digits of the nodes.

    Returns
    -------
    Claims
        A tuple of `Claim`, which prints as a table.

    Examples
    --------
    >>> def f(x, y):
    ...     return 2**x + 3**y - 2
    >>> {claim.holds for claim in verify(f)}
    {True}
    >>> [(claim.name, claim.witness) for claim in verify(f, degree=0) if not claim.holds][:2]
    [('Hypothesis', {'n': 0, 'deg N': 1}), ('Theorem 1', Poly(1, z1, z2, domain='QQ'))]
    """
    from .._solvers.paper.verification import verified  # brings in SciPy

    request, n = Request.read(samples, **options), None if degree is None else whole_number("degree", degree, 0)
    source, fast = request.source, replace(request.options, method="auto")
    with request.running():
        outcome = route.solve(source, fast)
        while isinstance(source, BlackBox) and source.sample(_wanted(outcome.sum.hilbert_function, source.dim, n)):
            outcome = route.solve(source, fast)
        m = degree_of(outcome.sum.hilbert_function)
        if n is None:
            n = max(0, m, min(m + 1, outcome.samples.points.simplex_degree() - m - 1))
        claims = Claims(verified(outcome, n))
    warn(outcome.warnings)
    return claims


def _wanted(hilbert_function: tuple[int, ...], dim: int, n: int | None) -> list[tuple[int, ...]]:
    """The samples of F_{n,n} and F_{n,m+1}, and if it is small, of F_{r,r}."""
    top, size = degree_of(hilbert_function) + 1, hilbert_function[-1]
    n = top if n is None else n
    return simplex(dim, max(n + max(n, top), 2 * size if simplex_size(dim, size) <= _CLASSROOM_SIZE else 0))
