"""An approximation's error by plain mpmath, from its listed numbers alone."""

import mpmath
import sympy

x = sympy.Symbol("x")


def errors(result, f, count=400, extra=()):
    """Target minus sum from left to right, at points that are even, and also crowd towards both ends."""
    function = sympy.lambdify(x, f, "mpmath") if isinstance(f, sympy.Expr) else f
    with mpmath.workdps(result.digits + 15):
        start, end = result.interval
        near = [mpmath.mpf(2) ** (-40 * (k / count) ** 2) / 2 for k in range(count)]
        shares = [*near, *(1 - share for share in near[::4]), *(mpmath.mpf(k + 0.5) / count for k in range(count))]
        points = sorted([*(start + share * (end - start) for share in shares), *map(mpmath.mpf, extra)])
        terms = [(mpmath.mpmathify(c), mpmath.mpmathify(w)) for c, (w,) in zip(result.coefficients, result.frequencies)]
        return [function(point) - mpmath.fsum(c * mpmath.exp(w * point) for c, w in terms) for point in points]


def assert_honest(result, f, tight=True, **options):
    """No point has a larger error than reported, and if `tight`, one has nearly as large a one."""
    found = max(map(abs, errors(result, f, **options)))
    assert (0.98 * result.error if tight else 0) <= found <= result.error


def alternations(values, height):
    """How many of the values of at least this size alternate in sign."""
    signs = [value.real > 0 for value in values if abs(value) >= height]
    return len(signs[:1]) + sum(map(bool.__ne__, signs, signs[1:]))
