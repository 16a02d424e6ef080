"""The paper's scheme in exact arithmetic: β ↦ f(exp(Xβ)) is an exponential sum, sampled as its solver asks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import sympy

from ..._base.indices import Index
from ..._base.values import Value
from ..._samples.blackbox import BlackBox
from ..._samples.grid import Grid, Point
from ..._solvers.exact.exact_sum import ExactSum
from ..._solvers.options import Options
from ..._solvers.route import solve_black_box
from ..._solvers.sums import Outcome
from ...errors import InconsistentSamples, InvalidSamples, PronyError
from .domain import NO_POLYNOMIAL, Domain, Pairs, no_polynomial, require_exact
from .oracle import Call, Oracle, spell
from .request import Interpolant, Request

_PLAUSIBLE_ARGUMENT = 100  # of a function in a coefficient, as in exp(3); points of the grid soon pass it


@dataclass(frozen=True)
class _OnGrid:
    call: Call
    point: Callable[[Index], Point]

    def __call__(self, *index: int) -> Value:
        point = self.point(index)
        value = require_exact(self.call(*point), point)
        if isinstance(value, sympy.Expr) and not any(isinstance(x, sympy.Expr) for x in point):
            # Values like exp(2**k) would each need a far larger field than the last.
            for function in value.atoms(sympy.Function):
                if any(max(abs(x.p), x.q) > _PLAUSIBLE_ARGUMENT for x in function.atoms(sympy.Rational)):
                    raise InvalidSamples(
                        f"the value of f at {spell(point)} holds {function}, so f seems to be no polynomial. "
                        "If it is one, use scheme='line'."
                    )
        return value


def on_grid(oracle: Oracle, domain: Domain, request: Request) -> Interpolant:
    box = BlackBox(_OnGrid(oracle.call, domain.grid), Grid.of(request.dim, None, None), request.options.executor)
    try:
        return _interpolant(_solve(box, oracle, request), oracle, domain)
    except (PronyError, KeyboardInterrupt) as error:
        error.samples = box.samples() if box.values else None  # type: ignore[union-attr]
        raise


def _solve(box: BlackBox, oracle: Oracle, request: Request) -> Outcome:
    given = request.options
    options = Options(backend="exact", max_terms=given.bound, modulus=given.modulus, seed=given.seed)
    try:
        outcome = solve_black_box(box, options)
    except InconsistentSamples:
        raise request.too_many_terms(oracle.evaluations + len(box.values), NO_POLYNOMIAL) from None
    except PronyError as error:
        if isinstance(own := error.__cause__, PronyError) and str(error).endswith(str(own)):
            raise own from own.__cause__  # f's own failure, without the index of the grid that the box put before it
        raise
    oracle.evaluations += len(box.values)
    return outcome


def plain_terms(outcome: Outcome) -> Pairs | None:
    """The nodes and weights of an exact sum, unless it is of a kind that no polynomial gives."""
    found = outcome.sum
    assert isinstance(found, ExactSum)
    if any(orbit.multiplicity > 1 or (orbit.extension and found.backend.characteristic) for orbit in found.orbits):
        return None
    return [(node, weight) for node, amplitudes in zip(found.nodes, found.amplitudes) for weight in amplitudes.values()]


def _interpolant(outcome: Outcome, oracle: Oracle, domain: Domain) -> Interpolant:
    witness, pairs = None, plain_terms(outcome)
    for terms in [] if pairs is None else domain.grid_readings(pairs):
        if isinstance(verdict := domain.checked(terms, oracle), dict):
            return Interpolant(verdict, "grid", outcome.status == "proved" and domain.separates("grid"))
        witness = verdict
    raise no_polynomial(witness, len(outcome.sum.multiplicities), oracle.evaluations, domain)
