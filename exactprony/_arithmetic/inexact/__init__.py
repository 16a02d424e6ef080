"""Floating-point back ends: float64, mpmath and Arb."""
