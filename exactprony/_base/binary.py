"""Binary floats of any length, taken apart and put together whatever the global precision is.

mpmath and SymPy exchange numbers through members with underscores. Only this module touches those.
"""

from __future__ import annotations

import copyreg
import pickle
from typing import Any

import mpmath
import sympy


class SizedReal(mpmath.mpf):  # type: ignore[misc]
    """An mpf that remembers the precision it was rounded to. A bare one shows only its mantissa."""

    bits: int

    def __reduce__(self) -> tuple[object, ...]:
        return _restored, (self.bits, binary_parts(self))


class SizedComplex(mpmath.mpc):  # type: ignore[misc]
    """An mpc that remembers the precision it was rounded to."""

    bits: int

    def __reduce__(self) -> tuple[object, ...]:
        return _restored, (self.bits, binary_parts(self.real), binary_parts(self.imag))


def sized(number: mpmath.mpf | mpmath.mpc, bits: int) -> SizedReal | SizedComplex:
    result: SizedReal | SizedComplex
    if isinstance(number, mpmath.mpc):
        result = SizedComplex()
        result._mpc_ = number._mpc_
    else:
        result = SizedReal()
        result._mpf_ = number._mpf_
    result.bits = bits
    return result


def _restored(bits: int, real: tuple[int, int], imag: tuple[int, int] | None = None) -> SizedReal | SizedComplex:
    return sized(make_real(*real) if imag is None else make_complex(make_real(*real), make_real(*imag)), bits)


def binary_parts(number: mpmath.mpf | sympy.Float) -> tuple[int, int]:
    """The signed mantissa and the exponent of a finite number."""
    sign, mantissa, exponent, _ = number._mpf_
    return int(-mantissa if sign else mantissa), int(exponent)


def mantissa_bits(number: mpmath.mpf | mpmath.mpc) -> int:
    """The length of the longer part's mantissa, without trailing zeros."""
    return max(binary_parts(part)[0].bit_length() for part in (number.real, number.imag))


def make_real(mantissa: int, exponent: int, bits: int | None = None, rounding: str = "n") -> mpmath.mpf:
    """mantissa·2^exponent: exactly, or rounded to `bits`, to the nearest ("n") or away from zero ("u")."""
    return mpmath.mpf((mantissa, exponent), prec=bits or mantissa.bit_length() + 1, rounding=rounding)


def make_complex(real: mpmath.mpf, imag: mpmath.mpf) -> mpmath.mpc:
    return mpmath.mp.make_mpc((real._mpf_, imag._mpf_))


def adopted(number: Any) -> mpmath.mpf | mpmath.mpc | None:
    """A number of any mpmath context, or of a library that speaks its protocol, as one of the main context."""
    if hasattr(number, "_mpf_"):
        return mpmath.mp.make_mpf(number._mpf_)
    return mpmath.mp.make_mpc(number._mpc_) if hasattr(number, "_mpc_") else None


def float_bits(number: sympy.Float) -> int:
    """The precision of a SymPy Float."""
    return int(number._prec)  # noqa: SLF001 - SymPy has no public name for it


def _pickle_whole() -> None:
    """mpmath 1.4 rounds a number to the current precision when it is unpickled, as on its way from a worker."""
    probe = make_real(2 ** (mpmath.mp.prec + 1) + 1, 0)
    if pickle.loads(pickle.dumps(probe)) != probe:
        copyreg.pickle(
            mpmath.mpf, lambda x: (make_real, binary_parts(x)) if x and mpmath.isfinite(x) else x.__reduce__()
        )
        copyreg.pickle(mpmath.mpc, lambda z: (make_complex, (z.real, z.imag)))


_pickle_whole()
