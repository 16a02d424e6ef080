"""What the paper's algorithm asks of an arithmetic.

Matrices are NumPy arrays on every back end, of Python objects where need be, so that slicing and stacking
are written once. Products and decisions go to the back end.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[Any]
Logs = NDArray[np.float64]  # binary logarithms: errors of 1e-1000 do not fit a float


class Backend(Protocol):
    name: str

    def context(self) -> AbstractContextManager[Any]:
        """All arithmetic on this back end's numbers happens inside this context."""

    def array(self, numbers: Iterable[Any]) -> Matrix:
        """A vector of this back end's numbers."""

    def zeros(self, rows: int, columns: int) -> Matrix: ...

    def matmul(self, left: Matrix, right: Matrix) -> Matrix: ...

    def conjugate(self, matrix: Matrix) -> Matrix: ...

    def solve(self, matrix: Matrix, right: Matrix) -> Matrix:
        """Solve a square system, or raise ZeroDivisionError."""

    def kernel(self, matrix: Matrix, errors: Logs | None = None) -> Matrix:
        """A basis of the kernel, as columns. `errors` bounds each entry's error, for the rank decision."""

    def complement(self, matrix: Matrix) -> Matrix:
        """A basis of the vectors orthogonal to these independent columns."""

    def normalise(self, matrix: Matrix) -> Matrix:
        """A tidy basis of the same span: orthonormal in floating point, small integers if rational."""

    def pivots(self, matrix: Matrix) -> list[int]:
        """Columns that span the column space. In floating point the rows must be independent."""

    def to_sympy(self, number: Any) -> Any: ...


def objects(items: Iterable[Any]) -> Matrix:
    """A vector of Python objects, which NumPy does not look into."""
    return np.fromiter(items, dtype=object)


def identity(size: int, backend: Backend) -> Matrix:
    matrix = backend.zeros(size, size)
    np.fill_diagonal(matrix, backend.array([1]))
    return matrix


def adjoint(matrix: Matrix, backend: Backend) -> Matrix:
    return backend.conjugate(matrix).T
