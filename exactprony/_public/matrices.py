"""The paper's matrices, in SymPy."""

from __future__ import annotations

from numbers import Integral
from typing import Any

import numpy as np
import sympy

from .._base.indices import enforce_matrix, simplex, simplex_size
from .._base.values import to_sympy, to_value
from .._samples.blackbox import BlackBox, arity, as_function, is_black_box
from .._samples.grid import Grid, describe
from .._samples.inputs import as_samples
from .._theory.hankel import hankel_places
from ..errors import NotEnoughSamples, PronyError


def hankel_matrix(
    samples: Any,
    n: int,
    k: int | None = None,
    *,
    dim: int | None = None,
    variables: Any = None,
    origin: Any = None,
    step: Any = None,
) -> sympy.Matrix:
    """Return F_{n,k}, the matrix of f(α + β) for |α| ≤ n and |β| ≤ k.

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
    k = n if k is None else k
    if not all(isinstance(degree, Integral) and degree >= 0 for degree in (n, k)):
        raise PronyError(f"the degrees are {n!r} and {k!r}. Give integers that are not negative.")
    if is_black_box(samples):
        function = as_function(samples, variables)
        box = BlackBox(function, Grid.of(dim or arity(function), origin, step))
        enforce_matrix(simplex_size(box.dim, n), simplex_size(box.dim, k))
        box.sample(simplex(box.dim, n + k))
        given = box.samples()
    else:
        given = as_samples(samples, dim=dim, origin=origin, step=step)
    if given.points.simplex_degree() < n + k:
        missing = [given.grid.point(index) for index in given.points.lacking(simplex(given.dim, n + k))]
        raise NotEnoughSamples(
            f"F[{n},{k}] needs every sample up to degree {n + k}, and lacks {len(missing)}. "
            f"Measure the points in .missing, first {describe(missing[0])}.",
            missing=missing,
            samples=given,
        )
    places = hankel_places(given.points, n, k)
    entries = {place: to_sympy(to_value(given.data[place])) for place in np.unique(places).tolist()}
    return sympy.Matrix(*places.shape, [entries[place] for place in places.ravel().tolist()])
