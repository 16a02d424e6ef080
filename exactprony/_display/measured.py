"""What measured samples add to a result: the noise level, the uncertainties, and the modes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from .._base.values import Value
from .._solvers.inexact.measured import Mode
from .answer import Answer
from .decimals import magnitude
from .document import Block, Inline, Paragraph, Table, elided, say, shown
from .notation import DOTS_DOWN, Math, bracketed, decimal
from .notation import math as notated
from .records import Solved

MODE_FIELDS = ("frequency", "decay", "damping_ratio", "amplitude", "phase")
_MODE_DIGITS = 6  # where no deviation says how many
_MOST_MODE_DIGITS = 8  # five such columns fit a line
_SOURCES = {"sigma": "as given", "noise": "from the bound that was given", "estimated": "estimated from the residual"}


def _deviation(size: Value | None) -> Inline:
    if size is None or size != size:
        return "-"
    return "unbounded" if size == math.inf else decimal(size, 2, True)


def _with_deviation(number: Value, deviation: Value | None) -> Inline:
    """Down to the second digit of its deviation."""
    if number != number or number == math.inf:
        return "infinite" if number == math.inf else "-"
    if deviation is None or not 0 < deviation < math.inf or not number:
        return decimal(number, _MODE_DIGITS)
    digits = math.floor(magnitude(number)) - math.floor(magnitude(deviation)) + 2
    return decimal(number, min(max(digits, 1), _MOST_MODE_DIGITS), True)


def _plus_or_minus(size: Value | None) -> Inline:
    spelled = _deviation(size) if size != 0 else ""  # 0 by its nature, as the phase of a real decay is
    return Math("+/- ", r"\pm ") + spelled if isinstance(spelled, Math) else spelled


def _wave(x: Math, real: bool) -> Math:
    def word(name: str) -> Math:
        return Math(name, rf"\mathit{{{name}}}")

    times = Math("*", r" \cdot ")
    angle = bracketed(
        Math("2*pi", r"2\pi") + times + word("frequency") + times + x + Math(" + ", " + ") + word("phase")
    )
    envelope = word("amplitude") + times + notated("exp(-") + word("decay") + times + x + notated(")")
    return envelope + times + (notated("cos") + angle if real else Math("exp(I*", r"\exp(i") + angle + notated(")"))


def modes(
    rows: Sequence[Mode], deviations: Sequence[Mode] | None, x: Math, real: bool, most_rows: float = math.inf
) -> Iterator[Block]:
    if not rows:
        yield say("There are no modes.")
        return
    below = ", with one standard deviation below each number" * bool(deviations)
    yield say(f"Modes, each %s{below}:", _wave(x, real))
    table: list[Sequence[Inline]] = []
    for place in shown(len(rows), most_rows):
        if place is None:
            table.append([DOTS_DOWN] * (len(MODE_FIELDS) + 1))
            continue
        errors = [getattr(deviations[place], name) if deviations else None for name in MODE_FIELDS]
        numbers = (getattr(rows[place], name) for name in MODE_FIELDS)
        table.append([str(place + 1), *map(_with_deviation, numbers, errors)])
        table += [["", *map(_plus_or_minus, errors)]] if deviations else []
    yield Table(["mode", *(name.replace("_", " ") for name in MODE_FIELDS)], table)


def has_modes(solved: Solved) -> bool:
    """A multiple node is no damped wave."""
    return len(solved.variables) == 1 and set(solved.sum.multiplicities) <= {1}


def uncertainties(answer: Answer, most_rows: float = math.inf) -> Iterator[Block]:
    """The noise level, and the standard deviations of the terms and of the modes."""
    found = answer.solved.measured
    if not (found and found.problem and (deviations := found.uncertainties)):
        return

    def row(place: int) -> list[Inline]:
        of_coefficient = deviations.coefficients[place]
        if isinstance(of_coefficient, dict):  # one for each amplitude of a multiple node
            of_coefficient = max(of_coefficient.values())
        sizes = (*deviations.nodes[place], *deviations.frequencies[place], of_coefficient)
        return [str(place + 1), *map(_plus_or_minus, sizes)]

    source = _SOURCES[found.problem.kind]
    level = say(f"The noise level %s is %s, {source}.", Math("sigma", r"\sigma"), decimal(found.sigma, 3))
    if not found.multiplicities:
        yield level
        return
    yield Paragraph([*level.parts, " One standard deviation of each number is:"])
    head = ["term", *answer.titles("node"), *answer.titles("frequency"), "coefficient"]
    yield Table(head, list(elided(len(found.multiplicities), most_rows, row)))
    if has_modes(answer.solved):
        yield from modes(found.modes, deviations.modes, answer.variables[0], found.is_real, most_rows)
