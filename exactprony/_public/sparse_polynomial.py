"""The result of `sparse_interpolate`."""

from __future__ import annotations

import math
from dataclasses import dataclass

import sympy

from .._applications.numbers import Number, printable
from .._base.indices import Index
from .._display.sums import abridged, latex_sum
from .._samples.blackbox import as_symbols
from ..errors import PronyError


@dataclass(frozen=True, repr=False)
class SparsePolynomial:
    """A polynomial that agrees with a black box, also at fresh random points. Immutable and picklable.

    Attributes
    ----------
    variables : tuple of Symbol
    exponents : tuple of tuple of int
        One for each term, in falling lexicographic order. They may be negative.
    coefficients : tuple
        SymPy numbers (exact; from 1 to p − 1 in a prime field), mpf and mpc (mpmath, arb), or floats and
        complex numbers (numpy).
    status : str
        "proved": exact, and the only polynomial within the caller's bounds. Otherwise "checked".
    evaluations : int
        How often the black box was called, checks included.
    scheme, backend : str
        What was used: "line" or "grid"; "exact", "mpmath", "arb" or "numpy".
    modulus : int or None
    digits : float
        The estimated correct digits of the worst coefficient; infinite if exact.

    Examples
    --------
    >>> from exactprony import sparse_interpolate
    >>> result = sparse_interpolate(lambda x, y: x**90 * y - 4, "x y")
    >>> result
    <SparsePolynomial: x**90*y - 4; checked, 7 evaluations>
    >>> result.exponents, result.coefficients
    (((90, 1), (0, 0)), (1, -4))
    """

    variables: tuple[sympy.Symbol, ...]
    exponents: tuple[Index, ...]
    coefficients: tuple[Number, ...]
    status: str
    evaluations: int
    scheme: str
    backend: str
    modulus: int | None
    digits: float

    def as_dict(self) -> dict[Index, Number]:
        """The coefficient of each exponent."""
        return dict(zip(self.exponents, self.coefficients))

    def as_expr(self, *symbols: object) -> sympy.Expr:
        """The polynomial in SymPy, in `symbols` or else in `variables`."""
        variables = as_symbols(symbols[0] if len(symbols) == 1 else symbols) if symbols else self.variables
        if len(variables) != len(self.variables):
            raise PronyError(
                f"the polynomial has {len(self.variables)} variables, but {len(variables)} were given. Give one each."
            )
        return sympy.Add(*self._terms(variables))

    def _terms(self, variables: tuple[sympy.Symbol, ...]) -> list[sympy.Expr]:
        return [
            sympy.Mul(printable(coefficient, self.digits), *map(sympy.Pow, variables, exponent))
            for exponent, coefficient in zip(self.exponents, self.coefficients)
        ]

    def __repr__(self) -> str:
        field = f" modulo {self.modulus}" if self.modulus else ""
        digits = f", {math.floor(self.digits)} digits" if self.digits < math.inf else ""
        body = abridged(self._terms(self.variables), f"{len(self.exponents)} terms")
        return f"<SparsePolynomial: {body}{field}; {self.status}{digits}, {self.evaluations} evaluations>"

    def _repr_latex_(self) -> str:
        field = rf" \pmod{{{self.modulus}}}" if self.modulus else ""
        return f"${latex_sum(self._terms(self.variables))}{field}$"
