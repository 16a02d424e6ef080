"""The two schemes for exact values. A `Domain` supplies the points and reads the nodes."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import sympy

from ..._arithmetic.exact.construction import field_of
from ..._arithmetic.exact.prime_field import PrimeField
from ..._base.indices import Index
from ..._base.limits import enforce, limit
from ..._base.values import Value, is_exact, to_value
from ..._public.prony import prony
from ..._public.reconstruction import Reconstruction
from ..._samples.grid import Point
from ...errors import InconsistentSamples, InvalidSamples, LimitExceeded, PronyError
from .oracle import Call, Oracle, own_errors, spell
from .polynomial import SparsePolynomial, polynomial_of
from .request import Request

Terms = dict[Index, Any]
Term = tuple[Index, Any]

_PARALLEL_BATCH = 16
_NO_POLYNOMIAL = "Check that f is a polynomial, and that it neither rounds nor overflows, as NumPy integers do."


class Domain(Protocol):
    """The numbers that f is evaluated in. Picklable, since `grid_point` runs beside the black box."""

    remedy: str  # for a polynomial that fits the scheme's points only

    def separates(self, scheme: str) -> bool:
        """Whether all exponents that the caller allows give different nodes, as a proof needs."""

    def line_point(self, k: int) -> Point: ...

    def line_terms(self, sequence: list[Value], order: int) -> Terms | None:
        """The polynomial that has these values on the line, if the sum of `order` terms that does is one."""

    def grid_point(self, index: Index) -> Point: ...

    def grid_readings(self, found: Reconstruction) -> list[Terms]:
        """The polynomials that this sum on the grid may stand for."""

    def checked(self, terms: Terms, oracle: Oracle) -> Terms | Point:
        """The polynomial, once it holds at fresh points; or else a point that refutes it."""


def require_exact(value: Value, point: Point) -> Value:
    if not is_exact(value):
        raise InvalidSamples(
            f"f returned a rounded value at {spell(point)}, but the arithmetic is exact. "
            "Compute with int, Fraction or SymPy numbers, or pass backend='numpy'."
        )
    return value


def simple_terms(sequence: list[Value], modulus: int | None, seed: int | None) -> list[tuple[Any, Any]] | None:
    """Each node and its coefficient, unless the sum is of a kind that no polynomial gives."""
    try:
        found = prony(sequence, max_terms=len(sequence) // 2, modulus=modulus, seed=seed)
    except PronyError:
        return None
    if max(found.multiplicities, default=1) > 1:
        return None
    return [(node, coefficient) for (node,), coefficient in zip(found.nodes, found.coefficients)]


def _refusal(witness: Point | None, terms: int, evaluations: int, domain: Domain) -> PronyError:
    flaw = f"it fails at {spell(witness)}" if witness else "its exponents are no integers in range"
    return InconsistentSamples(
        f"a {terms}-term sum fits the scheme's points, but {flaw} ({evaluations} evaluations). "
        f"{_NO_POLYNOMIAL} {domain.remedy}".strip(),
        point=witness,
    )


class _Line:
    """The values on the line, as one rational sequence for each constant such as 1, I or sqrt(2) in them."""

    def __init__(self, oracle: Oracle, domain: Domain, request: Request) -> None:
        self.oracle, self.domain, self.options = oracle, domain, request.options
        self.length = 0
        self.parts: dict[Any, list[Value]] = {}
        self._rng = random.Random(self.options.seed)
        self._residues: dict[Any, list[Any]] = {}
        self._field = self._new_field()

    def _new_field(self) -> PrimeField:
        return PrimeField(self.options.modulus) if self.options.modulus else PrimeField.at_random(self._rng)

    def extend(self, length: int) -> None:
        enforce("evaluations", length, "f would be evaluated {} times")
        steps = range(self.length, length)
        # One batch would build every point first, however soon the values pass the limit on digits.
        for batch in (steps[start : start + 256] for start in range(0, len(steps), 256)):
            points = [self.domain.line_point(k) for k in batch]
            for point, value in zip(points, self.oracle.values(points, ((k,) for k in batch))):
                self._append(require_exact(value, point))

    def _append(self, value: Value) -> None:
        is_sum = isinstance(value, sympy.Expr) and not self.options.modulus
        shares = value.as_coefficients_dict() if is_sum else {sympy.S.One: value}
        for constant in shares:
            self.parts.setdefault(constant, [0] * self.length)
        if len(self.parts) > limit("field_degree"):
            raise InconsistentSamples(
                f"{self.length + 1} values of f hold {len(self.parts)} different constants, but those of a "
                "polynomial hold only its coefficients'. Check f, or raise the limit field_degree."
            )
        for constant, sequence in self.parts.items():
            sequence.append(to_value(shares.get(constant, 0)))
        self.length += 1

    def orders(self) -> list[int]:
        """The length of each part's shortest recurrence, modulo a prime: a lower bound on its terms."""
        try:
            for constant, sequence in self.parts.items():
                known = self._residues.setdefault(constant, [])
                known.extend(self._field.array(field_of(sequence[len(known) :], self.options.modulus)[1]))
        except ZeroDivisionError:  # the random prime divides a denominator
            self._field, self._residues = self._new_field(), {}
            return self.orders()
        return [max(0, self._field.recurrence(known).degree()) for known in self._residues.values()]

    def terms(self, orders: list[int]) -> Terms | None:
        terms: Terms = {}
        for (constant, sequence), order in zip(self.parts.items(), orders):
            if (part := self.domain.line_terms(sequence, order)) is None:
                return None
            for exponent, coefficient in part.items():
                terms[exponent] = terms.get(exponent, 0) + constant * coefficient
        return terms


