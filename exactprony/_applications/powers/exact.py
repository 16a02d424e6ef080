"""Shortest sums in exact arithmetic.

The rank of a flattening bounds the length of any sum from below, and the rank modulo a prime is no larger. So a sum
of that length is a shortest one. Every sum as short has its linear forms among the zeros of the flattening's kernel,
which is why the one found there is unique.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ..._algebra.orbits import Orbit
from ..._algebra.vandermonde import power_products
from ..._arithmetic.breakdown import Breakdown
from ..._arithmetic.exact.construction import field_of
from ..._arithmetic.exact.field import Field
from ..._arithmetic.exact.relations import may_be_related, require_nonzero
from ..._arithmetic.protocol import Matrix, identity, objects
from ..._base.indices import IndexSet, as_tuples
from ..._base.progress import report
from ..._base.values import to_value
from ..._ideals.generators import InfinitelyManyZeros, polynomials_of, tables_of_generators
from ..._samples.grid import Grid
from ..._samples.samples import SampleSet
from ..._solvers.exact.conclusion import fitted_block, outcome_of_tables
from ..._solvers.exact.exact_sum import ExactSum
from ..._solvers.exact.table import Table
from ..._solvers.options import Options
from ..._solvers.route import solve_samples
from ..._solvers.sums import Outcome
from ...errors import NotEnoughSamples
from . import reasons
from .factors import named_powers
from .form import Form
from .koszul import Koszul
from .moments import Chart, Moments, chart_matrix, exponents, monomial_count
from .quadrics import squares
from .records import Powers

# Small entries keep numbers short. A linear form is at infinity in the last chart with a chance of 2^-40.
_CHART_SIZES = (0, 3, 9, 2**40)
# How many more points than needed a choice draws from. The last fails with a chance of about 2^-40.
_SPARE_POINTS = (0, 1, 1, 2, 2, 4, 8, 2**40)

_Matrices = Callable[[Moments, Field], Matrix]  # made both modulo a prime and over the form's own field


@dataclass(frozen=True)
class _Sum:
    """Each orbit's node, times `matrix`, holds the coefficients of a linear form."""

    orbits: list[Orbit]
    matrix: Matrix
    unique: bool

    @property
    def length(self) -> int:
        return sum(orbit.degree * orbit.multiplicity for orbit in self.orbits)

    @property
    def is_simple(self) -> bool:
        return all(orbit.multiplicity == 1 for orbit in self.orbits)


def decompose(form: Form, options: Options, unique: bool, factors: bool = False) -> Powers:
    """With `factors`, linear forms may merge into powers with polynomial factors."""
    field, values = field_of(list(form.values))
    moments = Moments(form.dim, form.degree, values / field.array(form.divisors))
    # The first derivatives span the variables that the form needs, and its linear forms lie in their span.
    essential, axes = field.echelon(moments.catalecticant(1).T)
    terms, is_unique = [], True
    if axes:
        found = _Search(moments.restricted(axes), field, options, factors).shortest(unique)
        terms = named_powers(found.orbits, field.matmul(found.matrix, essential), form.degree, field)
        is_unique = found.unique
    return Powers(terms, tuple(map(field.to_sympy, moments.values)), "proved", is_unique)


