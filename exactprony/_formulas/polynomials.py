"""Polynomials and matrices between a back end's numbers and SymPy."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

import sympy

from .._arithmetic.exact.construction import field_of
from .._arithmetic.exact.field import Field
from .._arithmetic.exact.rationals import RATIONALS
from .._arithmetic.inexact.floating import Floating
from .._arithmetic.protocol import Backend, Matrix
from .._base.indices import Index, simplex
from .._base.limits import limit, limits
from .._base.values import to_sympy, to_value
from ..errors import PronyError
from .naming import SymbolicRoot


class Ring:
    """The polynomials in z1, ..., zs over a back end."""

    def __init__(self, dim: int, backend: Backend) -> None:
        self.dim, self.backend = dim, backend
        self.modulus = backend.characteristic if isinstance(backend, Field) else 0
        # Samples may hold symbols named z1, z2, ... themselves, as the paper's first example does.
        taken = {symbol.name for symbol in backend.symbols} if isinstance(backend, Field) else set()
        stem = next(s for s in ("z", "Z", "zeta", "z_") if not taken & {f"{s}{j + 1}" for j in range(dim)})
        self.variables = tuple(sympy.Symbol(f"{stem}{j + 1}") for j in range(dim))

    def from_sympy(self, terms: Mapping[Index, Any]) -> sympy.Poly:
        terms = {index: c for index, c in terms.items() if c != 0} or {(0,) * self.dim: sympy.S.Zero}
        options: dict[str, Any] = {}
        if all(c.is_Rational for c in terms.values()):
            if self.modulus:
                residues = {index: c.p * pow(c.q, -1, self.modulus) for index, c in terms.items()}
                return sympy.Poly.from_dict(residues, *self.variables, modulus=self.modulus)
            options = {"domain": sympy.QQ}
        elif any(c.has(sympy.CRootOf, SymbolicRoot) for c in terms.values()):
            options = {"domain": sympy.EXRAW}  # EX would test each coefficient for zero, numerically and slowly
        return sympy.Poly.from_dict(dict(terms), *self.variables, **options)

    def from_products(self, parts: Mapping[Index, Sequence[tuple[Any, Any]]]) -> sympy.Poly:
        """Each coefficient is a sum of products. In a small number field it is simplified, so that zeros show."""
        sums = [
            sympy.Add(*(sympy.Mul(*pair, evaluate=False) for pair in pairs), evaluate=False) for pairs in parts.values()
        ]
        if isinstance(self.backend, Field) and not any(total.has(sympy.Float, SymbolicRoot) for total in sums):
            with suppress(PronyError), limits(field_degree=min(24, limit("field_degree"))):
                field, elements = field_of([x for pairs in parts.values() for pair in pairs for x in pair])
                products = iter(elements[::2] * elements[1::2])
                sums = [field.to_sympy(sum(islice(products, len(pairs)), field.zero)) for pairs in parts.values()]
                return self.from_sympy(dict(zip(parts, sums)))
        if not any(total.has(sympy.CRootOf) for total in sums):
            sums = [sympy.Add(*(sympy.expand_mul(a * b) for a, b in pairs)) for pairs in parts.values()]
        return self.from_sympy(dict(zip(parts, sums)))

    def poly(self, terms: Mapping[Index, Any]) -> sympy.Poly:
        return self.from_sympy({index: self.backend.to_sympy(c) for index, c in terms.items()})

    def columns(self, matrix: Matrix, degree: int) -> list[sympy.Poly]:
        monomials = simplex(self.dim, degree)
        return [self.poly(dict(zip(monomials, column))) for column in matrix.T]

    def matrix(self, matrix: Matrix) -> sympy.ImmutableMatrix:
        return sympy.ImmutableMatrix(*matrix.shape, [self.backend.to_sympy(entry) for entry in matrix.flat])

    def _terms(self, given: Any) -> dict[Index, Any]:
        expression = given.as_expr() if isinstance(given, (sympy.Poly, sympy.Expr)) else to_sympy(to_value(given))
        ours = {symbol.name: symbol for symbol in self.variables}
        expression = expression.xreplace({s: ours[s.name] for s in expression.free_symbols if s.name in ours})
        terms: dict[Index, Any] = {}
        # Term by term, since a Poly is dense and would round long Floats to the shortest.
        for term in sympy.Add.make_args(sympy.expand(expression, power_exp=False, log=False)):
            coefficient, monomial = term.as_independent(*self.variables, as_Add=False)
            powers = {} if monomial == 1 or term == 0 else monomial.as_powers_dict()
            if not all(base in self.variables and sympy.S(k).is_Integer and k > 0 for base, k in powers.items()):
                raise PronyError(f"{given} is no polynomial in {self.variables}. Use ideal.variables.")
            index = tuple(int(powers.get(symbol, 0)) for symbol in self.variables)
            terms[index] = terms.get(index, 0) + coefficient
        return terms

    def split(self, given: Any) -> tuple[list[Any], dict[Index, Matrix]]:
        """Write a polynomial as Σ g·p_g, with factors g that the back end may lack and p_g over it.

        Returns the factors, and for each monomial its coefficient in each p_g.
        """
        entries: dict[tuple[Index, Any], Any] = {}
        for index, coefficient in self._terms(given).items():
            for part in sympy.Add.make_args(coefficient):
                if isinstance(self.backend, Floating):
                    number, factor = part.as_independent(*part.free_symbols, as_Add=False)
                    number, factor = (part, sympy.S.One) if part.is_number else (number, factor)
                    value = self.backend.number(to_value(number))
                else:
                    number, factor = part.as_coeff_Mul(rational=True)
                    if self.modulus and number.q % self.modulus == 0:
                        raise PronyError(f"{number} is no residue modulo {self.modulus}. Clear the denominator.")
                    value = self.backend.array([RATIONALS(number)])[0]
                entries[index, factor] = value + entries[index, factor] if (index, factor) in entries else value
        factors = list(dict.fromkeys(factor for _, factor in entries))
        indices = dict.fromkeys(index for index, _ in entries)
        return factors, {i: self.backend.array(entries.get((i, g), 0) for g in factors) for i in indices}

    def _sum(self, row: Matrix, factors: Sequence[Any]) -> Any:
        parts = (self.backend.to_sympy(c) for c in row)
        return sympy.Add(*(c if g == 1 else sympy.expand_mul(c * g) for c, g in zip(parts, factors)))

    def joined(self, terms: Mapping[Index, Matrix], factors: Sequence[Any]) -> sympy.Poly:
        """Undo `split`."""
        return self.from_sympy({index: self._sum(row, factors) for index, row in terms.items()})

    def vanishes(self, rows: Matrix, factors: Sequence[Any]) -> bool:
        """Whether exact rows are zero once joined. The factors may depend on one another, as √2 and √8 do."""
        if (rows == 0).all():
            return True
        if factors == [1] or self.modulus:
            return False
        sums = [self._sum(row, factors) for row in rows]
        if any(total.has(sympy.Float) for total in sums):
            raise PronyError("membership in an exact ideal needs exact coefficients. Write floats as fractions.")
        return bool((field_of(sums)[1] == 0).all())

    def bits_of(self, given: Any) -> int:
        """The precision to which a polynomial and the back end agree."""
        assert isinstance(self.backend, Floating)
        floats = given.as_expr().atoms(sympy.Float) if isinstance(given, sympy.Basic) else ()
        return int(min([self.backend.bits, *(number._prec for number in floats)]))
