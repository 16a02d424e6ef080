"""Picks the arithmetic and the scheme, by the options and by the black box's first value.

Most routes are imported on use: the solvers take longer to load than a line modulo a prime takes for 1,000 terms.
"""

from __future__ import annotations

from dataclasses import replace

from ..._base.values import Residue, Value, is_exact
from ..._samples.grid import Point
from ..._solvers.options import Options
from ...errors import PronyError
from .domain import Domain, require_exact
from .line import on_line
from .modular import ModularDomain
from .oracle import Oracle, ValueOverflow
from .request import Interpolant, Request


def _first_value(oracle: Oracle, point: Point, options: Options) -> Value:
    try:
        return oracle.probe(point)
    except ValueOverflow:
        if options.must_be_exact:
            raise
        return 1.0  # floats that overflow here, as 0.5 * 2**2000 does, are fine on the unit circle


def _exactly(by_line: bool, oracle: Oracle, domain: Domain, request: Request) -> Interpolant:
    if by_line:
        return on_line(oracle, domain, request)
    from .grid import on_grid

    return on_grid(oracle, domain, request)


def interpolate(oracle: Oracle, request: Request) -> Interpolant:
    options, value = request.options, None
    if options.modulus:
        residues = ModularDomain(request, options.modulus)
        require_exact(oracle.probe(residues.start), residues.start)
        by_line = request.scheme != "grid" and residues.fits_line
        return replace(_exactly(by_line, oracle, residues, request), modulus=options.modulus)
    if options.may_be_exact:
        from .rational import RationalDomain

        domain = RationalDomain(request)
        if options.must_be_exact and not domain.bases:
            raise PronyError("matrix has a float, but the back end is exact. Give entries such as sympy.log(2).")
        value = _first_value(oracle, first := domain.line_point(0), options)
        if isinstance(value, Residue):
            oracle.restart()
            options = replace(options, modulus=value.modulus)
            request = Request.of(request.variables, options, request.scheme, request.degrees, request.matrix)
            return interpolate(oracle, request)
        rational_points = domain.bases and all(x.is_Rational for row in domain.bases for x in row)
        if options.must_be_exact or (is_exact(value) and rational_points):
            require_exact(value, first)
            return _exactly(request.scheme != "grid", oracle, domain, request)
    from .rounded import in_floating_point

    return in_floating_point(oracle, request, value)
