"""The exact route: a rank profile modulo a prime, orbits over the samples' field, and the check."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

import sympy

from ..._algebra.orbits import Orbit, OutsideField
from ..._algebra.quotient import Quotient, degree_of
from ..._arithmetic.exact.construction import field_of
from ..._arithmetic.exact.prime_field import PrimeField
from ..._base.indices import Index, IndexSet, hyperbolic_cross, simplex
from ..._base.limits import limits
from ..._base.values import Value, is_exact, is_printed, to_sympy
from ..._samples.blackbox import BlackBox
from ..._samples.grid import Grid, describe
from ..._samples.samples import SampleSet
from ..._theory.hbasis import GradedBasis
from ...errors import InconsistentSamples, InvalidSamples, LimitExceeded, NotEnoughSamples, PronyError
from ..options import Options, as_points
from ..paper.exact import paper_steps
from ..plan import measure_next
from ..sums import Outcome, has_spare_samples
from ..verdict import verdict
from .adaptive import Sampler
from .conditions import assumed_nonzero
from .exact_sum import ExactSum
from .profile import Profile, Table
from .search import Refuted, Search, commute, first_misfit
from .splitting import candidates, candidates_of_tables

_UNCHECKED_DEGREE = 40  # above it, nodes that fit by chance take minutes and mean nothing
_PRIMES_TRIED = 6  # a prime of 62 bits is unlucky about once in 10^15 runs


def exact_value(value: Value) -> Value:
    """Printed decimals count as the fractions that they spell. Binary floats never do."""
    if is_exact(value):
        return value
    if is_printed(value):
        return Fraction(value) if hasattr(value, "as_integer_ratio") else to_sympy(value)
    raise InvalidSamples(
        f"the value {value} is a rounded binary float, but the back end is exact. "
        "Give it as an int, a Fraction or text, or use another back end."
    )


def table_of(samples: SampleSet, modulus: int | None) -> Table:
    field, elements = field_of([exact_value(value) for value in samples.data], modulus)
    return Table(field, samples.points, elements)


def solve_samples(samples: SampleSet, options: Options, need_spare: bool = False) -> Outcome:
    """With `need_spare`, give up before the costly steps if the answer would be unchecked."""
    table = table_of(samples, options.modulus)

    def attempt(rng: random.Random) -> Outcome:
        modular = table.reduced(rng)
        profile = _fitting_profile(modular, samples.grid, options, rng)
        rank = len(profile.basis)
        spare = has_spare_samples(len(samples), rank, samples.dim)
        if need_spare and not spare:
            raise NotEnoughSamples("no sample is left to check the sum. Measure more.")
        if spare or rank <= _UNCHECKED_DEGREE or options.most_terms(samples.dim) is not None:
            return _finish(profile, table, modular, samples, options, rng)
        try:
            with limits(terms=_UNCHECKED_DEGREE):
                return _finish(profile, table, modular, samples, options, rng)
        except LimitExceeded:
            beyond = (int(table.points.extent[0]), *[0] * (samples.dim - 1))
            cause = f"any {len(samples)} numbers fit {rank} terms, and these show no shorter sum "
            cause += f"(to compute the long one all the same, pass terms={rank})"
            raise _not_enough(cause, rank, [beyond], samples.grid) from None

    return _with_fresh_primes(attempt, samples.grid, options)


def solve_black_box(box: BlackBox, options: Options) -> Outcome:
    def attempt(rng: random.Random) -> Outcome:
        sampler = Sampler(box, options, rng)
        profile = sampler.profile()
        while options.method == "hbasis":  # the paper's matrices need whole degrees
            count, degree = len(box.values), _degree_of(profile, sampler.modular)
            sampler.sample(simplex(box.dim, max(options.degree or 0, degree + 1) + degree + 1))
            if len(box.values) == count:
                break
            profile = sampler.profile()
        return _finish(profile, sampler.exact, sampler.modular, box.samples(), options, rng)

    return _with_fresh_primes(attempt, box.grid, options)


def _with_fresh_primes(attempt: Callable[[random.Random], Outcome], grid: Grid, options: Options) -> Outcome:
    rng = random.Random(options.seed)
    for _ in range(_PRIMES_TRIED):
        try:
            return attempt(rng)
        except ZeroDivisionError as failure:
            last = failure
        except Refuted as refutation:
            point = grid.point(refutation.args[0])
            raise InconsistentSamples(
                f"no exponential sum with {options.promise} fits: the sample at {describe(point)} refutes it. "
                "Check that sample, raise the bound, or pass noise= if the values are rounded.",
                point=point,
            ) from None
        except OutsideField as outside:
            raise PronyError(
                f"the shortest sum that fits has nodes outside the field of {options.modulus} elements, "
                f"in an extension of degree {outside.args[0].degree()}. Choose another prime, or omit modulus=."
            ) from None
    remedy = (
        "The inner product can degenerate in a prime field: use method='auto'."
        if options.modulus
        else "Try another seed=, and please report these samples."
    )
    raise PronyError(f"exact elimination broke down: {last}. {remedy}") from last


def _fitting_profile(modular: Table, grid: Grid, options: Options, rng: random.Random) -> Profile:
    most = options.most_terms(grid.dim)
    search = Search(modular, most, rng)
    assert isinstance(modular.field, PrimeField)
    for profile in search.profiles():
        if modular.is_sequence:  # the recurrence holds throughout by construction
            return profile
        if (block := profile.block(modular)) is None:
            continue
        witness = first_misfit(Quotient.of_block(block, modular.field), modular)
        if witness is None and commute(block, modular.field, rng):
            return profile
        if len(profile.basis) == most:
            raise Refuted(witness or max(map(tuple, modular.points.indices.tolist()), key=sum))
    raise _not_enough(
        f"the {len(modular.points)} samples do not determine the sum: it has at least {len(search.largest)} terms",
        len(search.largest),
        search.missing(),
        grid,
    )


def _not_enough(cause: str, terms: int, missing: list[Index], grid: Grid) -> NotEnoughSamples:
    message = f"{cause}. {measure_next(missing, grid)}, or pass noise= if the values are rounded."
    return NotEnoughSamples(message, missing=map(grid.point, missing), least_terms=terms)


def _degree_of(profile: Profile, modular: Table) -> int:
    return degree_of(profile.quotient(modular).hilbert_function())


def _finish(
    profile: Profile, table: Table, modular: Table, samples: SampleSet, options: Options, rng: random.Random
) -> Outcome:
    basis: GradedBasis | None = None
    attempts: Iterator[list[Orbit]]
    if options.method == "hbasis":
        steps = paper_steps(table, _degree_of(profile, modular), options.degree, lambda: profile.quotient(table))
        basis, attempts = steps.basis, candidates_of_tables(steps.block, table.field, modular.field, rng)
    elif table.points.dim == 1 and not table.points.lacking([(k,) for k in range(2 * len(profile.basis))]):
        length = 2 * len(profile.basis) or 1
        shorter = Profile.of_sequence(len(profile.basis))
        attempts = candidates(shorter, table.prefix(length), modular.prefix(length), rng)
    else:
        attempts = candidates(profile, table, modular, rng)
    for orbits in attempts:
        found = ExactSum(table.field, orbits, samples.grid)
        if found.size == len(profile.basis) and first_misfit(found.quotient, table) is None:
            outcome = verdict(found, samples, sympy.S.Zero, unique=_is_unique(found, table.points, options))
            _require_known_nodes(found, options)
            _require_invertible_steps(found)
            return replace(outcome, basis=basis, conditions=assumed_nonzero(profile, table, found))
    raise ZeroDivisionError("the sum found modulo a prime does not fit exactly")


def _is_unique(found: ExactSum, points: IndexSet, options: Options) -> bool:
    dim, rank, most = points.dim, found.size, options.most_terms(points.dim)
    proved = most is not None and (rank == most or points.contains_cross(most + rank))
    if options.degree is not None:
        degree = degree_of(found.hilbert_function)
        if degree > options.degree:
            raise InconsistentSamples(
                f"the sum that fits the samples has deg N = {degree}, above degree={options.degree}. "
                "Raise degree=, or omit it."
            )
        proved = proved or points.simplex_degree() >= options.degree + degree + 1
    if options.terms is not None and rank < options.terms:
        cause = f"a sum of {rank} terms fits, fewer than terms={options.terms}"
        if proved:
            raise InconsistentSamples(f"{cause}, and no other can. Pass max_terms= for an upper bound.")
        missing = points.lacking(hyperbolic_cross(dim, options.terms + rank))
        raise _not_enough(f"{cause} (for an upper bound, pass max_terms=)", rank, missing, found.grid)
    return proved


def _require_invertible_steps(found: ExactSum) -> None:
    """A polynomial coefficient is written in x, so in a prime field the step must be a unit."""
    prime = found.backend.characteristic
    if prime and any(orbit.multiplicity > 1 for orbit in found.orbits):
        for step in map(to_sympy, found.grid.step):
            if not (step.is_Rational and step.p * step.q % prime):
                raise PronyError(
                    f"the step {step} has no inverse modulo {prime}, which a multiple node needs. "
                    "Give the values alone, without their coordinates."
                )


def _require_known_nodes(found: ExactSum, options: Options) -> None:
    """Exact samples need no help from known nodes, but they must not contradict them."""
    if options.known_nodes is None:
        return
    for known in as_points(options.known_nodes, found.grid.dim, "known_nodes"):
        if not any(_same_point(known, node, options.modulus) for node in found.nodes):
            raise InconsistentSamples(
                f"the known node {describe(known)} is no node of the sum that fits the samples. "
                "Correct known_nodes=, or omit it."
            )


def _same_point(known: tuple[Value, ...], node: tuple[Any, ...], modulus: int | None) -> bool:
    for given, z in zip(known, node):
        if not (is_exact(given) or is_printed(given)):
            if not z.is_number or abs(complex(z) - complex(given)) > 1e-14 * abs(complex(z)):
                return False
        elif to_sympy(given) != z:
            first, second = field_of([exact_value(given), int(z) if modulus else z], modulus)[1]
            if first != second:
                return False
    return True
