"""What to tell a caller whose input is valid, but hardly what was meant."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any

import numpy as np
import sympy

from .assembly import taken
from .blackbox import Formula
from .evaluation import Function
from .frames import holds_coordinates, is_frame
from .grid import Grid, exactly
from .samples import SampleSet
from .shape import approximately, is_even

Band = tuple[float, float]  # the least and the greatest angular frequency
_SLACK = 1 + 1e-12  # the rounding of a frequency that lies at ±π exactly


def pairs_hint(given: Any) -> str | None:
    """The right call, if a matrix of samples looks like coordinates beside values."""
    if isinstance(given, SampleSet):
        return _layout_hint(given)
    if is_frame(given) and holds_coordinates(given.columns) and pairs_hint(given.to_numpy()) and given.shape[1] == 2:
        return "The frame was read as a matrix. If its columns are coordinates and values, name them t and y."
    if not isinstance(given, (list, tuple, np.ndarray)) or getattr(given, "ndim", 2) != 2:
        return None
    rows = given[:1000]
    if not all(isinstance(row, (list, tuple, range)) or getattr(row, "ndim", 0) == 1 for row in rows):
        return None
    lengths = set(map(len, rows))
    if lengths == {2} and _may_be_coordinates([row[0] for row in rows]):
        call = "prony(pairs[:, 1], at=pairs[:, 0])" if isinstance(given, np.ndarray) else "prony(dict(pairs))"
        return f"The pairs were read as a matrix in two variables. If each is a coordinate and a value, call {call}."
    if len(rows) == 2 and len(lengths) == 1 and _may_be_coordinates(list(rows[0])[:1000]):
        return (
            "The two rows were read as a matrix in two variables. If they are coordinates t and values y, "
            "call prony(y, at=t)."
        )
    return None


def _layout_hint(samples: SampleSet) -> str | None:
    """The same for a file that was read as a matrix with two rows or two columns."""
    shape = samples.source.shape if samples.source else ()
    if len(shape) != 2 or 2 not in shape or len(samples) != math.prod(shape):
        return None
    axis = shape.index(2)
    for k in (0, 1):
        if is_even(taken(samples.data, np.flatnonzero(samples.indices[:, axis] == k)[:1000])):
            options = "--layout rows " * (axis == 0) + f"--columns {k + 1},{2 - k}"
            return f"The file was read as a matrix. If it holds coordinates and values, read it with {options}."
    return None


def _may_be_coordinates(entries: list[object]) -> bool:
    numbers = approximately(entries)
    return numbers is not None and len(numbers) > 2 and (is_even(numbers) or all(a < b for a, b in pairwise(numbers)))


def aliasing_warning(function: Function, grid: Grid) -> str | None:
    """A warning if an expression oscillates faster than the grid shows: a node's angle lies in (−π, π]."""
    if not isinstance(function, Formula):
        return None
    aliased, steps = [], []
    for variable, step in zip(function.variables, map(exactly, grid.step)):
        band = None if variable.is_integer or not step.is_number else _band(function.expression, variable)
        low, high = sorted(float(step) * frequency for frequency in band or (0, 0))
        if band and (high > math.pi * _SLACK or low * _SLACK < -math.pi):
            fastest = max(map(abs, band))
            aliased.append(f"the frequency {fastest:.4g} in {variable}")
            step = sympy.Rational(1, math.floor(fastest * _SLACK / math.pi) + 1)
        steps.append(str(step) if step.is_Integer else f"'{step}'")
    if not aliased:
        return None
    shown = steps[0] if len(steps) == 1 else f"({', '.join(steps)})"
    return (
        f"the step is too long for {' and '.join(aliased)}: the result agrees with the expression on the grid, "
        f"but not between its points. Pass step={shown}."
    )


def _band(expression: sympy.Expr, variable: sympy.Symbol) -> Band | None:
    """The frequencies that occur when the expression is multiplied out; None if it shows none."""
    if not expression.has(variable) or expression == variable:
        return 0.0, 0.0
    if expression.is_Add or expression.is_Mul:
        bands = [band for part in expression.args if (band := _band(part, variable))]
        if not bands:
            return None
        lows, highs = zip(*bands)
        return (min(lows), max(highs)) if expression.is_Add else (sum(lows), sum(highs))
    if isinstance(expression, (sympy.cos, sympy.sin, sympy.cosh, sympy.sinh)):
        unit = sympy.I if isinstance(expression, (sympy.cos, sympy.sin)) else 1
        frequency = _frequency(unit * expression.args[0], variable)
        return None if frequency is None else (-abs(frequency), abs(frequency))
    base, exponent = expression.as_base_exp()
    if not base.has(variable):
        frequency = _frequency(exponent * sympy.log(base), variable)
        return None if frequency is None else (frequency, frequency)
    if exponent.is_Integer and exponent > 1 and (band := _band(base, variable)):
        return int(exponent) * band[0], int(exponent) * band[1]
    return None


def _frequency(exponent: sympy.Expr, variable: sympy.Symbol) -> float | None:
    """That of exp(exponent). A symbolic rate beside it counts as real."""
    rate = exponent.diff(variable)
    if rate.has(variable):
        return None
    constant = rate.as_independent(*rate.free_symbols, as_Add=True)[0] if rate.free_symbols else rate
    frequency = constant.evalf().as_real_imag()[1]
    return float(frequency) if frequency.is_Number and abs(frequency) < 1e300 else None
