"""Errors of unknown size: how likely a fit is under them, and whether its residual looks like them."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from ..._arithmetic.inexact.float64 import FLOAT64
from ..._arithmetic.protocol import Logs
from .model import Fit, log_norm, log_rms
from .peaks import Peak, strongest_terms
from .pencil import FALSE_ALARM_RATE
from .problem import Problem
from .reading import envelope

UNIFORM = -math.log2(3) / 2  # log2 of the standard deviation of an error that is spread evenly within ±1

_PLAIN = FALSE_ALARM_RATE**2  # the rate of false alarms for a warning, which a program may meet in every call
_SIGMA_TOLERANCE = 1.1  # a stated deviation is seldom known better
_UNEVEN = 0.5  # bits by which residuals at large and small values must differ before unequal errors are tried
_FAR_UNDER = 10  # bits; by so much, equal weights would hide a term of the noise's size
_OWN_LEVEL = 30  # samples, from which on a signal shows its own level of noise to about an eighth
_FEWEST_STEPS = 3  # log2; values that span fewer units are a pattern, such as 0 and 1, and no rounded measurement
_LARGE = 4  # bits below the largest value; errors in proportion to smaller ones hardly count in a residual
_MOST_DECIMALS = 12  # with more, a multiple of the last one is hardly told from any float64


@dataclass(frozen=True)
class Noise:
    """Gaussian errors of size 2**shape times an unknown level, but at least 2**floor. Each group has its own level."""

    shape: Logs
    floor: Logs
    groups: tuple[slice, ...] = (slice(None),)

    @classmethod
    def of(cls, problem: Problem, power: float = 0, sizes: Logs | None = None) -> Noise:
        """Stated errors may be too small. Others go with this power of `sizes`, which are by default the samples'."""
        if problem.kind == "sigma":
            return cls(problem.errors, problem.errors)
        floor = least_errors(problem)
        if problem.kind == "noise":
            return cls(problem.errors, floor)
        sizes, parts = problem.backend.log2abs(problem.values) if sizes is None else sizes, problem.layout.parts
        shape = power * envelope(problem.points, sizes, problem.layout.dim) if power else np.zeros(len(problem))
        if len(parts) == 1 or min(map(len, problem.signals)) < _OWN_LEVEL:
            return cls(shape, floor)
        for part in parts:  # signals may have units of their own, and their sizes are the first hint of those
            shape[part] += (1 - power) * max(log_rms(sizes[part]), floor[part].max())
        return cls(shape, floor, parts)

    @property
    def first_guess(self) -> Logs:
        """The least errors of this shape."""
        return np.asarray(self.shape + (self.floor - self.shape).max())

    def errors(self, fit: Fit) -> Logs:
        """The likeliest errors, given this fit. Samples at their floor say nothing of the level."""
        errors = self.shape.copy()
        for group in self.groups:
            sizes, heights = fit.sizes[group] - errors[group], self.floor[group] - errors[group]
            level = log_rms(sizes)
            while 0 < (above := heights < level).sum() < len(heights):
                sizes, heights = sizes[above], heights[above]
                level = log_rms(sizes)
            errors[group] += level
        return np.maximum(errors, self.floor)

    def is_under_rounding(self, errors: Logs) -> bool:
        """Whether, with these errors, the rounding of the largest samples far exceeds the noise."""
        return any(np.ptp(errors[group] - self.shape[group]) > _FAR_UNDER for group in self.groups)

    def score(self, fit: Fit) -> float:
        """Minus the log-likelihood, twice that for real samples, plus the penalty. Less is better."""
        if fit.spare < 1 or not fit.cost < np.inf:
            return math.inf
        errors = self.errors(fit)
        return float(np.exp2(2 * (fit.sizes - errors)).sum() + errors.sum() * math.log(4)) + penalty(fit)


def term_price(problem: Problem) -> float:
    """What a term must add to the likelihood: noise offers about as many nodes as there are samples."""
    return math.log(len(problem) / FALSE_ALARM_RATE) + 2 * (problem.layout.dim + len(problem.signals) - 1)


def penalty(fit: Fit) -> float:
    """Each node pays for its search and each other parameter twice its mean gain, more where few samples are spare."""
    count, nodes = len(fit.problem), len(fit.model.nodes)
    return (nodes * math.log(count / FALSE_ALARM_RATE) + 2 * (fit.model.parameters - nodes)) * count / fit.spare


