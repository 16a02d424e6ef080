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
    from ._ideals.records import Claim, PronyStep, ReductionStep
    from ._public.approximate import approximate
    from ._public.approximation import Approximation
    from ._public.compare import Comparison, compare
    from ._public.explanation import Explanation
    from ._public.ideal import PronyIdeal
    from ._public.ideals import annihilator, polynomial_ideal, vanishing_ideal
    from ._public.joint import joint_prony
    from ._public.matrices import hankel_matrix, vandermonde_matrix
    from ._public.measured import Mode, Uncertainties
    from ._public.plan import sample_points
    from ._public.prony import prony
    from ._public.reconstruction import Reconstruction
    from ._public.sparse import SparsePolynomial, sparse_interpolate
    from ._public.steps import prony_steps
    from ._public.verification import Claims, verify
    from ._public.waring import AdditiveDecomposition, WaringDecomposition, additive_decomposition, waring
    from ._samples.samples import Samples
    from ._solvers.enclosures import Enclosures

__version__ = "0.1.0"

__all__ = [
    "AdditiveDecomposition",
    "Approximation",
    "Claim",
    "Claims",
    "Comparison",
    "Enclosures",
    "Explanation",
    "InconsistentSamples",
    "InvalidSamples",
    "LimitExceeded",
    "Mode",
    "NotEnoughSamples",
    "PrecisionError",
    "PronyError",
    "PronyIdeal",
    "PronyStep",
    "Reconstruction",
    "ReductionStep",
    "Samples",
    "SparsePolynomial",
    "Uncertainties",
    "WaringDecomposition",
    "additive_decomposition",
    "annihilator",
    "approximate",
    "compare",
    "hankel_matrix",
    "joint_prony",
    "limits",
    "polynomial_ideal",
    "prony",
    "prony_steps",
    "read_samples",
    "read_signals",
    "sample_points",
    "sparse_interpolate",
    "vandermonde_matrix",
    "vanishing_ideal",
    "verify",
    "waring",
    "write_samples",
]

# Loaded on first use: SymPy's import would otherwise delay even `exactprony --help`.
_HOMES = {
    "AdditiveDecomposition": "_public.waring",
    "Approximation": "_public.approximation",
    "Claim": "_ideals.records",
    "Claims": "_public.verification",
    "Comparison": "_public.compare",
    "Enclosures": "_solvers.enclosures",
    "Explanation": "_public.explanation",
    "Mode": "_public.measured",
    "PronyIdeal": "_public.ideal",
    "PronyStep": "_ideals.records",
    "Reconstruction": "_public.reconstruction",
    "ReductionStep": "_ideals.records",
    "Samples": "_samples.samples",
    "SparsePolynomial": "_public.sparse",
    "Uncertainties": "_public.measured",
    "WaringDecomposition": "_public.waring",
    "additive_decomposition": "_public.waring",
    "annihilator": "_public.ideals",
    "approximate": "_public.approximate",
    "compare": "_public.compare",
    "hankel_matrix": "_public.matrices",
    "joint_prony": "_public.joint",
    "polynomial_ideal": "_public.ideals",
    "prony": "_public.prony",
    "prony_steps": "_public.steps",
    "read_samples": "_files",
    "read_signals": "_files",
    "sample_points": "_public.plan",
    "sparse_interpolate": "_public.sparse",
    "vandermonde_matrix": "_public.matrices",
    "vanishing_ideal": "_public.ideals",
    "verify": "_public.verification",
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
