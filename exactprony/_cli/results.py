"""The work of ``exactprony solve``: one result, or one for each value column."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from functools import partial

from .._display import measured, plain, summaries
from .._display.document import Block, Heading
from .._display.notation import Notation
from .._public.joint import joint_prony
from .._public.prony import prony
from .._public.reconstruction import Reconstruction, solved
from . import flags, records
from .forms import Forms
from .messages import tell
from .output import save_plot
from .problem import signals


def _solve(arguments: Namespace) -> dict[str, Reconstruction]:
    """By the name of the column. Several columns share their nodes."""
    with signals(arguments) as (sources, options):
        first, *others = sources.values()
        results = joint_prony([first, *others], **options) if others else [prony(first, **options)]
    return dict(zip(sources, results))


def print_results(arguments: Namespace) -> None:
    digits = None if arguments.evalf is None else flags.whole("evalf", arguments.evalf, 1)
    results = _solve(arguments)
    is_joint = len(results) > 1
    forms = {name: Forms.of(result, arguments) for name, result in results.items()}
    shown = {name: result.evalf(digits) if digits else result for name, result in results.items()}
    if arguments.format == "json":
        each = {name: _record(shown[name], forms[name], arguments) for name in results}
        listed = [{"name": name, **record} for name, record in each.items()]
        print(records.dumps({"signals": listed} if is_joint else next(iter(each.values()))))
    for place, (name, result) in enumerate(shown.items()):
        if arguments.format == "latex":
            _print_latex(result, forms[name], arguments.real, name if is_joint else "")
        elif arguments.format is None:
            if is_joint:
                print("\n" * bool(place) + plain.render([Heading(name)]) + "\n")
            more = [*(_modes(result) if arguments.modes else ()), *forms[name].blocks()]
            print(summaries.result_text(solved(result), arguments.real, more))
    for place, result in enumerate(shown.values(), 1):
        save_plot(arguments, partial(result.plot, arguments.panel), f"-{place}" * is_joint)


def _record(result: Reconstruction, forms: Forms, arguments: Namespace) -> records.Record:
    record = records.result_record(result, arguments.real, arguments.warnings) | forms.record()
    return record | ({"modes": records.modes_record(result.modes)} if arguments.modes else {})


def _modes(result: Reconstruction) -> Iterator[Block]:
    """Unless they are shown anyway."""
    record, modes = solved(result), result.modes
    if not record.measured:
        yield from measured.modes(modes, None, Notation(1).expression(result.variables[0]), record.sum.is_real)


def _print_latex(result: Reconstruction, forms: Forms, real: bool, name: str) -> None:
    comment = "  % " + " ".join(name.split()) if name else ""
    print(summaries.result_latex(solved(result), real) + comment, *forms.latex_lines(), sep="\n")
    # A bare formula has no room for what qualifies it.
    samples = result.samples
    if result.status in ("unchecked", "fitted") or result.conditions or samples.missing or any(samples.epochs):
        tell(summaries.result_caveats(solved(result)))
