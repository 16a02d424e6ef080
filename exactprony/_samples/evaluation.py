"""Calls a function at given points: here, or in the workers of an executor."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import AbstractContextManager

from .._base.limits import in_force, limits
from .._base.progress import report
from .._base.values import Value, to_value
from ..errors import InvalidSamples
from .grid import Point

Function = Callable[..., object]
Setting = Callable[[], AbstractContextManager[object]]  # picklable; sets the precision around evaluations
_BATCHES = 64  # enough for a cluster to share a round, few enough that tasks outweigh their overhead


def evaluate(
    function: Function, points: Sequence[Point], executor: Executor | None, setting: Setting
) -> Generator[tuple[int, Value | Exception], None, None]:
    """Yield the place of each point with its value, or with the exception that the function raised there.

    The order is open, and points after a failure may be left out. The generator holds the setting or pending
    tasks, so use it in `contextlib.closing`.
    """
    results = _here(function, points, setting) if executor is None else _away(function, points, setting, executor)
    try:
        for done, result in enumerate(results, 1):
            yield result
            report("sampling", ahead=len(points) - done)
    finally:
        results.close()


def _here(
    function: Function, points: Sequence[Point], setting: Setting
) -> Generator[tuple[int, Value | Exception], None, None]:
    with setting():
        yield from enumerate(_values(function, points))


def _values(function: Function, points: Sequence[Point]) -> Iterator[Value | Exception]:
    """Stored values pickle, unlike FLINT's balls."""
    for point in points:
        try:
            yield to_value(function(*point))
        except Exception as failure:
            yield failure
            return


def _batch(
    function: Function, points: Sequence[Point], setting: Setting, callers_limits: dict[str, int]
) -> list[Value | Exception]:
    with limits(**callers_limits), setting():
        return list(_values(function, points))


def _away(
    function: Function, points: Sequence[Point], setting: Setting, executor: Executor
) -> Generator[tuple[int, Value | Exception], None, None]:
    if hasattr(executor, "get_executor"):  # a Dask client has futures of its own, and would reuse earlier results
        executor = executor.get_executor(pure=False)
    size = max(1, -(-len(points) // _BATCHES))
    starts = {}
    try:
        for start in range(0, len(points), size):
            starts[executor.submit(_batch, function, points[start : start + size], setting, in_force())] = start
        for future in as_completed(starts):
            try:
                values = future.result()
            except Exception as failure:
                raise InvalidSamples(
                    f"the executor could not run the callable: {type(failure).__name__}: {failure}. "
                    "A process pool needs a function defined at the top level of a module."
                ) from failure
            yield from enumerate(values, starts[future])
    finally:
        for future in starts:
            future.cancel()
