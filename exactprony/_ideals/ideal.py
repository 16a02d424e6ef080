"""An ideal under an inner product: the paper's bases, tables and reductions, in SymPy."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import sympy

from .._algebra.groebner import TERM_ORDERS, groebner_basis
from .._algebra.quotient import degree_of
from .._arithmetic.breakdown import Breakdown
from .._arithmetic.exact.field import Field
from .._arithmetic.inexact.floating import Floating
from .._arithmetic.protocol import Backend, Matrix
from .._base.indices import Index, enforce_matrix, simplex, simplex_size
from .._base.lazy import cached_property
from .._base.limits import enforce
from .._theory.hbasis import GradedBasis, extended, graded_completion, inverse_system_block
from .._theory.interpolation import interpolants
from .._theory.reduction import Reduction, algorithm_1, normal_forms
from .._theory.tables import multiplication_tables
from ..errors import PrecisionError, PronyError
from .conditions import assumed_by_bases
from .minimal import essential_members, essential_polynomials, generates_next_degree
from .records import ReductionStep
from .ring import Ring
from .scheme import Scheme, finite
from .tables import Terms
from .zeros import Zeros


@contextmanager
def computing(backend: Backend) -> Iterator[None]:
    """The back end's context, in which a breakdown of the paper's bases becomes an error with a remedy."""
    try:
        with backend.context():
            yield
    except Breakdown as failure:
        if isinstance(backend, Field):
            raise PronyError(
                "the inner product degenerates on this ideal, as it can in a prime field, so there is no "
                "orthogonal H-basis. Use groebner_basis() and membership, which need none."
            ) from failure
        raise PrecisionError(
            f"the ideal cannot be worked with at this precision: {failure}. Pass a higher precision=."
        ) from failure


class Ideal:
    """`recipe` is kept beside its scheme for pickling, which FLINT's numbers do not allow."""

    def __init__(
        self,
        recipe: Callable[[], Scheme],
        variables: Sequence[sympy.Symbol] | None = None,
        apolar: bool = False,
        *,
        scheme: Scheme | None = None,
        basis: GradedBasis | None = None,
    ) -> None:
        self._recipe, self._variables, self.apolar = recipe, variables, apolar
        self.scheme = scheme or recipe()
        self.backend, self.dim = self.scheme.quotient.backend, self.scheme.quotient.dim
        self.ring = Ring(self.dim, self.backend, variables)
        self._known = basis or GradedBasis(self.backend, self.dim, apolar)

    def __reduce__(self) -> tuple[type[Ideal], tuple[object, ...]]:
        return Ideal, (self._recipe, self._variables, self.apolar)

    def under(self, apolar: bool, basis: GradedBasis | None = None) -> Ideal:
        """The same ideal under this inner product, with these bases if they are known."""
        return Ideal(self._recipe, self._variables, apolar, scheme=self.scheme, basis=basis)

    @property
    def variables(self) -> tuple[sympy.Symbol, ...]:
        return self.ring.variables

    @property
    def hilbert_function(self) -> tuple[int, ...]:
        with computing(self.backend):
            return self.scheme.hilbert_function

    @property
    def zeros(self) -> Zeros:
        with computing(self.backend):
            return self.scheme.zeros

    @property
    def degree(self) -> int:
        """The paper's m."""
        return degree_of(self.hilbert_function)

    def basis_to(self, degree: int) -> GradedBasis:
        """The blocks up to this degree. Each is computed when first needed, since the last costs by far the most."""
        enforce_matrix(size := simplex_size(self.dim, degree), size)
        with computing(self.backend):
            while len((known := self._known).h_blocks) <= degree:
                k = len(known.h_blocks)
                if self.ring.parameters and not self.apolar and known.h_basis(k).shape[1] > 1:
                    h_block = self.scheme.completion(k)
                else:
                    h_block = graded_completion(known, self.scheme.kernel(k))
                self._known = extended(known, h_block, inverse_system_block(known, h_block))
        return replace(known, h_blocks=known.h_blocks[: degree + 1], n_blocks=known.n_blocks[: degree + 1])

    @cached_property
    def basis(self) -> GradedBasis:
        return self.basis_to(self.degree + 1)

    @cached_property
    def tables(self) -> list[Matrix]:
        with computing(self.backend):
            return multiplication_tables(self.basis)

    def h_basis_block(self, degree: int) -> tuple[sympy.Poly, ...]:
        with computing(self.backend):
            return self.ring.columns(self.basis_to(degree).h_blocks[degree], degree)

    def inverse_system_block(self, degree: int) -> tuple[sympy.Poly, ...]:
        with computing(self.backend):
            return self.ring.forms(self.basis_to(degree).n_blocks[degree], degree) if degree <= self.degree else ()

    @cached_property
    def _essential(self) -> list[Matrix]:
        with computing(self.backend):
            basis = lower if generates_next_degree(lower := self.basis_to(self.degree)) else self.basis
            # Halfway to 1: the leading forms inherit the nodes' error times an unknown condition number.
            chosen = essential_members(basis, self.scheme.error / 2 - 4)
        return [block[:, kept] for block, kept in zip(basis.h_blocks, chosen)]

    @cached_property
    def minimal_h_basis(self) -> tuple[sympy.Poly, ...]:
        with computing(self.backend):
            return tuple(p for k, block in enumerate(self._essential) for p in self.ring.columns(block, k))

    @cached_property
    def minimal_basis(self) -> tuple[sympy.Poly, ...]:
        """A minimal H-basis to write recurrences with: sparse, and monic in the graded lexicographic order."""
        backend, members = self.backend, []
        if isinstance(backend, Field) and self.dim == 1:
            return self.characteristic_polynomials()
        if isinstance(backend, Field):
            groebner = groebner_basis(self.scheme.quotient, backend, TERM_ORDERS["grlex"])
            return tuple(map(self.ring.poly, essential_polynomials(groebner.terms(), self.dim, backend)))
        assert isinstance(backend, Floating)
        with computing(backend):
            for k, block in enumerate(self._essential):
                for column, logs in zip(block.T, backend.log2abs(block).T):
                    kept = logs >= logs.max() + min(self.scheme.error + math.log2(len(logs)), -4)
                    kept[simplex_size(self.dim, k - 1) + logs[simplex_size(self.dim, k - 1) :].argmax()] = True
                    terms = {index: c for index, c, keep in zip(simplex(self.dim, k), column, kept) if keep}
                    lead = terms[max(terms, key=TERM_ORDERS["grlex"])]
                    members.append(self.ring.poly({index: c / lead for index, c in terms.items()}))
        return tuple(members)

    def groebner_basis(self, order: str) -> tuple[sympy.Poly, ...]:
        field = self.exact_field("a Gröbner basis changes abruptly with the nodes", "Use h_basis")
        basis = groebner_basis(self.scheme.quotient, field, TERM_ORDERS[order])
        return self.ring.polys(basis.monomials, basis.columns)

    def exact_field(self, why: str, instead: str) -> Field:
        if not isinstance(self.backend, Field):
            raise PronyError(f"{why}, so it needs exact ones. {instead}, or exact samples with backend='exact'.")
        return self.backend

    def characteristic_polynomials(self) -> tuple[sympy.Poly, ...]:
        field = self.exact_field("a characteristic polynomial rounds badly at rounded nodes", "Use zeros")
        quotient, polynomials = self.scheme.quotient, []
        for axis, variable in enumerate(self.variables):
            factors = [field.polynomial([-z, 1]) for z in quotient.nodes[:, axis]]
            factors += [field.charpoly(block.tables[axis]) for block in quotient.blocks if len(block.one)]
            terms: Terms = {(k,): c for k, c in enumerate(field.product(factors).coeffs())}
            polynomials.append(Ring(1, field, [variable]).poly(terms))
        return tuple(polynomials)

    @cached_property
    def conditions(self) -> tuple[sympy.Expr, ...]:
        return assumed_by_bases(self.scheme, self.basis) if self.ring.parameters else ()

    def contains(self, p: object) -> bool:
        with computing(self.backend):
            factors, terms = self.ring.split(p)
            if isinstance(self.backend, Floating):
                return self.scheme.nearly_contains(terms, self.ring.bits_of(p))
            return self.ring.vanishes(self.scheme.image(terms), factors)

    def _reductions(self, p: object) -> tuple[list[sympy.Expr], Iterator[Reduction]]:
        factors, terms = self.ring.split(p)
        enforce("samples", simplex_size(self.dim, max(map(sum, terms))), "the quotients could have {} terms")
        return factors, algorithm_1(self.basis, terms)

    def _quotients(self, steps: Sequence[Reduction], factors: Sequence[sympy.Expr]) -> tuple[sympy.Poly, ...]:
        blocks: list[dict[Index, Matrix]] = [{} for _ in self.basis.h_blocks]
        for step in steps:
            blocks[min(step.degree, len(blocks) - 1)].update(step.quotients)
        return tuple(
            self.ring.joined({cofactor: rows[k] for cofactor, rows in block.items()}, factors)
            if block
            else self.ring.zero
            for block, members in zip(blocks, self.basis.h_blocks)
            for k in range(members.shape[1])
        )

    def _in_inverse_system(self, coordinates: Matrix, factors: Sequence[sympy.Expr], start: int = 0) -> sympy.Poly:
        members = self.basis.inverse_system()[:, start : start + len(coordinates)]
        rows = finite(self.backend.matmul(members, coordinates))
        return self.ring.joined(dict(zip(simplex(self.dim, self.basis.degree), rows)), factors)

    def reduce(self, p: object) -> tuple[tuple[sympy.Poly, ...], sympy.Poly]:
        with computing(self.backend):
            factors, reductions = self._reductions(p)
            steps = list(reductions)
            remainder = np.vstack([step.remainder for step in reversed(steps)])
            return self._quotients(steps, factors), self._in_inverse_system(remainder, factors)

    def reduction_steps(self, p: object) -> tuple[ReductionStep, ...]:
        with computing(self.backend):
            (factors, steps), ring, starts = self._reductions(p), self.ring, (0, *self.basis.ranks)
            return tuple(
                ReductionStep(
                    step.degree,
                    ring.joined(step.polynomial, factors),
                    ring.joined(step.leading_form, factors),
                    self._quotients([step], factors),
                    self._in_inverse_system(step.remainder, factors, starts[min(step.degree, len(starts) - 1)]),
                    tuple(ring.number(row, factors) for row in step.remainder),
                    ring.joined(step.rest, factors),
                )
                for step in steps
            )

    def normal_form(self, p: object) -> sympy.Poly:
        with computing(self.backend):
            (factors, terms), basis = self.ring.split(p), self.basis
            if max(map(sum, terms)) <= basis.degree + 1:
                return self._in_inverse_system(normal_forms(basis, terms), factors)
            # Interpolation spares the quotients, which grow with p.
            vandermonde = self.scheme.images(simplex(self.dim, basis.degree))
            coordinates = interpolants(basis.inverse_system(), vandermonde, self.scheme.image(terms), self.backend)
            return self._in_inverse_system(coordinates, factors)

    def polynomial(self, p: object) -> sympy.Poly:
        with computing(self.backend):
            factors, terms = self.ring.split(p)
            return self.ring.joined(terms, factors)
