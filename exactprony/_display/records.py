"""What the public objects hand over to be displayed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import sympy

from .._samples.samples import SampleSet
from .._solvers.inexact.floating_sum import FloatingSum
from .._solvers.sums import ExponentialSum, Outcome
from ..errors import PronyError


@dataclass(frozen=True)
class Solved:
    """A checked sum, with the symbols for x and the caller's promise of the paper's n."""

    outcome: Outcome
    variables: tuple[sympy.Symbol, ...]
    degree: int | None = None

    @property
    def sum(self) -> ExponentialSum:
        return self.outcome.sum

    @property
    def samples(self) -> SampleSet:
        return self.outcome.samples

    @property
    def fitted(self) -> FloatingSum | None:
        """The sum, if it was fitted to inexact samples and not rounded from an exact one."""
        return self.sum if isinstance(self.sum, FloatingSum) and self.sum.problem is not None else None

    @property
    def measured(self) -> FloatingSum | None:
        """The sum, if its samples have errors beyond their rounding."""
        found = self.fitted
        return found if found and found.problem and found.problem.kind != "rounding" and found.uncertainties else None


@dataclass(frozen=True)
class IdealOutline:
    """`members` are a minimal H-basis, or empty if none was computed."""

    variables: tuple[sympy.Symbol, ...]
    hilbert_function: tuple[int, ...]
    members: tuple[sympy.Poly, ...]


class Run(Protocol):
    """A row of a comparison. `digits` is measured against the exact answer if `measured`, else an estimate."""

    @property
    def backend(self) -> str: ...
    @property
    def precision(self) -> int | None: ...
    @property
    def seconds(self) -> float: ...
    @property
    def terms(self) -> int | None: ...
    @property
    def digits(self) -> float | None: ...
    @property
    def measured(self) -> bool: ...
    @property
    def status(self) -> str | None: ...
    @property
    def error(self) -> PronyError | None: ...


class ClaimRow(Protocol):
    """A result of the paper, tested on an example. `holds` is None if it could not be."""

    @property
    def name(self) -> str: ...
    @property
    def statement(self) -> str: ...
    @property
    def holds(self) -> bool | None: ...
    @property
    def witness(self) -> object: ...
    @property
    def detail(self) -> str: ...
