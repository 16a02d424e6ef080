"""Where to sample."""

from __future__ import annotations

import random
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from time import monotonic

from .._base.indices import Index, cross_size, graded_key, hyperbolic_cross, simplex, simplex_size
from .._base.limits import enforce, exceeded, limit
from .._base.values import Residue, Value, is_exact
from .._samples.blackbox import BlackBox
from .._samples.grid import Grid, describe
from ..errors import InvalidSamples
from .options import Options

# Callables count things, read tables and overflow. So the search for a counterexample goes outwards in small steps,
# and only while the values would fit a machine integer after the next step, and a round takes no noticeable time.
_STRIDE = 6  # each step goes a sixth further
_MODEST = 2**40
_PATIENCE = 0.25  # seconds for one value
_ZERO_SHARE = 4  # of the limit on evaluations, one part in so many may go into showing that a callable is not zero
_VALUES = 100  # a proof may hold as many digits in all as this many values of the greatest length allowed


def further_rounds(box: BlackBox, reach: int, seed: int | None, *, zero: bool = False) -> Iterator[list[Index]]:
    """Sample a black box where a sum from samples up to degree `reach` should be tested, and yield each round's points.

    The first round is always taken. Later ones go out to the degree of the limit on terms. For the `zero` sum they
    fill the hyperbolic cross of that size, on which no other sum within the limit vanishes.
    """
    rng = random.Random(f"{seed} {reach}")
    first = further_points(box.dim, reach, rng)
    box.sample(first)
    yield first
    if zero:
        yield from _while_harmless(box, _crosses(box))
    if all(_is_modest(box.values[point]) for point in first):
        yield from _while_harmless(box, _ladder(box.dim, max(map(sum, first)), rng), stay_exact=not zero)


def _while_harmless(box: BlackBox, rounds: Iterator[list[Index]], stay_exact: bool = False) -> Iterator[list[Index]]:
    """With `stay_exact`, an exact callable's domain also ends where it turns to floats, as 2**(30 − n) does."""
    stay_exact = stay_exact and all(map(is_exact, box.values.values()))
    for points in rounds:
        new = [point for point in points if point not in box.values]
        if len(box.values) + len(new) > limit("evaluations"):
            return
        start = monotonic()
        with suppress(InvalidSamples):  # the callable's domain ends here, and nobody asked for a sum beyond it
            box.sample(new)
        slow = monotonic() - start > _PATIENCE * max(len(new), 1)
        for point in new:
            if stay_exact and not is_exact(box.values.get(point, 0)):
                del box.values[point]
        if taken := [point for point in new if point in box.values]:
            yield taken
        if slow or taken != new or not all(_is_modest(box.values[point]) for point in new):
            return


def _ladder(dim: int, degree: int, rng: random.Random) -> Iterator[list[Index]]:
    """For each of some growing degrees, a point on an axis and one anywhere."""
    while (degree := degree + 1 + degree // _STRIDE) <= limit("terms"):
        axis = rng.randrange(dim)
        yield sorted({tuple(degree * (j == axis) for j in range(dim)), _of_degree(dim, degree, rng)})


def _crosses(box: BlackBox) -> Iterator[list[Index]]:
    """Growing hyperbolic crosses, up to the largest that the limits allow."""
    budget = limit("evaluations") // _ZERO_SHARE
    sizes = range(1, limit("terms") + 1)
    size, largest = 1, bisect_left(sizes, True, key=lambda size: cross_size(box.dim, size, budget) > budget)
    while size < largest:
        size = min(size + 1 + size // _STRIDE, largest)
        yield hyperbolic_cross(box.dim, size)


def _is_modest(value: Value) -> bool:
    if isinstance(value, (int, Fraction)):
        return _digits(value) < _digits(_MODEST)
    return isinstance(value, Residue) or (not is_exact(value) and abs(complex(value)) < _MODEST)


def _digits(value: Value) -> float:
    """Of a rational number. Other values have limits of their own."""
    return 0.3 * max(abs(value.numerator), value.denominator).bit_length() if isinstance(value, (int, Fraction)) else 0


def proof_points(box: BlackBox, options: Options, rank: int, degree: Callable[[], int]) -> list[Index]:
    """Where a sum of this rank, and of this deg N, must fit to be the only one within the caller's bounds."""
    dim, bound, at_bound = box.dim, options.bound, rank == options.most_terms(box.dim)
    if options.degree is not None and not at_bound:
        top = options.degree + degree() + 1
        _enforce_proof(box, simplex_size(dim, top), top)
        return simplex(dim, top)
    if bound is None:
        return []
    count = cross_size(dim, bound + rank, limit("evaluations"))
    # A nonzero minor of the bound's size is a proof already; the cross then tests the bound itself.
    if at_bound and count > min(4 * len(box.values) + 1000, limit("evaluations") - len(box.values)):
        return []
    _enforce_proof(box, count, bound + rank - 1)
    return hyperbolic_cross(dim, bound + rank)


def _enforce_proof(box: BlackBox, count: int, top: int) -> None:
    """Refuse before the work. The values at the ends of the axes tell how long the others are."""
    enforce("evaluations", count, "a proof within this bound would evaluate the callable {} times or more")
    ends = [tuple(top * (j == axis) for j in range(box.dim)) for axis in range(box.dim)]
    box.sample(ends)
    total = sum(_digits(box.values[end]) for end in ends) * top / 2
    if total > _VALUES * limit("digits"):
        cause = (
            f"a proof within this bound takes {count:,} values of about {total:,.0f} digits in all (lower the bound)"
        )
        raise exceeded("digits", f"{cause}. Together they may have {_VALUES} times the digits of one")


def _of_degree(dim: int, degree: int, rng: random.Random) -> Index:
    cuts = [0, *sorted(rng.randint(0, degree) for _ in range(dim - 1)), degree]
    return tuple(b - a for a, b in pairwise(cuts))


def further_points(dim: int, reach: int, rng: random.Random) -> list[Index]:
    """The first round: near the origin, where deltas live, and past degree `reach`, on and off the axes."""
    near = max(degree for degree in range(12) if simplex_size(dim, degree) <= 28)
    degrees = [reach + 1, reach + 2, *(rng.randint(reach + 3, reach + reach // 2 + 14) for _ in range(6 + dim))]
    points = {tuple((reach + 3 + rng.randrange(8)) * (j == axis) for j in range(dim)) for axis in range(dim)}
    points.update(_of_degree(dim, degree, rng) for degree in degrees)
    # Those may all have a small coordinate, where a product of many variables vanishes.
    points.add(tuple(rng.randint(5, 9) for _ in range(dim)))
    if not reach:  # the zero signal deserves most suspicion
        points.add(tuple(rng.randint(20, 40) for _ in range(dim)))
    return sorted(points.union(simplex(dim, near)), key=graded_key)


def measure_next(missing: Sequence[Index], grid: Grid) -> str:
    """The remedy for too few samples."""
    listed = ", ".join(describe(grid.point(index)) for index in missing[:4])
    return f"Measure next at {listed}" + (f" and {len(missing) - 4} more (see .missing)" if len(missing) > 4 else "")
