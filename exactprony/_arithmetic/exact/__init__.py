"""Exact fields: rationals, prime fields, number fields and rational functions."""
