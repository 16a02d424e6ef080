"""A function on an interval: pieces on which polynomials follow it, and error curves measured on all of them."""

from __future__ import annotations

import math
import statistics
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from flint import arb

from ..._base.progress import report
from ...errors import InvalidSamples
from .domain import CURVE_BITS, ErrorCurve, Sampled, clustered, scale_of
from .function import Function
from .numbers import Floats, Number, Places, has_complex, largest, power_of_two, scaled
from .panels import WHOLE, Piece, coefficients, interpolated, tail, traced
from .sums import Sum, anchor, steepness

_SCAN = 2000  # even steps at which the pieces are checked, so that a narrow feature is not overlooked
_SCAN_DEPTH = 50  # halvings towards each end, where formulas cancel and fast terms live
_ROUGH = -10  # bits of the largest value: a roughness below this is an error of the values, above it a singularity
_NOISE_PEAK = 3  # bits: the tail of noise is about half of its deviation, and its peaks four times that
_ZOOM = 8  # halvings: a smooth function's tail vanishes on a piece so much shorter, and that of noise does not
_PROBED_DEPTHS = (12, 28)  # the steps of float32 are many on the longer pieces, and no wave fits on the shorter
_DEGREE = 16
_NODES_PER_TERM = 10  # five to each lobe of the error
_NODES_PER_PIECE = 6  # a piece holds about two waves of the function


@dataclass(frozen=True)
class Panel:
    """A piece on which the function is within 2**slack of its interpolant."""

    piece: Piece
    slack: float


