"""Prony's method in several variables: exactly, at any precision, or in float64.

>>> from exactprony import prony
>>> prony(lambda x, y: 2**x * 3**y - 5 * 7**x).nodes
((2, 3), (7, 1))
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._base.limits import limits
from .errors import InconsistentSamples, InvalidSamples, LimitExceeded, NotEnoughSamples, PrecisionError, PronyError

if TYPE_CHECKING:
    from ._files import read_samples, read_signals, write_samples
    from ._public.compare import Comparison, compare
    from ._public.explanation import Explanation
    from ._public.ideal import PronyIdeal
    from ._public.joint import joint_prony
    from ._public.matrices import hankel_matrix
    from ._public.plan import sample_points
    from ._public.prony import prony
    from ._public.reconstruction import Reconstruction
    from ._public.sparse import SparsePolynomial, sparse_interpolate
    from ._public.vanishing import vanishing_ideal
    from ._public.waring import WaringDecomposition, waring
    from ._samples.samples import Samples
    from ._solvers.enclosures import Enclosures

__version__ = "0.1.0"

__all__ = [
    "Comparison",
    "Enclosures",
    "Explanation",
    "InconsistentSamples",
    "InvalidSamples",
    "LimitExceeded",
    "NotEnoughSamples",
    "PrecisionError",
    "PronyError",
    "PronyIdeal",
    "Reconstruction",
    "Samples",
    "SparsePolynomial",
    "WaringDecomposition",
    "compare",
    "hankel_matrix",
    "joint_prony",
    "limits",
    "prony",
    "read_samples",
    "read_signals",
    "sample_points",
    "sparse_interpolate",
    "vanishing_ideal",
    "waring",
    "write_samples",
]

# Loaded on first use: SymPy's import would otherwise delay even `exactprony --help`.
_HOMES = {
    "Comparison": "_public.compare",
    "Enclosures": "_solvers.enclosures",
    "Explanation": "_public.explanation",
    "PronyIdeal": "_public.ideal",
    "Reconstruction": "_public.reconstruction",
    "Samples": "_samples.samples",
    "SparsePolynomial": "_public.sparse",
    "WaringDecomposition": "_public.waring",
    "compare": "_public.compare",
    "hankel_matrix": "_public.matrices",
    "joint_prony": "_public.joint",
    "prony": "_public.prony",
    "read_samples": "_files",
    "read_signals": "_files",
    "sample_points": "_public.plan",
    "sparse_interpolate": "_public.sparse",
    "vanishing_ideal": "_public.vanishing",
    "waring": "_public.waring",
    "write_samples": "_files",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__", "errors"]
