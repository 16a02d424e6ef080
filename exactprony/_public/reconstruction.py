"""The result of `prony`."""

from __future__ import annotations

import builtins
import keyword
import math
from functools import cached_property
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np
import sympy

from .._base.values import to_value
from .._samples.blackbox import as_symbols
from .._samples.samples import SampleSet
from .._solvers.exact.exact_sum import ExactSum
from .._solvers.sums import Outcome
from ..errors import PronyError
from .ideal import PronyIdeal

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .._display.explanation import Explanation
    from .._solvers.enclosures import Enclosures


class Reconstruction:
    """An exponential sum that has been checked against its samples. Immutable, picklable and callable.

    Its numbers are SymPy numbers (exact), mpf and mpc (mpmath, arb), or floats and complex numbers (numpy).
    Terms are sorted by their nodes: by the first coordinate's real part, then its imaginary part, then the next
    coordinate. Rounded parts that agree to half the samples' digits count as equal.

    Examples
    --------
    >>> from exactprony import prony
    >>> result = prony([1, 5, 10, 17, 28, 47, 82, 149])
    >>> result.nodes, result.multiplicities, result.as_expr(), result(10)
    (((1,), (2,)), (2, 1), 2**x + 3*x, 1054)
    """

    _outcome: Outcome
    _variables: tuple[sympy.Symbol, ...]
    _degree: int | None

    def __init__(self, outcome: Outcome, variables: tuple[Any, ...] | None, degree: int | None = None) -> None:
        taken = {symbol.name for symbol in getattr(outcome.sum.backend, "symbols", ())}
        taken |= {
            s.name for x in (*outcome.samples.origin, *outcome.samples.step) for s in getattr(x, "free_symbols", ())
        }
        if variables and (shared := taken & {symbol.name for symbol in variables}):
            raise PronyError(f"the variable {min(shared)} occurs in the samples' values. Give other variables=.")
        self.__dict__.update(
            _outcome=outcome, _variables=variables or _default_variables(outcome.samples, taken), _degree=degree
        )
        if not self._is_exact:
            _ = outcome.sum.amplitudes  # they may leave the range of float64, which the caller must hear of now

    def __setattr__(self, name: str, value: Any) -> NoReturn:
        raise AttributeError("a Reconstruction is immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Reconstruction is immutable")

    def __reduce__(self) -> tuple[Any, ...]:
        return Reconstruction, (self._outcome.portable(), self._variables, self._degree)

    @property
    def _is_exact(self) -> bool:
        return isinstance(self._outcome.sum, ExactSum)

    @property
    def nodes(self) -> tuple[tuple[Any, ...], ...]:
        """The points z = exp(ω·step), as tuples also in one variable."""
        return self._outcome.sum.nodes

    @property
    def frequencies(self) -> tuple[tuple[Any, ...], ...]:
        """ω per unit of x, by the principal logarithm; None for a zero coordinate, and in a prime field."""
        return self._outcome.sum.frequencies

    @cached_property
    def coefficients(self) -> tuple[Any, ...]:
        """The c of f(x) = Σ c·exp(ω·x). At a multiple node, a SymPy polynomial in `variables`.

        A zero coordinate stands for a Kronecker delta at the origin. At a multiple node, c holds the deltas.
        """
        return self._outcome.sum.coefficients(self._variables)

    @property
    def multiplicities(self) -> tuple[int, ...]:
        """For each term, the dimension of the span of its coefficient's derivatives."""
        return self._outcome.sum.multiplicities

    @property
    def status(self) -> str:
        """What is guaranteed: "proved", "checked", "unchecked" or "fitted"."""
        return self._outcome.status

    @property
    def digits(self) -> float:
        """The estimated correct digits of the worst coordinate or coefficient; infinite if exact."""
        return math.inf if self._is_exact else self._outcome.sum.accuracy.digits  # type: ignore[attr-defined]

    @property
    def residual(self) -> Any:
        """The largest misfit over all samples."""
        return self._outcome.residual

    @property
    def conditions(self) -> tuple[Any, ...]:
        """For samples with symbols, the expressions that are assumed to be nonzero."""
        return self._outcome.conditions

    @property
    def samples(self) -> SampleSet:
        """All samples that were given, or that a callable was asked for."""
        return self._outcome.samples

    @property
    def variables(self) -> tuple[sympy.Symbol, ...]:
        """The symbols for x."""
        return self._variables

    @property
    def backend(self) -> str:
        """The arithmetic that was used: "exact", "mpmath", "arb" or "numpy"."""
        return str(self._outcome.sum.backend.name)

    @property
    def modulus(self) -> int | None:
        """The prime, if the sum is over a prime field."""
        return getattr(self._outcome.sum.backend, "characteristic", 0) or None

    @property
    def hilbert_function(self) -> tuple[int, ...]:
        """The ranks of F_{n,0}, F_{n,1}, ... up to the first repeat."""
        return self._outcome.sum.hilbert_function

    @cached_property
    def ideal(self) -> PronyIdeal:
        """The ideal of the nodes, built on first use."""
        return PronyIdeal(self._outcome.sum, self._outcome.basis)

    def as_expr(self, *symbols: Any, real: bool = False) -> Any:
        """The sum in SymPy, in `symbols` or else in `variables`.

        With `real`, conjugate terms are joined into cosines and sines, and a negative node gives cos(π·α). That
        form agrees with the other on the grid.
        """
        variables = as_symbols(symbols[0] if len(symbols) == 1 else symbols) if symbols else self._variables
        self._require_count(len(variables))
        return self._outcome.sum.expression(variables, real)

    def _require_count(self, count: int) -> None:
        if count != len(self._variables):
            raise PronyError(f"the sum has {len(self._variables)} variables, but {count} were given. Give one each.")

    def __call__(self, *x: Any) -> Any:
        """The value at a point, on the grid or off it. Lists or arrays of coordinates give an array."""
        self._require_count(len(x))
        x = tuple(np.array(c, dtype=object) if isinstance(c, (list, range)) else c for c in x)
        if any(isinstance(coordinate, np.ndarray) and coordinate.ndim for coordinate in x):
            return self._outcome.sum.values([np.asarray(coordinate) for coordinate in x])
        return self._outcome.sum.value(tuple(map(to_value, x)), self._variables)

    def certify(self) -> Enclosures:
        """Return balls that are proved to hold the nodes and coefficients.

        For an inexact result, the proof assumes that f has no more terms, and that each sample is within its
        error bound. It raises `PrecisionError` if it fails, and `PronyError` at a multiple node.
        """
        from .._solvers.enclosures import certify

        return certify(self._outcome, self._variables)

    def explain(self, real: bool = False) -> Explanation:
        """The paper's algorithm on these samples, step by step: print it, or export Markdown or LaTeX.

        With `real`, the final formula is in cosines and sines.
        """
        from .._display.explanation import explain

        return explain(self, real)

    def plot(self) -> Figure:
        """A Matplotlib figure of the nodes, the fit, the residuals and the singular values."""
        from .._display.plots import plot

        return plot(self)

    def __repr__(self) -> str:
        from .._display.summaries import result_repr

        return result_repr(self)

    def __str__(self) -> str:
        from .._display.summaries import result_text

        return result_text(self)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        from .._display.summaries import result_bundle

        return result_bundle(self)


def _default_variables(samples: SampleSet, taken: set[str]) -> tuple[sympy.Symbol, ...]:
    dim = samples.dim
    choices = [samples.names or (), tuple("xyz"[:dim]), tuple("tuv"[:dim])]
    choices += [tuple(f"{stem}{j + 1}" for j in range(dim)) for stem in ("x", "t", "x_", "t_")]
    for names in choices:
        if len(set(names) - taken) == dim and all(map(_is_plain_name, names)):
            return tuple(map(sympy.Symbol, names))
    return tuple(sympy.Dummy("x") for _ in range(dim))


def _is_plain_name(name: str) -> bool:
    """Whether a name from a header reads back as a symbol, unlike `lambda`, `E` or `time (s)`."""
    return (
        name.isascii()
        and name.isidentifier()
        and not keyword.iskeyword(name)
        and not hasattr(sympy, name)
        and not hasattr(builtins, name)
    )
