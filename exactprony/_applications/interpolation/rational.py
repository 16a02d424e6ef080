"""Exact points in characteristic zero: powers of the first primes, or exp(Xβ) for the caller's X."""

from __future__ import annotations

import random
from collections.abc import Callable
from functools import partial

import flint
import sympy

from ..._arithmetic.exact.rationals import RATIONALS
from ..._arithmetic.inexact.balls import to_ball
from ..._base.indices import Index
from ..._base.precision import working_bits
from ..._base.values import Value, is_exact, to_sympy, to_value
from ..._samples.grid import Point
from ..._samples.inputs import as_samples
from ..._solvers.options import Options
from ..._solvers.route import solve_samples
from ...errors import LimitExceeded, PronyError
from ..numbers import is_zero
from .domain import Pairs, Terms, exact_values
from .grid import plain_terms
from .lattices import MatrixLattice
from .lifting import lifted_terms, monomial
from .oracle import Oracle
from .request import Request, Rows, balls_of

_WORTH_LIFTING = 12  # fewer terms are found as fast over the rationals
_FRESH_RANGE = 2**32  # of each coordinate of a fresh point
_WHOLE = 1e-9  # an exponent this near an integer is one: 128 bits lose at most 13 digits to the matrix


def exponentials(matrix: Rows) -> list[list[sympy.Expr]] | None:
    """exp of each entry, if all are exact."""
    if not all(is_exact(entry) for row in matrix for entry in row):
        return None
    return [[sympy.exp(to_sympy(entry)) for entry in row] for row in matrix]


def _fresh_points(dim: int, rng: random.Random) -> list[Point]:
    """Random, and unlike the line in sign, order and divisors, so that abs, max, // and % do not pass."""

    def rising() -> list[int]:
        return [(j + 1) * _FRESH_RANGE + rng.randrange(_FRESH_RANGE) for j in range(dim)]

    return [
        tuple(-int(sympy.nextprime(x)) for x in rising()),
        tuple((-1) ** j * 2 * x for j, x in enumerate(reversed(rising()))),
    ]


def _grid_point(bases: list[list[sympy.Expr]], index: Index) -> Point:
    return tuple(to_value(sympy.Mul(*map(sympy.Pow, row, index))) for row in bases)


def _sequence_terms(sequence: list[Value], seed: int | None) -> Pairs | None:
    """The nodes and weights of the shortest sum with these values, if they determine it."""
    options = Options(backend="exact", max_terms=len(sequence) // 2, seed=seed)
    try:
        return plain_terms(solve_samples(as_samples(sequence), options))
    except LimitExceeded:
        raise
    except PronyError:
        return None


class RationalDomain:
    def __init__(self, request: Request) -> None:
        dim, rng = request.dim, random.Random(request.options.seed)
        self.degrees, self.seed = request.degrees, request.options.seed
        self.primes = [int(sympy.prime(j + 1)) for j in range(dim)]
        self.matrix = request.matrix or tuple(
            tuple(sympy.log(p) * int(p == q) for q in self.primes) for p in self.primes
        )
        self.bases = exponentials(self.matrix) or []
        with working_bits(128):
            self._injective = not balls_of(self.matrix).real.det().contains(0)
        self.remedy = "" if self._injective else "If exponents alias, pass max_degree= or a smaller matrix=."
        self.fresh = _fresh_points(dim, rng)

    @property
    def grid(self) -> Callable[[Index], Point]:
        return partial(_grid_point, self.bases)

    def separates(self, scheme: str) -> bool:
        return self._injective

    def line_point(self, k: int) -> Point:
        # The line skips (1, ..., 1), where determinants and quotients tend to be singular.
        return tuple(p ** (k + 1) for p in self.primes)

    def line_terms(self, sequence: list[Value], order: int, oracle: Oracle) -> Terms | None:
        if order >= _WORTH_LIFTING and (lifted := lifted_terms(sequence, self.primes, self.seed)):
            return lifted
        pairs = _sequence_terms(sequence, self.seed)
        terms = [term for (node,), weight in pairs or () if (term := self._term(node, weight))]
        return None if pairs is None or len(terms) < len(pairs) else dict(terms)

    def _term(self, node: sympy.Expr, weight: sympy.Expr) -> tuple[Index, sympy.Expr] | None:
        if not (node.is_Rational and node > 0):
            return None
        exponent = tuple(int(sympy.multiplicity(p, node.p) - sympy.multiplicity(p, node.q)) for p in self.primes)
        return (exponent, weight / node) if monomial(self.primes, exponent) == RATIONALS(node) else None

    def grid_readings(self, pairs: Pairs) -> list[Terms]:
        if not all(z.is_number and z != 0 for node, _ in pairs for z in node):
            return []
        weights = [weight for _, weight in pairs]
        with working_bits(128):
            nodes = [[to_ball(z) for z in node] for node, _ in pairs]
            readings = MatrixLattice(self.matrix, self.degrees).readings(nodes)
        return [dict(zip(exponents, weights)) for exponents, doubt in readings if doubt < _WHOLE]

    def checked(self, terms: Terms, oracle: Oracle) -> Terms | Point:
        shares: dict[sympy.Expr, list[tuple[Index, flint.fmpq]]] = {}
        for exponent, coefficient in terms.items():
            for constant, share in sympy.expand(coefficient).as_coefficients_dict().items():
                shares.setdefault(constant, []).append((exponent, RATIONALS(share)))
        for point, value in zip(self.fresh, exact_values(oracle, self.fresh)):
            predicted = (
                constant * RATIONALS.to_sympy(sum(c * monomial(point, exponent) for exponent, c in part))
                for constant, part in shares.items()
            )
            if not is_zero(sympy.Add(*predicted) - to_sympy(value)):
                return point
        return {exponent: c for exponent, c in terms.items() if c.is_Rational or not is_zero(c)}
