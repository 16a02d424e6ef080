"""The work of ``exactprony waring``."""

from __future__ import annotations

from argparse import Namespace

import numpy as np
import sympy

from .. import AdditiveDecomposition, WaringDecomposition, additive_decomposition, waring
from .._base.parser import parse_expression
from .._display.document import Equations, say
from .._display.notation import Notation, math, signed, spaced
from .._files import read_samples
from ..errors import InvalidSamples
from . import flags, records
from .arguments import UsageError, flag
from .output import print_blocks

_INEXACT = ("backend", "precision", "digits", "noise")
_LEAST_DIGITS, _EXACT_DIGITS = 3, 10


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
    digits = result.digits if isinstance(result, WaringDecomposition) else np.inf
    notation = Notation(_EXACT_DIGITS if digits == np.inf else int(max(digits, _LEAST_DIGITS)))
    pieces = signed([notation.expression(term) for term in sympy.Add.make_args(result.as_expr())])
    if format == "latex":
        print(spaced(pieces).latex)
        return
    standing = "the only shortest sum" if result.unique else "not known to be the only shortest sum"
    accuracy = "Exact" if digits == np.inf else f"About {digits:.1f} correct digits"
    print_blocks([Equations([(math("f"), pieces)]), say(f"Status: {result.status} ({standing}). {accuracy}.")], None)
