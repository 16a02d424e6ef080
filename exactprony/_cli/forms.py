"""The further forms of a result that flags ask for."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from dataclasses import dataclass

import sympy

from .._display.algebra import definition, recurrences
from .._display.answer import LEAST_DIGITS
from .._display.document import Block, Equations, say
from .._display.notation import spaced
from .._public.reconstruction import Reconstruction, solved
from .._public.reconstruction_symbols import series_symbols
from .records import Record, spelled

_EXACT_DIGITS = 10  # unused by exact forms, but a notation needs some


@dataclass(frozen=True)
class Forms:
    """None where a form was not asked for. `series` are the variables of the generating function."""

    result: Reconstruction
    function: sympy.Expr
    series: tuple[sympy.Symbol, ...]
    recurrences: tuple[sympy.Eq, ...] | None
    generating_function: sympy.Expr | None
    piecewise: sympy.Expr | None

    @classmethod
    def of(cls, result: Reconstruction, arguments: Namespace) -> Forms:
        f, x = sympy.Function("f"), result.variables
        series = series_symbols(solved(result), ()) if arguments.generating_function else ()
        return cls(
            result,
            f(*x),
            series,
            result.recurrences(f, *x) if arguments.recurrences else None,
            result.generating_function(*series) if series else None,
            result.as_piecewise(*x) if arguments.piecewise else None,
        )

    def record(self) -> Record:
        record: Record = {}
        if self.recurrences is not None:
            record["recurrences"] = list(map(spelled, self.recurrences))
        if self.generating_function is not None:
            record["generating_function"] = spelled(self.generating_function)
            record["generating_variables"] = list(map(spelled, self.series))
        if self.piecewise is not None:
            record["piecewise"] = spelled(self.piecewise)
        return record

    @property
    def _digits(self) -> int:
        return _EXACT_DIGITS if self.result.backend == "exact" else int(max(self.result.digits, LEAST_DIGITS))

    def _sections(self) -> Iterator[tuple[str, Equations]]:
        modulo = ", modulo the prime" * bool(self.result.modulus)
        if self.piecewise is not None:
            yield "By residue class:", definition(self.function, self.piecewise, self._digits)
        if self.recurrences:
            title = f"Recurrence{'s' * (len(self.recurrences) > 1)}{modulo}:"
            yield title, recurrences(self.recurrences, self._digits)
        if self.generating_function is not None:
            title = f"Generating function of the values on the grid, counted from its origin{modulo}:"
            yield title, definition(sympy.Function("G")(*self.series), self.generating_function, self._digits)

    def blocks(self) -> Iterator[Block]:
        for title, equations in self._sections():
            yield from (say(title), equations)

    def latex_lines(self) -> list[str]:
        lines = (line for _, equations in self._sections() for line in equations.lines)
        return [f"{left.latex} = {spaced(pieces).latex}" for left, pieces in lines]