class _Search:
    """For a form that needs all of its variables. `least` is the best lower bound so far."""

    def __init__(self, moments: Moments, field: Field, options: Options, factors: bool) -> None:
        self.moments, self.field, self.options, self.factors = moments, field, options, factors
        self.dim, self.degree = moments.dim, moments.degree
        self.rng = random.Random(options.seed)
        self.residues, self.image = self._reduced()
        self.middle_rank = self._proved_rank(lambda moments, _: moments.catalecticant(self.degree // 2))
        self.least = max(self._proved_rank(lambda moments, _: moments.catalecticant(1)), self.middle_rank)

    def _reduced(self) -> tuple[Field, Moments]:
        """The prime depends on the form, so that no form can be built to be unlucky with it."""
        rng = random.Random(f"{self.options.seed} {hash(tuple(map(self.field.to_sympy, self.moments.values)))}")
        while True:
            with suppress(Breakdown):  # the prime divides a denominator
                residues, reduction = self.field.reduction(rng)
                return residues, replace(self.moments, values=objects(map(reduction, self.moments.values)))

    def _rank(self, matrix: Matrix) -> int:
        report("ranks")
        return len(self.residues.pivots(matrix))

    def _proved_rank(self, flattening: _Matrices) -> int:
        """Constants that the field takes as independent may not be, so with those a minor is shown to be nonzero."""
        image = flattening(self.image, self.residues)
        columns = self.residues.pivots(image)
        if may_be_related(self.field):
            minor = flattening(self.moments, self.field)[np.ix_(self.residues.pivots(image.T), columns)]
            require_nonzero(self.field, self.field.determinant(minor))
        return len(columns)

    def shortest(self, unique: bool) -> _Sum:
        dim, degree = self.dim, self.degree
        if dim == 1:
            return self._simple(identity(1, self.field), self.moments.values, unique=True)
        found = self._determined()
        if found and (found.is_simple or self.factors):
            return found
        if found:
            if unique or dim > 2:
                raise reasons.only_a_limit(dim, degree, found.length)
            self.least = reasons.rank_beyond_limit(dim, degree, found.length)
        if not reasons.has_many(dim, degree, self.least):
            raise reasons.undetermined(self.least)
        if unique:
            raise reasons.many(dim, degree, self.least)
        self._hold_to_bound()
        return self._squares() if degree == 2 else self._one_of_many()

    def _hold_to_bound(self) -> None:
        if self.options.bound is not None and self.least > self.options.bound:
            raise reasons.too_long(self.least, self.options)

    def _charts(self) -> Iterator[Chart]:
        for size in _CHART_SIZES:
            yield [1, *(self.rng.randint(min(size, 1), size) for _ in range(self.dim - 1))]

    def _determined(self) -> _Sum | None:
        """The only sum of `least` terms, counted with multiplicity, if a flattening shows it."""
        self._hold_to_bound()
        half = (self.degree - 1) // 2
        if self._rank(self.image.catalecticant(half)) == self.least and (found := self._flat(half)):
            return found
        if self.degree % 2 == 0 and self.middle_rank == self.least:
            return self._on_kernel(lambda moments, field: field.kernel(moments.catalecticant(half + 1)))
        if koszul := Koszul.of(self.dim, self.degree):
            rank = self._proved_rank(koszul.matrix)
            self.least = max(self.least, koszul.least_terms(rank))
            self._hold_to_bound()
            if rank == self.least * koszul.rank_of_power:
                return self._on_kernel(
                    lambda moments, field: koszul.equations(field.kernel(koszul.matrix(moments, field)), field)
                )
        return None

    def _flat(self, half: int) -> _Sum | None:
        """The rank stands still from this degree to the next, so the moments in a chart determine their sum."""
        for chart in self._charts():
            if self._rank(self.image.in_chart(chart).lowered().catalecticant(half)) == self.least:
                try:
                    outcome = solve_samples(self._samples(self.moments.in_chart(chart)), self._solver_options)
                except NotEnoughSamples:
                    return None
                return self._of_length(outcome, chart, unique=True)
        return None

    def _on_kernel(self, equations: _Matrices) -> _Sum | None:
        for chart in self._charts():
            if self._avoids_infinity(equations(self.image.in_chart(chart), self.residues)):
                moments = self.moments.in_chart(chart)
                outcome = self._on_zeros(equations(moments, self.field), moments)
                return self._of_length(outcome, chart, unique=True) if outcome else None
        return None

    def _avoids_infinity(self, equations: Matrix) -> bool:
        """Whether the equations have finitely many zeros, all in the chart. If so modulo a prime, then at all."""
        degree, dim = (self.degree + 1) // 2, self.dim - 1
        leading = self.residues.echelon(equations[monomial_count(self.dim, degree - 1) :].T)[0]
        # With fewer multiples of degree d + 1, there would be more zeros than the moments can tell apart.
        if len(leading) * monomial_count(dim, self.degree + 1 - degree) < monomial_count(dim, self.degree + 1):
            return False
        monomials = as_tuples(exponents(dim, degree))
        try:
            tables_of_generators([dict(zip(monomials, row)) for row in leading], dim, self.residues)
        except InfinitelyManyZeros:
            return False
        return True

    def _on_zeros(self, equations: Matrix, moments: Moments) -> Outcome | None:
        """The sum with these moments whose nodes are zeros of the equations, if there is just one."""
        field, dim, samples = self.field, self.dim - 1, self._samples(moments)
        try:
            zeros = tables_of_generators(polynomials_of(field.echelon(equations.T)[0].T, dim), dim, field)
        except InfinitelyManyZeros:
            return None
        table = Table(field, IndexSet(samples.indices), moments.values)
        if len(zeros.basis) < self.least or (block := fitted_block(zeros.tables, zeros.one, [table])) is None:
            return None
        outcome = outcome_of_tables(block, table, samples, self._solver_options)
        return outcome if isinstance(outcome, Outcome) else None

    def _one_of_many(self) -> _Sum:
        """Prescribe linear forms until the polynomials that annihilate the form cut out just `least` of them.

        These are one of degree `least` for a binary form (Sylvester), and two conics for a ternary cubic.
        """
        field, degree = self.field, self.least if self.dim == 2 else 2
        annihilators = field.kernel(self.moments.catalecticant(self.degree - degree))
        count, chart = annihilators.shape[1] - (self.dim - 1), [1, *[0] * (self.dim - 1)]
        for spare in _SPARE_POINTS:
            pool = range(-((count + spare) // 2), (count + spare + 1) // 2)
            columns = [[1] * count, *(self.rng.sample(pool, count) for _ in range(self.dim - 1))]
            points = np.column_stack([field.array(column) for column in columns])
            conditions = field.matmul(power_products(points, exponents(self.dim, degree)).T, annihilators)
            outcome = self._on_zeros(field.matmul(annihilators, field.kernel(conditions)), self.moments)
            if (found := outcome and self._of_length(outcome, chart, unique=False)) and found.is_simple:
                return found
        raise reasons.undetermined(self.least, "Try another seed=, and please report this form.")

    def _squares(self) -> _Sum:
        vectors, divisors = squares(self.moments.catalecticant(1), self.dim, lambda a: np.where(a != 0, 0.0, -np.inf))
        return self._simple(vectors, objects(self.field.one / d for d in divisors), unique=False)

    def _simple(self, vectors: Matrix, weights: Matrix, unique: bool) -> _Sum:
        orbits = [Orbit(None, tuple(vector), {(0,) * self.dim: c}) for vector, c in zip(vectors, weights)]
        return _Sum(orbits, identity(self.dim, self.field), unique)

    @property
    def _solver_options(self) -> Options:
        return Options(backend="exact", seed=self.options.seed)

    def _samples(self, moments: Moments) -> SampleSet:
        grid = Grid.of(self.dim - 1, None, None)
        return SampleSet(grid, moments.indices[:, 1:], [to_value(self.field.to_sympy(x)) for x in moments.values])

    def _of_length(self, outcome: Outcome, chart: Chart, unique: bool) -> _Sum | None:
        """The solver's sum with its nodes made homogeneous, unless it is longer than the bound."""
        assert isinstance(outcome.sum, ExactSum)
        orbits = [
            replace(
                orbit, node=(orbit.node[0] ** 0, *orbit.node), weights={(0, *k): c for k, c in orbit.weights.items()}
            )
            for orbit in outcome.sum.orbits
        ]
        found = _Sum(orbits, chart_matrix(chart, self.field), unique)
        return found if found.length == self.least else None
