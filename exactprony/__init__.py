"""Prony's method in several variables: exactly, at any precision, or in float64.

>>> from exactprony import prony
>>> prony(lambda x, y: 2**x * 3**y - 5 * 7**x).nodes
((2, 3), (7, 1))
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._limits import limits
from .errors import InconsistentSamples, InvalidSamples, LimitExceeded, NotEnoughSamples, PrecisionError, PronyError

if TYPE_CHECKING:
    from ._algebra.hankel import hankel_matrix
    from ._algebra.ideal import PronyIdeal
    from ._applications.sparse import SparsePolynomial, sparse_interpolate
    from ._applications.waring import WaringDecomposition, waring
    from ._display.explanation import Explanation
    from ._recovery.compare import Comparison, compare
    from ._recovery.enclosures import Enclosures
    from ._recovery.plan import sample_points
    from ._recovery.prony import prony
    from ._recovery.result import Reconstruction
    from ._recovery.vanishing import vanishing_ideal
    from ._sampling.files import read_samples, write_samples
    from ._sampling.samples import Samples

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
    "limits",
    "prony",
    "read_samples",
    "sample_points",
    "sparse_interpolate",
    "vanishing_ideal",
    "waring",
    "write_samples",
]

# Loaded on first use: SymPy's import would otherwise delay even `exactprony --help`.
_HOMES = {
    "Comparison": "_recovery.compare",
    "Enclosures": "_recovery.enclosures",
    "Explanation": "_display.explanation",
    "PronyIdeal": "_algebra.ideal",
    "Reconstruction": "_recovery.result",
    "Samples": "_sampling.samples",
    "SparsePolynomial": "_applications.sparse",
    "WaringDecomposition": "_applications.waring",
    "compare": "_recovery.compare",
    "hankel_matrix": "_algebra.hankel",
    "prony": "_recovery.prony",
    "read_samples": "_sampling.files",
    "sample_points": "_recovery.plan",
    "sparse_interpolate": "_applications.sparse",
    "vanishing_ideal": "_recovery.vanishing",
    "waring": "_applications.waring",
    "write_samples": "_sampling.files",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "__version__", "errors"]
