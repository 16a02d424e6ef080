"""The parts of an answer that summaries and explanations share: its terms, its formula and its standing."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import sympy

from .._base.precision import bits_for, working_bits
from .._formulas.formula import Term, coefficient, is_implicit, real_form, summand
from .._samples.grid import Grid
from .._solvers.exact.exact_sum import ExactSum
from .._solvers.sums import Spectrum
from . import plain
from .decimals import approximation, magnitude, rounded_float
from .document import Block, Equations, Inline, Paragraph, Table, counted, elided, say, shown
from .notation import ABOUT, DOTS, ZERO, Math, Notation, bracketed, decimal, joined, point, signed, spaced
from .notation import math as notated
from .order import ordered_terms
from .records import Solved

LEAST_DIGITS = 3  # with fewer, terms could not be told apart
_STATUS = {
    "proved": "no other sum within the given bound fits the %s",
    "checked": "fits all %s, with some to spare",
    "unchecked": "fits the %s, but none is left to test it",
    "fitted": "a least-squares fit that misses the %s by more than their rounding",
}


def terms_in_indices(result: Solved) -> list[Term]:
    """The terms as functions of the multi-index α, not of x."""
    found: Any = result.sum
    grid = Grid.of(found.grid.dim)
    if found.grid != grid and isinstance(found, ExactSum):
        found = ExactSum(found.backend, found.orbits, grid)
    elif found.grid != grid:
        found = type(found)(found.model, found.backend, grid, found.observations)
    return list(found.terms())


def cut_decided(spectrum: Spectrum) -> bool:
    """Whether the rank is the count above the threshold, and not one that a bound or the fit imposed."""
    return spectrum.rank == sum(log > spectrum.threshold for log in spectrum.logs)


class Answer:
    """A result's numbers for display: inexact ones to their correct digits, but `most_digits` at most."""

    def __init__(self, result: Solved, most_digits: float = math.inf, longest: float = math.inf):
        self.result, self.found, self.exact = result, result.sum, result.exact
        self._most_digits = most_digits
        self._correct_in_nodes = -self.found.node_error * math.log10(2)
        self.digits = 10 if self.exact else self._within_bounds(result.digits)
        self.node_digits = 10 if self.exact else self._within_bounds(self._correct_in_nodes)
        self.notation = Notation(int(min(self.digits, most_digits)), longest, result.variables)
        self.variables = [self.notation.expression(x) for x in result.variables]

    def _within_bounds(self, digits: float) -> int:
        return int(min(max(digits, LEAST_DIGITS), self._most_digits))

    def _frequency_digits(self, frequency: Any, axis: int) -> int:
        """A node's relative error is the absolute error of ω·step. Zero digits: ω may well be 0."""
        step = self.found.grid.step[axis]
        digits = self._correct_in_nodes + magnitude(frequency) + magnitude(step)
        if digits < 0 and self._correct_in_nodes >= LEAST_DIGITS:
            return 0
        return self._within_bounds(min(digits, self._correct_in_nodes))

    def node(self, place: int) -> list[Math]:
        node = self.result.sum.nodes[place]
        return [self.notation.value(z) if self.exact else decimal(z, self.node_digits, True) for z in node]

    def _frequency(self, frequency: Any, axis: int) -> Inline:
        if frequency is None:
            return "none"
        if self.exact:
            return self.notation.value(frequency)
        digits = self._frequency_digits(frequency, axis)
        return decimal(frequency, digits, True) if digits else ZERO

    def _coefficient(self, place: int) -> Math:
        if self.exact:
            return self.notation.value(self.result.coefficients[place])
        if self.result.sum.multiplicities[place] == 1:
            return decimal(self.result.coefficients[place], self.digits, True)
        return self.notation.value(coefficient(self._rounded(self.found.terms()[place]), self.result.variables))

    def table(self, most_rows: float = math.inf, frequencies: bool = True) -> Table:
        result = self.result
        frequencies = frequencies and not result.modulus
        multiple = max(result.sum.multiplicities) > 1

        def titles(word: str) -> list[str]:
            return [word] if len(self.variables) == 1 else [f"{word} {x.text}" for x in self.variables]

        def row(place: int) -> list[Inline]:
            cells: list[Inline] = [str(place + 1), *self.node(place)]
            if frequencies:
                cells += [self._frequency(w, axis) for axis, w in enumerate(result.sum.frequencies[place])]
            return [*cells, self._coefficient(place), *[str(result.sum.multiplicities[place])] * multiple]

        head = ["term", *titles("node"), *titles("frequency") * frequencies, "coefficient"]
        return Table(head + ["multiplicity"] * multiple, list(elided(len(result.sum.nodes), most_rows, row)))

    def narrow_table(self, most_rows: float = math.inf) -> Table:
        """A frequency is only the logarithm of its node, so it gives way if there is no room."""
        if not self.exact:
            return self.table(most_rows, frequencies=most_rows == math.inf or len(self.variables) <= 3)
        if len(self.result.sum.nodes) <= 40 and plain.fits(table := self.table(most_rows)):
            return table
        return self.table(most_rows, frequencies=False)

    def _rounded(self, term: Term) -> Term:
        def frequency(axis: int, w: Any) -> Any:
            digits = 0 if w is None else self._frequency_digits(w, axis)
            return rounded_float(w, digits) if digits else w and sympy.S.Zero

        # At a multiple node, only the largest amplitude has all the digits.
        sizes = {order: magnitude(c) for order, c in term.amplitudes.items()}
        floor = max(sizes.values()) - self.digits
        amplitudes = {
            order: rounded_float(c, max(1, round(sizes[order] - floor))) if sizes[order] > floor else 0 * c
            for order, c in term.amplitudes.items()
        }
        frequencies = tuple(frequency(*pair) for pair in enumerate(term.frequency or ()))
        return replace(term, amplitudes=amplitudes, frequency=frequencies)

    def _summands(self, real: bool) -> Sequence[Any]:
        """In the order of the table, where terms stand alone."""
        result, found = self.result, self.found
        if self.exact:
            implicit = any(is_implicit(z) or z.is_Function for node in result.sum.nodes for z in node)
            if real or implicit:
                return [result.sum.expression(result.variables, real)]
            return [summand(term, result.variables) for term in found.terms()]
        terms = list(map(self._rounded, found.terms()))
        if not real:
            return [summand(term, result.variables) for term in terms]
        with working_bits(bits_for(self.node_digits) + found.backend.bits):
            places = [[(z.real, z.imag) for z in node] for node in result.sum.nodes]
            return [real_form(terms, places, result.variables, found.model.partners is not None)]  # type: ignore[attr-defined]

    def function(self) -> Math:
        return notated("f") + bracketed(joined(self.variables))

    def formula(self, real: bool = False, longest: float = math.inf) -> list[Math] | None:
        """The right side in pieces, or None if it has more than `longest` characters."""
        if (len(self.result.sum.nodes) * (5 if self.exact else 2 * self.digits)) > longest:
            return None
        if longest < math.inf and self.exact and sum(map(is_implicit, sum(self.result.sum.nodes, ()))) > 24:
            return None
        digits = max(self.notation.digits, 0 if self.exact else self.node_digits)
        notation = Notation(digits, math.inf, self.result.variables)
        totals, pieces = self._summands(real), []
        if rough := real and longest < math.inf and any(map(is_implicit, totals)):
            # The moduli and angles of implicit roots fill a page and tell a reader nothing.
            roots = set().union(*(total.atoms(sympy.CRootOf) for total in totals))
            floats = {root: approximation(root, 60) for root in roots}
            pi = {sympy.pi: approximation(sympy.pi, 60)}
            totals = [total.xreplace(floats).xreplace(pi).evalf(30) for total in totals]
            self.notation.shortened = True
        for total in totals:
            parts = ordered_terms(total, self.result.variables)
            pieces += [notation.expression(part) for part in parts if part != 0]
            if sum(len(piece.text) for piece in pieces) > longest:
                return None
        pieces = signed(pieces)
        if rough:
            pieces[0] = ABOUT + pieces[0]
        if self.result.modulus:
            prime = notation.value(self.result.modulus)
            pieces.append(Math(f"(mod {prime.text})", rf"\pmod{{{prime.latex}}}"))
        return pieces

    def equation(self, real: bool, longest: float) -> Block:
        if pieces := self.formula(real, longest):
            return Equations([(self.function(), pieces)])
        if self.result.modulus:
            return say("The sum of these terms is too long to write out.")
        if len(self.variables) == 1:
            return say("%s is the sum of coefficient * exp(frequency * %s).", self.function(), *self.variables)
        return say("%s is the sum of coefficient * exp(sum of frequency * variable).", self.function())

    def minimal_polynomials(self) -> Iterator[Paragraph]:
        """What the rounded nodes of an exact result are."""
        roots = (z for node in self.result.sum.nodes for z in node if isinstance(z, sympy.CRootOf))
        for polynomial in list(dict.fromkeys(root.poly for root in roots))[:3] if self.exact else ():
            spelled = spaced(Notation(6, 30).polynomial(polynomial, [notated("z")]))
            role = "nodes" if len(self.variables) == 1 else "coordinates of nodes"
            yield say("All roots of %s are %s.", spelled, role)

    def remarks(self) -> Iterator[Paragraph]:
        """What a reader must know besides the terms."""
        result, samples = self.result, self.result.samples
        for x, name in zip(self.variables, samples.names or ()):
            if name and name != x.text:
                yield say("%s is the column '%s'.", x, name)
        if self.exact and result.outcome.status == "unchecked" and len(result.sum.nodes) > 5:
            yield say("If the values are measured or counted, give their noise or the number of terms.")
        brief = Notation(6, 200)
        if conditions := result.outcome.conditions:
            listed = (DOTS if k is None else brief.value(conditions[k]) for k in shown(len(conditions), 12))
            yield Paragraph(["Assumed to be nonzero:", *_listed(list(listed))])
        if missing := samples.missing:
            points = [DOTS if k is None else point(list(map(brief.value, missing[k]))) for k in shown(len(missing), 6)]
            yield Paragraph([f"Left out: {counted(len(missing), 'empty cell')}, at", *_listed(points)])

    def status(self) -> Paragraph:
        result = self.result
        meaning = _STATUS[result.outcome.status] % counted(len(result.samples), "sample")
        if result.modulus:
            return say("Status: %s (%s). Exact modulo %s.", result.outcome.status, meaning, self._prime())
        if self.exact:
            return say("Status: %s (%s). Exact.", result.outcome.status, meaning)
        accuracy = f"about {result.digits:.1f} correct digits"
        if result.digits < LEAST_DIGITS:
            accuracy += f" in the worst node or coefficient, though {LEAST_DIGITS} are shown"
        return say(
            "Status: %s (%s). Back end %s: %slargest residual %s.",
            *(
                result.outcome.status,
                meaning,
                result.sum.backend.name,
                f"{accuracy}; " * bool(result.sum.multiplicities),
            ),
            decimal(result.outcome.residual, 2),
        )

    def _prime(self) -> Math:
        return self.notation.value(self.result.modulus)


def _listed(items: Sequence[Math]) -> list[Inline]:
    parts: list[Inline] = [part for item in items for part in (" ", item, ",")]
    return [*parts[:-1], "."]
