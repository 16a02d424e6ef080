"""The balls that `certify` returns."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

import flint
import sympy

Coefficient: TypeAlias = flint.acb | dict[sympy.Expr, flint.acb]
Dyadic = tuple[int, int]  # mantissa and exponent
Stored = list[Dyadic]  # midpoint and radius of the real part, then of the imaginary part
Given = TypeVar("Given")
Made = TypeVar("Made")


@dataclass(frozen=True)
class Enclosures:
    """python-flint `acb` balls that hold the true terms, in the order of the result's. They can be pickled.

    Attributes
    ----------
    nodes : tuple
        For each term, a ball for each coordinate of its node.
    coefficients : tuple
        For each term a ball. At an exact multiple node, a dict from SymPy monomials to balls.
    """

    nodes: tuple[tuple[flint.acb, ...], ...]
    coefficients: tuple[Coefficient, ...]

    def __reduce__(self) -> tuple[Callable[..., Enclosures], tuple[object, ...]]:
        nodes = [list(map(_stored, node)) for node in self.nodes]
        return _restored, (nodes, [_each(_stored, c) for c in self.coefficients])


def _each(convert: Callable[[Given], Made], c: Given | dict[sympy.Expr, Given]) -> Made | dict[sympy.Expr, Made]:
    return {monomial: convert(part) for monomial, part in c.items()} if isinstance(c, dict) else convert(c)


def _stored(ball: flint.acb) -> Stored:
    numbers = (x.man_exp() for part in (ball.real, ball.imag) for x in (part.mid(), part.rad()))
    return [(int(mantissa), int(exponent)) for mantissa, exponent in numbers]


def _ball(stored: Stored) -> flint.acb:
    return flint.acb(flint.arb(*stored[:2]), flint.arb(*stored[2:]))


def _restored(nodes: list[list[Stored]], coefficients: list[Stored | dict[sympy.Expr, Stored]]) -> Enclosures:
    return Enclosures(tuple(tuple(map(_ball, node)) for node in nodes), tuple(_each(_ball, c) for c in coefficients))
