"""The samples and the options of `prony`, as several commands take them."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from .._samples.blackbox import Formula
from .._samples.samples import Samples
from . import flags
from .source import read_source
from .terminal import follow_parent


@contextmanager
def problem(arguments: Namespace) -> Iterator[tuple[Any, dict[str, Any]]]:
    """The samples and the keywords for them. Worker processes live as long as the context."""
    options = flags.options(arguments)
    source = read_source(arguments, options.get("variables", ()))
    options["progress"] = flags.progress(arguments)
    if arguments.known_nodes is not None:
        dim = source.dim if isinstance(source, Samples) else len(Formula.of(source, options.get("variables")).variables)
        options["known_nodes"] = flags.known_nodes(arguments.known_nodes, dim)
    with ExitStack() as stack:
        if arguments.workers is not None:
            from concurrent.futures import ProcessPoolExecutor

            pool = ProcessPoolExecutor(flags.whole("workers", arguments.workers, 1), initializer=follow_parent)
            options["executor"] = stack.enter_context(pool)
        yield source, options
