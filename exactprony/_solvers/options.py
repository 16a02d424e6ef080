"""The options of `prony`, checked once."""

from __future__ import annotations

import math
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import flint
import mpmath
import numpy as np

from .._arithmetic.inexact.balls import log2_of, to_ball
from .._arithmetic.protocol import Logs, Matrix, objects
from .._base.indices import simplex_size
from .._base.limits import enforce
from .._base.precision import working_bits
from .._base.values import Value, midpoint, to_value
from ..errors import PronyError

BACKENDS = ("auto", "exact", "mpmath", "arb", "numpy")
_LEAST = {"dim": 1, "degree": 0, "terms": 0, "max_terms": 0, "precision": 1, "digits": 1, "modulus": 2, "seed": 0}
_ERROR_SIZES = {"noise": "a bound on each sample's error", "sigma": "the standard deviation of the samples' errors"}


def whole_number(name: str, given: Any, least: int) -> int:
    if isinstance(given, bool) or not isinstance(given, (Integral, flint.fmpz)) or given < least:
        raise PronyError(f"{name} is {given!r}. Give an integer of at least {least}.")
    return int(given)


def as_points(given: Any, dim: int | None, name: str) -> list[tuple[Value, ...]]:
    """Read points, which in one variable may be bare numbers."""

    def is_sequence(entry: Any) -> bool:
        return isinstance(entry, Iterable) and not isinstance(entry, str)

    entries = given.tolist() if hasattr(given, "tolist") else given
    points = [
        tuple(map(to_value, entry if is_sequence(entry) else [entry]))
        for entry in (entries if is_sequence(entries) else [entries])
    ]
    dim = dim or (len(points[0]) if points else 1) or 1
    for point in points:
        if len(point) != dim:
            raise PronyError(f"{name} has a point with {len(point)} coordinates. Give each point {dim}.")
    return points


