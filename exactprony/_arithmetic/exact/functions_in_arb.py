"""SymPy's constants and functions that Arb has, with the same branches."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import flint
import sympy
from flint import acb, arb

_SAME_NAME = (
    "exp log sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan asinh acosh atanh sinc "
    "conjugate arg gamma erf erfc erfi li"
)
_RENAMED = {
    "loggamma": "lgamma",
    "Ei": "ei",
    "Si": "si",
    "Ci": "ci",
    "Shi": "shi",
    "Chi": "chi",
    "fresnels": "fresnel_s",
    "fresnelc": "fresnel_c",
    "airyai": "airy_ai",
    "airybi": "airy_bi",
    "elliptic_k": "elliptic_k",
    "zeta": "zeta",
}
# SymPy puts the order first, and Arb the argument.
_WITH_ORDER = {
    "besselj": "bessel_j",
    "bessely": "bessel_y",
    "besseli": "bessel_i",
    "besselk": "bessel_k",
    "expint": "expint",
    "polylog": "polylog",
    "uppergamma": "gamma_upper",
    "lowergamma": "gamma_lower",
    "chebyshevt": "chebyshev_t",
    "chebyshevu": "chebyshev_u",
    "legendre": "legendre_p",
    "hermite": "hermite_h",
}
UNKNOWN = acb(arb("nan"), arb("nan"))  # the ball that holds every number


def _order_first(name: str) -> Callable[[acb, acb], acb]:
    return lambda order, argument: getattr(argument, name)(order)


def _of_reals(function: Callable[..., arb]) -> Callable[..., acb]:
    return lambda *balls: acb(function(*(x.real for x in balls))) if all(x.imag == 0 for x in balls) else UNKNOWN


def _lambert(argument: acb, branch: acb | None = None) -> acb:
    whole = flint.fmpz(0) if branch is None else branch.unique_fmpz()
    return UNKNOWN if whole is None else argument.lambertw(int(whole))


def _harmonic(n: acb, order: acb | None = None) -> acb:
    return (n + 1).digamma() + arb.const_euler() if order is None else order.zeta() - order.zeta(n + 1)


def _polygamma(order: acb, argument: acb) -> acb:
    """At other orders than 0, 1, 2, ... the two libraries continue it differently."""
    return argument.polygamma(order) if order.is_exact() and order == abs(order.real.floor()) else UNKNOWN


CONSTANTS: Mapping[sympy.Expr, Callable[[], arb | acb]] = {
    sympy.I: lambda: acb(0, 1),
    sympy.E: arb.const_e,
    sympy.pi: arb.pi,
    sympy.EulerGamma: arb.const_euler,
    sympy.Catalan: arb.const_catalan,
    sympy.GoldenRatio: lambda: (1 + arb(5).sqrt()) / 2,
    sympy.TribonacciConstant: lambda: (1 + sum((19 + k * arb(33).sqrt()).root(3) for k in (3, -3))) / 3,
}

FUNCTIONS: Mapping[type[sympy.Function], Callable[..., arb | acb]] = {
    **{getattr(sympy, name): getattr(acb, name) for name in _SAME_NAME.split()},
    **{getattr(sympy, name): getattr(acb, own) for name, own in _RENAMED.items()},
    **{getattr(sympy, name): _order_first(own) for name, own in _WITH_ORDER.items()},
    sympy.re: lambda z: z.real,
    sympy.im: lambda z: z.imag,
    sympy.Abs: abs,
    sympy.sign: acb.sgn,
    sympy.acot: lambda z: (1 / z).atan(),
    sympy.asec: lambda z: (1 / z).acos(),
    sympy.acsc: lambda z: (1 / z).asin(),
    sympy.acoth: lambda z: (1 / z).atanh(),
    sympy.atan2: _of_reals(arb.atan2),
    sympy.floor: _of_reals(arb.floor),
    sympy.ceiling: _of_reals(arb.ceil),
    sympy.factorial: lambda z: (z + 1).gamma(),
    sympy.binomial: lambda n, k: (n - k + 1).rising(k) * (k + 1).rgamma(),
    sympy.RisingFactorial: acb.rising,
    sympy.FallingFactorial: lambda z, k: (z - k + 1).rising(k),
    sympy.beta: lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma(),
    sympy.elliptic_e: lambda *m: m[0].elliptic_e() if len(m) == 1 else UNKNOWN,
    sympy.harmonic: _harmonic,
    sympy.polygamma: _polygamma,
    sympy.LambertW: _lambert,
}
