"""An ideal apart from any basis: its quotient and its zeros."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import sympy

from .._algebra.quotient import Block, Quotient
from .._arithmetic.breakdown import Undecided
from .._arithmetic.exact.field import Field
from .._arithmetic.exact.powers import digits_of
from .._arithmetic.inexact.floating import Floating
from .._arithmetic.protocol import Matrix, adjoint, identity
from .._base.indices import Index, as_array, enforce_matrix, simplex, simplex_size
from .._base.lazy import cached_property
from .._base.limits import enforce
from ..errors import PrecisionError, PronyError
from .zeros import Zeros

_HARMLESS_DEGREE = 32  # of numbers within the limit on digits, such powers still fit in memory


def finite(matrix: Matrix) -> Matrix:
    if matrix.dtype != object and not np.isfinite(matrix).all():
        raise Undecided("the numbers leave the range of float64")
    return matrix


@dataclass(frozen=True)
class Scheme:
    """All methods are to be used inside the back end's context."""

    quotient: Quotient
    find_zeros: Callable[[], Zeros]
    error: float = -math.inf  # the binary logarithm of the zeros' relative error
    conditions: tuple[sympy.Expr, ...] = ()  # assumed nonzero in finding the quotient
    find_ranks: Callable[[], tuple[int, ...]] | None = None  # if they are better known elsewhere

    @cached_property
    def zeros(self) -> Zeros:
        return self.find_zeros()

    @cached_property
    def hilbert_function(self) -> tuple[int, ...]:
        return self.find_ranks() if self.find_ranks else self.quotient.hilbert_function(self.error)

    def images(self, indices: Iterable[Index]) -> Matrix:
        return self.quotient.images(as_array(indices, self.quotient.dim))

    def image(self, polynomials: Mapping[Index, Matrix]) -> Matrix:
        """The class of each polynomial, from a row of coefficients for each monomial."""
        backend = self.quotient.backend
        self._require_modest(list(polynomials))
        return finite(backend.matmul(self.images(polynomials), np.vstack(list(polynomials.values()))))

    def _require_modest(self, indices: Sequence[Index]) -> None:
        """Approach high powers from below, since FLINT aborts on a number that it cannot hold."""
        backend, degree = self.quotient.backend, max(map(sum, indices))
        if degree > np.iinfo(np.int64).max:
            raise PronyError("the polynomial's degree is 2**63 or more. Reduce a lower power, and square the result.")
        if not isinstance(backend, Field) or backend.characteristic:
            return
        digits = math.inf
        for shift in range(degree.bit_length() - _HARMLESS_DEGREE.bit_length(), 0, -1):
            lower = self.images({tuple(k >> shift for k in index) for index in indices})
            previous, digits = digits, max(map(digits_of, lower.flat), default=1)
            enforce("digits", digits * digits / previous, "a power would have at least {} digits")

    def kernel(self, degree: int) -> Matrix:
        """A basis of the ideal's members of up to this degree."""
        backend, size = self.quotient.backend, simplex_size(self.quotient.dim, degree)
        enforce_matrix(size, size)
        rank = self.hilbert_function[min(degree, len(self.hilbert_function) - 1)]
        if rank in (0, size):
            return identity(size, backend)[:, rank:]
        conditions = self.images(simplex(self.quotient.dim, degree))
        if not isinstance(backend, Floating):
            return backend.kernel(conditions)
        sizes, rows = backend.unit_columns(self._sizes(simplex(self.quotient.dim, degree)).T)
        columns = backend.unit_columns(sizes.T)[1]
        svd = backend.svd(conditions * rows[:, None] * columns)
        return backend.unscaled_kernel(svd, rank, backend.log2abs(columns).round())

    def _sizes(self, indices: Iterable[Index]) -> Matrix:
        """What rounded images would be if nothing cancelled. Their errors are in proportion to that."""
        quotient = self.quotient
        blocks = [Block(list(map(np.abs, b.tables)), np.abs(b.one), b.functional) for b in quotient.blocks]
        return replace(quotient, nodes=np.abs(quotient.nodes), blocks=blocks).images(as_array(indices, quotient.dim))

    def completion(self, degree: int) -> Matrix:
        """P_k under the paper's product, for an exact ideal with parameters.

        To be orthogonal to the kernel of V_{k−1} is to be a combination of its rows. Those have small entries, while
        the kernel has their minors, whose products are then never formed.
        """
        field, dim = self.quotient.backend, self.quotient.dim
        values, lower = self.images(simplex(dim, degree)), simplex_size(dim, degree - 1)
        rows = adjoint(values[field.pivots(values[:, :lower].T), :lower], field)
        kernel = field.kernel(np.hstack([field.matmul(values[:, :lower], rows), values[:, lower:]]))
        return np.vstack([field.matmul(rows, kernel[: rows.shape[1]]), kernel[rows.shape[1] :]])

    def nearly_contains(self, polynomials: Mapping[Index, Matrix], bits: int) -> bool:
        """Whether polynomials with coefficients of so many bits vanish at rounded zeros, within the errors of both."""
        backend = self.quotient.backend
        assert isinstance(backend, Floating)
        image, rows = self.image(polynomials), backend.log2abs(np.vstack(list(polynomials.values())))
        sizes = (backend.log2abs(self.images(polynomials))[:, :, None] + rows).max(axis=1)
        # A coefficient that should be zero carries the error of the largest one.
        sizes = np.maximum(sizes, rows.max(axis=0))
        error = max(self.error, 1 - bits)
        slack = 4 + np.log2(len(polynomials) * (1 + max(map(sum, polynomials))))
        misfit = (backend.log2abs(image) - np.maximum(sizes, -1e300)).max(initial=-np.inf) - slack
        if error + slack > -1 and misfit > 1 - bits:
            raise PrecisionError(
                "the nodes are too uncertain to decide membership. Give better samples, or fewer terms=."
            )
        return bool(misfit <= error)
