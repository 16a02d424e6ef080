"""The work of ``exactprony waring``."""

from __future__ import annotations

import math
from argparse import Namespace
from itertools import repeat

import numpy as np

from .._base.parser import parse_expression
from .._display.algebra import sum_of_powers
from .._display.answer import LEAST_DIGITS
from .._display.document import Equations, say
from .._display.notation import Math, Notation, spaced
from .._files import read_samples
from .._public.waring import additive_decomposition, waring
from .._public.waring_decomposition import AdditiveDecomposition, WaringDecomposition
from ..errors import InvalidSamples
from . import flags, records
from .arguments import UsageError, flag
from .output import print_blocks

_INEXACT = ("backend", "precision", "digits", "noise")
_EXACT_DIGITS = 10
_STATUS = {
    "proved": "no sum is shorter",
    "checked": "it expands to the form",
    "fitted": "a least-squares fit that misses the form by more than its rounding",
}


def _array(path: str) -> np.ndarray:
    """Read like any table of samples, whose points are then the indices."""
    samples = read_samples(path)
    shape = tuple(samples.indices.max(axis=0) + 1)
    if np.prod(shape, dtype=object) != len(samples):
        raise InvalidSamples(f"{path} is no whole array: some of its entries are missing. Give them all.")
    array = np.empty(shape, getattr(samples.data, "dtype", object))
    array[tuple(samples.indices.T)] = samples.data
    return array


def decompose(arguments: Namespace) -> WaringDecomposition | AdditiveDecomposition:
    options = flags.options(arguments)
    options["progress"] = flags.progress(arguments)
    if arguments.additive and (given := [name for name in _INEXACT if name in options]):
        raise UsageError(f"argument {flag(given[0])}: not allowed with --additive, which is exact.")
    names = options.get("variables", ())
    form = _array(arguments.file) if arguments.expr is None else parse_expression(arguments.expr, names)
    return (additive_decomposition if arguments.additive else waring)(form, **options)


def print_decomposition(result: WaringDecomposition | AdditiveDecomposition, format: str | None) -> None:
    if format == "json":
        print(records.dumps(records.decomposition_record(result)))
        return
    if isinstance(result, WaringDecomposition):
        digits, terms = result.digits, zip(result.coefficients, result.vectors, repeat(result.degree))
    else:
        digits, terms = math.inf, zip(result.factors, result.vectors, result.exponents)
    notation = Notation(_EXACT_DIGITS if digits == math.inf else int(max(digits, LEAST_DIGITS)))
    pieces = sum_of_powers(terms, result.variables, notation)
    if format == "latex":
        print(spaced(pieces).latex)
        return
    standing = "" if result.unique or result.status != "proved" else " It is one of several."
    accuracy = f"About {digits:.1f} correct digits"
    if digits == math.inf:
        accuracy = "Exact" + ", but rounded here after the sign ~" * notation.rounded
    status = say(f"Status: {result.status} ({_STATUS[result.status]}).{standing} {accuracy}.")
    print_blocks([Equations([(Math("f", "f"), pieces)]), status], None)
