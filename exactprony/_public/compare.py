"""One problem on every back end."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from numbers import Integral
from typing import Any, overload

import flint
import numpy as np

from .._arithmetic.inexact.balls import to_ball
from .._arithmetic.protocol import objects
from .._base.precision import bits_for, working_bits
from .._base.values import is_exact, to_value
from .._display.comparisons import comparison_bundle, comparison_repr, comparison_text
from .._samples.blackbox import is_black_box
from .._samples.inputs import as_samples
from .._solvers.options import whole_number
from ..errors import InvalidSamples, PronyError
from .prony import prony
from .reconstruction import Reconstruction
from .request import unspooled


@dataclass(frozen=True)
class Row:
    """One run. `digits` is measured against the exact answer if `measured`, and else the result's own estimate."""

    backend: str
    precision: int | None
    seconds: float
    result: Reconstruction | None = None
    error: PronyError | None = None
    digits: float | None = None
    measured: bool = False

    @property
    def terms(self) -> int | None:
        """The number of terms found, with multiplicity; None after an error."""
        return None if self.result is None else sum(self.result.multiplicities)

    @property
    def status(self) -> str | None:
        """The result's status; None after an error."""
        return None if self.result is None else self.result.status


@dataclass(frozen=True, repr=False)
class Comparison(Sequence[Row]):
    """The rows of `compare`: each has `backend`, `precision`, `terms`, `digits`, `seconds`, `result` and `error`."""

    rows: tuple[Row, ...]

    def __len__(self) -> int:
        return len(self.rows)

    @overload
    def __getitem__(self, place: int) -> Row: ...
    @overload
    def __getitem__(self, place: slice) -> Sequence[Row]: ...
    def __getitem__(self, place: int | slice) -> Row | Sequence[Row]:
        return self.rows[place]

    def __repr__(self) -> str:
        return comparison_repr(self)

    def __str__(self) -> str:
        return comparison_text(self)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> dict[str, str]:
        return comparison_bundle(self)


def compare(samples: Any, precisions: Iterable[int] = (30, 60), **options: Any) -> Comparison:
    """Solve one problem exactly if the samples allow it, in float64, and in mpmath and Arb at each precision.

    The options are those of `prony`, without `backend`, `precision`, `digits` and `modulus`. A back end that
    fails gives a row with its error.

    Examples
    --------
    >>> rows = compare([2, 5, 13, 35, 97, 275], precisions=[40])
    >>> [(row.backend, row.terms, row.digits > 30) for row in rows]
    [('exact', 2, True), ('numpy', 2, False), ('mpmath', 2, True), ('arb', 2, True)]
    """
    for name in ("backend", "precision", "digits", "modulus"):
        if options.pop(name, None) not in (None, "auto"):
            raise PronyError(f"compare chooses the arithmetic itself, so {name}= has no meaning. Use precisions=.")
    listed = [precisions] if isinstance(precisions, Integral) else precisions
    settings = [(name, whole_number("a precision", p, 1)) for p in listed for name in ("mpmath", "arb")]
    if not is_black_box(samples):  # an iterator can be read only once
        placement = {name: options.pop(name, None) for name in ("dim", "origin", "step", "at")}
        samples = as_samples(unspooled(samples), sigma=options.get("sigma"), **placement)
    import_module(".._solvers.inexact.adaptive", __package__)  # now, or the first row's time would hold SciPy's import
    rows = (
        [_run(samples, "exact", None, options)] if options.get("noise") is None and options.get("sigma") is None else []
    )
    if rows and (rows[0].result is None or rows[0].result.status == "unchecked") and not _all_exact(rows[0]):
        rows = []  # rounded samples have no exact answer to fail at
    reference = rows[0].result if rows else None
    rows += [_run(samples, name, precision, options) for name, precision in (("numpy", None), *settings)]
    if all(isinstance(row.error, InvalidSamples) or type(row.error) is PronyError for row in rows):
        raise rows[0].error or AssertionError
    return Comparison(tuple(_measured(row, reference) for row in rows))


def _all_exact(row: Row) -> bool:
    samples = row.result.samples if row.result else row.error.samples if row.error else None
    return samples is not None and all(map(is_exact, samples.values()))


def _run(samples: Any, backend: str, precision: int | None, options: dict[str, Any]) -> Row:
    start = time.perf_counter()
    try:
        result = prony(samples, backend=backend, precision=precision, **options)
        _ = result.nodes, result.coefficients
    except PronyError as error:
        return Row(backend, precision, time.perf_counter() - start, error=error)
    return Row(backend, precision, time.perf_counter() - start, result, digits=result.digits)


def _numbers(result: Reconstruction) -> Iterator[list[Any]]:
    """For each term its coordinates, and its coefficient if that is a number."""
    for node, c, multiplicity in zip(result.nodes, result.coefficients, result.multiplicities):
        yield [flint.acb(to_ball(to_value(x))) for x in (*node, c if multiplicity == 1 else 0)]


def _measured(row: Row, reference: Reconstruction | None) -> Row:
    if reference is None or row.result is None or reference.conditions:
        return row
    if row.result is reference:
        return replace(row, measured=True)
    if sorted(row.result.multiplicities) != sorted(reference.multiplicities):
        return replace(row, digits=0.0, measured=True)
    precision = row.precision or 16
    with working_bits(bits_for(precision + 20)):
        found = [objects(term) for term in _numbers(row.result)]
        worst = flint.arb(10) ** -precision
        for term in _numbers(reference):
            sizes = objects(abs(x) if x != 0 else flint.arb(1) for x in term)
            worst = max(worst, min(max(x.mid() for x in np.abs(other - objects(term)) / sizes) for other in found))
        digits = -float(worst.log()) / math.log(10)
    return replace(row, digits=max(0.0, math.floor(10 * digits + 1e-6) / 10), measured=True)
