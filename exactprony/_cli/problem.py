"""The samples and the options of `prony`, as several commands take them."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import TypeAlias

import sympy

from .._samples.blackbox import Formula
from .._samples.samples import Samples
from ..errors import InvalidSamples
from . import flags
from .source import read_sources
from .terminal import follow_parent

Source: TypeAlias = Samples | sympy.Expr


@contextmanager
def signals(arguments: Namespace) -> Iterator[tuple[dict[str, Source], flags.Keywords]]:
    """Each value column by its name, and the keywords. Worker processes live as long as the context."""
    options = flags.options(arguments)
    options["progress"] = flags.progress(arguments)
    sources = read_sources(arguments, options)
    if arguments.known_nodes is not None:
        source = next(iter(sources.values()))
        dim = source.dim if isinstance(source, Samples) else len(Formula.of(source, options.get("variables")).variables)
        options["known_nodes"] = flags.points("known_nodes", arguments.known_nodes, dim)
    with ExitStack() as stack:
        if arguments.workers is not None:
            from concurrent.futures import ProcessPoolExecutor

            pool = ProcessPoolExecutor(flags.whole("workers", arguments.workers, 1), initializer=follow_parent)
            options["executor"] = stack.enter_context(pool)
        yield sources, options


@contextmanager
def problem(arguments: Namespace) -> Iterator[tuple[Source, flags.Keywords]]:
    """For a command that takes one signal."""
    with signals(arguments) as (sources, options):
        if len(sources) > 1:
            raise InvalidSamples(
                f"the file has {len(sources)} value columns, and only `exactprony solve` takes several. "
                "Choose one with --columns."
            )
        yield next(iter(sources.values())), options
