"""Ideals with finitely many zeros: how they are given, their zeros, and their polynomials in SymPy."""
