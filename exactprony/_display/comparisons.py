"""One problem on every back end, as a table."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from . import markdown, plain
from .document import Block, Inline, Paragraph, Table, counted, say
from .records import Run


def _digits(run: Run) -> str:
    if run.digits is None:
        return "-"
    return "exact" if run.digits == math.inf else f"{run.digits:.1f}" + " (est.)" * (not run.measured)


def comparison_table(runs: Sequence[Run]) -> Table:
    rows: list[list[Inline]] = [
        [
            run.backend,
            str(run.precision or ("16" if run.backend == "numpy" else "-")),
            "-" if run.terms is None else str(run.terms),
            _digits(run),
            f"{run.seconds:.3f}",
            type(run.error).__name__ if run.error else run.status or "-",
        ]
        for run in runs
    ]
    return Table(["back end", "precision", "terms", "correct digits", "seconds", "status"], rows)


def _blocks(runs: Sequence[Run]) -> Iterator[Block]:
    yield comparison_table(runs)
    if any(run.digits not in (None, math.inf) and not run.measured for run in runs):
        yield say("(est.): the back end's own estimate, as there is no exact answer to measure against.")
    failures: dict[str, list[str]] = {}
    for run in runs:
        if run.error is not None:
            name = run.backend + (f" at {run.precision} digits" if run.precision else "")
            failures.setdefault(str(run.error), []).append(name)
    for message, names in failures.items():
        yield Paragraph([f"{', '.join(names)}: {message}"])


def comparison_repr(runs: Sequence[Run]) -> str:
    failed = sum(run.error is not None for run in runs)
    return f"<Comparison: {counted(len(runs), 'run')}, {failed or 'none'} failed; print it for the table>"


def comparison_text(runs: Sequence[Run]) -> str:
    return plain.render(_blocks(runs))


def comparison_bundle(runs: Sequence[Run]) -> dict[str, str]:
    return {"text/plain": comparison_text(runs), "text/markdown": markdown.render(_blocks(runs))}