@dataclass(frozen=True)
class Options:
    """`noise` and `sigma` become None, an mpf, or a vector with an entry for each sample, in the samples' order.

    The vector holds floats, or mpf where they were given as other numbers. No entry is less than what was given.
    """

    dim: int | None = None
    degree: int | None = None
    terms: int | None = None
    max_terms: int | None = None
    backend: str = "auto"
    precision: int | None = None
    digits: int | None = None
    noise: Any = None
    method: str = "auto"
    modulus: int | None = None
    refine: bool = True
    known_nodes: Any = None
    seed: int | None = 0
    executor: Executor | None = None
    sigma: Any = None

    def __post_init__(self) -> None:
        for name, least in _LEAST.items():
            if getattr(self, name) is not None:
                object.__setattr__(self, name, whole_number(name, getattr(self, name), least))
        if self.backend not in BACKENDS:
            raise PronyError(f"backend is {self.backend!r}. Give one of: {', '.join(BACKENDS)}.")
        if self.method not in ("auto", "hbasis"):
            raise PronyError(f"method is {self.method!r}. Give 'auto' or 'hbasis'.")
        if self.terms is not None and self.max_terms is not None and self.terms > self.max_terms:
            raise PronyError(f"terms={self.terms} is above max_terms={self.max_terms}. Pass one of them.")
        if self.executor is not None and not hasattr(self.executor, "submit"):
            raise PronyError(f"executor is {self.executor!r}. Give a concurrent.futures.Executor.")
        enforce("variables", self.dim or 0, "dim is {}")
        enforce("precision", max(self.precision or 0, self.digits or 0), "{} digits are asked for")
        for name in _ERROR_SIZES:
            object.__setattr__(self, name, _error_sizes(name, getattr(self, name)))
        self._check_combinations()

    def _check_combinations(self) -> None:
        if self.modulus is not None:
            if not flint.fmpz(self.modulus).is_probable_prime():
                raise PronyError(f"the modulus {self.modulus} is not prime. Give a prime.")
            if self.backend not in ("auto", "exact"):
                raise PronyError(f"modulus= is exact, but backend is {self.backend!r}. Omit one of them.")
        if self.must_be_exact:
            for name in ("noise", "sigma", "precision"):
                if getattr(self, name) is not None:
                    raise PronyError(f"{name}= has no meaning in exact arithmetic. Omit it, or the exact back end.")
        if self.noise is not None and self.sigma is not None:
            raise PronyError("noise= bounds the errors and sigma= is their standard deviation. Pass one of them.")
        if self.backend == "numpy" and (self.precision or 0) > 17:
            raise PronyError(f"float64 has 16 digits, not {self.precision}. Use backend='arb', or omit precision=.")
        if self.precision is not None and (self.digits or 0) > self.precision:
            raise PronyError(
                f"digits={self.digits} cannot be reached at the fixed precision={self.precision}. Omit precision=."
            )

    @property
    def must_be_exact(self) -> bool:
        return self.backend == "exact" or self.modulus is not None

    @property
    def may_be_exact(self) -> bool:
        unprompted = self.stated_errors is None and self.precision is None and self.digits is None
        return self.must_be_exact or (self.backend == "auto" and unprompted)

    @property
    def bound(self) -> int | None:
        """The caller's own bound on the number of terms."""
        return self.max_terms if self.terms is None else self.terms

    def most_terms(self, dim: int) -> int | None:
        """The bound that follows from `terms`, `max_terms` and `degree` together."""
        by_degree = None if self.degree is None else simplex_size(dim, self.degree)
        return min((bound for bound in (self.bound, by_degree) if bound is not None), default=None)

    @property
    def promise(self) -> str:
        """The caller's bounds, as a message names them."""
        given = ((name, getattr(self, name)) for name in ("terms", "max_terms", "degree"))
        return " and ".join(f"{name}={value}" for name, value in given if value is not None)

    @property
    def stated_errors(self) -> mpmath.mpf | Matrix | None:
        """Whichever of `noise` and `sigma` was given."""
        return self.sigma if self.noise is None else self.noise

    @property
    def log_noise(self) -> float:
        """log2 of the largest bound that `noise` gives."""
        return float(_logs(self.noise).max())

    def log_errors(self, count: int) -> Logs:
        """log2 of `noise` or `sigma` for each of `count` samples; −∞ where neither is given."""
        logs = _logs(self.stated_errors)
        if isinstance(self.stated_errors, np.ndarray) and len(logs) != count:
            name = "sigma" if self.noise is None else "noise"
            raise PronyError(f"{name} has {len(logs)} entries for {count} samples. Give one number, or one for each.")
        return np.broadcast_to(logs, count)


def _logs(sizes: mpmath.mpf | Matrix | None) -> Logs:
    if not isinstance(sizes, np.ndarray):
        return np.array([-math.inf if sizes is None else log2_of(sizes)])
    if sizes.dtype == object:
        return np.array(list(map(log2_of, sizes)))
    with np.errstate(divide="ignore"):
        return np.log2(sizes, dtype=np.float64)


def _error_sizes(name: str, given: Any) -> mpmath.mpf | Matrix | None:
    """Sizes that are all zero say that there is no noise."""

    def refusal(entry: object) -> PronyError:
        verb = "is" if entry is given else "holds"
        return PronyError(
            f"{name} {verb} {entry!r}. Give one positive number, or one for each sample: {_ERROR_SIZES[name]}."
        )

    def size(entry: object) -> mpmath.mpf:
        """An mpf, since it may be below the range of float64."""
        try:
            with working_bits(64):
                ball = to_ball(to_value(entry))
                if isinstance(ball, flint.arb) and ball >= 0:
                    return midpoint(ball.upper())
        except PronyError:
            pass
        raise refusal(entry)

    if given is None:
        return None
    if not isinstance(given, (list, tuple)) and not np.ndim(given):
        return size(given) or None
    sizes = np.ravel(given if isinstance(given, np.ndarray) else np.array(given, dtype=object))
    if sizes.dtype.kind == "f" or all(isinstance(entry, float) for entry in sizes):
        sizes = sizes.astype(np.float64)
        if len(wrong := sizes[~(np.isfinite(sizes) & (sizes >= 0))]):
            raise refusal(float(wrong[0]))
    else:
        sizes = objects(map(size, sizes))
    return sizes if sizes.any() or not len(sizes) else None
