"""The Prony ideal, as SymPy objects."""

from __future__ import annotations

from collections.abc import Iterable

import sympy

from .._algebra.groebner import TERM_ORDERS
from .._base.lazy import cached_property
from .._base.values import Value, to_sympy, to_value
from .._ideals import at_zeros
from .._ideals.equality import are_equal, invariants
from .._ideals.ideal import Ideal, computing
from .._ideals.records import ReductionStep
from .._solvers.options import whole_number
from .._theory.tables import table_block
from ..errors import PronyError
from .explanation import Explanation, explain_ideal, ideal_bundle

Polynomials = tuple[sympy.Poly, ...]


def is_apolar(inner_product: str) -> bool:
    if inner_product not in ("standard", "apolar"):
        raise PronyError(f"the inner product is {inner_product!r}. Give 'standard' or 'apolar'.")
    return inner_product == "apolar"


class PronyIdeal:
    """An ideal of polynomials with finitely many zeros, and the paper's bases for it.

    Get one from `Reconstruction.ideal`, `vanishing_ideal`, `polynomial_ideal` or `annihilator`. Polynomials go in
    as SymPy expressions or ``Poly`` in `variables`, and come out as ``Poly``. Members are computed on first use.
    Below, N is the inverse system and m its degree.

    ``p in ideal`` is exact for an exact ideal. For a rounded one, p must vanish at the zeros within their error.
    Exact ideals are equal if they hold the same polynomials, and a rounded ideal equals only itself.

    Examples
    --------
    >>> from exactprony import vanishing_ideal
    >>> ideal = vanishing_ideal([(1, 1), (2, 3)])
    >>> z1, z2 = ideal.variables
    >>> [b.as_expr() for b in ideal.inverse_system]
    [1, z1 + 2*z2]
    >>> ideal.normal_form(z1).as_expr()
    z1/5 + 2*z2/5 + 2/5
    >>> 2*z1 - z2 - 1 in ideal
    True
    """

    def __init__(self, ideal: Ideal, generators: tuple[sympy.Expr, ...] = ()) -> None:
        self._ideal, self._generators = ideal, generators

    def __reduce__(self) -> tuple[type[PronyIdeal], tuple[Ideal, tuple[sympy.Expr, ...]]]:
        return PronyIdeal, (self._ideal, self._generators)

    def __repr__(self) -> str:
        names, ranks = ", ".join(map(str, self.variables)), ", ".join(map(str, self.hilbert_function))
        ranks = ranks if len(ranks) < 30 else f"{ranks[:20].rpartition(',')[0]}, ..."
        count = self.hilbert_function[-1]
        return f"<PronyIdeal in {names}: {count} zero{'s' * (count != 1)}, Hilbert function {ranks}>"

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        return ideal_bundle(self)

    def __eq__(self, other: object) -> bool:
        return are_equal(self._ideal, other._ideal) if isinstance(other, PronyIdeal) else NotImplemented

    def __hash__(self) -> int:
        return hash(invariants(self._ideal))

    def __contains__(self, p: object) -> bool:
        return self._ideal.contains(p)

    @property
    def variables(self) -> tuple[sympy.Symbol, ...]:
        """The symbols: z1, ..., zs unless others were given. In one variable, z may be written for z1."""
        return self._ideal.variables

    @cached_property
    def generators(self) -> Polynomials:
        """Those given to `polynomial_ideal`. Other ideals have none here; see `minimal_h_basis`."""
        return tuple(map(self._ideal.polynomial, self._generators))

    @property
    def modulus(self) -> int | None:
        """The prime, if the ideal is over a prime field."""
        return self._ideal.ring.modulus or None

    @property
    def inner_product(self) -> str:
        """Which product the bases are orthogonal in: "standard" or "apolar"."""
        return "apolar" if self._ideal.apolar else "standard"

    @property
    def conditions(self) -> tuple[sympy.Expr, ...]:
        """For an ideal with parameters, expressions in them that the paper's bases assume to be nonzero.

        Where none vanishes, `h_basis` and `inverse_system` are those of that ideal. Its zeros may still coincide.
        """
        return self._ideal.conditions

    @property
    def hilbert_function(self) -> tuple[int, ...]:
        """The dimensions of Π_0, Π_1, ... modulo the ideal, up to the first repeat."""
        return self._ideal.hilbert_function

    @property
    def zeros(self) -> tuple[tuple[Value, ...], ...]:
        """The distinct zeros, as tuples also in one variable. Given points keep their order; others are sorted."""
        return self._ideal.zeros.points

    @property
    def multiplicities(self) -> tuple[int, ...]:
        """For each zero, the dimension of its dual space. They add up to the dimension of N."""
        return self._ideal.zeros.multiplicities

    @cached_property
    def dual_basis(self) -> tuple[Polynomials, ...]:
        """For each zero, a basis of the polynomials q such that q(∂), taken at that zero, kills the ideal."""
        return at_zeros.dual_basis(self._ideal)

    def h_basis_block(self, k: int) -> Polynomials:
        """P_k: the members of degree k that are orthogonal to all members of lower degree."""
        return self._ideal.h_basis_block(whole_number("the degree", k, 0))

    def inverse_system_block(self, k: int) -> Polynomials:
        """N_k: a basis of the forms of degree k that are orthogonal to the leading forms of P_k."""
        return self._ideal.inverse_system_block(whole_number("the degree", k, 0))

    @cached_property
    def h_basis(self) -> Polynomials:
        """The graded H-basis P_0, ..., P_{m+1}: a basis of the ideal's members of degree up to m + 1."""
        return tuple(p for k in range(self._ideal.degree + 2) for p in self.h_basis_block(k))

    @property
    def minimal_h_basis(self) -> Polynomials:
        """The members of `h_basis` that are needed to generate all leading forms."""
        return self._ideal.minimal_h_basis

    @cached_property
    def inverse_system(self) -> Polynomials:
        """The homogeneous basis N_0, ..., N_m of the normal forms."""
        return tuple(p for k in range(self._ideal.degree + 1) for p in self.inverse_system_block(k))

    @cached_property
    def multiplication_tables(self) -> tuple[sympy.ImmutableMatrix, ...]:
        """M_1, ..., M_s: column k of M_j is the normal form of z_j·b_k in the basis `inverse_system`."""
        with computing(self._ideal.backend):
            return tuple(map(self._ideal.ring.matrix, self._ideal.tables))

    def table_block(self, j: int, k: int, l: int) -> sympy.ImmutableMatrix:  # noqa: E741 - the paper's ℓ
        """The block of ``multiplication_tables[j]`` that takes N_l to N_k. It is zero for k > l + 1."""
        ideal = self._ideal
        if whole_number("j", j, 0) >= ideal.dim:
            raise PronyError(f"j is {j}, but there are {ideal.dim} tables. Count them from 0.")
        with computing(ideal.backend):
            block = table_block(ideal.tables[j], ideal.basis, whole_number("k", k, 0), whole_number("l", l, 0))
            return ideal.ring.matrix(block)

    @cached_property
    def characteristic_polynomials(self) -> Polynomials:
        """Those of the tables of an exact ideal, each in its own variable."""
        return self._ideal.characteristic_polynomials()

    @cached_property
    def eigenvectors(self) -> sympy.ImmutableMatrix:
        """The tables' common eigenvectors, for simple zeros: column k is ``lagrange_basis[k]`` in the basis of N."""
        return at_zeros.eigenvectors(self._ideal)

    def reduce(self, p: object) -> tuple[Polynomials, sympy.Poly]:
        """Return (q, r) with p = Σ q[k]·h_basis[k] + r, r in N, and no q[k]·h_basis[k] of higher degree than p."""
        return self._ideal.reduce(p)

    def reduction_steps(self, p: object) -> tuple[ReductionStep, ...]:
        """The paper's Algorithm 1 on p: a `ReductionStep` for each degree, from that of p down to 0.

        Their quotients and remainders add up to those of `reduce`.
        """
        return self._ideal.reduction_steps(p)

    def normal_form(self, p: object) -> sympy.Poly:
        """The member of N that agrees with p at the zeros, to their multiplicities: the remainder of `reduce`."""
        return self._ideal.normal_form(p)

    @cached_property
    def lagrange_basis(self) -> Polynomials:
        """For simple zeros, the members of N that are 1 at one of them and 0 at the others, in their order."""
        return at_zeros.lagrange_basis(self._ideal)

    def interpolate(self, values: Iterable[object]) -> sympy.Poly:
        """The member of N with these values at the zeros. The values may hold symbols."""
        given = [to_sympy(to_value(value)) for value in (values if isinstance(values, Iterable) else [values])]
        return at_zeros.interpolant(self._ideal, self.lagrange_basis, given)

    def groebner_basis(self, order: str = "grevlex") -> Polynomials:
        """The reduced, monic Gröbner basis of an exact ideal for "lex", "grlex" or "grevlex", with z1 > z2 > ..."""
        if str(order) not in TERM_ORDERS:
            raise PronyError(f"the order is {order!r}. Give 'lex', 'grlex' or 'grevlex'.")
        return self._ideal.groebner_basis(str(order))

    def with_inner_product(self, name: str) -> PronyIdeal:
        """The same ideal under "apolar", which weights z^α by α!, or under the paper's "standard" product.

        Under the apolar product, N is the least interpolation space of de Boor and Ron.
        """
        return PronyIdeal(self._ideal.under(is_apolar(name)), self._generators)

    def explain(self, *, reduce: object = None, inner_product: str | None = None) -> Explanation:
        """The paper's steps on this ideal, worked out: print them, or export Markdown or LaTeX.

        `reduce` is the polynomial whose reduction is shown, and `inner_product` as for `with_inner_product`.
        """
        return explain_ideal(self if inner_product is None else self.with_inner_product(inner_product), reduce)
