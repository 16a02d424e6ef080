"""Moved to `problem`."""

from .problem import Problem as Observations

__all__ = ["Observations"]
