"""An approximation as text, and the picture of its error."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import mpmath
import numpy as np

from .._applications.approximation.rounding import Approximant, Public
from .._base.precision import bits_for, working_bits
from .document import counted
from .escaping import printable
from .figure import figure_for

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .._applications.approximation.numbers import Floats

_CROWDED = 0.05  # of the interval: if half of the curve's points lie in it, a linear axis would hide their lobes
_PLAIN_DECADES = 100  # Matplotlib's own axes cope with so many


def spelled(number: Public, digits: int) -> str:
    """In SymPy's syntax."""
    with working_bits(bits_for(max(digits, 15) + 5)):
        real, imag = (mpmath.nstr(mpmath.mpf(part), digits, min_fixed=-5) for part in (number.real, number.imag))
    return f"{real} {'-' if imag.startswith('-') else '+'} {imag.lstrip('-')}*I" if number.imag else str(real)


def spelled_bound(bound: Public, upward: bool = True) -> str:
    """Four digits, rounded so that it stays a bound."""
    if not bound:
        return "0"
    with working_bits(64):
        exponent = int(mpmath.floor(mpmath.log10(bound)))
        thousandths = (mpmath.ceil if upward else mpmath.floor)(bound / mpmath.mpf(10) ** (exponent - 3))
        return str(mpmath.nstr(thousandths * mpmath.mpf(10) ** (exponent - 3), 4, min_fixed=-3, strip_zeros=False))


def headline(found: Approximant) -> str:
    start, end = (spelled(x, _digits_to_tell(found)).removesuffix(".0") for x in found.interval)
    where = f"on [{start}, {end}]" if found.points is None else f"at {found.points:,} points in [{start}, {end}]"
    return f"{counted(len(found.frequencies), 'term')}, error {spelled_bound(found.error)} {where}"


def _digits_to_tell(found: Approximant) -> int:
    start, end = found.interval
    return 6 + int(mpmath.log10(max(abs(start), abs(end)) / (end - start)) + 1)


def standing(found: Approximant) -> str:
    """What the error curve shows about other sums."""
    count = len(found.frequencies)
    if found.is_best:
        return f"The error equioscillates: this is the best sum of {counted(count, 'term')} with real rates."
    if found.equioscillates:
        cause = "with complex rates" if any(rate.imag for rate in found.frequencies) else "with fewer terms than asked"
        return f"The error equioscillates, but {cause} that does not rule out a smaller one."
    if found.at_noise:
        return "The error is at the level of rounding, so more terms would not lower it."
    return "The error does not equioscillate, so a smaller one is not ruled out."


def table(found: Approximant, variable: str) -> str:
    """The headline, the standing, and each term with all the digits that the error needs."""
    rows = [("c", "w")] + [
        (spelled(weight, found.digits), spelled(rate, found.digits))
        for weight, rate in zip(found.coefficients, found.frequencies)
    ]
    width = max(len(weight) for weight, _ in rows)
    terms = [f"The sum of c*exp(w*{variable}) with", *(f"  {weight:<{width}}  {rate}" for weight, rate in rows)]
    return "\n".join([headline(found), standing(found), *(terms if found.frequencies else ["The sum is 0."])])


def plot(found: Approximant, variable: str, ax: Axes | None) -> Figure:
    figure = figure_for(ax, (7, 3.4))
    axes, trace = figure.add_subplot() if ax is None else ax, found.trace
    decades = round(trace.exponent * math.log10(2))
    decades *= abs(decades) > _PLAIN_DECADES
    factor = 2 ** (trace.exponent - decades * math.log2(10))
    errors = (trace.errors if found.real else np.abs(trace.errors)) * factor
    abscissae = _abscissae(axes, found, printable(variable))
    axes.plot(abscissae, errors, "-" if found.points is None else ".-", linewidth=1.2)
    for sign in (1, -1) if found.real else (1,):
        axes.axhline(sign * np.abs(errors).max(), color="0.55", linestyle="--", linewidth=0.8)
    if len(trace.alternant):
        axes.plot(abscissae[trace.alternant], errors[trace.alternant], "o", color="C3", markersize=4)
    axes.set_ylabel(("f − sum" if found.real else "|f − sum|") + f" / $10^{{{decades}}}$" * bool(decades))
    axes.set_title(headline(found) + ", best" * found.is_best, fontsize="medium")
    return figure


def _abscissae(axes: Axes, found: Approximant, variable: str) -> Floats:
    """The variable itself where that shows the lobes, else the distance from the end at which they crowd."""
    (start, end), shares = found.interval, found.trace.positions
    length, middle = float(end - start), float(np.median(shares))
    from_end = middle > 1 - _CROWDED
    origin, distances = (end, (1 - shares) * length) if from_end else (start, shares * length)
    crowded = from_end or middle < _CROWDED
    finest = float(np.quantile(distances[distances > 0], 0.02))
    if abs(origin) < 1e9 * finest and (not crowded or (not from_end and 0 <= start < _CROWDED * length)):
        label, distances = variable, distances + float(start)
    else:
        near = spelled(origin, _digits_to_tell(found))
        label = f"distance of {variable} from {near}"
    axes.set_xlabel(label, parse_math=False)
    if crowded and distances.min() > 0:
        axes.set_xscale("log")
    elif crowded:
        axes.set_xscale("symlog", linthresh=10.0 ** math.ceil(math.log10(finest)))
    return distances
