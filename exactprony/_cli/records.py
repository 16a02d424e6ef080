"""Format 1 of the JSON output. The numbers of an answer are strings in SymPy's syntax that lose no digit."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import sympy

from .._base.spelling import spell_value
from .._display.printers import TextPrinter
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


def spelled(number: Any, printer: TextPrinter | None = None) -> str | None:
    printer = printer or TextPrinter()
    if number is None:
        return None
    return str(printer.doprint(number)) if isinstance(number, sympy.Basic) else spell_value(number)


def _finite(digits: float | None) -> float | None:
    return None if digits == math.inf else digits


def result_record(result: Reconstruction, real: bool = False) -> Record:
    printer = TextPrinter()

    def each(numbers: Iterable[Any]) -> list[str | None]:
        return [spelled(number, printer) for number in numbers]

    terms = zip(result.nodes, result.frequencies, each(result.coefficients), result.multiplicities)
    return {
        "status": result.status,
        "backend": result.backend,
        "variables": each(result.variables),
        "expression": spelled(result.as_expr(real=real), printer),
        "terms": [
            {"node": each(node), "frequency": each(w), "coefficient": c, "multiplicity": multiplicity}
            for node, w, c, multiplicity in terms
        ],
        "digits": _finite(result.digits),
        "residual": spelled(result.residual, printer),
        "conditions": each(result.conditions),
        "modulus": spelled(result.modulus, printer),
        "samples": len(result.samples),
        "origin": each(result.samples.origin),
        "step": each(result.samples.step),
        "missing": list(map(each, result.samples.missing)),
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