def least_errors(problem: Problem) -> Logs:
    """The deviations that rounding alone causes: to the samples' type, or to whole numbers or a few decimals."""
    floor = problem.floor + (UNIFORM if problem.reading.printed else 0)
    if abs(problem.scale) > 64 or problem.reading.printed:
        return floor
    values = problem.backend.machine(problem.values) * 2.0**problem.scale
    parts = values if problem.real else np.concatenate([values.real, values.imag])
    for decimals in range(int(_MOST_DECIMALS - max(problem.scale, 0) * math.log10(2)) + 1):
        if all(_are_whole(some * 10.0**decimals) for some in (parts[:: len(parts) // 16 + 1], parts)):
            unit = -decimals * math.log2(10) - problem.scale
            if unit > -_FEWEST_STEPS:
                break
            deviation = unit - 1 + UNIFORM + (not problem.real) / 2
            return np.maximum(floor, np.minimum(deviation, problem.errors) if problem.stated else deviation)
    return floor


def _are_whole(numbers: Logs) -> bool:
    return bool((np.abs(numbers - np.round(numbers)) <= np.abs(numbers) * 2.0 ** (2 - FLOAT64.bits)).all())


def gain(fit: Fit, peak: Peak) -> float:
    """About what a peak's node would take off the score, before its penalty."""
    return -fit.spare * math.log1p(-min(peak.share, 1 - 1e-15))


def holds_term(fit: Fit) -> bool:
    """Whether the residual plainly holds a term, above all that rounding could leave."""
    problem = fit.problem
    beyond_rounding = fit.cost - log_norm(least_errors(problem) - problem.errors)
    if fit.spare < 1 or not beyond_rounding > 1:
        return False
    freedom = 2 if problem.real else 1  # a real pair gains twice what a complex node does
    threshold = 2 * (len(problem.signals) - 1) - math.log(_PLAIN)
    return any(gain(fit, peak) > freedom * (math.log(peak.trials) + threshold) for peak in strongest_terms(fit))


def is_white(fit: Fit) -> bool:
    """Whether neighbouring residuals are as uncorrelated as noise."""
    problem = fit.problem
    if not fit.cost - log_norm(least_errors(problem) - problem.errors) > 1:
        return True
    residuals, everything = fit.normalised, np.arange(len(problem))
    for unit in np.eye(problem.layout.dim, problem.points.dim, dtype=int).tolist():
        after = problem.points.find_shifted(everything, tuple(unit))
        products = residuals[after >= 0].conj() * residuals[after[after >= 0]]
        # Least squares itself correlates its residuals, by up to the share of the samples that it uses.
        excess = abs(products.sum()) - fit.model.parameters / len(problem)
        if excess > math.sqrt(-2 * math.log(_PLAIN)) * np.linalg.norm(products):
            return False
    return True


def has_outlier(fit: Fit) -> bool:
    """Whether one residual is larger than Gaussian errors of the residuals' size would make any."""
    problem, place = fit.problem, fit.worst
    if fit.spare < 1 or not fit.sizes[place] > least_errors(problem)[place] + 3:
        return False
    level = max(fit.cost - math.log2(fit.spare) / 2, 0)
    return bool(fit.sizes[place] - problem.errors[place] - level > math.log2(2 * math.log(len(problem) / _PLAIN)) / 2)


def grows_with_signal(fit: Fit) -> bool:
    """Whether the residuals are larger where the sum is, or so few samples are large that the fit may hide that."""
    sizes = fit.problem.backend.log2abs(fit.problem.values - fit.residuals)
    large = np.concatenate([sizes[part] > np.median(sizes[part]) for part in fit.problem.layout.parts])
    if not large.any():
        return False
    if (sizes > sizes.max() - _LARGE).sum() < 2 * fit.model.parameters < 2 * len(sizes) and np.ptp(sizes) > 2 * _LARGE:
        return True
    misfits = fit.sizes - fit.problem.errors
    return log_rms(misfits[large]) - log_rms(misfits[~large]) > _UNEVEN


def agrees_with_sigma(fit: Fit) -> bool:
    """The χ² test of a fit whose errors are stated as standard deviations."""
    parts = 1 if fit.problem.real else 2
    allowed = special.chdtri(parts * max(fit.spare, 1), FALSE_ALARM_RATE) / parts
    return bool(fit.cost <= math.log2(_SIGMA_TOLERANCE * math.sqrt(allowed)))
