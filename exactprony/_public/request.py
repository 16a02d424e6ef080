"""The arguments of a public call, read once into samples or a black box, options and symbols."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from typing import Any

import sympy

from .._base.progress import progress_bar
from .._samples.blackbox import BlackBox, Formula, arity, as_function, as_symbols, clashing_names, is_black_box
from .._samples.grid import Grid
from .._samples.inputs import as_samples
from .._samples.samples import SampleSet
from .._solvers.options import Options
from ..errors import PronyError


@dataclass(frozen=True)
class Request:
    source: BlackBox | SampleSet
    options: Options
    symbols: tuple[sympy.Symbol, ...] | None
    progress: bool | str

    @classmethod
    def read(
        cls,
        samples: object,
        *,
        variables: object = None,
        origin: object = None,
        step: object = None,
        progress: bool | str = False,
        **keywords: Any,
    ) -> Request:
        """From the arguments of `prony`."""
        if unknown := sorted(keywords.keys() - {field.name for field in fields(Options)}):
            raise TypeError(f"unexpected keyword argument {unknown[0]!r}. The options are those of prony().")
        options = Options(**keywords)
        symbols = None if variables is None else as_symbols(variables)
        if symbols and options.dim not in (None, len(symbols)):
            raise PronyError(f"dim is {options.dim}, but there are {len(symbols)} variables. Omit dim.")
        dim = len(symbols) if symbols else options.dim
        if not is_black_box(samples):
            with progress_bar(progress):
                return cls(as_samples(samples, dim=dim, origin=origin, step=step), options, symbols, progress)
        function = as_function(samples, symbols)
        symbols = function.variables if isinstance(function, Formula) else symbols
        box = BlackBox(function, Grid.of(dim or arity(function), origin, step), options.executor)
        if symbols and box.dim != len(symbols):
            raise PronyError(f"dim is {dim}, but the expression has {len(symbols)} variables. Pass variables=.")
        return cls(box, options, symbols or clashing_names(function, box.dim), progress)

    @contextmanager
    def running(self) -> Iterator[None]:
        """Show progress, and let an error or an interrupt carry the samples gathered so far."""
        try:
            with progress_bar(self.progress):
                yield
        except (PronyError, KeyboardInterrupt) as error:
            if getattr(error, "samples", None) is None:
                vars(error)["samples"] = self._gathered()
            raise

    def _gathered(self) -> SampleSet | None:
        if isinstance(self.source, BlackBox):
            return self.source.samples() if self.source.values else None
        return self.source


def warn(messages: Iterable[str]) -> None:
    """Warn the caller of the public function that calls this."""
    for message in dict.fromkeys(messages):
        warnings.warn(message, stacklevel=3)
