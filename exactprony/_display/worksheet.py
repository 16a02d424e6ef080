"""What the sections of an explanation share: the computed steps, and the names for what they hold."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
import sympy

from .._algebra.quotient import degree_of
from .._arithmetic.inexact.floating import Floating
from .._arithmetic.protocol import Matrix
from .._base.indices import Index, homogeneous, least_degree, simplex, simplex_size
from .._solvers.paper.retrace import retrace
from .._theory.algorithm import Steps
from .._theory.hbasis import leading_forms
from ..errors import PronyError
from .answer import Answer
from .decimals import magnitude
from .notation import Math, Notation, monomial, point
from .notation import math as notated
from .records import Solved

# Past these sizes the bases would take long to compute, and little of them could be shown.
_MOST_TERMS, _MOST_TERMS_IF_SLOW, _MOST_COLUMNS, _MOST_DIGITS = 20, 6, 126, 20_000
_ROWS_IF_ROUNDED = 120


def _monic(steps: Steps) -> Steps:
    """Scale each member of a floating H-basis so that its largest leading coefficient is 1, not its norm."""
    basis, blocks = steps.basis, []
    assert isinstance(basis.backend, Floating)
    with basis.backend.context():
        for k, block in enumerate(basis.h_blocks):
            forms = leading_forms(block, basis.dim, k)
            blocks.append(block / forms[basis.backend.log2abs(forms).argmax(axis=0), np.arange(forms.shape[1])])
    return replace(steps, basis=replace(basis, h_blocks=blocks))


class Worksheet:
    """`steps` is None if the paper's algorithm was not run, and `obstacle` then says why."""

    def __init__(self, result: Solved) -> None:
        self.result, self.exact = result, result.exact
        self.dim, self.rank = result.samples.dim, sum(result.sum.multiplicities)
        self.answer = Answer(result, most_digits=10 if self.dim == 1 else 6, longest=48)
        self.notation = Notation(6 if self.exact else 5, 36)
        self.steps: Steps | None = None
        self.obstacle = ""
        if self.rank and self._is_large():
            self.obstacle = "they are too large to be worth writing out"
        elif self.rank:
            try:
                self.steps = retrace(result.outcome, self._rows_wanted())
                if not self.exact:
                    self.steps = _monic(self.steps)
            except PronyError as error:
                degenerate = "the inner product degenerates modulo this prime, so there are no orthogonal bases"
                self.obstacle = degenerate if result.modulus else str(error).split(". ")[0]
        self.n = self.steps.n if self.steps else max(self.m, 0)
        self.taken = {x.name for x in (*result.variables, *self._parameters)}
        stem = self._stem("z", "w", "u") if self.dim == 1 else self._stem("z", "w", "u", alone=False)
        self.z = [notated(stem)] if self.dim == 1 else self._numbered(stem, self.dim)

    @property
    def _parameters(self) -> Sequence[Any]:
        return getattr(self.result.sum.backend, "symbols", ())

    def _is_large(self) -> bool:
        slow = self.exact and (self._parameters or self.result.sum.backend.depth)
        if self.rank > (_MOST_TERMS_IF_SLOW if slow else _MOST_TERMS):
            return True
        ranks = self.result.sum.hilbert_function
        if simplex_size(self.dim, len(ranks) - 1) > _MOST_COLUMNS:
            return True
        if not self.exact or self.result.modulus or self.rank <= 3:
            return False
        values = self.result.samples.data
        bits = (x.bit_length() for v in values[:500] if hasattr(v, "as_integer_ratio") for x in v.as_integer_ratio())
        return bool(max(bits, default=0) * 0.3 * self.rank > _MOST_DIGITS)

    def _rows_wanted(self) -> int | None:
        """Rounded samples determine the kernel the better, the more of them the rows reach."""
        if self.exact or self.result.degree is not None:
            return self.result.degree
        return max(n for n in range(_ROWS_IF_ROUNDED) if simplex_size(self.dim, n) <= _ROWS_IF_ROUNDED)

    @cached_property
    def ranks(self) -> list[int]:
        """Of F_{n,0}, ..., F_{n,m+1}."""
        if self.steps is None:
            return list(self.result.sum.hilbert_function)
        return np.cumsum([block.shape[1] for block in self.steps.basis.n_blocks]).tolist()  # type: ignore[no-any-return]

    @property
    def m(self) -> int:
        return degree_of(tuple(self.ranks))

    def _stem(self, *choices: str, alone: bool = True) -> str:
        """A letter that the samples' own symbols do not use."""
        used = {name.rstrip("0123456789") for name in self.taken if alone or name[-1].isdigit()}
        return next((stem for stem in choices if stem not in used), choices[0])

    @staticmethod
    def _numbered(stem: str, count: int) -> list[Math]:
        return [notated(f"{stem}_{{{k}}}") for k in range(1, count + 1)]

    def names(self, count: int, *stems: str) -> list[Math]:
        return self._numbered(self._stem(*stems, alone=False), count)

    @cached_property
    def b(self) -> list[Math]:
        """The members of the inverse system."""
        return self.names(self.rank, "b", "e", "v")

    @cached_property
    def h(self) -> list[Math]:
        """The members of the H-basis."""
        return self.names(simplex_size(self.dim, self.m + 1) - self.rank, "h", "g", "p")

    @cached_property
    def tables(self) -> list[Math]:
        return [notated("M")] if self.dim == 1 else self._numbered("M", self.dim)

    def index(self, place: int) -> Index:
        """The multi-index at this place of the graded order."""
        if self.dim == 1:
            return (place,)
        degree = least_degree(self.dim, place + 1)
        return homogeneous(self.dim, degree)[place - simplex_size(self.dim, degree - 1)]

    def monomial(self, index: Index) -> Math:
        return monomial(self.z, index)

    def label(self, index: Sequence[int]) -> Math:
        return point([notated(str(k)) for k in index])

    def coordinates(self, values: Sequence[Any]) -> Math:
        return point([self.notation.coordinate(x, as_decimal=not self.exact) for x in values])

    def sample(self, place: int) -> Any:
        """As given, or its residue in a prime field."""
        value, prime = self.result.samples.data[place], self.result.modulus
        if prime and isinstance(value, (int, Fraction, Decimal)):
            top, bottom = value.as_integer_ratio()
            return top * pow(bottom, -1, prime) % prime
        return value

    def numbers(self, vector: Matrix, scale: float | None = None) -> list[Any]:
        """A vector of the steps in SymPy, without the dust that rounding leaves in place of zeros.

        `scale` is log10 of the size to judge dust by; by default that of the largest entry.
        """
        assert self.steps is not None
        numbers = [self.steps.basis.backend.to_sympy(entry) for entry in vector]
        if self.exact:
            return numbers
        sizes = list(map(magnitude, numbers))
        dust = min(-8, self.result.sum.node_error * math.log10(2) + 3)
        floor = (max(sizes, default=0) if scale is None else scale) + dust
        return [x if size > floor else sympy.S.Zero for x, size in zip(numbers, sizes)]

    def polynomial(self, column: Matrix, degree: int, scale: float | None = None) -> list[Math]:
        """Highest degree first."""
        terms = sorted(zip(self.numbers(column, scale), simplex(self.dim, degree)), key=lambda t: -sum(t[1]))
        return self.notation.combination((c, self.monomial(index)) for c, index in terms)

    def members(self, blocks: Sequence[Matrix], most: int) -> list[tuple[int, Matrix]]:
        """The first columns of graded blocks, each with its degree."""
        return list(islice(((k, column) for k, block in enumerate(blocks) for column in block.T), most))
