"""The paper's matrices, in SymPy."""

from __future__ import annotations

import math
from collections.abc import Sequence
from numbers import Integral

import numpy as np
import sympy

from .._base.indices import enforce_matrix, simplex, simplex_size
from .._base.limits import enforce
from .._base.values import to_sympy, to_value
from .._samples.blackbox import BlackBox
from .._samples.grid import describe
from .._samples.samples import SampleSet
from .._solvers.options import as_points
from .._solvers.paper.ideal import factors_of_hankel
from .._solvers.sums import ExponentialSum
from .._theory import vandermonde
from .._theory.hankel import hankel_places
from ..errors import NotEnoughSamples, PrecisionError, PronyError
from .request import Request


def _degrees(n: int, k: int | None) -> tuple[int, int]:
    k = n if k is None else k
    if not all(isinstance(degree, Integral) and degree >= 0 for degree in (n, k)):
        raise PronyError(f"the degrees are {n!r} and {k!r}. Give integers that are not negative.")
    return int(n), int(k)


def _require_room(nodes: Sequence[Sequence[object]], rows: int, n: int) -> None:
    """Exact powers grow with their degree, so that V_n may outgrow the memory with few entries."""
    exact = [z for node in nodes for z in node if isinstance(z, sympy.Expr) and not z.has(sympy.Float)]
    bits = max((math.log2(max(abs(c.p), c.q)) for z in exact for c in z.atoms(sympy.Rational)), default=0)
    words = rows * simplex_size(len(nodes[0]), n) * math.ceil(bits * n / 64) if bits else 0
    enforce("matrix_entries", words, "the Vandermonde matrix would be as large as {} entries of one word")


def up_to_degree(request: Request, n: int, k: int) -> SampleSet:
    """Samples that hold F_{n,k}. A callable is asked for just those."""
    given = request.source
    enforce_matrix(simplex_size(given.dim, n), simplex_size(given.dim, k))
    if isinstance(given, BlackBox):
        given.sample(simplex(given.dim, n + k))
        return given.samples()
    if given.points.simplex_degree() < n + k:
        missing = [given.grid.point(index) for index in given.points.lacking(simplex(given.dim, n + k))]
        raise NotEnoughSamples(
            f"F[{n},{k}] needs every sample up to degree {n + k}, and lacks {len(missing)}. "
            f"Measure the points in .missing, first {describe(missing[0])}.",
            missing=missing,
            samples=given,
        )
    return given


def hankel_matrix(
    samples: object,
    n: int,
    k: int | None = None,
    *,
    dim: int | None = None,
    variables: object = None,
    origin: object = None,
    step: object = None,
) -> sympy.Matrix:
    """Return F_{n,k}, the matrix of f(α + β), for all α of degree n and β of degree k at most.

    Rows and columns are in graded order: 1, z1, z2, z1², z1·z2, z2², ... By default k = n.
    `samples` and the options are as for `prony`. Missing samples raise `NotEnoughSamples`.

    Examples
    --------
    >>> hankel_matrix(lambda x, y: 2**x * 3**y + 1, 1)
    Matrix([
    [2, 3,  4],
    [3, 5,  7],
    [4, 7, 10]])
    """
    n, k = _degrees(n, k)
    given = up_to_degree(Request.read(samples, dim=dim, variables=variables, origin=origin, step=step), n, k)
    places = hankel_places(given.points, n, k)
    entries = {place: to_sympy(to_value(given.data[place])) for place in np.unique(places).tolist()}
    return sympy.Matrix(*places.shape, [entries[place] for place in places.ravel().tolist()])


def vandermonde_matrix(nodes: object, n: int) -> sympy.Matrix:
    """Return V_n, with a row for each node z and the power z^α in a column for each α of degree n at most.

    The columns are in graded order, as in `hankel_matrix`. Nodes are tuples, or numbers in one variable, and may
    hold symbols.

    Examples
    --------
    >>> vandermonde_matrix([(2, 3), (5, 1)], 2)
    Matrix([
    [1, 2, 3,  4, 6, 9],
    [1, 5, 1, 25, 5, 1]])
    """
    if not (points := as_points(nodes, None, "nodes")):
        raise PronyError("there are no nodes. Give at least one.")
    entries = np.array([list(map(to_sympy, point)) for point in points], dtype=object)
    _require_room(entries.tolist(), len(points), n := _degrees(n, n)[0])
    matrix = vandermonde.vandermonde_matrix(entries, n)
    return sympy.Matrix(*matrix.shape, [z.expand() if z.is_number and z.has(sympy.I) else z for z in matrix.flat])


def factorization(
    found: ExponentialSum, n: int, k: int | None = None
) -> tuple[sympy.Matrix, sympy.Matrix, sympy.Matrix]:
    n, k = _degrees(n, k)
    if not found.modulus:
        _require_room(found.nodes, sum(found.multiplicities), max(n, k))
    factors = factors_of_hankel(found, n, k)
    if found.backend.name == "numpy" and not all(entry.is_finite for factor in factors for entry in factor):
        raise PrecisionError("a power of a node leaves the range of float64. Lower the degree, or use backend='arb'.")
    return factors
