"""What the two exact schemes ask of the numbers that f is evaluated in."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Protocol

import sympy

from ..._algebra.orbits import is_plain
from ..._base.indices import Index
from ..._base.values import Value, is_exact
from ..._samples.grid import Point
from ..._samples.inputs import as_samples
from ..._solvers.exact.exact_sum import ExactSum
from ..._solvers.options import Options
from ..._solvers.route import solve_samples
from ..._solvers.sums import Outcome
from ...errors import InconsistentSamples, InvalidSamples, LimitExceeded, PronyError
from .oracle import Oracle, spell

Terms = dict[Index, sympy.Expr]
Pairs = list[tuple[tuple[sympy.Expr, ...], sympy.Expr]]  # each node of a sum, and its weight

NO_POLYNOMIAL = "Check that f is a polynomial, and that it neither rounds nor overflows, as NumPy integers do."


class Domain(Protocol):
    """Supplies the points, and reads exponents from nodes."""

    remedy: str  # for a polynomial that fits the scheme's points only

    @property
    def grid(self) -> Callable[[Index], Point]:
        """The grid's points. Picklable, since it runs beside the black box."""

    def separates(self, scheme: str) -> bool:
        """Whether all exponents that the caller allows give different nodes, as a proof needs."""

    def line_point(self, k: int) -> Point: ...

    def line_terms(self, sequence: list[Value], order: int, oracle: Oracle) -> Terms | None:
        """The polynomial with these values on the line, if their shortest sum, of about `order` terms, is one."""

    def grid_readings(self, pairs: Pairs) -> list[Terms]:
        """The polynomials that this sum on the grid may stand for."""

    def checked(self, terms: Terms, oracle: Oracle) -> Terms | Point:
        """The polynomial, once it holds at fresh points; or else a point that refutes it."""


def require_exact(value: Value, point: Point) -> Value:
    if not is_exact(value):
        raise InvalidSamples(
            f"f returned a rounded value at {spell(point)}, but the arithmetic is exact. "
            "Compute with int, Fraction or SymPy numbers, or pass backend='numpy'."
        )
    return value


def exact_values(oracle: Oracle, points: Sequence[Point]) -> list[Value]:
    return list(map(require_exact, oracle.values(points), points))


def plain_terms(outcome: Outcome) -> Pairs | None:
    """The nodes and weights of an exact sum, unless it is of a kind that no polynomial gives."""
    found = outcome.sum
    assert isinstance(found, ExactSum)
    if any(orbit.multiplicity > 1 or (orbit.extension and found.backend.characteristic) for orbit in found.orbits):
        return None
    if all(map(is_plain, found.orbits)):  # then nothing needs a name or an order
        convert = found.backend.to_sympy
        return [(tuple(map(convert, orbit.node)), convert(c)) for orbit in found.orbits for c in orbit.weights.values()]
    return [(node, weight) for node, amplitudes in zip(found.nodes, found.amplitudes) for weight in amplitudes.values()]


def sequence_terms(sequence: list[Value], modulus: int | None, seed: int | None) -> Pairs | None:
    """The same for the shortest sum with these values, if they determine it."""
    options = Options(backend="exact", max_terms=len(sequence) // 2, modulus=modulus, seed=seed)
    try:
        return plain_terms(solve_samples(as_samples(sequence), options))
    except LimitExceeded:
        raise
    except PronyError:
        return None


def no_polynomial(witness: Point | None, terms: int, evaluations: int, domain: Domain) -> InconsistentSamples:
    flaw = f"it fails at {spell(witness)}" if witness else "its exponents are no integers in range"
    return InconsistentSamples(
        f"a {terms}-term sum fits the scheme's points, but {flaw} ({evaluations} evaluations). "
        f"{NO_POLYNOMIAL} {domain.remedy}".strip(),
        point=witness,
    )
