"""Both schemes in floating point: grow the grid until rounded exponents hold at fresh points."""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Sequence

import flint
import mpmath
import numpy as np

from ..._arithmetic.inexact.balls import to_ball
from ..._arithmetic.inexact.float64 import FLOAT64
from ..._arithmetic.inexact.floating import Floating
from ..._arithmetic.protocol import Logs
from ..._base.indices import Index, least_degree, simplex, simplex_size
from ..._base.limits import enforce, limit, limits
from ..._base.precision import ambient, working_bits
from ..._base.values import Value, is_exact, midpoint
from ..._samples.grid import Point
from ..._samples.inputs import as_samples
from ..._solvers.inexact.reading import readings
from ..._solvers.options import Options
from ..._solvers.sums import ExponentialSum
from ...errors import InconsistentSamples, InvalidSamples, NotEnoughSamples, PrecisionError, PronyError
from ..arithmetic import in_numbers, precision_of
from ..numbers import power_of_two
from .fit import Fit
from .lattices import Balls, Lattice, MatrixLattice, RootLattice
from .oracle import Oracle, spell
from .request import Interpolant, Request

DEFAULT_DEGREE = 1000
_DOUBT = 0.25  # the farthest that rounding may move an exponent
_MARGIN = 3  # bits by which a coefficient must exceed the bound on its error
_FAINT = 24  # within so many bits of it, a term may be the last visible one of a power series
_FRESH_POINTS = 6
_PATIENCE = 3  # rounds that show a low rank but no answer
_FAINT_REMEDY = "Check that f is a polynomial, and if so, pass a higher precision= or return exact values."
_MORE_DIGITS = "pass noise= if f is less accurate than its type, or precision= if it can compute in mpmath"


def in_floating_point(oracle: Oracle, request: Request, first: Value | None) -> Interpolant:
    """A first value, if there is one, shows how many digits f has."""
    bits = FLOAT64.bits if first is None or is_exact(first) else int(next(readings([first], ambient()[0])).length)
    return in_numbers(lambda backend: RoundedScheme(oracle, request, backend).solve(), request.options, bits)


