"""Waring decomposition in exact arithmetic.

The powers are as many as the size of a nonzero minor of a catalecticant matrix, so no sum is shorter.
"""

from __future__ import annotations

import math
import random
from contextlib import suppress
from typing import Any

import numpy as np

from ..._algebra.orbits import Orbit
from ..._algebra.vandermonde import Monomials
from ..._arithmetic.exact.construction import field_of
from ..._arithmetic.exact.field import Field
from ..._arithmetic.protocol import objects
from ..._base.indices import Index, as_array
from ..._public.waring_decomposition import WaringDecomposition
from ..._samples.grid import Grid
from ..._samples.inputs import as_samples
from ..._solvers.exact.exact_sum import ExactSum
from ..._solvers.options import Options
from ..._solvers.route import solve_samples
from ..._solvers.sums import ExponentialSum
from ...errors import NotEnoughSamples, PronyError
from ..numbers import is_zero
from . import reasons
from .extension import can_extend, equations, middle_catalecticant
from .form import Form, from_chart

# Small entries keep numbers short. A linear form is at infinity in the last chart with a chance of 2^-40.
_CHART_SIZES = (0, 9, 2**40)


def decompose(form: Form, options: Options) -> WaringDecomposition:
    field, coefficients = field_of(form.coefficients)
    moments = objects(c / field(count) for c, count in zip(coefficients, form.multinomials))
    rng, least = random.Random(options.seed), 0
    for size in _CHART_SIZES:
        chart = [1, *(rng.randint(min(size, 1), size) for _ in range(form.dim - 1))]
        try:
            found = _sum(form, form.in_chart(moments, chart), field, options)
        except NotEnoughSamples as failure:
            least = failure.least_terms
            continue
        if max(found.multiplicities, default=1) > 1:
            raise reasons.only_a_limit(form, found.multiplicities)
        in_chart = found
        assert isinstance(in_chart, ExactSum)
        orbits = [_normalised(orbit, chart, form.degree) for orbit in in_chart.orbits]
        powers = ExactSum(in_chart.backend, orbits, Grid.of(form.dim, None, None))
        _verify(powers, form, list(map(field.to_sympy, moments)))
        return _result(powers, form)
    raise reasons.undetermined(form, least)


def _sum(form: Form, samples: dict[Index, Any], field: Field, options: Options) -> ExponentialSum:
    def solve() -> ExponentialSum:
        values = {index: field.to_sympy(value) for index, value in samples.items()}
        return solve_samples(as_samples(values), Options(backend="exact", seed=options.seed)).sum

    try:
        return solve()
    except NotEnoughSamples:
        if not can_extend(form):
            raise
    kernel = field.kernel(middle_catalecticant(form, samples, field))
    rank = len(kernel) - kernel.shape[1]
    if kernel.shape[1] >= form.dim - 1:  # fewer equations cut out no points
        unknown, matrix, right = equations(form, samples, kernel, field)
        reduced, pivots = field.echelon(np.hstack([matrix, right]))
        if pivots == list(range(len(unknown))):
            samples = {**samples, **dict(zip(unknown, reduced[:, -1]))}
            with suppress(NotEnoughSamples):
                if sum((found := solve()).multiplicities) == rank:
                    return found
    raise reasons.undetermined(form, rank)


def _normalised(orbit: Orbit, chart: list[int], degree: int) -> Orbit:
    """The same powers in the caller's coordinates, with 1 as each form's first nonzero entry."""
    vector = from_chart(orbit.node, chart)
    pivot = next(entry for entry in vector if entry != 0)
    (weight,) = orbit.weights.values()
    return Orbit(orbit.extension, tuple(x / pivot for x in vector), {(0,) * len(vector): weight * pivot**degree})


def _verify(powers: ExactSum, form: Form, moments: list[Any]) -> None:
    """Expand in the field, where conjugate powers sum to a trace and nothing needs simplifying."""
    expanded = powers.quotient.values(Monomials(as_array(form.indices, form.dim)))
    if not all(is_zero(powers.backend.to_sympy(a) - b) for a, b in zip(expanded, moments)):
        raise PronyError("the powers do not expand to the form. Try another seed=, and please report this form.")


def _result(powers: ExactSum, form: Form) -> WaringDecomposition:
    terms = sorted(
        zip(powers.nodes, (next(iter(amplitudes.values())) for amplitudes in powers.amplitudes)),
        key=lambda term: [entry == 0 for entry in term[0]].index(False),
    )
    vectors = tuple(vector[: len(form.variables)] for vector, _ in terms)
    coefficients = tuple(coefficient for _, coefficient in terms)
    return WaringDecomposition(form.variables, form.degree, coefficients, vectors, "proved", "exact", math.inf)
