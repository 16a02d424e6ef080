"""The ideal of given points."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from .._algebra.orbits import Orbit
from .._arithmetic.exact.construction import field_of
from .._base.precision import ambient
from .._base.values import Value, is_exact, is_printed
from .._samples.grid import Grid, describe
from .._samples.samples import SampleSet
from .._solvers.exact.exact_sum import ExactSum
from .._solvers.exact.solve import exact_value
from .._solvers.options import Options, as_points
from ..errors import InvalidSamples
from .ideal import PronyIdeal


def vanishing_ideal(
    points: Any,
    *,
    dim: int | None = None,
    backend: str = "auto",
    precision: int | None = None,
    noise: Any = None,
    modulus: int | None = None,
) -> PronyIdeal:
    """Return the ideal of the polynomials that vanish at distinct points.

    Its Lagrange basis is in the order of the points. The options are as for `prony`; `noise` bounds the error of
    each coordinate, so that points that near a curve count as on it. Decimals in text are exact.

    Examples
    --------
    >>> ideal = vanishing_ideal([(1, 2), (3, 4), (5, 6)])
    >>> ideal.hilbert_function
    (1, 2, 3, 3)
    >>> [p.as_expr() for p in ideal.groebner_basis()]
    [z2**3 - 12*z2**2 + 44*z2 - 48, z1 - z2 + 1]
    """
    options = Options(dim=dim, backend=backend, precision=precision, noise=noise, modulus=modulus)
    nodes = as_points(points, options.dim, "points")
    dim = len(nodes[0]) if nodes else options.dim or 1
    values = [z for node in nodes for z in node]
    unprompted = backend == "auto" and precision is None and options.noise is None
    if backend == "exact" or modulus or (unprompted and all(is_exact(z) or is_printed(z) for z in values)):
        field, elements = field_of(list(map(exact_value, values)), options.modulus)
        rows = elements.reshape(len(nodes), dim)
        _require_distinct(nodes, [tuple(map(field.to_sympy, row)) for row in rows])
        orbits = [Orbit(None, tuple(row), {(0,) * dim: field.one}) for row in rows]
        return PronyIdeal(ExactSum(field, orbits, Grid.of(dim), sort=False))
    return _of_rounded(nodes, dim, options)


def _of_rounded(nodes: list[tuple[Value, ...]], dim: int, options: Options) -> PronyIdeal:
    from .._solvers.inexact.accuracy import Accuracy
    from .._solvers.inexact.floating_sum import FloatingSum
    from .._solvers.inexact.model import Model
    from .._solvers.inexact.precision import backend_for
    from .._solvers.inexact.reading import readings

    values = [z for node in nodes for z in node]
    reading = next(readings(values, ambient()[0]))
    carrier = SampleSet(Grid.of(1), np.arange(len(values))[:, None], values)
    backend = backend_for(carrier, reading, options, options.precision)
    with backend.context():
        coordinates = backend.array(values).reshape(len(nodes), dim)
        model = replace(Model.of_simple(coordinates, backend), weights=backend.array([1] * len(nodes)))
        size = backend.log2abs(coordinates).max(initial=-backend.bits)
    zeros = FloatingSum(model, backend, Grid.of(dim))
    error = max(3 - min(reading.bits, backend.bits), options.log_noise + 1 - size)
    zeros.__dict__["accuracy"] = Accuracy(error, error)
    _require_distinct(nodes, list(zeros.nodes))
    return PronyIdeal(zeros)


def _require_distinct(nodes: list[tuple[Value, ...]], keys: list[tuple[Any, ...]]) -> None:
    seen = set()
    for node, key in zip(nodes, keys):
        if key in seen:
            raise InvalidSamples(f"the point {describe(node)} occurs twice. List each point once.")
        seen.add(key)
