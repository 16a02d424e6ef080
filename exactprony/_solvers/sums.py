"""What the exact and the floating-point routes hand to a result."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from .._algebra.quotient import Quotient
from .._arithmetic.protocol import Matrix
from .._base.indices import Index
from .._formulas.formula import Term
from .._samples.grid import Grid, Point
from .._samples.samples import SampleSet
from .._theory.hbasis import GradedBasis
from ..errors import PronyError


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

    @cached_property
    def hilbert_function(self) -> tuple[int, ...]:
        with self.backend.context():
            return self.quotient.hilbert_function(self.node_error)

    @abstractmethod
    def terms(self) -> list[Term]:
        """The terms in SymPy."""

    @abstractmethod
    def expression(self, variables: Sequence[Any], real: bool) -> Any: ...

    @abstractmethod
    def value(self, point: Point, variables: Sequence[Any]) -> Any: ...

    @abstractmethod
    def at_nodes(self, columns: Matrix) -> list[list[Any]]: ...

    def require_simple_nodes(self, purpose: str, remedy: str) -> None:
        if (most := max(self.multiplicities, default=1)) > 1:
            raise PronyError(f"{purpose} needs simple nodes, but one has multiplicity {most}. {remedy}")


@dataclass(frozen=True)
class Spectrum:
    """The evidence for a rank: singular values of a scaled Hankel matrix, as decimal logarithms."""

    shape: tuple[int, int]
    logs: tuple[float, ...]
    threshold: float  # the samples' errors cannot account for a value above this
    rank: int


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

    def portable(self) -> Outcome:
        """Without the basis, whose numbers may not pickle and which the sum can rebuild."""
        return replace(self, basis=None)


def has_spare_samples(samples: int, terms: int, dim: int) -> bool:
    """Whether there are more samples than the terms have coordinates and coefficients."""
    return samples > terms * (dim + 1)
