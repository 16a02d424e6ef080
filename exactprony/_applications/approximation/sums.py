"""Exponential sums on 0 ≤ t ≤ 1, and the functions that span them and their derivatives by the rates."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import flint
import numpy as np
from flint import acb, arb

from .numbers import Floats, Machine, Number, from_rows

_STRIDE = 0.5  # of the distance to the next rate: neighbours that move towards each other do not cross


def anchor(rate: Number) -> int:
    """The end where a term is largest. It is written as weight·exp(rate·(t − anchor)), so the weight is its size."""
    return int(rate.real.mid() > 0)


def steepness(rate: Number) -> arb:
    """The reciprocal of the length over which a term is not negligible."""
    return max(arb(1), abs(rate.real).mid())


def _exponentials(rate: Number, offsets: Sequence[arb]) -> list[Number]:
    # Entries far below the precision are zero, since FLINT's products slow down on a wide range of exponents.
    reach, zero = (flint.ctx.prec / steepness(rate)).mid(), type(rate)(0)
    return [(rate * offset).exp() if abs(offset) < reach else zero for offset in offsets]


@dataclass(frozen=True)
class Rates:
    """The rates of a sum. In a real sum, a complex rate stands for a conjugate pair and counts twice."""

    values: tuple[Number, ...]
    real: bool

    @classmethod
    def of(cls, rates: Iterable[Number | complex], real: bool) -> Rates:
        """From all rates. For a real sum, a rate is real if no other lies nearer to its conjugate."""
        numbers = [acb(rate).mid() for rate in rates]
        if not real:
            return cls(tuple(numbers), real)
        kept: list[Number] = []
        while numbers:
            rate = numbers.pop()
            partner = min([rate, *numbers], key=lambda other: abs(other - rate.conjugate()).mid())
            if partner is rate:
                kept.append(rate.real)
            else:
                numbers.remove(partner)
                kept.append(rate)
        return cls(tuple(kept), real)

    def __len__(self) -> int:
        return len(self.values) + sum(map(self.is_pair, self.values))

    def is_pair(self, rate: Number) -> bool:
        return self.real and isinstance(rate, acb)

    @property
    def all_real(self) -> bool:
        return self.real and len(self) == len(self.values)

    def listed(self) -> list[Number]:
        """All rates, with both members of each pair."""
        return [*self.values, *(rate.conjugate() for rate in self.values if self.is_pair(rate))]

    def basis(self, points: Sequence[arb], *, slopes: bool = False) -> list[list[Number]]:
        """The terms' values, a row for each; with `slopes`, followed by their derivatives by the rates.

        A pair gives two real rows, so that the weight u + iv means Re((u + iv)·exp(...)).
        """
        offsets = (points, [(point - 1).mid() for point in points])
        rows: list[list[Number]] = []
        derivatives: list[list[Number]] = []
        for rate in self.values:
            own, factor = offsets[anchor(rate)], steepness(rate)
            values = _exponentials(rate, own)
            rows += self._parts(rate, values)
            if slopes:
                derivatives += self._parts(rate, [value * offset * factor for value, offset in zip(values, own)])
        return rows + derivatives

    def _parts(self, rate: Number, values: list[Number]) -> list[list[Number]]:
        return [[z.real for z in values], [-z.imag for z in values]] if self.is_pair(rate) else [values]

    def gathered(self, multipliers: Sequence[Number]) -> tuple[Number, ...]:
        """One number for each of `values`, from the multipliers of the rows of `basis`."""
        rest = iter(multipliers)
        return tuple(acb(next(rest), next(rest)) if self.is_pair(rate) else next(rest) for rate in self.values)

    def moved(self, weights: Sequence[Number], slopes: Sequence[Number]) -> tuple[Rates, float]:
        """Newton's step from the multipliers of a fit by terms and derivatives, and its length in rate distances.

        A long step is cut short. Rates change by factors where they can, since they spread over decades.
        """
        changes = [
            (slope * steepness(rate) / weight).mid() if weight != 0 else weight
            for rate, weight, slope in zip(self.values, self.gathered(weights), self.gathered(slopes))
        ]
        length = max(float(abs(change) / room) for change, room in zip(changes, self._distances()))
        share = _STRIDE / length if length > _STRIDE else 1
        values = (
            rate * (share * change / rate).exp() if abs(share * change) < abs(rate) / 2 else rate + share * change
            for rate, change in zip(self.values, changes)
        )
        return Rates(tuple(rate.mid() for rate in values), self.real), length

    def _distances(self) -> list[arb]:
        """From each rate to the next, or the change that alters its term altogether if that is less."""
        listed = self.listed()
        return [
            min([2 * steepness(rate), *(abs(rate - other).mid() for other in listed if other is not rate)])
            for rate in self.values
        ]

    @property
    def half_waves(self) -> float:
        """How often the most oscillating term changes its sign before it has faded."""
        fading = 8  # time constants
        turns = (float(abs(rate.imag)) * min(1, fading / float(steepness(rate))) for rate in self.values)
        return max(turns, default=0) / math.pi


@dataclass(frozen=True)
class Sum:
    """Σ weight·exp(rate·(t − anchor)), or its real part. `multipliers` belong to the rows of `rates.basis`."""

    rates: Rates
    multipliers: tuple[Number, ...]

    @property
    def terms(self) -> list[tuple[Number, Number]]:
        """Pairs (rate, weight)."""
        return list(zip(self.rates.values, self.rates.gathered(self.multipliers)))

    def __call__(self, points: Sequence[arb]) -> list[Number]:
        if not self.multipliers:
            return [arb(0)] * len(points)
        real = self.rates.real
        return list((from_rows([self.multipliers], real) * from_rows(self.rates.basis(points), real)).entries())

    def in_floats(self, points: Floats, exponent: int) -> tuple[Machine, float]:
        """The values over 2**exponent in float64, and a bound on their rounding errors."""
        values, rounding = np.zeros(len(points), complex), 0.0
        with np.errstate(all="ignore"):
            for rate, weight in self.terms:
                factor, end = complex(weight * arb(2) ** -exponent), anchor(rate)
                values += factor * np.exp(complex(rate) * (points - end))
                rounding += abs(factor) * (len(self.rates) + float(abs(rate) / (1 if end else steepness(rate))))
        return values.real if self.rates.real else values, rounding * 2.0**-52
