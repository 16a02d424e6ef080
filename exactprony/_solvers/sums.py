"""What the exact and the floating-point routes hand to a result."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import sympy

from .._algebra.quotient import Quotient
from .._arithmetic.protocol import Matrix
from .._base.indices import Index
from .._base.lazy import cached_property
from .._base.values import Value, to_sympy, to_value
from .._formulas import generating
from .._formulas.formula import Term, coefficient, summand
from .._formulas.real_form import real_form
from .._formulas.recurrences import recurrence
from .._formulas.unevaluated import plus
from .._samples.grid import Grid, Point
from .._samples.samples import SampleSet
from .._theory.hbasis import GradedBasis
from .._theory.perturbation import Spectrum
from ..errors import PronyError

__all__ = ["ExponentialSum", "Outcome", "Spectrum"]


class ExponentialSum(ABC):
    """A sum on a grid, with its terms in their public order and in the result's own numbers."""

    grid: Grid
    backend: Any
    nodes: tuple[tuple[Any, ...], ...]
    multiplicities: tuple[int, ...]
    quotient: Quotient
    node_error: float  # the binary logarithm of the nodes' relative error
    frequencies: tuple[tuple[Any, ...], ...]
    # For each term, the factor of Π C(α_j, γ_j)·exp(ω·x) for each γ; see `formula`.
    amplitudes: list[dict[Index, Any]]
    digits: float  # the correct digits of the worst coordinate or coefficient
    is_real: bool  # whether it is real on the grid, with symbols taken as real
    exact = False
    modulus = 0  # the prime, in a prime field
    parameters: frozenset[sympy.Symbol] = frozenset()  # the symbols in the samples' values

    @cached_property
    def hilbert_function(self) -> tuple[int, ...]:
        with self.backend.context():
            return self.quotient.hilbert_function(self.node_error)

    @abstractmethod
    def terms(self) -> list[Term]:
        """The terms in SymPy."""

    def expression(self, variables: Sequence[sympy.Symbol], real: bool) -> sympy.Expr:
        """The sum in SymPy; with `real`, in cosines and sines."""
        if real:
            return real_form(self.terms(), variables, self.is_real)
        return plus(summand(term, variables) for term in self.terms())

    def recurrence(self, member: sympy.Poly, f: Callable[..., sympy.Expr], x: Sequence[sympy.Symbol]) -> sympy.Eq:
        """What a monic member of the ideal says of the values."""
        return recurrence(member, f, x, list(map(to_sympy, self.grid.step)), self.modulus, lambda: self.is_real)

    def generating_function(self, symbols: Sequence[sympy.Symbol]) -> sympy.Expr:
        return generating.of_rounded_terms(self.on_grid(Grid.of(self.grid.dim)).terms(), symbols, self.is_real)

    def by_residue_class(self, variables: Sequence[sympy.Symbol]) -> sympy.Expr:
        raise PronyError(
            "a rounded node cannot be known to be a root of unity, so the sum has no period. "
            "Give exact samples, or use as_expr(real=True)."
        )

    def at(self, x: Sequence[object], variables: Sequence[sympy.Symbol]) -> Any:
        """The value at the caller's coordinates, or an array of values if some are lists or arrays."""
        x = [np.array(c, dtype=object) if isinstance(c, (list, range)) else c for c in x]
        if any(isinstance(coordinate, np.ndarray) and coordinate.ndim for coordinate in x):
            return self.values([np.asarray(coordinate) for coordinate in x])
        return self.value(tuple(map(to_value, x)), variables)

    @abstractmethod
    def value(self, point: Point, variables: Sequence[Any]) -> Any: ...

    def values(self, coordinates: Sequence[Matrix]) -> Matrix:
        """The values at arrays of coordinates, which broadcast."""
        variables = [sympy.Dummy() for _ in coordinates]
        values = np.frompyfunc(lambda *x: self.value(tuple(map(to_value, x)), variables), len(coordinates), 1)
        return np.array(values(*coordinates).tolist()) if self.backend.name == "numpy" else values(*coordinates)

    @abstractmethod
    def on_grid(self, grid: Grid) -> ExponentialSum:
        """The sum that has the same values at the same multi-indices of another grid."""

    def coefficients(self, variables: Sequence[sympy.Symbol]) -> tuple[Any, ...]:
        """A number for each simple node, and a polynomial in `variables` for each multiple one."""
        terms = self.terms() if max(self.multiplicities, default=1) > 1 else []
        return tuple(
            coefficient(terms[place], variables) if multiplicity > 1 else next(iter(amplitudes.values()))
            for place, (amplitudes, multiplicity) in enumerate(zip(self.amplitudes, self.multiplicities))
        )

    def require_simple_nodes(self, purpose: str, remedy: str) -> None:
        if (most := max(self.multiplicities, default=1)) > 1:
            raise PronyError(f"{purpose} needs simple nodes, but one has multiplicity {most}. {remedy}")


@dataclass(frozen=True)
class Outcome:
    """A sum that has been checked against all of `samples`."""

    sum: ExponentialSum
    samples: SampleSet
    status: str
    residual: Any
    conditions: tuple[Any, ...] = ()
    spectrum: Spectrum | None = None
    basis: GradedBasis | None = None  # from the Hankel matrices, if the paper's route was taken
    warnings: tuple[str, ...] = ()  # for the caller; only the public functions emit them
    noise: Sequence[Value] | None = None  # the caller's bounds on the errors: one for all samples, or one for each
    bounded: bool = True  # False if the errors are only known by their statistics
    sample_bits: float = math.inf  # the precision of the samples' binary floats
    rounded_from: Outcome | None = None  # what `evalf` turned into these numbers

    @property
    def source(self) -> Outcome:
        """What the solver gave, before any `evalf`."""
        return self.rounded_from or self

    def portable(self) -> Outcome:
        """Without the basis, whose numbers may not pickle and which the sum can rebuild."""
        return replace(self, basis=None)
