"""The options of `sparse_interpolate`, checked once, and the promises that they make."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

import flint
import numpy as np
import sympy

from ..._arithmetic.inexact.balls import to_ball
from ..._base.indices import Index
from ..._base.limits import exceeded, limit
from ..._base.precision import working_bits
from ..._base.values import Value, to_value
from ..._solvers.options import Options, whole_number
from ...errors import InconsistentSamples, PronyError
from ..numbers import Number

Rows = tuple[tuple[Value, ...], ...]


@dataclass(frozen=True)
class Interpolant:
    """A polynomial that agrees with the black box, also at fresh points."""

    terms: Mapping[Index, Number]
    scheme: str
    proved: bool = False
    modulus: int | None = None
    backend: str = "exact"
    digits: float = math.inf


@dataclass(frozen=True)
class Request:
    variables: tuple[sympy.Symbol, ...]
    options: Options
    scheme: str
    degrees: tuple[int, ...] | None
    matrix: Rows | None

    @classmethod
    def of(
        cls, variables: tuple[sympy.Symbol, ...], options: Options, scheme: str, max_degree: object, matrix: object
    ) -> Request:
        if scheme not in ("auto", "line", "grid"):
            raise PronyError(f"scheme is {scheme!r}. Give 'auto', 'line' or 'grid'.")
        if matrix is not None and (scheme == "line" or options.modulus):
            raise PronyError(
                "matrix= sets the complex points of the grid scheme. Omit it, or scheme='line' and modulus=."
            )
        dim = len(variables)
        degrees = None if max_degree is None else _degrees(max_degree, dim)
        if matrix is None:
            return cls(variables, options, scheme, degrees, None)
        return cls(variables, options, "grid", degrees, _matrix(matrix, dim))

    @property
    def dim(self) -> int:
        return len(self.variables)

    @property
    def most_terms(self) -> int:
        return limit("terms") if self.options.bound is None else self.options.bound

    def too_many_terms(self, evaluations: int, hint: str) -> PronyError:
        cause = f"no polynomial with at most {self.most_terms} terms fits {evaluations} values of f. {hint}"
        if self.options.bound is None:
            return exceeded("terms", f"{cause} If f has more terms, pass max_terms=")
        return InconsistentSamples(f"{cause} If f has more terms, raise {self.options.promise}.")

    def hold_to_promises(self, exponents: Collection[Index]) -> None:
        """Raise if the polynomial that fits is not what the caller said it would be."""
        if len(exponents) > self.most_terms and self.options.bound is not None:
            raise InconsistentSamples(
                f"f has {len(exponents)} terms, more than {self.options.promise} allows. Raise the bound."
            )
        if len(exponents) < (self.options.terms or 0):
            raise InconsistentSamples(
                f"a polynomial with {len(exponents)} terms fits, fewer than terms={self.options.terms}. "
                "Pass max_terms= for an upper bound."
            )
        for symbol, powers, most in zip(self.variables, zip(*exponents), self.degrees or ()):
            if abs(power := max(powers, key=abs)) > most:
                raise InconsistentSamples(
                    f"f has the exponent {power} in {symbol}, beyond max_degree={most}. Raise max_degree=."
                )


def _degrees(given: object, dim: int) -> tuple[int, ...]:
    entries = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given] * dim
    if len(entries) != dim:
        raise PronyError(f"max_degree has {len(entries)} entries for {dim} variables. Give one, or one each.")
    return tuple(whole_number("max_degree", entry, 0) for entry in entries)


def _matrix(given: object, dim: int) -> Rows:
    array = np.array(given.tolist() if hasattr(given, "tolist") else given, dtype=object)
    if array.shape != (dim, dim) and not array.size == dim == 1:
        raise PronyError(f"matrix has the shape {array.shape}. Give {dim} rows of {dim} numbers.")
    try:
        rows = tuple(tuple(map(to_value, row)) for row in array.reshape(dim, dim))
        with working_bits(64):
            machine = np.array(balls_of(rows).tolist(), dtype=complex)
    except PronyError as failure:
        raise PronyError(f"matrix has an entry that is no complex number: {failure}") from None
    if not np.isfinite(machine).all() or np.abs(machine).max() > 700:
        raise PronyError("matrix has an entry beyond 700, but the points are exp(Xβ). Give logarithms.")
    if not (condition := np.linalg.cond(machine) if machine.any() else math.inf) < 1e13:
        raise PronyError(f"matrix is singular (condition number {condition:.1e}). Give a nonsingular one, or omit it.")
    return rows


def balls_of(rows: Rows) -> flint.acb_mat:
    """The matrix in FLINT, at the current precision."""
    return flint.acb_mat([[to_ball(entry) for entry in row] for row in rows])