def on_line(oracle: Oracle, domain: Domain, request: Request) -> SparsePolynomial:
    """Ben-Or and Tiwari's scheme. It stops at the first value that the recurrence so far predicts."""
    line, options, most = _Line(oracle, domain, request), request.options, request.most_terms
    batch = _PARALLEL_BATCH if options.executor else 1
    budget = 2 * most + 1
    length = min(max(2 * (options.terms or 0) + 1, batch), budget)
    tried: list[int] | None = None
    witness: Point | None = None
    while True:
        line.extend(length)
        orders = line.orders()
        order = max(orders)
        if order > most:
            raise request.too_many_terms(oracle.evaluations, _NO_POLYNOMIAL)
        # Two polynomials of r and M terms that agree at r + M points of the line are equal.
        needed = max(2 * order + 1, order + (options.bound or 0))
        if length >= needed and orders != tried:
            tried, witness = orders, None
            if (terms := line.terms(orders)) is not None:
                if isinstance(verdict := domain.checked(terms, oracle), dict):
                    proved = options.bound is not None and domain.separates("line")
                    return polynomial_of(verdict, request, oracle.evaluations, "line", proved=proved)
                witness = verdict
        if length >= budget:
            raise _refusal(witness, order, oracle.evaluations, domain)
        length = min(max(needed, length + batch + (length // 4 if orders == tried else 0)), budget)


@dataclass(frozen=True)
class _OnGrid:
    """β ↦ f(exp(Xβ)), an exponential sum."""

    call: Call
    domain: Domain

    def __call__(self, *index: int) -> Value:
        point = self.domain.grid_point(index)
        value = require_exact(self.call(*point), point)
        if isinstance(value, sympy.Expr) and not any(isinstance(x, sympy.Expr) for x in point):
            # Values like exp(2**k) would each need a far larger field than the last.
            for function in value.atoms(sympy.Function):
                if any(max(abs(x.p), x.q) > 100 for x in function.atoms(sympy.Rational)):
                    raise InvalidSamples(
                        f"the value of f at {spell(point)} holds {function}, so f seems to be no polynomial. "
                        "If that belongs to a coefficient, use scheme='line'."
                    )
        return value


def on_grid(oracle: Oracle, domain: Domain, request: Request) -> SparsePolynomial:
    """The paper's scheme, on as much of the grid as `prony` asks for."""
    options = request.options
    try:
        with own_errors():
            found = prony(
                _OnGrid(oracle.call, domain),
                variables=[sympy.Dummy() for _ in request.variables],
                backend="exact",
                max_terms=options.bound,
                modulus=options.modulus,
                seed=options.seed,
                executor=options.executor,
            )
    except (InconsistentSamples, LimitExceeded) as failure:
        if not str(failure).startswith("no exponential sum"):
            raise
        error = request.too_many_terms(oracle.evaluations + len(failure.samples or ()), _NO_POLYNOMIAL)
        error.samples = failure.samples
        raise error from None
    oracle.other_calls += len(found.samples)
    witness = None
    for terms in domain.grid_readings(found) if max(found.multiplicities, default=1) == 1 else []:
        if isinstance(verdict := domain.checked(terms, oracle), dict):
            proved = found.status == "proved" and domain.separates("grid")
            return polynomial_of(verdict, request, oracle.evaluations, "grid", proved=proved)
        witness = verdict
    error = _refusal(witness, len(found.nodes), oracle.evaluations, domain)
    error.samples = found.samples
    raise error


def exact_values(oracle: Oracle, points: Sequence[Point]) -> list[Value]:
    return list(map(require_exact, oracle.values(points), points))
