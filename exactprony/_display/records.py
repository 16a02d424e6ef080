"""What the public objects hand over to be displayed."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import sympy

from .._base.values import to_value
from .._formulas.formula import coefficient
from .._samples.samples import SampleSet
from .._solvers.exact.exact_sum import ExactSum
from .._solvers.sums import ExponentialSum, Outcome
from ..errors import PronyError


@dataclass(frozen=True)
class Solved:
    """A checked sum, with the symbols for x and the caller's promise of the paper's n."""

    outcome: Outcome
    variables: tuple[sympy.Symbol, ...]
    degree: int | None = None

    @staticmethod
    def of(given: Any) -> Solved:
        return given if isinstance(given, Solved) else Solved(given._outcome, given._variables, given._degree)

    @property
    def sum(self) -> ExponentialSum:
        return self.outcome.sum

    @property
    def samples(self) -> SampleSet:
        return self.outcome.samples

    @property
    def exact(self) -> bool:
        return isinstance(self.sum, ExactSum)

    @property
    def digits(self) -> float:
        return math.inf if self.exact else self.sum.accuracy.digits

    @property
    def modulus(self) -> int:
        return getattr(self.sum.backend, "characteristic", 0)

    @cached_property
    def coefficients(self) -> tuple[Any, ...]:
        found = self.sum
        terms = found.terms() if max(found.multiplicities, default=1) > 1 else []
        return tuple(
            coefficient(terms[place], self.variables) if multiplicity > 1 else next(iter(amplitudes.values()))
            for place, (amplitudes, multiplicity) in enumerate(zip(found.amplitudes, found.multiplicities))
        )

    def value(self, point: Any) -> Any:
        return self.sum.value(tuple(map(to_value, point)), self.variables)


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


class ModeRow(Protocol):
    """amplitude·exp(−decay·x)·cos(2π·frequency·x + phase)."""

    @property
    def frequency(self) -> float: ...
    @property
    def decay(self) -> float: ...
    @property
    def damping_ratio(self) -> float: ...
    @property
    def amplitude(self) -> float: ...
    @property
    def phase(self) -> float: ...
