"""The result of `prony`."""

from __future__ import annotations

from typing import TYPE_CHECKING, NoReturn, TypeAlias

import mpmath
import numpy as np
import sympy
from numpy.typing import ArrayLike
from sympy.printing.latex import LatexPrinter

from .._base.lazy import cached_property
from .._base.limits import enforce
from .._display import plots, summaries
from .._display.records import Solved
from .._ideals.ideal import Ideal
from .._samples.samples import SampleSet
from .._solvers.enclosures import Enclosures, certify
from .._solvers.enclosures.numbers import by_residue_class, in_numbers, rounded_sum
from .._solvers.inexact.measured import Mode, Uncertainties
from .._solvers.options import whole_number
from .._solvers.paper.ideal import ideal_of_sum
from .._solvers.sums import Outcome
from .explanation import Explanation
from .explanation_of_sum import explain_sum
from .ideal import PronyIdeal
from .matrices import factorization
from .reconstruction_symbols import Names, as_sequence_name, chosen_symbols, require_count, series_symbols, variables_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Number: TypeAlias = sympy.Expr | mpmath.mpf | mpmath.mpc | float | complex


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

    _solved: Solved
    _outcome: Outcome

    def __init__(self, outcome: Outcome, variables: tuple[sympy.Symbol, ...] | None, degree: int | None = None) -> None:
        vars(self).update(_outcome=outcome, _solved=Solved(outcome, variables_of(outcome, variables), degree))
        if not outcome.sum.exact:
            _ = outcome.sum.amplitudes  # they may leave the range of float64, which the caller must hear of now

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise AttributeError("a Reconstruction is immutable")

    __delattr__ = __setattr__

    def __reduce__(self) -> tuple[type[Reconstruction], tuple[object, ...]]:
        return Reconstruction, (self._outcome.portable(), self.variables, self._solved.degree)

    @property
    def nodes(self) -> tuple[tuple[Number, ...], ...]:
        """The points z = exp(ω·step), as tuples also in one variable."""
        return self._solved.sum.nodes

    @property
    def frequencies(self) -> tuple[tuple[Number | None, ...], ...]:
        """ω per unit of x, by the principal logarithm; None for a zero coordinate, and in a prime field."""
        return self._solved.sum.frequencies

    @cached_property
    def coefficients(self) -> tuple[Number, ...]:
        """The c of f(x) = Σ c·exp(ω·x). At a multiple node, a SymPy polynomial in `variables`.

        A zero coordinate stands for a Kronecker delta at the origin. At a multiple node, c holds the deltas.
        """
        return self._solved.sum.coefficients(self.variables)

    @property
    def multiplicities(self) -> tuple[int, ...]:
        """For each term, the dimension of the span of its coefficient's derivatives."""
        return self._solved.sum.multiplicities

    @property
    def status(self) -> str:
        """What is guaranteed: "proved", "checked", "unchecked" or "fitted"."""
        return self._outcome.status

    @property
    def digits(self) -> float:
        """The estimated correct digits of the worst coordinate or coefficient; infinite if exact."""
        return self._solved.sum.digits

    @property
    def residual(self) -> Number:
        """The largest misfit over all samples."""
        return self._outcome.residual

    @property
    def sigma(self) -> float | mpmath.mpf | None:
        """The noise level √E|e|², as given or as estimated from the residual; None if the samples are exact."""
        return None if self._outcome.source.sum.exact else rounded_sum(self._outcome.source).sigma

    @property
    def uncertainties(self) -> Uncertainties | None:
        """One standard deviation of each node, frequency and coefficient; None if the samples are exact."""
        return None if self._outcome.source.sum.exact else rounded_sum(self._outcome.source).uncertainties

    @cached_property
    def modes(self) -> tuple[Mode, ...]:
        """A `Mode` for each real term or conjugate pair, by rising frequency; of complex data, for each term.

        They need one variable and simple nodes. An exact result gives them as floats.
        """
        return rounded_sum(self._outcome).modes

    @property
    def conditions(self) -> tuple[sympy.Expr, ...]:
        """For samples with symbols, the expressions that are assumed to be nonzero."""
        return self._outcome.conditions

    @property
    def samples(self) -> SampleSet:
        """All samples that were given, or that a callable was asked for."""
        return self._outcome.samples

    @property
    def variables(self) -> tuple[sympy.Symbol, ...]:
        """The symbols for x."""
        return self._solved.variables

    @property
    def backend(self) -> str:
        """The arithmetic that was used: "exact", "mpmath", "arb" or "numpy"."""
        return str(self._solved.sum.backend.name)

    @property
    def modulus(self) -> int | None:
        """The prime, if the sum is over a prime field."""
        return self._solved.sum.modulus or None

    @property
    def hilbert_function(self) -> tuple[int, ...]:
        """The ranks of F_{n,0}, F_{n,1}, ... up to the first repeat."""
        return self._solved.sum.hilbert_function

    @cached_property
    def _ideal(self) -> Ideal:
        return ideal_of_sum(self._solved.sum, self._outcome.basis)

    @cached_property
    def ideal(self) -> PronyIdeal:
        """The ideal of the nodes, built on first use."""
        return PronyIdeal(self._ideal)

    def factorization(self, n: int, k: int | None = None) -> tuple[sympy.Matrix, sympy.Matrix, sympy.Matrix]:
        """Return (V_n, C, V_k), whose product ``V_n.T * C * V_k`` is the Hankel matrix F_{n,k}.

        V has a row for each node and a column for each monomial, and C has the coefficients on its diagonal. At a
        multiple node V has rows of derivatives, and C a block. By default k is n.

        Examples
        --------
        >>> from exactprony import prony
        >>> left, weights, right = prony([2, 5, 13, 35, 97]).factorization(1)
        >>> (left.T * weights * right).tolist()
        [[2, 5], [5, 13]]
        """
        return factorization(self._solved.sum, n, k)

    def as_expr(self, *symbols: Names, real: bool = False) -> sympy.Expr:
        """The sum as a SymPy formula. `sympy.sympify` and `sympy.latex` use it too.

        Parameters
        ----------
        *symbols
            One for each variable; by default `variables`.
        real
            Join conjugate terms into cosines and sines, and write a negative node with cos(π·α). That form agrees
            with the other on the grid. Symbols in the samples count as real.

        Examples
        --------
        >>> from exactprony import prony
        >>> prony([1, 1, 0, -2, -4]).as_expr(real=True)
        2**(x/2)*cos(pi*x/4)
        """
        return self._solved.sum.expression(chosen_symbols(self._solved, symbols), real)

    def as_piecewise(self, *symbols: Names) -> sympy.Expr:
        """The formula by residue class of α, with no roots of unity. It holds on the grid.

        A sum with no period gives `as_expr`. If the classes would outnumber the limit ``terms``, the formula is a
        sum of one `Piecewise` for each period. Rounded samples raise `PronyError`, and so does a node of a prime field
        whose period is above that limit.

        Examples
        --------
        >>> from exactprony import prony
        >>> prony([k // 2 for k in range(8)]).as_piecewise("n")
        Piecewise((n/2, Eq(Mod(n, 2), 0)), (n/2 - 1/2, Eq(Mod(n, 2), 1)))
        """
        return by_residue_class(self._outcome, chosen_symbols(self._solved, symbols, fresh=True))

    def recurrences(self, f: sympy.FunctionClass | str = "f", *symbols: Names) -> tuple[sympy.Eq, ...]:
        """Linear recurrences from which all others follow: one for each member of a minimal basis of the ideal.

        Each is solved for its leading shift, the highest in total degree and then in the first variable. Shifts are
        multiples of the step. In a prime field the equations hold modulo the prime. `f` is an undefined SymPy function,
        its name or an `IndexedBase`, and the symbols are by default `variables`.

        Examples
        --------
        >>> from exactprony import prony
        >>> prony([0, 1, 1, 2, 3, 5]).recurrences("F", "n")
        (Eq(F(n + 2), F(n) + F(n + 1)),)
        """
        x, name = chosen_symbols(self._solved, symbols, fresh=True), as_sequence_name(f, len(self.variables))
        return tuple(self._solved.sum.recurrence(member, name, x) for member in self._ideal.minimal_basis)

    def generating_function(self, *symbols: Names) -> sympy.Expr:
        """The series Σ f(origin + α·step)·t^α over all α ≥ 0, as a rational function over the samples' field.

        An exact sum in one variable gives one fraction in lowest terms. Others give a sum of fractions, which
        `sympy.together` joins. The symbols are t, or t1, t2, ..., unless you give them.

        Examples
        --------
        >>> from exactprony import prony
        >>> prony([0, 1, 1, 2, 3, 5]).generating_function()
        t/(-t**2 - t + 1)
        """
        return self._solved.sum.generating_function(series_symbols(self._solved, symbols))

    def evalf(self, digits: int = 15) -> Reconstruction:
        """The same result in numbers, whose formulas lambdify and plot. It keeps its status and its order of terms.

        Parameters
        ----------
        digits
            The correct digits of each node and coefficient. Up to 15 give Python floats, and more give mpmath
            numbers. A result of rounded samples gains no digits.

        Raises
        ------
        PronyError
            If the result holds symbols or residues, or if a number is outside the range of a float.

        Examples
        --------
        >>> from exactprony import prony
        >>> prony([0, 1, 1, 2, 3, 5]).evalf().nodes
        ((-0.6180339887498949,), (1.618033988749895,))
        """
        digits = whole_number("digits", digits, 1)
        enforce("precision", digits, "{} digits are asked for")
        return Reconstruction(in_numbers(self._outcome, digits), self.variables, self._solved.degree)

    def __call__(self, *x: ArrayLike | Number) -> Number | np.ndarray:
        """The value at a point, on the grid or off it. Lists or arrays of coordinates give an array."""
        require_count(self._solved, len(x))
        return self._solved.sum.at(x, self.variables)

    def certify(self) -> Enclosures:
        """Return balls that are proved to hold the nodes and coefficients, and that hold this result's too.

        For a rounded result, the proof assumes that f has no more terms, and that each sample is within its
        error bound.

        Raises
        ------
        PrecisionError
            If the errors have no bound or too wide a one, or if Arb cannot enclose a constant.
        PronyError
            At a rounded multiple node, and for symbols and residues.

        Examples
        --------
        >>> from exactprony import prony
        >>> prony([2 * 0.5**k for k in range(6)], noise=1e-9).certify().nodes[0][0].contains(0.5)
        True
        """
        return certify(self._outcome, self.variables)

    def explain(
        self,
        real: bool = False,
        *,
        reduce: sympy.Expr | sympy.Poly | None = None,
        degree: int | None = None,
        inner_product: str = "standard",
    ) -> Explanation:
        """The paper's algorithm on these samples, step by step: print it, or export Markdown or LaTeX.

        Parameters
        ----------
        real
            Write the final formula in cosines and sines.
        reduce
            The polynomial in ``ideal.variables`` to reduce; by default z1 times the last member of N.
        degree
            The paper's n. Too small a one shows what goes wrong. Entries that were not sampled are continued from
            the sum, and marked.
        inner_product : {"standard", "apolar"}
            The inner product of polynomials.
        """
        return explain_sum(self._solved, real, reduce, degree, inner_product)

    def plot(self, panel: str | None = None, ax: Axes | None = None) -> Figure:
        """Draw the result, and return the Matplotlib figure. ``pyplot.show()`` shows it.

        Parameters
        ----------
        panel : {"nodes", "fit", "residuals", "singular values"}, optional
            One panel; by default all.
        ax
            Your own axes, for one panel.
        """
        return plots.plot(self._solved, panel, ax)

    def _sympy_(self) -> sympy.Expr:
        return self.as_expr()

    def _latex(self, printer: LatexPrinter) -> str:
        return str(printer._print(self.as_expr()))  # noqa: SLF001 (SymPy's protocol for nested printing)

    def __repr__(self) -> str:
        return summaries.result_repr(self._solved)

    def __str__(self) -> str:
        return summaries.result_text(self._solved)

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return summaries.result_bundle(self._solved)


def solved(result: Reconstruction) -> Solved:
    """The record behind a result, for the command line."""
    return result._solved  # noqa: SLF001 (the one door to it)
