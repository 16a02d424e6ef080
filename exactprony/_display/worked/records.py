"""What a worked solution is written from. Everything in here was computed by the paper's own steps."""

from __future__ import annotations

from dataclasses import dataclass

import sympy

from ..._base.indices import Index
from ..._ideals.records import PronyStep, ReductionStep
from ..records import Solved


@dataclass(frozen=True)
class Reduction:
    """`product` is (j, k) if the polynomial is z_j·b_k, whose remainder is a column of a table."""

    steps: tuple[ReductionStep, ...]
    product: tuple[int, int] | None = None


@dataclass(frozen=True)
class Bases:
    """The last two fields are filled only where they are short enough to be shown."""

    variables: tuple[sympy.Symbol, ...]
    inner_product: str
    h_basis: tuple[sympy.Poly, ...]
    inverse_system: tuple[sympy.Poly, ...]
    tables: tuple[sympy.ImmutableMatrix, ...]
    reduction: Reduction
    characteristic_polynomials: tuple[sympy.Poly, ...] = ()
    eigenvectors: sympy.ImmutableMatrix | None = None


@dataclass(frozen=True)
class WorkedSum:
    """Algorithm 2 on a result's samples. Without `steps` and `bases` it was not run, and `obstacle` says why.

    With steps alone, n was too small. With bases alone, errors hid the kernels, and the bases are those of the
    fitted nodes. `supplied` were not sampled but continued from the sum, and `leaned` says that method="hbasis"
    needed a fast route for that.
    """

    solved: Solved
    n: int
    steps: tuple[PronyStep, ...] = ()
    bases: Bases | None = None
    supplied: tuple[Index, ...] = ()
    leaned: bool = False
    obstacle: str = ""


@dataclass(frozen=True)
class WorkedIdeal:
    """An ideal by itself. Without `bases`, `obstacle` says why they were not computed."""

    variables: tuple[sympy.Symbol, ...]
    hilbert_function: tuple[int, ...]
    zeros: tuple[tuple[sympy.Expr, ...], ...]
    multiplicities: tuple[int, ...]
    exact: bool
    modulus: int = 0
    generators: tuple[sympy.Poly, ...] = ()
    groebner_basis: tuple[sympy.Poly, ...] = ()
    dual_basis: tuple[tuple[sympy.Expr, ...], ...] = ()
    conditions: tuple[sympy.Expr, ...] = ()
    bases: Bases | None = None
    obstacle: str = ""
