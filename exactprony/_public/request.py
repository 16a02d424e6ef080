"""The arguments of a public call, read once into samples or a black box, options and symbols."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from typing import IO, Any, cast

import sympy

from .._base.progress import progress_bar
from .._files import read_samples
from .._samples.aligned import is_per_sample, per_sample
from .._samples.blackbox import BlackBox, Formula, as_symbols, clashing_names, is_black_box
from .._samples.containers import listed
from .._samples.hints import aliasing_warning, pairs_hint
from .._samples.inputs import as_samples, as_signals
from .._samples.samples import SampleSet
from .._solvers.options import Options
from .._solvers.sums import Outcome
from ..errors import InconsistentSamples, NotEnoughSamples, PrecisionError, PronyError

Symbols = tuple[sympy.Symbol, ...] | None

_PER_SAMPLE = ("noise", "sigma")


@dataclass(frozen=True)
class Request:
    """`hint` is for input that is valid, but hardly what was meant. It is given where the answer is in doubt."""

    source: BlackBox | SampleSet
    options: Options
    symbols: Symbols
    progress: bool | str
    hint: str | None = None

    @classmethod
    def read(
        cls,
        samples: object,
        *,
        variables: object = None,
        origin: object = None,
        step: object = None,
        at: object = None,
        progress: bool | str = "auto",
        **keywords: Any,
    ) -> Request:
        """From the arguments of `prony`."""
        errors = {name: keywords.pop(name, None) for name in _PER_SAMPLE}
        options, symbols, dim = _checked(keywords, variables)
        if not is_black_box(samples):
            samples = unspooled(samples)
            source = as_samples(samples, dim=dim, origin=origin, step=step, at=at, sigma=errors["sigma"])
            options = replace(options, **{name: per_sample(given, source, name) for name, given in errors.items()})
            return cls(source, options, symbols, progress, None if dim else pairs_hint(samples))
        if at is not None or any(map(is_per_sample, errors.values())):
            raise PronyError(
                "a callable is sampled where the method needs it, so it takes no at=, and one number for sigma= or "
                "noise=. Give origin= and step=, or evaluate it yourself and pass the values."
            )
        box = BlackBox.of(samples, dim=dim, variables=symbols, origin=origin, step=step, executor=options.executor)
        symbols = box.function.variables if isinstance(box.function, Formula) else symbols
        if symbols and box.dim != len(symbols):
            raise PronyError(f"dim is {dim}, but the expression has {len(symbols)} variables. Pass variables=.")
        return cls(box, replace(options, **errors), symbols or clashing_names(box.function, box.dim), progress)

    @contextmanager
    def running(self) -> Iterator[None]:
        """Show progress, and let an error or an interrupt carry the samples gathered so far."""
        try:
            with progress_bar(self.progress):
                yield
        except (PronyError, KeyboardInterrupt) as error:
            if getattr(error, "samples", None) is None:
                vars(error)["samples"] = self._gathered()
            if self.hint and isinstance(error, (NotEnoughSamples, InconsistentSamples, PrecisionError)):
                error.args = (f"{self.hint} As a matrix, {error}",)
            raise

    def _gathered(self) -> SampleSet | None:
        if isinstance(self.source, BlackBox):
            return self.source.samples() if self.source.values else None
        return self.source

    def accept(self, outcome: Outcome) -> list[str]:
        """The warnings for this answer. Input with a hint is not fitted unless the caller asked for a fit."""
        if isinstance(self.source, BlackBox):
            own = None if self.options.modulus else aliasing_warning(self.source.function, self.source.grid)
        elif self.hint and (outcome.status == "fitted" or outcome.sum.digits < 1) and self.options.terms is None:
            raise NotEnoughSamples("the samples are no sum. To fit one to them all the same, pass dim=2.")
        else:
            own = None if outcome.status in ("proved", "checked") else self.hint
        return [*outcome.warnings, *filter(None, [own])]


def unspooled(samples: object) -> object:
    """What can be read only once, in a form that lasts: an open file's samples, or an iterator's entries."""
    if hasattr(samples, "readline"):
        return read_samples(cast("IO[bytes]", samples))
    return listed(samples) if isinstance(samples, Iterator) else samples


def joint_request(
    signals: object,
    *,
    variables: object = None,
    origin: object = None,
    step: object = None,
    at: object = None,
    **keywords: Any,
) -> tuple[list[SampleSet], Options, Symbols]:
    """From the arguments of `joint_prony`."""
    errors = {name: keywords.pop(name, None) for name in _PER_SAMPLE}
    options, symbols, dim = _checked(keywords, variables)
    sets = as_signals(signals, dim=dim, origin=origin, step=step, at=at)
    return sets, replace(options, **{name: _of_all(given, sets, name) for name, given in errors.items()}), symbols


def _of_all(given: Any, signals: Sequence[SampleSet], name: str) -> Any:
    """One number, or those of each signal's samples, one signal after the other."""
    if is_per_sample(given):
        entries = list(given.values() if isinstance(given, Mapping) else given)
        if hasattr(given, "columns"):  # a data frame iterates over its labels
            entries = [given[label] for label in entries]
        if len(entries) != len(signals):
            raise PronyError(
                f"{name} has {len(entries)} entries, and there are {len(signals)} signals. "
                "Give one number, or an entry for each signal."
            )
    else:
        entries = [given] * len(signals)
    own = [per_sample(entry, samples, name) for entry, samples in zip(entries, signals)]
    if all(errors is given for errors in own):
        return given
    return [
        e
        for errors, samples in zip(own, signals)
        for e in (errors if is_per_sample(errors) else [errors] * len(samples))
    ]


def _checked(keywords: dict[str, Any], variables: object) -> tuple[Options, Symbols, int | None]:
    """The options, the symbols, and the number of variables if either gives it."""
    if unknown := sorted(keywords.keys() - {field.name for field in fields(Options)}):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}. The options are those of prony().")
    options = Options(**keywords)
    symbols = None if variables is None else as_symbols(variables)
    if symbols and options.dim not in (None, len(symbols)):
        raise PronyError(f"dim is {options.dim}, but there are {len(symbols)} variables. Omit dim.")
    return options, symbols, len(symbols) if symbols else options.dim


def warn(messages: Iterable[str]) -> None:
    """Warn the caller of the public function that calls this."""
    for message in dict.fromkeys(messages):
        warnings.warn(message, stacklevel=3)
