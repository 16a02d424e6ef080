"""A result's terms, each number with the digits that it deserves."""

from __future__ import annotations

import math
from dataclasses import replace

import sympy

from .._base.lazy import cached_property
from .._base.values import Value
from .._formulas.formula import Term, coefficient
from .._theory.perturbation import Spectrum
from . import plain
from .decimals import magnitude, rounded_float
from .document import Inline, Table, elided
from .glossary import Glossary
from .notation import ZERO, Math, Notation, decimal
from .records import Solved

LEAST_DIGITS = 3  # with fewer, terms could not be told apart
_EXACT_DIGITS = 10  # of an exact number that is too long or has no short name
_MOST_WITH_FREQUENCIES = 40  # exact terms


def cut_decided(spectrum: Spectrum) -> bool:
    """Whether the rank is the count above the threshold, and not one that a bound or the fit imposed."""
    return spectrum.rank == sum(log > spectrum.threshold for log in spectrum.logs)


class Answer:
    """Inexact numbers get their correct digits, but `most_digits` at most. Exact ones get `longest` characters."""

    def __init__(
        self, solved: Solved, most_digits: float = math.inf, longest: float = math.inf, glossary: Glossary | None = None
    ) -> None:
        self.solved, self.found, self.exact = solved, solved.sum, solved.sum.exact
        self._most_digits = most_digits
        self._correct_in_nodes = -self.found.node_error * math.log10(2)
        self.digits = _EXACT_DIGITS if self.exact else self._within_bounds(self.found.digits)
        self.node_digits = _EXACT_DIGITS if self.exact else self._within_bounds(self._correct_in_nodes)
        self.glossary = glossary or Glossary([x.name for x in (*solved.variables, *self.found.parameters)])
        self.notation = Notation(int(min(self.digits, most_digits)), longest, solved.variables, self.glossary)
        self.variables = list(map(self.notation.expression, solved.variables))
        # Under bounds on the errors, only correct digits are shown. Else each number goes down to its own deviation.
        self._deviations = solved.measured.uncertainties if solved.measured and not solved.outcome.bounded else None

    @property
    def formula_digits(self) -> int:
        """Enough for every number of a formula, whose terms are rounded beforehand."""
        if self.exact:
            return self.notation.digits
        places = range(len(self.found.multiplicities) if self._deviations else 0)
        own = [self._frequency_digits(place, axis) for place in places for axis in range(len(self.variables))]
        return max(self.digits, self.node_digits, *own, *map(self._coefficient_digits, places))

    def _within_bounds(self, digits: float) -> int:
        return int(min(max(digits, LEAST_DIGITS), self._most_digits))

    def _down_to(self, number: Value, deviation: Value) -> int:
        """The digits that end at the deviation's first. A weak term then costs the strong ones none."""
        size, error = magnitude(number), magnitude(deviation)
        return (
            self._within_bounds(math.floor(size) - math.floor(error) + 1)
            if math.isfinite(size + error)
            else self.digits
        )

    def _frequency_digits(self, place: int, axis: int) -> int:
        """A node's relative error is the absolute error of ω·step. Zero digits: ω may well be 0."""
        frequency = self.found.frequencies[place][axis]
        if frequency is None:
            return 0
        digits = self._correct_in_nodes + magnitude(frequency) + magnitude(self.found.grid.step[axis])
        if self._deviations:
            deviation = self._deviations.frequencies[place][axis]
            if magnitude(frequency) > magnitude(deviation) or digits >= 0:
                return self._down_to(frequency, deviation)
        if digits < 0 and self._correct_in_nodes >= LEAST_DIGITS:
            return 0
        return self._within_bounds(min(digits, self._correct_in_nodes))

    def _coefficient_digits(self, place: int) -> int:
        if self._deviations and self.found.multiplicities[place] == 1:
            return self._down_to(self._coefficients[place], self._deviations.coefficients[place])
        return self.digits

    @cached_property
    def _coefficients(self) -> tuple[Value, ...]:
        return self.found.coefficients(self.solved.variables)

    @cached_property
    def _terms(self) -> list[Term]:
        return self.found.terms()

    def node(self, place: int) -> list[Math]:
        node = self.found.nodes[place]
        if self.exact:
            return list(map(self.notation.value, node))
        if self._deviations:
            return [decimal(z, self._down_to(z, d), True) for z, d in zip(node, self._deviations.nodes[place])]
        return [decimal(z, self.node_digits, True) for z in node]

    def _frequency(self, place: int, axis: int) -> Inline:
        if (frequency := self.found.frequencies[place][axis]) is None:
            return "none"
        if self.exact:
            return self.notation.value(frequency)
        digits = self._frequency_digits(place, axis)
        return decimal(frequency, digits, True) if digits else ZERO

    def _coefficient(self, place: int) -> Math:
        if self.exact:
            return self.notation.value(self._coefficients[place])
        if self.found.multiplicities[place] == 1:
            return decimal(self._coefficients[place], self._coefficient_digits(place), True)
        return self.notation.value(coefficient(self.rounded_term(place), self.solved.variables))

    def titles(self, word: str) -> list[Inline]:
        """The heads of a column for each variable."""
        return [word] if len(self.variables) == 1 else [f"{word} {x.text}" for x in self.variables]

    def table(self, most_rows: float = math.inf, frequencies: bool = True) -> Table:
        multiplicities = self.found.multiplicities
        axes = range(len(self.variables) if frequencies and not self.found.modulus else 0)
        multiple = max(multiplicities) > 1

        def row(place: int) -> list[Inline]:
            cells: list[Inline] = [str(place + 1), *self.node(place), *(self._frequency(place, axis) for axis in axes)]
            return [*cells, self._coefficient(place), *[str(multiplicities[place])] * multiple]

        head = ["term", *self.titles("node"), *self.titles("frequency") * bool(axes), "coefficient"]
        return Table([*head, *["multiplicity"] * multiple], list(elided(len(multiplicities), most_rows, row)))

    def narrow_table(self, most_rows: float = math.inf) -> Table:
        """A frequency is only the logarithm of its node, so it gives way if there is no room."""
        if not self.exact:
            return self.table(most_rows, frequencies=most_rows == math.inf or len(self.variables) <= 3)
        if (
            len(self.found.multiplicities) > _MOST_WITH_FREQUENCIES
            or self.found.modulus
            or not self._has_short_frequencies
        ):
            return self.table(most_rows, frequencies=False)
        return table if plain.fits(table := self.table(most_rows)) else self.table(most_rows, frequencies=False)

    @property
    def _has_short_frequencies(self) -> bool:
        """Whether the table with frequencies can be tried without giving names that may never be shown."""
        symbolic = (w for row in self.found.frequencies for w in row if w is not None and not w.is_number)
        return all(self.glossary.fits(w, min(self.notation.longest, plain.WIDTH)) for w in symbolic)

    def rounded_term(self, place: int) -> Term:
        """An inexact term with the digits that the table shows."""
        term, digits = self._terms[place], self._coefficient_digits(place)

        def frequency(axis: int, w: sympy.Expr | None) -> sympy.Expr | None:
            kept = self._frequency_digits(place, axis)
            return rounded_float(w, kept) if kept else w and sympy.S.Zero

        # At a multiple node, only the largest amplitude has all the digits.
        sizes = {order: magnitude(c) for order, c in term.amplitudes.items()}
        floor = max(sizes.values()) - digits
        amplitudes = {
            order: rounded_float(c, max(1, round(sizes[order] - floor))) if sizes[order] > floor else 0 * c
            for order, c in term.amplitudes.items()
        }
        frequencies = tuple(frequency(*pair) for pair in enumerate(term.frequency or ()))
        return replace(term, amplitudes=amplitudes, frequency=frequencies)
