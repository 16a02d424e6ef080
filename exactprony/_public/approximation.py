"""`Approximation`, the result of `approximate`."""

from __future__ import annotations

from typing import TYPE_CHECKING

import mpmath
import numpy as np
import sympy

from .._applications.approximation import evaluation
from .._applications.approximation.rounding import Approximant, Public
from .._display import error_curve
from .._display.sums import latex_sum

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

__all__ = ["Approximation"]


class Approximation:
    """A sum of c·exp(w·x) that is close to a function, with its error. `approximate` returns it.

    Its numbers are Python floats where those are long enough for the error, and mpmath numbers otherwise.
    Printing it lists them with all the digits that matter.

    Examples
    --------
    >>> from exactprony import approximate
    >>> from sympy.abc import x
    >>> result = approximate(1/x, (1, 10), terms=3)
    >>> result
    <Approximation: 3 terms, error 7.146e-4 on [1, 10], best>
    >>> abs(result(4) - 1/4) <= result.error
    True
    """

    def __init__(self, found: Approximant, variable: sympy.Symbol) -> None:
        self._found, self._variable = found, variable

    @property
    def frequencies(self) -> tuple[tuple[Public], ...]:
        """For each term its w, as a tuple of one, like those of `prony`. By falling real part.

        For a real function they are real or come in conjugate pairs.
        """
        return tuple((frequency,) for frequency in self._found.frequencies)

    @property
    def coefficients(self) -> tuple[Public, ...]:
        """For each term its c."""
        return self._found.coefficients

    @property
    def variables(self) -> tuple[sympy.Symbol]:
        """The symbol of `as_expr`: that of the expression, or else x."""
        return (self._variable,)

    @property
    def interval(self) -> tuple[mpmath.mpf, mpmath.mpf]:
        """The interval's ends, or the first and the last of the points."""
        return self._found.interval

    @property
    def digits(self) -> int:
        """How many digits of each number must be kept, and computed with, for `error` to hold."""
        return self._found.digits

    @property
    def error(self) -> float | mpmath.mpf:
        """The largest absolute error: on the whole interval, or for a table at its points.

        It is measured at the extrema of the error curve, after the numbers were rounded, and is itself rounded up.
        It is an mpmath number only beyond the range of floats.
        """
        return self._found.error

    @property
    def equioscillates(self) -> bool:
        """Whether the error of n terms reaches its largest size, to 0.1%, at 2n + 1 points with alternating signs."""
        return self._found.equioscillates

    @property
    def is_best(self) -> bool:
        """Whether the rates are real and the error equioscillates.

        Then no sum with real rates, and at most the number of terms asked for, has an error that is 0.1% smaller.
        """
        return self._found.is_best

    @property
    def lower_bound(self) -> float | mpmath.mpf | None:
        """An error that no such sum can beat, or None if the rates are complex or the error alternates too seldom."""
        return self._found.lower_bound

    def __call__(self, x: object) -> object:
        """The value at a number, the values on an array, or the formula in a SymPy expression.

        A number gives one of the result's own kind. An array of floats gives one of floats.
        """
        if isinstance(x, sympy.Expr) and x.free_symbols:
            return sympy.Add(*evaluation.summands(self._found, x))
        if isinstance(x, np.ndarray) or np.ndim(x):  # type: ignore[arg-type]
            return evaluation.values_at(self._found, np.asarray(x))
        return evaluation.value_at(self._found, x)

    def as_expr(self) -> sympy.Expr:
        """The sum as a SymPy expression. A real sum has cosines and sines in place of conjugate pairs."""
        return sympy.Add(*evaluation.summands(self._found, self._variable))

    def plot(self, ax: Axes | None = None) -> Figure:
        """Draw the error curve, with the points at which it equioscillates, and return the figure.

        Parameters
        ----------
        ax
            Matplotlib axes to draw into. By default a new figure is made.
        """
        return error_curve.plot(self._found, str(self._variable), ax)

    def _sympy_(self) -> sympy.Expr:
        return self.as_expr()

    def _latex(self, printer: sympy.printing.latex.LatexPrinter) -> str:
        return str(printer.doprint(self.as_expr()))

    def _repr_latex_(self) -> str:
        summary = rf"\text{{{error_curve.headline(self._found)}{', best' * self.is_best}}}"
        return rf"${latex_sum(evaluation.summands(self._found, self._variable))} \quad {summary}$"

    def __repr__(self) -> str:
        return f"<Approximation: {error_curve.headline(self._found)}{', best' * self.is_best}>"

    def __str__(self) -> str:
        return error_curve.table(self._found, str(self._variable))
