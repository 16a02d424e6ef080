"""The result of `waring`."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import sympy

from .._applications.numbers import printable
from .._applications.summary import abridged, latex_sum


@dataclass(frozen=True, repr=False)
class WaringDecomposition:
    """A form as Σ c·ℓ**degree, verified by expansion. Immutable and picklable.

    Attributes
    ----------
    variables : tuple of Symbol
    degree : int
    coefficients : tuple
        The c: SymPy numbers (exact), mpf and mpc (mpmath, arb), or floats and complex numbers (numpy).
    vectors : tuple of tuple
        The coefficients of each ℓ, in the same numbers. The first that is not zero is 1. Terms are sorted by
        its place, and then by the real and imaginary parts of the entries.
    status : str
        "proved": exact; no shorter sum exists, and no other as short. "checked": it expands to the form
        within the form's error.
    backend : str
    digits : float
        Estimated correct digits of each c, and of each ℓ relative to its largest entry; infinite if exact.

    Examples
    --------
    >>> from sympy.abc import x, y
    >>> from exactprony import waring
    >>> result = waring(2*x**3 + 6*x*y**2)
    >>> result
    <WaringDecomposition: (x - y)**3 + (x + y)**3; proved>
    >>> result.rank, result.coefficients, result.linear_forms
    (2, (1, 1), (x - y, x + y))
    """

    variables: tuple[sympy.Symbol, ...]
    degree: int
    coefficients: tuple[Any, ...]
    vectors: tuple[tuple[Any, ...], ...]
    status: str
    backend: str
    digits: float

    @property
    def rank(self) -> int:
        """The number of powers."""
        return len(self.coefficients)

    @property
    def linear_forms(self) -> tuple[Any, ...]:
        """The ℓ as SymPy expressions."""
        return tuple(
            sympy.Add(*(x if a == 1 else printable(a, self.digits) * x for a, x in zip(vector, self.variables)))
            for vector in self.vectors
        )

    def as_expr(self) -> Any:
        """The sum of powers in SymPy, not expanded."""
        return sympy.Add(*self._terms())

    def _terms(self) -> list[Any]:
        pairs = zip(self.coefficients, self.linear_forms)
        return [printable(c, self.digits) * form**self.degree for c, form in pairs]

    def __repr__(self) -> str:
        digits = f", {math.floor(self.digits)} digits" if self.digits < math.inf else ""
        body = abridged(self._terms(), f"{self.rank} powers of degree {self.degree}")
        return f"<WaringDecomposition: {body}; {self.status}{digits}>"

    def _repr_latex_(self) -> str:
        return f"${latex_sum(self._terms())}$"