class Interval:
    """The `Domain` of a function. Sizes below `bits` of its largest value are taken as zero."""

    continuous = True
    most_terms = math.inf

    def __init__(self, function: Function, bits: int) -> None:
        self._function, self._bits = function, bits
        self._series: dict[tuple[Piece, int], tuple[list[Number], list[Number]]] = {}
        self._meshes: dict[int, list[Panel]] = {}
        steps = [(arb(step) / _SCAN).mid() for step in range(_SCAN + 1)]
        near = [power_of_two(-level / 4) for level in range(4 * _SCAN.bit_length(), 4 * _SCAN_DEPTH)]
        points = sorted([*steps, *near, *((1 - point).mid() for point in near), *function.landmarks()])
        self._scan = Sampled(points, function(points))
        self.real = not has_complex(self._scan.values)
        self.span, self.scale = function.span, scale_of(self._scan.values)
        self._typical = largest(function(steps[:: _SCAN // 50]))  # not inflated by a landmark beside a pole
        self.noise = self.scale - function.bits + 2
        self.noise = max(self.noise, *map(self._roughness, _PROBED_DEPTHS))

    def _roughness(self, depth: int) -> float:
        """The noise that shows on most very short pieces, as when a callable computes in floats on the way."""
        tails = []
        for place in (0.09, 0.31, 0.47, 0.69, 0.87):
            pieces = (Piece(level, int(place * 2**level)) for level in (depth, depth + _ZOOM // 2))
            longer, shorter = (tail(self._on(piece, _DEGREE)[1]) for piece in pieces)
            tails.append(min(longer, shorter) if shorter > longer - _DEGREE else -math.inf)  # else it is only smooth
        size = statistics.median(tails) + _NOISE_PEAK
        return size if size < self._typical + _ROUGH else -math.inf

    def between(self, points: Sequence[arb]) -> list[Number]:
        values = self._function(points)
        if self.real and has_complex(values):
            point = next(point for point, value in zip(points, values) if has_complex([value]))
            raise InvalidSamples(
                f"the function is real on nearly all of the interval, but not at {self._function.name(point)}. "
                "Take its real part, or choose an interval without that point."
            )
        return values

    def spread(self, shares: Floats, tolerance: float) -> list[arb]:
        mesh = self._mesh(tolerance)
        places = np.minimum(shares * len(mesh), len(mesh) - 1).astype(int)
        return [mesh[place].piece.at(share) for place, share in zip(places, (shares * len(mesh) - places).tolist())]

    def nodes(self, terms: int, tolerance: float) -> Sampled:
        count = max(_NODES_PER_TERM * (terms + 3), _NODES_PER_PIECE * len(self._mesh(tolerance)))
        points = self.spread(clustered(count), tolerance)
        return Sampled(points, self.between(points))

    def error_curve(self, candidate: Sum, expected: float) -> ErrorCurve:
        """Halve the function's pieces until polynomials follow the error too, and find their extrema."""
        report("error curve")
        tolerance = max(expected - CURVE_BITS, self.scale - self._bits)
        degree, pieces, rows, slack = self._degree(tolerance), [], [], -math.inf
        for panel in self._mesh(tolerance - _NOISE_PEAK):
            allowed, pending = max(tolerance, panel.slack), [panel.piece]
            while pending:
                piece = pending.pop()
                if not _hides_a_term(piece, candidate):
                    values = zip(self._on(piece, degree)[0], candidate(piece.nodes(degree)))
                    series = coefficients([value - fitted for value, fitted in values])
                    rest = tail(series)
                    if rest <= max(allowed, largest(series) - CURVE_BITS) or self._is_finest(piece):
                        pieces.append(piece)
                        rows += series
                        slack = max(slack, rest, panel.slack)
                        continue
                pending += reversed(piece.halves())
        floats, exponent = scaled([*rows, power_of_two(slack := max(slack, self.noise))])
        shares, errors = traced(floats[:-1].reshape(len(pieces), -1))

        def sampled(places: Places) -> Sampled:
            points = [pieces[place // shares.shape[1]].at(float(shares.flat[place])) for place in places]
            return Sampled(points, self.between(points))

        starts, widths = np.array([(float(piece.at(0)), 2.0**-piece.depth) for piece in pieces]).T
        positions = starts[:, None] + widths[:, None] * shares
        return ErrorCurve(candidate, positions.ravel(), errors.ravel(), exponent, 2 ** (slack - exponent), sampled)

    def _degree(self, tolerance: float) -> int:
        """It grows with the accuracy, so that the number of pieces does not."""
        return _DEGREE * max(1, math.ceil((self.scale - max(tolerance, self.noise)) / 56))

    def _on(self, piece: Piece, degree: int) -> tuple[list[Number], list[Number]]:
        """The function's values at the nodes, and its Chebyshev coefficients."""
        if (piece, degree) not in self._series:
            values = self.between(piece.nodes(degree))
            self._series[piece, degree] = values, coefficients(values)
        return self._series[piece, degree]

    def _mesh(self, tolerance: float) -> list[Panel]:
        """Panels from left to right that follow the function to this size, or to its noise."""
        rounded = 4 * math.floor(max(tolerance, self.scale - self._bits - _NOISE_PEAK) / 4)
        if rounded not in self._meshes:
            report("sampling")
            self._meshes[rounded] = list(self._panels(rounded))
        return self._meshes[rounded]

    def _panels(self, tolerance: float) -> Iterator[Panel]:
        degree, found, pending = self._degree(tolerance), [], [WHOLE]
        while pending:
            piece = pending.pop()
            series = self._on(piece, degree)[1]
            rest = tail(series)
            if rest <= (allowed := max(tolerance, self.noise - 2)) and self._agrees(piece, series, allowed + 3):
                found.append(Panel(piece, allowed + 3))
            elif self._is_finest(piece) and rest > self._typical + _ROUGH:
                raise InvalidSamples(
                    f"the function jumps or has a singularity at {self._function.name(piece.at(0.5))}. "
                    "Choose an interval on which it is continuous."
                )
            elif self._is_finest(piece) or (
                rest > allowed and self._is_noisy(piece, degree) and self._agrees(piece, series, rest + _NOISE_PEAK)
            ):
                found.append(Panel(piece, rest + _NOISE_PEAK))
                self.noise = max(self.noise, rest + _NOISE_PEAK)
            else:  # the rougher half first, which leads straight to a singularity if there is one
                pending += sorted(piece.halves(), key=lambda half: tail(self._on(half, degree)[1]))
        yield from sorted(found, key=lambda panel: panel.piece.at(0))

    def _agrees(self, piece: Piece, series: Sequence[Number], tolerance: float) -> bool:
        """Whether the interpolant has the values that the scan found on its piece."""
        inside = slice(*(bisect_left(self._scan.points, piece.at(end)) for end in (0, 1)))
        fitted = interpolated(series, [piece.share_of(point) for point in self._scan.points[inside]])
        return largest(value - other for value, other in zip(self._scan.values[inside], fitted)) <= tolerance

    def _is_finest(self, piece: Piece) -> bool:
        return piece.depth >= min(2 * self._bits, self._function.deepest(piece.at(1)))

    def _is_noisy(self, piece: Piece, degree: int) -> bool:
        """Whether a small tail stays in both halves, and a much shorter piece is as rough or lies on one step."""
        rest = tail(self._on(piece, degree)[1])
        if rest > self._typical + _ROUGH or any(tail(self._on(half, degree)[1]) < rest - 3 for half in piece.halves()):
            return False
        series = self._on(Piece(piece.depth + _ZOOM, (piece.index << _ZOOM) + (1 << _ZOOM) // 3), degree)[1]
        return tail(series) > rest - _NOISE_PEAK or largest(series[1:]) < self.scale - self._bits


def _hides_a_term(piece: Piece, candidate: Sum) -> bool:
    """Whether a term fades between an end of the interval and the piece's first nodes."""
    ends = (0, 2**piece.depth - 1)
    reach = arb((1, piece.depth + 6))
    return any(piece.index == ends[anchor(rate)] and steepness(rate) > reach for rate in candidate.rates.values)
