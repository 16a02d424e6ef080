"""From a fit to the powers that a result lists: each form's first entry 1, in the caller's scale, with its digits."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..._arithmetic.breakdown import Breakdown
from ..._base.precision import BITS_PER_DIGIT, digits_of
from ..._solvers.inexact.model import log_norm
from ...errors import PrecisionError
from ..numbers import Number
from .fit import DEVIATIONS, Candidate
from .measured import Measured, shifted
from .records import Power, Powers

_SIGNIFICANT = 3  # bits by which an entry must exceed its standard deviation, or it may as well be zero


def _significant(candidate: Candidate) -> NDArray[np.bool_]:
    backend = candidate.measured.backend
    sizes = backend.log2abs(candidate.vectors)
    floor = sizes.max(axis=1)[:, None] + candidate.measured.slack - backend.bits
    largest = sizes == sizes.max(axis=1)[:, None]
    return np.asarray(largest | (sizes > np.maximum(candidate.gains[1] + candidate.level + _SIGNIFICANT, floor)))


def without_dust(candidate: Candidate) -> Candidate:
    """With zero for each entry that its error explains, if the sum then still fits."""
    measured, vectors = candidate.measured, candidate.vectors
    cleared = np.where(_significant(candidate), vectors, measured.backend.number(0))
    if (measured.backend.log2abs(cleared) != measured.backend.log2abs(vectors)).any():
        with suppress(Breakdown):
            tidy = Candidate.of(measured, candidate.fit.problem, cleared, candidate.free).refined()
            if tidy.fits:
                return tidy
    return candidate


def powers_of(candidate: Candidate | None, measured: Measured, status: str, unique: bool) -> Powers:
    """No candidate stands for the empty sum."""
    backend, moments = measured.backend, measured.moments
    misfits = candidate.misfits if candidate else moments.values
    total = shifted(moments.values - misfits, -moments.indices @ measured.scales, backend)
    if not backend.is_complex(moments.values) and (not candidate or candidate.fit.model.partners is not None):
        total = backend.real(total)
    misfit = log_norm(replace(measured, in_tensor_norm=True).weighted(misfits) - moments.indices @ measured.scales)
    residual = backend.public(backend.exp2(np.array([misfit]))[0] if misfit > -math.inf else backend.number(0))
    terms, digits = _terms(candidate) if candidate else ([], float(digits_of(backend.bits)))
    return Powers(terms, tuple(map(backend.public, total)), status, unique, backend.name, digits, residual)


def _terms(candidate: Candidate) -> tuple[list[Power], float]:
    measured, backend, degree = candidate.measured, candidate.measured.backend, candidate.measured.moments.degree
    rows, pivots = np.arange(len(candidate.vectors)), _significant(candidate).argmax(axis=1)
    weight_errors, errors = (gain + candidate.level + DEVIATIONS for gain in candidate.gains)
    sizes = backend.log2abs(candidate.vectors)
    # Dividing by a small first entry magnifies its error, and the power does so d times.
    leading = errors[rows, pivots] - sizes[rows, pivots]
    entry_errors = (errors - measured.scales).max(axis=1) - (sizes - measured.scales).max(axis=1)
    worst = np.logaddexp2(np.maximum(weight_errors, entry_errors), leading + math.log2(degree)).max()
    worst = max(worst, math.log2(4 * degree) - backend.bits)
    digits = max(0.0, math.floor(-10 * min(worst, 0) / BITS_PER_DIGIT) / 10)
    firsts = candidate.vectors[rows, pivots]
    shifts = (measured.scales[pivots, None] - measured.scales).ravel()
    vectors = candidate.vectors / firsts[:, None] * backend.exp2(shifts).reshape(len(rows), -1)
    vectors[rows, pivots] = backend.number(1)
    weights = shifted(candidate.weights * firsts**degree, -degree * measured.scales[pivots], backend)
    if not np.isfinite(backend.log2abs(weights)).all() or not (backend.log2abs(vectors) < np.inf).all():
        raise PrecisionError("a power's coefficient lies outside the range of float64. Use backend='arb'.")
    constant = (0,) * measured.moments.dim
    powers = [Power(tuple(map(backend.public, v)), {constant: backend.public(c)}) for v, c in zip(vectors, weights)]
    order = sorted(rows.tolist(), key=lambda k: (pivots[k], _place(powers[k].vector[pivots[k] :], digits)))
    return [powers[k] for k in order], digits


def _place(vector: tuple[Number, ...], digits: float) -> list[float]:
    """Parts that agree to half their digits count as equal, so that rounding does not decide the order."""
    shown = int(min(digits / 2, 12))
    return [float(f"{float(part):.{shown}e}") for x in vector for part in (x.real, x.imag)]
