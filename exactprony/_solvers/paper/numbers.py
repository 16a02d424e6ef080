"""The arithmetic for values that are no samples: the coordinates of points, or coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._base.precision import ambient
from ..._base.values import Residue, Value, is_exact, is_printed
from ..._ideals.constructions import Arithmetic
from ..exact.table import exact_value
from ..inexact.problem import backend_for
from ..inexact.reading import readings
from ..options import Options


def arithmetic_for(values: Sequence[Value], options: Options) -> tuple[Arithmetic, list[Value]]:
    """As for samples, but decimals in text are exact. Also returns the values as that arithmetic takes them."""
    if values and isinstance(values[0], Residue) and not options.modulus:
        options = replace(options, modulus=values[0].modulus)
    exact = all(is_exact(value) or is_printed(value) for value in values)
    if options.must_be_exact or (options.may_be_exact and exact):
        return Arithmetic(modulus=options.modulus), list(map(exact_value, values))
    listed = list(values) or [0]
    reading = next(readings(listed, ambient()[0]))
    backend = backend_for(listed, reading, options, options.precision)
    if exact:
        return Arithmetic(backend, noise=options.log_noise), list(map(exact_value, values))
    radius = -np.inf if reading.absolute is None or reading.printed else float(reading.absolute.max())
    return Arithmetic(backend, rounding=-reading.bits, noise=max(options.log_noise, radius)), list(values)
