"""Format 1 of the JSON output. The numbers of an answer are strings in SymPy's syntax that lose no digit."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import sympy

from .._base.spelling import spell_value
from .._display.printers import TextPrinter
from .._samples.grid import Point
from .messages import in_flags

if TYPE_CHECKING:
    from .._public.compare import Comparison
    from .._public.reconstruction import Reconstruction

Record = dict[str, Any]


def dumps(record: Record) -> str:
    """One key a line, and one line for each entry of a list of objects or points."""
    lines = []
    for key, value in {"format": 1, **record}.items():
        if isinstance(value, list) and value and isinstance(value[0], (dict, list)):
            text = "[\n  " + ",\n  ".join(map(json.dumps, value)) + "\n ]"
        else:
            text = json.dumps(value)
        lines.append(f' "{key}": {text}')
    return "{\n" + ",\n".join(lines) + "\n}"


def _spelled(number: Any, printer: TextPrinter) -> str | None:
    if number is None:
        return None
    return str(printer.doprint(number)) if isinstance(number, sympy.Basic) else spell_value(number)


def _finite(digits: float | None) -> float | None:
    return None if digits == math.inf else digits


def result_record(result: Reconstruction, real: bool = False) -> Record:
    printer = TextPrinter()

    def spelled(numbers: Iterable[Any]) -> list[str | None]:
        return [_spelled(number, printer) for number in numbers]

    terms = zip(result.nodes, result.frequencies, spelled(result.coefficients), result.multiplicities)
    return {
        "status": result.status,
        "backend": result.backend,
        "variables": spelled(result.variables),
        "expression": _spelled(result.as_expr(real=real), printer),
        "terms": [
            {"node": spelled(node), "frequency": spelled(w), "coefficient": c, "multiplicity": multiplicity}
            for node, w, c, multiplicity in terms
        ],
        "digits": _finite(result.digits),
        "residual": _spelled(result.residual, printer),
        "conditions": spelled(result.conditions),
        "modulus": _spelled(result.modulus, printer),
        "samples": len(result.samples),
        "origin": spelled(result.samples.origin),
        "step": spelled(result.samples.step),
        "missing": list(map(spelled, result.samples.missing)),
    }


def comparison_record(comparison: Comparison) -> Record:
    rows = [
        {
            "backend": row.backend,
            "precision": row.precision,
            "terms": row.terms,
            "digits": _finite(row.digits),
            "measured": row.measured,
            "seconds": round(row.seconds, 6),
            "status": row.result.status if row.result else None,
            "error": row.error and {"type": type(row.error).__name__, "message": in_flags(str(row.error))},
        }
        for row in comparison
    ]
    return {"rows": rows}


def grid_record(points: Iterable[Point]) -> Record:
    return {"points": [list(map(spell_value, point)) for point in points]}
