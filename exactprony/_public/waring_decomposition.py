"""The results of `waring` and `additive_decomposition`."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import sympy
from numpy.typing import DTypeLike, NDArray

from .._applications.numbers import MACHINE_DIGITS, Number, printable, rounded
from .._applications.powers.arrays import entry_places
from .._arithmetic.protocol import objects
from .._display.sums import abridged, latex_sum
from .._formulas.unevaluated import is_implicit, plus, times
from .._solvers.options import whole_number

_MOST_SHOWN = 25  # entries of linear forms; each takes four characters of a line at least


def _linear_form(vector: Sequence[Number], variables: Sequence[sympy.Symbol], digits: float = math.inf) -> sympy.Expr:
    return plus(x if a == 1 else times(printable(a, digits), x) for a, x in zip(vector, variables))


def _term(factor: sympy.Expr, form: sympy.Expr, exponent: int) -> sympy.Expr:
    power = form if exponent == 1 else sympy.Pow(form, exponent, evaluate=not is_implicit(form))
    return times(factor, power) if exponent else factor


def _powers(result: WaringDecomposition) -> list[sympy.Expr]:
    pairs = zip(result.coefficients, result.linear_forms)
    return [_term(printable(c, result.digits), form, result.degree) for c, form in pairs]


def _is_brief(vectors: Sequence[Sequence[Number]]) -> bool:
    """Whether the sum may fit a line. SymPy is slow to print those that cannot, above all with roots of polynomials."""
    entries = [entry for vector in vectors for entry in vector if entry != 0]
    return len(entries) <= _MOST_SHOWN and not any(isinstance(x, sympy.Expr) and is_implicit(x) for x in entries)


@dataclass(frozen=True, repr=False)
class WaringDecomposition:
    """A form as Σ c·ℓ**degree, checked against every coefficient. Immutable and picklable.

    Attributes
    ----------
    variables : tuple of Symbol
        Those of the form.
    degree : int
        That of the form.
    coefficients : tuple
        The c: SymPy numbers (exact), mpf and mpc (mpmath, arb), or floats and complex numbers (numpy).
    vectors : tuple of tuple
        The coefficients of each ℓ, in the same numbers. The first that is not zero is 1; in a fit to noisy data,
        the first that stands out from its error. Terms are sorted by its place, and then by the entries.
    status : str
        "proved": exact, and a computed rank shows that no sum is shorter. "checked": it is the form within the
        form's errors. "fitted": it misses the form by more, and is the best fit of this length that was found.
    backend : str
        What was used: "exact", "mpmath", "arb" or "numpy".
    digits : float
        Estimated correct digits of each c, and of each ℓ relative to its largest entry; infinite if exact.
    unique : bool
        Whether the form's flattenings show that no other sum is as short.
    residual : number
        The norm of the symmetric array of the form less the sum; 0 if exact.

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
    coefficients: tuple[Number, ...]
    vectors: tuple[tuple[Number, ...], ...]
    status: str
    backend: str
    digits: float
    unique: bool = True
    residual: Number = field(default=0, compare=False)
    _moments: tuple[Number, ...] = field(default=(), compare=False)  # of the sum; SymPy could not add up conjugates

    @property
    def rank(self) -> int:
        """The number of powers."""
        return len(self.coefficients)

    @property
    def linear_forms(self) -> tuple[sympy.Expr, ...]:
        """The ℓ as SymPy expressions."""
        return tuple(_linear_form(vector, self.variables, self.digits) for vector in self.vectors)

    def as_expr(self) -> sympy.Expr:
        """The sum of powers in SymPy, not expanded."""
        return plus(_powers(self))

    def evalf(self, digits: int = 15) -> WaringDecomposition:
        """The same exact sum in numbers: Python floats up to 15 digits, and mpmath numbers beyond.

        Use it where the linear forms are roots of polynomials, and too long to read. A rounded result stays as it is.

        Examples
        --------
        >>> from sympy.abc import x, y
        >>> from exactprony import waring
        >>> waring(2*x**3 + 12*x*y**2).evalf().vectors[1]
        (1.0, 1.4142135623730951)
        """
        digits = whole_number("digits", digits, 1)
        if self.backend != "exact":
            return self
        return replace(
            self,
            coefficients=rounded(self.coefficients, digits),
            vectors=tuple(rounded(vector, digits) for vector in self.vectors),
            backend="numpy" if digits <= MACHINE_DIGITS else "arb",
            digits=float(digits),
            _moments=rounded(self._moments, digits),
        )

    def as_array(self, dtype: DTypeLike | None = None) -> NDArray[np.generic]:
        """The symmetric array Σ c·ℓ⊗…⊗ℓ, with an axis for each degree.

        Parameters
        ----------
        dtype
            The type of its entries. By default float or complex on the numpy back end, int for exact integers
            that fit, and otherwise objects: the result's own numbers. A real form gives a real array.

        Examples
        --------
        >>> from sympy.abc import x, y
        >>> from exactprony import waring
        >>> waring((x + 2*y)**2).as_array().tolist()
        [[1, 2], [2, 4]]
        """
        entries = objects(self._moments)
        if self.backend == "numpy":
            entries = np.array(self._moments)
        elif all(isinstance(x, sympy.Integer) and abs(x) < 2**63 for x in entries):
            entries = entries.astype(np.int64)
        return np.asarray(entries, dtype=dtype)[entry_places(len(self.variables), self.degree)]

    def __repr__(self) -> str:
        standing = self.status + (f", {math.floor(self.digits)} digits" if self.digits < math.inf else "")
        standing += ", one of many" * (self.status == "proved" and not self.unique)
        body = f"{self.rank} powers of degree {self.degree}"
        body = abridged(_powers(self), body) if _is_brief(self.vectors) else body
        return f"<WaringDecomposition: {body}; {standing}>"

    def _repr_latex_(self) -> str:
        if any(map(is_implicit, _powers(self))) and not sympy.Tuple(*self._moments).free_symbols:
            return rf"$\approx {latex_sum(_powers(self.evalf()))}$"
        return f"${latex_sum(_powers(self))}$"


