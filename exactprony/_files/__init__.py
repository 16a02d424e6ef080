"""Samples to and from files: bytes → text → rows → table → Samples, and back."""

from .reading import read_bytes, read_samples, read_scattered, read_signals, read_values
from .writing import write_samples

__all__ = ["read_bytes", "read_samples", "read_scattered", "read_signals", "read_values", "write_samples"]
