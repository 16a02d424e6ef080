"""Polynomials and matrices between a back end's numbers and SymPy."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice

import numpy as np
import sympy
from sympy.polys.densebasic import dmp_strip, dup_strip
from sympy.polys.domains import Domain
from sympy.polys.polyclasses import DMP

from .._arithmetic.exact.construction import field_of
from .._arithmetic.exact.field import Field
from .._arithmetic.exact.functions import FunctionField
from .._arithmetic.exact.rationals import RATIONALS
from .._arithmetic.exact.roots import SymbolicRoot
from .._arithmetic.inexact.floating import Floating
from .._arithmetic.protocol import Backend, Element, Matrix
from .._base.binary import float_bits
from .._base.indices import Index, Indices, as_array, homogeneous, simplex
from .._base.lazy import cached_property
from .._base.limits import limit, limits
from .._base.values import to_value
from .._formulas.naming import ModularRoot
from ..errors import PronyError
from .reading import as_expression, in_variables, require_known_symbols, terms_of
from .tables import Terms

LONE_VARIABLE = "z"  # what worked solutions print for z1 in one variable


def _dense(monomials: Indices, matrix: Matrix, zero: object) -> list[list[object]]:
    """Each column as SymPy stores a polynomial: nested lists by falling exponents, without leading zeros."""
    exponents, level = monomials[:, 0], monomials.shape[1] - 1
    top = int(exponents.max(initial=0))
    if level:
        parts = (_dense(monomials[exponents == k, 1:], matrix[exponents == k], zero) for k in range(top, -1, -1))
        return [dmp_strip(list(column), level) for column in zip(*parts)]
    rows = np.full((top + 1, matrix.shape[1]), zero, dtype=object)
    rows[top - exponents] = matrix
    return list(map(dup_strip, rows.T.tolist()))


class Ring:
    """The polynomials over a back end, by default in z1, ..., zs."""

    def __init__(self, dim: int, backend: Backend, variables: Sequence[sympy.Symbol] | None = None) -> None:
        self.dim, self.backend = dim, backend
        self.modulus = backend.characteristic if isinstance(backend, Field) else 0
        self.parameters = backend.symbols if isinstance(backend, Field) else frozenset()
        # Samples may hold symbols named z1, z2, ... themselves, as the paper's first example does.
        taken = {symbol.name for symbol in self.parameters}
        stem = next(s for s in ("z", "Z", "zeta", "z_") if not taken & {f"{s}{j + 1}" for j in range(dim)})
        self.variables = tuple(variables or (sympy.Symbol(f"{stem}{j + 1}") for j in range(dim)))
        if shared := taken & {symbol.name for symbol in self.variables}:
            raise PronyError(f"the variable {min(shared)} occurs in the points. Give other variables=.")
        self.takes_lone_variable = dim == 1 and not variables and LONE_VARIABLE not in taken

    @cached_property
    def zero(self) -> sympy.Poly:
        return self.from_sympy({})

    @cached_property
    def _residues(self) -> Domain:
        return sympy.GF(self.modulus)

    def _of_elements(self, monomials: Iterable[Index], elements: Iterable[object], domain: Domain) -> sympy.Poly:
        """Past Poly's own constructors, which would convert and cancel each coefficient again."""
        return sympy.Poly.new(DMP.from_dict(dict(zip(monomials, elements)), self.dim - 1, domain), *self.variables)

    def from_sympy(self, terms: Mapping[Index, sympy.Expr]) -> sympy.Poly:
        terms = {index: c for index, c in terms.items() if c != 0} or {(0,) * self.dim: sympy.S.Zero}
        options = {}
        if all(c.is_Rational for c in terms.values()):
            if self.modulus:
                residues = (self._residues(c.p * pow(c.q, -1, self.modulus)) for c in terms.values())
                return self._of_elements(terms, residues, self._residues)
            return self._of_elements(terms, map(sympy.QQ.from_sympy, terms.values()), sympy.QQ)
        if any(c.has(sympy.CRootOf, SymbolicRoot, ModularRoot) for c in terms.values()):
            options = {"domain": sympy.EXRAW}  # EX would test each coefficient for zero, numerically and slowly
        return sympy.Poly.from_dict(dict(terms), *self.variables, **options)

    def from_products(self, parts: Mapping[Index, Sequence[tuple[sympy.Expr, sympy.Expr]]]) -> sympy.Poly:
        """Each coefficient is a sum of products. In a small number field it is simplified, so that zeros show."""
        sums = [
            sympy.Add(*(sympy.Mul(*pair, evaluate=False) for pair in pairs), evaluate=False) for pairs in parts.values()
        ]
        if isinstance(self.backend, Field) and not any(
            total.has(sympy.Float, SymbolicRoot, ModularRoot) for total in sums
        ):
            with suppress(PronyError), limits(field_degree=min(24, limit("field_degree"))):
                field, elements = field_of([x for pairs in parts.values() for pair in pairs for x in pair])
                products = iter(elements[::2] * elements[1::2])
                sums = [field.to_sympy(sum(islice(products, len(pairs)), field.zero)) for pairs in parts.values()]
                return self.from_sympy(dict(zip(parts, sums)))
        if not any(total.has(sympy.CRootOf) for total in sums):
            sums = [sympy.Add(*(sympy.expand_mul(a * b) for a, b in pairs)) for pairs in parts.values()]
        return self.from_sympy(dict(zip(parts, sums)))

    def poly(self, terms: Terms) -> sympy.Poly:
        if isinstance(self.backend, FunctionField) and (native := self.backend.to_domain(list(terms.values()))):
            return self._of_elements(terms, *native)
        return self.from_sympy({index: self.backend.to_sympy(c) for index, c in terms.items()})

    def polys(self, monomials: Sequence[Index], matrix: Matrix) -> tuple[sympy.Poly, ...]:
        """One for each column. Where SymPy runs on FLINT, it takes residues as they are."""
        if self.modulus and matrix.size and isinstance(matrix[0, 0], type(zero := self._residues.zero)):
            dense = _dense(as_array(monomials, self.dim), matrix, zero)
            return tuple(sympy.Poly.new(DMP.new(p, self._residues, self.dim - 1), *self.variables) for p in dense)
        return tuple(self.poly(dict(zip(monomials, column))) for column in matrix.T)

    def columns(self, matrix: Matrix, degree: int) -> tuple[sympy.Poly, ...]:
        return self.polys(simplex(self.dim, degree), matrix)

    def forms(self, matrix: Matrix, degree: int) -> tuple[sympy.Poly, ...]:
        return self.polys(homogeneous(self.dim, degree), matrix)

    def matrix(self, matrix: Matrix) -> sympy.ImmutableMatrix:
        return sympy.ImmutableMatrix(*matrix.shape, [self.backend.to_sympy(entry) for entry in matrix.flat])

    def _terms(self, given: object) -> dict[Index, sympy.Expr]:
        if isinstance(given, sympy.Poly) and given.domain.is_FiniteField and given.get_modulus() != self.modulus:
            raise PronyError(
                f"the polynomial is modulo {given.get_modulus()}, and the ideal is not. "
                "Give its as_expr() if you mean those integers."
            )
        expression = in_variables(as_expression(given), [*self.parameters, *self.variables])
        if self.takes_lone_variable and not expression.has(*self.variables):
            lone = (symbol for symbol in expression.free_symbols if symbol.name == LONE_VARIABLE)
            expression = expression.xreplace(dict.fromkeys(lone, self.variables[0]))
        require_known_symbols(expression, self.variables, self.parameters)
        return terms_of(expression, self.variables)

    def _parts(self, coefficient: sympy.Expr) -> Iterator[tuple[Element, sympy.Expr]]:
        """A coefficient as a sum of the back end's numbers times factors that it lacks."""
        backend = self.backend
        if isinstance(backend, FunctionField) and (own := backend.from_sympy(coefficient)) is not None:
            yield own, sympy.S.One
            return
        for part in sympy.Add.make_args(sympy.expand(coefficient, power_exp=False, log=False)):
            if isinstance(backend, Floating):
                number, factor = part.as_independent(*part.free_symbols, as_Add=False)
                number, factor = (part, sympy.S.One) if part.is_number else (number, factor)
                yield backend.number(to_value(number)), factor
                continue
            number, factor = part.as_coeff_Mul(rational=True)
            if self.modulus and number.q % self.modulus == 0:
                raise PronyError(f"{number} is no residue modulo {self.modulus}. Clear the denominator.")
            yield backend.array([RATIONALS(number)])[0], factor

    def split(self, given: object) -> tuple[list[sympy.Expr], dict[Index, Matrix]]:
        """Write a polynomial as Σ g·p_g, with factors g that the back end may lack and p_g over it.

        Returns the factors, and for each monomial its coefficient in each p_g.
        """
        entries: dict[tuple[Index, sympy.Expr], Element] = {}
        for index, coefficient in self._terms(given).items():
            for value, factor in self._parts(coefficient):
                entries[index, factor] = value + entries[index, factor] if (index, factor) in entries else value
        factors = list(dict.fromkeys(factor for _, factor in entries))
        indices = dict.fromkeys(index for index, _ in entries)
        return factors, {i: self.backend.array(entries.get((i, g), 0) for g in factors) for i in indices}

    def joined(self, terms: Mapping[Index, Matrix], factors: Sequence[sympy.Expr]) -> sympy.Poly:
        """Undo `split`."""
        if factors == [1]:
            return self.poly({index: row[0] for index, row in terms.items()})
        return self.from_products({index: self._pairs(row, factors) for index, row in terms.items()})

    def number(self, row: Matrix, factors: Sequence[sympy.Expr]) -> sympy.Expr:
        return self.backend.to_sympy(row[0]) if factors == [1] else self.joined({(0,) * self.dim: row}, factors).LC()

    def _pairs(self, row: Matrix, factors: Sequence[sympy.Expr]) -> list[tuple[sympy.Expr, sympy.Expr]]:
        return list(zip(map(self.backend.to_sympy, row), factors))

    def vanishes(self, rows: Matrix, factors: Sequence[sympy.Expr]) -> bool:
        """Whether exact rows are zero once joined. The factors may depend on one another, as √2 and √8 do."""
        if (rows == 0).all():
            return True
        if factors == [1] or self.modulus:
            return False
        sums = [sympy.Add(*(c * g for c, g in self._pairs(row, factors))) for row in rows]
        if any(total.has(sympy.Float) for total in sums):
            raise PronyError("membership in an exact ideal needs exact coefficients. Write floats as fractions.")
        return bool((field_of(sums)[1] == 0).all())

    def bits_of(self, given: object) -> int:
        """The precision to which a polynomial and the back end agree."""
        assert isinstance(self.backend, Floating)
        floats = as_expression(given).atoms(sympy.Float) if isinstance(given, sympy.Basic) else ()
        return int(min([self.backend.bits, *map(float_bits, floats)]))
