"""Arithmetic: exact fields, mpmath, Arb and float64, behind one protocol."""