@dataclass(frozen=True, repr=False)
class AdditiveDecomposition:
    """A form as Σ q·ℓ**(degree − deg q), exactly. Immutable and picklable.

    Attributes
    ----------
    variables : tuple of Symbol
        Those of the form.
    degree : int
        That of the form.
    factors : tuple of Expr
        The q, homogeneous and not divisible by their ℓ. A constant stands for a simple power.
    vectors : tuple of tuple
        The coefficients of each ℓ. The first that is not zero is 1.
    exponents : tuple of int
        The power of each ℓ, which is degree − deg q.
    multiplicities : tuple of int
        For each term, that of its node: how many simple powers merge into it.
    status : str
        "proved": a computed rank shows that no such sum has a smaller total multiplicity.
    unique : bool
        Whether no other has the same.

    Examples
    --------
    >>> from sympy.abc import x, y
    >>> from exactprony import additive_decomposition
    >>> additive_decomposition((x*(x + y)**4 + y**5).expand())
    <AdditiveDecomposition: x*(x + y)**4 + y**5; proved>
    """

    variables: tuple[sympy.Symbol, ...]
    degree: int
    factors: tuple[sympy.Expr, ...]
    vectors: tuple[tuple[sympy.Expr, ...], ...]
    exponents: tuple[int, ...]
    multiplicities: tuple[int, ...]
    status: str
    unique: bool

    @property
    def linear_forms(self) -> tuple[sympy.Expr, ...]:
        """The ℓ as SymPy expressions."""
        return tuple(_linear_form(vector, self.variables) for vector in self.vectors)

    def as_expr(self) -> sympy.Expr:
        """The sum in SymPy, not expanded."""
        return plus(self._terms())

    def _terms(self) -> list[sympy.Expr]:
        return list(map(_term, self.factors, self.linear_forms, self.exponents))

    def __repr__(self) -> str:
        body = f"{len(self.factors)} terms of degree {self.degree}"
        body = abridged(self._terms(), body) if _is_brief(self.vectors) else body
        return f"<AdditiveDecomposition: {body}; {self.status}{', one of many' * (not self.unique)}>"

    def _repr_latex_(self) -> str:
        return f"${latex_sum(self._terms())}$"
