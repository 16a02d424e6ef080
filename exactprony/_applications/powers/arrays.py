"""Between a symmetric array and its distinct entries, which are the moments."""

from __future__ import annotations

import math
from dataclasses import dataclass

import mpmath
import numpy as np
import sympy
from numpy.typing import NDArray

from ..._arithmetic.inexact.arb import Arb
from ..._arithmetic.inexact.balls import log2_of
from ..._arithmetic.inexact.float64 import FLOAT64
from ..._arithmetic.protocol import Matrix, objects
from ..._base.limits import enforce
from ..._base.precision import ambient
from ..._base.values import Residue, bits_of, error_box, is_exact, is_printed, to_sympy, to_value
from ..._solvers.inexact.model import log_norm
from ...errors import InvalidSamples
from ..numbers import is_zero, power_of_two
from .moments import multinomials, product_places


@dataclass(frozen=True)
class Precision:
    """Of the least precise value: the bits of a float, and log2 of the error that a decimal or a ball states."""

    bits: float = math.inf
    stated: float = -math.inf

    @property
    def slack(self) -> float:
        """The bits that computing a value may have lost to cancellation: 6 in float64, fewer in shorter floats."""
        return min(6.0, self.bits / 8)


def entry_places(dim: int, degree: int) -> NDArray[np.intp]:
    """For each entry of the array, the place of its moment."""
    enforce("matrix_entries", dim**degree, "the array has {} entries")
    places = np.arange(dim)
    for lower in range(1, degree):
        places = product_places(dim, lower, 1)[places]
    return places


def as_cube(given: object) -> Matrix:
    """Machine floats stay as they are. Anything else becomes an array of stored values."""
    if isinstance(given, (sympy.MatrixBase, sympy.NDimArray)):
        given = given.tolist()
    if np.ma.is_masked(given):
        raise InvalidSamples("the array has masked entries. Give all of them.")
    cube = np.array(given, dtype=object) if isinstance(given, (list, tuple)) else np.asarray(given)
    if len(set(cube.shape)) != 1 or not cube.size:
        raise InvalidSamples(
            f"the array has the shape {cube.shape}. Give a symmetric one, with one axis for each degree, "
            "all as long as there are variables."
        )
    enforce("matrix_entries", cube.size, "the array has {} entries")
    if cube.dtype.kind not in "fc" or np.finfo(cube.dtype).bits > 64:
        cube = objects(map(to_value, cube.flat)).reshape(cube.shape)
        if any(isinstance(value, Residue) for value in cube.flat):
            raise InvalidSamples("the array holds residues. Give one over the complex numbers.")
    elif not np.isfinite(cube).all():
        raise InvalidSamples("the array has an infinite or undefined entry. Give finite ones.")
    return cube


def _precision(cube: Matrix) -> Precision:
    if cube.dtype != object:
        return Precision(np.finfo(cube.dtype).nmant + 1)
    rounded = [value for value in cube.flat if not is_exact(value)]
    bits = (bits_of(value) or max(ambient()[0], 53) for value in rounded if not is_printed(value))
    stated = (log2_of(mpmath.hypot(*error_box(value))) for value in rounded)
    return Precision(min(bits, default=math.inf), max(stated, default=-math.inf))


def symmetric_entries(cube: Matrix, log_noise: float) -> tuple[Matrix, Precision]:
    """The distinct entries. Those that differ by no more than their errors are averaged, which is the best fit."""
    places, entries, precision = entry_places(len(cube), cube.ndim).ravel(), cube.ravel(), _precision(cube)
    firsts = np.unique(places, return_index=True)[1]
    unequal = np.flatnonzero(entries != entries[firsts[places]])
    if cube.dtype == object and all(map(is_exact, entries)):
        pairs = ((int(k), int(firsts[places[k]])) for k in unequal)
        differing = next((pair for pair in pairs if not is_zero(to_sympy(entries[pair[0]] - entries[pair[1]]))), None)
        if differing is None:
            return entries[firsts], precision
        if log_noise == -math.inf:
            raise _asymmetric(
                cube, *differing, str(sympy.N(to_sympy(entries[differing[0]] - entries[differing[1]]), 3))
            )
    elif not len(unequal):
        return entries[firsts], precision
    backend = FLOAT64 if cube.dtype != object else Arb(max(ambient()[0], int(min(precision.bits, 4096))) + 64)
    with backend.context():
        numbers = backend.array(entries)
        gaps = numbers - numbers[firsts[places]]
        shifts = np.zeros(len(firsts), dtype=gaps.dtype)
        np.add.at(shifts, places, gaps)
        means = numbers[firsts] + shifts / backend.array(multinomials(len(cube), cube.ndim))
        sizes = backend.log2abs(gaps)
        rounding = backend.log2abs(numbers).max() + precision.slack - precision.bits
        if sizes.max() > 1 + np.logaddexp2.reduce([rounding, precision.stated, log_noise]):
            worst = int(sizes.argmax())
            share = log_norm(backend.log2abs(numbers - means[places])) - log_norm(backend.log2abs(numbers))
            size = f"{power_of_two(sizes.max())}, and its asymmetric part is {power_of_two(share)} of its norm"
            raise _asymmetric(cube, worst, firsts[places[worst]], size)
        return means if cube.dtype != object else objects(map(backend.public, means)), precision


def _asymmetric(cube: Matrix, first: int, second: int, size: str) -> InvalidSamples:
    here, there = (list(map(int, np.unravel_index(k, cube.shape))) for k in (second, first))
    return InvalidSamples(
        f"the array is not symmetric: its entries {here} and {there} differ by {size}. Average it over the "
        "permutations of its axes, or pass noise= if each entry may err by half that difference."
    )
