"""Options that have a number for each sample, such as its error, in the order of the samples."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import sympy
from numpy.typing import NDArray

from .._base.indices import IndexSet, Indices, as_tuples
from .._base.printed import PrintedColumn
from .._base.spelling import spell_briefly
from .._base.values import Ball, ComplexDecimal, Residue, Value
from ..errors import InvalidSamples, PronyError
from .assembly import convert, taken
from .containers import contents_of, is_matrix, is_row
from .frames import Labelled, is_series, levels_of
from .inference import Locate, located
from .inputs import as_samples, name_point, names_a_column
from .samples import SampleSet, Source, Values


def is_per_sample(given: object) -> bool:
    return (is_row(given) and getattr(given, "ndim", 1) > 0) or is_matrix(given) or isinstance(given, Mapping)


def per_sample(given: Any, samples: SampleSet, name: str) -> Any:
    """An option's numbers in the order of `samples.data`. None and a single number stay as they are.

    A mapping goes by point, a Series by label, and anything else has the shape in which the samples were given.
    Without a `sigma` of the caller's, or with a column's name for it, that of the samples counts.
    """

    def locate(place: int) -> str:
        return name_point(samples.grid.point(tuple(samples.indices[place].tolist())))

    try:
        if name == "sigma" and samples.sigma is not None and (given is None or names_a_column(given)):
            return _sizes(samples.sigma, locate)
        if not is_per_sample(given):
            return given
        if isinstance(given, Mapping):
            return _sizes(_by_point(as_samples(given), samples, locate), locate)
        return _sizes((_by_label if is_series(given) else _by_position)(given, samples, locate), locate)
    except PronyError as error:
        raise located(error, f"{name}=") from None


def _by_label(series: Labelled, samples: SampleSet, locate: Locate) -> Values:
    """A Series goes by the samples' own index if they had one, else by point, and last by its order."""
    index, source = series.index, samples.source
    labels = source.labels if source else None
    if labels is not None and index.equals(labels):
        return _by_position(series, samples, locate)
    if labels is not None and index.is_unique and (index.get_indexer(labels) >= 0).all():
        return _by_position(series.loc[labels], samples, locate)
    if levels_of(index) and (index.dtype.kind != "i" or source is None or source.is_keyed):
        with suppress(PronyError):
            return _by_point(as_samples(series), samples, locate)
    if labels is not None and not index.equals(series.reset_index(drop=True).index):
        raise InvalidSamples("its index differs from that of the samples. Give it the same, or pass .to_numpy().")
    return _by_position(series, samples, locate)


def _by_point(option: SampleSet, samples: SampleSet, locate: Locate) -> Values:
    if option.epochs and option.epochs != samples.epochs:
        raise InvalidSamples("its timestamps start elsewhere than those of the samples. Give it the same ones.")
    if option.grid == samples.grid:
        return taken(option.data, _found(option.points, samples.indices, locate))
    values = [option.get(samples.grid.point(index)) for index in as_tuples(samples.indices)]
    if None in values:
        raise _lacking(values.index(None), locate)
    return convert(values, locate)


def _by_position(given: Any, samples: SampleSet, locate: Locate) -> Values:
    contents = contents_of(given).as_vector()
    sources = list(_sources(samples))
    for source in sources:
        if contents.source.shape == source.shape or (contents.dim == 1 and source.shape in _thin(contents.source)):
            wanted = source.positions if contents.dim > 1 else source.positions.sum(axis=1, keepdims=True)
            places = _found(IndexSet(contents.source.positions), wanted, locate)
            if contents.absent is not None and contents.absent[places].any():
                raise _lacking(int(contents.absent[places].argmax()), locate)
            return convert(taken(contents.entries, places), locate)
    if not sources:
        raise InvalidSamples("the file's rows are in another order than its samples. Give a mapping by point.")
    raise InvalidSamples(
        f"it has the shape {contents.source.shape}, and the samples have the shape {sources[0].shape}. "
        "Give one number, or one for each sample."
    )


def _thin(source: Source) -> list[tuple[int, ...]]:
    return [(1, *source.shape), (*source.shape, 1)]


def _sources(samples: SampleSet) -> Iterator[Source]:
    """The shapes in which the caller knows the samples."""
    source = samples.source
    is_in_order = source is None or len(source.shape) > 1 or bool((np.diff(source.positions[:, 0]) > 0).all())
    if source is not None and (is_in_order or not source.is_hidden):
        yield source
    if source is None or (source.is_hidden and is_in_order):
        yield Source.of_rows(len(samples))
    if samples.dim > 1 and (source is None or source.is_keyed):
        yield Source(samples.indices, tuple(samples.points.extent.tolist()))


def _found(among: IndexSet, wanted: Indices, locate: Locate) -> NDArray[np.intp]:
    places = among.find(wanted)
    if (places < 0).any():
        raise _lacking(int(places.argmin()), locate)
    return places


def _lacking(place: int, locate: Locate) -> InvalidSamples:
    return InvalidSamples(f"it has no number for {locate(place)}. Give one for each sample.")


def _sizes(values: Values, locate: Locate) -> NDArray[np.float64] | list[Value]:
    """The values, which must be real and not negative."""
    if isinstance(values, PrintedColumn):
        values = values.floats
    if isinstance(values, np.ndarray):
        wrong = (values.imag != 0) | (values.real < 0)
    else:
        if None in values:
            raise _lacking(values.index(None), locate)
        wrong = np.array([not _is_size(value) for value in values])
    if wrong.any():
        place = int(wrong.argmax())
        raise InvalidSamples(f"it is {spell_briefly(values[place])} at {locate(place)}. Give positive numbers.")
    return values.real.astype(np.float64) if isinstance(values, np.ndarray) else values


def _is_size(value: Value) -> bool:
    value = value.mid if isinstance(value, Ball) else value
    if isinstance(value, sympy.Expr):
        return bool(value.is_number and value.is_nonnegative)
    return not isinstance(value, (ComplexDecimal, Residue)) and value.imag == 0 and bool(value.real >= 0)
