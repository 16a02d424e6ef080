"""Sparse interpolation: where to evaluate, and how to read exponents from nodes."""
