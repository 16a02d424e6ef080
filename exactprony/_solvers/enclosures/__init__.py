"""Balls that are proved to hold the nodes and coefficients."""

from .certificate import certify
from .record import Enclosures

__all__ = ["Enclosures", "certify"]
