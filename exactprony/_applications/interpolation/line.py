"""Ben-Or and Tiwari's scheme: the values at the powers of one point are an exponential sum in one variable."""

from __future__ import annotations

import random
from collections.abc import Iterable
from fractions import Fraction

import sympy

from ..._arithmetic.exact.construction import field_of
from ..._arithmetic.exact.prime_field import PrimeField
from ..._base.limits import enforce, exceeded, limit
from ..._base.values import Value, to_value
from ..._samples.grid import Point
from ..numbers import enforce_total_digits
from .domain import NO_POLYNOMIAL, Domain, Terms, no_polynomial, require_exact
from .oracle import Oracle
from .recurrence import Recurrence
from .request import Interpolant, Request

_PARALLEL_BATCH = 16  # values asked of an executor at once, though one more might have been enough
_LONGEST_BATCH = 256  # points are built a batch at a time, since the values may soon pass the limit on digits


class Line:
    """The values on the line, also split into one rational sequence for each constant such as 1, I or sqrt(2)."""

    def __init__(self, oracle: Oracle, domain: Domain, request: Request) -> None:
        self.oracle, self.domain, self.modulus = oracle, domain, request.options.modulus
        self.values: list[Value] = []
        self.parts: dict[sympy.Expr, list[Value]] = {}
        self._rng = random.Random(request.options.seed)
        self._restart()

    def _restart(self) -> None:
        self._field = PrimeField(self.modulus) if self.modulus else PrimeField.at_random(self._rng)
        self._recurrences: dict[sympy.Expr, Recurrence] = {}

    @property
    def is_tangled(self) -> bool:
        """Whether the values hold more constants than the coefficients of one polynomial plausibly do."""
        return len(self.parts) > limit("field_degree")

    def extend(self, length: int) -> None:
        enforce("evaluations", length, "f would be evaluated {} times")
        while len(self.values) < length and not self.is_tangled:
            steps = range(len(self.values), min(length, len(self.values) + _LONGEST_BATCH))
            points = [self.domain.line_point(k) for k in steps]
            for point, value in zip(points, self.oracle.values(points, ((k,) for k in steps))):
                self._append(require_exact(value, point))

    def _append(self, value: Value) -> None:
        shares = {sympy.S.One: value}
        if isinstance(value, sympy.Expr) and not self.modulus:
            shares = {constant: to_value(share) for constant, share in value.as_coefficients_dict().items()}
        for constant in shares:
            if constant not in self.parts:
                self.parts[constant] = [0] * len(self.values)
        for constant, sequence in self.parts.items():
            sequence.append(shares.get(constant, 0))
        self.values.append(value)

    def orders(self) -> list[int]:
        """The order of each part's recurrence modulo a prime.

        A polynomial's nodes are units modulo any large prime, so no prime makes this more than its terms.
        """
        for constant, sequence in self.parts.items():
            if constant not in self._recurrences:
                self._recurrences[constant] = Recurrence(self._field)
            recurrence, prime = self._recurrences[constant], self._field.characteristic
            new = sequence[recurrence.length :]
            if not self.modulus and any(x.denominator % prime == 0 for x in new):
                self._restart()
                return self.orders()
            for x in new:
                recurrence.append(self._field(x) if isinstance(x, int) else field_of([x], prime)[1][0])
        return [self._recurrences[constant].order for constant in self.parts]

    def by_parts(self, orders: list[int]) -> Terms | None:
        terms: Terms = {}
        for (constant, sequence), order in zip(self.parts.items(), orders):
            if (part := self.domain.line_terms(sequence, order, self.oracle)) is None:
                return None
            for exponent, coefficient in part.items():
                terms[exponent] = terms.get(exponent, 0) + constant * coefficient
        return terms

    def afford_proof(self, length: int) -> None:
        """Values grow along the line, so a generous bound may ask for far more digits than the answer did."""
        enforce("evaluations", length, "f would be evaluated {} times")
        if self.modulus:
            return
        last = [*self.domain.line_point(len(self.values) - 1), *(part[-1] for part in self.parts.values())]
        total = _digits(last) / len(self.values) * length**2 / 2
        enforce_total_digits(total, f"a proof takes {length:,} values (fewer under a lower max_terms=) of")


def _digits(numbers: Iterable[int | Fraction]) -> float:
    return sum(x.numerator.bit_length() + x.denominator.bit_length() for x in numbers) * 0.3


def on_line(oracle: Oracle, domain: Domain, request: Request) -> Interpolant:
    """Stop at the first value that the recurrence so far predicts, if its polynomial holds at fresh points."""
    line, options, most = Line(oracle, domain, request), request.options, request.most_terms
    batch, budget = _PARALLEL_BATCH if options.executor else 1, 2 * most + 1
    length = min(max(2 * (options.terms or 0) + 1, batch), budget)
    tried: list[int] | None = None
    verdict: Terms | Point | None = None
    while True:
        line.extend(length)
        orders = line.orders()
        if max(orders) > most or line.is_tangled:
            break
        needed = 2 * max(orders) + 1
        if length >= needed and (orders != tried or isinstance(verdict, dict)):
            tried, terms = orders, line.by_parts(orders)
            verdict = None if terms is None else domain.checked(terms, oracle)
            if isinstance(verdict, dict):
                # Two polynomials of r and M terms that agree at r + M points of the line are equal.
                # Zero costs one value, so it is held to that test even without a bound.
                needed = min(len(verdict), most) + most if options.bound is not None or not verdict else 0
                if length >= needed:
                    return Interpolant(verdict, "line", options.bound is not None and domain.separates("line"))
                line.afford_proof(needed)
                length = needed
                continue
        if length >= budget:
            break
        length = min(max(needed, length + batch + (length // 4 if orders == tried else 0)), budget)
    return _last_resort(line, orders, verdict if isinstance(verdict, tuple) else None, request)


def _last_resort(line: Line, orders: list[int], witness: Point | None, request: Request) -> Interpolant:
    """Refuse only what fails in the values' own field: a prime may hide terms, and constants may be related."""
    oracle, domain, order = line.oracle, line.domain, max(orders)
    if not line.modulus and (len(orders) > 1 or order <= request.most_terms):
        terms = domain.line_terms(line.values, 0, oracle)
        if terms is not None:
            if isinstance(verdict := domain.checked(terms, oracle), dict):
                enough = request.options.bound is not None and len(line.values) >= len(verdict) + request.most_terms
                return Interpolant(verdict, "line", enough and domain.separates("line"))
            witness = verdict
    if line.is_tangled:
        raise exceeded(
            "field_degree",
            f"{len(line.values)} values of f hold {len(line.parts)} different constants, but those of a polynomial "
            "hold only its coefficients' (check that f is one)",
        )
    if order > request.most_terms:
        raise request.too_many_terms(oracle.evaluations, NO_POLYNOMIAL)
    raise no_polynomial(witness, order, oracle.evaluations, domain)
