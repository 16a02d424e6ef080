"""Format 1 of the JSON output. The numbers of an answer are strings in SymPy's syntax that lose no digit."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import chain
from typing import Any, cast

import sympy

from .._base.digits import spell_integer
from .._base.spelling import spell_value
from .._base.values import Value
from .._display.measured import MODE_FIELDS, has_modes
from .._display.printers import TextPrinter
from .._display.records import ClaimRow, Run
from .._ideals.records import PronyStep
from .._public.ideal import PronyIdeal
from .._public.reconstruction import Reconstruction, solved
from .._public.waring_decomposition import AdditiveDecomposition, WaringDecomposition
from .._solvers.inexact.measured import Mode
from ..errors import PronyError
from .messages import in_flags

Record = dict[str, Any]

_MOST_BY_SYMPY = 200  # terms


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


def spelled(number: object, printer: TextPrinter | None = None) -> str | None:
    """A number, an expression or a polynomial. A printer that is passed again remembers what recurs."""
    if number is None:
        return None
    if isinstance(number, sympy.Integer):
        return spell_integer(int(number))
    if isinstance(number, sympy.Basic):
        return str((printer or TextPrinter()).doprint(number.as_expr() if isinstance(number, sympy.Poly) else number))
    return spell_value(cast(Value, number))


def _nested(items: Iterable[object], printer: TextPrinter | None = None) -> list[Any]:
    printer = printer or TextPrinter()
    return [_nested(x, printer) if isinstance(x, (tuple, list)) else spelled(x, printer) for x in items]


def _structured(item: object) -> object:
    """Numbers in mappings, matrices and lists."""
    if isinstance(item, Mapping):
        return {str(name): _structured(value) for name, value in item.items()}
    if isinstance(item, sympy.MatrixBase):
        return _nested(item.tolist())
    if isinstance(item, (tuple, list)):
        return list(map(_structured, item))
    return item if isinstance(item, str) else spelled(item)


def _finite(digits: float | None) -> float | None:
    return None if digits == math.inf else digits


def modes_record(modes: Iterable[Mode]) -> list[Record]:
    return [{name: spelled(getattr(mode, name)) for name in MODE_FIELDS} for mode in modes]


def _measured_record(result: Reconstruction) -> Record:
    found = solved(result).fitted
    if found is None or (deviations := found.uncertainties) is None:
        return dict.fromkeys(("sigma", "uncertainties", "modes"))
    is_modal = has_modes(solved(result))
    uncertainties = {
        "nodes": _nested(deviations.nodes),
        "frequencies": _nested(deviations.frequencies),
        "coefficients": list(map(_structured, deviations.coefficients)),
        "modes": modes_record(deviations.modes) if is_modal else None,
    }
    modes = modes_record(found.modes) if is_modal else None
    return {"sigma": spelled(found.sigma), "uncertainties": uncertainties, "modes": modes}


def _expression(result: Reconstruction, real: bool, printer: TextPrinter) -> str | None:
    """A long sum of plain powers is written term by term. SymPy would take a millisecond to build each."""
    numbers = chain(result.coefficients, chain.from_iterable(result.nodes))
    is_long = len(result.nodes) > _MOST_BY_SYMPY and not real and set(result.samples.step) == {1}
    if not is_long or not all(isinstance(number, sympy.Rational) and number.p for number in numbers):
        return spelled(result.as_expr(real=real), printer)

    def factor(number: sympy.Rational) -> str:
        return f"{spelled(number)}" if number.q == 1 and number.p > 0 else f"({spelled(number)})"

    names = _nested(result.variables)
    terms = zip(result.coefficients, result.nodes)
    return " + ".join("*".join([factor(c), *(f"{factor(z)}**{x}" for z, x in zip(node, names))]) for c, node in terms)


def result_record(result: Reconstruction, real: bool = False, warnings: Iterable[str] = ()) -> Record:
    printer, samples = TextPrinter(), result.samples
    columns = (_nested(column, printer) for column in (result.nodes, result.frequencies, result.coefficients))
    return {
        "status": result.status,
        "backend": result.backend,
        "variables": _nested(result.variables),
        "expression": _expression(result, real, printer),
        "terms": [
            {"node": node, "frequency": frequency, "coefficient": coefficient, "multiplicity": multiplicity}
            for node, frequency, coefficient, multiplicity in zip(*columns, result.multiplicities)
        ],
        "digits": _finite(result.digits),
        "residual": spelled(result.residual),
        "conditions": _nested(result.conditions),
        "modulus": spelled(result.modulus),
        "samples": len(samples),
        "origin": _nested(samples.origin),
        "step": _nested(samples.step),
        "missing": _nested(samples.missing),
        "epochs": list(samples.epochs),
        **_measured_record(result),
        "warnings": list(warnings),
    }


def comparison_record(runs: Iterable[Run]) -> Record:
    rows = [
        {
            "backend": run.backend,
            "precision": run.precision,
            "terms": run.terms,
            "digits": _finite(run.digits),
            "measured": run.measured,
            "seconds": round(run.seconds, 6),
            "status": run.status,
            "error": run.error and {"type": type(run.error).__name__, "message": in_flags(str(run.error))},
        }
        for run in runs
    ]
    return {"rows": rows}


def claims_record(claims: Iterable[ClaimRow]) -> Record:
    rows = [
        {
            "name": c.name,
            "statement": c.statement,
            "holds": c.holds,
            "witness": _structured(c.witness),
            "detail": c.detail,
        }
        for c in claims
    ]
    return {"claims": rows}


def steps_record(steps: Iterable[PronyStep]) -> Record:
    rows = [
        {
            "degree": step.degree,
            "rank": step.rank,
            "hankel": _nested(step.hankel.tolist()),
            "h_basis_block": _nested(step.h_basis_block),
            "inverse_system_block": _nested(step.inverse_system_block),
        }
        for step in steps
    ]
    return {"steps": rows}


def ideal_record(ideal: PronyIdeal, order: str | None, reduce: sympy.Expr | None) -> Record:
    """With an `order`, the Gröbner basis stands in place of all that needs an inner product."""
    duals: list[object] = [None] * len(ideal.zeros)
    with suppress(PronyError):  # derivatives of high order vanish modulo a small prime
        duals = _nested(ideal.dual_basis)
    zeros = zip(_nested(ideal.zeros), ideal.multiplicities, duals)
    record: Record = {
        "variables": _nested(ideal.variables),
        "modulus": spelled(ideal.modulus),
        "hilbert_function": list(ideal.hilbert_function),
        "zeros": [{"point": point, "multiplicity": count, "dual_basis": dual} for point, count, dual in zeros],
    }
    if order:
        record["groebner_basis"] = _nested(ideal.groebner_basis(order))
    else:
        record |= {name: _nested(getattr(ideal, name)) for name in ("minimal_h_basis", "inverse_system")}
    if reduce is not None:
        record["normal_form"] = spelled(ideal.normal_form(reduce))
    return record | {"conditions": _nested(ideal.conditions)}


def decomposition_record(result: WaringDecomposition | AdditiveDecomposition) -> Record:
    record: Record = {
        "status": result.status,
        "unique": result.unique,
        "variables": _nested(result.variables),
        "degree": result.degree,
        "expression": spelled(result.as_expr()),
    }
    forms = _nested(result.linear_forms)
    if isinstance(result, AdditiveDecomposition):
        keys = "linear_form", "exponent", "factor", "multiplicity"
        terms = zip(forms, result.exponents, _nested(result.factors), result.multiplicities)
        return record | {"terms": [dict(zip(keys, term)) for term in terms]}
    return record | {
        "terms": [{"linear_form": form, "coefficient": c} for form, c in zip(forms, _nested(result.coefficients))],
        "backend": result.backend,
        "digits": _finite(result.digits),
        "residual": spelled(result.residual),
    }
