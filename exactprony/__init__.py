"""Prony's method in several variables: exactly, at any precision, or in float64."""
