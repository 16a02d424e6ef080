"""The records of a result for measured data."""

from .._solvers.inexact.measured import Mode, Uncertainties

__all__ = ["Mode", "Uncertainties"]
