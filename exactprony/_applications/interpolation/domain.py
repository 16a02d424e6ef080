"""What the two exact schemes ask of the numbers that f is evaluated in."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Protocol

import sympy

from ..._base.indices import Index
from ..._base.values import Value, is_exact
from ..._samples.grid import Point
from ...errors import InconsistentSamples, InvalidSamples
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


def no_polynomial(witness: Point | None, terms: int, evaluations: int, domain: Domain) -> InconsistentSamples:
    flaw = f"it fails at {spell(witness)}" if witness else "its exponents are no integers in range"
    return InconsistentSamples(
        f"a {terms}-term sum fits the scheme's points, but {flaw} ({evaluations} evaluations). "
        f"{NO_POLYNOMIAL} {domain.remedy}".strip(),
        point=witness,
    )