class RoundedScheme:
    def __init__(self, oracle: Oracle, request: Request, backend: Floating) -> None:
        self.oracle, self.request, self.backend = oracle, request, backend
        self.options, self.rng = request.options, random.Random(request.options.seed)
        self.scheme = "line" if request.scheme == "line" else "grid"
        self.degrees = request.degrees or (DEFAULT_DEGREE,) * request.dim
        self.bits = backend.bits + 64
        self.lattice = self._lattice()
        self.points: dict[Index, Point] = {}
        self.total_degree = sum(self.degrees)  # a bound at first, then what the exponents show
        self.tried: list[set[Index]] = []
        oracle.restart(None if backend is FLOAT64 else backend.bits)

    def _lattice(self) -> Lattice:
        if self.request.matrix is not None:
            with working_bits(self.bits):
                return MatrixLattice(self.request.matrix, self.request.degrees)
        sizes = [math.log2(2 * degree + 1) for degree in self.degrees]
        needed = max(sum(sizes) if self.scheme == "line" else 0, max(sizes))
        if max(sizes) > 50:
            raise PronyError("max_degree is above 2^49, the most in floating point. Lower it, or pass modulus=.")
        if needed > self.backend.bits - 6:
            raise PrecisionError(
                f"the {self.scheme} must tell 2^{needed:.0f} exponents apart with {self.backend.bits} bits. "
                "Pass a lower max_degree=, a higher precision=, or scheme='grid'."
            )
        return RootLattice(self.degrees, self.scheme == "line", self.rng)

    def _arguments(self, balls: Sequence[Balls]) -> list[Point]:
        real = self.request.matrix is not None and all(x.imag == 0 for point in balls for x in point)
        if self.backend is FLOAT64:
            points = [tuple(float(x.real) if real else complex(x) for x in point) for point in balls]
            if not (np.isfinite(points).all() and np.all(points)):
                raise PrecisionError("exp(Xβ) leaves the range of float64. Pass a smaller matrix=, or omit it.")
            return points
        with working_bits(self.backend.bits):
            return [tuple(midpoint(+(x.real if real else x)) for x in point) for point in balls]

    def _reaches(self) -> Iterator[int]:
        """Odd degrees 2n + 1 of the grid, which hold about twice as many terms each, up to the budget."""
        dim, most = self.lattice.dim, self.request.most_terms
        # On a line, nodes that are close by chance need more samples than their number does.
        enough = 2 * most + 16 if dim == 1 else most + most // 4 + 1
        wanted = max(self.options.terms or 0, 3 if dim == 1 else 1) + 1
        while True:
            n = least_degree(dim, min(wanted, enough))
            yield 2 * n + 1
            if simplex_size(dim, n) >= enough:
                return
            wanted = simplex_size(dim, n) * 3 // 2

    def _sample(self, reach: int) -> list[Value]:
        enforce("evaluations", simplex_size(self.lattice.dim, reach), "f would be evaluated {} times")
        new = simplex(self.lattice.dim, reach)[len(self.points) :]
        with working_bits(self.bits):
            balls = [self.lattice.point(index) for index in new]
        self.points.update(zip(new, self._arguments(balls)))
        return self.oracle.values(list(self.points.values()), self.points)

    def solve(self) -> Interpolant:
        failures: list[PronyError] = []
        for reach in self._reaches():
            values = self._sample(reach)
            try:
                return self._polynomial(self._sum(values), values, reach)
            except NotEnoughSamples:
                continue
            except _Rejected as rejection:
                failures.append(rejection.args[0])
            # Close nodes on a line may take one more round to part.
            stuck = len(self.tried) > 1 and self.tried[-1] == self.tried[-2]
            if stuck or len(failures) >= _PATIENCE + (self.lattice.dim == 1):
                break
        if failures:
            raise failures[-1]
        hint = f"Check that f is a polynomial, and {_MORE_DIGITS}."
        raise self.request.too_many_terms(self.oracle.evaluations, hint)

    def _noise(self, values: list[Value]) -> mpmath.mpf | None:
        """A bound for the solver. On the torus all values err alike, and more so the higher the degree."""
        with self.backend.context():
            sizes = self.backend.log2abs(self.backend.array(values))
        if self.request.matrix is not None and self.options.noise is None:
            with working_bits(self.bits):
                if any(abs(float(abs(x)) - 1) > 1e-9 for k in self.points for x in self.points[k]):
                    return None
        reading = next(readings(values, self.backend.bits))
        rounding = sizes.max() + math.log2(16 + 2 * self.total_degree) - min(reading.bits, self.backend.bits)
        stated = -math.inf if reading.absolute is None else reading.absolute.max()
        log = float(np.logaddexp2.reduce([rounding, stated, self.options.log_noise]))
        return mpmath.mpf(2) ** log if log > -math.inf else None

    def _sum(self, values: list[Value]) -> ExponentialSum:
        """The solver's route for a grid that can grow: a full rank asks for more samples, and is no failure."""
        from ..._solvers.inexact.solve import solve_at  # brings in SciPy

        samples, backend = as_samples(dict(zip(self.points, values))), self.backend
        # A bound on the terms is left out: the solver would fit that many, only to name a refuting sample.
        options = Options(backend=backend.name, noise=self._noise(values), seed=self.options.seed)
        try:
            with limits(terms=8 * max(self.request.most_terms, limit("terms"))):  # `_reaches` has the budget
                outcome = solve_at(samples, options, precision_of(backend), backend.bits, growing=True)
        except InconsistentSamples as failure:
            raise NotEnoughSamples(str(failure)) from None
        except PrecisionError:
            raise _Rejected(
                PrecisionError(
                    f"the number of terms cannot be decided from {len(values)} values. "
                    f"Check that f is a polynomial; pass a close max_degree=; {_MORE_DIGITS}."
                )
            ) from None
        if outcome.status == "unchecked":
            raise NotEnoughSamples("any values would fit as many terms")
        return outcome.sum

    def _polynomial(self, found: ExponentialSum, values: list[Value], reach: int) -> Interpolant:
        with working_bits(self.bits):
            candidates = self.lattice.readings([[to_ball(z) for z in node] for node in found.nodes])
        simple = max(found.multiplicities, default=1) == 1
        sure = [e for e, doubt in candidates if simple and doubt <= _DOUBT and len(set(e)) == len(e)]
        if not sure:
            doubt = min(doubt for _, doubt in candidates)
            flaw = f"one lies {doubt:.2g} from the nearest integer" if doubt > _DOUBT else "two of them coincide"
            raise _Rejected(
                PrecisionError(
                    f"the exponents of {sum(found.multiplicities)} terms are in doubt: {flaw}. "
                    f"Check that f is a polynomial; pass a close max_degree=; {_MORE_DIGITS}."
                )
            )
        self.tried.append(set(sure[0]))
        self.total_degree = max((sum(map(abs, exponent)) for reading in sure for exponent in reading), default=0)
        for exponents in sure[:-1]:
            try:
                return self._verified(exponents, found, values, reach)
            except _Rejected:
                continue
        return self._verified(sure[-1], found, values, reach)

    def _verified(self, exponents: list[Index], found: ExponentialSum, values: list[Value], reach: int) -> Interpolant:
        backend, points = self.backend, list(self.points.values())
        try:
            with backend.context():
                sizes = backend.log2abs(backend.array(c for term in found.amplitudes for c in term.values()))
                fit = Fit(exponents, sizes, points, values, backend, self.options.log_noise)
                misfits, allowed = fit.misfits(points, values, fresh=False)
                margins = fit.margins
                weakest = margins.min(initial=math.inf)
        except ArithmeticError:
            raise _Rejected(
                PrecisionError(f"the coefficients of {len(exponents)} terms cannot be solved for: {_MORE_DIGITS}.")
            ) from None
        if weakest < _FAINT and (misfits <= allowed + _MARGIN).all():
            self._rule_out_series(fit, exponents, exponents[int(margins.argmin())])
        if not weakest >= _MARGIN:
            raise _Rejected(
                PrecisionError(
                    f"the weakest of {len(exponents)} terms is only {power_of_two(weakest)} times its possible "
                    f"error, as when a power series fades into the rounding. {_FAINT_REMEDY}"
                )
            )
        fresh = self._fresh_points(exponents, reach)
        fresh_values = self.oracle.values(fresh)
        with backend.context():
            self._require_fit(fresh, *fit.misfits(fresh, fresh_values, fresh=True), len(exponents))
            self._require_fit(points, misfits, allowed, len(exponents))
            terms, digits = dict(zip(exponents, fit.public_coefficients())), fit.digits
        return Interpolant(terms, self.scheme, backend=backend.name, digits=digits)

    def _fresh_points(self, exponents: list[Index], reach: int) -> list[Point]:
        """Off the lattice and off the torus, where conj(x) is not 1/x. No term grows 60 times."""
        spread = min(0.5, 4 / max([1, *(sum(map(abs, exponent)) for exponent in exponents)]))
        with working_bits(self.bits):
            balls = [
                [x * flint.arb(self.rng.uniform(-spread, spread)).exp() for x in self.lattice.between(reach, self.rng)]
                for _ in range(_FRESH_POINTS)
            ]
        return self._arguments(balls)

    def _rule_out_series(self, fit: Fit, exponents: list[Index], faint: Index) -> None:
        """Near the torus exp(x) is a polynomial up to rounding, but not where its last term is large."""
        direction = np.array(faint) / max(1, *map(abs, faint))
        growth = min(8, 70 / max(1, np.abs(np.array(exponents) @ direction).max()))
        with working_bits(self.bits):
            near = self.lattice.between(0, self.rng)
            balls = [x * flint.arb(growth * share).exp() for x, share in zip(near, direction.tolist())]
        far = self._arguments([balls])
        try:
            values = self.oracle.values(far)
        except InvalidSamples:
            holds = False
        else:
            with self.backend.context():
                misfits, allowed = fit.misfits(far, values, fresh=True)
            holds = misfits[0] <= allowed[0]
        if not holds:
            raise InconsistentSamples(
                f"a polynomial of {len(exponents)} terms fits f near the grid but not at {spell(far[0])}, "
                f"so f is a power series or has terms below its error. {_FAINT_REMEDY}",
                point=far[0],
            )

    def _require_fit(self, points: list[Point], misfits: Logs, allowed: Logs, terms: int) -> None:
        wrong = np.flatnonzero(~(misfits <= allowed))
        if not len(wrong):
            return
        worst = wrong[misfits[wrong].argmax()]
        bound = f"max_degree={max(self.degrees)}" if self.request.matrix is None else "what matrix= tells apart"
        raise _Rejected(
            InconsistentSamples(
                f"the polynomial of {terms} terms that was found misses f by {power_of_two(misfits[worst])} at "
                f"{spell(points[worst])}, where errors explain {power_of_two(allowed[worst])}. Check that f is a "
                f"polynomial with no exponent beyond {bound}, and {_MORE_DIGITS}.",
                point=points[worst],
            )
        )


class _Rejected(Exception):
    """This round gave no answer, for the reason `args[0]`. A larger grid still may."""
