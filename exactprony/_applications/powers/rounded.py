"""Waring decomposition in floating point: the best of a few charts, among those that expand to the form."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator
from typing import Any

import mpmath
import numpy as np

from ..._algebra.vandermonde import power_products
from ..._arithmetic.inexact.float64 import FLOAT64
from ..._arithmetic.inexact.floating import Floating, Svd
from ..._arithmetic.protocol import Logs, Matrix
from ..._base.indices import Index, as_array
from ..._base.precision import BITS_PER_DIGIT, digits_of
from ..._base.values import Ball
from ..._public.prony import prony
from ..._public.reconstruction import Reconstruction
from ..._public.waring_decomposition import WaringDecomposition
from ..._solvers.options import Options
from ...errors import InconsistentSamples, NotEnoughSamples, PrecisionError, PronyError
from ..arithmetic import precision_of
from . import reasons
from .extension import can_extend, equations, middle_catalecticant
from .form import Form, from_chart

_CHARTS = 6
_SLACK = 10  # bits by which the expansion may miss the rounding of the largest moment
_LEAST_DIGITS = 2  # below this, the powers may as well have merged
_GOOD_ENOUGH = 4  # lost digits for which no other chart is tried


class RoundedForm:
    """The moments, with the variables scaled by powers of two so that none of them hides in the rounding."""

    def __init__(self, form: Form, options: Options, backend: Floating, data_bits: float) -> None:
        self.form, self.options, self.backend = form, options, backend
        self.indices = as_array(form.indices, form.dim)
        self.bits = min(data_bits, backend.bits)
        try:
            with backend.context():
                moments = backend.array(form.coefficients) / backend.array(form.multinomials)
                sizes = backend.log2abs(moments)
                if not (sizes < np.inf).all() or any(c != 0 and s == -np.inf for c, s in zip(form.coefficients, sizes)):
                    raise OverflowError
                self.scales = np.zeros(form.dim) if options.noise else _balance(sizes, self.indices)
                self.moments = moments * backend.exp2(self.indices @ self.scales)
        except OverflowError:
            raise PrecisionError("a coefficient lies outside the range of float64. Use backend='arb'.") from None
        self.largest = float(sizes.max())
        self.rounding = self.largest + math.log2(form.degree + 1) - self.bits

    def _charts(self) -> Iterator[list[float]]:
        rng, dim = random.Random(self.options.seed), self.form.dim
        yield [1, *[0] * (dim - 1)]
        for _ in range(_CHARTS - 1):
            yield [1, *(rng.choice((-1, 1)) * rng.uniform(0.2, 1) / math.sqrt(dim - 1) for _ in range(dim - 1))]

    def decompose(self) -> WaringDecomposition:
        answers: list[WaringDecomposition] = []
        failures: list[PronyError] = []
        for chart in self._charts():
            try:
                answers.append(self._in_chart(chart))
            except (NotEnoughSamples, PrecisionError) as failure:
                failures.append(failure)
                continue
            if answers[-1].digits >= digits_of(int(self.bits)) - _GOOD_ENOUGH:
                break
        if answers:
            return min(answers, key=lambda answer: (answer.rank, -answer.digits))
        # One chart may be unlucky, so the verdict is that of most.
        verdicts = [str(failure) for failure in failures]
        raise max(reversed(failures), key=lambda failure: verdicts.count(str(failure)))

    def _sum(self, chart: list[float]) -> Reconstruction:
        backend, form = self.backend, self.form
        with backend.context():
            samples = form.in_chart(self.moments, chart)
        error = float(np.logaddexp2(self.rounding, self.options.log_noise))
        error += form.degree * math.log2(sum(map(abs, chart)))
        try:
            return self._solve(samples, error)
        except (NotEnoughSamples, PrecisionError) as failure:
            if can_extend(form):
                return self._extended(samples, error)
            if isinstance(failure, NotEnoughSamples):
                raise
        # `prony` takes singular values of like size for noise, but here the error is known.
        return self._solve(samples, error, self._middle(samples, error)[1])

    def _middle(self, samples: dict[Index, Any], error: float) -> tuple[Svd, int]:
        """The SVD of the middle catalecticant, and the rank that errors cannot explain."""
        with self.backend.context():
            middle = middle_catalecticant(self.form, samples, self.backend)
            svd = self.backend.svd(middle)
        return svd, int((svd.logs > error + math.log2(len(middle))).sum())

    def _solve(self, samples: dict[Index, Any], error: float, terms: int | None = None) -> Reconstruction:
        backend, noise = self.backend, mpmath.mpf(2) ** error
        with backend.context():
            values = {index: backend.public(value) for index, value in samples.items()}
        if backend is not FLOAT64:  # bare mpmath numbers with short mantissas would count as rounded to them
            values = {index: Ball(value, noise) for index, value in values.items()}
        try:
            return prony(
                values,
                backend=backend.name,
                precision=precision_of(backend),
                noise=noise,
                terms=terms,
                seed=self.options.seed,
            )
        except NotEnoughSamples as failure:
            raise self._undetermined(failure.least_terms) from None
        except (PrecisionError, InconsistentSamples):
            raise self._undecided() from None

    def _extended(self, samples: dict[Index, Any], error: float) -> Reconstruction:
        backend, form = self.backend, self.form
        svd, rank = self._middle(samples, error)
        size = len(svd.logs)
        with backend.context():
            if not 0 < rank <= size - form.dim + 1:
                raise self._undetermined(rank)
            unknown, matrix, right = equations(form, samples, backend.normalise(svd.kernel(rank)), backend)
            kernel_error = error + math.log2(size) - svd.logs[rank - 1]
            weakest = backend.svd(matrix).logs[-1]
            if len(matrix) < len(unknown) or weakest < kernel_error + 3:
                raise self._undetermined(rank)
            moments = backend.least_squares(matrix, right)
            misfit = backend.log2abs(backend.matmul(matrix, moments) - right).max()
        if misfit > kernel_error + svd.logs[0] - weakest + 3:
            raise self._undetermined(rank)
        samples = {**samples, **dict(zip(unknown, moments[:, 0]))}
        return self._solve(samples, float(max(error, misfit + 2) - min(weakest, 0)), rank)

    def _undetermined(self, least: int) -> PronyError:
        reason = reasons.undetermined(self.form, least)
        return NotEnoughSamples(
            f"{reason} If the coefficients are less accurate than their type, pass noise=.",
            least_terms=reason.least_terms,
        )

    def _undecided(self) -> PronyError:
        return PrecisionError(
            f"at {digits_of(int(self.bits))} digits, the catalecticant matrices show no rank whose powers "
            "expand to the form. It may need more powers than they determine. Give exact or longer "
            "coefficients, or pass noise= if they are less accurate than their type."
        )

    def _in_chart(self, chart: list[float]) -> WaringDecomposition:
        backend, form, found = self.backend, self.form, self._sum(chart)
        if max(found.multiplicities, default=1) > 1:
            raise reasons.only_a_limit(form, found.multiplicities)
        if not found.nodes:
            if self.largest > self.options.log_noise:  # this chart's errors have swamped the form
                raise self._undecided()
            digits: float = digits_of(int(self.bits))
            return WaringDecomposition(form.variables, form.degree, (), (), "checked", backend.name, digits)
        with backend.context():
            nodes = backend.array(z for node in found.nodes for z in node).reshape(len(found.nodes), -1)
            vectors = np.array([from_chart(node, chart) for node in nodes], dtype=nodes.dtype)
            sizes = backend.log2abs(vectors)
            sizes -= sizes.max(axis=1)[:, None]
            negligible = sizes < 2 - found.digits * BITS_PER_DIGIT
            pivots = negligible.argmin(axis=1)
            rows = np.arange(len(vectors))
            # Dividing by a small first entry magnifies its error, and the power does so d times.
            digits = found.digits + sizes[rows, pivots].min() / BITS_PER_DIGIT - math.log10(form.degree)
            if digits < _LEAST_DIGITS:
                raise self._undecided()
            weights = backend.array(found.coefficients)
            vectors = np.where(negligible, backend.number(0), vectors)
            if not self._expands(vectors, weights):
                raise self._undecided()
            vectors = vectors * backend.exp2(-self.scales)
            leading = vectors[rows, pivots]
            vectors, weights = vectors / leading[:, None], weights * leading**form.degree
            vectors[rows, pivots] = backend.number(1)
            terms = [(tuple(map(backend.public, v)), backend.public(c)) for v, c in zip(vectors, weights)]
        terms.sort(key=lambda term: _order(term[0], digits))
        return WaringDecomposition(
            form.variables,
            form.degree,
            tuple(c for _, c in terms),
            tuple(vector[: len(form.variables)] for vector, _ in terms),
            "checked",
            backend.name,
            math.floor(10 * digits) / 10,
        )

    def _expands(self, vectors: Matrix, weights: Matrix) -> bool:
        expanded = self.backend.matmul(power_products(vectors, self.indices), weights[:, None])[:, 0]
        allowed = np.logaddexp2(self.rounding + _SLACK, self.options.log_noise + 3)
        return bool((self.backend.log2abs(expanded - self.moments) <= allowed).all())


def _balance(sizes: Logs, indices: Matrix) -> Logs:
    """Scale each variable in turn, until a moment with it is about as large as the largest."""
    scales = np.zeros(indices.shape[1])
    for axis in range(len(scales)):
        present = np.isfinite(sizes) & (indices[:, axis] > 0)
        if present.any():
            room = sizes.max() - (sizes + indices @ scales)[present]
            scales[axis] = np.floor((room / indices[present, axis]).min())
    return scales


def _order(vector: tuple[Any, ...], digits: float) -> tuple[Any, ...]:
    """Parts that agree to half their digits count as equal, so that rounding does not decide the order."""
    shown = int(min(digits / 2, 12))
    parts = (float(f"{float(part):.{shown}e}") for x in vector for part in (x.real, x.imag))
    return ([x == 0 for x in vector].index(False), *parts)
