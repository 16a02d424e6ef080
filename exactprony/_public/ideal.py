"""The Prony ideal, as SymPy objects."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any, Protocol

import numpy as np
import sympy
from sympy.polys.orderings import monomial_key

from .._algebra.groebner import groebner_basis
from .._algebra.quotient import Quotient
from .._arithmetic.exact.field import Field
from .._arithmetic.inexact.floating import Floating
from .._arithmetic.protocol import Backend, Matrix, identity
from .._base.indices import Index, as_array, enforce_matrix, homogeneous, simplex, simplex_size
from .._base.limits import enforce
from .._base.values import to_sympy, to_value
from .._formulas.polynomials import Ring
from .._theory.hbasis import GradedBasis, essential_members, graded_basis
from .._theory.reduction import multiplication_tables, reduce
from ..errors import PrecisionError, PronyError


class Zeros(Protocol):
    """What an ideal needs to know of its zeros."""

    @property
    def quotient(self) -> Quotient: ...

    @property
    def hilbert_function(self) -> tuple[int, ...]: ...

    @property
    def node_error(self) -> float:
        """The binary logarithm of the nodes' relative error."""

    def at_nodes(self, columns: Matrix) -> list[list[Any]]:
        """From a column for each coordinate of the quotient, a SymPy column for each node, which is simple."""


