"""The steps of the two algorithms and the tested claims, in SymPy: what users are handed, and what displays show."""

from __future__ import annotations

from dataclasses import dataclass, field

import sympy

from .._theory.perturbation import Spectrum


@dataclass(frozen=True)
class PronyStep:
    """One pass of the loop of Algorithm 2, as `prony_steps` yields it.

    Attributes
    ----------
    degree : int
        The paper's k.
    hankel : sympy.ImmutableMatrix
        F_{n,k}, with rows and columns in graded order.
    rank : int
        Its rank.
    h_basis_block : tuple of sympy.Poly
        P_k: the part of its kernel that is orthogonal to the kernel of F_{n,k−1}.
    inverse_system_block : tuple of sympy.Poly
        N_k: the forms of degree k that are orthogonal to the leading forms of P_k.
    spectrum
        For rounded samples, the evidence for the rank: ``logs`` and ``threshold`` are the decimal logarithms of the
        scaled matrix's singular values and of the size below which they count as zero. None if exact.
    """

    degree: int
    hankel: sympy.ImmutableMatrix = field(repr=False)
    rank: int
    h_basis_block: tuple[sympy.Poly, ...]
    inverse_system_block: tuple[sympy.Poly, ...]
    spectrum: Spectrum | None = field(default=None, repr=False)


@dataclass(frozen=True)
class ReductionStep:
    """One pass of the loop of Algorithm 1, as `PronyIdeal.reduction_steps` gives it.

    Its polynomial equals Σ quotients[i]·h_basis[i] + remainder + rest.

    Attributes
    ----------
    degree : int
        The paper's k.
    polynomial : sympy.Poly
        What the step starts from.
    leading_form : sympy.Poly
        Its terms of degree k. They may be zero.
    quotients : tuple of sympy.Poly
        One for each member of ``h_basis``: a constant, or a form if k is above the degrees of all members.
    remainder : sympy.Poly
        The part of the leading form that lies in N_k.
    coordinates : tuple
        Those of the remainder in ``inverse_system_block(k)``.
    rest : sympy.Poly
        What is left for the next step, of degree below k.
    """

    degree: int
    polynomial: sympy.Poly
    leading_form: sympy.Poly
    quotients: tuple[sympy.Poly, ...]
    remainder: sympy.Poly
    coordinates: tuple[sympy.Expr, ...]
    rest: sympy.Poly


@dataclass(frozen=True)
class Claim:
    """One result of the paper, tested on an example by `verify`.

    Attributes
    ----------
    name : str
        As the paper numbers it, such as "Theorem 3".
    statement : str
        What it concludes.
    holds : bool or None
        Whether that is so in this example, or None if it cannot be tested there.
    witness
        If it is false, a counterexample: a ``Poly``, or a dict of the numbers that disagree. If it cannot be
        tested, the reason. None if it holds.
    detail : str
        What the witness shows.
    """

    name: str
    statement: str
    holds: bool | None
    witness: object = None
    detail: str = ""
