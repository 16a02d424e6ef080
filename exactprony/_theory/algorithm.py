"""Section 2.8, the algorithm: Prony's method in several variables, the paper's Algorithm 2."""

from __future__ import annotations

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Generic, TypeVar

from .._algebra.quotient import Block
from .._arithmetic.protocol import Backend, Matrix
from .._base.indices import IndexSet
from .coefficients import with_samples
from .hankel import Places, hankel_places
from .hbasis import GradedBasis, extended, graded_completion, inverse_system_block
from .perturbation import Spectrum
from .tables import multiplication_tables

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Measurements:
    """Samples in one arithmetic, which may decide the kernel of a matrix of them in its own way."""

    points: IndexSet
    values: Matrix
    backend: Backend
    kernel: Callable[[Places], tuple[Matrix, Spectrum | None]]


@dataclass(frozen=True)
class Step:
    """Step 2 for one k. The bases are those so far, and end in P_k and N_k."""

    hankel: Matrix
    basis: GradedBasis
    spectrum: Spectrum | None


def algorithm_2(
    samples: Measurements, n: int, terms_of: Callable[[Block], Answer], apolar: bool = False
) -> Generator[Step, None, Answer | None]:
    """Yield each step and return the answer, or None if the samples end before the rank repeats.

    Step 1, the guess of n, is the caller's. Nothing here can tell that n was too small.
    """
    basis = GradedBasis(samples.backend, samples.points.dim, apolar)
    for k in range(samples.points.simplex_degree() - n + 1):
        places = hankel_places(samples.points, n, k)  # 2a: F_{n,k}
        kernel, spectrum = samples.kernel(places)
        h_block = graded_completion(basis, kernel)  # 2b: P_k
        n_block = inverse_system_block(basis, h_block)  # 2c: N_k
        basis = extended(basis, h_block, n_block)
        yield Step(samples.values[places], basis, spectrum)
        if basis.is_complete:  # the rank has repeated
            break
    else:
        return None
    tables = multiplication_tables(basis)  # 3
    return terms_of(with_samples(tables, basis, samples.values[places[:1]]))  # 4 and 5: eigenvalues, coefficients


@dataclass(frozen=True)
class Run(Generic[Answer]):
    steps: tuple[Step, ...]
    answer: Answer | None

    @classmethod
    def of(cls, algorithm: Generator[Step, None, Answer | None]) -> Run[Answer]:
        """Run it to its end."""
        steps = []
        while True:
            try:
                steps.append(next(algorithm))
            except StopIteration as end:
                return cls(tuple(steps), end.value)