class PronyIdeal:
    """The polynomials that vanish at the nodes, to each node's multiplicity.

    Get one from `Reconstruction.ideal` or `vanishing_ideal`. Polynomials go in as SymPy expressions or
    `Poly` in `variables`, and come out as `Poly`. Members are computed on first use.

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

    def __init__(self, zeros: Zeros, basis: GradedBasis | None = None, apolar: bool = False) -> None:
        self._zeros, self._apolar = zeros, apolar
        self._backend: Backend = zeros.quotient.backend
        self._dim = zeros.quotient.dim
        self._ring = Ring(self._dim, self._backend)
        if basis is not None:
            self.__dict__["_basis"] = basis

    def __reduce__(self) -> tuple[Any, ...]:
        return PronyIdeal, (self._zeros, None, self._apolar)

    def __repr__(self) -> str:
        names, ranks = ", ".join(map(str, self.variables)), ", ".join(map(str, self.hilbert_function))
        ranks = ranks if len(ranks) < 30 else f"{ranks[:20].rpartition(',')[0]}, ..."
        return f"<PronyIdeal in {names}: {self._zeros.quotient.size} zeros, Hilbert function {ranks}>"

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        from .._display.summaries import ideal_bundle

        return ideal_bundle(self)

    @property
    def variables(self) -> tuple[sympy.Symbol, ...]:
        """The symbols z1, ..., zs."""
        return self._ring.variables

    @property
    def hilbert_function(self) -> tuple[int, ...]:
        """The dimensions of Π_0, Π_1, ... modulo the ideal, up to the first repeat."""
        return self._zeros.hilbert_function

    @contextmanager
    def _computing(self) -> Iterator[None]:
        try:
            with self._backend.context():
                yield
        except (ZeroDivisionError, OverflowError) as failure:
            if isinstance(self._backend, Field):
                raise PronyError(
                    "the inner product degenerates on this ideal, as it can in a prime field, so there is no "
                    "orthogonal H-basis. Use groebner_basis() and membership, which need none."
                ) from failure
            raise PrecisionError(
                f"the ideal's bases cannot be computed at this precision: {failure}. Pass a higher precision=."
            ) from failure

    def _images(self, indices: Iterable[Index]) -> Matrix:
        return self._zeros.quotient.images(as_array(indices, self._dim))

    def _kernels(self) -> Iterator[Matrix]:
        backend, degree = self._backend, len(self.hilbert_function) - 1
        enforce_matrix(simplex_size(self._dim, degree), simplex_size(self._dim, degree))
        images = self._images(simplex(self._dim, degree))
        for k, rank in enumerate(self.hilbert_function):
            conditions = images[:, : simplex_size(self._dim, k)]
            if rank in (0, conditions.shape[1]):
                yield identity(conditions.shape[1], backend)[:, rank:]
            elif isinstance(backend, Floating):
                conditions, factors = backend.unit_columns(backend.unit_columns(conditions.T)[0].T)
                yield backend.unscaled_kernel(backend.svd(conditions), rank, backend.log2abs(factors).round())
            else:
                yield backend.kernel(conditions)

    @cached_property
    def _basis(self) -> GradedBasis:
        with self._computing():
            return graded_basis(self._kernels(), self._dim, self._backend, self._apolar)

    def _members(self, blocks: Iterable[Matrix]) -> tuple[sympy.Poly, ...]:
        with self._computing():
            return tuple(p for k, block in enumerate(blocks) for p in self._ring.columns(block, k))

    @cached_property
    def h_basis(self) -> tuple[sympy.Poly, ...]:
        """The graded H-basis P_1, ..., P_{m+1}: a basis of the ideal's members of degree up to m + 1."""
        return self._members(self._basis.h_blocks)

    @cached_property
    def minimal_h_basis(self) -> tuple[sympy.Poly, ...]:
        """The members of `h_basis` that are needed to generate all leading forms."""
        with self._computing():
            # Halfway to 1: the leading forms inherit the nodes' error times an unknown condition number.
            chosen = essential_members(self._basis, self._zeros.node_error / 2 - 4)
        return self._members(block[:, kept] for block, kept in zip(self._basis.h_blocks, chosen))

    @cached_property
    def inverse_system(self) -> tuple[sympy.Poly, ...]:
        """The homogeneous basis N_0, ..., N_m of the normal forms."""
        with self._computing():
            return tuple(
                self._ring.poly(dict(zip(homogeneous(self._dim, k), column)))
                for k, block in enumerate(self._basis.n_blocks)
                for column in block.T
            )

    @cached_property
    def multiplication_tables(self) -> tuple[sympy.ImmutableMatrix, ...]:
        """M_1, ..., M_s: column k of M_j is the normal form of z_j·b_k in the basis `inverse_system`."""
        with self._computing():
            return tuple(map(self._ring.matrix, multiplication_tables(self._basis)))

    def reduce(self, p: Any) -> tuple[tuple[sympy.Poly, ...], sympy.Poly]:
        """Return (q, r) with p = Σ q[k]·h_basis[k] + r, r in N, and no q[k]·h_basis[k] of higher degree than p."""
        with self._computing():
            factors, terms = self._ring.split(p)
            degree = max(map(sum, terms), default=0)
            enforce("samples", simplex_size(self._dim, degree), "the quotients could have {} terms")
            division = reduce(self._basis, terms, len(factors))
            quotients = tuple(
                self._ring.joined({cofactor: rows[k] for cofactor, rows in block.items()}, factors)
                for block, members in zip(division.quotients, self._basis.h_blocks)
                for k in range(members.shape[1])
            )
            return quotients, self._in_inverse_system(division.remainder, factors)

    def _in_inverse_system(self, coordinates: Matrix, factors: Sequence[Any]) -> sympy.Poly:
        rows = self._backend.matmul(self._basis.inverse_system(), coordinates)
        return self._ring.joined(dict(zip(simplex(self._dim, self._basis.degree), rows)), factors)

    def _image(self, terms: Mapping[Index, Matrix]) -> Matrix:
        return self._backend.matmul(self._images(terms), np.vstack(list(terms.values())))

    def _interpolants(self, images: Matrix) -> Matrix:
        """The coordinates along N of the polynomials with these images in the quotient."""
        if not len(images):
            return images
        collocation = self._images(simplex(self._dim, self._basis.degree))
        return self._backend.solve(self._backend.matmul(collocation, self._basis.inverse_system()), images)

    def normal_form(self, p: Any) -> sympy.Poly:
        """The member of N that agrees with p at the nodes: the remainder of `reduce`."""
        with self._computing():
            factors, terms = self._ring.split(p)
            if max(map(sum, terms)) > self._basis.degree + 1:  # spares the quotients, which grow with p
                return self._in_inverse_system(self._interpolants(self._image(terms)), factors)
            return self._in_inverse_system(reduce(self._basis, terms, len(factors)).remainder, factors)

    def __contains__(self, p: Any) -> bool:
        """Exact for exact nodes; else p must vanish at the nodes within their estimated error."""
        backend = self._backend
        with self._computing():
            factors, terms = self._ring.split(p)
            image = self._image(terms)
            if not isinstance(backend, Floating):
                return self._ring.vanishes(image, factors)
            rows = backend.log2abs(np.vstack(list(terms.values())))
            sizes = (backend.log2abs(self._images(terms))[:, :, None] + rows).max(axis=1)
            # A coefficient that should be zero carries the error of the largest one.
            sizes = np.maximum(sizes, rows.max(axis=0))
            error = max(self._zeros.node_error, 1 - self._ring.bits_of(p))
            slack = 4 + np.log2(len(terms) * (1 + max(map(sum, terms))))
            misfit = (backend.log2abs(image) - np.maximum(sizes, -1e300)).max(initial=-np.inf) - slack
            if error + slack > -1 and misfit > 1 - self._ring.bits_of(p):
                raise PrecisionError(
                    "the nodes are too uncertain to decide membership. Give better samples, or fewer terms=."
                )
            return bool(misfit <= error)

    @cached_property
    def lagrange_basis(self) -> tuple[sympy.Poly, ...]:
        """The members of N that are 1 at one node and 0 at the others, in the order of the nodes."""
        with self._computing():
            units = self._interpolants(identity(self._zeros.quotient.size, self._backend))
            columns = self._zeros.at_nodes(self._backend.matmul(self._basis.inverse_system(), units))
            monomials = simplex(self._dim, self._basis.degree)
            return tuple(self._ring.from_sympy(dict(zip(monomials, column))) for column in columns)

    def interpolate(self, values: Iterable[Any]) -> sympy.Poly:
        """The member of N with these values at the nodes. The values may hold symbols."""
        given = [to_sympy(to_value(value)) for value in (values if isinstance(values, Iterable) else [values])]
        if any(value.has(*self.variables) for value in given):
            raise PronyError(f"a value holds one of the variables {self.variables}. Use other symbols.")
        if len(given) != len(self.lagrange_basis):
            raise PronyError(f"{len(given)} values for {len(self.lagrange_basis)} nodes. Give one for each node.")
        parts: dict[Index, list[tuple[Any, Any]]] = {}
        with self._computing():
            for value, polynomial in zip(given, self.lagrange_basis):
                for index, coefficient in polynomial.terms():
                    parts.setdefault(index, []).append((value, coefficient))
            return self._ring.from_products(parts)

    def groebner_basis(self, order: str = "grevlex") -> tuple[sympy.Poly, ...]:
        """The reduced, monic Gröbner basis for "lex", "grlex" or "grevlex", with z1 > z2 > ..."""
        if not isinstance(self._backend, Field):
            raise PronyError(
                "a Gröbner basis changes abruptly with the nodes, so it needs exact ones. "
                "Use h_basis, or exact samples with backend='exact'."
            )
        if str(order) not in ("lex", "grlex", "grevlex"):
            raise PronyError(f"the order is {order!r}. Give 'lex', 'grlex' or 'grevlex'.")
        members = groebner_basis(self._zeros.quotient, self._backend, monomial_key(str(order)))
        return tuple(map(self._ring.poly, members))

    def with_inner_product(self, name: str) -> PronyIdeal:
        """The same ideal under "apolar", which weights z^α by α!, or under the paper's "standard" product.

        Under the apolar product, N is the least interpolation space of de Boor and Ron.
        """
        if name not in ("standard", "apolar"):
            raise PronyError(f"the inner product is {name!r}. Give 'standard' or 'apolar'.")
        return PronyIdeal(self._zeros, apolar=name == "apolar")
